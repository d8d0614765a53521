// Package tridiagonal factors a tridiagonal matrix once, and then solves with
// it for one right-hand side or, on the vector kernels, for many at a time.
//
// It does not pivot, so the matrix should be close to diagonally dominant.
package tridiagonal

import (
	"math"

	"boundless/internal/engine/kernel"
)

// Factors is the Thomas algorithm's work on the matrix alone. A solve is then
//
//	y[i] = f[i] + forward[i] y[i-1]             upwards
//	x[i] = scale[i] y[i] + backward[i] x[i+1]   downwards
type Factors struct{ forward, scale, backward []float64 }

// Factor overwrites the diagonals of the matrix whose row i is
//
//	lower[i] x[i-1] + diagonal[i] x[i] + upper[i] x[i+1]
//
// with its factors. The first of lower and the last of upper must be 0.
func Factor(lower, diagonal, upper []float64) Factors {
	var scale, backward float64
	for i := range diagonal {
		pivot := math.FMA(lower[i], backward, diagonal[i])
		lower[i] *= -scale
		scale = 1 / pivot
		backward = -upper[i] * scale
		diagonal[i], upper[i] = scale, backward
	}
	return Factors{forward: lower, scale: diagonal, backward: upper}
}

// Len is the number of unknowns.
func (f *Factors) Len() int { return len(f.scale) }

// Solve replaces one right-hand side by its solution.
func (f *Factors) Solve(values []float64) {
	// The lift keeps tails out of the slow subnormal range, and unlike a flush
	// adds nothing to the chain of dependent operations.
	const lift = 1e-200
	values = values[:len(f.scale)]
	forward, scale, backward := f.forward[:len(values)], f.scale, f.backward[:len(values)]
	carried := 0.0
	for i, value := range values {
		carried = math.FMA(forward[i], carried, value+lift)
		values[i] = carried
	}
	for i := len(values) - 1; i >= 0; i-- {
		carried = math.FMA(backward[i], carried, scale[i]*values[i])
		values[i] = carried
	}
}

// SolveColumns solves for every column of a dense matrix of Len rows.
// Unless fill is nil, it is called to write each row just before that is needed.
func (f *Factors) SolveColumns(values []float64, columns int, fill func(row int)) {
	row := func(i int) []float64 { return values[i*columns:][:columns] }
	last := f.Len() - 1
	for i := range f.Len() {
		if fill != nil {
			fill(i)
		}
		if i > 0 {
			kernel.Eliminate(row(i), row(i-1), f.forward[i])
		}
	}
	for i := last; i >= 0; i-- {
		kernel.Substitute(row(i), row(min(i+1, last)), f.scale[i], f.backward[i])
	}
}

// SolveRows solves for every row of a dense matrix of Len columns. It needs
// room for a transposed copy, with the rows rounded up by [Lanes].
func (f *Factors) SolveRows(values []float64, rows int, room []float64) {
	lanes := Lanes(rows)
	kernel.Transpose(room, lanes, values, f.Len(), rows, f.Len())
	f.SolveColumns(room, lanes, nil)
	kernel.Transpose(values, f.Len(), room, lanes, f.Len(), rows)
}

// Lanes rounds a number of right-hand sides up to whole cache lines.
func Lanes(count int) int { return (count + 7) &^ 7 }
