// Package profile applies a schedule's events on one asset, for every stepper.
//
// A profile is the value at one moment against the spot, as smooth branches
// with known ends. A stepper turns its grid into one, lets the events rewrite
// it, and samples it again. The ends tell it where the kinks and jumps are, so
// that they need cost no order.
//
// Values are in today's money, and places are y = ln(S / Profile.Spot).
package profile

import (
	"math"

	"boundless/internal/models"
)

// Smooth is a stepper's interpolant. It can be evaluated a little past its ends.
type Smooth interface {
	// At is given one place in both forms.
	At(y, spot float64) float64
}

// Branch is a smooth function of the spot S: Smooth, or else Piece, taken at Keep*S - Cash.
type Branch struct {
	Smooth     Smooth
	Piece      models.Piece
	Keep, Cash float64
	// Emptied is true for the branch of the spots that a dividend takes to zero.
	Emptied bool
}

// OnGrid returns the branch of an interpolant.
func OnGrid(smooth Smooth) Branch { return Branch{Smooth: smooth, Keep: 1} }

// Formula returns the branch of a piece times a discount factor.
func Formula(piece models.Piece, discount float64) Branch {
	piece.Constant *= discount
	piece.Scale *= discount
	return Branch{Piece: piece, Keep: 1}
}

func constant(value float64) Branch { return Formula(models.Piece{Constant: value}, 1) }

// Segment is a branch, in force from the previous segment's end up to y = To.
type Segment struct {
	Branch
	To float64
}

// Profile is one layer's value. Its slices keep their room from Start to Start.
type Profile struct {
	Spot   float64
	Payoff *Payoff
	// Segments ascend, and the last ends at +Inf.
	Segments []Segment
	// AtZero is the value once the spot has fallen to zero, where it stays.
	AtZero float64
	// built collects the next segments while they are rewritten.
	built []Segment
}

// Start makes the profile the value at expiry, from where discount leads to today.
func (p *Profile) Start(spot float64, paid *Payoff, discount float64) {
	p.Spot, p.Payoff, p.built = spot, paid, p.built[:0]
	for k, piece := range paid.Pieces {
		b := Formula(piece, discount)
		p.Add(&b, paid.Starts[k+1])
	}
	p.Commit()
	p.AtZero = discount * paid.AtZero
}

// Release lets go of the grids and the payoff, and keeps the room.
func (p *Profile) Release() {
	clear(p.Segments[:cap(p.Segments)])
	clear(p.built[:cap(p.built)])
	p.Payoff = nil
}

// Add extends the profile being built with a branch up to y = to.
func (p *Profile) Add(b *Branch, to float64) {
	if last := len(p.built) - 1; last >= 0 {
		if to <= p.built[last].To {
			return
		}
		if p.built[last].Branch == *b {
			p.built[last].To = to
			return
		}
	}
	p.built = append(p.built, Segment{*b, to})
}

// Commit replaces the segments by those added.
func (p *Profile) Commit() {
	p.built[len(p.built)-1].To = math.Inf(1)
	p.Segments, p.built = p.built, p.Segments[:0]
}

// Value evaluates a branch at y, where the spot is the one given.
func (p *Profile) Value(b *Branch, y, spot float64) float64 {
	moved := b.Keep*spot - b.Cash
	if b.Smooth == nil {
		return b.Piece.At(moved)
	}
	if moved != spot {
		y = math.Log(max(moved, 0) / p.Spot)
	}
	return b.Smooth.At(y, moved)
}

// SegmentAt returns the segment in force at y.
func (p *Profile) SegmentAt(y float64) *Segment {
	i := 0
	for p.Segments[i].To < y {
		i++
	}
	return &p.Segments[i]
}
