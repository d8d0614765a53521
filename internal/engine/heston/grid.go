package heston

import (
	"slices"

	"boundless/internal/engine/mesh"
	"boundless/internal/engine/schedule"
	"boundless/internal/engine/scheme"
)

// lanes is the number of floats in the widest vector, and in a cache line.
const lanes = 8

// grid is one level's nodes. A plane of values holds a row of spots for each variance,
// with zeros between the rows, so that every node has two neighbours to read.
type grid struct {
	spots, variances []float64
	stride           int
}

func newGrid(space *scheme.Workspace, p *plan, parts int) grid {
	g := grid{spots: space.Floats(mesh.Count(p.spots, parts)), variances: space.Floats(p.axis.cells*parts + 1)}
	mesh.Split(g.spots, p.spots, parts)
	p.axis.fill(g.variances, parts)
	g.stride = padded(len(g.spots) + 1)
	return g
}

// padded rounds up to an odd number of cache lines, so that a column's entries do not compete for one set of the cache.
func padded(count int) int { return ((count+lanes-1)/lanes | 1) * lanes }

func (g *grid) newPlane(space *scheme.Workspace) []float64 {
	return space.Floats(g.index(len(g.variances), 0))
}

// index is the place in a plane of the node at variance j and spot i.
func (g *grid) index(j, i int) int { return lanes + j*g.stride + i }

// row returns a plane's values at variance j.
func (g *grid) row(plane []float64, j int) []float64 { return plane[g.index(j, 0):][:len(g.spots)] }

// node holds the indices of one.
type node struct{ variance, spot int }

// span is the spots from low to high, over which a layer is solved. A fixed end lies on a barrier.
type span struct {
	low, high           int
	fixedLow, fixedHigh bool
}

// spanOf returns the spots within a barrier, which may be nil.
func spanOf(barrier *schedule.Trigger, spots []float64) span {
	over := span{high: len(spots) - 1}
	if barrier == nil {
		return over
	}
	if i, onNode := slices.BinarySearch(spots, barrier.Lower); onNode && i > 0 {
		over.low, over.fixedLow = i, true
	}
	if i, onNode := slices.BinarySearch(spots, barrier.Upper); onNode {
		over.high, over.fixedHigh = i, true
	}
	return over
}

func (s span) count() int { return s.high - s.low + 1 }

func (s span) fixed(i int) bool { return (i == s.low && s.fixedLow) || (i == s.high && s.fixedHigh) }

// fixedEnds yields the nodes that lie on a barrier.
func (s span) fixedEnds(yield func(int) bool) {
	_ = (!s.fixedLow || yield(s.low)) && (!s.fixedHigh || yield(s.high))
}

// lagrange returns the weights of the value, the slope and the curvature at x of the polynomial through up to five nodes.
func lagrange(nodes []float64, x float64) (value, slope, curvature [5]float64) {
	for i, own := range nodes {
		value[i] = 1
		for j, other := range nodes {
			if j != i {
				per := 1 / (own - other)
				factor := (x - other) * per
				value[i], slope[i], curvature[i] = value[i]*factor, slope[i]*factor+value[i]*per, curvature[i]*factor+2*slope[i]*per
			}
		}
	}
	return value, slope, curvature
}
