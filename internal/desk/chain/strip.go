package chain

import (
	"cmp"
	"math"
	"slices"
	"unsafe"

	"boundless/internal/engine"
	"boundless/internal/engine/pool"
	"boundless/internal/models"
)

// longestStrip bounds the rows that one core takes at a time, and that share their solves.
const longestStrip = 320

// strip is some rows of one expiry, spot and side.
type strip struct {
	*chain
	ticket *pool.Ticket
	// drawing is the engine on that share of work.
	drawing *engine.Engine
	share   engine.Share
	// rows run from out of the money into it.
	rows []int32
	side models.Side
	// market is the expiry's, at the rows' spot.
	market models.Market
	asset  [1]models.Asset
	black
	solver   solver
	warnings models.Warnings
}

// solver is a way to solve the rows of a strip.
type solver interface {
	// survey may look at the rows before any is solved.
	survey() error
	// imply finds a quote's volatility. Given the row's result it also values the row there, and
	// it is then called for the same row's bid and ask next.
	imply(strike, quote float64, r *Result) (implied, error)
	// value gives a row its Greeks at its Volatility. priceAt also gives its price, to the tolerance.
	value(strike float64, r *Result) error
	priceAt(strike float64, r *Result) error
}

// implied is a volatility with its error estimate. Both are NaN unless the status is OK.
type implied struct {
	volatility, estimate float64
	status               Status
}

func without(status Status) implied { return implied{math.NaN(), math.NaN(), status} }

func (c *chain) cutStrips(ticket *pool.Ticket) error {
	const stripBytes, rowWork = int(unsafe.Sizeof(strip{})), 200
	type cut struct {
		expiry *Expiry
		rows   []int32
	}
	var cuts []cut
	for i := range c.expiries {
		e := &c.expiries[i]
		if err := ticket.Spend(float64(len(e.rows) * rowWork)); err != nil {
			return err
		}
		for _, side := range []models.Side{models.Call, models.Put} {
			rows := slices.DeleteFunc(slices.Clone(e.rows), func(row int32) bool { return c.Quotes[row].Side != side })
			if side == models.Call {
				slices.Reverse(rows)
			}
			slices.SortStableFunc(rows, func(a, b int32) int { return cmp.Compare(c.Quotes[a].Spot, c.Quotes[b].Spot) })
			for len(rows) > 0 {
				count := 1
				for count < len(rows) && c.Quotes[rows[count]].Spot == c.Quotes[rows[0]].Spot {
					count++
				}
				pieces := (count + longestStrip - 1) / longestStrip
				for piece := range slices.Chunk(rows[:count], (count+pieces-1)/pieces) {
					cuts = append(cuts, cut{e, piece})
				}
				rows = rows[count:]
			}
		}
	}
	if err := ticket.Keep(len(cuts) * stripBytes); err != nil {
		return err
	}
	c.strips = make([]strip, len(cuts))
	for i, cut := range cuts {
		first := &c.Quotes[cut.rows[0]]
		c.strips[i].lay(c, cut.expiry, first.Side, first.Spot)
		c.strips[i].rows = cut.rows
	}
	return nil
}

func (s *strip) lay(c *chain, e *Expiry, side models.Side, spot float64) {
	s.chain, s.side, s.expiry, s.market, s.asset[0] = c, side, e.Years, *e.market, e.market.Assets[0]
	s.asset[0].Spot, s.market.Assets = spot, s.asset[:]
}

