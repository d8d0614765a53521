package mesh

import (
	"math"
	"slices"

	"boundless/internal/engine/profile"
)

// Line is the values at a mesh's nodes, smooth from Low to High.
type Line struct {
	Nodes, Values []float64
	Low, High     int
	// cell is where the last spot lay. The next is mostly close by.
	cell int
}

// At implements profile.Smooth, by the cubic through the nearest four nodes.
func (l *Line) At(_, spot float64) (value float64) {
	if spot >= l.Nodes[len(l.Nodes)-1] {
		return l.Values[len(l.Nodes)-1]
	}
	if l.Nodes[l.cell] > spot || l.Nodes[l.cell+1] < spot {
		if l.cell++; l.cell+1 == len(l.Nodes) || l.Nodes[l.cell] > spot || l.Nodes[l.cell+1] < spot {
			above, _ := slices.BinarySearch(l.Nodes, spot)
			l.cell = max(above-1, 0)
		}
	}
	first := max(min(l.cell-1, l.High-3), l.Low)
	nodes := l.Nodes[first:min(first+4, l.High+1)]
	weights := Cubic(nodes, spot)
	for i := range nodes {
		value += weights[i] * l.Values[first+i]
	}
	return value
}

// ToProfile makes the line a profile's only branch.
func (l *Line) ToProfile(p *profile.Profile) {
	l.cell = 0
	branch := profile.OnGrid(l)
	p.Add(&branch, math.Inf(1))
	p.Commit()
	p.AtZero = l.Values[0]
}

// Scan looks for exercise at every second node, given the profile's spot.
func Scan(nodes []float64, spot float64) profile.Scan {
	return profile.Scan{Low: math.Log(nodes[1] / spot), High: math.Log(nodes[len(nodes)-1] / spot), Next: func(y float64) float64 {
		i, _ := slices.BinarySearch(nodes, spot*math.Exp(y))
		return math.Log(nodes[min(i+2, len(nodes)-1)]/spot) + 1e-12
	}}
}

// Gauss is the three-point rule on [0, 1].
var Gauss = [3]struct{ Node, Weight float64 }{{0.1127016653792583, 5.0 / 18}, {0.5, 8.0 / 18}, {0.8872983346207417, 5.0 / 18}}

// Project writes a profile's values at the nodes, which must not be the memory of any of its lines.
//
// In a cell where branches meet, each of the two nodes also gets the mean, weighted
// by its hat function, of what the straight line between them misses. The
// error then no longer depends on where in its cell a kink or a jump falls.
func Project(values, nodes []float64, p *profile.Profile) {
	end := func(k int) float64 { return p.Spot * math.Exp(p.Segments[k].To) }
	start := 0
	for k := range p.Segments {
		b, last := &p.Segments[k].Branch, end(k)
		stop, onNode := slices.BinarySearch(nodes, last)
		if onNode {
			stop++
		}
		if line, same := b.Smooth.(*Line); same && b.Keep == 1 && b.Cash == 0 && stop > start {
			start += copy(values[start:stop], line.Values[start:])
		}
		for ; start < stop; start++ {
			values[start] = p.Value(b, 0, nodes[start])
		}
	}
	values[0] = p.AtZero

	// corrected is the highest node changed so far, and sample its value before that.
	corrected, sample := -1, 0.0
	for k := 0; k < len(p.Segments)-1; {
		above, onNode := slices.BinarySearch(nodes, end(k))
		if onNode {
			above++
		}
		if above < 2 || above >= len(nodes)-1 {
			k++
			continue
		}
		left, width, low, high := nodes[above-1], nodes[above]-nodes[above-1], values[above-1], values[above]
		if corrected == above-1 {
			low = sample
		}
		var toLow, toHigh float64
		for from := 0.0; ; k++ {
			to := min((end(k)-left)/width, 1)
			for _, g := range Gauss {
				x := from + g.Node*(to-from)
				missed := g.Weight * (to - from) * (p.Value(&p.Segments[k].Branch, 0, left+x*width) - low - x*(high-low))
				toLow, toHigh = toLow+(1-x)*missed, toHigh+x*missed
			}
			if from = to; to == 1 {
				break
			}
		}
		corrected, sample = above, high
		values[above-1] += toLow * 2 * width / (nodes[above] - nodes[above-2])
		values[above] += toHigh * 2 * width / (nodes[above+1] - left)
	}
}
