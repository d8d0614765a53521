package multi

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"boundless/internal/engine/kernel"
)

// The grid always has three axes. With two assets there is a single plane.
const (
	planeAxis = iota
	rowAxis
	columnAxis
)

// maxAxes counts them.
const maxAxes = 3

// tipRadius is how many nodes to each side of the spot stay alive for the Greeks.
const tipRadius = 2

// box is a block of nodes, from lo to hi inclusive. The spot is at node 0.
type box struct{ lo, hi [maxAxes]int }

func (b box) count(axis int) int { return b.hi[axis] - b.lo[axis] + 1 }

func (b box) nodes() float64 { return float64(b.count(0)) * float64(b.count(1)) * float64(b.count(2)) }

// cone says which nodes can still reach the price.
type cone struct {
	firstAxis int
	// reach is the radius in standard deviations.
	reach float64
	// below and above are how far, by expiry, the assets that make the payoff grow pull the mass that matters.
	below, above vector
}

// at returns the nodes alive at that time, with a border of further ones.
func (c *cone) at(time, spacing float64, border int) (b box) {
	radius := c.reach * math.Sqrt(time)
	for k := c.firstAxis; k < maxAxes; k++ {
		b.lo[k] = -int((radius+c.below[k]*time)/spacing) - tipRadius - border
		b.hi[k] = int((radius+c.above[k]*time)/spacing) + tipRadius + border
	}
	return b
}

// grid holds the value, discounted to today and in contract sizes, at one time.
// A node that leaves the cone keeps its last value, which its neighbour reads
// for the few steps until it leaves too.
type grid struct {
	extent box
	// values and spare swap at every step; plane is one plane's worth of scratch.
	values, spare, plane []float64
	// neighbours are the nodes that one step reads, the node itself included.
	neighbours []neighbour
}

const maxNeighbours = 27

type neighbour struct {
	offset vector
	// shift is the offset as a difference of indices.
	shift  int
	weight float64
}

// setExtent changes the grid's shape, and leaves its values meaningless.
func (g *grid) setExtent(extent box) {
	g.extent, g.neighbours = extent, g.neighbours[:0]
	planes := min(extent.hi[planeAxis], 1)
	for plane := -planes; plane <= planes; plane++ {
		for n := range 9 {
			row, column := n/3-1, n%3-1
			g.neighbours = append(g.neighbours, neighbour{
				offset: vector{float64(plane), float64(row), float64(column)},
				shift:  g.index(plane, row, column) - g.index(0, 0, 0),
			})
		}
	}
}

// weighNeighbours sets their weights for a stencil with that outer weight.
func (g *grid) weighNeighbours(outer float64) {
	for n := range g.neighbours {
		weight := 1.0
		for k, offset := range g.neighbours[n].offset[:maxAxes] {
			if offset != 0 {
				weight *= outer
			} else if g.extent.count(k) > 1 {
				weight *= 1 - 2*outer
			}
		}
		g.neighbours[n].weight = weight
	}
}

func (g *grid) index(plane, row, column int) int {
	e := &g.extent
	return ((plane-e.lo[planeAxis])*e.count(rowAxis)+row-e.lo[rowAxis])*e.count(columnAxis) + column - e.lo[columnAxis]
}

func (g *grid) at(n node) float64 { return g.values[g.index(n[0], n[1], n[2])] }

// stepPlane writes one plane of the next time level to spare, and exercises it unless obstacle is nil.
func (g *grid) stepPlane(plane int, alive box, weight float64, obstacle obstacle) {
	stride, width := g.extent.count(columnAxis), alive.count(columnAxis)
	first := g.index(plane, alive.lo[rowAxis]-1, alive.lo[columnAxis]-1)
	source := g.values[first:]
	if g.extent.count(planeAxis) > 1 {
		area := stride * g.extent.count(rowAxis)
		blended := g.plane[:(alive.count(rowAxis)+1)*stride+width+2]
		kernel.DiffuseAcross(blended, g.values[first-area:], source, g.values[first+area:], weight)
		source = blended
	}
	stay := 1 - 2*weight
	for row, at := alive.lo[rowAxis], 0; row <= alive.hi[rowAxis]; row, at = row+1, at+stride {
		target := g.spare[first+at+stride+1:][:width]
		kernel.DiffusePlane(target, source[at:], source[at+stride:], source[at+2*stride:], stay*stay, stay*weight, weight*weight)
		if obstacle != nil {
			obstacle.raise(target, plane, row, alive.lo[columnAxis])
		}
	}
}

// startFrom fills the grid with the payoff.
func (g *grid) startFrom(payoff obstacle) {
	e := &g.extent
	values := g.values[:int(e.nodes())]
	clear(values)
	for plane := e.lo[planeAxis]; plane <= e.hi[planeAxis]; plane++ {
		for row := e.lo[rowAxis]; row <= e.hi[rowAxis]; row++ {
			payoff.raise(values[g.index(plane, row, e.lo[columnAxis]):][:e.count(columnAxis)], plane, row, e.lo[columnAxis])
		}
	}
	copy(g.spare, values)
}

// tap is one coarse node's part in a fine one.
type tap struct {
	offset int
	weight float64
}

// taps interpolate an even fine node, which is a coarse one, and an odd one. The
// latter are a quintic's: a cubic's error on a fast-growing payoff would exceed the steps' own.
var taps = [2][]tap{
	{{0, 1}},
	{{-2, 3.0 / 256}, {-1, -25.0 / 256}, {0, 150.0 / 256}, {1, 150.0 / 256}, {2, -25.0 / 256}, {3, 3.0 / 256}},
}

// halve moves to a grid of half the spacing and that extent.
func (g *grid) halve(extent box) {
	coarse := *g
	g.setExtent(extent)
	within := func(axis, node int) int { return max(coarse.extent.lo[axis], min(coarse.extent.hi[axis], node)) }
	from, to := within(columnAxis, extent.lo[columnAxis]>>1-2), within(columnAxis, extent.hi[columnAxis]>>1+3)
	merged, at := g.plane[:to-from+1], 0
	node := func(column int) float64 { return merged[max(from, min(to, column))-from] }
	for plane := extent.lo[planeAxis]; plane <= extent.hi[planeAxis]; plane++ {
		for row := extent.lo[rowAxis]; row <= extent.hi[rowAxis]; row++ {
			clear(merged)
			for _, p := range taps[plane&1] {
				for _, r := range taps[row&1] {
					first := coarse.index(within(planeAxis, plane>>1+p.offset), within(rowAxis, row>>1+r.offset), from)
					floats.AddScaled(merged, p.weight*r.weight, coarse.values[first:][:len(merged)])
				}
			}
			for column := extent.lo[columnAxis]; column <= extent.hi[columnAxis]; column++ {
				value := 0.0
				for _, c := range taps[column&1] {
					value += c.weight * node(column>>1+c.offset)
				}
				g.spare[at] = value
				at++
			}
		}
	}
	copy(g.values, g.spare[:at])
}
