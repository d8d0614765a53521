package splitting

import (
	"cmp"
	"math"

	"boundless/internal/engine/papers/internal/euler"
	"boundless/internal/engine/papers/internal/spotgrid"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// evenAxis is the paper's: nodes at 0, step, 2 step and so on.
type evenAxis struct{ step, intervals float64 }

// Count implements euler.Axis.
func (a evenAxis) Count(scale float64) float64 { return a.intervals/scale + 1 }

// Fill implements euler.Axis.
func (a evenAxis) Fill(nodes []float64, scale float64) {
	for i := range nodes {
		nodes[i] = float64(i) * (scale * a.step)
	}
}

// defaults holds, by the number of assets, what fields that are left out follow.
var defaults = [...]struct{ perStdDev, mostIntervals, steps float64 }{
	1: {32, 20000, 1000},
	2: {16, 400, 360},
	3: {8, 80, 90},
}

// fewestIntervals leaves the extrapolations at the two ends of an axis nodes of their own.
const fewestIntervals = 6

// complete derives what the grid leaves out, and checks it. A step or a domain
// that is given scales with each asset's spot; one that is not is derived for each.
func complete(problem scheme.Problem, grid models.Grid) (euler.Layout, *euler.Fault) {
	market, expiry := problem.Market, problem.Contract.Expiry
	layout := euler.Layout{Step: math.Inf(1), Stepper: stepper(problem, grid)}
	if grid.Domain != 0 {
		if fault := euler.ShortDomain(problem, grid.Domain); fault != nil {
			return layout, fault
		}
	}
	var topSpacings, stiffness models.Vector
	for k, asset := range market.Assets {
		axis := deriveAxis(problem, grid, k)
		if fault := euler.Overflow(problem, axis.step*axis.intervals); fault != nil {
			return layout, fault
		}
		// The quadratic rule divides by a lower neighbour's weight near the top, which drift can cancel.
		drifting := layout.Stepper == euler.QuadraticEdge &&
			market.Volatility(k)*market.Volatility(k)*(axis.intervals-2) < 2*(market.Rate-asset.Yield)
		step := axis.step / spotgrid.Scale(problem.Market, k)
		if axis.intervals < fewestIntervals || drifting {
			return layout, euler.WideStep(problem, step)
		}
		layout.Axes, layout.Step = append(layout.Axes, axis), min(layout.Step, step)
		layout.Spacings[k], layout.Domains[k] = axis.step, axis.step*axis.intervals
		topSpacings[k], stiffness[k] = 1/axis.intervals, market.Volatility(k)*market.Volatility(k)*axis.intervals*axis.intervals*expiry
	}

	stable, cause := euler.StableSteps(problem, topSpacings), "the drift"
	if len(market.Assets) == 3 {
		if crossed := stableSteps(&market.Model.(*models.BlackScholes).Correlations, stiffness); crossed > stable {
			stable, cause = crossed, "the mixed derivative on three assets"
		}
	}
	layout.Steps = cmp.Or(float64(grid.TimeSteps),
		math.Ceil(max(defaults[len(market.Assets)].steps, stable, euler.AccurateSteps(problem))))
	layout.Warnings = warnings(problem, grid, &layout)
	return layout, euler.FewSteps(layout.Steps, stable, cause)
}

// deriveAxis returns one asset's axis, whose domain is rounded up to a whole number of steps.
func deriveAxis(problem scheme.Problem, grid models.Grid, k int) evenAxis {
	const edgeStdDevs, narrowestMargin, rounding = 3.5, 0.05, 1e-9
	asset, usual := problem.Market.Assets[k], defaults[len(problem.Market.Assets)]
	margin := max(euler.Margin(problem, k, edgeStdDevs), narrowestMargin)
	domain := cmp.Or(grid.Domain*spotgrid.Scale(problem.Market, k), euler.Farthest(problem, k)*math.Exp(margin))
	step := grid.Step * spotgrid.Scale(problem.Market, k)
	if step == 0 {
		step = asset.Spot * min(problem.Market.StdDev(k, problem.Contract.Expiry), 1) / usual.perStdDev
		step = max(min(step, euler.PecletStep(problem.Market, k)/2), domain/usual.mostIntervals)
		if step < asset.Spot {
			step = asset.Spot / math.Round(asset.Spot/step) // the spot is then a node
		}
	}
	return evenAxis{step: step, intervals: math.Ceil(domain/step - rounding)}
}

// stepper returns the stepping with the grid's rule for the edges.
func stepper(problem scheme.Problem, grid models.Grid) euler.Stepper {
	linear := grid.Boundary == models.BoundaryLinear
	if len(problem.Market.Assets) > 1 {
		if linear {
			return sweeps{linearFaces}
		}
		return sweeps{consistentFaces}
	}
	if payoff, ok := problem.Contract.Payoff.(models.Piecewise); ok && !linear {
		if pieces := payoff.AppendPieces(nil); !pieces[len(pieces)-1].Affine() {
			return euler.QuadraticEdge
		}
	}
	return euler.LinearEdge
}

func warnings(problem scheme.Problem, grid models.Grid, layout *euler.Layout) []models.Warning {
	var list []models.Warning
	if grid.Boundary == models.BoundaryLinear {
		list = append(list, models.Warning{Code: models.WarnLinearBoundary, Message: "the linear boundary is for comparison only: " +
			"it can be far off at a high correlation or for a curved payoff; payoff_consistent is the default"})
	}
	if len(layout.Axes) > 1 {
		if share := diffusingShare(problem); share < 0.5 && (layout.Coarseness(problem) > share/2 || layout.Steps < 10/share) {
			list = append(list, euler.Poor("at these correlations a kink of the payoff diffuses too little for this grid to resolve; "+
				"take a finer step and more time_steps, or use the cone scheme"))
		}
	}
	return list
}
