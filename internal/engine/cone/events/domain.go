package events

import (
	"cmp"
	"math"
	"slices"

	"boundless/internal/engine/cone/internal/lattice"
	"boundless/internal/engine/scheme"
	"boundless/internal/engine/tail"
	"boundless/internal/models"
)

// domain says how far from the spot the grid must reach.
type domain struct {
	stdDevs float64
	// lowTilt and highTilt are the multiples of the variance by which the two sides drift.
	lowTilt, highTilt float64
	// still is true if the nodes stand still, and do not move with the drift.
	still bool
	// bottom is the lowest y on any grid. Cash dividends can take the spot to
	// zero, and below bottom the value is taken as linear in the spot.
	bottom float64
	// lowestFeature is the lowest spot at which the value has any shape.
	lowestFeature float64
}

// largestLog keeps the spots and values on the grid well inside floating point.
const largestLog = 650

// buildDomain follows the bounds of the spots that matter from today to expiry.
func (l *layer) buildDomain(problem *scheme.Problem, relativeTolerance float64) error {
	market, d := problem.Market, &l.domain
	spot := market.Assets[0].Spot
	low, high := problem.SpotRange()
	low, high = math.Log(low/spot), math.Log(high/spot)
	*d = domain{
		stdDevs: lattice.StdDevs(relativeTolerance * math.Exp(l.payoff.Power*(low-high))),
		lowTilt: -0.5, highTilt: -0.5, still: market.Surface() != nil, bottom: math.Inf(-1),
	}
	if l.payoff.Grows() {
		d.highTilt += l.payoff.Power
	}
	if market.Assets[0].HasCashDividend() {
		l.placeBottom(problem, low)
	}

	lowest, highest, remembered := low, high, 0.0
	for i := range l.periods {
		s := &l.periods[i]
		if i > 0 && s.read() { // the drift and the dividends may have carried the cone off the spots
			reach := d.stdDevs * math.Sqrt(s.before)
			low, high = min(low, max(lowest-reach, d.bottom)), max(high, highest+reach)
		}
		s.low, s.high, s.remembered = low, high, remembered
		low, high = d.bounds(s, 1)
		if s.exercising && l.waitsForDividend(s, market, spot*math.Exp(low)) {
			s.exercising = false
		}
		if top := high + math.Log(spot); !(max(-low, high, top*max(l.payoff.Power, 1)) < largestLog) {
			return models.Refuse("/option/expiry", "the spots that this contract can reach by expiry pass the range of floating point; shorten it, or lower the volatility or the power")
		}
		// A rise narrows the spread of the log, most of all at the low end. New variance then widens it the faster.
		remembered += s.variance
		for _, dividend := range s.dividends {
			if dividend.Amount < 0 {
				damping := 1 / (1 - dividend.Amount/(spot*math.Exp(low)))
				remembered *= damping * damping
			}
		}
		low, high = d.afterDrops(s, spot, low), d.afterDrops(s, spot, high)
	}
	if l.payoff.Vanilla && len(l.payoff.Pieces) == 2 && l.trigger == nil && !d.still {
		l.boundWorthless(spot, problem.Contract.Exercise == models.European)
	}
	return nil
}

// boundWorthless carries a vanilla's strike back through the drift and the dividends. It stays clear of the spots to be priced.
func (l *layer) boundWorthless(spot float64, european bool) {
	y, after := l.payoff.Starts[1], 0.0
	for i := len(l.periods) - 1; i >= 0; i-- {
		s := &l.periods[i]
		for _, dividend := range slices.Backward(s.dividends) {
			// A call that can be exercised need not wait for the drop. A rise is no safe margin, since it can be lost again.
			if (l.payoff.IsPut() || european) && dividend.Amount >= 0 {
				y = math.Log((math.Exp(y) + dividend.Amount/spot) / (1 - dividend.Fraction))
			}
		}
		if l.payoff.IsPut() {
			y += max(s.variance/2-s.growth, 0)
			s.worthless = max(y, l.periods[0].high)
		} else {
			y -= max(s.variance/2+s.growth, 0)
			s.worthless = min(y, l.periods[0].low)
		}
		s.worthless, s.after, after = cmp.Or(s.worthless, math.SmallestNonzeroFloat64), after, after+s.variance
	}
}

