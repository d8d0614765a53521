// Package heston solves Heston's equation on a grid in the spot and its variance.
//
// It takes the alternating-direction steps of the modified Craig-Sneyd scheme (in 't Hout and
// Foulon, 2010), with early exercise by Ikonen and Toivanen's splitting. The spot has the graded mesh of
// the implicit scheme, and the schedule's events are applied along it at each variance.
// Each level halves both spacings and the steps. At a variance of 0 the equation holds by
// itself, whether or not the Feller condition does, so no boundary value is needed.
package heston

import (
	"math"
	"slices"

	"boundless/internal/engine/mesh"
	"boundless/internal/engine/profile"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// Scheme implements scheme.Scheme.
type Scheme struct{}

// Info implements scheme.Scheme.
func (Scheme) Info() scheme.Info {
	return scheme.Info{
		Name:    models.SchemeADI,
		Summary: "Alternating-direction implicit steps on a grid in the spot and its variance, for the Heston model.",
		Covers: []scheme.Coverage{{
			Assets: 1, Models: []string{models.ModelHeston}, Payoffs: []string{"vanilla", "cash_or_nothing", "asset_or_nothing", "custom"},
			Features: []scheme.Feature{
				scheme.American, scheme.Bermudan, scheme.Barrier, scheme.BarrierWindow, scheme.Dividends, scheme.RateCurve, scheme.YieldCurve,
			},
			GridFields: []string{"time_steps"}, Ladder: true,
			Exclusions: []string{"a mean total variance to expiry whose root is below 0.0001 or above 4"},
		}},
	}
}

const (
	// spotDensity is level 0's nodes across a standard deviation, and varianceDensity its cells to a unit of varianceAxis's argument.
	spotDensity, varianceDensity = 3, 3
	// baseSteps is level 0's steps to a lone expiry. A barrier, a dividend or exercise leaves more of the error in time.
	baseSteps, roughSteps = 5, 7
)

// Below narrowestStdDev rounding swamps the second differences. Above widestStdDev the value comes from beyond the mesh.
const narrowestStdDev, widestStdDev = 1e-4, 4

type plan struct {
	problem scheme.Problem
	model   models.Heston
	payoffs []profile.Payoff
	// spots, axis and periods are level 0's.
	spots   []float64
	axis    varianceAxis
	periods []mesh.Period
	// stdDev is the typical one to expiry, and size the largest amount at stake.
	stdDev, size float64
	// clipping bounds the error from the grid's edges.
	clipping float64
	// exercising is true if a layer may be exercised at any moment.
	exercising bool
}

// Plan implements scheme.Scheme.
func (Scheme) Plan(problem scheme.Problem) (scheme.Plan, error) {
	market, expiry := problem.Market, problem.Contract.Expiry
	p := &plan{problem: problem, model: market.Model.(models.Heston), stdDev: market.StdDev(0, expiry)}
	if p.stdDev < narrowestStdDev || p.stdDev > widestStdDev {
		return nil, models.Refuse("/market/heston", "adi needs the root of the mean total variance to expiry to be from %g to %d, and here it is %.3g",
			narrowestStdDev, widestStdDev, p.stdDev)
	}
	for i := range problem.Schedule.Layers {
		layer := &problem.Schedule.Layers[i]
		p.payoffs, p.exercising = append(p.payoffs, profile.NewPayoff(layer, market.Assets[0].Spot)), p.exercising || layer.ExerciseFrom < expiry
	}
	p.size = profile.Magnitude(&problem, p.payoffs)
	// One grid serves only the times that have much of the standard deviation still to come.
	p.problem.KeepLater(func(t float64) bool { return market.StdDev(0, expiry-t) >= p.stdDev/2 })

	fineness, steps := 1.0, float64(baseSteps)
	if !p.proportional() {
		steps = roughSteps
	}
	if problem.Grid != nil {
		if fineness = float64(problem.Grid.TimeSteps) / steps; fineness == 0 {
			fineness = 8
		}
	}
	p.layOut(min(max(fineness, 1), 256))
	p.periods = mesh.Timeline(problem.Schedule, market.AppendKnots(nil), steps*fineness, p.stepsNeeded, p.problem.Later...)
	return p, nil
}

// stepsNeeded lets a step hold a small share of the variance, drift under a node's width, and little growth.
func (p *plan) stepsNeeded(start, end float64) float64 {
	if p.problem.Grid != nil {
		return 0
	}
	market := p.problem.Market
	share, drift := (end-start)/p.problem.Contract.Expiry, math.Abs(market.Growth(0, end)-market.Growth(0, start))
	growth := drift + math.Abs(market.Interest(end)-market.Interest(start)) + share*p.stdDev*p.stdDev/4
	return min(max(baseSteps*share, 2*spotDensity*drift/p.typicalStdDev(0, p.problem.Contract.Expiry), 8*growth), 64)
}

// How the levels converge. Each was fitted to the audit's families of that kind. Level 0 is very coarse,
// and its error is mostly the leading term, so its distance from the next says little about the third.
var (
	smooth = scheme.Convergence{Name: "adi: no barrier or American exercise", Ratio: 4, Decay: 8, FirstDecay: 48, Safety: 1.6, Roughness: 4}
	// An exercise boundary, or a barrier's corner with a variance of 0, leaves an error that does not extrapolate.
	uneven = scheme.Convergence{Name: "adi: barrier or American", Ratio: 4, Decay: 6, FirstDecay: 64, Safety: 2, Roughness: 4}
)

// Traits implements scheme.Plan.
func (p *plan) Traits() scheme.Traits {
	contract := p.problem.Contract
	traits := scheme.Traits{Convergence: smooth, LevelsPerHalving: 1, LaterTimes: len(p.problem.Later), Supplies: models.Vega | models.Vanna | models.Volga}
	if p.proportional() {
		traits.Supplies |= models.Rho | models.DividendRho
	}
	if p.exercising || contract.Barrier != nil {
		traits.Convergence = uneven
	}
	// The rate's bump is wide: the levels extrapolate its error away, and one that moves
	// an exercise boundary across some nodes averages out its place among them.
	const volatilityShare, share, widestRateBump = 0.01, 0.05, 0.02
	traits.VolatilityBumps[0] = volatilityShare * p.stdDev / math.Sqrt(contract.Expiry)
	traits.RateBump = min(share*min(p.typicalStdDev(0, contract.Expiry), 1)/contract.Expiry, widestRateBump)
	if rate := math.Abs(p.problem.Market.ShortRate(0)); rate > 0 && contract.Exercise != models.European {
		traits.RateBump = min(traits.RateBump, max(rate/2, 1e-7)) // clear of zero, where early exercise switches on
	}
	return traits
}

// proportional reports whether the contract is a payoff on a final spot that is in proportion to the forward.
func (p *plan) proportional() bool {
	contract := p.problem.Contract
	return contract.Exercise == models.European && contract.Barrier == nil && !p.problem.Market.Assets[0].HasCashDividend()
}

// The work, in nanoseconds, on one node of one layer in a step and in an event, and on one line of either direction in a step.
const stepWork, eventWork, lineWork = 4, 40, 60

// Cost implements scheme.Plan.
func (p *plan) Cost(level int) scheme.Cost {
	parts, layers := math.Ldexp(1, level), float64(len(p.payoffs))
	spots, variances := float64(len(p.spots)-1)*parts+1, float64(p.axis.cells)*parts+1
	var steps, events, work float64
	for i := range p.periods {
		period := &p.periods[i]
		steps, events = steps+float64(period.Steps)*parts, events+float64(len(period.Events))
		for k := range p.payoffs {
			over := spanOf(p.problem.Schedule.Layers[k].BarrierAfter(period.Start), p.spots)
			work += float64(period.Steps) * parts * layerWork(float64(over.high-over.low)*parts+1, variances)
		}
	}
	corners := slices.MaxFunc(p.payoffs, func(a, b profile.Payoff) int { return len(a.Pieces) - len(b.Pieces) }).Pieces
	work += eventWork*layers*(events+0.25)*variances*(spots+4*float64(len(corners))) + 1500*float64(p.problem.Points())
	return scheme.Cost{
		Work: work, Bytes: 8 * (spots + 3*lanes) * (variances*(sharedPlanes+layerPlanes*layers) + 2*min(variances, widestStrip(spots)) + 2*lanes),
		Nodes: int(min(spots*variances, math.MaxInt32)), TimeSteps: int(min(steps, math.MaxInt32)),
	}
}

// layerWork is that of one step of one layer. A grid that outgrows the cache costs more.
func layerWork(spots, variances float64) float64 {
	const cachedNodes = 30_000
	nodes := spots * variances
	return stepWork*nodes*(1+nodes/(nodes+cachedNodes)) + lineWork*(spots+variances)
}
