package wire

import (
	"math"
	"slices"
	"strings"

	"boundless/internal/models"
)

// payoffKind says how to read one payoff. A new payoff needs a row in payoffKinds.
type payoffKind struct {
	name string
	// one and several say on how many assets it is defined.
	one, several bool
	// read takes the option's fields that the payoff needs; any other is then refused.
	read func(r *reader, o *option, assets int) models.Payoff
}

// payoffKinds starts with the default.
var payoffKinds = []payoffKind{
	{name: "vanilla", one: true, read: func(r *reader, o *option, _ int) models.Payoff {
		return models.Vanilla{Side: r.side(o), Strike: r.required(o.Strike)}
	}},
	{name: "cash_or_nothing", one: true, several: true, read: func(r *reader, o *option, assets int) models.Payoff {
		return models.CashOrNothing{Side: r.side(o), Strikes: r.strikes(o, assets), Cash: r.required(o.Cash)}
	}},
	{name: "asset_or_nothing", one: true, read: func(r *reader, o *option, _ int) models.Payoff {
		return models.AssetOrNothing{Side: r.side(o), Strike: r.required(o.Strike)}
	}},
	{name: "power", one: true, read: func(r *reader, o *option, _ int) models.Payoff {
		return models.Power{Side: r.side(o), Strike: r.required(o.Strike), Exponent: r.required(o.Power)}
	}},
	{name: "powered", one: true, read: func(r *reader, o *option, _ int) models.Payoff {
		return models.Powered{Side: r.side(o), Strike: r.required(o.Strike), Exponent: r.required(o.Power)}
	}},
	{name: "custom", one: true, read: func(r *reader, o *option, _ int) models.Payoff {
		return models.Custom{Points: r.payoffPoints(r.need(o.Points))}
	}},
	{name: models.PayoffAveragePrice, one: true, read: averagePrice},
	{name: models.PayoffAverageStrike, one: true, read: averageStrike},
	{name: "max", several: true, read: func(r *reader, o *option, assets int) models.Payoff {
		return models.Max{Side: r.side(o), Strikes: r.strikes(o, assets)}
	}},
	{name: "min", several: true, read: func(r *reader, o *option, assets int) models.Payoff {
		return models.Min{Side: r.side(o), Strikes: r.strikes(o, assets)}
	}},
	{name: "basket", several: true, read: func(r *reader, o *option, assets int) models.Payoff {
		return models.Basket{Side: r.side(o), Weights: r.weights(r.need(o.Weights), assets), Strike: r.number(r.need(o.Strike).under(signedAmount))}
	}},
	{name: "bond", one: true, read: (*reader).bond},
	{name: models.PayoffAutocallable, one: true, several: true, read: (*reader).note},
}

var (
	payoffNames = payoffsWhere(func(payoffKind) bool { return true })
	sideNames   = []string{"call", "put"}
	// signedAmount is the range of a basket's strike.
	signedAmount = newRule(`validate:"gte=-1e100,lte=1e100"`)
)

func payoffsWhere(holds func(payoffKind) bool) []string {
	var names []string
	for _, kind := range payoffKinds {
		if holds(kind) {
			names = append(names, kind.name)
		}
	}
	return names
}

func (r *reader) payoff(o *option, assets int) models.Payoff {
	position := r.choice(o.Payoff, payoffNames)
	switch kind := &payoffKinds[max(position, 0)]; {
	case position == unknownChoice:
	case r.question == Implied && position != 0:
		r.fail(o.Payoff, models.CodeUnsupported, "must be vanilla: the price of another payoff need not fix one volatility")
	case assets == 1 && !kind.one:
		r.fail(o.Payoff, models.CodeConflict, "is %s, which %s", kind.name, severalOnly)
	case assets > 1 && !kind.several && r.question != Implied:
		several := payoffsWhere(func(kind payoffKind) bool { return kind.several })
		r.fail(o.Payoff, models.CodeConflict, "is %s, which is for one asset; with several, give one of %s", kind.name, strings.Join(several, ", "))
	default:
		return kind.read(r, o, assets)
	}
	// This much can be checked without knowing the payoff.
	r.choice(o.Type, sideNames)
	r.number(o.Strike.under(signedAmount))
	excuse(o.CashFlows, o.Strikes, o.Cash, o.Power, o.Weights, o.Points)
	excuse(o.Notional, o.InitialSpots, o.Observations, o.Memory, o.MissedCoupons, o.KnockIn, o.PutStrike, o.FinalCoupon)
	return nil
}

func (r *reader) side(o *option) models.Side {
	if r.name(r.need(o.Type), sideNames) == "put" {
		return models.Put
	}
	return models.Call
}

func (r *reader) strikes(o *option, assets int) []float64 {
	switch strikes, each := r.either(o.Strike, o.Strikes); {
	case !each:
		return slices.Repeat([]float64{r.number(strikes)}, assets)
	case r.oneEach(strikes, assets, "asset"):
		return r.numbers(strikes)
	}
	return nil
}

func (r *reader) weights(f field, assets int) []float64 {
	if !r.oneEach(f, assets, "asset") {
		return nil
	}
	weights := r.numbers(f)
	if weights != nil && slices.Min(weights) == 0 && slices.Max(weights) == 0 {
		r.fail(f, models.CodeInvalidValue, "must not all be 0")
	}
	return weights
}

func (r *reader) payoffPoints(list field) []models.PayoffPoint {
	if !r.list(list, 2) {
		return nil
	}
	points := make([]models.PayoffPoint, 0, list.Len())
	objects(r, list, payoffPointShape, func(_ int, p *payoffPoint) {
		point := models.PayoffPoint{Spot: r.required(p.Spot), Value: r.required(p.Value)}
		switch n := len(points); {
		case n > 0 && point.Spot < points[n-1].Spot:
			r.fail(p.Spot, models.CodeInvalidValue, "is below the spot before it, %g; list the points in ascending order", points[n-1].Spot)
		case n > 1 && point.Spot == points[n-2].Spot:
			r.fail(p.Spot, models.CodeInvalidValue, "comes a third time; a spot may come twice, for a jump")
		}
		points = append(points, point)
	})
	return points
}

// checkPower refuses a power that takes the payoff at this spot out of the range of amounts.
func (r *reader) checkPower(contract *models.Contract, spot float64) {
	var exponent, highest float64
	switch payoff := contract.Payoff.(type) {
	case models.Power:
		exponent, highest = payoff.Exponent, spot
	case models.Powered:
		exponent, highest = payoff.Exponent, max(spot, payoff.Strike)
	default:
		return
	}
	if math.Pow(highest, exponent) > signedAmount.high || math.Pow(spot, exponent) < smallest {
		r.fail(r.terms.Power, models.CodeOutOfRange, "takes the payoff at a spot of %g outside %g to %g; lower it, or change the unit of money",
			spot, smallest, signedAmount.high)
	}
}
