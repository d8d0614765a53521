package chain

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"boundless/internal/engine/pool"
	"boundless/internal/models"
)

// pair is a call and a put of one strike and expiry.
type pair struct {
	call, put *Quote
	// width is the sum of their spreads, or a small share of the spot if they have none.
	width float64
}

// implyYields replaces each expiry's yield with the one at which its calls and puts agree.
func (c *chain) implyYields(ticket *pool.Ticket) error {
	found := make([]bool, len(c.expiries))
	err := c.whole.Pool().Each(ticket, len(c.expiries), func(ticket *pool.Ticket, i int) (err error) {
		found[i], err = c.implyYield(ticket, &c.expiries[i])
		return err
	})
	if err != nil || len(found) == 0 {
		return err
	}
	var known []*Expiry
	for i := range c.expiries {
		if found[i] {
			known = append(known, &c.expiries[i])
		}
	}
	if known == nil {
		c.warnings.Warn(models.WarnYieldNotImplied, "no expiry has a call and a put of one strike near the money, both with a price; the market's own yield is used")
		return nil
	}
	next := 0
	for i := range c.expiries {
		e := &c.expiries[i]
		if found[i] {
			next++
			continue
		}
		if err := ticket.Spend(float64(100 + 50*len(e.market.Assets[0].Dividends))); err != nil {
			return err
		}
		// Between two expiries, yield * time is linear.
		before, after := known[max(next-1, 0)], known[min(next, len(known)-1)]
		total := before.Yield * e.Years
		if before != after {
			total = before.Yield*before.Years + (after.Yield*after.Years-before.Yield*before.Years)*(e.Years-before.Years)/(after.Years-before.Years)
		}
		e.setYield(min(max(total, -1), 1) / e.Years)
	}
	return nil
}

// implyYield moves the yield until parity holds for the pairs' European prices.
// An American's is Black's at its own implied volatility, which itself depends on the yield.
func (c *chain) implyYield(ticket *pool.Ticket, e *Expiry) (found bool, err error) {
	const mostSteps = 12
	pairs, asset := c.pairsNearTheMoney(e), e.market.Assets[0]
	before := *e
	var last struct{ yield, gap float64 }
	for step := 0; step < mostSteps && pairs != nil; step++ {
		if err := ticket.Spend(float64(50*len(e.rows) + 2000*(1+len(asset.Dividends)))); err != nil {
			return false, err
		}
		// Plain parity comes first, so that the Americans start where both have a time value.
		american := c.Exercise == models.American && step > 0
		gap, within, err := c.parityGap(ticket, e, pairs, american)
		if err != nil {
			return false, err
		}
		if math.IsNaN(gap) {
			break
		}
		if math.Abs(gap) <= within && (american || c.Exercise == models.European) {
			return true, nil
		}
		// The gap is a log of forwards, so its slope by the yield is about the expiry, and less under early exercise.
		slope := e.Years
		if step > 1 {
			slope = min(max((gap-last.gap)/(e.Yield-last.yield), e.Years/5), 2*e.Years)
		}
		last.yield, last.gap = e.Yield, gap
		if e.setYield(e.Yield - gap/slope); !(math.Abs(e.Yield*e.Years) <= 1) {
			break
		}
	}
	*e, e.market.Assets[0] = before, asset
	return false, nil
}

// pairsNearTheMoney returns the few pairs whose call and put are nearest in price.
func (c *chain) pairsNearTheMoney(e *Expiry) (pairs []pair) {
	const most = 3
	usable := func(q *Quote) bool { return q.Quoted() > 0 && q.Bid != 0 }
	for k := 1; k < len(e.rows); k++ {
		call, put := &c.Quotes[e.rows[k-1]], &c.Quotes[e.rows[k]]
		if call.Strike == put.Strike && call.Side != put.Side && usable(call) && usable(put) {
			p := pair{call, put, call.Ask - call.Bid + put.Ask - put.Bid}
			if least := 1e-6 * e.Spot; !(p.width > least) {
				p.width = least
			}
			pairs = append(pairs, p)
		}
	}
	// A lone stale pair can have equal prices anywhere, so the strikes nearest the median forward are taken.
	discount := math.Exp(-e.market.Interest(e.Years))
	forward := func(p pair) float64 { return p.call.Strike + (p.call.Quoted()-p.put.Quoted())/discount }
	nearest := func(count int, distance func(pair) float64) []pair {
		slices.SortStableFunc(pairs, func(a, b pair) int { return cmp.Compare(math.Abs(distance(a)), math.Abs(distance(b))) })
		return pairs[:min(count, len(pairs))]
	}
	few := nearest(2*most-1, func(p pair) float64 { return p.call.Quoted() - p.put.Quoted() })
	if len(few) == 0 {
		return nil
	}
	slices.SortStableFunc(few, func(a, b pair) int { return cmp.Compare(forward(a), forward(b)) })
	median := forward(few[len(few)/2])
	return nearest(most, func(p pair) float64 { return p.call.Strike - median })
}

// parityGap is the log of the forward that the pairs imply over the market's, and the size below which that means nothing.
// It is a mean, weighted by the spreads, of the pairs that agree with the median, or NaN if none can be used.
func (c *chain) parityGap(ticket *pool.Ticket, e *Expiry, pairs []pair, american bool) (gap, within float64, err error) {
	type reading struct{ gap, width float64 }
	var readings []reading
	for _, p := range pairs {
		difference, s := 0.0, strip{ticket: ticket}
		for _, q := range []*Quote{p.put, p.call} {
			s.lay(c, e, q.Side, q.Spot)
			if err := s.choose(); err != nil {
				return 0, 0, err
			}
			european := q.Quoted()
			if american {
				found, err := s.solver.imply(q.Strike, european, nil)
				if unlessRefused(err) != nil {
					return 0, 0, fmt.Errorf("implying a yield: %w", err)
				}
				european = s.european(q.Strike, found.volatility)[price]
			}
			difference += s.sign * european
		}
		if gap := math.Log((p.call.Strike + difference/s.discount) / s.forward); models.Finite(gap) {
			readings = append(readings, reading{gap, p.width / (s.discount * s.forward)})
		}
	}
	if readings == nil {
		return math.NaN(), 0, nil
	}
	slices.SortFunc(readings, func(a, b reading) int { return cmp.Compare(a.gap, b.gap) })
	median, total := readings[len(readings)/2], 0.0
	for _, r := range readings {
		if weight := 1 / (r.width * r.width); math.Abs(r.gap-median.gap) <= (r.width+median.width)/2 {
			gap, total = gap+weight*r.gap, total+weight
		}
	}
	if within = 1e-10; american { // the volatilities' own errors move the gap by about this much
		within = 2e-6 + 2e-5*math.Sqrt(e.Years)
	}
	return gap / total, within, nil
}
