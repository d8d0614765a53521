package smile

import (
	"context"
	"math"
	"slices"

	"boundless/internal/engine"
	"boundless/internal/models"
)

// MaxExpiries is the most live expiries of a fit. Each adds two rows to the surface.
const MaxExpiries = 200

// Quote is one live option. Its amounts are in money, and 0 where it has none.
type Quote struct {
	models.Vanilla
	Expiry          float64
	Bid, Ask, Price float64
	// Bidless is true if the quote's bid is 0, where others have bids.
	Bidless bool
	// PriceError bounds how far those may be off: by being worked out from a volatility, or quoted at another spot.
	PriceError float64
	// Volatility is the one that Price implies.
	Volatility float64
}

// twoSided reports whether the quote has an ask, and a bid that is not above it.
func (q *Quote) twoSided() bool { return q.Ask > 0 && q.Ask >= q.Bid }

// spread is 0 for a quote that is locked, or not two-sided.
func (q *Quote) spread() float64 {
	if !q.twoSided() {
		return 0
	}
	return q.Ask - q.Bid
}

// Problem is what a fit starts from.
type Problem struct {
	// Market has one asset. Its model is not read.
	Market   models.Market
	Exercise models.Exercise
	Quotes   []Quote
	// ImpliedForwards is true if the market's forwards were estimated from the quotes. Its yield curve then has a point at each expiry.
	ImpliedForwards bool
	// OwnFutures is true if each expiry is on a future of its own, for which the market's spot stands in.
	OwnFutures bool
	// Tolerance, unless it is 0, tightens the error allowed in each model price.
	Tolerance float64
	// Progress, if set, hears what share of the work is done.
	Progress func(done float64)
}

// Model is a fitted surface, and what it says of each quote.
type Model struct {
	// Market is the problem's, with the surface and with any implied yields as the fit has revised them.
	Market    models.Market
	Prices    []Price
	Arbitrage []Arbitrage
}

// Price is a quote's value in the model.
type Price struct {
	// ErrorEstimate is within Allowed, unless a limit stopped the refinement.
	Value, ErrorEstimate, Allowed float64
	// Used is true if the quote took part in the fit.
	Used bool
}

// Fit returns the model. It fails as the engine's methods do.
func Fit(ctx context.Context, e *engine.Engine, problem *Problem) (*Model, error) {
	ticket := e.Pool().Enter(ctx)
	defer ticket.Leave()
	own := *problem
	own.Market = *problem.Market.Clone()
	own.Market.Assets[0].YieldCurve = slices.Clone(own.Market.Assets[0].YieldCurve)
	j := &job{Problem: &own, ticket: ticket, budget: float64(e.Config().MaxWork), maxBytes: float64(e.Config().MaxBytes)}
	if err := j.group(); err != nil {
		return nil, err
	}
	model := &Model{Prices: make([]Price, len(problem.Quotes))}
	if err := j.prepare(model.Prices); err != nil {
		return nil, err
	}
	rows, err := j.bootstrap()
	if err != nil {
		return nil, err
	}
	model.Market = j.Market
	if model.Market.Model, err = j.join(rows); err != nil {
		return nil, err
	}
	if model.Arbitrage, err = j.arbitrage(); err != nil {
		return nil, err
	}
	return model, j.price(model)
}

// vega is Black's, which is near enough for a weight.
func vega(q *Quote, forward, discount, volatility float64) float64 {
	stdDev := volatility * math.Sqrt(q.Expiry)
	d := math.Log(forward/q.Strike)/stdDev + stdDev/2
	return discount * forward * math.Exp(-d*d/2) * math.Sqrt(q.Expiry/(2*math.Pi))
}
