package reference

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"boundless/internal/models"
)

// onMany values the contracts on four or five assets that have an independent price: European baskets, other
// Europeans under one-factor correlations, and Bermudans that are held to expiry or depend on one asset.
func onMany(request *models.Request, effort Effort) (Truth, bool) {
	terms, _ := models.TermsOf(request.Contract.Payoff)
	if request.Contract.Exercise != models.European && !heldToExpiry(&terms, &request.Market) {
		return onOneOfMany(request, &terms, effort)
	}
	own, price := *request, basketMean
	if terms.Shape != models.ShapeBasket {
		if _, ok := factorLoadings(&request.Market); !ok {
			return Truth{}, false
		}
		own.Greeks, price = own.Greeks&^models.Correlation, oneFactorMean // a bump would leave the one-factor matrices
	}
	// Every price takes the same rule, so that differences are smooth. A coarser rule shows its error.
	at := func(fineness int) Truth {
		return byDifferences(&own, 0, func(c *models.Contract, m *models.Market, _ float64) float64 {
			return math.Exp(-m.Interest(c.Expiry)) * price(&terms, m, c.Expiry, fineness)
		})
	}
	truth, coarse := at(3), at(2)
	truth.Errors.Price = math.Abs(truth.Price - coarse.Price)
	for q := range truth.Greeks.Known.Quantities(terms.Assets) {
		truth.set(q, truth.Greeks.At(q), truth.Errors.Greeks.At(q)+math.Abs(truth.Greeks.At(q)-coarse.Greeks.At(q)))
	}
	return truth, true
}

// heldToExpiry reports whether the contract is a convex call whose discounted payoff rises on average.
func heldToExpiry(t *models.Terms, market *models.Market) bool {
	return t.Shape != models.ShapeDigital && t.Side > 0 && t.Pick >= 0 && market.Rate > 0 && t.Amount >= 0 && slices.Min(t.Weights[:]) >= 0 &&
		!slices.ContainsFunc(market.Assets, func(a models.Asset) bool { return a.Yield > 0 })
}

// onOneOfMany values a put on the min, or a digital call, all but one of whose strikes are 0.
func onOneOfMany(request *models.Request, t *models.Terms, effort Effort) (Truth, bool) {
	struck := func(strike float64) bool { return strike > 0 }
	i, contract := slices.IndexFunc(t.Strikes[:], struck), request.Contract
	switch {
	case i < 0 || slices.ContainsFunc(t.Strikes[i+1:], struck):
		return Truth{}, false
	case t.Shape == models.ShapeDigital && t.Side > 0:
		contract.Payoff = models.CashOrNothing{Side: models.Call, Strikes: t.Strikes[i : i+1], Cash: t.Amount}
	case t.Pick < 0 && t.Side < 0:
		contract.Payoff = models.Vanilla{Side: models.Put, Strike: t.Strikes[i]}
	default:
		return Truth{}, false
	}
	reduce := func(m *models.Market) (*models.Contract, *models.Market) {
		return &contract, &models.Market{Model: models.Flat(m.Volatility(i)), Rate: m.Rate, Assets: m.Assets[i : i+1]}
	}
	return onGrid(request, effort, reduce, func(_ *models.Market, v models.Valuation) models.Valuation {
		g := &v.Greeks
		delta, gamma := g.Deltas[0], g.Gammas[0][0]
		g.Deltas[0], g.Gammas[0][0] = 0, 0
		g.Deltas[i], g.Gammas[i][i] = delta, gamma
		return v
	}), true
}

// factorLoadings returns b such that the correlations are bi bj, if there is one with no zero and none of size 1.
func factorLoadings(market *models.Market) (b models.Vector, ok bool) {
	c := market.Model.Correlation
	b[0] = math.Sqrt(c(0, 1) * c(0, 2) / c(1, 2))
	for j := 1; j < len(market.Assets); j++ {
		b[j] = c(0, j) / b[0]
		for i := range j {
			if !(math.Abs(c(i, j)-b[i]*b[j]) < 1e-12 && max(b[i]*b[i], b[j]*b[j]) < 1) {
				return b, false
			}
		}
	}
	return b, true
}

// legendre is the Gauss-Legendre rule on [0, 1] with four points for each unit of fineness.
func legendre(fineness int) (x, weights []float64) {
	x, weights = make([]float64, 4*fineness), make([]float64, 4*fineness)
	quad.Legendre{}.FixedLocations(x, weights, 0, 1)
	return x, weights
}

// oneFactorMean is the mean payoff of an extreme or a digital. Given the common factor the assets are
// independent, so the chance that they all lie on one side of their levels is a product.
func oneFactorMean(t *models.Terms, market *models.Market, expiry float64, fineness int) (mean float64) {
	b, _ := factorLoadings(market)
	var centres, common, own models.Vector
	for i, asset := range market.Assets {
		stdDev := market.StdDev(i, expiry)
		centres[i] = math.Log(asset.Spot) + market.Growth(i, expiry) - stdDev*stdDev/2
		common[i], own[i] = stdDev*b[i], stdDev*math.Sqrt(1-b[i]*b[i])
	}
	x, weights := legendre(fineness)
	step := 0.5 / float64(fineness) // the trapezoid rule converges geometrically on the factor
	for z := slices.Min(common[:]) - 7; z < slices.Max(common[:])+7; z += step {
		// all is the chance that side * (Si - Ki - shift) > 0 for every asset.
		all := func(side, shift float64) float64 {
			chance := 1.0
			for i := range t.Assets {
				chance *= distuv.UnitNormal.CDF(side * (centres[i] + common[i]*z - math.Log(max(t.Strikes[i]+shift, 0))) / own[i])
			}
			return chance
		}
		if t.Shape == models.ShapeDigital {
			mean += step * distuv.UnitNormal.Prob(z) * t.Amount * all(t.Side, 0)
			continue
		}
		// The mean is the integral, over y > 0, of the chance that more than y is paid. Panels end at each asset's quantiles.
		ends := []float64{0}
		for i := range t.Assets {
			for q := -7.5; q < 8+own[i]; q += 2.5 / math.Ceil(own[i]) {
				ends = append(ends, max(t.Side*(math.Exp(centres[i]+common[i]*z+own[i]*q)-t.Strikes[i]), 0))
			}
		}
		slices.Sort(ends)
		ends = slices.Compact(ends)
		for p, end := range ends[1:] {
			for n, weight := range weights {
				chance := all(-t.Pick, t.Side*(ends[p]+x[n]*(end-ends[p])))
				if t.Side == t.Pick {
					chance = 1 - chance
				}
				mean += step * distuv.UnitNormal.Prob(z) * weight * (end - ends[p]) * chance
			}
		}
	}
	return mean
}
