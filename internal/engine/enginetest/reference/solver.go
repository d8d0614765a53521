package reference

import (
	"math"
	"slices"

	"boundless/internal/models"
)

// solver is one solve on one asset: three-point differences in the spot on a
// fixed grid, the second-order backward formula in time, and exercise by policy
// iteration. It reads the contract itself, and no schedule.
type solver struct {
	contract *models.Contract
	market   *models.Market
	spots    []float64
	// live is the contract as it can be exercised, and waiting a knock-in that has not been hit, or nil.
	live, waiting *state
	// A step's equation at node i is below*(u[i-1] - u[i]) + above*(u[i+1] - u[i]) - rate*u[i].
	below, above, carried []float64
	rate                  float64
	// watching is true if a barrier is watched throughout the period last entered.
	watching bool
}

// state holds the values at the last three times, the latest first, and the nodes that are held fixed.
type state struct {
	values [3][]float64
	paid   []float64
	held   []bool
}

func newState(nodes int) *state {
	return &state{[3][]float64{make([]float64, nodes), make([]float64, nodes), make([]float64, nodes)}, make([]float64, nodes), make([]bool, nodes)}
}

// solve returns the price, delta, gamma and theta on a mesh whose cells and steps are split in so many parts.
// If exercise begins within two nodes of the spot, premium is the most by which the value there exceeds the payoff.
func solve(contract *models.Contract, market *models.Market, m *mesh, parts int) (v models.Valuation, premium float64) {
	s := solver{contract: contract, market: market, spots: m.nodes(parts)}
	n := len(s.spots)
	s.below, s.above, s.carried, s.live = make([]float64, n), make([]float64, n), make([]float64, n), newState(n)
	for i, spot := range s.spots {
		s.live.paid[i] = s.payoff(spot)
	}
	own := s.live
	if b := contract.Barrier; b != nil && b.KnockIn {
		s.waiting = newState(n)
		own = s.waiting
	}
	var weights [3]float64
	for i := len(m.times) - 1; i > 0; i-- {
		start, end, count := m.times[i-1], m.times[i], m.steps[i-1]*parts
		s.applyDate(end)
		s.watching = watchedAt(contract.Barrier, (start+end)/2)
		coefficients := s.coefficients(start, end)
		for k, now, lastStep := 1, end, 0.0; k <= count; k++ {
			share := float64(k) / float64(count)
			if m.fresh[i-1] || contract.Exercise == models.American {
				share *= share
			}
			t := max(end-share*(end-start), start)
			step, ratio := now-t, 0.0
			if k > 1 {
				ratio = step / lastStep
			}
			weights = [3]float64{(1 + 2*ratio) / (1 + ratio) / step, -(1 + ratio) / step, ratio * ratio / (1 + ratio) / step}
			coefficients(share)
			s.step(s.live, weights, contract.Exercise == models.American && start >= contract.ExerciseFrom)
			if s.waiting != nil {
				s.step(s.waiting, weights, false)
			}
			now, lastStep = t, step
		}
	}
	i, _ := slices.BinarySearch(s.spots, market.Assets[0].Spot)
	u, down, up := own.values[0], s.spots[i]-s.spots[i-1], s.spots[i+1]-s.spots[i]
	left, right := (u[i]-u[i-1])/down, (u[i+1]-u[i])/up
	v.Price, v.Greeks.Known = u[i], models.SpotGreeks
	v.Greeks.Deltas[0], v.Greeks.Gammas[0][0] = (left*up+right*down)/(up+down), 2*(right-left)/(up+down)
	if market.Surface() != nil { // the difference stands for the whole cell, whose variance is not the spot's
		v.Greeks.Gammas[0][0] *= (s.below[i]*down*down + s.above[i]*up*up - (s.above[i]*up-s.below[i]*down)*(up-down)) / math.Pow(s.spots[i]*market.Volatility(0), 2)
	}
	v.Greeks.Theta = -(weights[0]*u[i] + weights[1]*own.values[1][i] + weights[2]*own.values[2][i])
	for j := i - 2; j <= i+2 && slices.Contains(own.held[i-2:i+3], true); j++ {
		premium = max(premium, u[j]-own.paid[j])
	}
	return v, premium
}

