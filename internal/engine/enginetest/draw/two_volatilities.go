package draw

import (
	"math"

	"boundless/internal/models"
)

// TwoVolatilityFamilies lists the kinds under a range of volatility or hedging costs.
func TwoVolatilityFamilies() []Family {
	return []Family{
		family("two-volatilities", anyPayoff, sometimes(structure), sometimes(rateCurve), twoVolatilities),
		family("two-volatilities-early", sometimes(anyPayoff), sometimes(structure), sometimes(american), bermudanUnlessAmerican, twoVolatilities),
		family("two-volatilities-barrier", sometimes(anyPayoff), barrier, sometimes(watchedOnDates), sometimes(american), twoVolatilities),
		family("two-volatilities-window", sometimes(anyPayoff), barrier, window, sometimes(american), twoVolatilities),
	}
}

// structure makes the payoff one whose gamma has both signs.
func structure(d *dice, r *models.Request) {
	middle := r.Market.Assets[0].Spot * math.Exp(stdDev(r)*d.between(-1, 1))
	r.Contract.Payoff = d.custom(middle, middle*min(stdDev(r)*d.between(0.3, 1), 0.45))
}

// rateCurve is curves, with the volatility left constant.
func rateCurve(d *dice, r *models.Request) {
	flat := r.Market.Model
	curves(d, r)
	r.Market.Model = flat
}

// twoVolatilities makes the volatility the higher of two.
func twoVolatilities(d *dice, r *models.Request) {
	higher, ask := min(r.Market.Volatility(0), 1.5/math.Sqrt(r.Contract.Expiry)), d.chance(0.5)
	r.Market.Model = models.TwoVolatilities{Lower: higher * d.between(0.25, 1), Upper: higher, Ask: ask}
	if leland := d.between(0.02, 0.9); d.chance(0.5) {
		own := higher / math.Sqrt(1+leland)
		r.Market.Model = models.TwoVolatilities{Lower: own, Upper: own, Cost: leland * own, Hedged: true, Ask: ask}
	}
}
