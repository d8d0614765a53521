package implicit

import (
	"math"
	"slices"

	"boundless/internal/engine/kernel"
	"boundless/internal/engine/mesh"
)

// The work, in nanoseconds, of a step on one node: for its calls of the kernels, and for each lane.
const rowWork, laneWork = 24, 0.6

// lanes are many solutions that share an operator. A tridiagonal solve is serial along
// the mesh, so they lie side by side, a row for each node, and the vectors run across them.
type lanes struct {
	width         int
	values, stage []float64
}

func (l *lanes) row(array []float64, node int) []float64 {
	return array[node*l.width : (node+1)*l.width]
}

// substep is one of a TR-BDF2 step's two solves. It turns ofStage * stage + ofValues * values into the array to.
type substep struct {
	to                []float64
	ofStage, ofValues float64
}

func (l *lanes) substeps() [2]substep {
	return [2]substep{{l.stage, 0, 1}, {l.values, math.Sqrt2 + 1, -math.Sqrt2}}
}

// eliminate repeats the solver's last elimination in every lane. If there are
// sources, each node's right side also gets its row of them, times its strength.
func (l *lanes) eliminate(s *solver, sub substep, sources, strength []float64) {
	first, last, stride := s.factored.ends()
	previous := l.row(sub.to, first) // the first node has none, and gives it no weight
	for i := first; i != last+stride; i += stride {
		row, values := l.row(sub.to, i), l.row(l.values, i)
		source, ofSource := values, 0.0
		if sources != nil {
			source, ofSource = l.row(sources, i), s.scale[i]*strength[i]
		}
		kernel.CombineFour(row, previous, l.row(l.stage, i), values, source, s.behind[i], s.scale[i]*sub.ofStage, s.scale[i]*sub.ofValues, ofSource)
		previous = row
	}
}

// stencil is the cubic through the four nodes from first on.
type stencil struct {
	first   int
	weights [4]float64
}

// stencilAt interpolates at a place, which is held within the mesh.
func stencilAt(nodes []float64, at float64) stencil {
	at = min(at, nodes[len(nodes)-1])
	above, _ := slices.BinarySearch(nodes, at)
	first := min(max(above-2, 0), len(nodes)-4)
	return stencil{first, mesh.Cubic(nodes[first:first+4], at)}
}

func (s *stencil) apply(values []float64) (sum float64) {
	for k, weight := range s.weights {
		sum += weight * values[s.first+k]
	}
	return sum
}

// interpolate writes every lane's value under a stencil, times scale.
func (l *lanes) interpolate(dst []float64, s *stencil, scale float64) {
	v, w := l.values[s.first*l.width:], &s.weights
	kernel.CombineFour(dst, v, v[l.width:], v[2*l.width:], v[3*l.width:], scale*w[0], scale*w[1], scale*w[2], scale*w[3])
}
