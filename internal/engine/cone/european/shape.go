package european

import (
	"math"

	"boundless/internal/models"
)

// shape is a payoff as the grid sees it: (payoff - offset) / (S/spot)^tilt, against x = ln(S/spot).
type shape struct {
	pieces []models.Piece
	// starts are the x at which the pieces begin.
	starts []float64
	// power is the highest power of the spot in the payoff.
	power float64
	// steep is true if that power changes by more than a factor e per standard deviation.
	// Its growth would then set the error, so it becomes the numeraire.
	steep        bool
	tilt, offset float64
	// exponential is true if every piece is a + b exp(power x), and not steep.
	exponential bool
	// integrated is true if only quadrature can project the payoff: it is steep, or singular at its strike.
	integrated bool

	fewPieces [2]models.Piece
	fewStarts [2]float64
}

func (s *shape) describe(payoff models.Piecewise, spot, stdDev float64) {
	s.pieces, s.starts = payoff.AppendPieces(s.fewPieces[:0]), append(s.fewStarts[:0], math.Inf(-1))
	shifted, singular := false, false
	for i, piece := range s.pieces {
		if i > 0 {
			s.starts = append(s.starts, math.Log(piece.From/spot))
		}
		if piece.Scale != 0 {
			s.power = max(s.power, piece.Power)
			shifted = shifted || piece.Origin != 0
			singular = singular || piece.Singular()
		}
	}
	s.steep = s.power*stdDev > 1
	s.exponential, s.integrated = !s.steep && !shifted, s.steep || singular
	bottom, top := s.pieces[0], s.pieces[len(s.pieces)-1]
	if s.steep && (top.Scale != 0 || bottom.At(0) == 0) {
		// Taking off the value at zero keeps the ratio bounded at both ends.
		s.tilt, s.offset = s.power, bottom.At(0)
	}
}

// magnitude is roughly the largest amount of today's money that the grid handles.
func (s *shape) magnitude(f *frame) float64 {
	largest := 0.0
	for _, piece := range s.pieces {
		level := f.spot
		if s.tilt == 0 {
			largest = max(largest, math.Abs(piece.Constant))
			level = max(piece.Origin, f.spot*math.Exp(min(f.centre, 200/s.power)))
		}
		if piece.Scale != 0 {
			largest = max(largest, math.Abs(piece.Scale)*power(level, piece.Power))
		}
	}
	return largest * f.numeraire
}

func power(base, exponent float64) float64 {
	if exponent == 1 {
		return base
	}
	return math.Pow(base, exponent)
}

// at evaluates a piece at x. A steep payoff works in logs, where S itself may overflow.
func (s *shape) at(piece *models.Piece, spot, x float64) float64 {
	if !s.steep {
		return piece.At(spot * math.Exp(x))
	}
	value := 0.0
	if constant := piece.Constant - s.offset; constant != 0 {
		value = math.Copysign(math.Exp(math.Log(math.Abs(constant))-s.tilt*x), constant)
	}
	if piece.Scale == 0 {
		return value
	}
	logDistance := x // ln(|S - Origin| / spot)
	if piece.Origin != 0 {
		origin := math.Log(piece.Origin / spot)
		logDistance = max(x, origin) + math.Log(-math.Expm1(-math.Abs(x-origin)))
	}
	return value + piece.Scale*math.Exp(piece.Power*(logDistance+math.Log(spot))-s.tilt*x)
}
