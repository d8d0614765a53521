package explicit

import (
	"fmt"
	"math"

	"boundless/internal/engine/papers/internal/shrinking"
	"boundless/internal/engine/papers/internal/spotgrid"
	"boundless/internal/models"
)

const (
	usualSafety = 0.95
	// spareSteps is the constant in the rule that fits the step counts of jeong-2018.
	spareSteps = 5
	// wholeSlack lets a ratio that rounding put just off a whole number count as that number.
	wholeSlack = 1e-9
)

// uniformMargin is how far past spot and strike the uniform zone goes, by number of assets.
var uniformMargin = [...]float64{1: 1.05, 2: 1.2}

func (method) Complete(task *shrinking.Task, grid models.Grid) models.Grid {
	if grid.Safety == 0 {
		grid.Safety = usualSafety
	}
	uniformTo := grid.UniformTo
	if uniformTo == 0 {
		for k, asset := range task.Assets {
			uniformTo = max(uniformTo, uniformMargin[len(task.Assets)]*max(asset.Spot, asset.Strike)/spotgrid.Scale(task.Market, k))
		}
	}
	if grid.Step == 0 {
		grid.Step = task.UsualStep()
		// With the steps given: the finest spacing that they keep stable, with the spot on a node.
		if room := grid.Safety*float64(grid.TimeSteps)/task.Expiry - task.Market.Rate; grid.TimeSteps > 0 && room > 0 {
			spot, zoneNodes := task.Assets[0].Spot, math.Sqrt(room/stiffness(task, grid))
			grid.Step = spot / max(math.Floor((zoneNodes-1)*spot/uniformTo), 1)
		}
	}
	if grid.UniformTo == 0 {
		grid.UniformTo = max(math.Ceil(uniformTo/grid.Step-wholeSlack), 2) * grid.Step
	}
	if grid.TimeSteps == 0 {
		least := task.Expiry * speed(task, grid) / grid.Safety
		steps := math.Floor(least) + 1
		if len(task.Assets) == 1 {
			steps = math.Round(least) + spareSteps
		}
		if toStrike := task.NodesToStrike(grid.Step); steps <= toStrike+1 {
			steps = 2*toStrike + 2
		}
		grid.TimeSteps = spotgrid.Count(max(steps, task.LeastSteps()))
	}
	return grid
}

// stiffness is the variance in the rule for the time step. The forward stencil's is that of heo-2019.
func stiffness(task *shrinking.Task, grid models.Grid) float64 {
	sum := 0.0
	for _, asset := range task.Assets {
		sum += asset.Highest * asset.Highest
	}
	if grid.Stencil == models.StencilForward {
		sum -= covariance(task)
	}
	return sum
}

func covariance(task *shrinking.Task) float64 {
	return task.Correlation * task.Assets[0].Highest * task.Assets[1].Highest
}

// speed is the rate, per year, at which the last uniform node loses its own weight.
func speed(task *shrinking.Task, grid models.Grid) float64 {
	zoneNodes := grid.UniformTo / grid.Step
	return stiffness(task, grid)*zoneNodes*zoneNodes + task.Market.Rate
}

func (method) Lay(task *shrinking.Task, grid models.Grid) shrinking.Layout {
	dt := task.StepScale(grid.TimeSteps)
	layout := shrinking.Layout{Steps: grid.TimeSteps, Forward: grid.Stencil == models.StencilForward, Load: dt * speed(task, grid)}
	if len(task.Assets) == 1 {
		_, layout.Staggered = task.Contract.Payoff.(models.CashOrNothing)
		layout.Difference = spotgrid.TwoPoint
	}
	for k, asset := range task.Assets {
		axis := shrinking.PaperAxis{
			Step: grid.Step * spotgrid.Scale(task.Market, k), Staggered: layout.Staggered, Bottom: asset.Bottom, Top: asset.Top,
			LastUniform: math.Floor(grid.UniformTo/grid.Step + wholeSlack), Stretch: stretchRule(task, grid, dt),
		}
		if len(task.Assets) == 1 {
			axis.LastUniform++
		}
		layout.Axes = append(layout.Axes, axis.Lay(asset.Spot, grid.TimeSteps))
	}
	if len(task.Assets) == 1 || layout.Forward {
		layout.Load = max(layout.Load, grid.Safety) // the stretched nodes' share
	}
	return layout
}

