package reference

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"boundless/internal/models"
)

// basketMean is a basket's mean payoff by the method of Choi, Journal of Futures Markets 38 (2018): a closed
// form in a factor along which every term rises, and Gauss-Hermite rules in the principal components of the rest.
// The covariances must be positive definite, and no weight 0.
func basketMean(t *models.Terms, market *models.Market, expiry float64, fineness int) float64 {
	n := t.Assets
	covariance, gradient, rises := mat.NewSymDense(n, nil), mat.NewVecDense(n, nil), mat.NewVecDense(n, nil)
	var terms models.Vector // the weighted medians
	for i, asset := range market.Assets {
		for j := range i + 1 {
			covariance.SetSym(i, j, market.Model.Correlation(i, j)*market.StdDev(i, expiry)*market.StdDev(j, expiry))
		}
		gradient.SetVec(i, t.Weights[i]*asset.Spot*math.Exp(market.Growth(i, expiry)))
		terms[i] = gradient.AtVec(i) * math.Exp(-covariance.At(i, i)/2)
	}
	rises.MulVec(covariance, gradient)
	rises.ScaleVec(1/math.Sqrt(mat.Dot(rises, gradient)), rises)
	for i := range n {
		sign := math.Copysign(1, terms[i])
		rises.SetVec(i, sign*max(sign*rises.AtVec(i), 0.05*market.StdDev(i, expiry)))
	}
	var solved mat.VecDense
	var rest mat.EigenSym
	if err := solved.SolveVec(covariance, rises); err != nil {
		return math.NaN()
	}
	rises.ScaleVec(1/math.Sqrt(mat.Dot(rises, &solved)), rises)
	if covariance.SymRankOne(covariance, -1, rises); !rest.Factorize(covariance, true) {
		return math.NaN()
	}
	var components mat.Dense
	rest.VectorsTo(&components)
	variances := rest.Values(nil) // ascending, from the 0 of the factor

	var mean func(k int, terms models.Vector) float64
	mean = func(k int, terms models.Vector) (sum float64) {
		if k == 0 {
			return meanAlongFactor(t, terms[:n], rises.RawVector().Data)
		}
		count := 1 + fineness + int(float64(3*fineness)*math.Sqrt(variances[k]/variances[n-1]))
		x, weights := make([]float64, count), make([]float64, count)
		quad.Hermite{}.FixedLocations(x, weights, math.Inf(-1), math.Inf(1))
		for p, weight := range weights {
			moved := terms
			for i := range n {
				moved[i] *= math.Exp(components.At(i, k) * math.Sqrt(2*variances[k]) * x[p])
			}
			sum += weight / math.SqrtPi * mean(k-1, moved)
		}
		return sum
	}
	return mean(n-1, terms)
}

// meanAlongFactor is the mean payoff on the sum of terms[i] exp(rises[i] z), which rises with the standard normal z.
func meanAlongFactor(t *models.Terms, terms, rises []float64) float64 {
	lo, hi, z := -15.0, 15.0, 0.0
	for range 60 {
		value, slope := -t.Amount, 0.0
		for i, term := range terms {
			term *= math.Exp(rises[i] * z)
			value, slope = value+term, slope+rises[i]*term
		}
		if value > 0 {
			hi = z
		} else {
			lo = z
		}
		next := z - value/slope
		if math.Abs(next-z) < 1e-7 || hi-lo < 1e-7 {
			break
		}
		if z = next; !(z > lo && z < hi) {
			z = (lo + hi) / 2
		}
	}
	mean := -t.Amount * distuv.UnitNormal.CDF(-t.Side*z)
	for i, term := range terms {
		mean += term * math.Exp(rises[i]*rises[i]/2) * distuv.UnitNormal.CDF(t.Side*(rises[i]-z))
	}
	return t.Side * mean
}
