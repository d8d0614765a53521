package events

import (
	"math"
	"slices"

	"boundless/internal/engine/schedule"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// period is a period with constant rates and nothing scheduled inside it.
type period struct {
	start, end float64
	// events happen at end, and are listed in the backward order in which a solve meets them.
	events []schedule.Event
	// dividends are those among the events.
	dividends []models.Dividend
	// exercising is true if exercise can pay at any moment.
	exercising bool
	// kinked is true if the events leave a new kink or jump.
	kinked bool
	// tip is positive for a period cut off only to be finer near its origin: the share of the base steps that it gets.
	tip    float64
	origin origin

	// variance is the period's own, and before that from today to its start.
	variance, before float64
	// remembered is what the spot's log keeps of before: all of it, unless a negative dividend has damped it.
	remembered float64
	// least is the variance that it is given if it has less, and padding the
	// error that this then causes, as a share of the contract's size.
	least, padding float64
	// growth is the log of the forward's growth over the period.
	growth float64
	// low and high bound the y that matter at its start.
	low, high float64
	// worthless, unless it is 0, is a y beyond which a vanilla would pay nothing
	// with no volatility, and after the variance from the period's end to expiry.
	worthless, after float64
	// medianSpot and lowSpot are a typical and an unlikely spot at its end. They are set only if there are cash dividends.
	medianSpot, lowSpot float64
	resolution          resolution
}

// origin is the last moment, up to a period's start, at which the spots are read. It is mostly today.
// The period is stepped as finely as a solve from then would step it.
type origin struct {
	// reading is as in scheme.Problem.Reading, and before is the variance from today.
	reading      int
	time, before float64
}

// read reports whether the spots are read at the period's start.
func (s *period) read() bool { return s.start == s.origin.time }

// finestShare is the smallest share of the total variance that any grid resolves.
const finestShare = 1e-10

// quietRatio is how many times less variance a day must have than those before it, to leave a kink.
const quietRatio = 3

// buildTimeline fills in the periods, in order of time.
func (l *layer) buildTimeline(problem *scheme.Problem, index int, relativeTolerance float64) {
	market, expiry := problem.Market, problem.Contract.Expiry
	l.findWaits(problem)
	l.cut(problem, index)
	if len(problem.Later) > 0 {
		l.addTips(problem)
	} else {
		l.periods = slices.Insert(l.periods, 0, l.tipPeriods(problem, l.periods[0].end)...)
	}

	start, before := 0.0, 0.0
	var from origin
	for i := range l.periods {
		s := &l.periods[i]
		if reading, read := problem.Reading(start); read {
			from = origin{reading, start, before}
		}
		s.start, s.before, s.origin = start, before, from
		// A period with next to no variance is given a little, so that its grid is
		// finite. That moves the price in proportion, or between two jumps by the root.
		share := min(max(relativeTolerance/30, finestShare), 1e-6)
		if s.padding = share; s.tip > 0 {
			share, s.padding = finestShare*finestShare, 0
		}
		if i > 0 && l.Barrier == nil && slices.ContainsFunc(l.periods[i-1].events, isJump) && s.kinked {
			share, s.padding = finestShare, math.Sqrt(finestShare)/2
		}
		s.least = share * market.Variance(expiry)
		s.variance, s.growth = l.measure(s, market)
		if s.variance > s.least {
			s.padding = 0
		}
		s.exercising = l.exercisingAfter(start, market)
		start, before = s.end, before+s.variance
	}
	// While little diffuses, waiting still costs interest, so the value comes to meet the payoff at an angle.
	for i := range l.periods[1:] {
		s, later := &l.periods[i], &l.periods[i+1]
		if later.exercising && later.variance*(s.end-s.start)*quietRatio < s.variance*(later.end-later.start) {
			s.kinked = true
		}
	}
}

// measure returns a period's variance and growth in a market, which may be a bumped one.
func (l *layer) measure(s *period, market *models.Market) (variance, growth float64) {
	variance = max(market.Variance(s.end)-market.Variance(s.start), s.least)
	return variance, market.Growth(0, s.end) - market.Growth(0, s.start)
}

func (l *layer) exercisingAfter(t float64, market *models.Market) bool {
	return l.American(t) && !l.waiting(t) && (l.trigger != nil || mayExercise(l.Payoff, market, t))
}

func isJump(event schedule.Event) bool { return event.Trigger != nil }

// cut makes a period up to each date that concerns the layer of that index.
func (l *layer) cut(problem *scheme.Problem, index int) {
	market := problem.Market
	last := l.lastTime(market, problem.Contract.Expiry)
	var knots []float64
	// Only what is watched between dates feels the shape of a curve.
	if l.American(last) || l.Barrier != nil || market.Surface() != nil {
		knots = market.AppendKnots(nil)
	}
	if last < problem.Contract.Expiry {
		knots = append(knots, last)
	}
	knots = append(knots, problem.Later...)
	for _, w := range l.waits {
		knots = append(knots, w.from)
	}
	dates := problem.Schedule.Cut(knots)
	l.periods = make([]period, 0, len(dates)+2)
	for _, date := range dates {
		s := period{end: date.Time, events: date.Events}
		if foreign := func(e schedule.Event) bool { return !e.Concerns(index) && !reads(&e, index) }; slices.ContainsFunc(s.events, foreign) {
			s.events = slices.DeleteFunc(slices.Clone(s.events), foreign)
			if _, knot := slices.BinarySearch(knots, s.end); len(s.events) == 0 && s.end != last && s.end != l.ExerciseFrom && !knot {
				continue
			}
		}
		// Before exercise begins, the value no longer rests on a peak or meets a barrier at the payoff.
		s.kinked = s.end == last || (s.end == l.ExerciseFrom && (l.trigger != nil || !l.payoff.Vanilla))
		for _, event := range slices.Backward(s.events) {
			if isDrop(event) {
				s.dividends = append(s.dividends, event.Dividend)
			} else {
				s.kinked = true
			}
		}
		if l.periods = append(l.periods, s); s.end == last {
			break
		}
	}
}

// lastTime is the expiry, or the time by which a narrow corridor has knocked
// out all but exp(-59) of the paths: the chance to stay within a width w for a
// variance v is about exp(-pi^2 v / 2w^2).
func (l *layer) lastTime(market *models.Market, expiry float64) float64 {
	last := expiry
	if l.Barrier == nil || l.Barrier.Lower == 0 || math.IsInf(l.Barrier.Upper, 1) {
		return last
	}
	width := math.Log(l.Barrier.Upper / l.Barrier.Lower)
	enough := 12 * width * width
	if surface := market.Surface(); surface != nil {
		return min(last, enough/(surface.Lowest()*surface.Lowest()))
	}
	for market.Variance(0.8*last) > enough {
		last *= 0.8
	}
	return last
}

const (
	// thinLayer is the drift^2 * time / variance from which a boundary leaves a layer too thin for a period of that length.
	thinLayer = 4
	// Below leastTipVariance rounding spoils gamma.
	leastTipVariance = 1e-6
	// The tip period for gamma has this share of the time to the first date, and of the base steps.
	gammaTipLength, gammaTipSteps = 1.0 / 16, 0.25
)

// tipPeriods returns the short periods that resolve a boundary next to today's spot.
func (l *layer) tipPeriods(problem *scheme.Problem, firstCut float64) (tips []period) {
	market := problem.Market
	if l.Barrier == nil && !l.exercisingAfter(0, market) {
		return nil
	}
	// A strong drift away from a boundary leaves a layer as thin as variance / drift,
	// which paths leave within variance / drift^2 years.
	variance := market.Volatility(0) * market.Volatility(0)
	drift := market.Carry(0, 0) - variance/2
	t := firstCut
	// Only a spot within the layer is worth a tip whose rounding spoils gamma.
	least := leastTipVariance
	if l.spotNearLevel(problem, 40*variance/math.Abs(drift)) {
		least = 0
	}
	for len(tips) < 8 && drift*drift*t > thinLayer*variance && variance*t > least {
		t /= 8
		tips = append(tips, period{end: t, tip: 1})
	}
	// Gamma next to a boundary is two orders less accurate than the price.
	if problem.Greeks != 0 && variance*t > least && !l.clearOfExercise(problem, firstCut) {
		tips = append(tips, period{end: t * gammaTipLength, tip: gammaTipSteps})
	}
	slices.Reverse(tips)
	return tips
}

// clearOfExercise reports whether a plain vanilla's spots lie so far from its exercise boundary that the nodes around them are all held.
// Today's boundary is about that of Bjerksund and Stensland (1993), between its limits at expiry and at no expiry.
func (l *layer) clearOfExercise(problem *scheme.Problem, firstCut float64) bool {
	const margin = 0.9 // standard deviations of the first period
	market, line := problem.Market, &l.payoff.Line
	earned, forgone := market.Rates(0, 0, firstCut)
	lowest, highest := problem.SpotRange()
	moneyness := lowest / line.Constant
	if line.Scale > 0 {
		earned, forgone, moneyness = forgone, earned, -line.Constant/highest
	}
	if !l.payoff.Vanilla || l.trigger != nil || earned <= 0 || forgone < 0 || market.Surface() != nil || len(market.AppendKnots(nil)) > 0 {
		return false
	}
	variance, stdDev := market.Variance(1), math.Sqrt(market.Variance(firstCut))
	tilt := (earned-forgone)/variance - 0.5
	exponent := tilt + math.Sqrt(tilt*tilt+2*earned/variance)
	start, perpetual := min(1, earned/forgone), exponent/(1+exponent)
	return math.Log(moneyness/(perpetual+(start-perpetual)*math.Exp(-2*stdDev*start/(start-perpetual)))) > margin*stdDev
}

// spotNearLevel reports whether a spot to be priced may lie within that distance of a barrier or a kink of the payoff.
func (l *layer) spotNearLevel(problem *scheme.Problem, distance float64) bool {
	low, high := problem.SpotRange()
	near := func(level float64) bool { return level >= low*(1-distance) && level <= high*(1+distance) }
	return (l.Barrier != nil && (near(l.Barrier.Lower) || near(l.Barrier.Upper))) ||
		slices.ContainsFunc(l.payoff.Pieces, func(p models.Piece) bool { return near(p.From) })
}