// stretchRule returns the spacing above a node x beyond the uniform zone, given the one below it.
// Where the rule breaks down, the result is not a number.
func stretchRule(task *shrinking.Task, grid models.Grid, dt float64) func(x, below float64) float64 {
	s, rate := grid.Safety, task.Market.Rate
	positive := func(spacing float64) float64 {
		if spacing > 0 {
			return spacing
		}
		return math.NaN()
	}
	switch {
	case len(task.Assets) == 1:
		factor := dt * stiffness(task, grid) / (s - rate*dt)
		return func(x, below float64) float64 { return positive(factor * x * (x / below)) }
	case grid.Stencil == models.StencilForward:
		const drift = 2 // printed in heo-2019 where 2 r x is meant; its figures need it as printed
		cross := covariance(task)
		variances := stiffness(task, grid) + cross
		return func(x, below float64) float64 {
			ratio := x / below
			return positive((variances*x*ratio + drift) / (s * (s/dt + cross*ratio*ratio + drift/below - rate)))
		}
	default:
		// A constant ratio keeps x^2 over the two spacings below its value at the zone's end.
		share := grid.Step / (grid.UniformTo - grid.Step)
		return func(x, _ float64) float64 { return positive(share * x) }
	}
}

// forwardSymbol is the explicit step with the forward cross term.
func forwardSymbol(a, b, c, x, y complex128) complex128 {
	return 1 + a*complex(2*real(x)-2, 0) + b*complex(2*real(y)-2, 0) + c*(x-1)*(y-1)
}

func (method) Judge(task *shrinking.Task, grid models.Grid, layout *shrinking.Layout) (concerns []string, fault *models.Refusal) {
	if grid.UniformTo < (2-wholeSlack)*grid.Step {
		return nil, shrinking.Fault(shrinking.PointerUniformTo, "uniform_to %g leaves less than two steps of %g", grid.UniformTo, grid.Step)
	}
	if least := task.Expiry * speed(task, grid); float64(grid.TimeSteps) < least*(1-wholeSlack) {
		return nil, shrinking.Fault(shrinking.PointerSteps, "%d time steps are unstable with step %g up to %g, which needs at least %.0f",
			grid.TimeSteps, grid.Step, grid.UniformTo, math.Ceil(least))
	}
	var stiffest models.Vector
	for k, axis := range layout.Axes {
		ratio := steepestRatio(&axis)
		stiffest[k] = task.StepScale(grid.TimeSteps) * task.Assets[k].Highest * task.Assets[k].Highest * ratio / 2
		if !layout.Forward && math.IsNaN(ratio) {
			return nil, shrinking.Fault(shrinking.PointerGrid, "with %d time steps and safety %g the stretched spacings are negative or overflow",
				grid.TimeSteps, grid.Safety)
		}
	}
	if layout.Forward && !shrinking.Symbol(forwardSymbol).ForwardIsStable(stiffest[0], stiffest[1], task.Correlation, grid.TimeSteps) {
		return nil, shrinking.Fault(shrinking.PointerStencil, "the forward stencil is unstable on this grid at correlation %g and these volatilities",
			task.Correlation)
	}
	for k, asset := range task.Assets {
		if furthest := max(asset.Spot, asset.Strike) / spotgrid.Scale(task.Market, k); furthest > grid.UniformTo*(1+wholeSlack) {
			return []string{fmt.Sprintf("the spot or the strike lies among the stretched nodes, where the grid is coarser; raise uniform_to above %.6g",
				furthest)}, nil
		}
	}
	return nil, nil
}

// steepestRatio returns the largest x^2 over the product of a node's two
// spacings. It is not a number if the nodes are not finite.
func steepestRatio(axis *shrinking.Axis) float64 {
	ratio, before, x, seen := 0.0, 0.0, 0.0, 0
	for after := range axis.Nodes {
		if math.IsInf(after, 0) {
			return math.NaN()
		}
		if seen++; seen > 2 {
			ratio = max(ratio, x/(x-before)*(x/(after-x)))
		}
		if before, x = x, after; seen == axis.Count {
			break
		}
	}
	return ratio
}
