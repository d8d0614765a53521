package heston

import (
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

// spotSolver inverts 1 - dt A, for the operator's part A along the spot.
// It turns the plane over, so that each variance's system has a vector lane.
type spotSolver struct {
	*operator
	// width is the length of a turned row, and laneVariances has the variances padded to it.
	width         int
	laneVariances []float64
	// The turned planes begin with a row of zeros. They hold the values, and the factors as FactorLanes writes them.
	turned, onward, scale, behind []float64
}

func (s *spotSolver) lay(space *scheme.Workspace, o *operator) {
	width := (len(o.variances) + lanes - 1) / lanes * lanes
	size := width * (len(o.spots) + 1)
	*s = spotSolver{
		operator: o, width: width, laneVariances: space.Floats(width),
		turned: space.Floats(size), onward: space.Floats(size), scale: space.Floats(size), behind: space.Floats(size),
	}
	copy(s.laneVariances, o.variances)
}

func (s *spotSolver) factor(dt float64, over span) {
	for i, at := over.low, s.width; i <= over.high; i, at = i+1, at+s.width {
		step := dt
		if over.fixed(i) {
			step = 0
		}
		kernel.FactorLanes(s.onward[at:at+s.width], s.scale[at:], s.behind[at:], s.onward[at-s.width:], s.laneVariances,
			step*s.bendBelow[i], step*s.bendAbove[i], step*s.carry*s.slopeBelow[i], step*s.carry*s.slopeAbove[i], 1+step*s.rate)
	}
}

// solve leaves a fixed end at its right side.
func (s *spotSolver) solve(u, rhs []float64, over span) {
	count, width, first := over.count(), s.width, s.index(0, over.low)
	kernel.Transpose(s.turned[width:], width, rhs[first:], s.stride, len(s.variances), count)
	kernel.EliminateLanes(s.turned[width:width*(count+1)], s.turned, s.scale[width:], s.behind[width:])
	for at := width * (count - 1); at > 0; at -= width {
		kernel.MulAdd(s.turned[at:at+width], s.onward[at:], s.turned[at+width:], s.turned[at:])
	}
	kernel.Transpose(u[first:], s.stride, s.turned[width:], width, count, len(s.variances))
}
