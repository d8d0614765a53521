// Package smile fits a local volatility to a chain of quotes.
//
// The volatility is constant in time between two expiries, and linear in the
// spot between knots. Each expiry's row is fitted in turn, with prices from
// Dupire's forward equation, so that one solve gives every strike.
package smile

import (
	"context"
	"fmt"
	"math"
	"slices"
	"unsafe"

	"boundless/internal/desk/chain"
	"boundless/internal/engine"
	"boundless/internal/models"
)

// Result is what the model says of a row. A number that does not exist is NaN.
type Result struct {
	ModelPrice, ModelVolatility float64
	// allowed is the error that ModelPrice may have.
	allowed            float64
	Used, WithinSpread bool
}

// Answer is a fitted chain.
type Answer struct {
	// Market is the model, with all that it needs to price.
	Market models.Market
	// Chain holds the rows as they were understood, and Results go with them.
	Chain   *chain.Answer
	Results []Result
	// Arbitrage names its quotes by their rows.
	Arbitrage []Arbitrage
	// WithinSpread and the errors, which are in volatility, are of the rows Used.
	Used, WithinSpread int
	RMSError, MaxError float64
	models.Warnings
}

// Solve fits a chain. The spot of the request's market is 0 if the rows bring their own. Its errors are the engine's.
func Solve(ctx context.Context, e *engine.Engine, request *chain.Request) (*Answer, error) {
	ticket := e.Pool().Enter(ctx)
	defer ticket.Leave()
	if err := check(request); err != nil {
		return nil, err
	}
	const rowBytes = int(unsafe.Sizeof(Result{}) + unsafe.Sizeof(Quote{}) + 2*unsafe.Sizeof(chain.Quote{}))
	if err := ticket.Keep(len(request.Quotes) * rowBytes); err != nil {
		return nil, err
	}
	first := *request
	first.Progress = progress(request, 0, inverted)
	solved, err := chain.Solve(ticket, e, &first)
	if err != nil {
		return nil, err
	}
	if len(solved.Expiries) == 0 {
		return nil, errNothingToFit()
	}
	market, ownCurve, err := marketOf(ticket, request, solved.Expiries)
	if err != nil {
		return nil, err
	}
	p := &Problem{
		Market: market, Exercise: request.Exercise, ImpliedForwards: request.ImplyYield, OwnFutures: ownCurve && request.Market.Assets[0].Future,
		Tolerance: request.Method.Tolerance, Progress: progress(request, inverted, fitted),
	}
	rows := p.takeQuotes(request, solved)
	model, err := Fit(ticket, e, p)
	if err != nil {
		return nil, err
	}
	a := &Answer{Market: model.Market, Chain: solved, Warnings: solved.Warnings}
	if ownCurve {
		asset := &a.Market.Assets[0]
		asset.YieldCurve = extended(asset.YieldCurve, &request.Market)
	}
	a.takeModel(p, model, rows)
	if err := a.implyVolatilities(ticket, e, request); err != nil {
		return nil, err
	}
	a.measure()
	return a, nil
}

// check refuses before any work what no fit can take.
func check(request *chain.Request) error {
	if _, fractional := request.Market.Model.(models.Fractional); fractional {
		return models.RefuseAs(models.CodeNotApplicable, "/market/fractional_order", "does not apply to a fit, whose model is an ordinary diffusion; leave it out")
	}
	expiries := map[float64]bool{}
	for i := range request.Quotes {
		if q := &request.Quotes[i]; q.Live() {
			if expiries[q.Expiry] = true; len(expiries) > MaxExpiries {
				return models.RefuseAs(models.CodeOutOfRange, "/quotes", "have more than %d live expiries, which is the most that a fit takes", MaxExpiries)
			}
		}
	}
	return nil
}

// The shares of the work that are done once the rows are inverted, and once the model is fitted.
const inverted, fitted = 0.3, 0.8

