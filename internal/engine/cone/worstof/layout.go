package worstof

import (
	"math"
	"slices"

	"boundless/internal/engine/cone/internal/lattice"
	"boundless/internal/engine/schedule"
	"boundless/internal/models"
)

// step applies the events at a time, and diffuses back over the gap before it.
type step struct {
	time, gap float64
	events    schedule.Events
	// watched is true if the knock-out is among the events, raised by that much.
	watched bool
	raise   float64
	// scale is the shortest time over which the value, or the density that weighs it, has been smoothed.
	scale float64
	// watchedFrom and watchedTo are the nearest watches around the step, or both 0.
	watchedFrom, watchedTo float64
}

// stage is some steps, backwards in time, on one grid.
type stage struct {
	box
	steps []step
}

// steps merges a sheet's dates with the looks of a level, in order of time.
func (s *sheet) steps(looks []look) (steps []step) {
	// A gap counts as at least this share of the time before it. Dates that all but coincide would need a vast grid for no gain.
	const shortest = 1.0 / 2000
	dates, lastDate, lastLook, now := s.dates, 0.0, 0.0, 0.0
	for len(dates) > 0 {
		next := step{time: dates[0].Time, scale: dates[0].Time - lastDate}
		if len(looks) > 0 {

			if next.scale = min(next.scale, looks[0].time-lastLook); lastLook > 0 {
				next.watchedFrom, next.watchedTo = lastLook, looks[0].time
			}
			next.watched = !models.Later(looks[0].time, next.time)
		}
		if !next.watched || !models.Later(next.time, looks[0].time) {
			next.events, lastDate, dates = slices.Clip(dates[0].Events), next.time, dates[1:]
		} else {
			next.time = looks[0].time
		}
		if next.watched {
			next.events, next.raise, lastLook, looks = append(next.events, s.watch.event), looks[0].raise, next.time, looks[1:]
		}
		next.gap, now = next.time-now, next.time
		next.scale = min(next.scale, now)
		steps = append(steps, next)
	}
	for i := range steps {
		if i+1 < len(steps) {
			steps[i].scale = min(steps[i].scale, steps[i+1].scale)
		}
		steps[i].scale = max(steps[i].scale, shortest*steps[i].time)
	}
	steps[0].scale /= 2 // gamma weighs the first date by the density's second derivative, which is sharper
	return steps
}

// backwards returns steps from the last to the first. A gap that is long for its scale is cut, so that the grid can widen as the value smooths.
func backwards(steps []step) (cut []step) {
	const growth = 4
	for _, st := range slices.Backward(steps) {
		for smoothed := 0.0; st.gap > 2*growth*st.scale; {
			part := st
			part.gap = growth * st.scale
			cut, smoothed = append(cut, part), smoothed+part.gap
			st = step{time: st.time - part.gap, gap: st.gap - part.gap, scale: smoothed / 2, watchedFrom: st.watchedFrom, watchedTo: st.watchedTo, raise: st.raise}
		}
		cut = append(cut, st)
	}
	return cut
}

// density is the number of nodes across the standard deviation of a step's scale.
func (p *plan) density(s *sheet, looks, level int) float64 {
	const few = 12 // dates, which are cheap enough for a finer start
	density := 1.0
	if max(looks, len(s.dates)) <= few {
		density = 1.5
	} else if looks > 0 { // the finer gaps of a thinned watch do most of the refining
		density = math.Pow(float64(len(s.watch.looks(0)))/float64(looks), 3.0/8)
	}
	return density * math.Exp2(float64(level)/2) * min(max(0.7/p.thinnest, 1), 1.5)
}

