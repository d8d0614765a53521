package smile

import (
	"cmp"
	"math"
	"slices"

	"boundless/internal/models"
)

// pair is the call and the put of one strike.
type pair struct{ call, put *Quote }

// pairs returns the few nearest to the forward whose quotes are both usable.
func (e *expiry) pairs(p *Problem) (pairs []pair) {
	const most = 3
	for k := 1; k < len(e.quotes); k++ {
		put, call := &p.Quotes[e.quotes[k-1]], &p.Quotes[e.quotes[k]]
		if put.Strike == call.Strike && put.Side != call.Side && e.usable(put) && e.usable(call) {
			pairs = append(pairs, pair{call, put})
		}
	}
	slices.SortStableFunc(pairs, func(a, b pair) int {
		return cmp.Compare(math.Abs(a.call.Strike-e.forward), math.Abs(b.call.Strike-e.forward))
	})
	return pairs[:min(most, len(pairs))]
}

// implyYield moves an implied yield towards the one at which the row's American calls and puts near the money agree.
// It returns the move of their prices, in half-spreads.
//
// The yield arrives as constant volatilities imply it. Under a skew early exercise is
// worth less or more than that, and the surface would have to kink at the forward to hide it.
func (f *fitter) implyYield(r *row) (change float64, err error) {
	// A price difference follows the forward by between half and all of its move, as an option exercised early misses a late yield.
	const slope = 0.8
	curve, pairs := f.Market.Assets[0].YieldCurve, r.pairs(f.Problem)
	if !f.ImpliedForwards || f.Exercise != models.American || len(pairs) == 0 {
		return 0, nil
	}
	if err := f.solve(r.logs, 2); err != nil {
		return 0, err
	}
	strikes, gaps, spreads := make([]float64, len(pairs)), make([]float64, len(pairs)), make([]float64, len(pairs))
	for i, p := range pairs {
		strikes[i], gaps[i], spreads[i] = p.call.Strike, p.call.Price-p.put.Price, p.call.spread()+p.put.spread()
	}
	whole, err := f.join(f.rows)
	if err != nil {
		return 0, err
	}
	for _, side := range [...]models.Side{models.Call, models.Put} {
		premiums, err := f.roughPremiums(whole, side, r.time, strikes)
		if err != nil {
			return 0, err
		}
		for i, strike := range strikes {
			option := models.Vanilla{Side: side, Strike: strike}
			gaps[i] -= float64(side) * (extrapolate(f.end[0].Price(option), f.end[1].Price(option)) + premiums[i])
		}
	}
	gap, worth := median(gaps), r.discount*r.forward
	if change = math.Abs(gap) / max(median(spreads)/2, leastNoise*worth*math.Sqrt(r.time)); change < settled {
		return 0, nil
	}
	// The later expiries are likely to be off by as much.
	growth := min(max(gap/(slope*worth), -r.stdDev()/10), r.stdDev()/10)
	for i := range curve {
		if point := &curve[i]; point.Time >= r.time {
			point.Value = boundedYield(point.Value-growth/point.Time, point.Time)
		}
	}
	f.solved = nil
	return change, nil
}

// boundedYield holds a curve's point to what a request may hold.
func boundedYield(yield, time float64) float64 {
	largest := max(1, 1/time)
	return min(max(yield, -largest), largest)
}
