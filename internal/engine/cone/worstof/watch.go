package worstof

import (
	"math"
	"slices"

	"boundless/internal/engine/schedule"
	"boundless/internal/engine/scheme"
)

// watch is a sheet's knock-out, if it has one. Too many dates are thinned: fewer are watched, each with the level
// raised to make up for it. The error is in proportion to the excess of their gaps over the contract's own.
type watch struct {
	event      schedule.Event
	continuous bool
	times      []float64
	// thinned is true if the coarse levels watch other dates. They keep the first few, and then run from start to end.
	thinned    bool
	kept       int
	start, end float64
	// gap is the mean one between those times. They act like a continuous level that lies shift further away, give or take doubt.
	gap, shift, doubt float64
	// base is level 0's count of dates, and grading the power of their number by which they spread out from today.
	base, grading float64
	// distance is that of the nearest asset from the level today, in z.
	distance float64
}

// look is a date that a level watches, with how far it raises the knock-out, in z.
type look struct{ time, raise float64 }

const (
	baseLooks = 16
	// Near today the spots may be so close to the level that each date counts.
	keptLooks = 4
	// patternShare is how much of what uneven gaps do is in doubt, since their order counts near both ends.
	patternShare = 0.04
)

// mostLooks is the longest list that is stepped through date by date, by the number of assets.
var mostLooks = [...]int{2: 1100, 3: 64}

func (w *watch) prepare(problem *scheme.Problem) {
	w.base, w.grading = baseLooks, 2
	if w.continuous {
		w.thinned, w.end = true, problem.Contract.Expiry
		level := newFrame(problem, problem.Market).place(w.event.Trigger.Lower, 0, 0)
		w.distance = -slices.Max(level[:])
		// The first gap should be too short for the level to be reached in it.
		w.grading = min(max(math.Log(4*w.end/(w.distance*w.distance))/math.Log(baseLooks), 2), 4)
		w.base *= w.grading / 2
		return
	}
	if len(w.times) <= mostLooks[len(problem.Market.Assets)] {
		return
	}
	rest := w.times[keptLooks-1:]
	w.kept, w.start, w.end = keptLooks, rest[0], rest[len(rest)-1]
	w.gap = (w.end - w.start) / float64(len(rest)-1)
	widest := 0.0
	for i, t := range rest[1:] {
		widest = max(widest, t-rest[i])
	}
	w.thinned, w.shift = widest <= 5*w.gap, overshoot*math.Sqrt(w.gap) // a long weekend, and no more
	if even := w.shift; w.thinned && widest > w.gap*(1+1e-6) {
		w.shift, w.doubt = unevenShift(rest, w.gap)
		w.doubt += patternShare * math.Abs(w.shift-even)
	}
}

// count is how many dates a level watches from start to end, or 0 if it watches the contract's own.
func (w *watch) count(level int) int {
	if !w.thinned {
		return 0
	}
	length := w.end - w.start
	count := math.Round(length / (w.gap + math.Ldexp(length/w.base-w.gap, -level)))
	if count*w.gap > 0.8*length {
		return 0
	}
	return int(count)
}

// looks returns the dates that a level watches.
func (w *watch) looks(level int) (looks []look) {
	own, count := w.times, w.count(level)
	if count > 0 {
		own = own[:w.kept]
	}
	for _, t := range own {
		looks = append(looks, look{time: t})
	}
	at := func(k int) float64 {
		return w.start + float64(k)*w.gap + (w.end-w.start-float64(count)*w.gap)*math.Pow(float64(k)/float64(count), w.grading)
	}
	for k := 1; k <= count; k++ {
		looks = append(looks, look{at(k), overshoot*math.Sqrt((at(k+1)-at(k-1))/2) - w.shift})
	}
	if count > 0 {
		looks[len(looks)-1].time = w.end
	}
	return looks
}

// addErrors adds those of thinning that the levels do not show.
func (w *watch) addErrors(price *scheme.Reading, size float64, level int) {
	count := w.count(level)
	if count == 0 {
		return
	}
	// Moving the level by dz moves the price by less than size * dz / sqrt(life).
	perPlace := size / math.Sqrt(w.end)
	price.Truncation += perPlace * w.doubt
	if first := math.Sqrt(w.end * math.Pow(float64(count), -w.grading)); w.continuous && w.distance < 2*first {
		price.Unresolved, price.Width = perPlace*first, first/math.Sqrt(w.end)
	}
}
