package adaptive

import "math"

// axis is the paper's grid. On each side of the centre, node i = 1, 2, ... lies
// (i - 1/2) step away up to i = even. From there the spacing is step plus
// growth times the distance from that node.
type axis struct {
	centre, step, growth, domain float64
	even                         float64
}

// scaled keeps the even zone's width, and shrinks every spacing.
func (a axis) scaled(scale float64) axis {
	a.step, a.growth, a.even = scale*a.step, scale*a.growth, a.even/scale
	return a
}

// distance is how far node i lies from the centre.
func (a axis) distance(i float64) float64 {
	if i <= a.even || a.growth == 0 {
		return (i - 0.5) * a.step
	}
	return (a.even - 0.5 + math.Expm1((i-a.even)*math.Log1p(a.growth))/a.growth) * a.step
}

// within counts the nodes on one side that lie no farther than distance from the centre.
func (a axis) within(distance float64) float64 {
	i := distance/a.step + 0.5
	if i > a.even && a.growth > 0 {
		i = a.even + math.Log1p((i-a.even)*a.growth)/math.Log1p(a.growth)
	}
	return math.Floor(i)
}

// sides counts the nodes between 0 and the centre, and those above it up to the first past the domain.
func (a axis) sides() (below, above float64) {
	const rounding = 1e-12 // a node this near to 0 is 0
	return a.within(a.centre * (1 - rounding)), a.within(a.domain-a.centre) + 1
}

// spacingAt is the paper's h(x).
func (a axis) spacingAt(spot float64) float64 {
	return a.step + a.growth*max(math.Abs(spot-a.centre)-a.distance(a.even), 0)
}

// Count implements euler.Axis.
func (a axis) Count(scale float64) float64 {
	below, above := a.scaled(scale).sides()
	return 1 + below + above
}

// Fill implements euler.Axis.
func (a axis) Fill(nodes []float64, scale float64) {
	a = a.scaled(scale)
	below, _ := a.sides()
	last := len(nodes) - 1
	for n := 1; n < last; n++ {
		if i := float64(n) - below; i > 0 {
			nodes[n] = a.centre + a.distance(i)
		} else {
			nodes[n] = a.centre - a.distance(1-i)
		}
	}
	nodes[0], nodes[last] = 0, 2*nodes[last-1]-nodes[last-2]
}
