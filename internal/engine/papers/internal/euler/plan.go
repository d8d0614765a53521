// Package euler holds what the adaptive and the splitting scheme share. Both
// take backward Euler steps along the axes of a grid that has a far edge, and
// differ in where they put the nodes and in how they treat that edge.
package euler

import (
	"math"

	"boundless/internal/engine/papers/internal/spotgrid"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// Axis is one asset's nodes at any fineness. A scale of 1 is level 0, and a
// scale of 1/2 halves every spacing.
type Axis interface {
	// Count is the number of nodes. It may be far too large for an int.
	Count(scale float64) float64
	// Fill writes the Count nodes in ascending order.
	Fill(nodes []float64, scale float64)
}

// Stepper carries values from expiry to today.
type Stepper interface {
	// Cost gives Work and Bytes for axes of these many nodes.
	Cost(counts []float64, steps float64) scheme.Cost
	// March returns the values today, in the order of the run's mesh.
	March(space *scheme.Workspace, run *Run) ([]float64, error)
}

// Run is one grid in one market.
type Run struct {
	Mesh   spotgrid.Mesh
	Frame  spotgrid.Frame
	Market *models.Market
	Steps  int
	// Interval is the length of a time step in years.
	Interval float64
	// Start writes the values at expiry.
	Start func(values []float64)
}

// Plan implements scheme.Plan. From level to level the time step falls with the
// square of the spacing, so that the whole error is of second order in it.
type Plan struct {
	problem scheme.Problem
	axes    []Axis
	steps   float64 // at level 0
	stepper Stepper
	traits  scheme.Traits
	// edgeError bounds the error from the edges, before discounting.
	edgeError float64
}

// Traits implements scheme.Plan.
func (p *Plan) Traits() scheme.Traits { return p.traits }

// refine returns a level's spacing as a fraction of level 0's, and its time steps.
func (p *Plan) refine(level int) (scale, steps float64) {
	quartering := math.Ldexp(1, 2*level/p.traits.LevelsPerHalving)
	return 1 / math.Sqrt(quartering), p.steps * quartering
}

// Cost implements scheme.Plan.
func (p *Plan) Cost(level int) scheme.Cost {
	scale, steps := p.refine(level)
	counts, nodes := make([]float64, len(p.axes)), 1.0
	for k, axis := range p.axes {
		counts[k] = axis.Count(scale)
		nodes *= counts[k]
	}
	cost := p.stepper.Cost(counts, steps)
	cost.Work += startingWork(p.problem.Contract.Payoff, counts, p.refined())
	cost.Nodes, cost.TimeSteps = spotgrid.Count(nodes), spotgrid.Count(steps)
	return cost
}

// startingWork is the time, in nanoseconds, to put the payoff on a grid.
func startingWork(payoff models.Payoff, counts []float64, projected bool) float64 {
	const perSolve, perAxisNode, perNode, perProjectedNode, perKinkedCell = 2500, 80, 10, 40, 2500
	work, nodes := float64(perSolve), 1.0
	for _, count := range counts {
		work, nodes = work+perAxisNode*count, nodes*count
	}
	if _, factored := payoff.(models.Piecewise); factored || !projected {
		return work + perNode*nodes
	}
	return work + perProjectedNode*nodes + perKinkedCell*float64(len(counts)-1)*nodes/counts[0]
}

// refined reports whether the engine chooses the grid, rather than the request.
func (p *Plan) refined() bool { return p.problem.Grid == nil }

// Values runs one level, and returns the value today at every node of the run's mesh and frame.
func (p *Plan) Values(space *scheme.Workspace, level int, market *models.Market) (*Run, []float64, error) {
	scale, steps := p.refine(level)
	axes := make([][]float64, len(p.axes))
	for k, axis := range p.axes {
		axes[k] = space.Floats(int(axis.Count(scale)))
		axis.Fill(axes[k], scale)
	}
	contract := p.problem.Contract
	run := &Run{
		Mesh: spotgrid.NewMesh(axes...), Frame: spotgrid.NewFrame(market, contract.Expiry, p.refined()),
		Market: market, Steps: int(steps), Interval: contract.Expiry / steps,
	}
	start := run.Mesh.Sample
	if p.refined() {
		start = run.Mesh.Project
	}
	run.Start = func(values []float64) { start(values, contract.Payoff) }
	values, err := p.stepper.March(space, run)
	return run, values, err
}

// Solve implements scheme.Plan.
func (p *Plan) Solve(space *scheme.Workspace, asked scheme.Run, out scheme.Outputs) error {
	run, values, err := p.Values(space, asked.Level, asked.Market)
	if err != nil {
		return err
	}
	market := asked.Market.Clone()
	for point, spot := range p.problem.Spots {
		market.Assets[0].Spot = spot
		frame := spotgrid.NewFrame(market, p.problem.Contract.Expiry, p.refined())
		reading := run.Mesh.Read(values, frame.Spots)
		v := frame.Value(&reading)
		// Each step rounds values of the price's size, and the errors may all fall one way.
		const rounding = 1e-15
		out.Report(point, scheme.Reading{Value: v.Price, Noise: p.edgeError*frame.Discount() + rounding*float64(run.Steps)*math.Abs(v.Price)}, &v.Greeks)
		if !p.refined() && spot == asked.Market.Assets[0].Spot {
			err = checkBounded(p.problem.Contract, market, v.Price)
		}
	}
	return err
}
