package shrinking

import (
	"fmt"
	"math"
	"slices"

	"boundless/internal/engine/papers/internal/spotgrid"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// The fields that a refusal may point at.
const (
	PointerGrid      = "/method/grid"
	PointerStep      = "/method/grid/step"
	PointerSteps     = "/method/grid/time_steps"
	PointerUniformTo = "/method/grid/uniform_to"
	PointerStencil   = "/method/grid/stencil"
)

// Fault says what is wrong with a hand-set grid. The plan adds one that would work.
func Fault(pointer, format string, args ...any) *models.Refusal {
	return &models.Refusal{Pointer: pointer, Code: models.CodeUnsoundGrid, Detail: fmt.Sprintf(format, args...)}
}

// handSetPlan runs the papers' own grids. Each level halves the spacing and quarters the time step.
type handSetPlan struct {
	plan
	grid models.Grid
}

func newHandSetPlan(method Method, task *Task) (scheme.Plan, error) {
	if math.IsInf(task.LeastSteps(), 1) {
		if task.Fractional() && task.Assets[0].Lowest > 0 {
			return nil, task.refuse("so low an order, at which the rate or the drift outruns diffusion at any time step")
		}
		return nil, Fault(PointerGrid, "the rate or the drift outruns diffusion at any time step, as it does where a local volatility is 0; "+
			"leave out method.grid")
	}
	p := &handSetPlan{plan: newPlan(method, task), grid: method.Complete(task, *task.Grid)}
	layout, concerns, fault := p.examine(p.grid)
	if fault != nil {
		fault.Detail += "; " + p.advice()
		return nil, fault
	}
	for _, concern := range append(concerns, task.concerns(p.grid)...) {
		p.traits.Warnings = append(p.traits.Warnings, models.Warning{Code: models.WarnPoorGrid, Message: concern})
	}
	// A higher volatility must not carry the grid over its stability limit by enough to show.
	room := max((1-layout.Load)/2, 0.25/float64(layout.Steps))
	for k, asset := range task.Assets {
		p.traits.VolatilityBumps[k] = min(p.traits.VolatilityBumps[k], room*asset.Resolved)
	}
	return p, nil
}

// examine lays out a complete grid, and says what is poor in it or why it cannot run.
func (p *handSetPlan) examine(grid models.Grid) (layout Layout, concerns []string, fault *models.Refusal) {
	task := p.task
	if spot := task.Assets[0].Spot; grid.Step > spot {
		return layout, nil, Fault(PointerStep, "step %g is larger than the spot %g", grid.Step, spot)
	}
	const mostNodesToSpot = 1e9 // beyond this, neighbouring nodes differ by little more than rounding
	if !(grid.Step*mostNodesToSpot >= task.Assets[0].Spot) {
		return layout, nil, Fault(PointerStep, "step %g is far too fine for the work limit", grid.Step)
	}
	layout = p.method.Lay(task, grid)
	cost, solves := p.cost(&layout), 1+scheme.Reruns(task.Greeks, len(task.Assets))
	if !spotgrid.Fits(cost, solves, task.Limit) {
		return layout, nil, Fault(PointerGrid, "this grid, with any reruns for its Greeks, needs about %.3g s of work and %.3g MiB, "+
			"and the limits are %.3g s and %.3g MiB",
			float64(solves)*cost.Work/1e9, cost.Bytes/(1<<20), task.Limit.Work/1e9, task.Limit.Bytes/(1<<20))
	}
	if concerns, fault = p.method.Judge(task, grid, &layout); fault != nil {
		return layout, nil, fault
	}
	if least := task.LeastSteps(); float64(grid.TimeSteps) < least {
		return layout, nil, Fault(PointerSteps, "with %d time steps the rate or the drift outruns diffusion, which is unstable: "+
			"this contract needs at least %.6g", grid.TimeSteps, least)
	}
	return layout, concerns, task.checkReach(&layout)
}

// advice describes a sound grid as near as it can find to the one asked for.
func (p *handSetPlan) advice() string {
	asked, usual := p.task.Grid, p.task.UsualStep()
	candidates := []models.Grid{
		{Step: asked.Step, UniformTo: asked.UniformTo, Safety: asked.Safety, Stencil: asked.Stencil},
		{Step: p.grid.Step},
	}
	step := p.grid.Step
	if step > usual || step < usual/64 {
		step = usual
	}
	for ; step <= p.task.Assets[0].Spot; step *= 2 {
		candidates = append(candidates, models.Grid{Step: step})
	}
	for _, candidate := range candidates {
		grid := p.method.Complete(p.task, candidate)
		if _, _, fault := p.examine(grid); fault == nil {
			return spotgrid.Suggest(grid)
		}
	}
	return "no grid of this kind prices this contract within the limits, so leave out method.grid"
}

func (p *handSetPlan) at(level int) models.Grid {
	grid := p.grid
	grid.Step = math.Ldexp(grid.Step, -level)
	grid.TimeSteps = spotgrid.Count(math.Ldexp(float64(grid.TimeSteps), 2*level))
	return grid
}

// Cost implements scheme.Plan.
func (p *handSetPlan) Cost(level int) scheme.Cost {
	layout := p.method.Lay(p.task, p.at(level))
	return p.cost(&layout)
}

// Solve implements scheme.Plan.
func (p *handSetPlan) Solve(space *scheme.Workspace, run scheme.Run, out scheme.Outputs) error {
	level, market := run.Level, run.Market
	layout := p.method.Lay(p.task, p.at(level))
	if level > 0 {
		if _, fault := p.method.Judge(p.task, p.at(level), &layout); fault != nil {
			return Fault(fault.Pointer, "at step %g, %s; ask for fewer levels", p.at(level).Step, fault.Detail)
		}
	}
	frame := spotgrid.NewFrame(market, p.task.Expiry, false)
	v, err := p.task.build(space, &layout, market, &frame, false).solve(p.method, layout.Steps)
	out.Report(0, scheme.Reading{Value: v.Price}, &v.Greeks)
	return err
}

// UsualStep is the spacing of a hand-set grid that gives none: one that puts the
// spot on a node, resolves a standard deviation, and keeps every weight there positive.
func (t *Task) UsualStep() float64 {
	perStdDev := 16 / float64(len(t.Assets))
	toSpot := perStdDev
	for _, asset := range t.Assets {
		toSpot = max(toSpot, perStdDev/asset.StdDev, math.Abs(asset.Drift)/(asset.Resolved*asset.Resolved))
	}
	return t.Assets[0].Spot / math.Ceil(toSpot)
}

// LeastSteps is the fewest time steps with which central differences are stable
// against drift (b^2 dt <= sigma^2) and discounting (|r| dt <= 1/2), whatever the spacing.
func (t *Task) LeastSteps() float64 {
	speed := 2 * math.Abs(t.Market.Rate)
	for _, asset := range t.Assets {
		if asset.Drift != 0 {
			speed = max(speed, asset.Drift*asset.Drift/(asset.Lowest*asset.Lowest))
		}
	}
	return math.Ceil(math.Pow(speed*t.StepScale(1), 1/t.Order))
}

// NodesToStrike is the most nodes, at this spacing, between a spot and a strike above it.
func (t *Task) NodesToStrike(step float64) (nodes float64) {
	for k, asset := range t.Assets {
		nodes = max(nodes, math.Ceil((asset.Strike-asset.Spot)/(step*spotgrid.Scale(t.Market, k))))
	}
	return nodes
}

// checkReach refuses a grid on which a strike that matters cannot influence the spot.
func (t *Task) checkReach(layout *Layout) *models.Refusal {
	for k, axis := range layout.Axes {
		asset, left, reach := &t.Assets[k], layout.Steps, 0.0
		for x := range axis.Nodes {
			if x > asset.Spot*(1+1e-12) {
				left--
			}
			if left < 0 || reach > asset.Strike || math.IsNaN(x) {
				break
			}
			reach = x
		}
		if reach <= asset.Strike {
			return Fault(PointerSteps, "in %d time steps the spot hears only from nodes up to %.6g, which does not clear the strike %.6g",
				layout.Steps, reach, asset.Strike)
		}
	}
	return nil
}

// concerns lists what makes a spacing poor in either scheme.
func (t *Task) concerns(grid models.Grid) (concerns []string) {
	const leastNodesPerStdDev = 3
	toSpot := t.Assets[0].Spot / grid.Step
	narrowest := 1.0 // the smallest feature to resolve, as a share of the spot
	for _, asset := range t.Assets {
		// A wide spread piles much of the probability up near a spot of 0.
		low := math.Exp(min(asset.Drift*t.Clock, 0) - asset.StdDev*(1+asset.StdDev/2))
		narrowest = min(narrowest, asset.StdDev, low)
	}
	if toSpot*narrowest < leastNodesPerStdDev {
		concerns = append(concerns, fmt.Sprintf("step %g is too coarse for the spread of the spot at expiry; use %.3g, or leave out method.grid",
			grid.Step, min(t.UsualStep(), t.Assets[0].Spot*narrowest/(leastNodesPerStdDev+1))))
	}
	if slices.ContainsFunc(t.Assets, func(a Asset) bool { return math.Abs(a.Drift) > toSpot*a.Resolved*a.Resolved }) {
		concerns = append(concerns, fmt.Sprintf("at step %g drift outweighs diffusion, so the price may oscillate or turn negative; "+
			"use %.3g, or leave out method.grid", grid.Step, t.UsualStep()))
	}
	return concerns
}
