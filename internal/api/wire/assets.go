package wire

import (
	"math"

	"boundless/internal/api/jsonio"
	"boundless/internal/models"
)

func (r *reader) severalAssets(m *market, expiry float64, futures bool, out *models.Market) {
	switch count := countAssets(m.Assets); {
	case r.question.inverts():
		r.fail(m.Assets, models.CodeNotApplicable, "must be left out: an implied volatility is for one asset, given by market.spot")
	case !r.is(m.Assets, jsonio.Array):
	case count == unknownAssets:
		r.fail(m.Assets, models.CodeInvalidValue, "has %d items, and needs 2 to 5; for one asset give spot and volatility in market itself", m.Assets.Len())
	default:
		model := new(models.BlackScholes)
		out.Model, out.Assets = model, make([]models.Asset, count)
		objects(r, m.Assets, assetShape, func(i int, a *asset) {
			out.Assets[i].Spot, model.Volatilities[i] = r.required(a.Spot), r.volatility(r.need(a.Volatility), expiry)
			if futures {
				r.future(&out.Assets[i], out, a.DividendYield)
			} else {
				out.Assets[i].Yield = r.rate(a.DividendYield)
			}
		})
		model.Correlations = r.correlations(m, count)
		return
	}
	excuse(m.Correlation, m.Correlations)
}

func (r *reader) correlations(m *market, assets int) models.Matrix {
	before := len(r.faults)
	given, rows := r.either(m.Correlation, m.Correlations)
	var matrix models.Matrix
	if rows {
		matrix = r.correlationMatrix(given, assets)
	} else {
		correlation := r.number(given)
		for i := range assets {
			for j := range assets {
				matrix[i][j] = correlation
			}
			matrix[i][i] = 1
		}
	}
	switch {
	case len(r.faults) > before || r.full() || models.Semidefinite(matrix):
	case rows && assets > 3:
		r.fail(given, models.CodeInvalidValue, "is not positive semidefinite: its least eigenvalue is %.3g, and must be at least 0", models.LeastEigenvalue(matrix))
	case rows:
		// The determinant is a quadratic in the last correlation; these are its roots.
		x, y := matrix[0][1], matrix[0][2]
		room := math.Sqrt((1 - x*x) * (1 - y*y))
		r.fail(given, models.CodeInvalidValue, "is not positive semidefinite: with %g and %g in the first row, entry [1][2] must be from %s to %s",
			x, y, shown(x*y-room), shown(x*y+room))
	default:
		r.fail(given, models.CodeOutOfRange, "must be at least %s for %d assets, or the matrix is not positive semidefinite", shown(-1/float64(assets-1)), assets)
	}
	return matrix
}

func (r *reader) correlationMatrix(rows field, assets int) (matrix models.Matrix) {
	if !r.is(rows, jsonio.Array) || !r.oneEach(rows, assets, "asset") {
		return matrix
	}
	for i, row := range rows.items {
		if !r.is(row, jsonio.Array) || !r.oneEach(row, assets, "asset") {
			for j := range assets {
				matrix[i][j] = refused
			}
			continue
		}
		for j, entry := range row.items {
			matrix[i][j] = r.correlationEntry(entry, &matrix, i, j)
		}
	}
	return matrix
}

// correlationEntry reads entry [i][j], given the rows above it. It forgives
// the rounding in a matrix that was estimated from data.
func (r *reader) correlationEntry(entry field, matrix *models.Matrix, i, j int) float64 {
	switch {
	case i < j:
		return r.number(entry)
	case i == j:
		if math.Abs(r.number(entry.under(signedAmount))-1) > roundingSlack {
			r.fail(entry, models.CodeInvalidValue, "is on the diagonal, and must be 1")
		}
		return 1
	default:
		if math.Abs(r.number(entry)-matrix[j][i]) > roundingSlack {
			r.fail(entry, models.CodeInvalidValue, "must equal entry [%d][%d], which is %g: the matrix is symmetric", j, i, matrix[j][i])
		}
		return matrix[j][i]
	}
}
