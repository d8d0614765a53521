package shrinking

import (
	"iter"
	"math"

	"boundless/internal/engine/papers/internal/spotgrid"
	"boundless/internal/models"
)

// Layout describes a grid without building it.
type Layout struct {
	Steps      int
	Axes       []Axis
	Difference spotgrid.Difference
	// Forward selects the published, first-order cross term in place of the symmetric one.
	Forward bool
	// Staggered says that the nodes lie midway between the multiples of the spacing.
	Staggered bool
	// Mirrored turns the first axis round, so that to a sweep its drift and the correlation change sign.
	Mirrored bool
	// Load is the largest share of the stability limit that a node uses, or 0 where there is no limit.
	Load float64
}

// Axis is one asset's nodes, in ascending order.
type Axis struct {
	// Count is how many of Nodes are used, and Spot about how many of those lie below the spot.
	Count, Spot int
	Nodes       iter.Seq[float64]
}

// Nodes counts the nodes at expiry.
func (l *Layout) Nodes() float64 {
	nodes := 1.0
	for _, axis := range l.Axes {
		nodes *= float64(axis.Count)
	}
	return nodes
}

// Updates counts the nodes of all time levels, as the grid shrinks.
func (l *Layout) Updates() float64 {
	const slices = 16
	sum := 0.0
	for slice := range slices {
		left, nodes := float64(l.Steps)*(float64(slice)+0.5)/slices, 1.0
		for _, axis := range l.Axes {
			nodes *= min(float64(axis.Count), float64(axis.Spot+spareNodes)+left)
		}
		sum += nodes
	}
	return sum * float64(l.Steps) / slices
}

// Fill writes the first nodes of the axis.
func (a *Axis) Fill(nodes []float64) {
	i := 0
	for x := range a.Nodes {
		if i == len(nodes) {
			return
		}
		nodes[i] = x
		i++
	}
}

// geometricAxis has a node at centre, and so many below and above it at a constant ratio.
func geometricAxis(centre, logStep, below, above float64) Axis {
	return Axis{Count: spotgrid.Count(below + above + 1), Spot: spotgrid.Count(below), Nodes: func(yield func(float64) bool) {
		for i := -below; i <= above; i++ {
			if !yield(centre * math.Exp(i*logStep)) {
				return
			}
		}
	}}
}

const (
	// spareNodes are those above the spot that the read-out and the extra step for theta need.
	spareNodes = 4
	// tailNodes are kept beyond Asset.Bottom and Asset.Top, as a coarse grid's tails are heavier than the equation's.
	tailNodes = 48
	// mostStretched is more stretched nodes than any affordable number of steps could use.
	mostStretched = 1 << 17
)

// PaperAxis is the papers' kind of axis: uniform from 0, and then perhaps stretched.
type PaperAxis struct {
	Step float64
	// Staggered puts node i > 0 at (i - 1/2) Step.
	Staggered bool
	// LastUniform is the number of the last uniform node, and Stretch gives the
	// spacing above a later node x from the one below it. With a nil Stretch all are uniform.
	LastUniform float64
	Stretch     func(x, below float64) float64
	// Nodes well below Bottom or above Top are left out.
	Bottom, Top float64
}

// Lay returns the nodes that so many steps can carry to the spot.
func (p PaperAxis) Lay(spot float64, steps int) Axis {
	if p.Stretch == nil {
		p.LastUniform = math.Inf(1)
	}
	first := max(math.Floor(min(p.Bottom/p.Step, p.LastUniform))-tailNodes, 0)
	atSpot, atTop := math.Ceil(spot/p.Step), math.Ceil(p.Top/p.Step)+tailNodes
	needed := float64(steps) + spareNodes
	if min(atTop, atSpot+needed) > p.LastUniform {
		atSpot, atTop = p.walk(spot, needed)
	}
	return Axis{
		Count: spotgrid.Count(min(atTop, atSpot+needed) - first + 1), Spot: spotgrid.Count(atSpot - first),
		Nodes: p.from(first),
	}
}

// walk follows the stretched nodes to find the numbers of the spot's node and of the last one worth having.
func (p PaperAxis) walk(spot, needed float64) (atSpot, last float64) {
	atSpot, last = min(math.Ceil(spot/p.Step), p.LastUniform), p.LastUniform
	tail := 0
	for x := range p.from(p.LastUniform) {
		if x < spot {
			atSpot = last + 1
		}
		// The spacing grows with the spot here, so the tail can and must be short.
		if x >= p.Top {
			tail++
		}
		if tail > 2*spareNodes || last >= atSpot+needed || !models.Finite(x) {
			break
		}
		if last++; last > p.LastUniform+mostStretched || last > 1<<52 {
			return math.Inf(1), math.Inf(1)
		}
	}
	return atSpot, last
}

// from returns the nodes from a uniform one on.
func (p PaperAxis) from(first float64) iter.Seq[float64] {
	uniform := func(i float64) float64 {
		if p.Staggered {
			i = max(i-0.5, 0)
		}
		return i * p.Step
	}
	return func(yield func(float64) bool) {
		for i := first; i < p.LastUniform; i++ {
			if !yield(uniform(i)) {
				return
			}
		}
		for x, spacing := uniform(p.LastUniform), p.Step; yield(x); x += spacing {
			spacing = p.Stretch(x, spacing)
		}
	}
}
