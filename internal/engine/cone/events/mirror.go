package events

import (
	"math"

	"boundless/internal/engine/profile"
)

// image reflects a branch u in a barrier at y = axis, where the value is amount:
//
//	amount - exp(2 pull (axis - y)) (u(2 axis - y) - amount),  pull = drift / variance
//
// Diffusing a value together with its image keeps the barrier at its amount.
type image struct {
	profile            *profile.Profile
	original           profile.Branch
	axis, amount, pull float64
}

// At implements profile.Smooth.
func (m *image) At(y, _ float64) float64 {
	inside := 2*m.axis - y
	// Only the nodes near the barrier matter, and the factor must stay finite at the others.
	factor := math.Exp(min(2*m.pull*(m.axis-y), 5))
	return m.amount - factor*(m.profile.Value(&m.original, inside, m.profile.Spot*math.Exp(inside))-m.amount)
}

// mirrorBarriers replaces what lies beyond the barriers by its image, to stand
// in for them while a kink settles: the value may jump at a barrier or next to
// it, where no polynomial fits. It reports false where the drift is too strong.
func (s *stepper) mirrorBarriers() bool {
	p, st := &s.profile, s.stage
	pull := st.slide / (2 * st.weight * st.h * st.h)
	if math.Abs(pull*st.h) > 0.1 {
		return false
	}
	lower, upper := image{axis: math.Inf(-1)}, image{axis: math.Inf(1)}
	for i := range s.fixed.boundaries {
		if w := &s.fixed.boundaries[i]; w.barrier && w.side > 0 {
			lower = image{profile: p, axis: w.level, amount: s.fixed.amountAt(w), pull: pull}
		} else if w.barrier {
			upper = image{profile: p, axis: w.level, amount: s.fixed.amountAt(w), pull: pull}
		}
	}
	s.images = s.images[:0]
	// addImages adds the images of the segments between the barriers, which come in reverse order.
	addImages := func(mirror image) {
		for i := len(p.Segments) - 1; i >= 0 && mirror.profile != nil; i-- {
			from := lower.axis
			if i > 0 {
				from = max(from, p.Segments[i-1].To)
			}
			if from < min(p.Segments[i].To, upper.axis) {
				mirror.original = p.Segments[i].Branch
				s.images = append(s.images, mirror)
				b := profile.OnGrid(&s.images[len(s.images)-1])
				p.Add(&b, 2*mirror.axis-from)
			}
		}
	}
	addImages(lower)
	for i := range p.Segments {
		if s := &p.Segments[i]; s.To > lower.axis {
			p.Add(&s.Branch, min(s.To, upper.axis))
		}
	}
	addImages(upper)
	p.Commit()
	return true
}
