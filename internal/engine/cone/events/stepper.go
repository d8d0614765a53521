package events

import (
	"math"
	"slices"

	"boundless/internal/engine/profile"
	"boundless/internal/engine/schedule"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// buffers is the most arrays of the widest stage's length that a stepper borrows.
const buffers = 4 + 2*len(tangentGreeks)

// stepper runs one layer's stages. Its slices keep their room between solves.
type stepper struct {
	layer  *layer
	market *models.Market
	stages []stage
	// anchor is a y that moves with the frame and is a node of every stage, so that
	// grids nest. It starts on a kink, whose error then does not move with a bump.
	anchor float64

	grid
	exercise earlyExercise
	fixed    fixedBoundaries
	// settling is true for the first steps after a kink, and mirrored if images then stand in for the barriers.
	settling, mirrored bool

	// Between stages the value is a profile, whose branches are runs of the snapshot or their images.
	profile  profile.Profile
	snapshot snapshot
	images   []image
	sampler  sampler
	// kept holds the profiles that one layer has saved for a later one to read.
	kept []profile.Profile
}

// run walks a layer back from expiry, with the tangents of these Greeks, and calls read at each origin, with the value then in the profile.
func (s *stepper) run(space *scheme.Workspace, l *layer, level int, market *models.Market, greeks models.GreekSet, read func(origin)) error {
	s.layer, s.market, s.stages, s.anchor = l, market, s.stages[:0], l.anchor()
	widest := 0
	l.layOut(level, market, func(st stage) {
		s.stages = append(s.stages, st)
		widest = max(widest, int(st.nodesAtMost()))
	})
	s.grid = grid{values: space.Floats(widest), next: space.Floats(widest), spots: space.Floats(widest), tangents: s.tangents[:0]}
	for _, greek := range tangentGreeks {
		if greeks.Has(greek) {
			s.tangents = append(s.tangents, tangent{greek: greek, values: space.Floats(widest), next: space.Floats(widest)})
		}
	}
	if s.local.surface = market.Surface(); s.local.surface != nil {
		s.local.base, s.local.trend, s.local.gaps = space.Floats(widest), space.Floats(widest), space.Floats(widest)
	}
	s.exercise = earlyExercise{
		grid: &s.grid, fixed: &s.fixed, payoff: &l.payoff, triggered: l.trigger != nil,
		obstacle: space.Floats(widest), boundaries: s.exercise.boundaries,
	}
	s.fixed.grid, s.fixed.exercise = &s.grid, &s.exercise
	s.snapshot.clear()

	for i := range s.stages {
		s.stage = &s.stages[i]
		s.discount = math.Exp(-market.Interest(s.stage.end))
		if i == 0 {
			s.profile.Start(market.Assets[0].Spot, &l.payoff, s.discount)
		}
		if err := space.Spend(l.samplingWork(s.stage, market, s.stage.nodesAtMost())); err != nil {
			return err
		}
		s.begin()
		if err := s.march(space); err != nil {
			return err
		}
		s.finish()
		if period := s.stage.period; period.read() && (i+1 == len(s.stages) || s.stages[i+1].opens) {
			read(period.origin)
		}
	}
	return nil
}

// release drops what the stepper borrowed, so that an idle workspace holds nothing else alive.
func (s *stepper) release() {
	clear(s.stages)
	clear(s.images)
	s.profile.Release()
	s.snapshot.clear()
	clear(s.tangents)
	s.kept = nil
	s.sampler.values, s.sampler.spots = nil, nil
	s.layer, s.market, s.grid, s.exercise = nil, nil, grid{tangents: s.tangents[:0]}, earlyExercise{boundaries: s.exercise.boundaries}
}

// begin applies the events that open a stage, and puts the profile on its nodes.
func (s *stepper) begin() {
	st, period := s.stage, s.stage.period
	project, exercise := false, false
	if st.opens {
		exercise = s.applyEvents()
		// A boundary that is no longer followed is a kink like any other.
		project = period.kinked || len(period.events) > 0 || (s.exercise.active && !period.exercising)
		if period.kinked && len(s.layer.fixed) > 0 {
			s.anchor = s.layer.anchor()
		}
		s.rate, s.yield = s.market.Rates(0, period.start, period.end)
	}
	s.variance = 2 * st.weight * st.h * st.h / st.dt
	// A vanilla's strike is a node, where one positive correction does for a projection. Exercise can then begin at once.
	onStrike := st == &s.stages[0] && period.exercising && len(period.events) == 0 && s.layer.payoff.Vanilla && len(s.layer.fixed) == 0 && len(s.layer.payoff.Pieces) == 2
	s.settling = st.opens && period.kinked && !onStrike
	s.exercise.active = period.exercising && !s.settling

	s.fixed.boundaries = append(s.fixed.boundaries[:0], s.layer.fixed...)
	s.mirrored = s.settling && s.layer.Barrier != nil && s.mirrorBarriers()
	unprojected := s.fixed.boundaries
	if s.mirrored {
		unprojected = nil
	}

	s.place(s.profile.Spot, s.anchor)
	if s.exercise.boundaries = s.exercise.boundaries[:0]; s.exercise.active && !project {
		s.exercise.inherit(&s.snapshot)
	}
	nodes := &s.sampler
	nodes.Profile, nodes.snapshot, nodes.origin, nodes.h = &s.profile, &s.snapshot, s.origin, st.h
	nodes.values, nodes.spots, nodes.tangents = s.values[:s.high+1], s.spots[:s.high+1], s.tangents
	if exercise && !nodes.smooth() {
		s.apply(len(period.events) - 1)
		exercise = false
	}
	if nodes.sample(); exercise {
		s.exercise.fillObstacle()
		nodes.exercise(s.exercise.obstacle[:s.high+1])
		if paid := s.discount * s.layer.payoff.AtZero; paid > s.profile.AtZero {
			s.profile.AtZero = paid
			s.settleAtZero()
		}
	} else if onStrike {
		if node := int(math.Round((s.anchor - s.origin) / st.h)); node >= 0 && node <= s.high {
			s.values[node] += s.discount * s.spots[node] * st.h / 12 // by Euler and Maclaurin, to fourth order
		}
	} else if project {
		nodes.project(unprojected)
		nodes.integrateSingular()
	}
	if s.local.surface != nil {
		s.local.prepare(st, nodes.spots, s.rate-s.yield)
	}
	if s.exercise.active {
		s.exercise.raiseToPayoff()
	}
	if !s.mirrored {
		s.fixed.impose(true)
	}
	if s.exercise.active {
		s.exercise.follow(0)
		s.exercise.find()
		s.exercise.holdTangents()
	}
	sources := 1.0
	if s.free() {
		sources = float64(st.steps)
	}
	for k := range s.tangents {
		s.tangents[k].setSource(st, s.market, sources)
	}
}

// applyEvents reports whether it has left out a vanilla's exercise as the last of them, which is quicker on the new nodes.
func (s *stepper) applyEvents() (exercise bool) {
	events := s.stage.period.events
	for i := range events {
		if i == len(events)-1 && events[i].Kind == schedule.Exercise && s.layer.payoff.Vanilla && s.layer.trigger == nil {
			return true
		}
		s.apply(i)
	}
	return false
}

// apply rewrites the profile by one of the period's events.
func (s *stepper) apply(i int) {
	st, spot, atZero := s.stage, s.profile.Spot, s.profile.AtZero
	event, scan := &st.period.events[i], profile.Scan{Low: st.low - margin*st.h, High: st.high + margin*st.h}
	if reads(event, s.layer.index) {
		s.keep()
		return
	}
	if event.Kind == schedule.Exercise {
		if slices.ContainsFunc(st.period.events[i:], isDrop) {
			scan.Low, scan.High = s.layer.domain.afterDrops(st.period, spot, scan.Low), s.layer.domain.afterDrops(st.period, spot, scan.High)
		}
		// The value's shape is no finer than the last grid.
		stride := max(2*st.h, min(s.snapshot.spacing(), (scan.High-scan.Low)/16), (scan.High-scan.Low)/1000)
		scan.Next = func(y float64) float64 { return y + stride }
	}
	s.profile.Apply(event, s.discount, scan, s.source(event))
	if s.profile.AtZero != atZero || (event.Kind == schedule.Replace && event.Trigger.Lower > 0) {
		s.settleAtZero()
	}
	for k := 0; k < len(s.tangents) && isDrop(*event); k++ {
		s.tangents[k].emptied = s.tangents[k].atZero
	}
}

func isDrop(event schedule.Event) bool { return event.Kind == schedule.Drop }
