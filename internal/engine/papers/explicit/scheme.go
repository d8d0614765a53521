// Package explicit is the explicit scheme on a stretched, shrinking grid: that
// of jeong-2018 on one asset, and of heo-2019 on two.
package explicit

import (
	"boundless/internal/engine/papers/internal/shrinking"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// Scheme implements scheme.Scheme.
type Scheme struct{}

// Info implements scheme.Scheme.
func (Scheme) Info() scheme.Info {
	return scheme.Info{
		Name:    models.SchemeExplicit,
		Summary: "Explicit steps on a stretched grid in the spot that drops its top node at each step, and so needs no far-field condition.",
		Papers:  []string{"jeong-2018", "heo-2019"},
		Covers: []scheme.Coverage{
			{
				Assets: 1, Payoffs: scheme.Payoffs(1), Models: []string{models.ModelBlackScholes, models.ModelLocalVolatility},
				GridFields: []string{"time_steps", "step", "uniform_to", "safety"}, Exclusions: shrinking.Exclusions(1),
			},
			{
				Assets: 2, Payoffs: scheme.Payoffs(2), Models: []string{models.ModelBlackScholes},
				GridFields: []string{"time_steps", "step", "uniform_to", "safety", "stencil"}, Exclusions: shrinking.Exclusions(2),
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
	// The axes' step ratios may add up to 1. These leave room for bumps, and damp the shortest waves fast.
	if len(task.Assets) == 2 {
		return shrinking.Tuning{StepRatio: 0.4}
	}
	return shrinking.Tuning{StepRatio: 0.5}
}

func (method) Cost(task *shrinking.Task, layout *shrinking.Layout) (work, bytes float64) {
	steps, rows := float64(layout.Steps), float64(layout.Axes[0].Count)
	if len(task.Assets) == 2 {
		return planeNodeWork*layout.Updates() + callWork*steps*rows, 16 * (rows + 2) * float64(layout.Axes[1].Count+1+cacheLine)
	}
	return lineNodeWork*layout.Updates() + callWork*steps, 16 * rows
}

func (method) March(run *shrinking.Run) shrinking.Marcher {
	if len(run.Lines) == 2 {
		return newPlane(run)
	}
	return newLine(run)
}

// Nanoseconds per updated node, and per call of a kernel.
const (
	lineNodeWork  = 0.25
	planeNodeWork = 0.9
	callWork      = 15
)
