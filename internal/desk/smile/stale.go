package smile

import (
	"cmp"
	"math"
	"slices"
)

// dropStale takes out the targets whose variance is well above that of two later expiries, at the same distance from the forward.
//
// A row cannot take back the variance of those before it. So where an expiry is too dear as a
// whole, which no misfit within it can show, it would spoil every later one that it exceeds.
func (j *job) dropStale() error {
	const margin, witnesses, lookupWork = 1.1, 2, 30
	for k, e := range j.expiries {
		if err := j.spend(lookupWork * float64(len(e.targets)*(len(j.expiries)-k))); err != nil {
			return err
		}
		stale := func(strike, volatility float64) bool {
			against := 0
			for _, later := range j.expiries[k+1:] {
				if volatility*math.Sqrt(e.time/later.time/margin) > later.highestAround(strike*later.forward/e.forward) {
					against++
				}
			}
			return against >= witnesses
		}
		if money := e.above(e.forward); money > 0 && money < len(e.targets) && stale(e.forward, e.medianNear(money, e.bidVolatility)) {
			e.targets = nil // the wings cannot be trusted either
		}
		e.targets = slices.DeleteFunc(e.targets, func(t target) bool { return stale(t.Strike, e.bidVolatility(&t)) })
	}
	return nil
}

// bidVolatility is that of the lowest price that a target allows, to first order.
func (e *expiry) bidVolatility(t *target) float64 {
	return t.Volatility - t.below*t.Price/vega(t.Quote, e.forward, e.discount, t.Volatility)
}

// highestAround is the higher implied volatility of the targets on either side of a strike, or +Inf beyond them.
func (e *expiry) highestAround(strike float64) float64 {
	above := e.above(strike)
	if above == 0 || above == len(e.targets) {
		return math.Inf(1)
	}
	return max(e.targets[above-1].Volatility, e.targets[above].Volatility)
}

// above is the index of the first target struck at or above a level.
func (e *expiry) above(level float64) int {
	i, _ := slices.BinarySearchFunc(e.targets, level, func(t target, level float64) int { return cmp.Compare(t.Strike, level) })
	return i
}
