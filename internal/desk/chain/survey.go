package chain

import (
	"math"

	"boundless/internal/models"
)

// target is a price that a row will ask the interpolation for.
type target struct {
	row
	quote float64
}

// survey samples each regime where its prices, asks and bids will be read. Its solves need not hit any quote,
// so each serves at the first try; and as it halves the gaps from the ends inward, few are needed.
func (s *sharer) survey() error {
	const fewestRows = 8
	if len(s.rows) < fewestRows {
		return nil
	}
	rows := make([]row, len(s.rows))
	for k, i := range s.rows {
		if err := s.turnTo(s.Quotes[i].Strike); err != nil {
			return unlessRefused(err)
		}
		rows[k] = s.row
	}
	s.surveyed = rows
	for from, to := 0, 0; from < len(rows); from = to {
		var prices, asks, bids []target
		for ; to < len(rows) && rows[to].regime == rows[from].regime; to++ {
			q, r, at := &s.Quotes[s.rows[to]], &s.results[s.rows[to]], rows[to]
			for i, list := range []*[]target{&prices, &asks, &bids} {
				if quote := [...]float64{r.Price, q.Ask, q.Bid}[i]; quote-at.floor > 5*at.tolerance {
					*list = append(*list, target{at, quote})
				}
			}
		}
		for i, targets := range [][]target{prices, asks, bids} {
			greeks := s.Greeks
			if i > 0 || len(targets) < fewestRows {
				greeks = 0
			}
			if err := s.cover(targets, greeks); unlessRefused(err) != nil {
				return err
			}
		}
	}
	return nil
}

func (s *sharer) cover(targets []target, greeks models.GreekSet) error {
	const closest = 2 // rows between two visits
	count := len(targets)
	if count < fewestSolves {
		return nil
	}
	order := []int{count / 2, 0, count - 1}
	for parts := 4; count/parts >= closest || parts == 4; parts *= 2 {
		for k := 1; k < parts; k += 2 {
			order = append(order, k*count/parts)
		}
	}
	for _, i := range order {
		if err := s.visit(&targets[i], greeks); err != nil {
			return err
		}
	}
	return nil
}

// visit samples near a target, unless the interpolation is good enough there.
func (s *sharer) visit(t *target, greeks models.GreekSet) error {
	const nearEnough = 0.05 // in the log of the volatility
	s.row = t.row
	proxy := t.regime.inverse(t.strike, t.quote, 0)
	if proxy.status != OK {
		return nil
	}
	g := s.interpolate(proxy.volatility, greeks)
	if g.priced && g.greeked {
		return nil
	}
	// Held to expiry, the proxy is itself near.
	p, near := s.start(&g, t.quote), g.relativeError < nearEnough || t.regime == &s.regimes[0]
	for range 4 {
		wanted := greeks
		if !near || g.greeked {
			wanted = 0
		}
		if _, err := s.sample(&p, wanted, s.allowedAt(&p, t.quote)); err != nil {
			return err
		}
		step := s.step(&p, t.quote)
		if near = step*step < 9*nearEnough*nearEnough; (wanted == greeks || g.greeked) && (step*step < nearEnough*nearEnough || t.regime == &s.regimes[0]) {
			break
		}
		p.volatility *= math.Exp(step)
	}
	return nil
}