// choose sets the solver. Only auto may stand a formula or an interpolation in for a row's own solve.
func (s *strip) choose() error {
	const dateWork = 150
	if err := s.ticket.Spend(dateWork * float64(4+(&models.Request{Market: s.market}).Dates())); err != nil {
		return err
	}
	s.black = newBlack(&s.market, s.side, s.expiry, s.expiry, len(s.asset[0].Dividends))
	_, fractional := s.market.Model.(models.Fractional)
	switch auto := s.Method.Scheme == models.SchemeAuto && s.Method.Grid == nil && !s.Method.Bumps && !fractional; {
	case !auto || !(s.forward > 0):
		s.solver = alone{s}
	case !s.asset[0].HasCashDividend() && (s.Exercise == models.European || s.neverExercised()):
		s.solver = &formula{strip: s}
	default:
		s.solver = &sharer{strip: s, regimes: regimesOf(s)}
	}
	return nil
}

// neverExercised reports whether waiting earns interest on the strike and loses no yield, or for a put the reverse.
func (s *strip) neverExercised() bool {
	return len(s.asset[0].Dividends) == 0 && !slices.ContainsFunc(s.market.AppendKnots([]float64{0}), func(t float64) bool {
		rate := s.market.ShortRate(t)
		earned, forgone := rate-s.market.Carry(0, t), rate
		if s.side == models.Put {
			earned, forgone = forgone, earned
		}
		return t < s.expiry && earned > min(forgone, 0)
	})
}

// rowWork is that of a row by Black's formula, in nanoseconds.
const rowWork = 1500

// invert finds the volatilities of the rows' prices, bids and asks.
func (s *strip) invert() error {
	if err := s.choose(); err != nil {
		return err
	}
	if err := s.solver.survey(); err != nil {
		return err
	}
	for _, row := range s.rows {
		if err := s.settle(row, s.invertRow(&s.Quotes[row], &s.results[row])); err != nil {
			return err
		}
	}
	return nil
}

func (s *strip) invertRow(q *Quote, r *Result) error {
	if err := s.ticket.Spend(rowWork); err != nil {
		return err
	}
	if r.Status == NoQuote && s.Priced {
		if err := s.priceInMarket(q.Strike, r); err != nil {
			return err
		}
	} else if !math.IsNaN(r.Price) {
		found, err := s.solver.imply(q.Strike, r.Price, r)
		if err != nil {
			return err
		}
		r.Status, r.ImpliedVolatility, r.VolatilityError = found.status, found.volatility, found.estimate
	}
	for _, side := range [...]struct {
		quote float64
		found *float64
	}{{q.Bid, &r.BidVolatility}, {q.Ask, &r.AskVolatility}} {
		if side.quote == r.Price {
			*side.found = r.ImpliedVolatility
		} else if side.quote > 0 {
			found, err := s.solver.imply(q.Strike, side.quote, nil)
			if *side.found = found.volatility; err != nil {
				return err
			}
		}
	}
	return nil
}

// priceInMarket values a row that brings no quote in the market's own model.
func (s *strip) priceInMarket(strike float64, r *Result) error {
	if model, ok := s.market.Model.(*models.BlackScholes); ok && model.Curve == nil {
		r.Volatility = model.Volatilities[0]
		err := s.solver.priceAt(strike, r)
		r.Price = r.values[price]
		return err
	}
	request := s.request(strike, 0, s.Greeks)
	request.Market.Model = s.market.Model
	result, err := s.price(request)
	if err != nil {
		return err
	}
	s.take(r, &result)
	found, err := s.solver.imply(strike, result.Price, nil)
	r.Price, r.Volatility = result.Price, found.volatility
	return err
}

// value prices the rows whose volatility was given or lent.
func (s *strip) value() error {
	for _, row := range s.rows {
		if r := &s.results[row]; r.Status != Invalid && r.Scheme == "" && !math.IsNaN(r.Volatility) {
			err := s.ticket.Spend(rowWork)
			if err == nil && r.Status == OK {
				err = s.solver.priceAt(s.Quotes[row].Strike, r)
				r.Price = r.values[price]
			} else if err == nil {
				err = s.solver.value(s.Quotes[row].Strike, r)
			}
			if err := s.settle(row, err); err != nil {
				return err
			}
		}
	}
	s.solver = nil
	return nil
}