func (s *solver) payoff(spot float64) float64 { return s.contract.Payoff.Value([]float64{spot}) }

// coefficients returns a function that sets the equation once that share of a period has been stepped back.
func (s *solver) coefficients(start, end float64) func(share float64) {
	s.rate = (s.market.Interest(end) - s.market.Interest(start)) / (end - start)
	carry := (s.market.Growth(0, end) - s.market.Growth(0, start)) / (end - start)
	flat, surface := (s.market.Variance(end)-s.market.Variance(start))/(end-start), s.market.Surface()
	var late, early []float64
	for i := 0; surface != nil && i < len(s.spots); i++ {
		inset := 1e-9 * (end - start) // a surface may jump at either end
		late, early = append(late, surface.At(end-inset, s.spots[i])), append(early, surface.At(start+inset, s.spots[i]))
	}
	set := false
	return func(share float64) {
		if set && surface == nil {
			return
		}
		set = true
		sigma := func(i int) float64 { return late[i] + share*(early[i]-late[i]) }
		for i := 1; i < len(s.spots)-1; i++ {
			spot, variance := s.spots[i], flat
			down, up := spot-s.spots[i-1], s.spots[i+1]-spot
			if surface != nil { // the harmonic mean over the node's cell
				here := sigma(i) + 1e-30
				variance = here / 2 * (down + up) / (down/(here+sigma(i-1)) + up/(here+sigma(i+1)))
			}
			s.below[i], s.above[i] = spot*(variance*spot-carry*up)/(down*(down+up)), spot*(variance*spot+carry*down)/(up*(down+up))
		}
	}
}

// watchedAt reports whether t lies in the window of a continuous barrier.
func watchedAt(b *models.Barrier, t float64) bool {
	return b != nil && b.Continuous() && t >= b.Window.From && (t <= b.Window.Until || b.Window.Until == 0)
}

// atBarrier returns a state's value at a node on or beyond a continuous barrier, if it is such a node.
func (s *solver) atBarrier(of *state, i int, american bool) (value float64, hit bool) {
	switch b := s.contract.Barrier; {
	case !s.watching || !b.Breached(s.spots[i]) || (b.KnockIn && of == s.live):
		return 0, false
	case b.KnockIn:
		return s.live.values[0][i], true
	case american && s.spots[i] == b.Lower: // the holder exercises just before the touch
		return max(b.Rebate, s.payoff(b.Lower*(1+1e-14))), true
	case american && s.spots[i] == b.Upper:
		return max(b.Rebate, s.payoff(b.Upper*(1-1e-14))), true
	default:
		return b.Rebate, true
	}
}

// step solves weights . (new, last, the one before) = the equation, at or above the payoff if american.
func (s *solver) step(of *state, weights [3]float64, american bool) {
	of.values[0], of.values[1], of.values[2] = of.values[2], of.values[0], of.values[1]
	u, last, before, n := of.values[0], of.values[1], of.values[2], len(s.spots)
	for range n {
		value, carried := 0.0, 0.0
		for i := range n {
			if fixed, hit := s.atBarrier(of, i, american); hit {
				value, carried = fixed, 0
			} else if american && of.held[i] {
				value, carried = of.paid[i], 0
			} else {
				pivot := 1 / (weights[0] + s.rate + s.below[i]*(1-carried) + s.above[i])
				value, carried = (s.below[i]*value-weights[1]*last[i]-weights[2]*before[i])*pivot, s.above[i]*pivot
			}
			u[i], s.carried[i] = value, carried
		}
		for i := n - 2; i >= 0; i-- {
			u[i] += s.carried[i] * u[i+1]
		}
		changed := false
		for i := 0; american && i < n; i++ {
			free := (s.below[i]*u[max(i-1, 0)] + s.above[i]*u[min(i+1, n-1)] - weights[1]*last[i] - weights[2]*before[i]) /
				(weights[0] + s.rate + s.below[i] + s.above[i])
			if gain := of.paid[i] - free; (gain > 0) != of.held[i] && math.Abs(gain) > 1e-14*math.Abs(free)+1e-200 {
				of.held[i], changed = gain > 0, true
			}
		}
		if !changed {
			return
		}
	}
}
