package events

import (
	"math"

	"boundless/internal/engine/cone/internal/lattice"
	"boundless/internal/engine/profile"
)

// snapshot is a stage's last time level, with node i at y = origin + i*h.
type snapshot struct {
	values         []float64
	origin, perLog float64 // perLog is 1/h
	spot           float64 // at y = 0
	// lowestSpot is that of the lowest node; from there the value runs straight to atZero.
	lowestSpot, atZero float64
	// boundaries ascend, and cut the nodes into runs.
	boundaries []boundary
	runs       []run
}

func (g *snapshot) clear() { *g = snapshot{boundaries: g.boundaries[:0], runs: g.runs[:0]} }

func (g *snapshot) take(from *grid, p *profile.Profile) {
	g.clear()
	g.values, g.origin, g.perLog = from.values, from.origin, 1/from.stage.h
	g.spot, g.lowestSpot, g.atZero = p.Spot, from.factor*from.spots[from.low], p.AtZero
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
func (r *run) At(y, spot float64) float64 {
	if r.openBelow && spot < r.lowestSpot {
		return r.atZero + (r.values[r.low]-r.atZero)*spot/r.lowestSpot
	}
	position := (y - r.origin) * r.perLog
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
	value, first, second := r.oneSided(inside)
	if inside == position {
		return value
	}
	move := spot/(r.spot*math.Exp(r.origin+inside/r.perLog)) - 1
	first, second = first*r.perLog, second*r.perLog*r.perLog
	bent := min(max(move, -0.5), 0.5)
	return value + move*first + (second-first)*bent*(move-bent/2)
}

// sampleInterior samples a branch of the run at the nodes that lie well inside
// it, where most of the time goes. Those are from ... to-1, among start ... end-1.
func (r *run) sampleInterior(nodes *sampler, b *profile.Branch, start, end int) (from, to int) {
	offset, stride := (nodes.origin+math.Log(b.Keep)-r.origin)*r.perLog, nodes.h*r.perLog
	if shared := int(math.Round(offset)); b.Cash == 0 && math.Abs(stride-2) < 1e-14 && math.Abs(offset-float64(shared)) < 1e-9 {
		// A grid with twice the spacing has every other node of ours.
		from = min(max(start, (r.low-shared+1)>>1), end)
		to = max(min(end, (r.high-shared)>>1+1), from)
		for node := from; node < to; node++ {
			nodes.values[node] = r.values[shared+2*node]
		}
		return from, to
	}
	lowest, highest, cash := float64(r.low+lattice.Below), float64(r.high-lattice.Below), b.Cash/b.Keep
	from, to = end, end
	for node := end - 1; node >= start; node-- {
		position := offset + float64(node)*stride
		if cash != 0 {
			position += r.perLog * logOfRest(cash, nodes.spots[node])
		}
		if position >= highest {
			from, to = node, node
			continue
		}
		if !(position >= lowest) {
			break
		}
		cell := int(position)
		nodes.values[node], from = lattice.Interpolate(r.values[cell-lattice.Below:], position-float64(cell)), node
	}
	return from, to
}

// logOfRest is ln(1 - part/whole). A dividend is mostly so small a part that a short series is exact to rounding.
func logOfRest(part, whole float64) float64 {
	z := part / (part - 2*whole)
	if !(z < 0 && z > -0.06) {
		return math.Log(1 - part/whole)
	}
	s := z * z
	return 2 * z * (1 + s*(1.0/3+s*(1.0/5+s*(1.0/7+s*(1.0/9+s*(1.0/11))))))
}

// derivatives returns the value at y with its first two derivatives in y.
func (r *run) derivatives(y float64) (value, first, second float64) {
	position := (y - r.origin) * r.perLog
	if start := int(math.Floor(position)) - (lattice.MaxPoints/2 - 1); start >= r.low && start+lattice.MaxPoints-1 <= r.high {
		value, first, second = lattice.Uniform(r.values[start:start+lattice.MaxPoints], position-float64(start))
	} else {
		value, first, second = r.oneSided(position)
	}
	return value, first * r.perLog, second * r.perLog * r.perLog
}

// oneSided fits the nodes, ghosts included, that lie nearest to a position.
func (r *run) oneSided(position float64) (value, first, second float64) {
	low, high := r.low, r.high
	if r.below != nil {
		low--
	}
	if r.above != nil {
		high++
	}
	start := max(min(int(position)-(oneSidedNodes/2-1), high-oneSidedNodes+1), low)
	var nodes [oneSidedNodes]float64
	count := min(oneSidedNodes, high-start+1)
	for i := range count {
		switch node := start + i; {
		case node < r.low:
			nodes[i] = r.below.ghost
		case node > r.high:
			nodes[i] = r.above.ghost
		default:
			nodes[i] = r.values[node]
		}
	}
	return lattice.Uniform(nodes[:count], position-float64(start))
}
