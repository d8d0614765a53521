package tridiagonal

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestEverySolveAgreesWithADenseOne(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, size := range [][2]int{{1, 1}, {2, 9}, {5, 3}, {13, 4}, {30, 21}} {
		n, count := size[0], size[1]
		lower, diagonal, upper := make([]float64, n), make([]float64, n), make([]float64, n)
		matrix, sides := mat.NewDense(n, n, nil), mat.NewDense(n, count, nil)
		for i := range n {
			diagonal[i] = 2 + random.Float64()
			matrix.Set(i, i, diagonal[i])
			if i > 0 {
				lower[i], upper[i-1] = -random.Float64(), 2*random.Float64()-1
				matrix.Set(i, i-1, lower[i])
				matrix.Set(i-1, i, upper[i-1])
			}
		}
		sides.Apply(func(int, int, float64) float64 { return random.NormFloat64() }, sides)
		var want mat.Dense
		if err := want.Solve(matrix, sides); err != nil {
			t.Fatal(err)
		}

		factors := Factor(lower, diagonal, upper)
		columns := mat.NewDense(n, count, nil)
		factors.SolveColumns(columns.RawMatrix().Data, count, func(row int) { columns.SetRow(row, sides.RawRowView(row)) })
		rows, single := mat.DenseCopyOf(sides.T()), mat.DenseCopyOf(sides.T())
		factors.SolveRows(rows.RawMatrix().Data, count, make([]float64, n*Lanes(count)))
		for row := range count {
			factors.Solve(single.RawRowView(row))
		}
		for name, got := range map[string]mat.Matrix{"SolveColumns": columns, "SolveRows": rows.T(), "Solve": single.T()} {
			if !mat.EqualApprox(got, &want, 1e-13) {
				t.Errorf("%s is wrong for %d sides of %d unknowns", name, count, n)
			}
		}
	}
}

func TestATailStaysOutOfTheSubnormals(t *testing.T) {
	const n = 5000
	lower, upper := slices.Repeat([]float64{-10}, n), slices.Repeat([]float64{-10}, n)
	lower[0], upper[n-1] = 0, 0
	factors := Factor(lower, slices.Repeat([]float64{21}, n), upper)
	single, column := make([]float64, n), make([]float64, n)
	single[0], column[0] = 1, 1
	factors.Solve(single)
	factors.SolveColumns(column, 1, nil)
	if slices.ContainsFunc(append(single, column...), func(x float64) bool { return x != 0 && x < 0x1p-1022 }) {
		t.Error("a value is subnormal")
	}
}
