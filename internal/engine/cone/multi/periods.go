package multi

import (
	"math"
	"slices"

	"boundless/internal/engine/schedule"
)

// tipStart is the fraction of the contract's life before which the spacing is
// first halved. Each further halving begins at a quarter of the last one's time,
// so all have the same nodes and steps: about a quarter of the main grid's work.
const tipStart = 1.0 / 8

// period is a run of equal steps. Times are fractions of the expiry.
type period struct {
	start, end float64
	// halvings is how many times the main grid's spacing has been halved.
	halvings int
	// american is true if the holder may exercise at the start of every step,
	// and dated if at the start of the period.
	american, dated bool
}

// cutPeriods cuts the contract's life at its dates and where the spacing changes.
func cutPeriods(s *schedule.Schedule, halvings int) []period {
	var dates []float64
	for t := range s.Events {
		dates = append(dates, t/s.Expiry())
	}
	from := min(s.Layers[0].ExerciseFrom/s.Expiry(), 1)
	cuts := append([]float64{0, from, 1}, dates...)
	for i := range halvings {
		cuts = append(cuts, halvingTime(i))
	}
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)

	periods := make([]period, len(cuts)-1)
	for i := range periods {
		s := period{start: cuts[i], end: cuts[i+1], american: cuts[i] >= from}
		_, s.dated = slices.BinarySearch(dates, s.start)
		for s.halvings < halvings && s.end <= halvingTime(s.halvings) {
			s.halvings++
		}
		periods[i] = s
	}
	return periods
}

// halvingTime is when the grid of that many halvings takes over from the next finer one.
func halvingTime(halvings int) float64 { return math.Ldexp(tipStart, -2*halvings) }

// spacing is h, in standard deviations at expiry, when the main grid has that many steps.
func (s *period) spacing(mainSteps int) float64 {
	return math.Ldexp(math.Sqrt(3/float64(mainSteps)), -s.halvings)
}

// steps returns the period's number of steps, and the stencil's outer weight
// that makes them end on time: near 1/6, and never above 1/4.
func (s *period) steps(mainSteps int) (count int, weight float64) {
	ideal := math.Ldexp((s.end-s.start)*float64(mainSteps), 2*s.halvings)
	whole := max(math.Round(ideal), 1)
	return int(whole), steadyWeight * ideal / whole
}
