package multi

import (
	"gonum.org/v1/gonum/floats"

	"boundless/internal/engine/kernel"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// node is a position on each axis. The spot is at node 0.
type node = [models.MaxAssets]int

// block is the nodes from lo to hi inclusive, on two axes or more. The last is contiguous.
type block struct {
	axes   int
	lo, hi node
}

func (b *block) count(axis int) int { return b.hi[axis] - b.lo[axis] + 1 }

// nodesFrom counts the nodes that share their place on every axis before that one.
func (b *block) nodesFrom(axis int) float64 {
	nodes := 1.0
	for k := axis; k < b.axes; k++ {
		nodes *= float64(b.count(k))
	}
	return nodes
}

func (b *block) stride(axis int) int { return int(b.nodesFrom(axis + 1)) }

// tensor holds the value, discounted to today and in contract sizes, on up to five axes. With some twenty
// nodes to an axis, a border or a second copy would take most of the memory. So unlike grid it
// steps in place, packs the nodes that stay alive, and gives a node on a face the curvature of the one inside it.
type tensor struct {
	block
	values []float64
	// blended[k] is the part of the values in hand, once it has been stepped along the axes up to k.
	blended [models.MaxAssets][]float64
	// previous is the last slab across axis 0, as it was before the step. spare serves halve.
	previous, spare []float64
}

// allot takes room for blocks within widest, and for halvings of so many nodes.
func (g *tensor) allot(space *scheme.Workspace, widest *block, halved float64) {
	g.values, g.spare = space.Floats(int(widest.nodesFrom(0))), space.Floats(int(halved))
	g.previous = space.Floats(widest.stride(0))
	for k := range widest.axes {
		g.blended[k] = space.Floats(int(widest.nodesFrom(max(min(k, widest.axes-2), 1))))
	}
}

// tensorFloats bounds what allot takes.
func tensorFloats(widest *block, halved float64) float64 {
	return widest.nodesFrom(0) + halved + 4*widest.nodesFrom(1)
}

func (g *tensor) at(position node) float64 {
	index := 0
	for k := range g.axes {
		index = index*g.count(k) + position[k] - g.lo[k]
	}
	return g.values[index]
}

// step applies the stencil of that outer weight along every axis, and keeps the nodes of a block within the present one.
func (g *tensor) step(space *scheme.Workspace, to *block, weight float64) error {
	size, out := g.stride(0), g.values
	if first := to.lo[0] - g.lo[0]; first > 0 {
		copy(g.previous, g.values[(first-1)*size:][:size])
	}
	for i := to.lo[0]; i <= to.hi[0]; i++ {
		slab, blended := g.values[(i-g.lo[0])*size:], g.blended[0][:size]
		switch i {
		case g.lo[0]:
			kernel.DiffuseAcross(blended, slab, slab[size:], slab[2*size:], weight)
			stepFace(blended, slab, slab[size:], blended)
		case g.hi[0]:
			stepFace(blended, slab, g.previous, blended)
		default:
			kernel.DiffuseAcross(blended, g.previous, slab, slab[size:], weight)
		}
		copy(g.previous[:size], slab)
		out = g.stepFrom(1, out, blended, to, weight)
		if err := space.Spend(tensorNodeWork * float64(g.axes*size)); err != nil {
			return err
		}
	}
	g.block = *to
	return nil
}

// stepFace changes a face by as much as the step changed the slab inside it.
func stepFace(out, face, inside, steppedInside []float64) {
	kernel.Combine(out, steppedInside, inside, 1, -1)
	floats.Add(out, face[:len(out)])
}

// stepFrom steps the source along that axis and all later ones into out, and returns the rest of out.
func (g *tensor) stepFrom(axis int, out, source []float64, to *block, weight float64) []float64 {
	if axis == g.axes-1 {
		return g.stepRows(out, source, to, weight)
	}
	size, top := g.stride(axis), g.count(axis)-1
	first, last, blended := to.lo[axis]-g.lo[axis], to.hi[axis]-g.lo[axis], g.blended[axis]
	from, until := max(first, 1)*size, min(last+1, top)*size
	kernel.DiffuseAcross(blended[from:until], source[from-size:], source[from:], source[from+size:], weight)
	if first == 0 {
		stepFace(blended[:size], source, source[size:], blended[size:])
	}
	if face := top * size; last == top {
		stepFace(blended[face:][:size], source[face:], source[face-size:], blended[face-size:])
	}
	if axis == g.axes-2 {
		return g.stepRows(out, blended[first*size:(last+1)*size], to, weight)
	}
	for i := first; i <= last; i++ {
		out = g.stepFrom(axis+1, out, blended[i*size:][:size], to, weight)
	}
	return out
}

// stepRows is stepFrom on the last axis, for several rows. They are short, so one pass runs through them all, and their ends are then mended.
func (g *tensor) stepRows(out, rows []float64, to *block, weight float64) []float64 {
	axis := g.axes - 1
	width, first, kept, blended := g.count(axis), to.lo[axis]-g.lo[axis], to.count(axis), g.blended[axis]
	if kept == width {
		blended = out
	}
	kernel.Diffuse(blended[1:len(rows)-1], rows, weight)
	for at := 0; at < len(rows); at += width {
		end := at + width - 1
		blended[at], blended[end] = rows[at]+(blended[at+1]-rows[at+1]), rows[end]+(blended[end-1]-rows[end-1])
		if kept < width {
			copy(out[:kept], blended[at+first:])
		}
		out = out[kept:]
	}
	return out
}

// faceTaps stand in for the quintic's beside a face, where it has no room: a line's, and a cubic's.
var faceTaps = [2][]tap{{{0, 0.5}, {1, 0.5}}, {{-1, -1.0 / 16}, {0, 9.0 / 16}, {1, 9.0 / 16}, {2, -1.0 / 16}}}

// halve moves to a block at half the spacing, one axis after another.
func (g *tensor) halve(space *scheme.Workspace, to *block) error {
	for k := range g.axes {
		size, out := g.stride(k), g.spare
		for start := 0; start < int(g.nodesFrom(0)); start += size * g.count(k) {
			for fine := to.lo[k]; fine <= to.hi[k]; fine++ {
				below, weights := max(g.lo[k], min(fine>>1, g.hi[k])), taps[fine&1]
				if room := min(fine>>1-g.lo[k], g.hi[k]-1-fine>>1); room < 0 {
					weights = taps[0]
				} else if fine&1 == 1 && room < len(faceTaps) {
					weights = faceTaps[room]
				}
				interpolate(out[:size], g.values, start+(below-g.lo[k])*size, weights)
				out = out[size:]
			}
			if err := space.Spend(halvingWork * float64(size*to.count(k)) / float64(g.axes)); err != nil {
				return err
			}
		}
		g.lo[k], g.hi[k] = to.lo[k], to.hi[k]
		copy(g.values, g.spare[:int(g.nodesFrom(0))])
	}
	return nil
}

// interpolate sets a slab from those around the one that starts at that index.
func interpolate(slab, values []float64, index int, weights []tap) {
	if len(slab) == 1 {
		slab[0] = 0
		for _, t := range weights {
			slab[0] += t.weight * values[index+t.offset]
		}
		return
	}
	clear(slab)
	for _, t := range weights {
		floats.AddScaled(slab, t.weight, values[index+t.offset*len(slab):][:len(slab)])
	}
}
