package models

import "math"

// Side is the sign s in a payoff's formula.
type Side float64

// The two sides.
const (
	Call Side = 1
	Put  Side = -1
)

// Name is the side's in the API.
func (s Side) Name() string {
	if s == Put {
		return "put"
	}
	return "call"
}

// Payoff is what exercise pays, as a function of the assets' spots.
type Payoff interface {
	// Name is the payoff's name in the API.
	Name() string
	// Value is the amount paid at these spots, one per asset.
	Value(spots []float64) float64
	// Size is the amount of money of which the default tolerance is a fraction,
	// given the spots today and the price, or 0 while that is unknown.
	Size(spots []float64, price float64) float64
}

// Piecewise is a payoff on one asset. Its pieces tell a grid where the kinks
// and jumps are, and how each smooth branch continues past them.
type Piecewise interface {
	Payoff
	// AppendPieces appends the pieces in ascending order; the first is From 0.
	AppendPieces(pieces []Piece) []Piece
}

// Piece is one smooth branch of a payoff, in force from the spot From up to
// the next piece's:
//
//	Constant + Scale * |S - Origin|^Power
//
// Origin is 0 or one of the piece's ends.
type Piece struct {
	From            float64
	Constant, Scale float64
	Origin, Power   float64
}

// Affine reports whether the piece is Constant + Scale * S.
func (p Piece) Affine() bool { return p.Scale == 0 || (p.Power == 1 && p.Origin == 0) }

// Singular reports whether the piece is a fractional power, which is not smooth at its Origin.
func (p Piece) Singular() bool { return p.Origin != 0 && p.Power != math.Floor(p.Power) }

// At evaluates the branch, also outside its interval. Past a non-zero Origin
// it takes the mirror image, with the sign that continues a whole power.
func (p Piece) At(spot float64) float64 {
	if p.Affine() {
		return p.Constant + p.Scale*spot
	}
	distance := p.direction() * (spot - p.Origin)
	if distance < 0 {
		return p.Constant + p.Scale*math.Cos(math.Pi*p.Power)*math.Pow(-distance, p.Power)
	}
	return p.Constant + p.Scale*math.Pow(distance, p.Power)
}

// Derivatives returns the branch's first and second derivatives in the spot.
func (p Piece) Derivatives(spot float64) (first, second float64) {
	if p.Affine() {
		return p.Scale, 0
	}
	distance := math.Abs(spot - p.Origin)
	if distance == 0 {
		return 0, 0
	}
	slope := p.Scale * p.Power * math.Pow(distance, p.Power-1)
	return p.direction() * slope, slope * (p.Power - 1) / distance
}

// direction is +1 for a piece that lies above its origin and -1 for one below.
func (p Piece) direction() float64 {
	if p.From < p.Origin {
		return -1
	}
	return 1
}

// PieceAt returns the index of the piece in force at spot.
func PieceAt(pieces []Piece, spot float64) int {
	low, high := 0, len(pieces)
	for high-low > 1 {
		if middle := (low + high) / 2; pieces[middle].From <= spot {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

// appendOneSided appends a payoff that is paying on the given side of level and 0 on the other.
func appendOneSided(pieces []Piece, side Side, level float64, paying Piece) []Piece {
	// A tiny power can put its level out of the range of floating point, and so of any spot.
	const nearest, farthest = 1e-300, 1e300
	switch {
	case (level < nearest && side == Call) || (level > farthest && side == Put):
		return append(pieces, paying)
	case level < nearest || level > farthest:
		return append(pieces, Piece{})
	case side == Call:
		paying.From = level
		return append(pieces, Piece{}, paying)
	default:
		return append(pieces, paying, Piece{From: level})
	}
}
