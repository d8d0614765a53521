package smile

import (
	"context"
	"math"

	"boundless/internal/desk/chain"
	"boundless/internal/engine"
	"boundless/internal/models"
)

// implyVolatilities inverts the model's prices as the rows' own were: each at its expiry's spot and yield.
func (a *Answer) implyVolatilities(ctx context.Context, e *engine.Engine, request *chain.Request) error {
	byExpiry := map[float64][]int{}
	for row := range request.Quotes {
		if q := &request.Quotes[row]; q.Live() {
			byExpiry[q.Expiry] = append(byExpiry[q.Expiry], row)
		}
	}
	for k, expiry := range a.Chain.Expiries {
		again := chain.Request{Market: *request.Market.WithSpot(expiry.Spot), Exercise: request.Exercise, Method: request.Method}
		if asset := &again.Market.Assets[0]; request.ImplyYield {
			asset.Yield, asset.YieldCurve = expiry.Yield, nil
		}
		again.Market.Model = models.Flat(0)
		again.Market.DropDividendsAfter(expiry.Years)
		var results []*Result
		for _, row := range byExpiry[expiry.Years] {
			q, r, none := request.Quotes[row], &a.Results[row], math.NaN()
			q.Spot, q.Price, q.Bid, q.Ask, q.Volatility = expiry.Spot, r.ModelPrice, none, none, none
			if fixes, err := r.fixesVolatility(ctx, e, &again, &q); err != nil {
				return err
			} else if fixes {
				again.Quotes, results = append(again.Quotes, q), append(results, r)
			}
		}
		solved, err := chain.Solve(ctx, e, &again)
		if err != nil {
			return err
		}
		for i, r := range results {
			r.ModelVolatility = solved.Results[i].ImpliedVolatility
		}
		for _, warning := range solved.Warnings {
			a.Warn(warning.Code, warning.Message)
		}
		if report := progress(request, fitted, 1); report != nil {
			report(float64(k+1) / float64(len(a.Chain.Expiries)))
		}
	}
	return nil
}

// fixesVolatility reports whether the model's price is above its value at volatility 0 by more than
// its own error may be. The volatility of any other is noise, and is the most costly to find.
func (r *Result) fixesVolatility(ctx context.Context, e *engine.Engine, in *chain.Request, q *chain.Quote) (bool, error) {
	if r.Used {
		return true, nil
	}
	floor := math.Exp(-in.Market.Interest(q.Expiry)) * max(float64(q.Side)*(in.Market.Forward(q.Expiry)-q.Strike), 0)
	if in.Exercise == models.American {
		contract := models.Contract{Payoff: models.Vanilla{Side: q.Side, Strike: q.Strike}, Expiry: q.Expiry, Exercise: models.American}
		certain, err := e.Price(ctx, &models.Request{Contract: contract, Market: in.Market})
		if err != nil {
			return false, err
		}
		floor = certain.Price
	}
	// An option with no floor has no large terms to cancel, so even a small price of it is good to some digits.
	return r.ModelPrice-floor > r.allowed || floor == 0 && r.ModelPrice > leastAllowance*q.Spot, nil
}
