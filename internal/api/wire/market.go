package wire

import (
	"cmp"
	"slices"

	"boundless/internal/api/jsonio"
	"boundless/internal/models"
)

// unknownAssets is the count for a market too faulty to tell.
const unknownAssets = 0

func countAssets(list field) int {
	switch {
	case !list.Exists():
		return 1
	case list.Kind() == jsonio.Array && list.Len() >= 2 && list.Len() <= models.MaxAssets:
		return list.Len()
	default:
		return unknownAssets
	}
}

// market fills out, which arrives with room for one asset.
func (r *reader) market(m *market, contract *models.Contract, out *models.Market) {
	if m.HullWhite.Exists() {
		r.shortRateMarket(m, contract, out)
		return
	}
	if rate, curve := r.either(m.Rate, m.RateCurve); curve {
		out.RateCurve = r.rateCurve(rate, contract.Expiry)
	} else {
		out.Rate = r.rate(rate)
	}
	future := r.name(m.Underlying, underlyingNames) == "future"
	if m.Assets.Exists() {
		out.Assets[0].Spot = refused
		r.severalAssets(m, contract.Expiry, future, out)
		return
	}
	only := &out.Assets[0]
	if r.question != Chain { // whose rows have the spot
		only.Spot = r.required(m.Spot)
	}
	out.Model = r.model(m, contract)
	if future {
		r.future(only, out, m.DividendYield, m.DividendYieldCurve, m.Dividends)
		return
	}
	if yield, curve := r.atMostOne(m.DividendYield, m.DividendYieldCurve); curve {
		only.YieldCurve = r.yieldCurve(yield, contract.Expiry)
	} else {
		only.Yield = r.rate(yield)
	}
	only.Dividends = r.dividends(m.Dividends, contract.Expiry)
}

var underlyingNames = []string{"spot", "future"}

// future makes an asset one, and refuses the fields by which it would pay anything.
func (r *reader) future(a *models.Asset, in *models.Market, income ...field) {
	a.Future, a.Yield, a.YieldCurve = true, in.Rate, in.RateCurve
	for _, f := range income {
		if f.Exists() {
			r.fail(f, models.CodeNotApplicable, "does not apply to a future, whose price holds all yields and dividends already; leave it out")
		}
	}
}

// dividends returns those that count, in order of time. Two at one time both count, in the order given.
func (r *reader) dividends(list field, expiry float64) (dividends []models.Dividend) {
	if !r.list(list, 0) {
		return nil
	}
	var past, late []int
	objects(r, list, dividendShape, func(i int, d *dividend) {
		paid := models.Dividend{Time: r.time(r.either(d.Time, d.Date))}
		if size, proportional := r.either(d.Amount, d.Fraction); proportional {
			paid.Fraction = r.number(size)
		} else {
			paid.Amount = r.number(size)
		}
		switch {
		case paid.Time <= 0:
			past = append(past, i)
		case models.Later(paid.Time, expiry) && !r.forFit:
			late = append(late, i)
		case paid.Amount > 0 || paid.Fraction > 0:
			if !models.Later(paid.Time, expiry) {
				paid.Time = min(paid.Time, expiry)
			}
			dividends = append(slices.Grow(dividends, list.Len()-i), paid)
		}
	})
	r.warnIgnored(past, "not after now, so taken to be out of the spot already")
	if r.question == Chain {
		r.warnIgnored(late, "after the last expiry, so not counted")
	} else if r.question != Portfolio {
		r.warnIgnored(late, "after expiry, so not counted")
	}
	slices.SortStableFunc(dividends, func(a, b models.Dividend) int { return cmp.Compare(a.Time, b.Time) })
	return dividends
}

// warnIgnored names the first of these dividends, so that a long schedule does not swell the answer.
func (r *reader) warnIgnored(positions []int, reason string) {
	switch len(positions) {
	case 0:
	case 1:
		r.warn(models.WarnDividendIgnored, "/market/dividends/%d is %s", positions[0], reason)
	default:
		r.warn(models.WarnDividendIgnored, "/market/dividends/%d and %d more are %s", positions[0], len(positions)-1, reason)
	}
}
