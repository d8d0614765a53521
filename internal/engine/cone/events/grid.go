package events

import (
	"math"

	"boundless/internal/engine/kernel"
)

// grid is one stage's nodes, and the values on them as time runs back.
type grid struct {
	stage *stage
	// values holds the current time level on the nodes low ... high, and next the one being made.
	values, next []float64
	low, high    int
	// Node i is now at y = origin + i*h, where the spot is factor * spots[i].
	origin, factor float64
	spots          []float64
	// discount is from the current time to today.
	discount float64
	equation
	progress
}

// equation holds the pricing equation's coefficients in a stage, per year.
type equation struct {
	rate, yield float64
	// variance is the same at every node, unless local has a surface.
	variance float64
	local    localVolatility
}

// progress is how far the stage has come.
type progress struct {
	steps int
	// start is the origin before the first step; a step multiplies factor by shrink and discount by growth.
	start, shrink, growth float64
	// keepLow and keepHigh are the nodes that must outlive the last step.
	keepLow, keepHigh int
}

// place lays out a stage's nodes around today's spot, with one of them at y = anchor.
func (g *grid) place(spot, anchor float64) {
	st := g.stage
	first := math.Floor((st.low-anchor)/st.h) - margin
	g.origin, g.factor = anchor+first*st.h, 1
	g.low, g.high = 0, min(int((st.high-g.origin)/st.h)+margin, len(g.spots)-1)
	fillExp(g.spots[:g.high+1], spot*math.Exp(g.origin), st.h)
	g.values, g.next = g.next, g.values // the profile still reads the old level

	node := func(y float64) int {
		return int(min(max((y+st.travel()-g.origin)/st.h, margin), float64(g.high-margin)))
	}
	g.progress = progress{
		start: g.origin, shrink: math.Exp(-st.slide), growth: math.Exp(g.rate * st.dt),
		keepLow: node(st.keepLow) - 2*margin, keepHigh: node(st.keepHigh) + 2*margin,
	}
}

// fillExp sets values[i] = first * exp(i * rate).
func fillExp(values []float64, first, rate float64) {
	const seeds = 8
	ratio := math.Exp(rate)
	for i := range min(seeds, len(values)) {
		values[i], first = first, first*ratio
	}
	for done := seeds; done < len(values); done *= 2 {
		kernel.Line(values[done:min(2*done, len(values))], values, 0, math.Exp(float64(done)*rate))
	}
}

// advance makes the next level, whose inner nodes are done, the current one. An
// end node stands still until the cone from the nodes to keep reaches it, and
// from then on each step drops one. atZero is the value at a spot of zero.
func (g *grid) advance(atZero float64) {
	g.steps++
	g.origin, g.factor, g.discount = g.start-float64(g.steps)*g.stage.slide, g.factor*g.shrink, g.discount*g.growth
	left := g.stage.steps - g.steps
	switch {
	case g.low < g.keepLow-left:
		g.low++
	case g.stage.grounded:
		g.next[g.low] = atZero + (g.next[g.low+1]-atZero)*g.spots[g.low]/g.spots[g.low+1]
	default:
		g.next[g.low] = g.values[g.low]
	}
	if g.high > g.keepHigh+left {
		g.high--
	} else {
		g.next[g.high] = g.values[g.high]
	}
	g.values, g.next = g.next, g.values
}

// diffuseBeside steps a boundary's first node, with the ghost in place of its outer neighbour.
func (g *grid) diffuseBeside(b *boundary) float64 {
	centre, inner := g.values[b.first], g.values[b.first+b.side]
	if g.local.surface == nil {
		return centre + g.stage.weight*(b.ghost+inner-2*centre)
	}
	if b.side > 0 {
		return g.local.diffuseOne(b.first, b.ghost, centre, inner)
	}
	return g.local.diffuseOne(b.first, inner, centre, b.ghost)
}
