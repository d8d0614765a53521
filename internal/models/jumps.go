package models

import "math"

// PayoffJumps yields each spot at which a payoff on one asset jumps, with the amounts on its two sides.
func (c *Contract) PayoffJumps(yield func(spot float64, amounts [2]float64) bool) {
	payoff, ok := c.Payoff.(Piecewise)
	if !ok {
		return
	}
	pieces := payoff.AppendPieces(nil)
	for k, above := range pieces[1:] {
		left, right := pieces[k].At(above.From), above.At(above.From)
		rounding := 1e-12 * (math.Abs(pieces[k].Constant) + math.Abs(above.Constant) + math.Abs(left) + math.Abs(right))
		if math.Abs(left-right) > rounding && !yield(above.From, [2]float64{left, right}) {
			return
		}
	}
}

// Jumps is like PayoffJumps, and also yields the levels of a barrier whose watch begins after today, with the rebate and the payoff there.
func (c *Contract) Jumps(yield func(spot float64, amounts [2]float64) bool) {
	for spot, amounts := range c.PayoffJumps {
		if !yield(spot, amounts) {
			return
		}
	}
	if b := c.Barrier; b != nil && (!b.Continuous() || b.Window.From > 0) {
		for _, level := range [2]float64{b.Lower, b.Upper} {
			if level > 0 && !yield(level, [2]float64{b.Rebate, c.Payoff.Value([]float64{level})}) {
				return
			}
		}
	}
}
