package implicit

import (
	"math"

	"boundless/internal/engine/scheme"
)

// lift keeps tails out of the slow subnormal range, and adds nothing to the chain of dependent operations.
const lift = 1e-200

// solver solves an operator's rows between two end nodes, at or above an obstacle if there is one.
type solver struct {
	*operator
	// After elimination, u[i] = partial[i] + onward[i] u[next], and partial[i] = scale[i] rhs[i] + behind[i] partial[previous].
	scale, behind, onward, partial []float64
	// factored is the span for which those hold, or the zero span.
	factored span
}

// span is the nodes from low to high. Elimination runs towards the end at which exercise lies.
type span struct {
	low, high int
	// A fixed end keeps the value that it has in the solution.
	fixedLow, fixedHigh bool
	downwards           bool
}

// ends returns the first and the last node of the elimination, and its stride.
func (s span) ends() (first, last, stride int) {
	if s.downwards {
		return s.high, s.low, -1
	}
	return s.low, s.high, 1
}

func (s span) fixed(i int) bool { return (i == s.low && s.fixedLow) || (i == s.high && s.fixedHigh) }

func (s *solver) lay(space *scheme.Workspace, o *operator) {
	n := len(o.nodes)
	*s = solver{operator: o, scale: space.Floats(n), behind: space.Floats(n), onward: space.Floats(n), partial: space.Floats(n)}
}

// eliminate is the first half of the Thomas algorithm. The rows of held nodes, if any are given, say u = obstacle.
func (s *solver) eliminate(u, rhs []float64, over span, held []bool, obstacle []float64) {
	first, last, stride := over.ends()
	from, to := s.below, s.above
	if over.downwards {
		from, to = to, from
	}
	scale, behind, onward, partial := s.scale[:len(u)], s.behind[:len(u)], s.onward[:len(u)], s.partial[:len(u)]
	carried, value := 0.0, 0.0
	if over.fixed(first) {
		value, partial[first], onward[first], first = u[first], u[first], 0, first+stride
	}
	if over.fixed(last) {
		partial[last], onward[last], last = u[last], 0, last-stride
	}
	if held == nil && s.factored == over {
		for i := first; i != last+stride; i += stride {
			value = math.FMA(behind[i], value, scale[i]*rhs[i]+lift)
			partial[i] = value
		}
		return
	}
	for i := first; i != last+stride; i += stride {
		if held != nil && held[i] {
			carried, value = 0, obstacle[i]
		} else {
			pivot := 1 / math.FMA(-from[i], carried, s.diagonal[i])
			carried, scale[i], behind[i] = to[i]*pivot, pivot, from[i]*pivot
			value = math.FMA(behind[i], value, pivot*rhs[i]+lift)
		}
		onward[i], partial[i] = carried, value
	}
	if s.factored = over; held != nil {
		s.factored = span{}
	}
}

// substitute is the second half, from a node on, whose neighbour already has its value.
func (s *solver) substitute(u []float64, over span, from int, value float64) {
	first, _, stride := over.ends()
	onward, partial := s.onward[:len(u)], s.partial[:len(u)]
	for i := from; i != first-stride; i -= stride {
		value = math.FMA(onward[i], value, partial[i])
		u[i] = value
	}
}

func (s *solver) solve(u, rhs []float64, over span, held []bool, obstacle []float64) {
	s.eliminate(u, rhs, over, held, obstacle)
	_, last, _ := over.ends()
	s.substitute(u, over, last, 0)
}

// sweepAbove is Brennan and Schwartz's one pass, which is exact if exercise fills one end of the span.
func (s *solver) sweepAbove(u, rhs, obstacle []float64, held []bool, over span) {
	s.eliminate(u, rhs, over, nil, nil)
	first, i, stride := over.ends()
	clear(held)
	value := 0.0
	for ; i != first-stride; i -= stride {
		if over.fixed(i) {
			value = u[i]
		} else if held[i] = s.partial[i]+s.onward[i]*value < obstacle[i]; held[i] {
			value, u[i] = obstacle[i], obstacle[i]
		} else {
			break
		}
	}
	s.substitute(u, over, i, value)
}

// revise lets go of the held nodes that would rise, and holds the free ones
// that lie below the obstacle. It reports whether it changed any.
func (s *solver) revise(u, rhs, obstacle []float64, held []bool, over span) (changed bool) {
	const slack = 1e-14 // so that rounding makes no cycle
	for i := over.low; i <= over.high; i++ {
		gap := obstacle[i] - u[i]
		if held[i] {
			gap = (s.diagonal[i]*u[i] - s.below[i]*u[max(i-1, 0)] - s.above[i]*u[min(i+1, len(u)-1)] - rhs[i]) / s.diagonal[i]
		}
		if (gap > 0) != held[i] && math.Abs(gap) > slack*math.Abs(u[i])+1e-150 && !over.fixed(i) {
			held[i], changed = gap > 0, true
		}
	}
	return changed
}

// mostPolicies bounds an iteration that the drift can keep from settling, where a neighbour's weight is negative.
const mostPolicies = 100

// solveAbove solves the complementarity problem exactly, by policy iteration from
// the nodes held last. If oneSided, it first tries the sweep. It returns the number of solves.
func (s *solver) solveAbove(u, rhs, obstacle []float64, held []bool, over span, oneSided bool) (solves int) {
	if oneSided {
		s.sweepAbove(u, rhs, obstacle, held, over)
	} else {
		s.solve(u, rhs, over, held, obstacle)
	}
	for solves = 1; solves < mostPolicies && s.revise(u, rhs, obstacle, held, over); solves++ {
		s.solve(u, rhs, over, held, obstacle)
	}
	return solves
}
