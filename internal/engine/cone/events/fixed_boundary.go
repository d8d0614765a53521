package events

import (
	"math"

	"boundless/internal/models"
)

// fixedBoundary is a boundary at a fixed spot, where the value is a known amount: a
// continuous barrier, or one side of a peak of an American's payoff.
type fixedBoundary struct {
	boundary
	// level is the fixed boundary's y, and room the distance to the next fixed boundary on its side.
	level, room float64
	// amount is paid at the fixed boundary; exercised is what is paid there while exercise is allowed.
	amount, exercised float64
	// paysPayoff is true if exercised is the payoff on the fixed boundary's own side.
	paysPayoff bool
	// A barrier is always in force. A peak's two fixed boundaries, the lower side first,
	// are in force only while the value touches the peak.
	barrier, touching bool
	// live is true if the boundary is valid: in force, with nodes enough on the grid.
	live bool
	// covered is true if the holder exercises all the way from the fixed boundary to an exercise boundary close by, which is then the boundary.
	covered bool
	// slope is the value's rise per node away from the fixed boundary.
	slope float64
}

// mostPeaks bounds the work per step. Without its fixed boundaries a peak would converge too slowly for an honest estimate.
const mostPeaks = 64

// buildFixedBoundaries lists the fixed boundaries in ascending order.
func (l *layer) buildFixedBoundaries(spot float64) error {
	lowest, highest := 0.0, math.Inf(1)
	barrier := func(level float64, side int) {
		w := fixedBoundary{boundary: boundary{side: side}, level: math.Log(level / spot), amount: l.Barrier.Amount, barrier: true}
		// The holder may exercise just before the touch, on the piece inside the barrier.
		inside := l.payoff.PieceAt(math.Nextafter(level, math.Inf(side)))
		w.exercised, w.paysPayoff = max(w.amount, inside.At(level)), inside.At(level) >= w.amount
		l.fixed = append(l.fixed, w)
	}
	if l.Barrier != nil && l.Barrier.Lower > 0 {
		lowest = l.Barrier.Lower
		barrier(lowest, 1)
	}
	if l.Barrier != nil {
		highest = l.Barrier.Upper
	}
	if !math.IsInf(l.ExerciseFrom, 1) {
		peaks := l.peaks(lowest, highest)
		if len(peaks) > 2*mostPeaks {
			return models.Refuse("/option/points", "with American exercise a payoff may jump or bend down at %d points, and this one does at %d; "+
				"use fewer, or Bermudan exercise", mostPeaks, len(peaks)/2)
		}
		l.fixed = append(l.fixed, peaks...)
	}
	if !math.IsInf(highest, 1) {
		barrier(highest, -1)
	}
	for i := range l.fixed {
		w := &l.fixed[i]
		if w.room = math.Inf(1); i+w.side >= 0 && i+w.side < len(l.fixed) {
			w.room = math.Abs(l.fixed[i+w.side].level - w.level)
		}
	}
	return nil
}

func (l *layer) peaks(lowest, highest float64) (sides []fixedBoundary) {
	for k := 1; k < len(l.payoff.Pieces); k++ {
		at := l.payoff.Pieces[k].From
		if amount, peak := l.payoff.PeakAt(k); peak && at > lowest && at < highest {
			for side := -1; side <= 1; side += 2 {
				own := l.payoff.Pieces[k+(side-1)/2].At(at)
				sides = append(sides, fixedBoundary{
					boundary: boundary{side: side}, level: l.payoff.Starts[k], exercised: amount, paysPayoff: own >= amount-1e-9*math.Abs(amount),
				})
			}
		}
	}
	return sides
}

// anchor is the y of the sharpest kink.
func (l *layer) anchor() float64 {
	for _, w := range l.fixed {
		if !w.barrier {
			return w.level
		}
	}
	if len(l.fixed) > 0 {
		return l.fixed[0].level
	}
	if len(l.payoff.Pieces) > 1 {
		return l.payoff.Starts[1]
	}
	return 0
}

// fixedBoundaries holds the value on a grid at its barriers and peaks.
type fixedBoundaries struct {
	*grid
	exercise *earlyExercise
	// boundaries ascend.
	boundaries []fixedBoundary
}

