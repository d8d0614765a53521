package portfolio

import (
	"cmp"
	"math"

	"boundless/internal/engine"
	"boundless/internal/engine/pool"
	"boundless/internal/models"
)

// valueToday prices every holding, and adds them up. It leaves half of the spare work to any scenarios.
func (b *book) valueToday() error {
	work := budget{estimate: todaysWork(b.holdings), calls: len(b.holdings)}
	if work.spare = b.limit() - work.estimate; len(b.families) > 0 {
		work.spare = (work.spare - b.scenarioWork()) / 2
	}
	all := make([]notes, min(len(b.holdings), enoughTasks))
	err := b.each(len(all), func(ticket *pool.Ticket, i int) error {
		holdings, n := block(b.holdings, i, len(all)), &all[i]
		own := work.part(todaysWork(holdings), len(holdings))
		for _, h := range holdings {
			err := b.draw(&own, h.work, n, func(e *engine.Engine) error {
				warnings, err := b.valueHolding(e, ticket, h)
				n.schemes = union(n.schemes, []string{h.today.Scheme})
				n.warn(warnings, h, "")
				return h.blame(err, "")
			})
			if err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	b.result.take(all)
	b.addUp()
	return nil
}

func todaysWork(holdings []*holding) (work float64) {
	for _, h := range holdings {
		work += h.work
	}
	return work
}

func (b *book) valueHolding(e *engine.Engine, ticket *pool.Ticket, h *holding) (_ models.Warnings, err error) {
	request := b.request(h)
	var found models.ImpliedResult
	if h.Price == nil {
		found.Result, err = e.Price(ticket, request)
	} else {
		request.Method.VolatilityTolerance = b.volatilityTolerance(h)
		found, err = e.ImpliedVolatility(ticket, request, *h.Price)
		found.Price, found.ErrorEstimate = *h.Price, 0
		h.setVolatility(found.Volatility)
	}
	h.today = Unit{
		Value: found.Valuation, Errors: models.Valuation{Price: found.ErrorEstimate, Greeks: found.GreekErrors},
		VolatilityError: found.VolatilityError, Scheme: found.Method.Scheme,
	}
	switch expiry := h.Contract.Expiry; {
	case h.market.Surface() != nil:
	case h.market.VolatilityCurve() != nil && expiry > 0:
		h.today.Volatility = new(math.Sqrt(h.market.Variance(expiry) / expiry))
	default:
		h.today.Volatility = new(h.market.Volatility(0))
	}
	return found.Warnings, err
}

// volatilityTolerance is the one asked for, or less if that would cost a scenario half of its own:
// an option far from the money today has much more vega where a scenario takes the spot to its strike.
func (b *book) volatilityTolerance(h *holding) float64 {
	asked, vega := b.Method.VolatilityTolerance, h.greatestVega(0)
	if b.Scenarios == nil || b.Method.Grid != nil || vega == 0 {
		return asked
	}
	needed := engine.Tolerance(b.scenarioRequest(h), models.Quantity{}, 0) / (2 * vega)
	return min(cmp.Or(asked, needed), needed)
}

// greatestVega bounds a vanilla's vega at any spot and volatility, once that many years have passed. A European's
// is at most 0.4 times its discounted strike and the root of the time left; a cash dividend acts as a higher strike.
func (h *holding) greatestVega(years float64) float64 {
	vanilla, _ := h.Contract.Payoff.(models.Vanilla)
	strike, expiry := vanilla.Strike, h.Contract.Expiry
	for _, dividend := range h.market.Assets[0].Dividends {
		strike += dividend.Amount
	}
	return 0.5 * strike * math.Sqrt(expiry-years) * math.Exp(max(h.market.Interest(years)-h.market.Interest(expiry), 0))
}

// sumRounding is the error that rounding leaves in a sum, as a share of each exact term.
const sumRounding = 1e-14

// addUp sets the net value and Greeks. A Greek that one holding lacks, the whole lacks too.
func (b *book) addUp() {
	value, errors := &b.result.Value, &b.result.Errors
	known := b.Greeks
	value.Price, value.Greeks.Deltas[0] = b.shares*b.Market.Assets[0].Spot, b.shares
	errors.Price = sumRounding * math.Abs(value.Price)
	for _, h := range b.holdings {
		unit, size := &h.today, math.Abs(h.Units)
		value.Price += h.Units * unit.Value.Price
		errors.Price += size * (unit.Errors.Price + sumRounding*math.Abs(unit.Value.Price))
		known &= unit.Value.Greeks.Known
		for q := range known.Quantities(1) {
			value.Greeks.Set(q, value.Greeks.At(q)+h.Units*unit.Value.Greeks.At(q))
			errors.Greeks.Set(q, errors.Greeks.At(q)+size*unit.Errors.Greeks.At(q))
		}
	}
	value.Greeks.Known, errors.Greeks.Known = known, known
}
