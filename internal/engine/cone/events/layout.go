package events

import (
	"math"

	"boundless/internal/engine/cone/internal/lattice"
	"boundless/internal/models"
)

// stage is a run of equal steps back in time, on one grid.
type stage struct {
	period *period
	// opens is true for the first stage that a solve meets in its period.
	opens bool
	steps int
	// end is the time at which stepping begins, and dt a step's length.
	end, dt float64
	h       float64
	// weight is each neighbour's share in a step.
	weight float64
	// slide is how far every node's y falls per step, as the frame follows the drift.
	slide float64
	// low and high bound the y of the nodes at the first step.
	low, high float64
	// keepLow and keepHigh bound the y that must outlive the last.
	keepLow, keepHigh float64
	// grounded is true if the lowest node is at the domain's bottom.
	grounded bool
}

// margin is the number of spare nodes at each end, for interpolation and boundaries.
const margin = 8

// travel is how far the nodes fall over the stage.
func (s *stage) travel() float64 { return s.slide * float64(s.steps) }

func (s *stage) nodesAtMost() float64 { return min((s.high-s.low)/s.h, 1e12) + 2*margin + 3 }

// layOut calls visit on every stage of a level, from expiry back to today.
// The counts of steps come from the plan, and so are the same in a bumped market.
func (l *layer) layOut(level int, market *models.Market, visit func(stage)) {
	for i := len(l.periods) - 1; i >= 0; i-- {
		s := &l.periods[i]
		steps, coarseness, halvings := l.resolve(s, level)
		// Each halving of h quarters the step. Those stages get half the steps of
		// the one before, so that each costs the same.
		graded := steps
		if l.cornered(s) {
			graded = max(steps, l.corner.steps<<level)
		}
		stepsAt := func(halving int) int {
			if halving == 0 {
				return steps
			}
			return max(graded>>(halving+l.corner.thinning), int(math.Ceil(l.corner.fewest*coarseness*s.resolution.contrast)))
		}
		length := 0.0 // in the coarsest steps
		for halving := range halvings + 1 {
			length += float64(stepsAt(halving)) / float64(int(1)<<(2*halving))
		}
		variance, growth := l.measure(s, market)
		// A grid that is coarser than its steps stays as it is under a bump, which may multiply a tiny variance.
		spanned := variance
		if coarseness > 1 {
			spanned = max(variance, coarseness*s.variance)
		}
		left := 1.0
		for halving := halvings; halving >= 0; halving-- {
			share := 1 / (length * float64(int(1)<<(2*halving)))
			st := stage{
				period: s, opens: halving == halvings, steps: stepsAt(halving),
				end: s.start + left*(s.end-s.start), dt: share * (s.end - s.start),
				h: lattice.Spacing(share * spanned), weight: lattice.Weight * variance / spanned,
			}
			if l.domain.still {
				st.h = max(st.h, 2*math.Abs(share*growth))
			} else {
				st.slide = l.slide(&st, share*variance, share*growth)
			}
			remaining := max(left-share*float64(st.steps), 0)
			l.window(&st, left, remaining)
			visit(st)
			left = remaining
		}
	}
}

// cornered reports whether a period ends with a kink against a boundary: a singular corner, which only finer steps resolve.
func (l *layer) cornered(s *period) bool {
	return s.kinked && (s.exercising || l.Barrier != nil)
}

// corner says how the stages before a singular corner are graded.
type corner struct {
	// steps is the fewest that the period counts as having at level 0. With fewer, the corner's error would stall for some levels.
	steps int
	// A stage has at least the fewest steps. The first finer one has those of the period, halved 1 + thinning times.
	fewest   float64
	thinning int
	// even is true if the first four levels have one shape, so that their errors extrapolate.
	even bool
}

var (
	evenCorner  = corner{steps: 24, fewest: 6, even: true}
	sharpCorner = corner{steps: 32, fewest: 10, thinning: 1}
)

// mostCornerNodes bounds the grids that are fine only for a corner's sake, and with them the time between two looks at the deadline.
const mostCornerNodes = 1 << 18

