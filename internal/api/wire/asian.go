package wire

import (
	"slices"

	"boundless/internal/models"
)

var averageNames = []string{"arithmetic", "geometric"}

func averagePrice(r *reader, o *option, _ int) models.Payoff {
	return models.Asian{Side: r.side(o), Strike: r.required(o.Strike)}
}

func averageStrike(r *reader, o *option, _ int) models.Payoff {
	if o.Strike.Take(); o.Strike.Exists() {
		r.fail(o.Strike, models.CodeNotApplicable, "does not apply to average_strike, whose strike is the average; leave it out, or choose average_price")
	}
	return models.Asian{Side: r.side(o), AverageStrike: true}
}

// average completes an Asian payoff, once the contract's other terms are known.
func (r *reader) average(o *option, contract *models.Contract) {
	asian, ok := contract.Payoff.(models.Asian)
	if contract.Payoff == nil {
		excuse(o.Average, o.FixingTimes, o.FixingDates, o.FixingCount, o.PastFixings)
	}
	if !ok {
		return
	}
	if contract.Exercise != models.European {
		r.fail(o.Exercise, models.CodeUnsupported, "must be european for an Asian option")
	}
	if o.Barrier.Exists() {
		r.fail(o.Barrier, models.CodeUnsupported, "cannot be given with an Asian option")
	}
	asian.Geometric = r.name(o.Average, averageNames) == "geometric"
	if r.list(o.PastFixings, 0) {
		asian.PastFixings = make([]float64, o.PastFixings.Len())
		for i, item := range o.PastFixings.items {
			asian.PastFixings[i] = r.number(item)
		}
	}
	asian.FixingTimes = r.fixingTimes(o, contract.Expiry, len(asian.PastFixings) > 0)
	contract.Payoff = asian
}

// fixingTimes reads those still to come, in order. There may be none if there are past fixings.
func (r *reader) fixingTimes(o *option, expiry float64, seasoned bool) []float64 {
	const nothing = "leaves nothing to average; give at least one fixing, here or in past_fixings"
	list, dated := r.atMostOne(o.FixingTimes, o.FixingDates)
	if _, counted := r.either(list, o.FixingCount); counted {
		if peek(o.FixingCount) == 0 && !seasoned {
			r.fail(o.FixingCount, models.CodeOutOfRange, nothing)
		}
		return r.evenTimes(o.FixingCount, expiry)
	}
	if !r.list(list, 0) {
		return nil
	}
	if list.Len() == 0 && !seasoned {
		r.fail(list, models.CodeInvalidValue, nothing)
	}
	times := make([]float64, list.Len())
	for i, item := range list.items {
		if times[i] = r.byExpiry(item, dated, expiry); times[i] == 0 && expiry > 0 {
			r.fail(item, models.CodeOutOfRange, "must be after now; give the value of a fixing that is known in past_fixings")
		}
	}
	slices.Sort(times)
	return times
}
