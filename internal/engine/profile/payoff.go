package profile

import (
	"math"

	"boundless/internal/engine/schedule"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// Payoff is what a layer pays, with what a grid needs to know of its shape.
type Payoff struct {
	Pieces []models.Piece
	// Starts[k] is the y at which piece k begins; a last entry of +Inf ends the list.
	Starts []float64
	// Power is the highest power of the spot.
	Power float64
	// Affine is true if every piece is a straight line in the spot.
	Affine bool
	// Singular is true if a piece is a fractional power.
	Singular bool
	// Vanilla is true for a call or put, whose paying piece is Line.
	Vanilla bool
	Line    models.Piece
	// Signed is true if the payoff can be negative.
	Signed bool
	// AtZero is the payoff at a spot of zero.
	AtZero float64
}

// NewPayoff describes the payoff of a layer on one asset.
func NewPayoff(layer *schedule.Layer, spot float64) Payoff {
	p := Payoff{Pieces: layer.Payoff.(models.Piecewise).AppendPieces(make([]models.Piece, 0, 2)), Affine: true}
	p.Starts = make([]float64, 0, len(p.Pieces)+1)
	_, vanilla := layer.Payoff.(models.Vanilla)
	_, custom := layer.Payoff.(models.Custom)
	p.Vanilla, p.Signed = vanilla && layer.Offset == 0, custom || layer.Offset < 0
	for k := range p.Pieces {
		piece := &p.Pieces[k]
		piece.Constant += layer.Offset
		p.Starts = append(p.Starts, math.Log(piece.From/spot))
		p.Singular = p.Singular || piece.Singular()
		if piece.Scale != 0 {
			p.Power, p.Affine, p.Line = max(p.Power, piece.Power), p.Affine && piece.Affine(), *piece
		}
	}
	p.Starts, p.AtZero = append(p.Starts, math.Inf(1)), p.Pieces[0].At(0)
	return p
}

// Magnitude is roughly the largest amount of today's money at stake in a problem whose layers have these payoffs.
func Magnitude(problem *scheme.Problem, payoffs []Payoff) float64 {
	contract, market := problem.Contract, problem.Market
	size := contract.Payoff.Size(problem.Spots[len(problem.Spots)-1:], 0)
	for i := range payoffs {
		for _, piece := range payoffs[i].Pieces {
			size = max(size, math.Abs(piece.At(piece.From)))
		}
		if trigger := problem.Schedule.Trigger(i); trigger != nil {
			size = max(size, math.Abs(trigger.Amount))
		}
	}
	interest := market.Interest(contract.Expiry)
	return size * math.Exp(max(0, -interest, market.Growth(0, contract.Expiry)-interest))
}

// PieceAt returns the piece in force at a spot.
func (p *Payoff) PieceAt(spot float64) *models.Piece {
	return &p.Pieces[models.PieceAt(p.Pieces, spot)]
}

// At is the amount paid at a spot.
func (p *Payoff) At(spot float64) float64 { return p.PieceAt(spot).At(spot) }

// Grows reports whether the payoff is unbounded.
func (p *Payoff) Grows() bool { return p.Pieces[len(p.Pieces)-1].Scale != 0 }

// Worthless reports whether exercise on piece k can never beat holding.
func (p *Payoff) Worthless(k int) bool {
	return !p.Signed && p.Pieces[k].Scale == 0 && p.Pieces[k].Constant == 0
}

// IsPut reports whether the payoff is a plain put, which a drop in the spot can only help.
func (p *Payoff) IsPut() bool { return p.Vanilla && p.Line.Scale < 0 }

// PeakAt returns the payoff where piece k begins, and whether it jumps or bends
// down there. The value of an American can rest on such a point, with a corner.
func (p *Payoff) PeakAt(k int) (amount float64, peak bool) {
	below, above, spot := p.Pieces[k-1], p.Pieces[k], p.Pieces[k].From
	left, right := below.At(spot), above.At(spot)
	leftSlope, _ := below.Derivatives(spot)
	rightSlope, _ := above.Derivatives(spot)
	noise := 1e-12 * (math.Abs(below.Constant) + math.Abs(above.Constant) + math.Abs(left) + math.Abs(right))
	return max(left, right), math.Abs(left-right) > noise || (leftSlope-rightSlope)*spot > noise
}