// resolve returns a period's number of steps at a level; by what factor its grid
// is coarser in variance than those steps call for, which is 1 unless they are
// very short; and how many times h is halved towards its end.
func (l *layer) resolve(s *period, level int) (steps int, coarseness float64, halvings int) {
	p, scale := &s.resolution, float64(int(1)<<level)
	count, finest := math.Ceil(p.steps-1e-9)*scale, p.usual/scale/256
	if p.steps < 1 {
		count = math.Ceil(p.steps * scale)
	}
	if count == 1 {
		finest *= 128
	}
	perStep := s.variance / count
	grid := max(perStep, min(finest, p.settled/(smoothingSteps*p.contrast)))

	if s.exercising && l.waiting(s.end) { // the boundary sweeps in from afar
		halvings = 1
	}
	if l.cornered(s) {
		halvings = max(min(math.Ilogb(max(count, float64(l.corner.steps)*scale))-5, level+2, level/2+3), 1)
		if l.corner.even {
			halvings = 1 + max(level-2, 0)/2
		}
		if len(l.fixed) > 0 || l.payoff.Singular {
			halvings++
		}
		// A grid that is already far finer than usual has done some of that.
		halvings -= max(math.Ilogb(p.usual/(scale*grid))/2-2, 0)
		low, high := l.domain.bounds(s, 1)
		nodes := (high - max(low, l.domain.bottom)) / lattice.Spacing(grid)
		halvings = max(min(halvings, math.Ilogb(mostCornerNodes/nodes)), 0)
	}
	// Nodes must also be close enough to see what a later, shorter period left.
	need := 4 * p.contrast * scale * grid / p.smooth
	if s.kinked && l.trigger != nil {
		need *= 4 // projecting a jump leans on eight nodes of each branch
	}
	if l.coarse {
		need /= 4 // h may be twice as wide
	}
	if need > 1 {
		halvings = max(halvings, int(math.Ceil(math.Log2(need)/2)))
	}
	narrowest := finestShare / smoothingSteps * (s.before + s.variance)
	for halvings > 0 && grid < narrowest*float64(int(1)<<(2*halvings)) {
		halvings--
	}
	return int(count), grid / perStep, halvings
}

// slide is the drift of y over a step, adjusted so that the step is exact for the payoff's power of the spot.
func (l *layer) slide(s *stage, variance, growth float64) float64 {
	power := max(l.payoff.Power, 1)
	if x := power * s.h; x < 0.3 { // the series of the same, to rounding in any price
		square := x * x
		fourth := square * square
		z := s.weight * square * (1 + square*(1.0/12) + fourth*(1.0/360+square*(1.0/20160)+fourth*(1.0/1814400)))
		zz := z * z
		return growth + (power-1)*variance/2 - z*(1-z/2+zz*(1.0/3-z/4)+zz*zz*(1.0/5-z*(1.0/6)+zz*(1.0/7)))/power
	}
	half := math.Sinh(power * s.h / 2)
	return growth + (power-1)*variance/2 - math.Log1p(4*s.weight*half*half)/power
}

// window sets the range of a stage that runs from one share of its period back to another.
func (l *layer) window(s *stage, from, to float64) {
	travel := s.travel()
	s.low, s.high = l.domain.bounds(s.period, from)
	s.keepLow, s.keepHigh = l.domain.bounds(s.period, to)
	s.low, s.high = min(s.low, s.keepLow+travel), max(s.high, s.keepHigh+travel)
	if p := s.period; p.worthless != 0 {
		// Nothing reaches the nodes that lie this far out of the money before the stage is over.
		far := l.domain.stdDevs * math.Sqrt(p.after+(1-to)*p.variance)
		if l.payoff.IsPut() {
			high := max(p.worthless+far, s.keepLow) // a rise can take every node out of the money
			s.high, s.keepHigh = min(s.high, high+max(travel, 0)), min(s.keepHigh, high)
		} else if low := p.worthless - far; low < s.keepHigh {
			s.low, s.keepLow = max(s.low, low+min(travel, 0)), max(s.keepLow, low)
		}
	}
	if bottom := l.domain.bottom + min(travel, 0); s.low <= bottom {
		s.low, s.grounded = bottom, true
	}
	for _, w := range l.fixed {
		if w.barrier && w.side > 0 {
			s.low = max(s.low, w.level+min(travel, 0))
		} else if w.barrier {
			s.high = min(s.high, w.level+max(travel, 0))
		}
	}
	s.high = max(s.high, s.low)
}
