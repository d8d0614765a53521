package engine

import (
	"fmt"
	"math"

	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// cost is the plan's, kept for the levels that every source needs.
func (v *valuation) cost(level int) scheme.Cost {
	if level >= len(v.costs) {
		return v.plan.Cost(level)
	}
	if v.costs[level].Work == 0 {
		v.costs[level] = v.plan.Cost(level)
	}
	return v.costs[level]
}

// worthARival is the cone's work from which auto asks what implicit would take.
const worthARival = 1e6

// cheaperThan reports whether one of the cone and implicit is likely to finish sooner than the other.
func (v *valuation) cheaperThan(other *valuation) bool { return v.likelyWork() < other.likelyWork() }

// likelyWork compares the two schemes. Under a surface their first levels are of like accuracy, but the cone's error then
// falls half as fast for the work, and on a wavy one it must first resolve every wave. Elsewhere implicit needs two more levels.
func (v *valuation) likelyWork() float64 {
	work, surface := v.cost(v.required-1).Work/float64(1+len(v.problem.Later)), v.problem.Market.Surface()
	switch implicit := v.scheme.info.Name == models.SchemeImplicit; {
	case implicit && surface == nil:
		return 16 * work
	case implicit || surface == nil:
		return work
	case surface.Wavy():
		return math.Inf(1)
	}
	return 2 * work
}

// requiredWork is that of the levels that any answer needs, without their reruns.
func (v *valuation) requiredWork() (work float64) {
	for level := range v.required {
		work += v.cost(level).Work
	}
	return work
}

// admit refuses a request whose required levels pass the limits, and sets aside the work of their reruns.
func (v *valuation) admit() error {
	work := v.requiredWork()
	v.reserved = work * (1 - v.traits.RerunSaving) * float64(scheme.Reruns(v.wanted&^(v.traits.Supplies&v.problem.Greeks), len(v.problem.Market.Assets)))
	if largest := v.cost(v.required - 1); !v.job.affords(work+v.reserved-v.job.overdraft, largest) {
		return v.refuseCost(work+v.reserved, largest)
	}
	return nil
}

func (v *valuation) refuseCost(work float64, largest scheme.Cost) error {
	limit := v.job.limit()
	need := fmt.Sprintf("needs about %.3g s of work and %.3g MiB, and the limits are %.3g s and %.3g MiB",
		seconds(work), mebibytes(largest.Bytes), seconds(limit.Work), mebibytes(limit.Bytes))
	grid := v.problem.Grid
	switch {
	case v.traits.Exact:
		return models.RefuseAs(models.CodeWorkLimit, "/method", "evaluating this contract %s; ask for fewer Greeks or dates", need)
	case grid == nil:
		return models.RefuseAs(models.CodeWorkLimit, "/method", "the coarsest sound grid of %s for this contract %s; ask for fewer Greeks or dates, or try another scheme",
			v.scheme.info.Name, need)
	}
	// Work falls at least in proportion to the steps, and memory as their root.
	memory := largest.Bytes / limit.Bytes
	excess := max(work/limit.Work, memory*memory)
	coarser := fmt.Sprintf("time_steps %d", max(int(float64(largest.TimeSteps)/excess), 1))
	if grid.Step > 0 {
		coarser += fmt.Sprintf(" and step %.3g", grid.Step*math.Sqrt(excess))
	}
	return models.RefuseAs(models.CodeWorkLimit, "/method/grid", "this grid, with the reruns for its Greeks, %s; try %s, or ask for fewer Greeks", need, coarser)
}
