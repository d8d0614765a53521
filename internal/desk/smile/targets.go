package smile

import (
	"math"
	"slices"

	"boundless/internal/engine/mesh"
	"boundless/internal/models"
)

// target is a quote that the fit uses.
type target struct {
	*Quote
	index int
	// below and above are how far the log of the model's price may lie from the quote's: to the bid and the ask, if it has them.
	below, above float64
	// outlier is the misfit, in those units, beyond which the quote begins to lose its weight.
	outlier float64
	// offset is what the coarse European price lacks: the grid's error, and any premium for early exercise.
	offset float64
}

const (
	// leastNoise is the least doubt in the volatility of a quote that has no spread.
	leastNoise = 1e-4
	// Such a quote is not suspect until it is plausibleNoise away, and one with a spread until it is plausibleSpreads half-spreads away.
	plausibleNoise, plausibleSpreads = 70e-4, 3
	// leastPrice, as a share of the forward, is where prices drown in the grid's error.
	leastPrice = 1e-9
)

// usable reports whether a quote says anything about the volatility.
func (e *expiry) usable(q *Quote) bool {
	return q.Volatility > 0 && !q.Bidless && q.Price > leastPrice*e.forward && min(q.Strike, e.forward) > 0 && q.Strike < highestSpot/2
}

// chooseTargets picks the quotes to fit and weighs them.
func (e *expiry) chooseTargets(p *Problem) {
	outOf := func(q *Quote, level float64) bool { return float64(q.Side)*(q.Strike-level) >= -1e-12*level }
	covered := map[float64]bool{}
	for _, i := range e.quotes {
		if q := &p.Quotes[i]; e.usable(q) && outOf(q, e.forward) {
			covered[q.Strike] = true
		}
	}
	for _, i := range e.quotes {
		// Between the spot and the forward either side may be called out of the money.
		if q := &p.Quotes[i]; e.usable(q) && (outOf(q, e.forward) || outOf(q, p.Market.Assets[0].Spot) && !covered[q.Strike]) {
			e.targets = append(e.targets, target{Quote: q, index: i})
		}
	}
	if len(e.targets) == 0 {
		return
	}
	e.volatility = min(e.medianNear(e.above(e.forward), func(t *target) float64 { return t.Volatility }), highestVolatility)
	noise, tick := e.noise(), e.tick()
	for i := range e.targets {
		t := &e.targets[i]
		// A spread far tighter than its neighbours' is luck, or a stale side.
		usual := e.medianNear(i, func(t *target) float64 { return t.spread() / 2 })
		vega := vega(t.Quote, e.forward, e.discount, t.Volatility)
		half := max(t.spread()/2, usual/4)
		if t.outlier = plausibleSpreads; t.spread() == 0 {
			half = max(usual, noise*vega, tick/2)
			t.outlier = max(plausibleSpreads, plausibleNoise*vega/half)
		}
		share := max(half, leastNoise*vega/10, leastPrice*e.forward/10) / t.Price
		t.below, t.above = -math.Log1p(-min(share, 0.95)), math.Log1p(share)
	}
}

// medianNear is that of a figure over the five targets around one.
func (e *expiry) medianNear(i int, figure func(*target) float64) float64 {
	const count = 5
	first := max(min(i-count/2, len(e.targets)-count), 0)
	figures := make([]float64, 0, count)
	for k := first; k < min(first+count, len(e.targets)); k++ {
		figures = append(figures, figure(&e.targets[k]))
	}
	return median(figures)
}

// median sorts the numbers, and returns the lower of two middle ones.
func median(numbers []float64) float64 {
	slices.Sort(numbers)
	return numbers[(len(numbers)-1)/2]
}

// noise estimates the scatter of the volatilities, by how far each lies from the cubic through its four neighbours.
func (e *expiry) noise() float64 {
	distinct := slices.CompactFunc(slices.Clone(e.targets), func(a, b target) bool { return a.Strike == b.Strike })
	var gaps []float64
	for i := 2; i < len(distinct)-2; i++ {
		around := [4]*target{&distinct[i-2], &distinct[i-1], &distinct[i+1], &distinct[i+2]}
		gap, variance := distinct[i].Volatility, 1.0
		for k, weight := range mesh.Cubic([]float64{around[0].Strike, around[1].Strike, around[2].Strike, around[3].Strike}, distinct[i].Strike) {
			gap, variance = gap-weight*around[k].Volatility, variance+weight*weight
		}
		gaps = append(gaps, math.Abs(gap)/math.Sqrt(variance))
	}
	// One bad quote spoils five gaps, so a low quantile speaks for the rest. Of a normal error's sizes, a quarter lie below 0.32.
	if slices.Sort(gaps); len(gaps) < 4 {
		return leastNoise
	}
	return max(gaps[(len(gaps)-1)/4]/0.32, leastNoise)
}

// tick returns the power of ten, from a cent down, to which all prices are rounded, or 0.
func (e *expiry) tick() float64 {
	for _, tick := range [...]float64{1e-2, 1e-3, 1e-4} {
		if !slices.ContainsFunc(e.targets, func(t target) bool { return math.Abs(math.Remainder(t.Price, tick)) > 1e-7*tick }) {
			return min(tick, 1e-4*e.forward)
		}
	}
	return 0
}

// misfit returns how far a European price on the coarse grids lies from the quote, with the bid at -1
// and the ask at 1, and the slope of that. It follows the log of the price, in which a wing is nearly straight.
func (t *target) misfit(european float64) (misfit, slope float64) {
	// Below a small share of the quote the log gives way to its tangent, as the grid's price may be 0 or less.
	price, least := european+t.offset, 1e-6*t.Price
	log := math.Log(max(price, least)/t.Price) + max(min(price-least, 0)/least, -2)
	scale := t.above
	if log < 0 {
		scale = t.below
	}
	return log / scale, 1 / (scale * max(price, least))
}

// side returns the calls or the puts among the targets, and their strikes.
func (e *expiry) side(side models.Side) (targets []*target, strikes []float64) {
	for i := range e.targets {
		if t := &e.targets[i]; t.Side == side {
			targets, strikes = append(targets, t), append(strikes, t.Strike)
		}
	}
	return targets, strikes
}
