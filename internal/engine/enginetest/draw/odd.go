package draw

import (
	"math"
	"math/rand/v2"
	"slices"

	"boundless/internal/models"
)

// MakeOdd pushes a few of a request's numbers to the ends of what the API admits.
func MakeOdd(r *models.Request, seed int) {
	d := &dice{rand.New(rand.NewPCG(uint64(seed), 1))}
	contract, market := &r.Contract, &r.Market
	for range 1 + d.IntN(3) {
		k := d.IntN(len(market.Assets))
		asset := &market.Assets[k]
		model, _ := market.Model.(*models.BlackScholes)
		switch kind := d.IntN(10); {
		case kind == 0 && model != nil && model.Curve == nil:
			SetVolatility(market, k, d.oneOf(0, 1e-100, 1e-16, 1e-9, 1e-6, 1e-4, 0.003, 5))
		case kind == 1 && market.RateCurve == nil:
			market.Rate = d.oneOf(-1, -0.3, 0, 1e-12, 1)
		case kind == 2:
			asset.Yield = d.oneOf(-1, -0.3, market.Rate, 1)
		case kind == 3:
			asset.Spot *= d.oneOf(1e-12, 1e-3, 0.5, 2, 1e3, 1e12)
		case kind == 4:
			contract.Expiry = max(contract.Expiry, d.oneOf(30, 100))
		case kind == 5 && len(asset.Dividends) > 0:
			asset.Dividends[0].Time *= d.oneOf(1e-300, 1e-12, 1e-6)
			asset.Dividends[0].Amount *= d.oneOf(1e-12, 1, 30, 1e6)
		case kind == 6 && contract.Barrier != nil:
			contract.Barrier.Lower, contract.Barrier.Upper = asset.Spot*d.oneOf(0, 1e-9, 1-1e-15, 1-1e-6), asset.Spot*d.oneOf(1+1e-15, 1+1e-6, 1e9)
		case kind == 7 && contract.Exercise == models.American:
			contract.ExerciseFrom = contract.Expiry * d.oneOf(1e-300, 1e-9, 1-1e-15, 1)
		case kind == 8 && model != nil && model.Curve != nil:
			last := model.Curve[len(model.Curve)-1]
			model.Curve = append(slices.Clip(model.Curve), models.CurvePoint{Time: last.Time * 1.1, Value: last.Value / math.Sqrt(1.1)})
		case kind == 9 && len(market.Assets) == 1:
			contract.Payoff = models.Power{Side: models.Side(d.oneOf(1, -1)), Strike: d.oneOf(0, 0.5, 1, 1.05, 75), Exponent: d.oneOf(1e-100, 1e-4, 0.01)}
		case kind == 9:
			if basket, ok := contract.Payoff.(models.Basket); ok {
				basket.Weights[0] = d.oneOf(0, 1e9)
			}
		}
	}
}
