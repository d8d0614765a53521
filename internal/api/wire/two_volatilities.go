package wire

import (
	"boundless/internal/api/jsonio"
	"boundless/internal/models"
)

type volatilityRange struct {
	Lower field `json:"lower" validate:"gte=0,lte=5" unit:"volatility"`
	Upper field `json:"upper" validate:"gte=0,lte=5" unit:"volatility"`
	Side  field `json:"side"  advice:"ask is the seller's price, and bid the buyer's"`
}

type transactionCosts struct {
	Rate            field `json:"rate"             validate:"gte=0,lt=1"   unit:"rate"`
	RehedgeInterval field `json:"rehedge_interval" validate:"gt=0,lte=100" unit:"years"`
	Side            field `json:"side"             advice:"ask is the seller's price, and bid the buyer's"`
}

var (
	rangeShape = describe[volatilityRange]("VolatilityRange", "")
	costsShape = describe[transactionCosts]("TransactionCosts", "")

	quoteSideNames = []string{"bid", "ask"}
)

// takesTwoVolatilities reports whether the route does, and the field is an object. It refuses the field if not.
func (r *reader) takesTwoVolatilities(f field) bool {
	switch {
	case r.question == Portfolio:
		r.fail(f, models.CodeUnsupported, "does not apply to a portfolio: with two volatilities the prices of positions do not add; "+
			"price those of one expiry together, as one custom payoff, at /v1/price")
	case r.question != Price && r.question != Ladder && r.question != Convergence:
		r.fail(f, models.CodeUnsupported, "does not apply to this route, which works with one volatility; /v1/price, /v1/ladder and /v1/convergence take it")
	case r.quoted.FractionalOrder.Exists():
		r.atMostOne(f, r.quoted.FractionalOrder)
	default:
		return r.is(f, jsonio.Object)
	}
	return false
}

func (r *reader) volatilityRange(f field, expiry float64) models.Model {
	if !r.takesTwoVolatilities(f) {
		return nil
	}
	var v volatilityRange
	rangeShape.open(f.Value, &v)
	model := models.TwoVolatilities{
		Lower: r.volatility(r.need(v.Lower), expiry), Upper: r.volatility(r.need(v.Upper), expiry), Ask: r.name(r.need(v.Side), quoteSideNames) == "ask",
	}
	if model.Upper < model.Lower {
		r.fail(v.Upper, models.CodeInvalidValue, "must be at least lower, which is %g", model.Lower)
	}
	r.finish(f.Value, rangeShape.Shape)
	return model
}

// withCosts adds any transaction costs to the model that the market's other fields give.
func (r *reader) withCosts(m *market, model models.Model) models.Model {
	f := m.TransactionCosts
	if !f.Exists() || !r.takesTwoVolatilities(f) {
		return model
	}
	var c transactionCosts
	costsShape.open(f.Value, &c)
	volatility := refused
	if m.Volatility.Exists() {
		volatility = r.flat.Volatilities[0]
	} else if model != nil {
		r.fail(f, models.CodeConflict, "goes only with a constant volatility, in market.volatility")
	}
	costly := models.Leland(volatility, r.required(c.Rate), r.required(c.RehedgeInterval), r.name(r.need(c.Side), quoteSideNames) == "ask")
	if costly.Cost > 0 && costly.Cost >= volatility {
		r.fail(f, models.CodeOutOfRange, "gives a Leland number of %.4g, and it must be below 1, or one of the two variances is not positive; "+
			"lower the rate, or lengthen rehedge_interval", costly.Cost/volatility)
	}
	r.finish(f.Value, costsShape.Shape)
	return costly
}