// layOut returns a sheet's stages, from expiry back to today. Their steps and spacings are the same in a bumped market.
func (p *plan) layOut(s *sheet, f *frame, level int) (stages []stage) {
	// A stage ends once its spacing is off by this factor, or its cone has shrunk by it.
	const slack = 1.2
	looks := s.watch.looks(level)
	steps, density := backwards(s.steps(looks)), p.density(s, len(looks), level)
	ceiling := p.ceiling(s, f)
	for len(steps) > 0 {
		count, finest, coarsest := 0, steps[0].scale, steps[0].scale
		for ; count < len(steps) && steps[count].time*slack*slack > steps[0].time; count++ {
			scale := steps[count].scale
			if max(coarsest, scale) > slack*slack*min(finest, scale) {
				break
			}
			finest, coarsest = min(finest, scale), max(coarsest, scale)
		}
		st := stage{steps: steps[:count]}
		st.box = p.window(s, f, st.steps, math.Sqrt(finest)/density, ceiling)
		stages, steps = append(stages, st), steps[count:]
	}
	return stages
}

// ceiling returns the places above which no event or payoff of a sheet tells one performance from another.
func (p *plan) ceiling(s *sheet, f *frame) point {
	expiry := p.problem.Contract.Expiry
	top := f.place(0, 0, 0)
	for _, layer := range s.layers {
		pieces := piecesOf(p.problem.Schedule, layer)
		top = higher(top, f.place(pieces[len(pieces)-1].From, expiry, 0))
	}
	for _, date := range s.dates {
		for _, event := range date.Events {
			top = higher(top, f.place(event.Trigger.Upper, date.Time, 0))
		}
	}
	if knockOut := s.watch.event.Trigger; knockOut != nil {
		for _, t := range append(f.market.AppendKnots(nil), 0, expiry) {
			top = higher(top, f.place(knockOut.Lower, min(t, expiry), 0))
		}
	}
	return top
}

// window returns the nodes that some steps need. Past its edges a grid is taken as flat, which reflects the paths that get there.
func (p *plan) window(s *sheet, f *frame, steps []step, h float64, ceiling point) box {
	const (
		fewest = lattice.Reach + 1 // on each side of today's node
		lanes  = 8                 // of the widest vector, which a row fills
	)
	// The Greeks read the nodes around today's, whose cones are wider than its own. Those count for less as time goes on.
	reach := math.Hypot(p.stdDevs*math.Sqrt(steps[0].time), 2*fewest*h)
	floor := point{math.Inf(1), math.Inf(1), math.Inf(1)}
	for _, st := range steps {
		// A path that sinks well below a level between two watches does not come back in time.
		from, to := f.place(0, 0, 0), f.place(0, 0, 0)
		if st.watchedTo > 0 {
			margin := st.raise - max(lattice.Width/2*h, 0.6*p.stdDevs*math.Sqrt(st.watchedTo-st.watchedFrom)) - h
			from, to = f.place(s.watch.event.Trigger.Lower, st.watchedFrom, margin), f.place(s.watch.event.Trigger.Lower, st.watchedTo, margin)
		}
		for i := range floor {
			floor[i] = min(floor[i], from[i], to[i])
		}
	}
	b := box{h: h, count: offset{1, 1, 1}}
	for i := f.first; i < axes; i++ {
		// A reflection matters only if the path then gets back down to the ceiling.
		top := min(reach, (ceiling[i]+p.stdDevs*math.Sqrt(p.problem.Contract.Expiry))/2+h)
		high := max(int(math.Ceil(max(top, 0)/h)), fewest)
		b.low[i] = min(int(math.Floor(min(max(-reach, floor[i]), 0)/h)), -fewest)
		b.count[i] = high - b.low[i] + 1
	}
	b.count[axes-1] = (b.count[axes-1] + lanes - 1) / lanes * lanes
	return b
}

// room is the length of an array that holds every stage's grid, and whatever lies between two of them.
func room(stages []stage, pad int) (most float64) {
	for k := range stages {
		a, b := stages[max(k-1, 0)].count, stages[k].count
		most = max(most, float64(max(a[0], b[0]))*float64(max(a[1], b[1]))*float64(max(a[2], b[2])+2*pad))
	}
	return most
}
