package analytic

import (
	"math"

	"boundless/internal/models"
)

// smallestStdDev keeps the cube of the variance, which derivatives divide by, a normal number.
const smallestStdDev = 1e-50

func european(contract *models.Contract, market *models.Market) (models.Valuation, error) {
	payoff, ok := contract.Payoff.(models.Piecewise)
	if !ok {
		return models.Valuation{}, noClosedForm("the " + contract.Payoff.Name() + " payoff on one asset")
	}
	law := newLognormal(market, contract.Expiry)
	if law.stdDev.Real < smallestStdDev || math.IsInf(law.growth.Real, 0) {
		return atForward(payoff, market, contract.Expiry), nil
	}
	var e exposure
	var err error
	if powered, ok := payoff.(models.Powered); ok && powered.Exponent != 1 && powered.Strike > 0 {
		e, err = law.powered(powered)
	} else {
		e = law.piecewise(payoff.AppendPieces(nil))
	}
	return e.valuation(market, contract.Expiry), err
}

// atForward values a payoff at a final spot that is known.
func atForward(payoff models.Piecewise, market *models.Market, expiry float64) models.Valuation {
	forward, discount := market.Forward(expiry), math.Exp(-market.Interest(expiry))
	pieces := payoff.AppendPieces(nil)
	first, second := pieces[models.PieceAt(pieces, forward)].Derivatives(forward)
	e := exposure{value: discount * payoff.Value([]float64{forward})}
	e.delta[0], e.gamma[0][0] = discount*forward*first, discount*forward*forward*second
	return e.valuation(market, expiry)
}

// piecewise values pieces of the form Constant + Scale * S^Power. Delta and
// gamma are the means of the payoff's own derivatives, with a density for each
// kink and jump, so nothing cancels however narrow the distribution is.
func (l *lognormal) piecewise(pieces []models.Piece) exposure {
	var value, delta, gamma float64
	stdDev := l.stdDev.Real
	for i, piece := range pieces {
		from, to := l.span(pieces, i)
		if piece.Constant != 0 {
			value += piece.Constant * l.plainMoment(0, from, to)
		}
		if piece.Scale != 0 {
			term := piece.Scale * math.Pow(l.spot, piece.Power) * l.plainMoment(piece.Power, from, to)
			value += term
			delta += piece.Power * term
			gamma += piece.Power * (piece.Power - 1) * term
		}
		if i == 0 {
			continue
		}
		z := (from - l.mean(0).Real) / stdDev
		if weight := math.Exp(-l.interest.Real) * density(z) / stdDev; weight > 0 {
			jump, kink := breakBetween(pieces[i-1], piece)
			delta += weight * jump
			gamma += weight * (kink + jump*(z/stdDev-1))
		}
	}
	return exposure{value: value, delta: [2]float64{delta}, gamma: [2][2]float64{{gamma}}}
}

// breakBetween returns the steps in f and in S df/dS where two pieces meet.
func breakBetween(below, above models.Piece) (jump, kink float64) {
	left := below.Scale * math.Pow(above.From, below.Power)
	right := above.Scale * math.Pow(above.From, above.Power)
	jump = (above.Constant + right) - (below.Constant + left)
	// Rounding must not turn a kink into a jump, whose gamma is far larger.
	if math.Abs(jump) < 1e-14*(math.Abs(left)+math.Abs(right))*max(1, below.Power, above.Power) {
		jump = 0
	}
	return jump, above.Power*right - below.Power*left
}
