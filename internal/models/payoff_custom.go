package models

import (
	"math"
	"sort"
)

// PayoffPoint is one corner of a custom payoff.
type PayoffPoint struct{ Spot, Value float64 }

// Custom pays along straight lines through Points, with the end segments extended.
//
// There are at least two points, in ascending order of spot, and no spot comes
// more than twice. A spot given twice is a jump, where the later value holds.
// Beyond a jump at either end the payoff is flat.
type Custom struct{ Points []PayoffPoint }

// Constant returns the payoff of that amount at every spot.
func Constant(amount float64) Custom { return Custom{Points: []PayoffPoint{{0, amount}, {1, amount}}} }

// Name implements Payoff.
func (Custom) Name() string { return "custom" }

// Value implements Payoff.
func (p Custom) Value(spots []float64) float64 {
	spot := spots[0]
	above := sort.Search(len(p.Points), func(i int) bool { return p.Points[i].Spot > spot })
	start := min(max(above-1, 0), len(p.Points)-2)
	left, right := p.Points[start], p.Points[start+1]
	switch {
	case left.Spot < right.Spot:
		return left.Value + (right.Value-left.Value)*(spot-left.Spot)/(right.Spot-left.Spot)
	case spot < left.Spot:
		return left.Value
	default:
		return right.Value
	}
}

// Size implements Payoff.
func (Custom) Size(spots []float64, price float64) float64 { return max(spots[0], math.Abs(price)) }

// AppendPieces implements Piecewise.
func (p Custom) AppendPieces(pieces []Piece) []Piece {
	first, last := len(pieces), len(p.Points)-1
	add := func(piece Piece) {
		if piece.From <= 0 || len(pieces) == first {
			piece.From, pieces = 0, pieces[:first]
		}
		pieces = append(pieces, piece)
	}
	for i, left := range p.Points[:last] {
		right := p.Points[i+1]
		if left.Spot < right.Spot {
			slope := (right.Value - left.Value) / (right.Spot - left.Spot)
			add(Piece{From: left.Spot, Constant: left.Value - slope*left.Spot, Scale: slope, Power: 1})
			continue
		}
		if i == 0 {
			add(Piece{Constant: left.Value})
		}
		if i+1 == last {
			add(Piece{From: right.Spot, Constant: right.Value})
		}
	}
	return pieces
}
