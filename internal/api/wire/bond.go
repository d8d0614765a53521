package wire

import (
	"cmp"
	"slices"

	"boundless/internal/api/jsonio"
	"boundless/internal/models"
)

type hullWhite struct {
	MeanReversion field `json:"mean_reversion" validate:"gte=0,lte=10"`
	Volatility    field `json:"volatility"     validate:"gte=0,lte=1" unit:"rate"`
}

type cashFlow struct {
	Time   field `json:"time"   validate:"gte=0,lte=200" unit:"years" twin:"date"`
	Date   field `json:"date"   validate:"gte=0,lte=200"`
	Amount field `json:"amount" validate:"gte=-1e100,lte=1e100"`
}

var (
	hullWhiteShape = describe[hullWhite]("HullWhite", "")
	cashFlowShape  = describe[cashFlow]("CashFlow", "")

	// bondStrike is positive, since it is the contract's size.
	bondStrike = newRule(`json:"strike" validate:"gt=0,lte=1e100"`)
	// shortRateFields are all that a market with hull_white may have.
	shortRateFields = []string{models.ModelHullWhite, "rate", "rate_curve", "valuation_date"}
)

const bondRoutes = "/v1/price, its batches and /v1/convergence take options on bonds"

func (r *reader) takesBonds() bool { return r.question == Price || r.question == Convergence }

func (r *reader) bond(o *option, _ int) models.Payoff {
	switch {
	case !r.takesBonds():
		r.fail(o.Payoff, models.CodeUnsupported, "is bond, which has no spot for this route to work with; %s", bondRoutes)
	case !r.quoted.HullWhite.Exists():
		r.fail(o.Payoff, models.CodeConflict, "is bond, which needs market.hull_white")
	}
	bond := models.Bond{Side: r.side(o), Strike: r.required(o.Strike.under(bondStrike))}
	if list := r.need(o.CashFlows); r.list(list, 1) {
		bond.CashFlows = make([]models.CashFlow, 0, list.Len())
		objects(r, list, cashFlowShape, func(_ int, c *cashFlow) {
			bond.CashFlows = append(bond.CashFlows, models.CashFlow{Time: r.time(r.either(c.Time, c.Date)), Amount: r.required(c.Amount)})
		})
		slices.SortStableFunc(bond.CashFlows, func(a, b models.CashFlow) int { return cmp.Compare(a.Time, b.Time) })
	}
	return bond
}

// shortRateMarket reads a market that has hull_white.
func (r *reader) shortRateMarket(m *market, contract *models.Contract, out *models.Market) {
	for _, member := range m.HullWhite.object.Children() {
		if key := member.Key(); !slices.Contains(shortRateFields, string(key)) && marketShape.index(key) >= 0 && member.Kind() != jsonio.Null {
			r.fail(field{Value: member}, models.CodeConflict, "cannot be given with hull_white, which takes only rate or rate_curve, and valuation_date")
		}
	}
	bond, isBond := contract.Payoff.(models.Bond)
	switch {
	case !r.takesBonds():
		r.fail(m.HullWhite, models.CodeUnsupported, "does not apply to this route, which needs a spot; %s", bondRoutes)
	case !isBond && contract.Payoff != nil:
		r.fail(m.HullWhite, models.CodeConflict, `needs "payoff": "bond", and this option's is %s`, contract.Payoff.Name())
	case contract.Exercise == models.American:
		r.fail(r.terms.Exercise, models.CodeUnsupported, "must be european or bermudan for an option on a bond; list the dates in exercise_times")
	case contract.Barrier != nil:
		r.fail(r.terms.Barrier, models.CodeUnsupported, "does not apply to an option on a bond")
	}

	horizon := contract.Expiry
	if len(bond.CashFlows) > 0 {
		horizon = max(horizon, bond.CashFlows[len(bond.CashFlows)-1].Time)
	}
	if rate, curve := r.either(m.Rate, m.RateCurve); curve {
		out.RateCurve = r.rateCurve(rate, horizon)
	} else {
		out.Rate = r.rate(rate)
	}
	var model models.HullWhite
	if r.is(m.HullWhite, jsonio.Object) {
		var h hullWhite
		hullWhiteShape.open(m.HullWhite.Value, &h)
		model = models.HullWhite{MeanReversion: r.required(h.MeanReversion), Sigma: r.required(h.Volatility)}
		if model.Sigma >= 0.1 { // ten times the usual
			r.warnPercent(h.Volatility, model.Sigma)
		}
		r.finish(m.HullWhite.Value, hullWhiteShape.Shape)
	}
	out.Model, out.Assets[0].Spot = model, 1
}