// progress reports a stage's progress as the share of the whole that lies between two marks.
func progress(request *chain.Request, from, to float64) func(float64) {
	if request.Progress == nil {
		return nil
	}
	return func(done float64) { request.Progress(from + done*(to-from)) }
}

// takeQuotes fills the problem with the live rows, and returns their places in the chain.
func (p *Problem) takeQuotes(request *chain.Request, solved *chain.Answer) (rows []int) {
	bids := slices.ContainsFunc(request.Quotes, func(q chain.Quote) bool { return q.Live() && q.Bid > 0 })
	expiries := map[float64]*chain.Expiry{}
	for i := range solved.Expiries {
		expiries[solved.Expiries[i].Years] = &solved.Expiries[i]
	}
	p.Quotes = make([]Quote, 0, len(request.Quotes))
	for i := range request.Quotes {
		row, found := &request.Quotes[i], &solved.Results[i]
		if !row.Live() {
			continue
		}
		e := expiries[row.Expiry]
		q := Quote{Vanilla: models.Vanilla{Side: row.Side, Strike: row.Strike}, Expiry: row.Expiry}
		if row.Ask > 0 && row.Ask >= row.Bid {
			q.Bid, q.Ask = row.Bid, row.Ask
		}
		if found.Status != chain.NoQuote && found.Price > 0 {
			q.Price = found.Price
		}
		if found.Status == chain.OK {
			q.Volatility = found.ImpliedVolatility
		}
		q.Bidless = row.Bid == 0 && (bids || row.Ask > 0) || math.IsNaN(row.Bid) && bids && row.Ask > 0
		// A row that was quoted at another price of the underlying may be off by as much.
		q.PriceError = math.Abs(row.Spot-e.Spot) * max(e.Forward/e.Spot, 1)
		if q.Volatility > 0 && math.IsNaN(row.Quoted()) && (p.Exercise == models.American || p.Market.Assets[0].HasCashDividend()) {
			q.PriceError += max(p.Tolerance, 1e-6*max(e.Spot, q.Strike), volatilityShare*vega(&q, e.Forward, 1, q.Volatility))
		}
		p.Quotes, rows = append(p.Quotes, q), append(rows, i)
	}
	return rows
}

func (a *Answer) takeModel(p *Problem, model *Model, rows []int) {
	a.Results = slices.Repeat([]Result{{ModelPrice: math.NaN(), ModelVolatility: math.NaN()}}, len(a.Chain.Results))
	var missed []int
	for i, price := range model.Prices {
		q, r := &p.Quotes[i], &a.Results[rows[i]]
		r.ModelPrice, r.Used, r.WithinSpread = price.Value, price.Used, q.twoSided() && q.Bid <= price.Value && price.Value <= q.Ask
		if r.allowed = price.Allowed; !(price.ErrorEstimate <= price.Allowed) {
			missed = append(missed, i)
		}
	}
	if missed != nil {
		a.Merge(models.Warning{Code: models.WarnToleranceNotMet, Message: fmt.Sprintf(
			"the finest grid allowed leaves %d model prices less accurate than they should be; the first, /results/%d, has the error estimate %.2g",
			len(missed), rows[missed[0]], model.Prices[missed[0]].ErrorEstimate)})
	}
	a.Arbitrage = model.Arbitrage
	for _, found := range a.Arbitrage {
		for k, i := range found.Quotes {
			found.Quotes[k] = rows[i]
		}
	}
}

// measure fills in the counts and the errors.
func (a *Answer) measure() {
	for row, r := range a.Results {
		if !r.Used {
			continue
		}
		if a.Used++; r.WithinSpread {
			a.WithinSpread++
		}
		gap := a.Chain.Results[row].ImpliedVolatility // a price with no time value counts as a volatility of 0
		if !math.IsNaN(r.ModelVolatility) {
			gap = math.Abs(gap - r.ModelVolatility)
		}
		a.RMSError, a.MaxError = a.RMSError+gap*gap, max(a.MaxError, gap)
	}
	a.RMSError = math.Sqrt(a.RMSError / float64(a.Used))
}
