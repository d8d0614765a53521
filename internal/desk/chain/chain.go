// Package chain turns the quotes on one underlying into implied volatilities and Greeks.
//
// The rows fall into strips: those of one expiry, spot and side. A strip is solved by
// Black's formula where that is exact, and else by a few solves that all its rows share.
package chain

import (
	"context"
	"math"
	"sync/atomic"
	"unsafe"

	"boundless/internal/engine"
	"boundless/internal/engine/pool"
	"boundless/internal/models"
)

// MaxQuotes is the most rows in a chain.
const MaxQuotes = 100_000

// Quote is one row. Its prices are in money, and a number that it lacks is NaN.
type Quote struct {
	Side models.Side
	// Expiry is in years, and not above 0 for a row that has expired.
	Strike, Expiry, Spot        float64
	Bid, Ask, Price, Volatility float64
	// Unreadable is true for a row that takes no part.
	Unreadable bool
}

// Quoted is the mean of the bid and the ask where that exists, and else Price.
func (q *Quote) Quoted() float64 {
	if q.Ask > 0 && q.Ask >= q.Bid {
		return (q.Bid + q.Ask) / 2
	}
	return q.Price
}

// Live reports whether the row is an option that has time left.
func (q *Quote) Live() bool { return !q.Unreadable && q.Expiry > 0 }

// Request is a checked chain.
type Request struct {
	// Market has one asset, whose spot is not read, with the dividends up to the last expiry.
	Market models.Market
	// Priced is true if the market has a volatility, for the rows that bring nothing.
	Priced bool
	// Exercise is European or American.
	Exercise   models.Exercise
	ImplyYield bool
	Quotes     []Quote
	Greeks     models.GreekSet
	Method     models.Method
	// Progress, if set, hears what share of the work is done. Several goroutines may call it at once.
	Progress func(done float64)
}

// Status says whether a row has an implied volatility, or why not.
type Status uint8

// The statuses.
const (
	OK Status = iota
	BelowFloor
	AboveCeiling
	NoQuote
	Expired
	Invalid
)

// StatusNames are the names in the API, in that order.
var StatusNames = [...]string{"ok", "below_floor", "above_ceiling", "no_quote", "expired", "invalid"}

// Result is what has been found for a row. A number that does not exist is NaN.
type Result struct {
	// Price is the quoted one, or else the model's.
	Price                              float64
	ImpliedVolatility, VolatilityError float64
	BidVolatility, AskVolatility       float64
	// Volatility and Scheme gave the Greeks.
	Volatility float64
	Scheme     string
	values     values
	// Refusal is the engine's, for a readable row that is Invalid.
	Refusal *models.Refusal
	// Known are the Greeks that the row has.
	Known  models.GreekSet
	Status Status
	// Interpolated is true if the row was read from the scheme's solves of its neighbours.
	Interpolated bool
}

// Greek returns one of the row's Greeks in plain units, or NaN if it is not known.
func (r *Result) Greek(greek models.GreekSet) float64 {
	if !r.Known.Has(greek) {
		return math.NaN()
	}
	return r.values[place(greek)]
}

// Answer is a solved chain.
type Answer struct {
	Results []Result
	// Expiries are the live ones, ascending.
	Expiries []Expiry
	Counts   [len(StatusNames)]int
	// Solves counts the contracts that the engine priced.
	Solves int
	models.Warnings
}

// Solve answers a chain on all cores. Its errors are the engine's.
// A row that the engine refuses is Invalid, and only a refusal of all of them is an error.
func Solve(ctx context.Context, e *engine.Engine, request *Request) (*Answer, error) {
	const rowWork, rowBytes = 300, int(unsafe.Sizeof(Result{})) + 16
	ticket := e.Pool().Enter(ctx)
	defer ticket.Leave()
	if err := ticket.Keep(len(request.Quotes) * rowBytes); err != nil {
		return nil, err
	}
	c := &chain{Request: request, whole: e, results: make([]Result, len(request.Quotes))}
	for i := range c.results {
		if i%1024 == 0 {
			if err := ticket.Spend(1024 * rowWork); err != nil {
				return nil, err
			}
		}
		c.results[i] = unsolved(&request.Quotes[i])
	}
	if err := c.groupByExpiry(ticket); err != nil {
		return nil, err
	}
	if request.ImplyYield {
		if err := c.implyYields(ticket); err != nil {
			return nil, err
		}
	}
	if err := c.cutStrips(ticket); err != nil {
		return nil, err
	}
	if err := c.eachStrip(ticket, (*strip).invert); err != nil {
		return nil, err
	}
	for i := range c.expiries {
		c.lendVolatilities(&c.expiries[i])
		ticket.Count(float64(len(c.expiries[i].rows)) * rowWork / 10)
	}
	if err := c.eachStrip(ticket, (*strip).value); err != nil {
		return nil, err
	}
	return c.answer()
}

// chain is the state of one Solve.
type chain struct {
	*Request
	whole    *engine.Engine
	results  []Result
	expiries []Expiry
	strips   []strip
	warnings models.Warnings
	// solves counts the engine's prices, and done the strips that have been through a stage.
	solves, done atomic.Int64
}

func unsolved(q *Quote) Result {
	none := math.NaN()
	r := Result{Price: q.Quoted(), ImpliedVolatility: none, VolatilityError: none, BidVolatility: none, AskVolatility: none, Volatility: none}
	switch {
	case q.Unreadable:
		r.Status = Invalid
	case q.Expiry <= 0:
		r.Status = Expired
	case !math.IsNaN(r.Price):
	case !math.IsNaN(q.Volatility):
		r.ImpliedVolatility, r.VolatilityError, r.Volatility = q.Volatility, 0, q.Volatility
	default:
		r.Status = NoQuote
	}
	return r
}

func (c *chain) eachStrip(ctx context.Context, stage func(*strip) error) error {
	const stages = 2
	return c.whole.Pool().Each(ctx, len(c.strips), func(ticket *pool.Ticket, i int) error {
		c.strips[i].ticket = ticket
		err := stage(&c.strips[i])
		if done := c.done.Add(1); c.Progress != nil {
			c.Progress(float64(done) / float64(stages*len(c.strips)))
		}
		return err
	})
}

func (c *chain) answer() (*Answer, error) {
	a := &Answer{Results: c.results, Expiries: c.expiries, Solves: int(c.solves.Load()), Warnings: c.warnings}
	for i := range c.strips {
		for _, warning := range c.strips[i].warnings {
			a.Warn(warning.Code, warning.Message)
		}
	}
	var refusal *models.Refusal
	priced := false
	for i := range a.Results {
		r := &a.Results[i]
		if a.Counts[r.Status]++; refusal == nil {
			refusal = r.Refusal
		}
		priced = priced || r.Scheme != ""
	}
	if refusal != nil && !priced && !blamesRow(refusal) {
		return nil, refusal
	}
	return a, nil
}
