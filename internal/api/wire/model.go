package wire

import (
	"boundless/internal/models"
)

// modelKind says how to read one model of one asset. A new model needs a row in modelKinds.
type modelKind struct {
	// field is the one that brings the model. A market has exactly one of them.
	field func(*market) field
	read  func(r *reader, f field, expiry float64) models.Model
}

var modelKinds = []modelKind{
	{func(m *market) field { return m.Volatility }, func(r *reader, f field, _ float64) models.Model { return models.Flat(r.number(f)) }},
	{func(m *market) field { return m.VolatilityCurve }, (*reader).volatilityCurve},
	{func(m *market) field { return m.LocalVolatility }, (*reader).surface},
}

// model reads the model of a one-asset market.
func (r *reader) model(m *market, contract *models.Contract) (model models.Model) {
	var given field
	for _, kind := range modelKinds {
		switch f := kind.field(m); {
		case !f.Exists():
		case r.question == Implied:
			r.fail(f, "must be left out: the volatility is what this route finds")
		case given.Exists():
			r.atMostOne(given, f)
		default:
			given, model = f, kind.read(r, f, contract.Expiry)
		}
	}
	if r.question == Implied {
		model = models.Flat(0)
	} else if !given.Exists() {
		r.fail(m.Volatility, "is required, or else volatility_curve or local_volatility")
	}
	if m.FractionalOrder.Exists() {
		diffusion, _ := model.(models.Diffusion)
		model = models.Fractional{Diffusion: diffusion, Order: r.number(m.FractionalOrder)}
		if contract.Exercise != models.European {
			r.fail(m.FractionalOrder, "is for European exercise only")
		}
	}
	return model
}
