package spotgrid

import (
	"math"

	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// Count turns a number of nodes or steps into an int. One too large for any
// solve, or not a number, becomes math.MaxInt32, so that it can still be costed.
func Count(n float64) int {
	if n < math.MaxInt32 {
		return int(max(n, 0))
	}
	return math.MaxInt32
}

// Fits reports whether so many solves of this cost are within the limit, in
// which a zero field limits nothing.
func Fits(cost scheme.Cost, solves int, limit scheme.Cost) bool {
	return cost.Nodes < math.MaxInt32 && cost.TimeSteps < math.MaxInt32 &&
		(limit.Work == 0 || float64(solves)*cost.Work <= limit.Work) &&
		(limit.Bytes == 0 || cost.Bytes <= limit.Bytes)
}

// Growth returns the power of the spot with which a payoff grows far out, and at least 1.
func Growth(payoff models.Payoff) float64 {
	power := 1.0
	if piecewise, ok := payoff.(models.Piecewise); ok {
		pieces := piecewise.AppendPieces(nil)
		power = max(power, pieces[len(pieces)-1].Power)
	}
	return power
}

// Strike returns the highest spot of one asset at which the payoff has a kink
// or a jump, or 0 for none. A basket's is taken with the other assets at spots.
func Strike(payoff models.Payoff, asset int, spots models.Vector) float64 {
	switch terms, several := models.TermsOf(payoff); {
	case !several:
		pieces := payoff.(models.Piecewise).AppendPieces(nil)
		return pieces[len(pieces)-1].From
	case terms.Shape != models.ShapeBasket:
		return terms.Strikes[asset]
	case terms.Weights[asset] == 0:
		return 0
	default:
		gain := terms.BasketGain()
		return max(spots[asset]-gain.At(spots)/gain.Slopes[asset], 0)
	}
}
