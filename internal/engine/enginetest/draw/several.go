package draw

import (
	"fmt"
	"math"
	"slices"

	"boundless/internal/models"
)

// Stock is an asset with its volatility, for contracts that are written out by hand.
type Stock struct{ Spot, Volatility, Yield float64 }

// Market returns a Black-Scholes market, with the correlations of the pairs 01, 02 and 12.
func Market(rate float64, correlations [3]float64, stocks ...Stock) models.Market {
	x, y, z := correlations[0], correlations[1], correlations[2]
	if len(stocks) < 3 {
		y, z = 0, 0
	}
	model := &models.BlackScholes{Correlations: models.Matrix{{1, x, y}, {x, 1, z}, {y, z, 1}}}
	market := models.Market{Model: model, Rate: rate}
	for i, stock := range stocks {
		market.Assets, model.Volatilities[i] = append(market.Assets, models.Asset{Spot: stock.Spot, Yield: stock.Yield}), stock.Volatility
	}
	return market
}

// SetVolatility gives a Black-Scholes market a model of its own, with one volatility replaced.
func SetVolatility(market *models.Market, asset int, volatility float64) {
	model := *market.Model.(*models.BlackScholes)
	model.Volatilities[asset], market.Model = volatility, &model
}

// Payoffs are the kinds that Several knows.
var Payoffs = []string{"max", "min", "basket", "spread", "exchange", "cash_or_nothing"}

// Several is the family on that many assets with one of Payoffs, or any if that is empty.
// Expiries run from a day to ten years, or to three under early exercise.
func Several(assets int, payoff string, exercise models.Exercise) Family {
	return family(fmt.Sprintf("%v-on-%d%s", exercise, assets, payoff), onSeveral(assets, 0.95), exercised(exercise), paying(payoff))
}

// SeveralFamilies lists the kinds on several assets for which there is an independent price.
func SeveralFamilies() []Family {
	return append([]Family{
		Several(2, "", models.European), Several(3, "", models.European),
		family("american-ratio", onSeveral(2, 0.95), exercised(models.American), onRatio),
		family("bermudan-ratio", onSeveral(2, 0.95), exercised(models.Bermudan), onRatio),
	}, ManyFamilies()...)
}

// Tame is the family of Europeans that the papers' schemes take. No asset's
// volatility * sqrt(expiry) * power passes widest, and no correlation tightest in size.
func Tame(assets int, widest, tightest float64) Family {
	narrow := func(d *dice, r *models.Request) {
		for i := range r.Market.Assets {
			own := widest * math.Pow(0.01, math.Pow(d.Float64(), 2))
			SetVolatility(&r.Market, i, own/math.Sqrt(r.Contract.Expiry))
			r.Market.Assets[i].Yield = r.Market.Rate + d.between(-2, 2)*min(own/r.Contract.Expiry, 0.03)
		}
		r.Contract.Payoff = models.Vanilla{Side: models.Side(d.oneOf(1, -1)), Strike: r.Market.Assets[0].Spot * math.Exp(1.2*stdDev(r)*d.NormFloat64())}
	}
	name := fmt.Sprintf("tame-on-%d", assets)
	if assets > 1 {
		return family(name, onSeveral(assets, -tightest), narrow, paying(""))
	}
	return family(name, narrow, anyPayoff, func(_ *dice, r *models.Request) {
		pieces := r.Contract.Payoff.(models.Piecewise).AppendPieces(nil)
		SetVolatility(&r.Market, 0, r.Market.Volatility(0)/max(1, pieces[0].Power, pieces[len(pieces)-1].Power))
	})
}

// onSeveral draws a market with correlations up to the size of tightest. If that
// is positive, some markets also have them at or next to the edge of what is valid.
func onSeveral(assets int, tightest float64) func(*dice, *models.Request) {
	return func(d *dice, r *models.Request) {
		stocks := make([]Stock, assets)
		for i := range stocks {
			stocks[i] = Stock{
				Spot:       r.Market.Assets[0].Spot * d.between(0.85, 1.15),
				Volatility: d.oneOf(d.oneOf(0.05, 1.2), d.logBetween(0.05, 1.2), d.between(0.1, 0.5), d.between(0.1, 0.5)),
				Yield:      d.oneOf(0, d.between(-0.01, 0.12), d.between(0, 0.08)),
			}
		}
		for valid := false; !valid; valid = models.Semidefinite(r.Market.Model.(*models.BlackScholes).Correlations) {
			x, y, z := tightest*d.between(-1, 1), tightest*d.between(-1, 1), tightest*d.between(-1, 1)
			switch {
			case tightest < 0 && d.chance(0.5):
				x = math.Copysign(tightest, x)
			case tightest > 0 && d.chance(0.15):
				if x = d.oneOf(-1, -0.99, 0.99, 1); assets == 3 {
					x = d.oneOf(x, -0.5, -0.49, d.between(-0.9, 0.9))
					y = d.oneOf(x, y)
					z = d.oneOf(x, x*y+d.oneOf(-1, -0.99, 0.99, 1)*math.Sqrt((1-x*x)*(1-y*y)))
				}
			}
			r.Market = Market(r.Market.Rate, [3]float64{x, y, z}, stocks...)
		}
	}
}

func exercised(exercise models.Exercise) func(*dice, *models.Request) {
	return func(d *dice, r *models.Request) {
		if exercise == models.European {
			return
		}
		r.Contract.Expiry = d.logBetween(0.1, 3)
		if american(d, r); exercise == models.Bermudan {
			bermudan(d, r)
		} else if d.chance(0.15) {
			lateStart(d, r)
		}
	}
}

func paying(payoff string) func(*dice, *models.Request) {
	return func(d *dice, r *models.Request) {
		side, shared := models.Side(d.oneOf(-1, 1)), d.chance(0.5)
		var strikes, weights []float64
		var basketStrike float64
		for i, asset := range r.Market.Assets {
			strike := asset.Spot * math.Exp(d.between(-1.2, 1.2)*min(r.Market.StdDev(i, r.Contract.Expiry), 1.5))
			weights = append(weights, d.between(0.2, 1))
			basketStrike += weights[i] * strike
			if shared && i > 0 {
				strike = strikes[0]
			}
			strikes = append(strikes, strike)
		}
		others := len(strikes) - 1
		spread := append([]float64{1}, slices.Repeat([]float64{-1 / float64(others)}, others)...)
		kind := slices.Index(Payoffs, payoff)
		if kind < 0 {
			kind = d.IntN(len(Payoffs))
		}
		r.Contract.Payoff = []models.Payoff{
			models.Max{Side: side, Strikes: strikes},
			models.Min{Side: side, Strikes: strikes},
			models.Basket{Side: side, Weights: weights, Strike: basketStrike},
			models.Basket{Side: side, Weights: spread, Strike: math.Abs(strikes[0] - r.Market.Assets[1].Spot)},
			models.Basket{Side: side, Weights: spread},
			models.CashOrNothing{Side: side, Strikes: strikes, Cash: d.oneOf(1, 100)},
		}[kind]
	}
}

// onRatio gives two assets a payoff with no strike, which depends on the ratio of their spots alone.
func onRatio(d *dice, r *models.Request) {
	none, exchange := []float64{0, 0}, models.Basket{Side: models.Side(d.oneOf(-1, 1)), Weights: []float64{1, -1}}
	r.Contract.Payoff = []models.Payoff{exchange, exchange, models.Max{Side: models.Call, Strikes: none}, models.Min{Side: models.Call, Strikes: none}}[d.IntN(4)]
}
