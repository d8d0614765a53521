package events

import (
	"cmp"
	"math"
	"slices"

	"boundless/internal/engine/profile"
	"boundless/internal/models"
)

// boundary is a place between nodes where the smooth part of the value ends.
//
// The node nearest to it is not stepped, but set from a curve through the
// nodes beyond. That curve's value there, even on the wrong side, is the ghost
// that the first stepped node sees as its neighbour.
type boundary struct {
	// side is +1 if the smooth part lies above, and -1 if below.
	side int
	// first is the first stepped node, and distance how far it is from the boundary: 0.5 to 1.5 nodes.
	first    int
	distance float64
	// stepped is the first node's value on the level being made.
	ghost, stepped float64
	tangentGhosts  [len(tangentGreeks)]float64
	// piece is the branch of the payoff that is exercised behind the boundary; a fixed one has none.
	piece *models.Piece
}

// position is the boundary's place, counted in nodes.
func (b *boundary) position() float64 { return float64(b.first) - float64(b.side)*b.distance }

// finish turns the stage's last level into the profile, with a segment between each two boundaries.
func (s *stepper) finish() {
	s.values[s.low] = s.exercise.atLeastPayoff(s.low, s.values[s.low])
	s.values[s.high] = s.exercise.atLeastPayoff(s.high, s.values[s.high])
	p, g := &s.profile, &s.snapshot
	g.take(&s.grid, p)
	for i := range s.exercise.boundaries {
		g.boundaries = append(g.boundaries, s.exercise.boundaries[i].boundary)
	}
	for i := range s.fixed.boundaries {
		if w := &s.fixed.boundaries[i]; w.live || w.covered {
			g.boundaries = append(g.boundaries, w.boundary)
		}
	}
	// The two sides of a peak share a position, up to rounding; the lower side goes first.
	order := func(b boundary) float64 { return b.position() + 1e-6*float64(b.side) }
	slices.SortFunc(g.boundaries, func(a, b boundary) int { return cmp.Compare(order(a), order(b)) })

	current := run{snapshot: g, low: s.low, openBelow: true}
	for i, b := range g.boundaries {
		position := b.position()
		next := run{snapshot: g, low: min(int(math.Ceil(position)), s.high)}
		if b.side > 0 {
			current.high = int(position)
			next.low, next.below = b.first, &g.boundaries[i]
		} else {
			current.high, current.above = b.first, &g.boundaries[i]
		}
		current.high = max(current.high, current.low)
		if i == 0 || position-g.boundaries[i-1].position() > 1e-6 {
			s.addBetween(i, current, s.origin+position*s.stage.h)
		}
		current = next
	}
	current.high, current.openAbove = s.high, true
	s.addBetween(len(g.boundaries), current, math.Inf(1))
	p.Commit()
	if s.layer.Barrier != nil {
		s.snapToBarriers()
		p.Replace(s.layer.Barrier, s.discount, nil)
	}
}

// addBetween adds the segment that ends at boundary i, or the last one.
func (s *stepper) addBetween(i int, r run, to float64) {
	s.snapshot.runs = append(s.snapshot.runs, r)
	b := profile.OnGrid(&s.snapshot.runs[len(s.snapshot.runs)-1])
	if piece := s.exercisedBetween(i); piece != nil {
		b = profile.Formula(*piece, s.discount)
	}
	s.profile.Add(&b, to)
}

// exercisedBetween returns the payoff's piece if it is exercised between boundary
// i and the one before: behind a single boundary, or where the two are too close
// together for a polynomial.
func (s *stepper) exercisedBetween(i int) *models.Piece {
	all := s.snapshot.boundaries
	if s.exercise.single() && i == (1-all[0].side)/2 {
		return all[0].piece
	}
	if i == 0 || i == len(all) || all[i].position()-all[i-1].position() > oneSidedNodes+2 {
		return nil
	}
	if below := &all[i-1]; below.piece != nil && below.side < 0 {
		return below.piece
	}
	if above := &all[i]; above.side > 0 {
		return above.piece
	}
	return nil
}

// snapToBarriers removes the rounding between a barrier and the end of the segment at it.
func (s *stepper) snapToBarriers() {
	for _, w := range s.fixed.boundaries {
		for i := range s.profile.Segments {
			if end := &s.profile.Segments[i].To; w.barrier && math.Abs(*end-w.level) < 1e-6*s.stage.h {
				*end = w.level
			}
		}
	}
}
