package implicit

import (
	"slices"

	"boundless/internal/engine/scheme"
)

// eulerPair solves each level twice, with steps of two lengths, and removes backward Euler's error of first
// order from the answers. Each solve is monotone and so reaches the right solution, and then so does their combination.
type eulerPair struct{ long, short *plan }

// paired returns the plan itself if its steps are of second order, or set by hand.
func (p *plan) paired() scheme.Plan {
	if p.nonlinear == nil || p.problem.Grid != nil {
		return p
	}
	split := func(parts int) *plan {
		finer := *p
		finer.periods = slices.Clone(p.periods)
		for i := range finer.periods {
			finer.periods[i].Steps *= parts
		}
		return &finer
	}
	return eulerPair{split(2), split(4)}
}

// Traits implements scheme.Plan.
func (e eulerPair) Traits() scheme.Traits { return e.short.Traits() }

// Cost implements scheme.Plan.
func (e eulerPair) Cost(level int) scheme.Cost {
	cost, first := e.short.Cost(level), e.long.Cost(level)
	cost.Work, cost.Bytes = cost.Work+first.Work, cost.Bytes+first.Bytes
	return cost
}

// Solve implements scheme.Plan.
func (e eulerPair) Solve(space *scheme.Workspace, run scheme.Run, out scheme.Outputs) error {
	rough := slices.Clone(out)
	if err := e.long.Solve(space, run, rough); err != nil {
		return err
	}
	if err := e.short.Solve(space, run, out); err != nil {
		return err
	}
	for i := range out {
		own, other := &out[i], &rough[i]
		own.Value, own.Noise = 2*own.Value-other.Value, 2*own.Noise+other.Noise
		own.Truncation, own.Unresolved = max(own.Truncation, other.Truncation), max(own.Unresolved, other.Unresolved)
	}
	return nil
}
