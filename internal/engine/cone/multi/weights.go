package multi

import (
	"math"

	"boundless/internal/engine/kernel"
	"boundless/internal/engine/scheme"
)

const (
	// basisNodes is the width of the Lagrange basis on which payoffs are projected.
	basisNodes = 8
	// basisBehind is how many of those nodes precede a cell's left end.
	basisBehind = basisNodes/2 - 1
	// cellFloats is one cell of the table: the density's coefficients, the tail at
	// the cell's left end, and the coefficients of what the tail loses across it.
	cellFloats = 2*basisNodes + 1
	// steadyWeight is the outer weight of the fourth-order stencil (1, 4, 1) / 6.
	steadyWeight = 1.0 / 6
	// clipMargin, in standard deviations, keeps the mass lost at the cone's edge over all
	// steps below that beyond the reach at the last.
	clipMargin = 1.2
)

// lagrange[j][p] is the coefficient of t^p in the polynomial that is 1 at node
// j - basisBehind and 0 at the others.
var lagrange = func() (basis [basisNodes][basisNodes]float64) {
	for j := range basis {
		poly := &basis[j]
		poly[0] = 1
		for other := range basisNodes {
			if other == j {
				continue
			}
			root, gap := float64(other-basisBehind), float64(j-other)
			for p := basisNodes - 1; p > 0; p-- {
				poly[p] = (poly[p-1] - root*poly[p]) / gap
			}
			poly[0] *= -root / gap
		}
	}
	return basis
}()

// axisWeights is what the lattice's steps along one axis do to a projected
// payoff. The steps are linear and symmetric, so running them on a unit at the
// cone's tip gives the weight W[j] of each node at expiry. The payoff's node
// value is its integral against the basis function L_j / h, and so the price is
// its integral against the density, sum of W[j] L_j / h.
//
// Positions are in standard deviations at expiry.
type axisWeights struct {
	perUnit float64   // 1 / h
	cells   []float64 // the half x >= 0
	end     float64   // the number of cells
}

// coneRadius is how many nodes to each side of the centre are alive after that many steps.
func coneRadius(steps int, reach float64) int {
	return min(steps, int((reach+clipMargin)*math.Sqrt(float64(steps)/3))+2)
}

// run takes the steps, clipped at reach standard deviations, and tabulates the result.
func (w *axisWeights) run(space *scheme.Workspace, steps int, reach float64) error {
	radius := coneRadius(steps, reach)
	count := radius + basisBehind + 1
	// Node j is at j+basisBehind; the entries before node 0 mirror those after it.
	nodes, next := space.Floats(count+basisNodes), space.Floats(count+basisNodes)
	nodes[basisBehind] = 1
	for step := 1; step <= steps; step++ {
		alive := coneRadius(step, reach) + 1
		kernel.Diffuse(next[basisBehind:basisBehind+alive], nodes[basisBehind-1:], steadyWeight)
		next[basisBehind-1] = next[basisBehind+1]
		nodes, next = next, nodes
		if err := space.Spend(stepWork + nodeWork*float64(alive)); err != nil {
			return err
		}
	}
	for j := 1; j <= basisBehind; j++ {
		nodes[basisBehind-j] = nodes[basisBehind+j]
	}
	w.perUnit, w.end = math.Sqrt(float64(steps)/3), float64(count)
	w.cells = space.Floats(count * cellFloats)
	w.tabulate(nodes, count)
	return nil
}

// tabulate works inwards from the edge, so that a far tail keeps its relative accuracy.
func (w *axisWeights) tabulate(nodes []float64, count int) {
	tail := 0.0
	for c := count - 1; c >= 0; c-- {
		cell := (*[cellFloats]float64)(w.cells[c*cellFloats:])
		near := (*[basisNodes]float64)(nodes[c:])
		for p := range basisNodes {
			coefficient := 0.0
			for j, weight := range near {
				coefficient += weight * lagrange[j][p]
			}
			cell[p] = coefficient * w.perUnit
			cell[basisNodes+1+p] = coefficient / float64(p+1)
			tail += cell[basisNodes+1+p]
		}
		cell[basisNodes] = tail
	}
}

// polynomial evaluates by Estrin's scheme, whose chain of dependent operations is short.
func polynomial(c *[basisNodes]float64, t float64) float64 {
	t2 := t * t
	return (c[0] + c[1]*t) + t2*(c[2]+c[3]*t) + t2*t2*((c[4]+c[5]*t)+t2*(c[6]+c[7]*t))
}

func (w *axisWeights) density(x float64) float64 {
	position := math.Abs(x) * w.perUnit
	if !(position < w.end) {
		return 0
	}
	c := int(position)
	return polynomial((*[basisNodes]float64)(w.cells[c*cellFloats:]), position-float64(c))
}

// tail is the density's integral beyond |x|.
func (w *axisWeights) tail(x float64) float64 {
	position := math.Abs(x) * w.perUnit
	if !(position < w.end) {
		return 0
	}
	c := int(position)
	t, cell := position-float64(c), w.cells[c*cellFloats+basisNodes:]
	return cell[0] - t*polynomial((*[basisNodes]float64)(cell[1:]), t)
}

// between is the density's integral from lo to hi.
func (w *axisWeights) between(lo, hi float64) float64 {
	switch {
	case lo >= 0:
		return w.tail(lo) - w.tail(hi)
	case hi <= 0:
		return w.tail(hi) - w.tail(lo)
	default:
		return 1 - w.tail(lo) - w.tail(hi)
	}
}
