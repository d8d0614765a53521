package draw

import (
	"math"

	"boundless/internal/models"
)

// OneFactor returns a market whose correlations are the products of the assets' loadings on a common factor.
func OneFactor(rate float64, loadings []float64, stocks ...Stock) models.Market {
	market := Market(rate, [3]float64{}, stocks...)
	model := market.Model.(*models.BlackScholes)
	for i, a := range loadings {
		for j, b := range loadings {
			model.Correlations[i][j] = a * b
		}
		model.Correlations[i][i] = 1
	}
	return market
}

// ManyFamilies lists the kinds on four or five assets. Their markets have full rank, so that every axis is in use.
func ManyFamilies() []Family {
	return []Family{
		family("european-on-many", onMany(1.2), paying("")),
		family("bermudan-held-on-many", onMany(0.6), exercised(models.Bermudan), neverExercised),
		family("bermudan-one-of-many", onMany(0.6), exercised(models.Bermudan), oneStrike),
	}
}

// onMany draws a one-factor market, with volatilities up to the highest and correlations up to 0.96 in size.
func onMany(highest float64) func(*dice, *models.Request) {
	return func(d *dice, r *models.Request) {
		stocks := make([]Stock, 4+d.IntN(2))
		loadings := make([]float64, len(stocks))
		for i := range stocks {
			stocks[i] = Stock{
				Spot:       r.Market.Assets[0].Spot * d.between(0.85, 1.15),
				Volatility: d.oneOf(d.logBetween(0.05, highest), d.between(0.1, 0.5)),
				Yield:      d.oneOf(0, d.between(-0.01, 0.12), d.between(0, 0.08)),
			}
			loadings[i] = d.oneOf(1, 1, 1, -1) * d.between(0.05, 0.98)
		}
		r.Market = OneFactor(r.Market.Rate, loadings, stocks...)
	}
}

// neverExercised is a call on the max or on a basket, with no yield and a positive rate: a European in all but name.
func neverExercised(d *dice, r *models.Request) {
	r.Market.Rate = max(math.Abs(r.Market.Rate), 0.002)
	for i := range r.Market.Assets {
		r.Market.Assets[i].Yield = 0
	}
	paying([]string{"max", "basket"}[d.IntN(2)])(d, r)
	switch payoff := r.Contract.Payoff.(type) {
	case models.Max:
		r.Contract.Payoff = models.Max{Side: models.Call, Strikes: payoff.Strikes}
	case models.Basket:
		r.Contract.Payoff = models.Basket{Side: models.Call, Weights: payoff.Weights, Strike: payoff.Strike}
	}
}

// oneStrike is a put on the min or a digital call with strikes of 0 on all assets but one, which alone then matters.
func oneStrike(d *dice, r *models.Request) {
	strikes := make([]float64, len(r.Market.Assets))
	i := d.IntN(len(strikes))
	strikes[i] = r.Market.Assets[i].Spot * math.Exp(d.between(-1.2, 1.2)*r.Market.StdDev(i, r.Contract.Expiry))
	if r.Contract.Payoff = (models.Min{Side: models.Put, Strikes: strikes}); d.chance(0.3) {
		r.Contract.Payoff = models.CashOrNothing{Side: models.Call, Strikes: strikes, Cash: 100}
	}
}
