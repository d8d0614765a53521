package asian

import (
	"math"

	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// reduction writes an Asian's value at a spot S, when today's is S0, as
//
//	scale * (S/S0)^outer * F(z * (S/S0)^inner) + shares * S + cash
//
// F is the value of a European vanilla on another asset, whose spot today is z.
// The vanilla and z are free of rates and volatilities, so that one grid serves every bumped market.
type reduction struct {
	contract     models.Contract
	z            float64
	outer, inner float64
	// in returns what depends on the market.
	in func(*models.Market) image
}

// image is the other asset's market, with the amounts in the formula of a reduction.
type image struct {
	market              *models.Market
	scale, shares, cash float64
}

func reduce(a models.Asian, problem *scheme.Problem) reduction {
	expiry, market := problem.Contract.Expiry, problem.Market
	switch {
	case a.Geometric:
		return geometric(a, expiry, market)
	case a.AverageStrike:
		return averageStrike(a, expiry, market)
	case problem.Greeks == 0 && len(problem.Spots) == 1 && !problem.Certain() && len(a.FixingTimes) > 0 && a.Strike > a.Accrued():
		return reversed(a, expiry, market)
	}
	return averagePrice(a, expiry, market)
}

// geometric is a vanilla on the lognormal X of models.GeometricLaw.
func geometric(a models.Asian, expiry float64, market *models.Market) reduction {
	spot, law := market.Assets[0].Spot, a.GeometricLaw(market, expiry)
	r := reduction{z: spot * math.Exp(law.Level), inner: law.Power}
	r.contract = models.Contract{Payoff: models.Vanilla{Side: a.Side, Strike: a.Strike}, Expiry: expiry}
	if a.AverageStrike {
		r.contract.Payoff, r.outer = models.Vanilla{Side: -a.Side, Strike: spot}, 1
	}
	assets := []models.Asset{{Spot: r.z}}
	r.in = func(m *models.Market) image {
		law, other := a.GeometricLaw(m, expiry), &models.Market{Model: models.Flat(0), Assets: assets}
		if expiry > 0 { // the vanilla's own discount is 1 / exp(Growth), which the scale undoes
			other.Model, other.Rate = models.Flat(math.Sqrt(law.Variance/expiry)), law.Growth/expiry
		}
		return image{market: other, scale: math.Exp(law.Growth + r.outer*m.LogForward(expiry) - m.Interest(expiry))}
	}
	return r
}

// averagePrice follows Z = (K - the average accrued so far) * S0 / S, with the share as numeraire (Andreasen, 1998).
// Each fixing lowers Z by a fixed amount, as a cash dividend does, and the put is lost once Z reaches 0.
// So the put is a call on Z, struck at the last fixing's amount. The call follows by parity.
func averagePrice(a models.Asian, expiry float64, market *models.Market) reduction {
	spot, fixings, unmet := market.Assets[0].Spot, amounts(a, market), a.Strike-a.Accrued()
	r := reduction{contract: models.Contract{Payoff: models.Constant(0)}, z: spot}
	side, decided := float64(a.Side), unmet <= 0 || len(fixings) == 0
	// linear is true if the value holds the mean of s(A - K): by parity, or because it is sure to be paid.
	linear := a.Side == models.Call
	if len(fixings) == 0 {
		linear = side*unmet < 0
	}
	var drops []models.Dividend
	if last := len(fixings) - 1; !decided {
		r.contract = models.Contract{Payoff: models.Vanilla{Side: models.Call, Strike: fixings[last].Amount}, Expiry: fixings[last].Time}
		r.z, r.outer, r.inner, drops = unmet, 1, -1, fixings[:last]
	}
	r.in = func(m *models.Market) image {
		discount := math.Exp(-m.Interest(expiry))
		im := image{market: inShares(m, r.z, drops), scale: math.Exp(m.Interest(r.contract.Expiry) - m.Interest(expiry))}
		if linear {
			im.shares, im.cash = side*discount*forwardSum(fixings, m)/spot, -side*discount*unmet
		}
		return im
	}
	return r
}

// averageStrike follows Z = (the average accrued so far) * S0 / S, with the share as numeraire. Each fixing raises Z by
// a fixed amount, as a negative cash dividend does. The call is a put on Z, and the put follows by parity.
func averageStrike(a models.Asian, expiry float64, market *models.Market) reduction {
	spot, fixings, accrued := market.Assets[0].Spot, amounts(a, market), a.Accrued()
	final := spot
	for _, dividend := range market.Assets[0].Dividends {
		final *= 1 - dividend.Fraction
	}
	r, open, start, strike := reduction{z: accrued, outer: 1, inner: -1}, fixings, 0.0, final
	if accrued == 0 { // Z stays 0 up to the first fixing, and the value is in proportion to the spot
		r.z, r.inner, start, open = open[0].Amount, 0, open[0].Time, open[1:]
	}
	if last := len(open) - 1; last >= 0 && !models.Later(expiry, open[last].Time) {
		strike, open = max(final-open[last].Amount, 0), open[:last]
	}
	rises := make([]models.Dividend, len(open))
	for i, fixing := range open {
		rises[i] = models.Dividend{Time: fixing.Time - start, Amount: -fixing.Amount}
	}
	r.contract = models.Contract{Payoff: models.Vanilla{Side: models.Put, Strike: strike}, Expiry: expiry - start}
	r.in = func(m *models.Market) image {
		im := image{market: inShares(m, r.z, nil), scale: math.Exp(m.Growth(0, start) - m.Interest(start))}
		if start > 0 {
			im.market = im.market.Aged(start)
		}
		if im.market.Assets[0].Dividends = rises; a.Side == models.Put {
			discount := math.Exp(-m.Interest(expiry))
			im.shares, im.cash = discount*(forwardSum(fixings, m)-final*math.Exp(m.Growth(0, expiry)))/spot, discount*accrued
		}
		return im
	}
	return r
}

// amounts lists what each moment would add to an arithmetic average, if only dividends moved the spot.
func amounts(a models.Asian, market *models.Market) []models.Dividend {
	fixings, each := make([]models.Dividend, 0, len(a.FixingTimes)), market.Assets[0].Spot*a.Weight()
	for t, kept := range a.Kept(market.Assets[0].Dividends) {
		if last := len(fixings) - 1; last >= 0 && !models.Later(t, fixings[last].Time) {
			fixings[last].Amount += each * kept
		} else {
			fixings = append(fixings, models.Dividend{Time: t, Amount: each * kept})
		}
	}
	return fixings
}

// forwardSum is the mean of what these fixings add to the average.
func forwardSum(fixings []models.Dividend, m *models.Market) (sum float64) {
	for _, fixing := range fixings {
		sum += fixing.Amount * math.Exp(m.Growth(0, fixing.Time))
	}
	return sum
}

// inShares is the market of an amount of money counted in shares. The rate and the yield trade places.
func inShares(m *models.Market, spot float64, dividends []models.Dividend) *models.Market {
	return &models.Market{
		Model: m.Model, Rate: m.Assets[0].Yield, RateCurve: m.Assets[0].YieldCurve,
		Assets: []models.Asset{{Spot: spot, Yield: m.Rate, YieldCurve: m.RateCurve, Dividends: dividends}},
	}
}
