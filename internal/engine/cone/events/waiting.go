package events

import (
	"math"
	"slices"

	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// wait is a time before a cash dividend in which a put is never exercised.
type wait struct{ from, to float64 }

// findWaits lists them. Exercise just after a dividend D is worth at least (K + D) exp(-rt) - S
// at a time t before it, which beats K - S while t < log(1 + D/K) / r. Such a period is stepped
// with no obstacle, and the boundary then reappears at the start of a step, where its error is regular.
func (l *layer) findWaits(problem *scheme.Problem) {
	// A wait that would leave a sliver of a period is not taken, nor one that only just covers it.
	const margin, stdDevs = 0.05, 8
	market, asset := problem.Market, &problem.Market.Assets[0]
	put, vanilla := l.Payoff.(models.Vanilla)
	if !vanilla || put.Side != models.Put || l.trigger != nil || !asset.HasCashDividend() || !l.American(0) ||
		market.Rate <= 0 || market.Surface() != nil || len(market.AppendKnots(nil)) > 0 {
		return
	}
	lowest, _ := problem.SpotRange()
	last, cash := 0.0, 0.0
	for _, d := range asset.Dividends {
		// The bound fails at a spot below the dividend, so that must be out of reach.
		variance := market.Variance(d.Time)
		lowest, cash = lowest*(1-d.Fraction), cash+d.Amount
		if lowest*math.Exp(min(market.Growth(0, d.Time), 0)-variance/2-stdDevs*math.Sqrt(variance)) < 2*cash {
			return
		}
		// A negative yield makes the share dearer to owe, and only a spot below the strike matters.
		length, gap := math.Log1p(d.Amount/put.Strike)/(market.Rate-min(asset.Yield, 0)*2), d.Time-last
		switch {
		case length > (1+margin)*gap:
			l.waits = append(l.waits, wait{last, d.Time})
		case length > margin*gap && length < (1-margin)*gap:
			l.waits = append(l.waits, wait{d.Time - length, d.Time})
		}
		last = d.Time
	}
}

// waiting reports whether the moment just after t lies in a wait.
func (l *layer) waiting(t float64) bool {
	i, _ := slices.BinarySearchFunc(l.waits, t, func(w wait, t float64) int {
		if models.Later(w.to, t) {
			return 1
		}
		return -1
	})
	return i < len(l.waits) && !models.Later(l.waits[i].from, t)
}
