package adaptive

import (
	"cmp"
	"fmt"
	"math"

	"boundless/internal/engine/papers/internal/euler"
	"boundless/internal/engine/papers/internal/spotgrid"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// What the paper used, and so what a field that is left out follows.
const (
	paperSteps = 1000
	// paperAccuracy is A: the edge may cost the strike over this.
	paperAccuracy = 1000
	// paperGrowth is p as a fraction of the Peclet limit sigma^2 / drift.
	paperGrowth = 0.05
)

// complete derives what the grid leaves out, and checks it.
func complete(problem scheme.Problem, grid models.Grid) (euler.Layout, *euler.Fault) {
	asset := problem.Market.Assets[0]
	a := derive(problem, grid)
	if fault := cmp.Or(euler.ShortDomain(problem, a.domain), euler.Overflow(problem, a.domain), checkShape(problem, grid, a)); fault != nil {
		return euler.Layout{}, fault
	}
	stable := euler.StableSteps(problem, models.Vector{a.spacingAt(a.domain) / a.domain})
	steps := cmp.Or(float64(grid.TimeSteps), max(paperSteps, stable, math.Ceil(euler.AccurateSteps(problem))))
	layout := euler.Layout{
		Axes: []euler.Axis{a}, Steps: steps, Stepper: euler.GhostEdge,
		Step: a.step, Spacings: models.Vector{a.spacingAt(asset.Spot)}, Domains: models.Vector{a.domain},
	}
	if coarsensEarly(a, asset.Spot, problem.Market.StdDev(0, problem.Contract.Expiry)) {
		layout.Warnings = append(layout.Warnings, euler.Poor("the grid coarsens too near the spot; raise uniform_to or lower growth"))
	}
	return layout, euler.FewSteps(steps, stable, "the drift")
}

// coarsensEarly reports whether growth has added much to the spacing where paths still often go.
func coarsensEarly(a axis, spot, stdDev float64) bool {
	const distance, allowed = 2, 0.5 // in standard deviations
	added := func(at float64) float64 { return (a.spacingAt(at) - a.step) / (at * stdDev) }
	return max(added(spot*math.Exp(-distance*stdDev)), added(spot*math.Exp(distance*stdDev))) > allowed
}

// derive returns the grid's axis.
func derive(problem scheme.Problem, grid models.Grid) axis {
	const nodesPerStdDev, widestGrowth = 32, 0.05
	market, asset := problem.Market, problem.Market.Assets[0]
	stdDev := problem.Market.StdDev(0, problem.Contract.Expiry)
	peclet := euler.PecletStep(market, 0)
	a := axis{centre: centre(problem), growth: min(paperGrowth*peclet/asset.Spot, widestGrowth)}
	if grid.Growth != nil {
		a.growth = *grid.Growth
	}
	a.domain = cmp.Or(grid.Domain, max(farField(problem), grid.UniformTo))
	a.step = cmp.Or(grid.Step, min(min(asset.Spot, a.centre)*min(stdDev, 1)/nodesPerStdDev, peclet/2))

	// The paper never states the zone's width. Its node counts imply about half the strike, or 1.4 standard deviations.
	width := max(a.centre*min(0.5, 1.5*stdDev), math.Abs(asset.Spot-a.centre)+asset.Spot*min(0.5, stdDev))
	if grid.UniformTo != 0 {
		width = grid.UniformTo - a.centre
	}
	a.even = max(math.Round(width/a.step), 1)
	return a
}

// farField is the paper's S_max, eq. 8, counted from the higher of spot and
// strike, and moved out for a negative drift and for a payoff that grows faster than the spot.
func farField(problem scheme.Problem) float64 {
	asset, expiry := problem.Market.Assets[0], problem.Contract.Expiry
	variance, drift := problem.Market.Volatility(0)*problem.Market.Volatility(0)*expiry, (problem.Market.Rate-asset.Yield)*expiry
	mu := min(0, variance-2*drift)
	margin := (math.Sqrt(mu*mu+8*variance*math.Log(paperAccuracy)) - mu) / 2
	margin += max(-drift, 0) + (spotgrid.Growth(problem.Contract.Payoff)-1)*variance
	return euler.Farthest(problem, 0) * math.Exp(max(margin, euler.Margin(problem, 0, 3)))
}

// checkShape finds fields that contradict each other, or leave too few nodes.
func checkShape(problem scheme.Problem, grid models.Grid, a axis) *euler.Fault {
	if grid.UniformTo != 0 && (grid.UniformTo <= a.centre || grid.UniformTo > a.domain) {
		return &euler.Fault{
			Field:  "uniform_to",
			Reason: fmt.Sprintf("the uniform zone must end above the strike, %.6g, and within the domain, %.6g", a.centre, a.domain),
			Mend:   func(grid *models.Grid) { grid.UniformTo = 0 },
		}
	}
	below, above := a.sides()
	// The last spacing is cut back to the one before, so the grid may end short of the domain.
	if below < 2 || above < 3 || a.centre+2*a.distance(above-1)-a.distance(above-2) <= euler.Farthest(problem, 0) {
		if a.step > a.growth*a.centre {
			return euler.WideStep(problem, a.step)
		}
		return &euler.Fault{
			Field: "growth", Reason: fmt.Sprintf("a growth of %g leaves too few nodes", a.growth),
			Mend: func(grid *models.Grid) { grid.Growth = new(a.growth / 4) },
		}
	}
	return nil
}