// placeBottom follows the median spot and an unlikely low one through the
// dividends, from a y of low today, and sets the domain's bottom.
func (l *layer) placeBottom(problem *scheme.Problem, low float64) {
	d, spot := &l.domain, problem.Market.Assets[0].Spot
	d.lowestFeature = l.lowestFeature(problem.Market)
	stdDevs, chance := d.stdDevs-1.5, 0.0
	median, unlikely := spot*math.Exp(low), spot*math.Exp(low)
	for i := range l.periods {
		s := &l.periods[i]
		if i > 0 && s.read() {
			median, unlikely = min(median, spot*math.Exp(low)), min(unlikely, spot*math.Exp(low-stdDevs*math.Sqrt(s.before)))
		}
		drift := s.growth - s.variance/2
		s.medianSpot = median * math.Exp(drift)
		s.lowSpot = unlikely * math.Exp(drift-stdDevs*(math.Sqrt(s.before+s.variance)-math.Sqrt(s.before)))
		median, unlikely = s.medianSpot, s.lowSpot
		for _, dividend := range s.dividends {
			median, unlikely = dividend.After(median), dividend.After(unlikely)
		}
		if chance = max(chance, tail.Escape(stdDevs)); unlikely < d.lowestFeature/2 {
			chance = 1
		}
	}
	// The value at a spot e is linear but for the chance, at most e / f, of
	// climbing to a feature at f. Its error is then about e^2 / f, on a payoff of slope 1.
	allowed := 1e-3 * min(problem.DomainTolerance/problem.Size(), 1e-4)
	if l.payoff.Vanilla {
		allowed *= spot / d.lowestFeature
	}
	share := math.Pow(allowed/chance, 1/min(2, 2*max(l.payoff.Power, 0.25)))
	d.bottom = math.Log(min(share, 0.1)*d.lowestFeature/spot) + low
}

// waitsForDividend reports whether a put's holder is sure to gain more from the
// dividend that ends a period than from interest on the strike until then.
func (l *layer) waitsForDividend(s *period, market *models.Market, lowestSpot float64) bool {
	rate, yield := market.Rates(0, s.start, s.end)
	if !l.payoff.IsPut() || l.trigger != nil || len(s.dividends) == 0 || yield < 0 {
		return false
	}
	const bumpRoom = 2e-4 // of the rate
	interest := (rate + bumpRoom) * (s.end - s.start)
	cash := s.dividends[0].Amount
	return lowestSpot > cash && l.payoff.Line.Constant*math.Expm1(interest) < cash
}

func (l *layer) lowestFeature(market *models.Market) float64 {
	lowest := market.Assets[0].Spot
	consider := func(level float64) {
		if level > 0 {
			lowest = min(lowest, level)
		}
	}
	for _, piece := range l.payoff.Pieces {
		consider(piece.From)
	}
	for _, dividend := range market.Assets[0].Dividends {
		consider(dividend.Amount)
	}
	if l.trigger != nil {
		consider(l.trigger.Lower)
		consider(l.trigger.Upper)
	}
	return max(lowest, 1e-9*market.Assets[0].Spot)
}

// bounds returns the range of y that matters once that share of a period has passed.
func (d *domain) bounds(s *period, share float64) (low, high float64) {
	variance := share * s.variance
	stdDev := d.stdDevs * (math.Sqrt(s.remembered+variance) - math.Sqrt(s.remembered))
	down, up := share*s.growth+d.lowTilt*variance, share*s.growth+d.highTilt*variance
	if d.still {
		// The variance is only a bound here, so it cannot be relied on to pull the top down.
		down, up = min(down, 0), max(up, share*s.growth, 0)
	}
	return s.low + down - stdDev, s.high + up + stdDev
}

// afterDrops carries a bound through the dividends at the end of a period.
func (d *domain) afterDrops(s *period, spot, y float64) float64 {
	for _, dividend := range s.dividends {
		y = math.Log(dividend.After(spot*math.Exp(y)) / spot)
	}
	return max(y, d.bottom)
}
