package engine

import (
	"context"
	"errors"
	"fmt"
	"math"

	"boundless/internal/analytic"
	"boundless/internal/engine/cone/events"
	"boundless/internal/models"
)

// volatilityRange returns the volatilities that are searched: all that the API
// takes, less those at which the cone would refuse the contract.
func volatilityRange(request *models.Request) (least, most float64) {
	least, most = 1e-6, models.HighestVolatility(request.Contract.Expiry)
	if root := math.Sqrt(request.Contract.Expiry); root > 0 && (request.Contract.Exercise != models.European || request.Market.Assets[0].HasCashDividend()) {
		return max(least, 2*events.NarrowestStdDev/root), min(most, 0.99*events.WidestStdDev/root)
	}
	return least, most
}

// ImpliedVolatility finds the volatility at which a one-asset vanilla is worth
// quote, and prices it there. The request's own volatility is not read.
func (e *Engine) ImpliedVolatility(ctx context.Context, request *models.Request, quote float64) (models.ImpliedResult, error) {
	j := e.begin(ctx)
	defer j.end()
	inv, err := newInversion(j, request, quote)
	if err != nil {
		return models.ImpliedResult{}, err
	}
	if err := inv.solve(); err != nil {
		return models.ImpliedResult{}, err
	}
	implied := models.ImpliedResult{Volatility: inv.volatility, VolatilityError: inv.volatilityError()}
	if implied.Result, err = inv.last.complete(inv.at(inv.volatility)); err != nil {
		return implied, err
	}
	if allowed := request.Method.VolatilityTolerance; allowed > 0 && implied.VolatilityError > allowed {
		implied.Warn(models.WarnToleranceNotMet, fmt.Sprintf("the volatility's error estimate %.2g is above its tolerance %.2g: %s",
			implied.VolatilityError, allowed, inv.last.whyNoFiner()))
	}
	return implied, nil
}

// inversion is the state of one search for an implied volatility.
type inversion struct {
	job     *job
	request models.Request
	quote   float64
	// floor is the price at zero volatility, and timeValue the quote's excess over it.
	floor, timeValue float64
	// tolerance is on the price.
	tolerance float64
	// least and most bound the volatility.
	least, most float64
	// search follows the log of the time value against the log of the volatility, which is close to a straight line.
	search rootSearch
	// last is the latest price at full accuracy, which was at that volatility.
	last              *valuation
	price, volatility float64
}

func newInversion(j *job, request *models.Request, quote float64) (*inversion, error) {
	contract := &request.Contract
	switch _, vanilla := contract.Payoff.(models.Vanilla); {
	case !vanilla:
		return nil, models.Refuse("/option/payoff", "only a vanilla's price rises with volatility, so only it has an implied volatility")
	case contract.Barrier != nil:
		return nil, models.Refuse("/option/barrier", "a barrier option's price rises and falls with volatility, so it has no implied volatility")
	}
	inv := &inversion{job: j, request: *request, quote: quote}
	inv.least, inv.most = volatilityRange(request)
	inv.request.Market.Model, _ = request.Market.Model.Bumped(models.Quantity{Greek: models.Vega}, -request.Market.Volatility(0))
	if contract.Expiry == 0 || inv.request.Market.Model.Deterministic(contract.Expiry) {
		var err error
		if inv.floor, err = inv.roughPrice(0); err != nil {
			return nil, err
		}
	}
	inv.timeValue, inv.tolerance = quote-inv.floor, Tolerance(request, models.Quantity{}, quote)
	resolved := inv.tolerance / 100
	if request.Method.VolatilityTolerance > 0 {
		resolved = min(resolved, 1e-10*max(request.Market.Assets[0].Spot, quote))
	}
	if contract.Expiry == 0 || inv.timeValue <= resolved {
		return nil, inv.refuseQuote()
	}
	inv.tighten(inv.timeValue / 5) // a small time value needs prices that resolve it
	return inv, nil
}

func (inv *inversion) tighten(tolerance float64) {
	inv.tolerance = min(inv.tolerance, tolerance)
	inv.request.Method.Tolerance = inv.tolerance
}

func (inv *inversion) at(volatility float64) *models.Request {
	request := inv.request
	request.Market.Model, _ = request.Market.Model.Bumped(models.Quantity{Greek: models.Vega}, volatility)
	return &request
}

// solve finds the neighbourhood with Black's formula, and the place and the
// slope on the coarsest grid. Then about two real prices are enough.
func (inv *inversion) solve() error {
	inv.search = rootSearch{at: math.Log(0.3), slope: 1, least: math.Log(inv.least), most: math.Log(inv.most)}
	for _, price := range []func(float64) (float64, error){inv.blackPrice(), inv.roughPrice} {
		start := inv.search
		if err := inv.search.run(inv.misfit(price, 5e-3*inv.timeValue)); errors.Is(err, errNoRoot) {
			inv.search = start
		} else if err != nil {
			return err
		}
	}
	for allowed, tries := inv.request.Method.VolatilityTolerance, 0; ; tries++ {
		if allowed > 0 {
			inv.tighten(allowed * inv.search.slope * inv.timeValue / math.Exp(inv.search.at) / float64(int(3)<<tries))
		}
		err := inv.search.run(inv.misfit(inv.finePrice, inv.tolerance/4))
		if errors.Is(err, errNoRoot) || (err == nil && inv.search.slope*inv.timeValue <= inv.tolerance) {
			return inv.refuseQuote()
		}
		if err != nil || allowed == 0 || inv.volatilityError() <= allowed || inv.last.limited || tries == 2 {
			return err
		}
	}
}

