package worstof

import (
	"math"

	"boundless/internal/engine/cone/internal/lattice"
	"boundless/internal/engine/kernel"
	"boundless/internal/engine/scheme"
)

// box is the nodes z = (low + k) h of each axis, for k below count. A row runs along the last axis.
type box struct {
	h          float64
	low, count offset
}

func (b *box) nodes() float64 { return float64(b.count[0]) * float64(b.count[1]) * float64(b.count[2]) }

// passWork is that of one kernel on every row.
func (b *box) passWork() float64 { return b.nodes() * (nodeWork + rowWork/float64(b.count[2])) }

// grid is the layout of an array on a box, with pad spare nodes at each end of a row.
type grid struct {
	box
	pad int
}

// start is the index of a row's first node. A row past an edge is the one on the edge.
func (g *grid) start(i, j int) int {
	i, j = min(max(i, 0), g.count[0]-1), min(max(j, 0), g.count[1]-1)
	return (i*g.count[1]+j)*(g.count[2]+2*g.pad) + g.pad
}

func (g *grid) row(values []float64, i, j int) []float64 { return values[g.start(i, j):][:g.count[2]] }

const (
	// blurReach is how many nodes a blur reads on each side, and widestBlur the most variance, in nodes, that it takes at once.
	blurReach  = 4
	widestBlur = 1.3
)

// blurWeights match a normal law of that variance up to its ninth moment: exp(variance D^2 / 2), in central differences.
func blurWeights(variance float64) [blurReach + 1]float64 {
	a := variance / 2
	second, fourth := a, a*(a/2-1.0/12)
	sixth, eighth := a*(a*(a/6-1.0/12)+1.0/90), a*(a*(a*(a-1)/24+7.0/480)-1.0/560)
	return [...]float64{
		1 - 2*second + 6*fourth - 20*sixth + 70*eighth, second - 4*fourth + 15*sixth - 56*eighth,
		fourth - 6*sixth + 28*eighth, sixth - 8*eighth, eighth,
	}
}

// blur diffuses src along a line.
func (g *grid) blur(space *scheme.Workspace, dst, src []float64, along offset, w *[blurReach + 1]float64) error {
	length, stride := g.count[2], g.count[2]+2*g.pad
	if reach := blurReach * max(along[2], -along[2]); reach > 0 {
		for at := g.pad; at < g.count[0]*g.count[1]*stride; at += stride {
			for k, first, last := 1, src[at], src[at+length-1]; k <= reach; k++ {
				src[at-k], src[at+length-1+k] = first, last
			}
		}
	}
	edge := blurReach * max(along[1], -along[1])
	for i := range g.count[0] {
		var at [2*blurReach + 1]int
		for j := 0; j < g.count[1]; {
			// Away from the edges the rows are all alike, and one call takes many, with the pads between them.
			rows := 1
			if j == edge {
				rows = max(min(g.count[1]-2*edge, 1<<14), 1)
			}
			for k := range at {
				steps := k - blurReach
				at[k] = g.start(i+steps*along[0], j+steps*along[1]) + steps*along[2]
			}
			kernel.Blur(dst[at[4]:][:(rows-1)*stride+length], src[at[0]:], src[at[1]:], src[at[2]:], src[at[3]:], src[at[4]:],
				src[at[5]:], src[at[6]:], src[at[7]:], src[at[8]:], w[0], w[1], w[2], w[3], w[4])
			j += rows
		}
		if err := space.Spend(g.passWork() / float64(g.count[0])); err != nil {
			return err
		}
	}
	return nil
}

// resample interpolates src at the nodes that another box has on one axis, and returns the layout of dst. The spacing in it is still the old one.
func (g grid) resample(space *scheme.Workspace, dst, src []float64, to *box, axis int) (grid, error) {
	type stencil struct {
		nodes   [lattice.Width]int
		weights [lattice.Width]float64
	}
	stencils := make([]stencil, to.count[axis])
	for k := range stencils {
		position := float64(to.low[axis]+k)*(to.h/g.h) - float64(g.low[axis])
		cell := math.Floor(position)
		stencils[k].weights = lattice.Weights(position - cell)
		for m := range lattice.Width {
			stencils[k].nodes[m] = min(max(int(cell)-lattice.Below+m, 0), g.count[axis]-1)
		}
	}
	next := g
	next.low[axis], next.count[axis] = to.low[axis], to.count[axis]
	for i := range next.count[0] {
		for j := range next.count[1] {
			row, at := next.row(dst, i, j), [2]int{i, j}
			if axis == axes-1 {
				old := g.row(src, i, j)
				for k := range row {
					n, w := &stencils[k].nodes, &stencils[k].weights
					row[k] = (w[0]*old[n[0]] + w[1]*old[n[1]] + (w[2]*old[n[2]] + w[3]*old[n[3]])) + (w[4]*old[n[4]] + w[5]*old[n[5]] + (w[6]*old[n[6]] + w[7]*old[n[7]]))
				}
				continue
			}
			clear(row)
			s := &stencils[at[axis]]
			for m, weight := range s.weights {
				if at[axis] = s.nodes[m]; weight != 0 {
					kernel.Combine(row, row, g.row(src, at[0], at[1]), 1, weight)
				}
			}
		}
		if err := space.Spend(regridWork * next.nodes() / float64(axes*next.count[0])); err != nil {
			return next, err
		}
	}
	return next, nil
}

// above writes the projection of "above z" onto the nodes of an axis.
func (b *box) above(mask []float64, axis int, z float64) {
	position := z/b.h - float64(b.low[axis])
	first := int(min(max(math.Floor(position)+1, 0), float64(len(mask))))
	clear(mask[:first])
	for k := first; k < len(mask); k++ {
		mask[k] = 1
	}
	lattice.Correct(mask, position, func(int) float64 { return 1 })
}
