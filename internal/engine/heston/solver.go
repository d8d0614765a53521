package heston

import (
	"math"

	"boundless/internal/engine/kernel"
	"boundless/internal/engine/scheme"
)

// varianceSolver inverts 1 - dt A, for the operator's part A along the variance.
// Every spot has the same system, so a row of the plane is a vector of right sides.
type varianceSolver struct {
	*operator
	// Elimination adds behind[j] times the last row to row j. Then u[j] = scale[j] row[j] + onward[j] u[j+1].
	behind, scale, onward []float64
	// skip is the weight of u[2] in u[0], whose one-sided slope reaches two rows up.
	skip float64
}

func (s *varianceSolver) lay(space *scheme.Workspace, o *operator) {
	n := len(o.variances)
	*s = varianceSolver{operator: o, behind: space.Floats(n), scale: space.Floats(n), onward: space.Floats(n)}
}

func (s *varianceSolver) factor(dt float64) {
	along, last := s.stencils[0].along, len(s.stencils)-1
	s.scale[0] = 1 / (1 - dt*along[0])
	s.onward[0], s.skip = dt*along[1]*s.scale[0], dt*along[2]*s.scale[0]
	for j := 1; j <= last; j++ {
		if along = s.stencils[j].along; j == last {
			along = [3]float64{along[1], along[2], 0}
		}
		below, above := dt*along[0], dt*along[2]
		if j == 1 {
			above += below * s.skip
		}
		s.behind[j], s.scale[j] = below*s.scale[j-1], 1/(1-dt*along[1]-below*s.onward[j-1])
		s.onward[j] = above * s.scale[j]
	}
}

// solve works in place.
func (s *varianceSolver) solve(u []float64, over span) {
	count, last, stride := over.count(), len(s.variances)-1, s.stride
	first := s.index(0, over.low)
	at := first
	for j := 1; j <= last; j++ {
		at += stride
		kernel.Combine(u[at:at+count], u[at-stride:], u[at:], s.behind[j], 1)
	}
	for j, next := last, at; j >= 0; j, next, at = j-1, at, at-stride {
		kernel.Combine(u[at:at+count], u[next:], u[at:], s.onward[j], s.scale[j])
	}
	kernel.Combine(u[first:first+count], u[first+2*stride:], u[first:], s.skip, 1)
}

// widestStrip is the most variances that are solved at once along so many spots. The strip
// should stay in the cache, and be wide enough to pay for a kernel's call on each row.
func widestStrip(spots float64) float64 {
	const cachedNodes, narrowest = 32_000, 5 * lanes
	return max(cachedNodes/spots, narrowest)
}

// spotSolver inverts 1 - dt A, for the operator's part A along the spot.
// It turns strips of the plane over, so that each variance's system has a vector lane.
type spotSolver struct {
	*operator
	// width is the length of a turned row, and laneVariances has the variances padded to whole strips.
	width         int
	laneVariances []float64
	// turned and onward are as EliminateLanes writes them, after a first row of zeros.
	turned, onward []float64
}

func (s *spotSolver) lay(space *scheme.Workspace, o *operator) {
	strips := int(math.Ceil(float64(len(o.variances)) / widestStrip(float64(len(o.spots)))))
	width := (len(o.variances) + strips*lanes - 1) / (strips * lanes) * lanes
	size := width * (len(o.spots) + 1)
	*s = spotSolver{operator: o, width: width, laneVariances: space.Floats(strips * width), turned: space.Floats(size), onward: space.Floats(size)}
	copy(s.laneVariances, o.variances)
}

// solve leaves a fixed end at its right side, and 0 at the pinned nodes, which are in order of spot.
func (s *spotSolver) solve(u, rhs []float64, dt float64, over span, pinned []node) {
	count, width := over.count(), s.width
	for first := 0; first < len(s.variances); first += width {
		rows, corner := min(width, len(s.variances)-first), s.index(first, over.low)
		// Any spare lanes solve what the last strip left in them, and are not read.
		kernel.Transpose(s.turned[width:], width, rhs[corner:], s.stride, rows, count)
		s.eliminate(first, dt, over, pinned)
		for at := width * (count - 1); at > 0; at -= width {
			kernel.MulAdd(s.turned[at:at+width], s.onward[at:], s.turned[at+width:], s.turned[at:])
		}
		kernel.Transpose(u[corner:], s.stride, s.turned[width:], width, count, rows)
	}
}

// eliminate works on the strip that begins at variance first.
func (s *spotSolver) eliminate(first int, dt float64, over span, pinned []node) {
	width, variances, turned, onward := s.width, s.laneVariances[first:], s.turned, s.onward
	o, drift, decay := s.operator, dt*s.carry, 1+dt*s.rate
	for i, at := over.low, width; i <= over.high; i, at = i+1, at+width {
		if over.fixed(i) {
			clear(onward[at : at+width])
			continue
		}
		kernel.EliminateLanes(turned[at:at+width], onward[at:], turned[at-width:], onward[at-width:], variances,
			dt*o.bendBelow[i], dt*o.bendAbove[i], drift*o.slopeBelow[i], drift*o.slopeAbove[i], decay)
		for ; len(pinned) > 0 && pinned[0].spot == i; pinned = pinned[1:] {
			if lane := pinned[0].variance - first; lane >= 0 && lane < width {
				turned[at+lane], onward[at+lane] = 0, 0
			}
		}
	}
}
