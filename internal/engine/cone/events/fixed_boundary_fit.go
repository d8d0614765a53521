package events

import "math"

// newton is a cubic in Newton's form on the nodes 0, 1, 2, 3.
type newton [4]float64

func cubic(a, b, c, d float64) newton {
	return newton{a, b - a, (c - 2*b + a) / 2, (d - a + 3*(b-c)) * (1.0 / 6)}
}

func (n *newton) at(x float64) float64 { return n[0] + x*(n[1]+(x-1)*(n[2]+(x-2)*n[3])) }

// boundaryCurve is the value next to a fixed boundary, with x counted in nodes from the first sound one:
//
//	nodes(x) + x (x - 1) (x - 2) (x - 3) (pull + bend (x - place))
type boundaryCurve struct {
	nodes             newton
	pull, bend, place float64
	// slope is the curve's at the fixed boundary.
	slope float64
}

func (c *boundaryCurve) at(x float64) float64 {
	return c.nodes.at(x) + x*(x-1)*(x-2)*(x-3)*(c.pull+c.bend*(x-c.place))
}

// fit takes the amount at a fixed boundary at x, and the values from node on away from it.
func (s *fixedBoundaries) fit(w *fixedBoundary, node int, x, amount float64, roomy bool) boundaryCurve {
	st, u := s.stage, s.values[node]
	// A fixed boundary that moves fast has a layer thinner than a cell, and only a straight line is safe.
	if !roomy || math.Abs(st.slide) > 0.4*st.h {
		slope := (amount - u) / x
		return boundaryCurve{nodes: newton{u, slope}, slope: slope}
	}
	c := boundaryCurve{nodes: cubic(u, s.values[node+w.side], s.values[node+2*w.side], s.values[node+3*w.side]), place: x}
	zeros, zerosSlope, zerosBend := x*(x-1)*(x-2)*(x-3), -6+x*(22+x*(4*x-18)), 22+x*(12*x-36)
	c.pull = (amount - c.nodes.at(x)) / zeros
	c.slope = c.nodes[1] + (2*x-1)*c.nodes[2] + (2+x*(3*x-6))*c.nodes[3] + c.pull*zerosSlope
	if s.local.surface != nil || s.exercise.atLeastPayoff(node, math.Inf(-1)) >= u {
		return c
	}
	// The amount is constant, so at the fixed boundary u'' + drift u' = interest u, in units
	// of nodes. That gains an order, and the next error term all but vanishes there.
	drift, interest := float64(w.side)*st.slide/(st.weight*st.h), s.rate*st.dt/st.weight
	second := 2*c.nodes[2] + 6*(x-1)*c.nodes[3] + c.pull*zerosBend
	if lever := 2*zerosSlope + drift*zeros; math.Abs(drift) < 1 {
		c.bend = (interest*amount - drift*c.slope - second) / lever
		c.slope += c.bend * zeros
	}
	return c
}
