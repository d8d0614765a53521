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
	tangents     []tangent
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
	g.swap() // the profile still reads the old level

	node := func(y float64) int {
		return int(min(max((y+st.travel()-g.origin)/st.h, margin), float64(g.high-margin)))
	}
	g.progress = progress{
		start: g.origin, shrink: exp(-st.slide), growth: exp(g.rate * st.dt),
		keepLow: node(st.keepLow) - 2*margin, keepHigh: node(st.keepHigh) + 2*margin,
	}
}

// exp is quicker than math.Exp for the small exponent of one step.
func exp(x float64) float64 {
	if math.Abs(x) > 0.02 {
		return math.Exp(x)
	}
	square := x * x
	return 1 + (x + square*((1.0/2+x*(1.0/6))+square*((1.0/24+x*(1.0/120))+square*(1.0/720+x*(1.0/5040)))))
}

// fillExp sets values[i] = first * exp(i * rate).
func fillExp(values []float64, first, rate float64) {
	const seeds = 8
	ratio, jump := exp(rate), math.Exp(seeds*rate)
	for i := range min(seeds, len(values)) {
		values[i], first = first, first*ratio
	}
	for done := seeds; done < len(values); done, jump = 2*done, jump*jump {
		if done > 64 { // each squaring doubles the rounding
			jump = math.Exp(float64(done) * rate)
		}
		kernel.Line(values[done:min(2*done, len(values))], values, 0, jump)
	}
}

func (g *grid) swap() {
	g.values, g.next = g.next, g.values
	for k := range g.tangents {
		t := &g.tangents[k]
		t.values, t.next = t.next, t.values
	}
}

// advance makes the next level, so many steps on, the current one. It is done but for that many nodes at each end.
// Those stand still until the cone from the nodes to keep reaches them, and from then on each step drops one.
// atZero is the value at a spot of zero.
func (g *grid) advance(steps int, atZero float64) {
	for range steps {
		g.factor, g.discount = g.factor*g.shrink, g.discount*g.growth
	}
	g.steps += steps
	g.origin = g.start - float64(g.steps)*g.stage.slide
	left, innerLow, innerHigh := g.stage.steps-g.steps, g.low+steps, g.high-steps
	g.low, g.high = min(max(g.low, g.keepLow-left), innerLow), max(min(g.high, g.keepHigh+left), innerHigh)
	g.fillEnds(g.next, g.values, innerLow, innerHigh, atZero)
	for k := range g.tangents {
		t := &g.tangents[k]
		g.fillEnds(t.next, t.values, innerLow, innerHigh, t.atZero)
	}
	g.swap()
}

func (g *grid) fillEnds(next, values []float64, innerLow, innerHigh int, atZero float64) {
	for node := g.low; node < innerLow; node++ {
		if next[node] = values[node]; g.stage.grounded {
			next[node] = atZero + (next[innerLow]-atZero)*g.spots[node]/g.spots[innerLow]
		}
	}
	for node := innerHigh + 1; node <= g.high; node++ {
		next[node] = values[node]
	}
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
