package asian

import (
	"math"

	"boundless/internal/models"
)

// reversed is an arithmetic average price with time run backwards. For the returns R between fixings, those to come add up to
//
//	R1 (a1 + R2 (a2 + ... Rm am))
//
// So Z starts at the last amount, and each earlier fixing raises it. The put is a put on Z, and the call follows by parity.
// Z stays in a far narrower range than in averagePrice, but it gives the value at today's spot alone, and no delta.
func reversed(a models.Asian, expiry float64, market *models.Market) reduction {
	spot, fixings, unmet := market.Assets[0].Spot, amounts(a, market), a.Strike-a.Accrued()
	last := fixings[len(fixings)-1]
	rises := make([]models.Dividend, len(fixings)-1)
	for i := range rises {
		fixing := fixings[len(rises)-1-i]
		rises[i] = models.Dividend{Time: last.Time - fixing.Time, Amount: -fixing.Amount}
	}
	r := reduction{contract: models.Contract{Payoff: models.Vanilla{Side: models.Put, Strike: unmet}, Expiry: last.Time}, z: last.Amount}
	assets := []models.Asset{{Spot: r.z, Dividends: rises}}
	r.in = func(m *models.Market) image {
		// The carry is the other market's rate, whose discount the scale undoes.
		im := image{market: &models.Market{Model: m.Model, Rate: m.Carry(0, 0), Assets: assets}, scale: math.Exp(m.Growth(0, last.Time) - m.Interest(expiry))}
		if m.RateCurve != nil || m.Assets[0].YieldCurve != nil {
			im.market.Rate, im.market.RateCurve = 0, backwards(fixings, func(from, to float64) float64 { return (m.Growth(0, to) - m.Growth(0, from)) / (to - from) })
		}
		if m.VolatilityCurve() != nil {
			im.market.Model = &models.BlackScholes{Curve: backwards(fixings, func(from, to float64) float64 {
				return math.Sqrt(max(m.Variance(to)-m.Variance(from), 0) / (to - from))
			})}
		}
		if a.Side == models.Call {
			discount := math.Exp(-m.Interest(expiry))
			im.shares, im.cash = discount*forwardSum(fixings, m)/spot, -discount*unmet
		}
		return im
	}
	return r
}

// backwards returns the curve of a mean over the time back from the last fixing, with a point at each other fixing and at today.
func backwards(fixings []models.Dividend, mean func(from, to float64) float64) models.Curve {
	curve, end := make(models.Curve, len(fixings)), fixings[len(fixings)-1].Time
	for i := range curve {
		from := 0.0
		if earlier := len(fixings) - 2 - i; earlier >= 0 {
			from = fixings[earlier].Time
		}
		curve[i] = models.CurvePoint{Time: end - from, Value: mean(from, end)}
	}
	return curve
}
