package heston

import (
	"boundless/internal/engine/kernel"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// operator is the pricing equation's right side on a grid, in three parts:
//
//	along the spot      v S^2 u_SS / 2 + carry S u_S - rate u
//	along the variance  xi^2 v u_vv / 2 + kappa (theta - v) u_v
//	mixed               rho xi v S u_Sv
type operator struct {
	grid
	// bend weighs a neighbour in S^2 u_SS / 2, and slope in S u_S.
	bendBelow, bendAbove, slopeBelow, slopeAbove []float64
	stencils                                     []stencil
	// rate and carry hold in the current period.
	rate, carry float64
}

// stencil weighs three rows, from first on, for the derivatives by the variance at one row.
type stencil struct {
	first int
	// along is the part along the variance, and mixed is rho xi v u_v.
	along, mixed [3]float64
}

// mostUneven is the ratio of two cells beyond which the slope between them is their chord's. The
// usual slope would be the small cell's alone, and with that the mixed term is unstable.
const mostUneven = 6

// lay sets the weights. At the highest spot the value grows as that power of it, which is 0 or 1.
func (o *operator) lay(space *scheme.Workspace, g grid, model models.Heston, power float64) {
	n := len(g.spots)
	*o = operator{
		grid: g, stencils: o.stencils[:0],
		bendBelow: space.Floats(n), bendAbove: space.Floats(n), slopeBelow: space.Floats(n), slopeAbove: space.Floats(n),
	}
	for i := 1; i < n-1; i++ {
		down, up := (g.spots[i]-g.spots[i-1])/g.spots[i], (g.spots[i+1]-g.spots[i])/g.spots[i]
		o.bendBelow[i], o.bendAbove[i] = 1/(down*(down+up)), 1/(up*(down+up))
		o.slopeBelow[i], o.slopeAbove[i] = -up*o.bendBelow[i], down*o.bendAbove[i]
		if max(down/up, up/down) > mostUneven {
			o.slopeBelow[i], o.slopeAbove[i] = -1/(down+up), 1/(down+up)
		}
	}
	o.slopeAbove[n-1] = -power // against the zero that follows the row
	for j := range g.variances {
		o.stencils = append(o.stencils, newStencil(g.variances, j, model))
	}
}

func newStencil(variances []float64, j int, h models.Heston) stencil {
	v, last := variances[j], len(variances)-1
	s, drift := stencil{first: min(max(j-1, 0), last-2)}, h.Kappa*(h.Theta-v)
	if j == last { // paths only come back from here
		inward := min(drift, 0) / (v - variances[j-1])
		s.along = [3]float64{0, -inward, inward}
		return s
	}
	diffusion := h.Xi * h.Xi * v / 2
	if j > 0 {
		// On widening cells a central slope takes this much diffusion away. With less to give, a sawtooth would grow.
		diffusion = max(diffusion, drift*(variances[j+1]-2*v+variances[j-1])/2)
	}
	_, slope, curvature := lagrange(variances[s.first:s.first+3], v)
	for k := range s.along {
		s.along[k], s.mixed[k] = diffusion*curvature[k]+drift*slope[k], h.Rho*h.Xi*v*slope[k]
	}
	return s
}

// apply sets dst to perBase times base, plus the operator on u: its mixed part times one weight, and the rest times another.
func (o *operator) apply(dst, base, u []float64, over span, perBase, mixed, rest float64) {
	low, count := over.low, over.count()
	for j := range o.stencils {
		s := &o.stencils[j]
		var slope, level [3]float64
		for k := range slope {
			slope[k], level[k] = mixed*s.mixed[k], rest*s.along[k]
		}
		slope[j-s.first] += rest * o.carry
		level[j-s.first] -= rest * o.rate
		at, first := o.index(j, low), o.index(s.first, low-1)
		kernel.HestonRow(dst[at:at+count], base[at:], u[at-1:], u[first:], u[first+o.stride:], u[first+2*o.stride:],
			o.bendBelow[low:], o.bendAbove[low:], o.slopeBelow[low:], o.slopeAbove[low:],
			perBase, rest*o.variances[j], slope[0], slope[1], slope[2], level[0], level[1], level[2])
	}
}
