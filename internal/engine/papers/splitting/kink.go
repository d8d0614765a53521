package splitting

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// diffusingShare is the variance across the payoff's sharpest kink, as a share
// of what it would be without correlation, and at most 1. Across such a kink the
// mixed derivative nearly cancels the plain ones, but its error does not cancel
// theirs: the relative error is about (spacing / share)^2, in standard deviations.
func diffusingShare(problem scheme.Problem) float64 {
	market := problem.Market
	if basket, ok := problem.Contract.Payoff.(models.Basket); ok {
		return shareAcross(problem, basket.Weights)
	}
	_, digital := problem.Contract.Payoff.(models.CashOrNothing)
	share := 1.0
	for a := range market.Assets {
		for b := range a {
			// Where two kinks meet, the corner is sharp in every direction, but carries less weight.
			const cornerRelief = 2
			share = min(share, cornerRelief*(1-math.Abs(market.Model.Correlation(a, b))))
			if !digital {
				tie := make([]float64, len(market.Assets))
				tie[a], tie[b] = 1, -1
				share = min(share, shareAcross(problem, tie))
			}
		}
	}
	return share
}

// shareAcross is that share for the kink on which a weighted sum of the spots is
// constant. The kink bends in the logs, so each spot is also tried a standard deviation up and down.
func shareAcross(problem scheme.Problem, weights []float64) float64 {
	market, share := problem.Market, 1.0
	for trial := range 3 * len(weights) {
		var normal models.Vector
		for k, asset := range market.Assets {
			stdDev := problem.Market.StdDev(k, problem.Contract.Expiry)
			move := -asset.Yield * problem.Contract.Expiry
			if k == trial/3 {
				move += float64(trial%3-1) * stdDev
			}
			normal[k] = weights[k] * asset.Spot * stdDev * math.Exp(move)
		}
		var alone, mixed float64
		for a := range weights {
			alone += normal[a] * normal[a]
			for b := range a {
				mixed += 2 * market.Model.Correlation(a, b) * normal[a] * normal[b]
			}
		}
		if own := 1 + mixed/alone; own < share {
			share = own
		}
	}
	return share
}

// strongestCorrelation is the largest size of any pair's.
func strongestCorrelation(market *models.Market) (strongest float64) {
	for a := range market.Assets {
		for b := range a {
			strongest = max(strongest, math.Abs(market.Model.Correlation(a, b)))
		}
	}
	return strongest
}

// leastEigenvalue is that of the correlation matrix: the variance in the direction that diffuses least.
func leastEigenvalue(market *models.Market) float64 {
	matrix := mat.NewSymDense(len(market.Assets), nil)
	for a := range market.Assets {
		for b := range a + 1 {
			matrix.SetSym(a, b, market.Model.Correlation(a, b))
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(matrix, false) {
		return 0
	}
	return eigen.Values(nil)[0]
}
