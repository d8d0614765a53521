package mesh

import (
	"math"

	"boundless/internal/engine/schedule"
	"boundless/internal/engine/scheme"
)

// Period is a time with constant rates and no event inside, and the steps back through it.
type Period struct {
	Start, End float64
	// Events happen at End.
	Events schedule.Events
	// Steps is the count at the coarsest level.
	Steps int
	// kink is the first time from End on at which the value gets a new kink.
	kink float64
}

// Time returns when that many of count steps have been taken. Steps are even in
// the root of the time to the next kink, as the value near one changes.
func (p *Period) Time(taken, count int) float64 {
	if taken == count {
		return p.Start
	}
	near, far := math.Sqrt(p.kink-p.End), math.Sqrt(p.kink-p.Start)
	root := near + (far-near)*float64(taken)/float64(count)
	return min(max(p.kink-root*root, p.Start), p.End)
}

// Timeline cuts a schedule at these knots, and at any later times at which it is read. A lone period gets so many steps, and
// every period at least the number that its own needs give.
func Timeline(s *schedule.Schedule, knots []float64, steps float64, needs func(start, end float64) float64, later ...float64) []Period {
	dates := s.Cut(append(knots, later...))
	periods, kink, own := make([]Period, len(dates)), s.Expiry(), len(s.Dates)-1
	for i := len(dates) - 1; i >= 0; i-- {
		p := &periods[i]
		if p.End, p.Events = dates[i].Time, dates[i].Events; i > 0 {
			p.Start = dates[i-1].Time
		}
		fewest := 1.0
		if own >= 0 && s.Dates[own].Time == p.End {
			kink, own, fewest = p.End, own-1, 2
		}
		// A kink's error reaches a reading through all the time before it.
		share := (math.Sqrt(kink-p.Start) - math.Sqrt(kink-p.End)) / math.Sqrt(kink-scheme.LastReading(later, p.Start))
		p.kink, p.Steps = kink, int(math.Ceil(max(steps*share, needs(p.Start, p.End), fewest)-1e-9))
	}
	return periods
}
