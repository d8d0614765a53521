package engine

import (
	"context"
	"errors"
	"slices"
	"sync"

	"boundless/internal/models"
)

// Ladder prices a request at each of these spots of its first asset, with delta and gamma.
func (e *Engine) Ladder(ctx context.Context, request *models.Request, spots []float64) (models.Ladder, error) {
	j := e.begin(ctx)
	defer j.end()
	sorted := slices.Compact(slices.Sorted(slices.Values(spots)))
	l := ladder{job: j, request: *request, times: []float64{0}, spots: sorted, points: make([]models.LadderPoint, len(sorted))}
	l.request.Greeks = models.Delta | models.Gamma
	if err := l.priceAll(); err != nil {
		if refusal, ok := errors.AsType[*models.Refusal](err); ok && refusal.Pointer == "/method" && len(sorted) > 1 {
			err = models.RefuseAs(models.CodeWorkLimit, "/spots", "this many spots would pass the work limit, which they share; for each, %s", refusal.Detail)
		}
		return models.Ladder{}, err
	}

	answer := models.Ladder{Points: make([]models.LadderPoint, len(spots)), Estimated: request.Method.Grid == nil, Method: l.method, Warnings: l.warnings}
	for i, spot := range spots {
		index, _ := slices.BinarySearch(sorted, spot)
		answer.Points[i] = l.points[index]
	}
	j.report(request, &answer.Method, answer.Warnings)
	return answer, nil
}

// Ladders fills points with a ladder for each of these times, in turn: the prices of the request, aged by that time,
// at the spots. Times and spots ascend strictly, and the request's Greeks are delta, gamma, both or none.
// It returns the names of the schemes that ran.
func (e *Engine) Ladders(ctx context.Context, request *models.Request, times, spots []float64, points []models.LadderPoint) ([]string, models.Warnings, error) {
	j := e.begin(ctx)
	defer j.end()
	l := ladder{job: j, request: *request, times: times, spots: spots, points: points}
	err := l.priceAll()
	return l.schemes, l.warnings, err
}

// LadderBytes is the memory that Ladders takes for so many points, with the points themselves.
func LadderBytes(points int) int {
	const pointBytes, outputBytes = 56, 3 * 224
	return points*pointBytes + min(points, mostSpots*(1+mostLaterTimes))*outputBytes
}

// LeastWork is what the request's price and Greeks take at these times and spots, in
// nanoseconds, if the first estimates meet the tolerance. It plans, and solves no grid.
func (e *Engine) LeastWork(ctx context.Context, request *models.Request, times, spots []float64) (float64, error) {
	j := e.begin(ctx)
	defer j.end()
	l, before := ladder{job: j, request: *request, times: times, spots: spots}, j.budget
	err := l.priceAll()
	return before - j.budget, err
}

// ladder prices distinct spots at distinct times.
type ladder struct {
	job          *job
	request      models.Request
	times, spots []float64
	// points are in order of time, and then of spot. With none, the work is only counted.
	points []models.LadderPoint
	// shared is true if one grid can serve many spots.
	shared bool
	// left counts the points still to price.
	left int

	// method has the largest grid and tolerance, and warnings the first of each code.
	method   models.MethodUsed
	schemes  []string
	warnings models.Warnings
}

// span is a range of a ladder's times or spots, without its end.
type span struct{ from, to int }

func (s span) count() int  { return s.to - s.from }
func (s span) middle() int { return (s.from + s.to) / 2 }

// The most spots and later times of one solve, which bound its memory.
const mostSpots, mostLaterTimes = 1000, 15

func (l *ladder) priceAll() error {
	chosen, err := l.job.choose(&l.request)
	if err != nil {
		return err
	}
	l.shared, l.left = chosen.coverage.Ladder, len(l.times)*len(l.spots)
	// Spots at which a barrier is hit, by the last time, hold another contract, so they go apart.
	hit := func(spot int) bool { return l.request.Contract.Barrier.HitBy(l.times[len(l.times)-1], l.spots[spot]) }
	longest := mostSpots
	if l.request.Contract.FixesBy(l.times[len(l.times)-1]) { // each spot then leaves its own past fixings
		longest = 1
	}
	for spots := (span{}); spots.to < len(l.spots); {
		spots = span{spots.to, spots.to + 1}
		for spots.to < len(l.spots) && spots.count() < longest && hit(spots.to) == hit(spots.from) && l.sameCourse(spots.to, spots.from) {
			spots.to++
		}
		// What stands in a formula's way can only pass with time.
		times := span{0, len(l.times)}
		for ; times.to > 0; times.to-- {
			if done, err := l.byFormula(times.to-1, spots); err != nil {
				return err
			} else if !done {
				break
			}
		}
		for times.count() > 0 {
			done, err := l.onGrids(times, spots)
			if err != nil {
				return err
			}
			times.from += done
		}
	}
	return nil
}

// sameCourse reports whether two of the spots leave a note in the same state at every time. It is true of any other contract.
func (l *ladder) sameCourse(a, b int) bool {
	note, ok := l.request.Contract.Payoff.(models.Autocallable)
	last := l.times[len(l.times)-1]
	return !ok || note.Course(last, note.Worst(l.spots[a:a+1])) == note.Course(last, note.Worst(l.spots[b:b+1]))
}

// aged returns the request at one of the times, with a market of its own at one of the spots.
func (l *ladder) aged(time, spot int) *models.Request {
	request := l.request
	if request.Market = *request.Market.WithSpot(l.spots[spot]); l.times[time] > 0 {
		return request.Aged(l.times[time])
	}
	return &request
}

