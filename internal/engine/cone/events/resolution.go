package events

import (
	"math"

	"boundless/internal/models"
)

// resolution says how finely a period is stepped.
type resolution struct {
	// steps is the count at level 0. It may be below 1 for a period shorter than a step.
	steps float64
	// usual is the variance of a step, at level 0, in a period that has no needs of its own.
	usual float64
	// smooth is the variance by which the value at the period's end has been
	// smoothed since the last kink, not counting kinks that projection handles.
	smooth float64
	// settled is that by its start.
	settled float64
	// contrast is the highest variance over a typical one: 1 without local volatility.
	contrast float64
}

const (
	// smoothingSteps turn a projected kink into values that can be trusted one by one.
	smoothingSteps = 8
	// mostBaseSteps caps what stiffness may ask of level 0; the levels above do the rest.
	mostBaseSteps = 2048
)

// chooseSteps sets every period's resolution, going back from expiry.
func (l *layer) chooseSteps(market *models.Market, base float64) {
	contrast := volatilityContrast(market)
	fewest := min(max(base/4, smoothingSteps/2), smoothingSteps) // a loose tolerance can do with less smoothing
	if l.coarse {
		fewest /= 2
	}
	// The horizon is the variance from today to the nearest kink ahead, which sets the scale of the value's shape.
	smooth, horizon := math.Inf(1), 0.0
	for i := len(l.periods) - 1; i >= 0; i-- {
		s := &l.periods[i]
		total := s.before + s.variance
		typical, lowest, floored := l.squeeze(s)
		smooth, horizon = smooth*lowest*lowest, total+(horizon-total)*typical*typical
		gone, own := s.origin.before, s.before-s.origin.before+s.variance
		switch {
		case s.kinked:
			horizon = total
		case s.exercising && (len(s.dividends) > 0 || l.waiting(s.end)):
			horizon = gone + math.Sqrt((horizon-gone)*own) // a put's exercise boundary starts afresh before each dividend
		}
		usual := min((horizon-gone)/base, own/fewest)
		if s.tip > 0 {
			usual = min(usual, own/s.tip/base)
		} else if i+1 < len(l.periods) && l.periods[i+1].read() && !s.kinked && len(s.events) == 0 {
			usual = min((horizon-gone)/base, s.variance) // nothing is left to smooth
		}
		p := resolution{usual: usual / contrast, smooth: smooth, contrast: contrast}
		if s.kinked || floored {
			smooth = 0
		}
		smooth += s.variance
		p.settled = smooth
		p.steps = max(s.variance/p.usual, contrast*fewest*s.variance/smooth, l.stiffSteps(s, base, contrast))
		if l.coarse && s.kinked { // a projected kink needs its steps at any tolerance
			p.steps = max(p.steps, 2*fewest)
		}
		s.resolution = p
	}
}

// stiffSteps is how many steps a period needs for reasons other than its share of the variance.
func (l *layer) stiffSteps(s *period, base, contrast float64) float64 {
	power := max(l.payoff.Power, 1)
	steps := 48 * power * power * s.variance // so that power * h is at most 1/4
	if s.exercising || l.Barrier != nil || l.domain.still {
		// A boundary should cross at most a third of a cell per step.
		drift := s.growth - s.variance/2
		resolved := 3 * contrast * drift * drift / s.variance
		if resolved > 256*mostBaseSteps && !l.domain.still {
			resolved = 0 // no level would get there, and the layer is too thin to matter away from the tip
		}
		// A period with a tiny share of the variance would pay for that with a vast grid.
		resolved = min(resolved, 2e5*s.variance/(s.before+s.variance))
		steps = max(steps, resolved, base/2*(s.end-s.start)/(l.periods[len(l.periods)-1].end-s.origin.time))
	}
	steps = min(steps, mostBaseSteps)
	for _, w := range l.fixed {
		if w.barrier || s.exercising {
			// Fixed boundaries need a dozen nodes between them.
			steps = max(steps, min(6*base*s.variance/(w.room*w.room), 400*base))
		}
	}
	return steps
}

// squeeze returns by how much the cash dividends at a period's end narrow the
// value's shape in y, at a typical spot and at an unlikely low one. It also
// reports whether they can take the spot to zero, which leaves a kink.
func (l *layer) squeeze(s *period) (typical, lowest float64, floored bool) {
	cash := 0.0
	for _, dividend := range s.dividends {
		cash += dividend.Amount
	}
	if cash <= 0 { // a rise only widens the shape
		return 1, 1, false
	}
	ratio := func(before float64) float64 {
		after := max(before-cash, l.domain.lowestFeature)
		return max(after/(after+cash), 0.02)
	}
	return ratio(s.medianSpot), ratio(s.lowSpot), s.lowSpot <= cash
}

// volatilityContrast compares a surface's highest variance, which sets the spacing, with that at the spot.
func volatilityContrast(market *models.Market) float64 {
	surface := market.Surface()
	if surface == nil {
		return 1
	}
	typical := surface.Highest()
	for _, t := range surface.Times {
		typical = min(typical, surface.At(t, market.Assets[0].Spot))
	}
	return min(math.Pow(surface.Highest()/typical, 2), 64)
}
