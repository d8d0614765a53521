// Package mesh lays graded nodes along the spot for the implicit steppers, and
// moves values between those nodes and a profile.
package mesh

import (
	"math"
	"slices"
)

// Focus is a range of spots around which the value changes on a scale of Width, in the log.
type Focus struct{ Low, High, Width float64 }

// Layout describes the coarsest mesh.
type Layout struct {
	// Bottom is the lowest positive node, and Top the highest.
	Bottom, Top float64
	// Levels get a node each. So does each of Knots that no other node all but touches.
	Levels, Knots []float64
	Foci          []Focus
	// Density is the number of nodes across a focus's width. Away from it the
	// spacing grows in proportion to the distance, up to Widest in the log.
	Density, Widest float64
}

// spacing is that of the log, at y = ln(spot), given the foci in logs.
func (l *Layout) spacing(logs []Focus, y float64) float64 {
	const growth = 0.5 // of the scale, with the distance
	scale := math.Inf(1)
	for _, focus := range logs {
		scale = min(scale, focus.Width+growth*max(focus.Low-y, y-focus.High, 0))
	}
	return min(scale/l.Density, l.Widest)
}

// Nodes returns the coarsest mesh. Its first node is at a spot of 0.
func (l *Layout) Nodes() []float64 {
	logs := make([]Focus, len(l.Foci))
	for i, focus := range l.Foci {
		logs[i] = Focus{math.Log(focus.Low), math.Log(focus.High), focus.Width}
	}
	fixed := []float64{l.Bottom, l.Top}
	for _, level := range l.Levels {
		if level > l.Bottom && level < l.Top {
			fixed = append(fixed, level)
		}
	}
	slices.Sort(fixed)
	levels := len(fixed)
	for _, knot := range l.Knots {
		// A far smaller cell would cost digits, and gain nothing.
		if i, _ := slices.BinarySearch(fixed[:levels], knot); i > 0 && i < levels &&
			min(knot-fixed[i-1], fixed[i]-knot, math.Abs(knot-fixed[len(fixed)-1])) > 1e-4*knot*l.spacing(logs, math.Log(knot)) {
			fixed = append(fixed, knot)
		}
	}
	slices.Sort(fixed)
	fixed = slices.Compact(fixed)

	nodes := []float64{0}
	var walk []float64
	for i, end := range fixed[1:] {
		from, length := math.Log(fixed[i]), math.Log(end/fixed[i])
		y := 0.0
		for walk = walk[:0]; len(walk) == 0 || y < length; {
			walk = append(walk, y)
			y += l.spacing(logs, from+y+l.spacing(logs, from+y)/2)
		}
		nodes = append(nodes, fixed[i])
		for _, at := range walk[1:] { // shrunk to end on the next fixed node
			nodes = append(nodes, fixed[i]*math.Exp(at*length/y))
		}
	}
	return append(nodes, l.Top)
}

// Count is the number of nodes once every cell of a coarse mesh is split in so many parts.
func Count(coarse []float64, parts int) int { return (len(coarse)-1)*parts + 1 }

// Split writes those nodes. Each mesh holds the coarser ones, so that the error is a smooth series in the spacing.
func Split(nodes, coarse []float64, parts int) {
	for i, end := range coarse[1:] {
		for k := range parts {
			nodes[i*parts+k] = coarse[i] + (end-coarse[i])*float64(k)/float64(parts)
		}
	}
	nodes[len(nodes)-1] = coarse[len(coarse)-1]
}

// Cubic returns the weights of the value at x of the polynomial through up to four nodes.
func Cubic(nodes []float64, x float64) (weights [4]float64) {
	for i, own := range nodes {
		weights[i] = 1
		for j, other := range nodes {
			if j != i {
				weights[i] *= (x - other) / (own - other)
			}
		}
	}
	return weights
}
