package events

import (
	"math"

	"boundless/internal/engine/cone/internal/lattice"
	"boundless/internal/engine/profile"
)

// snapshot is a stage's last time level, with node i at y = origin + i*h.
type snapshot struct {
	// lanes are the value and then its tangents. The runs read the one that has been chosen.
	lanes [1 + len(tangentGreeks)]lane
	lane
	chosen int
	// fitted is the last one-sided polynomial, since the next place is mostly served by the same.
	fitted struct {
		lattice.Polynomial
		run         *run
		start, lane int
	}
	origin, perLog float64 // perLog is 1/h
	spot           float64 // at y = 0
	// lowestSpot is that of the lowest node; from there a lane runs straight to its atZero.
	lowestSpot float64
	// boundaries ascend, and cut the nodes into runs.
	boundaries []boundary
	runs       []run
}

type lane struct {
	values []float64
	atZero float64
}

func (g *snapshot) clear() { *g = snapshot{boundaries: g.boundaries[:0], runs: g.runs[:0]} }

func (g *snapshot) take(from *grid, p *profile.Profile) {
	g.boundaries, g.runs, g.origin, g.perLog = g.boundaries[:0], g.runs[:0], from.origin, 1/from.stage.h
	g.spot, g.lowestSpot, g.lanes[0] = p.Spot, from.factor*from.spots[from.low], lane{from.values, p.AtZero}
	for k := range from.tangents {
		g.lanes[1+k] = lane{from.tangents[k].values, from.tangents[k].atZero}
	}
	g.fitted.run = nil
	g.choose(0)
}

func (g *snapshot) choose(lane int) { g.lane, g.chosen = g.lanes[lane], lane }

func (g *snapshot) ghostOf(b *boundary) float64 {
	if g.chosen == 0 {
		return b.ghost
	}
	return b.tangentGhosts[g.chosen-1]
}

// spacing is the grid's h, or +Inf before any has run.
func (g *snapshot) spacing() float64 { return 1 / g.perLog }

// run is a range of a snapshot's nodes over which the value is smooth.
type run struct {
	*snapshot
	low, high int
	// below and above are the boundaries whose ghosts continue the run by a node, or nil.
	below, above *boundary
	// An open end is the grid's own.
	openBelow, openAbove bool
}

// oneSidedNodes is how many nodes a one-sided polynomial goes through. More would amplify their noise.
const oneSidedNodes = 6

// At implements profile.Smooth.
func (r *run) At(y, spot float64) float64 { return r.atNode((y-r.origin)*r.perLog, spot) }

// atNode is At for a position counted in nodes.
func (r *run) atNode(position, spot float64) float64 {
	if r.openBelow && spot < r.lowestSpot {
		return r.atZero + (r.values[r.low]-r.atZero)*spot/r.lowestSpot
	}
	if position >= float64(r.low) && position <= float64(r.high) {
		cell := int(position)
		if cell-lattice.Below >= r.low && cell+lattice.Width/2 <= r.high {
			return lattice.Interpolate(r.values[cell-lattice.Below:], position-float64(cell))
		}
	}
	if r.openAbove && position > float64(r.high) {
		return r.values[r.high]
	}
	// More than two nodes outside the run, it goes on as a parabola in the spot, and then as a line.
	inside := min(max(position, float64(r.low-2)), float64(r.high+2))
	polynomial, start := r.oneSided(inside)
	if inside == position {
		return polynomial.At(inside - start)
	}
	value, first, second := polynomial.Derivatives(inside - start)
	move := spot/(r.spot*math.Exp(r.origin+inside/r.perLog)) - 1
	first, second = first*r.perLog, second*r.perLog*r.perLog
	bent := min(max(move, -0.5), 0.5)
	return value + move*first + (second-first)*bent*(move-bent/2)
}

// derivatives returns the value at y with its first two derivatives in y.
func (r *run) derivatives(y float64) (value, first, second float64) {
	position := (y - r.origin) * r.perLog
	if start := int(math.Floor(position)) - (lattice.MaxPoints/2 - 1); start >= r.low && start+lattice.MaxPoints-1 <= r.high {
		value, first, second = lattice.Uniform(r.values[start:start+lattice.MaxPoints], position-float64(start))
	} else {
		polynomial, start := r.oneSided(position)
		value, first, second = polynomial.Derivatives(position - start)
	}
	return value, first * r.perLog, second * r.perLog * r.perLog
}

// oneSided fits the nodes, ghosts included, that lie nearest to a position. It also returns the first one's.
func (r *run) oneSided(position float64) (*lattice.Polynomial, float64) {
	low, high := r.low, r.high
	if r.below != nil {
		low--
	}
	if r.above != nil {
		high++
	}
	start := max(min(int(position)-(oneSidedNodes/2-1), high-oneSidedNodes+1), low)
	fitted := &r.fitted
	if fitted.run == r && fitted.start == start && fitted.lane == r.chosen {
		return &fitted.Polynomial, float64(start)
	}
	var nodes [oneSidedNodes]float64
	count := min(oneSidedNodes, high-start+1)
	for i := range count {
		switch node := start + i; {
		case node < r.low:
			nodes[i] = r.ghostOf(r.below)
		case node > r.high:
			nodes[i] = r.ghostOf(r.above)
		default:
			nodes[i] = r.values[node]
		}
	}
	fitted.run, fitted.start, fitted.lane = r, start, r.chosen
	fitted.Fit(nodes[:count])
	return &fitted.Polynomial, float64(start)
}
