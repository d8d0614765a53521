// Package shrinking is the part that the explicit and the Saul'yev scheme have
// in common. In both, a step reads only one node upwards, so a grid that drops
// its top node at each step needs no far-field condition.
//
// This package lays out the grids, sets up their weights and starting values,
// and reads off the answer. A Method supplies the paper's rules for a hand-set
// grid, and the stepping itself.
package shrinking

import (
	"boundless/internal/engine/papers/internal/spotgrid"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// Method is what sets one scheme apart from the other.
type Method interface {
	// Tuning returns the settings of the grids that refine to a tolerance.
	Tuning(task *Task) Tuning
	// Complete derives the fields that a hand-set grid leaves out.
	Complete(task *Task, grid models.Grid) models.Grid
	// Lay returns the layout of a complete hand-set grid, at any size.
	Lay(task *Task, grid models.Grid) Layout
	// Judge says why a hand-set grid of affordable size is unstable, or else what makes it poor.
	Judge(task *Task, grid models.Grid, layout *Layout) (concerns []string, fault *models.Refusal)
	// Cost returns the time in nanoseconds and the memory of one March, beyond those of its Run.
	Cost(task *Task, layout *Layout) (work, bytes float64)
	// March takes over a run's starting values.
	March(run *Run) Marcher
}

// Marcher holds the values of one run as it steps away from expiry.
type Marcher interface {
	// Advance takes the values from one time level to a later one.
	Advance(from, to int) error
	// Value returns the value at a node. With one asset j is 0.
	Value(i, j int) float64
}

// NewPlan returns a method's grids for a problem.
func NewPlan(method Method, problem scheme.Problem) (scheme.Plan, error) {
	task, err := newTask(problem)
	if err != nil {
		return nil, err
	}
	if problem.Grid != nil {
		return newHandSetPlan(method, task)
	}
	return newRefiningPlan(method, task)
}

// plan is what hand-set and refining plans share.
type plan struct {
	method Method
	task   *Task
	traits scheme.Traits
}

// The bumps of jeong-2018: 0.001 for the rate, and the same for a volatility of 0.3.
const (
	rateBump         = 1e-3
	relativeVolBump  = 1.0 / 300
	correlationsBump = 1e-3
)

func newPlan(method Method, task *Task) plan {
	p := plan{method: method, task: task, traits: scheme.Traits{
		LevelsPerHalving: 1, RateBump: rateBump, CorrelationBump: correlationsBump,
	}}
	for k, asset := range task.Assets {
		p.traits.VolatilityBumps[k] = relativeVolBump * asset.Resolved
		// The forward must move by a small part of a standard deviation.
		p.traits.RateBump = min(p.traits.RateBump, 0.01*asset.StdDev/task.Clock)
	}
	return p
}

// Traits implements scheme.Plan.
func (p *plan) Traits() scheme.Traits { return p.traits }

// cost adds the setting up of a run to the method's own cost.
func (p *plan) cost(layout *Layout) scheme.Cost {
	const (
		setUpWork    = 2000 // per run
		axisNodeWork = 60   // per node of an axis: its place and weights
		startWork    = 50   // per node of the grid: the payoff
		localWork    = 1.0  // per node and step: new weights
		linesPerAxis = 10
	)
	nodes, along := layout.Nodes(), 0.0
	for _, axis := range layout.Axes {
		along += float64(axis.Count)
	}
	work, bytes := p.method.Cost(p.task, layout)
	work += setUpWork + axisNodeWork*along + startWork*nodes
	bytes += 8 * (nodes + linesPerAxis*along)
	if surface := p.task.Market.Surface(); surface != nil {
		rows := float64(rowsInUse(surface, p.task.Expiry))
		work += localWork*nodes*float64(layout.Steps) + rows*(axisNodeWork*nodes+startWork*float64(len(surface.Spots)))
		bytes += 8 * rows * nodes
	}
	return scheme.Cost{Work: work, Bytes: bytes, Nodes: spotgrid.Count(nodes), TimeSteps: layout.Steps}
}
