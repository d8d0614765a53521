package smile

import (
	"math"

	"boundless/internal/engine/implicit"
	"boundless/internal/models"
)

const (
	// A model price may be off by spreadShare of the quote's spread or, if it has none, by volatilityShare times its vega.
	spreadShare, volatilityShare = 0.1, 1e-4
	// These shares of the spot hold where there is next to no vega. An American's is the default tolerance of its price.
	leastAllowance, leastAmericanAllowance = 1e-8, 1e-6
	// The levels of the forward solve, and of the premiums, go no higher.
	finestForward, finestStrip = 5, 4
)

// allowance is the error allowed in a quote's model price.
func (j *job) allowance(e *expiry, q *Quote) float64 {
	allowed := spreadShare * q.spread()
	if allowed == 0 {
		allowed = volatilityShare * vega(q, e.forward, e.discount, max(q.Volatility, e.volatility/2))
		if q.Volatility == 0 {
			allowed = 1e-6 * max(e.forward, q.Strike)
		}
	}
	least := leastAllowance
	if j.Exercise == models.American && q.spread() == 0 {
		least = leastAmericanAllowance
	}
	if allowed = max(allowed, least*j.Market.Assets[0].Spot); j.Tolerance > 0 {
		return min(allowed, j.Tolerance)
	}
	return allowed
}

// price values every quote on the surface as it is returned.
func (j *job) price(model *Model) error {
	for _, e := range j.expiries {
		for _, i := range e.quotes {
			model.Prices[i].Allowed = j.allowance(e, &j.Quotes[i])
		}
	}
	if err := j.priceEuropeans(model); err != nil {
		return err
	}
	if j.Exercise == models.American {
		if err := j.addPremiums(model); err != nil {
			return err
		}
	}
	for i := range model.Prices {
		p, q := &model.Prices[i], &j.Quotes[i]
		if p.Value = max(p.Value, 0); j.Exercise == models.American {
			p.Value = max(p.Value, float64(q.Side)*(j.Market.Assets[0].Spot-q.Strike))
		}
	}
	return nil
}

// priceEuropeans refines the forward solve until two extrapolations agree to half of each allowance.
func (j *job) priceEuropeans(model *Model) error {
	last := make([]float64, len(j.Quotes))
	open := j.expiries // up to the latest one that needs another level
	for level := 0; level <= finestForward && len(open) > 0; level++ {
		calls, before := j.mesh.Today(level), j.budget
		needed := 0
		for k, e := range open {
			if err := j.advance(calls, calls, e.time, model.Market.Surface(), false); err != nil {
				return err
			}
			if err := j.spend(100 * float64(len(e.quotes))); err != nil {
				return err
			}
			for _, i := range e.quotes {
				p, price := &model.Prices[i], calls.Price(j.Quotes[i].Vanilla)
				value := extrapolate(last[i], price)
				last[i], p.Value, p.ErrorEstimate = price, value, math.Abs(value-p.Value)/3
				if level < 2 || p.ErrorEstimate > p.Allowed/2 {
					needed = k + 1
				}
			}
		}
		// The next level takes four times the work, and half of what is left is the premiums'.
		if open = open[:needed]; level >= 2 && 8*(before-j.budget) > j.budget {
			break
		}
	}
	return nil
}

// ladder is the premiums of one side of an expiry, on their way through the levels.
type ladder struct {
	strip *implicit.Strip
	// open are the quotes that need another level.
	open []int
}

// addPremiums refines each quote's premium until it is within what is left of its allowance.
// All quotes get a level before any gets the next, so that the work limit is shared fairly.
func (j *job) addPremiums(model *Model) error {
	var ladders []ladder
	for _, e := range j.expiries {
		for _, side := range [...]models.Side{models.Call, models.Put} {
			if strip := j.mesh.Strip(model.Market.Surface(), side, e.time); strip != nil {
				ladders = append(ladders, ladder{strip, j.onSide(e, side)})
			}
		}
	}
	premiums := make([]premium, len(j.Quotes))
	for level := 0; level <= finestStrip; level++ {
		for k := range ladders {
			l := &ladders[k]
			if level == 1 { // which takes most of the time
				j.report(0.5 + float64(k)/float64(2*len(ladders)))
			}
			if count, width := blocks(len(l.open)); len(l.open) == 0 || level >= 2 && !j.affords(l.strip.Cost(level, width), count) {
				l.open = nil
				continue
			}
			strikes := make([]float64, len(l.open))
			for n, i := range l.open {
				strikes[n] = j.Quotes[i].Strike
			}
			found, err := j.premiums(l.strip, level, strikes)
			if err != nil {
				return err
			}
			open := l.open[:0]
			for n, i := range l.open {
				p := &model.Prices[i]
				if premiums[i].add(found[n]); level == 0 || premiums[i].errorEstimate > max(p.Allowed-p.ErrorEstimate, p.Allowed/2) {
					open = append(open, i)
				}
			}
			l.open = open
		}
	}
	for i, p := range premiums {
		model.Prices[i].Value += max(p.value, 0)
		model.Prices[i].ErrorEstimate += p.errorEstimate
	}
	return nil
}

// premium is one quote's, from the levels so far.
type premium struct {
	levels                             int
	last, change, value, errorEstimate float64
}

// add takes the next level's. An exercise boundary makes the errors uneven, so the estimate is the whole of the
// last change, and does not believe a fall of more than eightfold.
func (p *premium) add(found float64) {
	if p.levels++; p.levels > 1 {
		change := math.Abs(found - p.last)
		p.value, p.errorEstimate, p.change = extrapolate(p.last, found), max(change, p.change/8), change
	}
	p.last = found
}