// prepare plans for these spots, with the market's at the middle one. It offers the plan the times after the first.
func (l *ladder) prepare(times, spots span) (*valuation, error) {
	// Closer to expiry than this share of the time to it, the value is too sharp for the same grid.
	const nearestExpiry = 0.02
	request := l.aged(times.from, spots.middle())
	var later []float64
	for _, t := range l.times[times.from+1 : min(times.to, times.from+1+mostLaterTimes)] {
		if note, worst, ok := request.Note(); ok && note.Changes(t-l.times[times.from], worst) {
			break
		}
		if b, spot := l.request.Contract.Barrier, l.spots[spots.from]; b.HitBy(t, spot) != b.HitBy(l.times[times.from], spot) {
			break // the window has opened on these spots
		}
		if t -= l.times[times.from]; t < (1-nearestExpiry)*request.Contract.Expiry {
			later = append(later, t)
		}
	}
	return l.job.prepare(request, l.spots[spots.from:spots.to], later...)
}

// onGrids prices the spots at the first time, and at the next ones that the same solves can serve. It returns how many times that is.
// It uses one widened grid, or splits the spots where they lie so far apart that it would not pay.
func (l *ladder) onGrids(times, spots span) (done int, err error) {
	// On a wider range, the values at the top would drown those at the bottom in rounding.
	const widestRatio = 100
	first, middle := span{times.from, times.from + 1}, spots.middle()
	if spots.count() == 1 || (l.shared && l.spots[spots.to-1] <= widestRatio*l.spots[spots.from]) {
		v, err := l.prepare(times, spots)
		if err == nil && l.pays(v, first, span{middle, middle + 1}) {
			return 1 + len(v.problem.Later), l.price(v, times.from, spots)
		}
		if times != first {
			return l.onGrids(first, spots)
		}
		if spots.count() == 1 {
			return 0, err
		}
	}
	if _, err := l.onGrids(first, span{spots.from, middle}); err != nil {
		return 0, err
	}
	return l.onGrids(first, span{middle, spots.to})
}

// pays reports whether a valuation costs no more than its points would apart, judged by one of them.
func (l *ladder) pays(v *valuation, time, spot span) bool {
	const cheapestSolve = 1000 // nanoseconds
	points := float64(v.problem.Points())
	if points == 1 || v.cost(0).Work <= points*cheapestSolve {
		return true
	}
	single, err := l.prepare(time, spot)
	return err == nil && v.cost(0).Work <= points*single.cost(0).Work
}

// price values some points on their share of what is left of the work limit. So a
// ladder that is too long fails at its first spot, and no spot starves those after it.
func (l *ladder) price(v *valuation, time int, spots span) (err error) {
	count := v.problem.Points()
	each := len(v.own.outputs)
	following := float64(count * each * v.required * outputWork)
	if l.points == nil {
		err = v.admit()
		l.job.budget -= v.requiredWork() + v.reserved + following
		return err
	}
	v.own = ladderSources.Get().(*source)
	defer ladderSources.Put(v.own)
	*v.own = source{outputs: v.own.outputs, sequences: v.own.sequences}
	v.setPoints(count)
	others := l.job.budget * float64(l.left-count) / float64(l.left)
	l.job.budget -= others
	err = v.value()
	l.job.budget += others
	if l.left -= count; err != nil {
		return err
	}
	for point := range count {
		if err := l.read(v, point*each, each, &l.points[(time+point/spots.count())*len(l.spots)+spots.from+point%spots.count()]); err != nil {
			return err
		}
	}
	for _, warning := range v.traits.Warnings {
		l.warnings.Warn(warning.Code, warning.Message)
	}
	l.note(v.scheme.info.Name, v.greeksBy(), v.finest.Nodes, v.finest.TimeSteps, &v.allowance)
	return l.spend(following)
}

// ladderSources keep the room of their outputs from one ladder to the next.
var ladderSources = sync.Pool{New: func() any { return new(source) }}

// outputWork is that of following one output through one level, in nanoseconds.
const outputWork = 40

// spend charges work that is no solve's.
func (l *ladder) spend(work float64) error {
	l.job.budget -= work
	return l.job.ticket.Spend(work)
}

// read sets a point from so many outputs, which begin at that index.
func (l *ladder) read(v *valuation, first, count int, point *models.LadderPoint) error {
	var tolerance float64
	*point = models.LadderPoint{}
	point.Spot, _ = v.at(v.own.outputs[first].Point)
	for i := first + 1; i < first+count; i++ {
		switch q := v.own.outputs[i].Quantity; {
		case v.own.sequences[i].Levels == 0:
			l.warnings.Warn(models.WarnGreekUndefined, atACorner)
		case q == models.Quantity{Greek: models.Delta}:
			point.Delta, point.DeltaError = v.greek(v.own, i, &l.warnings)
		case q == models.Quantity{Greek: models.Gamma}:
			point.Gamma, point.GammaError = v.greek(v.own, i, &l.warnings)
		}
	}
	point.Price, point.ErrorEstimate, tolerance = v.price(first, &l.warnings)
	if l.method.Tolerance = max(l.method.Tolerance, tolerance); !point.Finite() {
		return errOverflow
	}
	return nil
}

// note records a scheme that ran.
func (l *ladder) note(name, greeksBy string, nodes, timeSteps int, a *allowance) {
	if !slices.Contains(l.schemes, name) {
		l.schemes = append(l.schemes, name)
	}
	if m := &l.method; nodes >= m.Nodes {
		m.Scheme, m.GreeksBy, m.Nodes, m.TimeSteps = name, greeksBy, nodes, timeSteps
	}
	if l.request.Method.Grid == nil {
		l.method.GreekTolerance = a.relative
	}
}
