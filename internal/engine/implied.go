package engine

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"boundless/internal/engine/cone/events"
	"boundless/internal/models"
)

// volatilityRange returns the volatilities that are searched: all that the API
// takes, less those at which the cone would refuse the contract.
func volatilityRange(request *models.Request) (least, most float64) {
	least, most = 1e-6, 5
	if root := math.Sqrt(request.Contract.Expiry); request.Contract.Exercise != models.European || request.Market.Assets[0].HasCashDividend() {
		return max(least, 2*events.NarrowestStdDev/root), min(most, 0.99*events.WidestStdDev/root)
	}
	return least, most
}

// ImpliedVolatility finds the volatility at which a one-asset vanilla is worth
// quote, and prices it there. The request's own volatility is not read.
func (e *Engine) ImpliedVolatility(ctx context.Context, request *models.Request, quote float64) (models.ImpliedResult, error) {
	j := e.begin(ctx)
	defer j.ticket.Leave()
	inv, err := newInversion(j, request, quote)
	if err != nil {
		return models.ImpliedResult{}, err
	}

	// Black's formula finds the neighbourhood for next to nothing, and the
	// coarsest grid the place and the slope. Then about two real prices are enough.
	search := rootSearch{at: math.Log(0.3), slope: 1, least: math.Log(inv.least), most: math.Log(inv.most)}
	for _, price := range []func(float64) (float64, error){inv.blackPrice(), inv.roughPrice} {
		start := search
		if err := search.run(inv.misfit(price, 5e-3*inv.timeValue)); errors.Is(err, errNoRoot) {
			search = start
		} else if err != nil {
			return models.ImpliedResult{}, err
		}
	}
	err = search.run(inv.misfit(inv.finePrice, inv.tolerance/4))
	// The slope is that of log time value in log volatility.
	if errors.Is(err, errNoRoot) || (err == nil && search.slope*inv.timeValue <= inv.tolerance) {
		err = inv.refuseQuote()
	}
	if err != nil {
		return models.ImpliedResult{}, err
	}
	result, err := inv.last.complete(inv.at(inv.volatility))
	return models.ImpliedResult{Volatility: inv.volatility, Result: result}, err
}

// inversion is the state of one search for an implied volatility.
type inversion struct {
	job     *job
	request models.Request
	quote   float64
	// lowest is the price at zero volatility, and timeValue the quote's excess over it.
	lowest, timeValue float64
	tolerance         float64
	// least and most bound the volatility.
	least, most float64
	// last is the latest price at full accuracy, which was at that volatility.
	last       *valuation
	volatility float64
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
	if market := &inv.request.Market; contract.Expiry == 0 || market.Model.Deterministic(contract.Expiry) {
		var err error
		if inv.lowest, err = inv.roughPrice(0); err != nil {
			return nil, err
		}
	}
	allowance := allowanceFor(request, schemeName(request))
	inv.timeValue, inv.tolerance = quote-inv.lowest, allowance.of(models.Quantity{}, request.Market.Assets[0].Spot, quote)
	if contract.Expiry == 0 || inv.timeValue <= inv.tolerance/100 {
		return nil, inv.refuseQuote()
	}
	// A small time value needs prices that resolve it.
	inv.tolerance = min(inv.tolerance, inv.timeValue/5)
	inv.request.Method.Tolerance = inv.tolerance
	return inv, nil
}

func (inv *inversion) at(volatility float64) *models.Request {
	request := inv.request
	request.Market.Model, _ = request.Market.Model.Bumped(models.Quantity{Greek: models.Vega}, volatility)
	return &request
}

// blackPrice returns a rough model: the value at zero volatility plus a European's time value.
func (inv *inversion) blackPrice() func(volatility float64) (float64, error) {
	market, expiry := &inv.request.Market, inv.request.Contract.Expiry
	vanilla, _ := inv.request.Contract.Payoff.(models.Vanilla)
	forward := market.Forward(expiry)
	low, high := min(forward, vanilla.Strike), max(forward, vanilla.Strike)
	return func(volatility float64) (float64, error) {
		deviation := volatility * math.Sqrt(expiry)
		d := math.Log(low/high)/deviation + deviation/2
		timeValue := math.Exp(-market.Interest(expiry)) * (low*distuv.UnitNormal.CDF(d) - high*distuv.UnitNormal.CDF(d-deviation))
		if !models.Finite(timeValue) {
			return inv.quote, nil // this model is no guide here
		}
		return inv.lowest + timeValue, nil
	}
}

func (inv *inversion) roughPrice(volatility float64) (float64, error) {
	request := inv.at(volatility)
	request.Greeks = 0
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
	inv.volatility = volatility
	if err != nil {
		return 0, err
	}
	price = max(inv.last.own.sequences[0].Value, inv.last.lowestPrice(0))
	if inv.last.limited && math.Abs(price-inv.quote) <= inv.last.own.sequences[0].Estimate(&inv.last.traits.Convergence) {
		return inv.quote, nil // as close as the limit lets us tell; the answer carries the warning
	}
	return price, nil
}

// misfit returns the function to solve: the log of the time value over the
// quote's, against log volatility, which is close to a straight line.
func (inv *inversion) misfit(price func(float64) (float64, error), within float64) misfitFunc {
	return func(logVolatility float64) (float64, bool, error) {
		value, err := price(min(math.Exp(logVolatility), inv.most))
		if err == nil && !models.Finite(value) {
			err = errOverflow
		}
		return math.Log(max(value-inv.lowest, 0) / inv.timeValue), math.Abs(value-inv.quote) <= within, err
	}
}

func (inv *inversion) refuseQuote() error {
	inv.request.Greeks, inv.request.Compare = 0, false
	inv.request.Method.Tolerance = 0
	if err := inv.refuseIfFalling(); err != nil {
		return err
	}
	bounds := fmt.Sprintf("above %.8g, the value at volatility 0", inv.lowest)
	top, err := inv.job.value(inv.at(inv.most))
	if _, refused := errors.AsType[*models.Refusal](err); err != nil && !refused {
		return err
	}
	if err == nil {
		bounds += fmt.Sprintf(", and below %.8g, the value at volatility %.3g", top.own.sequences[0].Value, inv.most)
	}
	margin := inv.tolerance / 100
	if inv.timeValue < -margin || (err == nil && inv.quote > top.own.sequences[0].Value+inv.tolerance) {
		return models.Refuse("/price", "no volatility gives %.8g: the price must lie %s", inv.quote, bounds)
	}
	return models.Refuse("/price", "%.8g fixes no volatility, as many give it within the tolerance: the price must lie clearly %s", inv.quote, bounds)
}

// refuseIfFalling catches a put whose dividends can take the spot to zero. That
// caps its payoff, so its price may fall with volatility and the usual bounds fail.
func (inv *inversion) refuseIfFalling() error {
	if !inv.request.Market.Assets[0].HasCashDividend() {
		return nil
	}
	lowest, highest := inv.lowest, inv.lowest
	for volatility := inv.most; volatility > max(inv.most/100, inv.least); volatility /= 1.5 {
		price, err := inv.roughPrice(volatility)
		if err != nil {
			return err
		}
		lowest, highest = min(lowest, price), max(highest, price)
	}
	if lowest < inv.lowest-1e-3*inv.request.Market.Assets[0].Spot {
		return models.Refuse("/price", "%.8g fixes no volatility: these dividends can take the spot to zero, so the price "+
			"does not rise steadily with volatility; it lies from about %.4g to %.4g", inv.quote, lowest, highest)
	}
	return nil
}