func (s *fixedBoundaries) amountAt(w *fixedBoundary) float64 {
	if s.stage.period.exercising {
		return s.discount * w.exercised
	}
	return s.discount * w.amount
}

// impose imposes the fixed boundaries on the current level. On a fresh grid every node holds a sampled value.
func (s *fixedBoundaries) impose(fresh bool) {
	for i := 0; i < len(s.boundaries); i++ {
		w := &s.boundaries[i]
		if w.barrier {
			s.imposeOne(w, fresh)
			continue
		}
		i++
		if s.exercise.active {
			s.imposePeak(w, &s.boundaries[i], fresh)
		}
	}
}

// imposePeak holds the value on a peak from when it would sink below it until it would lift off.
func (s *fixedBoundaries) imposePeak(below, above *fixedBoundary, fresh bool) {
	fresh = fresh || !below.touching
	if !below.touching {
		below.live, above.live, below.covered, above.covered = false, false, false, false
		position := (below.level - s.origin) / s.stage.h
		if !(position >= float64(s.low+1) && position < float64(s.high-1)) {
			return
		}
		cell := int(position)
		around := cubic(s.values[cell-1], s.values[cell], s.values[cell+1], s.values[cell+2])
		if around.at(position-float64(cell-1)) > s.discount*below.exercised {
			return
		}
	}
	s.imposeOne(below, fresh)
	s.imposeOne(above, fresh)
	// The corner must point up. Without a ghost on both sides, the test above runs again.
	held := (below.live || below.covered) && (above.live || above.covered)
	if below.touching = held && below.slope+above.slope <= 0; held && !below.touching {
		below.live, above.live = false, false
	}
}

// imposeOne sets the nodes next to a fixed boundary from the polynomial through its
// amount and the nodes that were stepped soundly. It counts nodes away from the
// fixed boundary: m is node side*m.
func (s *fixedBoundaries) imposeOne(w *fixedBoundary, fresh bool) {
	h, side := s.stage.h, w.side
	amount := s.amountAt(w)
	near, far := s.low, s.high
	if side < 0 {
		near, far = -s.high, -s.low
	}
	at := min(max(float64(side)*(w.level-s.origin)/h, float64(near-4)), float64(far+4))
	first := int(math.Ceil(at + 0.5))
	sound, dead := first, near
	if !fresh {
		sound, dead = max(first, side*w.first), max(min(first, side*w.first)-3, near)
	}
	w.first, w.distance = side*first, float64(first)-at
	room := min(float64(far-sound), w.room/h-float64(sound-first)-2)
	w.live = first > near && room >= 1
	if w.barrier {
		last := int(math.Floor(at))
		if !w.live {
			last += sound - first
		}
		for m := dead; m <= min(last, far); m++ {
			s.values[side*m] = amount
		}
	}
	if w.covered = w.live && s.exercise.covers(w); w.covered {
		for m := int(math.Floor(at)) + 1; m < sound; m++ {
			s.values[side*m] = s.exercise.atLeastPayoff(side*m, math.Inf(-1))
		}
		w.live, w.slope = false, (s.exercise.atLeastPayoff(w.first, math.Inf(-1))-amount)/w.distance
	}
	if !w.live {
		return
	}

	at -= float64(sound)
	curve := s.fit(w, side*sound, at, amount, room >= 3)
	for m := first - 1; m < sound; m++ {
		x := float64(m - sound)
		value := curve.at(x)
		if m < first {
			w.ghost = value
		}
		if x > at {
			s.values[side*m] = s.exercise.atLeastPayoff(side*m, value)
		}
	}
	w.slope = curve.slope
}

// alive returns the range of nodes that lie inside the barriers.
func (s *fixedBoundaries) alive() (low, high int) {
	low, high = s.low, s.high
	if count := len(s.boundaries); count > 0 {
		if w := &s.boundaries[0]; w.barrier && w.side > 0 {
			low = max(low, w.first)
		}
		if w := &s.boundaries[count-1]; w.barrier && w.side < 0 {
			high = min(high, w.first)
		}
	}
	return low, high
}
