package splitting

import (
	"boundless/internal/engine/kernel"
	"boundless/internal/engine/papers/internal/euler"
	"boundless/internal/engine/papers/internal/spotgrid"
	"boundless/internal/engine/papers/internal/tridiagonal"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// sweeps is the euler.Stepper on d = 2 or 3 assets. For each axis k in turn, a step solves
//
//	(I - interval L[k]) v = u + interval/d * (all mixed derivatives of u)
//
// and v becomes u.
type sweeps struct{ faces faceRule }

// sweepWork is the time of one sweep in nanoseconds.
func sweepWork(assets int, nodes float64) float64 {
	const cachedNodes, slowdown = 500_000, 1.5 // past these, a sweep waits on memory
	perNode := [...]float64{2: 1.2, 3: 1.9}[assets]
	if nodes > cachedNodes {
		perNode *= slowdown
	}
	return perNode * nodes
}

// batchRows is how many lines of a plane are solved together, few enough to stay in the cache.
const batchRows = 48

// Cost implements euler.Stepper.
func (sweeps) Cost(counts []float64, steps float64) scheme.Cost {
	nodes, lines := 1.0, 0.0
	for _, count := range counts {
		nodes, lines = nodes*count, lines+count
	}
	layer, last := nodes/counts[0], counts[len(counts)-1]
	return scheme.Cost{
		Work:  sweepWork(len(counts), nodes) * float64(len(counts)) * steps,
		Bytes: 8 * (2*nodes + 3*layer + (batchRows+12)*last + 5*lines),
	}
}

// March implements euler.Stepper.
func (s sweeps) March(space *scheme.Workspace, run *euler.Run) ([]float64, error) {
	m := newMarch(space, run, s.faces)
	run.Start(m.inner(m.from))
	work := sweepWork(len(run.Mesh.Axes), float64(run.Mesh.Len()))
	for range run.Steps {
		for k := range run.Mesh.Axes {
			m.sweep(k)
			m.from, m.to = m.to, m.from
			s.faces.refill(m.mesh, m.inner(m.from))
			if err := space.Spend(work); err != nil {
				return nil, err
			}
		}
	}
	return m.inner(m.from), nil
}

// march is the state of one run. A layer is the nodes that share their first
// coordinate: a row on two assets, a plane on three.
type march struct {
	mesh    *spotgrid.Mesh
	factors [spotgrid.MaxAxes]tridiagonal.Factors
	// from and to are two time levels. Each has a margin at both ends, because the
	// kernels read past the faces too, with a weight of 0.
	from, to []float64
	margin   int
	// slopes[k] holds sigma x / (x[i+1] - x[i-1]), and 0 on the faces: by layer
	// for the first axis, and for every node of a layer for the others.
	slopes [spotgrid.MaxAxes][]float64
	// mixing[a][b] is the correlation times a sweep's share of the time step.
	mixing models.Matrix
	room   []float64
}

func newMarch(space *scheme.Workspace, run *euler.Run, faces faceRule) *march {
	mesh := &run.Mesh
	assets := len(mesh.Axes)
	m := &march{mesh: mesh, margin: tridiagonal.Lanes(mesh.Strides[1] + 1)}
	m.from, m.to = space.Floats(mesh.Len()+2*m.margin), space.Floats(mesh.Len()+2*m.margin)
	rows := batchRows
	if assets == 3 {
		rows = len(mesh.Axes[1])
	}
	m.room = space.Floats(tridiagonal.Lanes(rows) * len(mesh.Axes[assets-1]))

	for k, nodes := range mesh.Axes {
		matrix, top := euler.NewMatrix(space, run, k), len(nodes)-1
		matrix.Diagonal[0], matrix.Diagonal[top] = 1, 1
		if faces == linearFaces {
			matrix.FoldBottom()
			matrix.FoldTop()
		}
		m.factors[k] = matrix.Factor()

		length, stride := mesh.Strides[0], mesh.Strides[k]
		if k == 0 {
			length, stride = len(nodes), 1
		}
		m.slopes[k] = space.Floats(length)
		for at := range m.slopes[k] {
			if i := at / stride % len(nodes); i > 0 && i < top {
				m.slopes[k][at] = run.Market.Volatility(k) * nodes[i] / (nodes[i+1] - nodes[i-1])
			}
		}
		for other := range assets {
			m.mixing[k][other] = run.Market.Model.Correlation(k, other) * run.Interval / float64(assets)
		}
	}
	return m
}

// inner strips a time level of its margins.
func (m *march) inner(level []float64) []float64 { return level[m.margin : len(level)-m.margin] }

// sweep solves along axis k, from m.from into m.to.
func (m *march) sweep(k int) {
	factors, to := &m.factors[k], m.inner(m.to)
	layers, size := len(m.mesh.Axes[0]), m.mesh.Strides[0]
	switch {
	case k == 0:
		factors.SolveColumns(to, size, func(layer int) { m.fill(layer, k) })
	case len(m.mesh.Axes) == 2:
		for first := 0; first < layers; first += batchRows {
			rows := min(batchRows, layers-first)
			for row := range rows {
				m.fill(first+row, k)
			}
			factors.SolveRows(to[first*size:], rows, m.room)
		}
	default:
		for layer := range layers {
			m.fill(layer, k)
			if k == 1 {
				factors.SolveColumns(to[layer*size:], m.mesh.Strides[1], nil)
			} else {
				factors.SolveRows(to[layer*size:], len(m.mesh.Axes[1]), m.room)
			}
		}
	}
}

// fill writes one layer of the right-hand side for the sweep along axis k.
// The two faces at the ends of that axis keep their values.
func (m *march) fill(layer, k int) {
	size, top := m.mesh.Strides[0], len(m.mesh.Axes[0])-1
	own := m.margin + layer*size
	below, above := m.margin+max(layer-1, 0)*size, m.margin+min(layer+1, top)*size
	u, dst, slope := m.from, m.to[own:][:size], m.slopes[0][layer]
	switch row := m.mesh.Strides[1]; {
	case k == 0 && (layer == 0 || layer == top):
		copy(dst, u[own:])
	case len(m.mesh.Axes) == 2:
		kernel.CrossTwo(dst, u[own:], u[below-1:], u[above-1:], m.slopes[1], slope*m.mixing[0][1])
	default:
		kernel.CrossThree(dst, u[own:], u[own-row-1:], u[own+row-1:],
			u[below-1:], u[below-row:], u[below+row:], u[above-1:], u[above-row:], u[above+row:],
			m.slopes[1], m.slopes[2], slope*m.mixing[0][1], slope*m.mixing[0][2], m.mixing[1][2])
		switch k {
		case 1:
			copy(dst[:row], u[own:])
			copy(dst[size-row:], u[own+size-row:])
		case 2:
			for i := 0; i < size; i += row {
				dst[i], dst[i+row-1] = u[own+i], u[own+i+row-1]
			}
		}
	}
}
