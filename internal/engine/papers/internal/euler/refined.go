package euler

import (
	"math"

	"boundless/internal/engine/papers/internal/spotgrid"
	"boundless/internal/engine/scheme"
	"boundless/internal/engine/tail"
	"boundless/internal/models"
)

// The contracts that a refined grid takes.
const (
	// Below this standard deviation, rounding swamps the second differences.
	narrowestStdDev = 1e-5
	// Above this standard deviation times the payoff's power, the value comes from spots too far apart.
	widestStdDev = 6
	// Values stay within these, well clear of overflow and of the kernels' flush to zero.
	smallestValue, largestValue = 1e-100, 1e200
)

// StdDevExclusion states those limits for scheme.Coverage.
const StdDevExclusion = "without method.grid: volatility * sqrt(expiry) below 0.00001, or above 6 over the payoff's power"

// Refinement is a scheme's choice of level 0. Lengths are in standard
// standard deviations of the log of the spot, counted from the forward.
type Refinement struct {
	Stepper Stepper
	// Spacing holds in the even zone, which covers at least Below to Above.
	Spacing, Below, Above float64
	// Steps is the least number of time steps, given the spacing on each axis.
	Steps func(spacings []float64) float64
	// LevelsPerHalving is 1 or 2.
	LevelsPerHalving int
	// Convergence needs no Ratio.
	Convergence scheme.Convergence
	Warnings    []models.Warning
}

// Refine plans grids whose error is smooth in the spacing. They solve in the
// drift-free frame, on nodes graded in the log of the spot with the forward on
// one of them, and start from the projected payoff.
func Refine(problem scheme.Problem, choice Refinement) (scheme.Plan, error) {
	contract, market := problem.Contract, problem.Market
	power, forward := spotgrid.Growth(contract.Payoff), forwards(contract, market)
	lowest, highest := ladderRange(problem)
	farthest := forward
	farthest[0] *= highest
	size := envelope(contract, market, farthest)
	reach, edgeError := farField(problem, size)

	plan := &Plan{problem: problem, stepper: choice.Stepper, edgeError: edgeError, traits: scheme.Traits{
		Convergence: choice.Convergence, LevelsPerHalving: choice.LevelsPerHalving, Supplies: models.ParameterGreeks, Warnings: choice.Warnings,
		RateBump: 1e-4, CorrelationBump: 1e-3,
	}}
	plan.traits.Ratio = 4 / float64(choice.LevelsPerHalving)
	spacings := make([]float64, len(market.Assets))
	for k := range market.Assets {
		plan.traits.VolatilityBumps[k] = market.Volatility(k) / 300
		stdDev := market.StdDev(k, contract.Expiry)
		if stdDev < narrowestStdDev || power*stdDev > widestStdDev {
			return nil, models.Refuse("/method/scheme", "this scheme needs volatility * sqrt(expiry) between %g and %.3g "+
				"for every asset, and one has %.3g", narrowestStdDev, widestStdDev/power, stdDev)
		}
		// Weighted by a power of its own spot, or by another's, the log is centred elsewhere.
		below, above := -stdDev/2, (power-0.5)*stdDev
		for other := range market.Assets {
			if other != k {
				centre := market.Model.Correlation(k, other)*market.StdDev(other, contract.Expiry) - stdDev/2
				below, above = min(below, centre), max(above, centre)
			}
		}
		left, right := 0.0, 0.0
		if k == 0 {
			left, right = math.Log(lowest)/stdDev, math.Log(highest)/stdDev
		}
		// The differences are taken in the spot, so the nodes' ratio must stay near 1 too.
		const widestLogStep = 0.4
		spacings[k] = min(choice.Spacing, widestLogStep/(power*stdDev))
		axis := gradedAxis{
			forward: forward[k], stdDev: stdDev, spacing: spacings[k],
			below: wing{even: -left - min(below, choice.Below), reach: -left - below + reach},
			above: wing{even: right + max(above, choice.Above), reach: right + above + reach},
		}
		if top := axis.top(); !(size < largestValue && math.Pow(top, power) < largestValue) || (size > 0 && size < smallestValue) {
			return nil, models.Refuse("/method/scheme", "the payoff is too large or too small for this scheme's grid")
		}
		plan.axes = append(plan.axes, axis)
		// Backward Euler's error in a growth of exp(c) is c^2 / 2N.
		growth := convexity(power, stdDev)
		plan.steps = max(plan.steps, math.Ceil(4*growth*growth))
	}
	plan.steps = max(plan.steps, math.Ceil(choice.Steps(spacings)))
	if cost := plan.Cost(2); !spotgrid.Fits(cost, 1, problem.Limit) {
		return nil, models.Refuse("/method/scheme", "this contract needs a grid of %d nodes and %d time steps or more in this scheme, "+
			"which is over the work limit", cost.Nodes, cost.TimeSteps)
	}
	return plan, nil
}

// ladderRange returns the lowest and the highest spot that is read, as multiples of the first asset's.
func ladderRange(problem scheme.Problem) (lowest, highest float64) {
	lowest, highest = problem.SpotRange()
	return lowest / problem.Market.Assets[0].Spot, highest / problem.Market.Assets[0].Spot
}

// farField returns how many standard deviations away the edges must be for their error
// to be a small share of the tolerance, and a bound on that error.
//
// This is the estimate of jeong-2014, eq. 14, for any payoff and for both ends:
// an edge's value is wrong by at most twice the envelope, and counts only as
// often as a path reaches it, which by reflection is 2 N(-reach).
func farField(problem scheme.Problem, envelope float64) (reach, edgeError float64) {
	const share, likeliest, rarest = 0.01, 1e-6, 1e-20
	edges := float64(2 * len(problem.Market.Assets))
	exposure := 4 * edges * envelope
	chance := share * problem.DomainTolerance * math.Exp(problem.Market.Rate*problem.Contract.Expiry) / exposure
	if !(chance < likeliest) {
		chance = likeliest
	}
	chance = max(chance, rarest)
	return tail.TightReach(2 * chance), chance * exposure
}

// LineRefinement is the choice on one asset, with an even zone from below to above.
// Without drift, every linear rule at an edge holds the value there fixed.
func LineRefinement(below, above float64) Refinement {
	return Refinement{
		Stepper: GhostEdge, Spacing: 0.2, Below: below, Above: above, LevelsPerHalving: 1,
		// After extrapolation, a jump's position leaves an error of third order. Safety was fitted to the audit's papers' families.
		Convergence: scheme.Convergence{Name: "backward Euler on one asset", Decay: 8, Safety: 2},
		Steps:       func(spacings []float64) float64 { return 1 / (spacings[0] * spacings[0]) },
	}
}