// volatilityError is by how much the volatility must move to cover the price's misfit and its error.
func (inv *inversion) volatilityError() float64 {
	const slopeMargin = 1.5 // the slope is a secant's, and may be a coarse grid's
	gap := math.Abs(inv.price-inv.quote) + inv.last.own.sequences[0].Estimate(&inv.last.traits.Convergence)
	return min(inv.volatility*math.Expm1(-slopeMargin*math.Log1p(-min(gap/inv.timeValue, 0.999))/inv.search.slope), inv.most)
}

// blackPrice returns a rough model: the value at zero volatility plus a European's time value.
func (inv *inversion) blackPrice() func(volatility float64) (float64, error) {
	market, expiry := &inv.request.Market, inv.request.Contract.Expiry
	forward, strike := market.Forward(expiry), inv.request.Contract.Payoff.(models.Vanilla).Strike
	return func(volatility float64) (float64, error) {
		timeValue := math.Exp(-market.Interest(expiry)) * analytic.TimeValue(forward, strike, volatility*math.Sqrt(expiry))
		if !models.Finite(timeValue) {
			return inv.quote, nil // this model is no guide here
		}
		return inv.floor + timeValue, nil
	}
}

func (inv *inversion) roughPrice(volatility float64) (float64, error) {
	request := inv.at(volatility)
	request.Greeks = 0
	if request.Method.Scheme == models.SchemeAuto && analytic.Quick(&request.Contract, &request.Market) {
		v, err := inv.job.cheapest(request)
		if err != nil {
			return 0, err
		}
		return v.own.sequences[0].Value, nil
	}
	v, err := inv.job.prepare(request, nil)
	if err != nil {
		return 0, err
	}
	v.required = 1
	err = v.value()
	return v.own.sequences[0].Value, err
}

func (inv *inversion) finePrice(volatility float64) (price float64, err error) {
	// Half of the work left is kept back, so that a price that runs into the limit is not the last.
	reserved := inv.job.budget / 2
	inv.job.budget -= reserved
	inv.last, err = inv.job.value(inv.at(volatility))
	inv.job.budget += reserved
	if err != nil {
		return 0, err
	}
	found := &inv.last.own.sequences[0]
	inv.price, inv.volatility = max(found.Value, inv.last.lowestPrice(0)), volatility
	if estimate := found.Estimate(&inv.last.traits.Convergence); estimate > inv.tolerance && math.Abs(inv.price-inv.quote) <= estimate {
		return inv.quote, nil // as close as the limits let us tell; the answer carries the warning
	}
	return inv.price, nil
}

// misfit returns the function to solve: the log of the time value over the quote's.
func (inv *inversion) misfit(price func(float64) (float64, error), within float64) misfitFunc {
	return func(logVolatility float64) (float64, bool, error) {
		value, err := price(min(math.Exp(logVolatility), inv.most))
		if err == nil && !models.Finite(value) {
			err = errOverflow
		}
		return math.Log(max(value-inv.floor, 0) / inv.timeValue), math.Abs(value-inv.quote) <= within, err
	}
}

func (inv *inversion) refuseQuote() error {
	inv.request.Greeks, inv.request.Compare, inv.request.Method.Tolerance = 0, false, 0
	if err := inv.refuseIfFalling(); err != nil {
		return err
	}
	refusal := models.Refusal{Pointer: "/price", Code: models.CodeBelowFloor, Floor: inv.floor}
	bounds := fmt.Sprintf("above %.8g, the value at volatility 0", inv.floor)
	top, err := inv.job.value(inv.at(inv.most))
	if _, refused := errors.AsType[*models.Refusal](err); err != nil && !refused {
		return err
	}
	if err == nil {
		refusal.Ceiling = top.own.sequences[0].Value
		bounds += fmt.Sprintf(", and below %.8g, the value at volatility %.3g", refusal.Ceiling, inv.most)
	} else { // the scheme cannot go that high
		refusal.Ceiling, _ = inv.blackPrice()(inv.most)
	}
	if inv.quote > (refusal.Floor+refusal.Ceiling)/2 && inv.quote > refusal.Floor {
		refusal.Code = models.CodeAboveCeiling
	}
	refusal.Detail = fmt.Sprintf("%.8g fixes no volatility, as many give it within the tolerance: the price must lie clearly %s", inv.quote, bounds)
	if inv.timeValue < -inv.tolerance/100 || inv.quote > refusal.Ceiling+inv.tolerance {
		refusal.Detail = fmt.Sprintf("no volatility gives %.8g: the price must lie %s", inv.quote, bounds)
	}
	if inv.request.Contract.Expiry == 0 {
		return models.Refusals{{Pointer: "/option/expiry", Code: models.CodeExpired, Detail: "is now, so the price is the payoff at any volatility"}, refusal}
	}
	return &refusal
}

// refuseIfFalling catches a put whose dividends can take the spot to zero. That
// caps its payoff, so its price may fall with volatility and the usual bounds fail.
func (inv *inversion) refuseIfFalling() error {
	if !inv.request.Market.Assets[0].HasCashDividend() {
		return nil
	}
	lowest, highest := inv.floor, inv.floor
	for volatility := inv.most; volatility > max(inv.most/100, inv.least); volatility /= 1.5 {
		price, err := inv.roughPrice(volatility)
		if err != nil {
			return err
		}
		lowest, highest = min(lowest, price), max(highest, price)
	}
	if lowest < inv.floor-1e-3*inv.request.Market.Assets[0].Spot {
		return models.RefuseAs(models.CodeAmbiguous, "/price", "%.8g fixes no volatility: these dividends can take the spot to zero, so the price "+
			"does not rise steadily with volatility; it lies from about %.4g to %.4g", inv.quote, lowest, highest)
	}
	return nil
}
