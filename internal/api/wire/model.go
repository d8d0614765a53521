package wire

import (
	"fmt"
	"math"

	"boundless/internal/models"
)

// modelKind says how to read one model of one asset. A new model needs a row in modelKinds.
type modelKind struct {
	// field is the one that brings the model. A market has exactly one of them.
	field func(*market) field
	read  func(r *reader, f field, expiry float64) models.Model
}

var modelKinds = []modelKind{
	{func(m *market) field { return m.Volatility }, func(r *reader, f field, expiry float64) models.Model {
		r.flat.Volatilities[0] = r.volatility(f, expiry)
		return r.flat
	}},
	{func(m *market) field { return m.VolatilityCurve }, (*reader).volatilityCurve},
	{func(m *market) field { return m.LocalVolatility }, (*reader).surface},
	{func(m *market) field { return m.VolatilityRange }, (*reader).volatilityRange},
	{func(m *market) field { return m.Heston }, (*reader).heston},
}

// model reads the model of a one-asset market.
func (r *reader) model(m *market, contract *models.Contract) (model models.Model) {
	var given field
	for _, kind := range modelKinds {
		switch f := kind.field(m); {
		case !f.Exists():
		case r.question == Implied:
			r.fail(f, models.CodeNotApplicable, leaveOutVolatility)
		case given.Exists():
			r.atMostOne(given, f)
		default:
			given, model = f, kind.read(r, f, contract.Expiry)
		}
	}
	if r.question == Implied || (r.ownVolatilities && !given.Exists()) {
		model = models.Flat(0)
	} else if !given.Exists() {
		r.fail(m.Volatility, models.CodeRequired, "is required, or else volatility_curve or local_volatility")
	}
	if m.FractionalOrder.Exists() {
		r.atMostOne(m.Heston, m.FractionalOrder)
		diffusion, _ := model.(models.Diffusion)
		model = models.Fractional{Diffusion: diffusion, Order: r.number(m.FractionalOrder)}
		if contract.Exercise != models.European {
			r.fail(m.FractionalOrder, models.CodeConflict, "is for European exercise only")
		}
	}
	return r.withCosts(m, model)
}

// volatilityOver reads a volatility that holds for that many years.
func (r *reader) volatilityOver(f field, years float64) float64 {
	if volatility := peek(f); volatility > f.high && volatility <= expiryDayVolatility.high {
		if volatility > models.HighestVolatility(years)*(1+roundingSlack) {
			r.fail(f, models.CodeOutOfRange, "must be %s, not %g, unless volatility * sqrt(expiry) is at most 2; %s", f.interval(), volatility, f.hint)
			return refused
		}
		f = f.under(expiryDayVolatility)
	}
	return r.number(f)
}

// volatility reads a constant one.
func (r *reader) volatility(f field, expiry float64) float64 {
	volatility := r.volatilityOver(f, expiry)
	if volatility > f.high || (volatility > 2 && volatility*math.Sqrt(expiry) > 2) {
		r.warnPercent(f, volatility)
	}
	return volatility
}

// rate reads a constant rate or yield, which defaults to 0.
func (r *reader) rate(f field) float64 {
	rate := r.optional(f)
	if math.Abs(rate) >= 0.5 {
		r.warnPercent(f, rate)
	}
	return rate
}

func (r *reader) warnPercent(f field, number float64) {
	r.warnings.Warn(models.WarnLooksLikePercent, fmt.Sprintf("%s is read as %.6g%%; for %.6g%% write %.6g", f.Pointer(), 100*number, number, number/100))
}
