package analytic

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"boundless/internal/engine/root"
	"boundless/internal/models"
)

// jamshidianWork is about the time that the formula takes for each cash flow, in nanoseconds.
const jamshidianWork = 400

// zeroCoupon is a payment that exercise brings. Counted in bonds that mature at
// expiry, it is then worth exp(-stdDev z - stdDev^2 / 2) times its worth today, for a standard normal z.
type zeroCoupon struct{ time, worth, stdDev float64 }

// jamshidian prices a European option on a bond under Hull-White. All payments move with
// the one z, so the option is a sum of options on each, struck where their total is 0.
func jamshidian(contract *models.Contract, market *models.Market) (form models.Valuation, err error) {
	bond, isBond := contract.Payoff.(models.Bond)
	model, isHullWhite := market.Model.(models.HullWhite)
	if !isBond || !isHullWhite {
		return form, noClosedForm(contract.Payoff.Name() + " under " + market.Model.Name())
	}
	expiry, side := contract.Expiry, float64(bond.Side)
	flows, spread := bond.After(expiry), model.Spread(expiry)
	payments := append(make([]zeroCoupon, 0, 1+len(flows)), zeroCoupon{time: expiry, worth: models.CashFlow{Time: expiry, Amount: -bond.Strike}.Worth(market)})
	for _, flow := range flows {
		if last := &payments[len(payments)-1]; flow.Time == last.time {
			last.worth += flow.Worth(market)
		} else {
			payments = append(payments, zeroCoupon{flow.Time, flow.Worth(market), model.Sigma * spread * model.Duration(flow.Time-expiry)})
		}
	}
	critical, single := breakEven(payments)
	if !single {
		return form, noClosedForm("a bond with a negative cash flow after a positive one")
	}
	form.Greeks.Known = models.Vega | models.Rho
	for _, p := range payments {
		share := side * p.worth * cumulative(side*(critical+p.stdDev))
		form.Price += share
		form.Greeks.Rho -= p.time * share
		form.Greeks.Vegas[0] += p.worth * density(critical+p.stdDev) * spread * model.Duration(p.time-expiry)
	}
	return form, nil
}

// breakEven returns the z below which the payments' total is positive. By Descartes'
// rule of signs there is only one if no negative payment follows a positive one.
func breakEven(payments []zeroCoupon) (z float64, single bool) {
	var logs, stdDevs []float64
	owed := 0
	for _, p := range payments {
		if p.worth == 0 {
			continue
		}
		if p.worth < 0 {
			if owed++; len(logs) >= owed {
				return 0, false
			}
		}
		logs, stdDevs = append(logs, math.Log(math.Abs(p.worth))-p.stdDev*p.stdDev/2), append(stdDevs, p.stdDev)
	}
	if owed == len(logs) {
		return math.Inf(-1), true
	}
	// The log of what is received over what is owed is almost a straight line in z, and cannot overflow.
	moved := make([]float64, len(logs))
	excess := func(z float64) float64 {
		floats.AddScaledTo(moved, logs, -z, stdDevs)
		return floats.LogSumExp(moved[owed:]) - floats.LogSumExp(moved[:owed])
	}
	const far = 10 // standard deviations, beyond which nothing weighs
	low := -far - stdDevs[len(stdDevs)-1]
	switch atLow, atHigh := excess(low), excess(far); {
	case atLow <= 0:
		return math.Inf(-1), true
	case atHigh >= 0:
		return math.Inf(1), true
	default:
		return root.Between(excess, low, far, atLow, atHigh, 1e-13), true
	}
}
