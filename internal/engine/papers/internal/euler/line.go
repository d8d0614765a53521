package euler

import (
	"boundless/internal/engine/kernel"
	"boundless/internal/engine/papers/internal/spotgrid"
	"boundless/internal/engine/papers/internal/tridiagonal"
	"boundless/internal/engine/scheme"
)

// Matrix is I - interval L along one axis: the left side of a backward Euler step.
type Matrix struct{ Lower, Diagonal, Upper []float64 }

// NewMatrix returns the matrix for one asset, which bears its equal share of
// the discounting. The first row and the last only discount.
func NewMatrix(space *scheme.Workspace, run *Run, asset int) Matrix {
	nodes, volatility := run.Mesh.Axes[asset], run.Market.Volatility(asset)
	m := Matrix{space.Floats(len(nodes)), space.Floats(len(nodes)), space.Floats(len(nodes))}
	rate := run.Frame.Rate / float64(len(run.Mesh.Axes))
	for i := range nodes {
		below, above := spotgrid.ThreePoint.Weights(nodes, i, volatility*volatility, run.Frame.Drifts[asset])
		m.Lower[i], m.Upper[i] = -run.Interval*below, -run.Interval*above
		m.Diagonal[i] = 1 + run.Interval*(below+above+rate)
	}
	return m
}

// FoldTop puts u[n] = 2 u[n-1] - u[n-2] into the row below the top, which then no longer reads u[n].
func (m Matrix) FoldTop() {
	i := len(m.Diagonal) - 2
	m.Lower[i], m.Diagonal[i], m.Upper[i] = m.Lower[i]-m.Upper[i], m.Diagonal[i]+2*m.Upper[i], 0
}

// FoldBottom is FoldTop's mirror image.
func (m Matrix) FoldBottom() {
	m.Lower[1], m.Diagonal[1], m.Upper[1] = 0, m.Diagonal[1]+2*m.Lower[1], m.Upper[1]-m.Lower[1]
}

// Factor turns the matrix into its factors.
func (m Matrix) Factor() tridiagonal.Factors { return tridiagonal.Factor(m.Lower, m.Diagonal, m.Upper) }

// Line is the Stepper on one asset. Its value names the rule at the top node n,
// which is always part of the linear system.
type Line int

const (
	// GhostEdge solves the equation at n with u[n+1] = 2 u[n] - u[n-1] (jeong-2014).
	GhostEdge Line = iota
	// LinearEdge sets u[n] = 2 u[n-1] - u[n-2], on even nodes (choi-2015).
	LinearEdge
	// QuadraticEdge sets u[n] = 3 u[n-1] - 3 u[n-2] + u[n-3], on even nodes (choi-2015).
	QuadraticEdge
)

// lineWork is the time per node and step in nanoseconds: the latency of two fused multiply-adds.
const lineWork = 2.8

// Cost implements Stepper.
func (Line) Cost(counts []float64, steps float64) scheme.Cost {
	const slices = 5 // nodes, values and three diagonals
	return scheme.Cost{Work: lineWork * counts[0] * steps, Bytes: 8 * slices * counts[0]}
}

// March implements Stepper.
func (edge Line) March(space *scheme.Workspace, run *Run) ([]float64, error) {
	nodes, matrix := run.Mesh.Axes[0], NewMatrix(space, run, 0)
	n := len(nodes) - 1
	borrowed := 0.0 // the multiple of row n-2 that is taken from row n-1
	switch edge {
	case GhostEdge:
		matrix.Lower[n] = run.Interval * run.Frame.Drifts[0] * nodes[n] / (nodes[n] - nodes[n-1])
		matrix.Diagonal[n] -= matrix.Lower[n]
	case LinearEdge:
		matrix.FoldTop()
	case QuadraticEdge:
		// The rule brings u[n-3] into row n-1, and row n-2 takes it out again.
		upper := matrix.Upper[n-1]
		borrowed = upper / matrix.Lower[n-2]
		matrix.Lower[n-1] -= 3*upper + borrowed*matrix.Diagonal[n-2]
		matrix.Diagonal[n-1] += 3*upper - borrowed*matrix.Upper[n-2]
		matrix.Upper[n-1] = 0
	}
	factors, u := matrix.Factor(), space.Floats(len(nodes))
	run.Start(u)
	for range run.Steps {
		u[n-1] -= borrowed * u[n-2]
		factors.Solve(u)
		if err := space.Spend(lineWork * float64(len(u))); err != nil {
			return nil, err
		}
	}
	switch edge {
	case LinearEdge:
		u[n] = 2*u[n-1] - u[n-2]
	case QuadraticEdge:
		u[n] = 3*(u[n-1]-u[n-2]) + u[n-3]
	}
	kernel.Flush(u)
	return u, nil
}
