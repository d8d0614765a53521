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
	if rate, curve := r.either(m.Rate, m.RateCurve); curve {
		out.RateCurve = r.rateCurve(rate, contract.Expiry)
	} else {
		out.Rate = r.number(rate)
	}
	if m.Assets.Exists() {
		out.Assets[0].Spot = refused
		r.severalAssets(m, out)
		return
	}
	out.Assets[0] = models.Asset{Spot: r.required(m.Spot), Yield: r.optional(m.DividendYield)}
	out.Model = r.model(m, contract)
	out.Assets[0].Dividends = r.dividends(m.Dividends, contract.Expiry)
}

// dividends returns those that count, in order of time. Two at one time both count, in the order given.
func (r *reader) dividends(list field, expiry float64) (dividends []models.Dividend) {
	if !r.list(list, 0) {
		return nil
	}
	ignored := 0
	objects(r, list, dividendShape, func(i int, d *dividend) {
		paid := models.Dividend{Time: r.time(r.either(d.Time, d.Date))}
		if size, proportional := r.either(d.Amount, d.Fraction); proportional {
			paid.Fraction = r.number(size)
		} else {
			paid.Amount = r.number(size)
		}
		switch {
		case paid.Time <= 0 || paid.Time > expiry:
			ignored++
			r.warnIgnoredDividend(i, ignored, paid.Time)
		case paid.Amount > 0 || paid.Fraction > 0:
			dividends = append(slices.Grow(dividends, list.Len()-i), paid)
		}
	})
	slices.SortStableFunc(dividends, func(a, b models.Dividend) int { return cmp.Compare(a.Time, b.Time) })
	return dividends
}

// warnIgnoredDividend names the first few, so that a long schedule does not swell the answer.
func (r *reader) warnIgnoredDividend(position, ignored int, time float64) {
	const named = 8
	switch {
	case ignored > named+1:
	case ignored > named:
		r.warn(models.WarnDividendIgnored, "more dividends, from /market/dividends/%d on, fall outside the option's life and do not count", position)
	case time <= 0:
		r.warn(models.WarnDividendIgnored, "/market/dividends/%d is not after now, so it is taken to be out of the spot already", position)
	default:
		r.warn(models.WarnDividendIgnored, "/market/dividends/%d comes after expiry and does not count", position)
	}
}
