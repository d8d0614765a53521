package multi

import (
	"math"
	"slices"

	"boundless/internal/models"
)

type (
	vector = models.Vector
	matrix = models.Matrix
)

// thinnest is the least share of an asset's standard deviation that earns an axis. Its
// square is about the rounding error of a correlation.
const thinnest = 3e-8

func dot(a, b vector) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] + a[3]*b[3] + a[4]*b[4] }

func length(a vector) float64 { return math.Sqrt(dot(a, a)) }

func scaled(a vector, factor float64) vector {
	return vector{factor * a[0], factor * a[1], factor * a[2], factor * a[3], factor * a[4]}
}

// plus returns a + factor * b.
func plus(a vector, factor float64, b vector) vector {
	return vector{a[0] + factor*b[0], a[1] + factor*b[1], a[2] + factor*b[2], a[3] + factor*b[3], a[4] + factor*b[4]}
}

// cross is for vectors within the first three dimensions.
func cross(a, b vector) vector {
	return vector{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}

// unit returns a at length 1, or the zero vector as it is.
func unit(a vector) vector {
	if size := length(a); size > 0 {
		return scaled(a, 1/size)
	}
	return a
}

// directions returns one unit vector per asset, such that their dot products
// are the correlations: the rows of the Cholesky factor. Perfectly correlated
// assets get exactly parallel vectors, so that a tie between them stays a tie.
func directions(market *models.Market) matrix {
	return cholesky(&market.Model.(*models.BlackScholes).Correlations, everyAsset[:len(market.Assets)])
}

var everyAsset = [models.MaxAssets]int{0, 1, 2, 3, 4}

// cholesky returns the directions of some assets, listed in ascending order. The nth of them brings dimension n.
func cholesky(c *matrix, assets []int) (rows matrix) {
	for n, i := range assets {
		if twin := slices.IndexFunc(assets[:n], func(j int) bool { return math.Abs(c[j][i]) == 1 }); twin >= 0 {
			rows[i] = scaled(rows[assets[twin]], c[assets[twin]][i])
			continue
		}
		left := 1.0 // the length that the dimensions so far leave over
		for m, j := range assets[:n] {
			if rows[j][m] > 0 {
				part := max(-left, min(left, (c[j][i]-dot(rows[i], rows[j]))/rows[j][m]))
				if rows[i][m], left = part, math.Sqrt((left-part)*(left+part)); left < thinnest {
					left = 0
				}
			}
		}
		rows[i][n] = left
	}
	return rows
}

// basis is an orthonormal set of axes, built up one at a time.
type basis struct {
	axes  matrix
	count int
}

// extend adds the part of a unit vector that the axes so far leave out, if any.
func (b *basis) extend(direction vector) {
	for range 2 { // the second pass removes the rounding error of the first
		for _, axis := range b.axes[:b.count] {
			direction = plus(direction, -dot(direction, axis), axis)
		}
	}
	if b.count < len(b.axes) && length(direction) > thinnest {
		b.axes[b.count] = unit(direction)
		b.count++
	}
}

// coordinates returns a unit vector's components along the axes, with negligible ones exactly 0.
func (b *basis) coordinates(direction vector) vector {
	var parts vector
	for k, axis := range b.axes[:b.count] {
		if part := dot(direction, axis); math.Abs(part) > thinnest {
			parts[k] = part
		}
	}
	return parts
}

// commonDirection returns the unit vector whose least cosine with the given
// unit vectors is largest, and that cosine. It lies at equal angles to one, two
// or three of them.
func commonDirection(vectors []vector) (best vector, cosine float64) {
	cosine = -1
	try := func(candidate vector) {
		candidate = unit(candidate)
		least := 1.0
		for _, v := range vectors {
			least = min(least, dot(candidate, v))
		}
		if least > cosine {
			best, cosine = candidate, least
		}
	}
	for i, a := range vectors {
		for _, b := range vectors[:i+1] {
			try(plus(a, 1, b))
		}
	}
	if len(vectors) == 3 {
		normal := cross(plus(vectors[1], -1, vectors[0]), plus(vectors[2], -1, vectors[0]))
		try(scaled(normal, dot(normal, vectors[0])))
	}
	return best, cosine
}
