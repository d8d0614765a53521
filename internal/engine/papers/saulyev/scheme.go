// Package saulyev is the scheme of lee-2022: Saul'yev's sweep on a shrinking
// grid, on one asset or two, and for the time-fractional model.
//
// A sweep runs upwards and in place, so a node's lower neighbours are already
// new and its upper ones still old. Diffusion is then stable at any time step,
// at the cost of an error in dt/h.
package saulyev

import (
	"math"

	"boundless/internal/engine/papers/internal/shrinking"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// Scheme implements scheme.Scheme.
type Scheme struct{}

// Info implements scheme.Scheme.
func (Scheme) Info() scheme.Info {
	return scheme.Info{
		Name:    models.SchemeSaulyev,
		Summary: "Saul'yev's sweep on a shrinking grid in the spot: long time steps, and no far-field condition. The one scheme for the time-fractional model.",
		Papers:  []string{"lee-2022"},
		Covers: []scheme.Coverage{
			{
				Assets: 1, Payoffs: scheme.Payoffs(1), Models: []string{models.ModelBlackScholes, models.ModelLocalVolatility, models.ModelFractional},
				GridFields: []string{"time_steps", "step"}, Exclusions: shrinking.Exclusions(1),
			},
			{
				Assets: 2, Payoffs: scheme.Payoffs(2), Models: []string{models.ModelBlackScholes},
				GridFields: []string{"time_steps", "step", "stencil"}, Exclusions: shrinking.Exclusions(2),
			},
		},
	}
}

// Plan implements scheme.Scheme.
func (Scheme) Plan(problem scheme.Problem) (scheme.Plan, error) {
	return shrinking.NewPlan(method{}, problem)
}

// method implements shrinking.Method.
type method struct{}

func (method) Tuning(task *shrinking.Task) shrinking.Tuning {
	// The cross term is accurate only along the sweep's own diagonal, which suits a positive correlation.
	tuning := shrinking.Tuning{StepRatio: 0.5, Paired: true, Mirrored: task.Correlation < 0}
	if task.Fractional() {
		// A kink sets off waves that run against the sweep. N steps damp them by
		// about exp(-N^alpha / StepRatio), and a drift along the sweep feeds them.
		const fewSteps, damping = 128, 16
		asset := task.Assets[0]
		tuning.StepRatio = min(tuning.StepRatio, math.Pow(fewSteps, task.Order)/damping)
		tuning.Mirrored = asset.Drift > asset.Resolved*asset.Resolved
	}
	return tuning
}

// Nanoseconds per updated node, per node of each of the memory's sums, and per call of a kernel.
const (
	frontNodeWork    = 0.3
	sweepNodeWork    = 1.8
	diagonalNodeWork = 1.3
	fadeNodeWork     = 0.18
	callWork         = 15
)

func (method) Cost(task *shrinking.Task, layout *shrinking.Layout) (work, bytes float64) {
	steps, rows, updates := float64(layout.Steps), float64(layout.Axes[0].Count), layout.Updates()
	switch {
	case len(task.Assets) == 2:
		columns := float64(layout.Axes[1].Count)
		return diagonalNodeWork*updates + 2*callWork*steps*(rows+columns), 8 * ((rows+2)*(columns+2) + 6*(rows+columns))
	case task.Steady():
		return frontNodeWork*updates + callWork*(2*steps+2*rows), 8 * 4 * rows
	}
	sums := 0.0
	if task.Fractional() {
		sums = float64(fadingSums(layout.Steps + 1))
	}
	return (sweepNodeWork+fadeNodeWork*sums)*updates + callWork*steps*(2+sums/sumsPerCall), 8 * (5 + sums) * rows
}

func (method) March(run *shrinking.Run) shrinking.Marcher {
	switch {
	case len(run.Lines) == 2:
		return newPlane(run)
	case run.Task.Steady():
		return newFront(run)
	default:
		return newSweep(run)
	}
}
