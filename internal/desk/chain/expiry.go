package chain

import (
	"cmp"
	"math"
	"slices"
	"unsafe"

	"boundless/internal/engine/pool"
	"boundless/internal/models"
)

// Expiry is what the rows of one expiry have in common.
type Expiry struct {
	Years float64
	// Spot is the market's, or else the median of the rows' own. Forward goes with it.
	Spot, Forward float64
	// Yield is the mean dividend yield up to the expiry, and 0 for a future.
	Yield float64
	// AtTheMoney is the volatility at the forward, or NaN if no row has one.
	AtTheMoney float64

	// rows are in order of strike, and a call comes before a put.
	rows   []int32
	market *models.Market
}

func (c *chain) groupByExpiry(ticket *pool.Ticket) error {
	const expiryBytes, expiryWork, dateWork, sortWork = int(unsafe.Sizeof(Expiry{})) + 256, 1000, 60, 300
	places, dates := map[float64]int{}, (&models.Request{Market: c.Market}).Dates()
	for i := range c.Quotes {
		q := &c.Quotes[i]
		if !q.Live() {
			continue
		}
		at, known := places[q.Expiry]
		if !known {
			if err := ticket.Keep(2 * expiryBytes); err != nil {
				return err
			}
			at, places[q.Expiry] = len(c.expiries), len(c.expiries)
			c.expiries = append(c.expiries, Expiry{Years: q.Expiry})
		}
		c.expiries[at].rows = append(c.expiries[at].rows, int32(i))
	}
	slices.SortFunc(c.expiries, func(a, b Expiry) int { return cmp.Compare(a.Years, b.Years) })
	return c.whole.Pool().Each(ticket, len(c.expiries), func(ticket *pool.Ticket, i int) error {
		e := &c.expiries[i]
		if err := ticket.Spend(float64(expiryWork + dates*dateWork + len(e.rows)*sortWork)); err != nil {
			return err
		}
		spots := make([]float64, len(e.rows))
		for k, row := range e.rows {
			spots[k] = c.Quotes[row].Spot
		}
		slices.Sort(spots)
		slices.SortFunc(e.rows, func(a, b int32) int {
			first, second := &c.Quotes[a], &c.Quotes[b]
			if first.Strike != second.Strike {
				return cmp.Compare(first.Strike, second.Strike)
			}
			return cmp.Or(cmp.Compare(second.Side, first.Side), cmp.Compare(a, b))
		})
		e.Spot = spots[len(spots)/2]
		e.market = c.Market.WithSpot(e.Spot)
		e.market.DropDividendsAfter(e.Years)
		if e.Forward = e.market.Forward(e.Years); !e.market.Assets[0].Future {
			_, e.Yield = e.market.Rates(0, 0, e.Years)
		}
		return nil
	})
}

func (e *Expiry) setYield(yield float64) {
	asset := &e.market.Assets[0]
	e.Yield, asset.Yield, asset.YieldCurve = yield, yield, nil
	e.Forward = e.market.Forward(e.Years)
}

// lendVolatilities gives each row without a volatility that of its own strike, or else of the nearest, and finds the one at the money.
func (c *chain) lendVolatilities(e *Expiry) {
	// One lender for each strike: the option that is out of the money, if both have a volatility.
	type lender struct{ strike, volatility float64 }
	var lenders []lender
	for _, row := range e.rows {
		q, own := &c.Quotes[row], c.results[row].ImpliedVolatility
		switch last := len(lenders) - 1; {
		case math.IsNaN(own):
		case last < 0 || lenders[last].strike != q.Strike:
			lenders = append(lenders, lender{q.Strike, own})
		case float64(q.Side)*(q.Strike-e.Forward) > 0:
			lenders[last].volatility = own
		}
	}
	if e.AtTheMoney = math.NaN(); lenders == nil {
		return
	}
	around := func(strike float64) (below, above lender) {
		at, _ := slices.BinarySearchFunc(lenders, strike, func(l lender, strike float64) int { return cmp.Compare(l.strike, strike) })
		return lenders[max(at-1, 0)], lenders[min(at, len(lenders)-1)]
	}
	below, above := around(e.Forward)
	if e.AtTheMoney = below.volatility; above.strike > below.strike {
		e.AtTheMoney += (above.volatility - below.volatility) * (e.Forward - below.strike) / (above.strike - below.strike)
	}
	for _, row := range e.rows {
		if r, strike := &c.results[row], c.Quotes[row].Strike; r.Status != Invalid && r.Scheme == "" && math.IsNaN(r.Volatility) {
			below, above := around(strike)
			if r.Volatility = below.volatility; above.strike-strike < strike-below.strike {
				r.Volatility = above.volatility
			}
		}
	}
}
