package euler

import "math"

// doubling is the distance from the even zone, in standard deviations, at which the spacing has doubled.
const doubling = 1.5

// gradedAxis has the shape of jeong-2014's grid, in the log of the spot: an even
// zone, and beyond it a spacing that grows in line with the distance. Every level
// samples the same smooth map. Lengths are in standard deviations from the forward.
type gradedAxis struct {
	forward, stdDev, spacing float64
	below, above             wing
}

// wing is one side of the forward: even for some length, and graded up to reach.
type wing struct{ even, reach float64 }

// count is the number of nodes on this side, the last at or beyond its reach.
func (w wing) count(spacing float64) float64 {
	return math.Ceil((w.even + doubling*math.Log1p(max(w.reach-w.even, 0)/doubling)) / spacing)
}

// stretch maps an evenly spaced coordinate to the distance from the forward.
func (w wing) stretch(coordinate float64) float64 {
	if coordinate <= w.even {
		return coordinate
	}
	return w.even + doubling*math.Expm1((coordinate-w.even)/doubling)
}

// Count implements Axis.
func (a gradedAxis) Count(scale float64) float64 {
	return a.below.count(scale*a.spacing) + 1 + a.above.count(scale*a.spacing)
}

// Fill implements Axis.
func (a gradedAxis) Fill(nodes []float64, scale float64) {
	spacing := scale * a.spacing
	centre := int(a.below.count(spacing))
	for i := range nodes {
		distance := a.above.stretch(float64(i-centre) * spacing)
		if i < centre {
			distance = -a.below.stretch(float64(centre-i) * spacing)
		}
		nodes[i] = a.forward * math.Exp(a.stdDev*distance)
	}
}

// top is level 0's highest node.
func (a gradedAxis) top() float64 {
	return a.forward * math.Exp(a.stdDev*a.above.stretch(a.above.count(a.spacing)*a.spacing))
}
