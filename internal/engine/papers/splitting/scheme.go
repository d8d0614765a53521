// Package splitting is the scheme of choi-2015: each time step solves along one
// axis after another, with the mixed derivatives taken from the previous sweep,
// and the values on the edges follow from the shape of the payoff.
package splitting

import (
	"boundless/internal/engine/papers/internal/euler"
	"boundless/internal/engine/papers/internal/spotgrid"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// Scheme implements scheme.Scheme.
type Scheme struct{}

// Info implements scheme.Scheme.
func (Scheme) Info() scheme.Info {
	info := scheme.Info{
		Name:    models.SchemeSplitting,
		Summary: "Implicit operator splitting on one to three assets, with edges extrapolated to suit the payoff.",
		Papers:  []string{"choi-2015"},
	}
	for assets := 1; assets <= spotgrid.MaxAxes; assets++ {
		cover := scheme.Coverage{
			Assets: assets, Payoffs: scheme.Payoffs(assets), Models: []string{models.ModelBlackScholes}, Ladder: assets == 1,
			GridFields: []string{"time_steps", "step", "domain", "boundary"},
			Exclusions: []string{euler.StdDevExclusion},
		}
		if assets > 1 {
			cover.Exclusions = append(cover.Exclusions, "without method.grid: a correlation above 0.9 in size at which a kink of the payoff hardly diffuses")
		}
		info.Covers = append(info.Covers, cover)
	}
	return info
}

// Plan implements scheme.Scheme.
func (Scheme) Plan(problem scheme.Problem) (scheme.Plan, error) {
	market := problem.Market
	switch {
	case problem.Grid != nil:
		return euler.HandSet(problem, func(grid models.Grid) (euler.Layout, *euler.Fault) {
			return complete(problem, grid)
		})
	case len(market.Assets) == 1:
		return euler.Refine(problem, euler.LineRefinement(-evenZone, evenZone))
	}
	return refine(problem)
}

// evenZone is how many standard deviations on each side of the forward a refined grid keeps its finest spacing.
const evenZone = 1

// Surface runs a hand-set grid, and returns its axes and today's value at
// every node, with the last axis contiguous.
func Surface(space *scheme.Workspace, problem scheme.Problem) (axes [][]float64, values []float64, err error) {
	plan, err := Scheme{}.Plan(problem)
	if err != nil {
		return nil, nil, err
	}
	run, values, err := plan.(*euler.Plan).Values(space, 0, problem.Market)
	return run.Mesh.Axes, values, err
}
