package reference

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/integrate/quad"

	"boundless/internal/models"
)

// outcome is a value at a spot, with a number that changes wherever its formula does.
type outcome func(spot float64) (value float64, regime int)

// applyDate turns the values just after time t into those just before.
func (s *solver) applyDate(t float64) {
	c, b := s.contract, s.contract.Barrier
	pieces := c.Payoff.(models.Piecewise).AppendPieces(nil)
	live, waiting := s.interpolant(s.live, b != nil && !b.KnockIn), s.interpolant(s.waiting, true)
	changed := t == c.Expiry
	if changed {
		live = func(spot float64) (float64, int) { return s.payoff(spot), models.PieceAt(pieces, spot) }
		waiting = func(float64) (float64, int) { return b.Rebate, 0 }
		for _, piece := range pieces[1:] { // an American takes the better side of a jump
			if i, onNode := slices.BinarySearch(s.spots, piece.From); onNode {
				s.live.paid[i] = max(s.payoff(piece.From*(1-1e-14)), s.payoff(piece.From*(1+1e-14)))
			}
		}
	}
	exercise := func(held outcome) outcome {
		return func(spot float64) (float64, int) {
			value, regime := held(spot)
			if paid := s.payoff(spot); paid > value+1e-12*math.Abs(value) && paid != 0 {
				return paid, -1 - models.PieceAt(pieces, spot)
			}
			return value, 1000 * regime
		}
	}
	if slices.Contains(c.ExerciseTimes, t) {
		live, changed = exercise(live), true
	}
	if b != nil && (watchedAt(b, t) || slices.Contains(b.MonitoringTimes, t)) {
		if changed = changed || !b.Continuous() || t == b.Window.From; b.KnockIn {
			waiting = beyond(b, live, waiting)
		} else {
			live = beyond(b, func(float64) (float64, int) { return b.Rebate, 0 }, live)
		}
	}
	for _, d := range slices.Backward(s.market.Assets[0].Dividends) {
		if d.Time == t {
			live, waiting, changed = dropped(d, live), dropped(d, waiting), true
		}
	}
	if !changed {
		return
	}
	if c.Exercise == models.American && t > c.ExerciseFrom && (t < c.Expiry || b != nil || len(s.market.Assets[0].Dividends) > 0) {
		live = exercise(live)
	}
	if s.waiting != nil {
		s.waiting.values[0] = s.project(waiting)
	}
	s.live.values[0] = s.project(live)
}

func beyond(b *models.Barrier, hit, inside outcome) outcome {
	return func(spot float64) (float64, int) {
		if !b.Breached(spot) {
			return inside(spot)
		}
		value, regime := hit(spot)
		return value, 7*regime + 501
	}
}

func dropped(d models.Dividend, after outcome) outcome {
	return func(spot float64) (float64, int) {
		value, regime := after(d.After(spot))
		if d.Amount > 0 && d.After(spot) == 0 {
			regime += 77
		}
		return value, regime
	}
}

// interpolant is the cubic through the nearest four nodes, from inside any continuous barrier if confined.
func (s *solver) interpolant(of *state, confined bool) outcome {
	if of == nil {
		return nil
	}
	values, low, high := of.values[0], 0, len(s.spots)
	if b := s.contract.Barrier; confined && s.watching {
		if low = sort.SearchFloat64s(s.spots, b.Lower); b.Upper > 0 {
			high = min(high, sort.SearchFloat64s(s.spots, b.Upper)+1)
		}
	}
	return func(spot float64) (value float64, _ int) {
		first := max(min(sort.SearchFloat64s(s.spots, spot)-2, high-4), low)
		for i := first; i < min(first+4, high); i++ {
			term := values[i]
			for j := first; j < min(first+4, high); j++ {
				if j != i {
					term *= (spot - s.spots[j]) / (s.spots[i] - s.spots[j])
				}
			}
			value += term
		}
		return value, 0
	}
}

// project samples an outcome. In a cell where its formula changes, the two nodes
// share what the straight line between them misses, so that the error stays smooth.
func (s *solver) project(f outcome) []float64 {
	samples, regimes := make([]float64, len(s.spots)), make([]int, len(s.spots))
	for i, spot := range s.spots {
		samples[i], regimes[i] = f(spot)
	}
	values := slices.Clone(samples)
	for i := 1; i+2 < len(s.spots); i++ {
		if regimes[i] == regimes[i+1] {
			continue
		}
		left, width := s.spots[i], s.spots[i+1]-s.spots[i]
		for from, regime := 0.0, regimes[i]; from < 1; _, regime = f(left + width*from) {
			to, same := 1.0, from
			for regime != regimes[i+1] && to-same > 1e-12 {
				if _, found := f(left + width*(same+to)/2); found == regime {
					same = (same + to) / 2
				} else {
					to = (same + to) / 2
				}
			}
			for side, node := range [2]int{i, i + 1} {
				values[node] += 2 * width / (s.spots[node+1] - s.spots[node-1]) * quad.Fixed(func(x float64) float64 {
					value, _ := f(left + width*x)
					return (value - samples[i] - x*(samples[i+1]-samples[i])) * math.Abs(float64(1-side)-x)
				}, from, to, 6, nil, 0)
			}
			from = to
		}
	}
	return values
}
