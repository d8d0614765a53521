package multi

import (
	"math"
	"math/rand/v2"

	"boundless/internal/models"
)

// factors are the independent sources of risk that a contract feels. Each costs a tensor
// an axis, so assets with no weight or no volatility, and those that others determine, bring none.
type factors struct {
	// assets are those with a direction, and dimensions the columns of their Cholesky factor that are in use.
	assets, dimensions []int
	// count is at least 2: on a single axis no kink could cross the lattice obliquely.
	count int
}

// newFactors also leaves room for the markets in which these Greeks rerun.
func newFactors(t *models.Terms, market *models.Market, o *terminalLaw, greeks models.GreekSet) (f factors) {
	for i := range t.Assets {
		if t.Weights[i] != 0 && (o.directions[i] != vector{} || greeks.Has(models.Vega)) {
			f.assets = append(f.assets, i)
		}
	}
	rows := cholesky(&market.Model.(*models.BlackScholes).Correlations, f.assets)
	for n := range f.assets {
		const negligible = 1e-6 // as a loading; the variance lost is its square
		used := greeks.Has(models.Correlation)
		for _, row := range rows {
			used = used || math.Abs(row[n]) > negligible
		}
		if used {
			f.dimensions = append(f.dimensions, n)
		}
	}
	f.count = max(len(f.dimensions), 2)
	return f
}

// directions returns each asset's unit vector among the factors, or the zero vector.
func (f *factors) directions(market *models.Market) (directions matrix) {
	for i, row := range cholesky(&market.Model.(*models.BlackScholes).Correlations, f.assets) {
		for k, n := range f.dimensions {
			directions[i][k] = row[n]
		}
	}
	return directions
}

// weighted lists the assets on which the payoff depends.
func weighted(t *models.Terms) (assets []int) {
	for i, weight := range t.Weights {
		if weight != 0 {
			assets = append(assets, i)
		}
	}
	return assets
}

// obliqueAxes is obliqueRotation in any number of dimensions, among seeded random orientations.
func obliqueAxes(count int, normals []vector) (best matrix) {
	random, least := rand.New(rand.NewPCG(1, 1)), math.Inf(1)
	waves := shortWaves(count, [...]int{2: 4, 3: 2, 4: 1, 5: 1}[count])
	for range rotationsTried {
		var b basis
		for b.count < count {
			var direction vector
			for k := range count {
				direction[k] = random.NormFloat64()
			}
			b.extend(unit(direction))
		}
		total := 0.0
		for _, normal := range normals {
			onLattice := onAxes(&b.axes, normal)
			for _, wave := range waves {
				total += waveAliasing(wave, onLattice)
			}
		}
		if total < least {
			best, least = b.axes, total
		}
	}
	return best
}

// shortWaves lists the lattice's wave vectors with no component beyond that span, one of each opposite pair.
func shortWaves(axes, span int) []vector {
	side := 2*span + 1
	waves := make([]vector, int(math.Pow(float64(side), float64(axes)))/2)
	for i := range waves {
		for k, rest := 0, i; k < axes; k, rest = k+1, rest/side {
			waves[i][k] = float64(rest%side - span)
		}
	}
	return waves
}
