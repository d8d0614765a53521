package saulyev

import (
	"fmt"
	"math"
	"math/cmplx"

	"boundless/internal/engine/papers/internal/shrinking"
	"boundless/internal/engine/papers/internal/spotgrid"
	"boundless/internal/models"
)

// The sweep's own error goes as one over its reach N h, in standard deviations of the
// spot. On two assets it was 0.2% at a reach of 13, 1% at 3.3 and 6% at 0.8.
const (
	usualReach = 13
	poorReach  = 5
)

// nodesPerStdDev returns how many nodes span the widest asset's standard deviation.
func nodesPerStdDev(task *shrinking.Task, step float64) (nodes float64) {
	for _, asset := range task.Assets {
		nodes = max(nodes, asset.Highest*math.Sqrt(task.Clock)*task.Assets[0].Spot/step)
	}
	return nodes
}

// stepsForReach returns the time steps that give a reach. The reach counts from
// where the price is made, which drift and a growing payoff move far from the spot.
func stepsForReach(task *shrinking.Task, step, reach float64) float64 {
	demand := 1.0
	for _, asset := range task.Assets {
		shift, tilt := asset.Drift*task.Clock, task.Growth*asset.StdDev
		distance := math.Exp(max(shift, 0) + (tilt-asset.StdDev)*asset.StdDev)
		demand = max(demand, distance*max(1, 2*math.Abs(shift)/asset.StdDev, 2*tilt*tilt*tilt))
	}
	nodes := nodesPerStdDev(task, step)
	// The fractional model damps the sweep's waves only as N^(1+alpha) / nodes^2.
	return max(reach*demand*nodes+task.NodesToStrike(step), math.Pow(reach*nodes*nodes, 1/(1+task.Order)))
}

// usualSteps is sigma^2 S^2 T / h^2 on one asset. On two that is too dear, and the reach alone decides.
func usualSteps(task *shrinking.Task, step float64) float64 {
	nodes := nodesPerStdDev(task, step)
	steps := stepsForReach(task, step, usualReach)
	if len(task.Assets) == 1 {
		steps = max(steps, nodes*nodes)
	}
	return max(math.Ceil(steps-1e-9), task.LeastSteps(), usualReach)
}

func (method) Complete(task *shrinking.Task, grid models.Grid) models.Grid {
	if grid.Step == 0 {
		// With the steps given, a finer spacing than they suit would only make the price worse.
		spot := task.Assets[0].Spot
		grid.Step = task.UsualStep()
		for toSpot := math.Round(spot / grid.Step); grid.TimeSteps > 0 && toSpot > 1 && usualSteps(task, grid.Step) > float64(grid.TimeSteps); {
			toSpot = math.Floor(0.9 * toSpot)
			grid.Step = spot / toSpot
		}
	}
	if grid.TimeSteps == 0 {
		grid.TimeSteps = spotgrid.Count(usualSteps(task, grid.Step))
	}
	return grid
}

func (method) Lay(task *shrinking.Task, grid models.Grid) shrinking.Layout {
	layout := shrinking.Layout{Steps: grid.TimeSteps, Forward: grid.Stencil == models.StencilForward}
	// Long steps send waves down from any end at the top, and stretch the tail
	// below. So the top is never cut, and the bottom only where steps are short.
	nodes := nodesPerStdDev(task, grid.Step)
	shortSteps := !task.Fractional() && nodes*nodes <= 2*float64(grid.TimeSteps)
	for k, asset := range task.Assets {
		axis := shrinking.PaperAxis{Step: grid.Step * spotgrid.Scale(task.Market, k), Top: math.Inf(1)}
		if shortSteps {
			axis.Bottom = asset.Bottom
		}
		layout.Axes = append(layout.Axes, axis.Lay(asset.Spot, grid.TimeSteps))
	}
	return layout
}

// forwardSymbol is the sweep with the forward cross term.
func forwardSymbol(a, b, c, x, y complex128) complex128 {
	return (1 + a*(x-1) + b*(y-1) + c*(x-1)*(y-1)) / (1 + a*(1-cmplx.Conj(x)) + b*(1-cmplx.Conj(y)))
}

// waveGrowth returns the log of the factor by which an upward drift feeds a wave
// on its way down to the spot from so many nodes above. It grows wherever the
// drift covers more than a node in a step, or in the fractional model half a node.
func waveGrowth(task *shrinking.Task, grid models.Grid, nodes float64) (most float64) {
	stepScale, toSpot := task.StepScale(grid.TimeSteps), task.Assets[0].Spot/grid.Step
	for _, asset := range task.Assets {
		growth := 0.0
		for i := toSpot; i < toSpot+nodes; i++ {
			excess := stepScale*asset.Drift*i - (1+task.Order)/2
			growth += 2 * max(excess, 0) / (1 + stepScale*asset.Resolved*asset.Resolved*i*i)
		}
		most = max(most, growth)
	}
	return most
}

func (method) Judge(task *shrinking.Task, grid models.Grid, layout *shrinking.Layout) (concerns []string, fault *models.Refusal) {
	steps := float64(grid.TimeSteps)
	// Waves start faint at the top, and at full size from the strike.
	const fromTop, fromStrike = 5, 2
	if waveGrowth(task, grid, steps) > fromTop || waveGrowth(task, grid, min(steps, task.NodesToStrike(grid.Step))) > fromStrike {
		return nil, shrinking.Fault(shrinking.PointerSteps, "with %d time steps and step %g the drift outruns the sweep, which is unstable",
			grid.TimeSteps, grid.Step)
	}
	if layout.Forward {
		top := task.Assets[0].Spot/grid.Step + steps
		weight := func(k int) float64 {
			spread := task.Assets[k].Highest * top
			return task.StepScale(grid.TimeSteps) * spread * spread / 2
		}
		if !shrinking.Symbol(forwardSymbol).ForwardIsStable(weight(0), weight(1), task.Correlation, grid.TimeSteps) {
			return nil, shrinking.Fault(shrinking.PointerStencil, "the forward stencil is unstable on this grid at correlation %g", task.Correlation)
		}
	}
	const poorShare = 0.1
	usual := usualSteps(task, grid.Step)
	if steps < stepsForReach(task, grid.Step, poorReach) || steps < poorShare*usual {
		concerns = append(concerns, fmt.Sprintf("%d time steps are too few for step %g: the sweep's error grows as the time step over the spacing; "+
			"about %.0f would suit", grid.TimeSteps, grid.Step, usual))
	}
	return concerns, nil
}
