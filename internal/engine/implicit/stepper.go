package implicit

import (
	"math"
	"slices"

	"boundless/internal/engine/kernel"
	"boundless/internal/engine/mesh"
	"boundless/internal/engine/profile"
	"boundless/internal/engine/schedule"
	"boundless/internal/engine/scheme"
)

// layerBuffers is how many arrays of the mesh's length a layer borrows, counting its flags.
const layerBuffers = 6

// theta is the share of a step that each of TR-BDF2's two solves is implicit over.
const theta = 1 - 1/math.Sqrt2

// settlingSteps pass without exercise after a jump.
const settlingSteps = 3

// layer is one layer's values, in the money of the current time.
type layer struct {
	*schedule.Layer
	payoff *profile.Payoff
	// stage is the first solve's result, and rhs the second's right side.
	values, stage, rhs []float64
	span               span
	// barrier is the one watched in the current period, or nil.
	barrier *schedule.Trigger
	// obstacle is the payoff, or -Inf where exercise is worthless, and stageObstacle the first solve's.
	obstacle, stageObstacle []float64
	held                    []bool
	// american is true while the holder may exercise, and oneSided while one sweep has been enough.
	american, oneSided bool

	line    mesh.Line
	profile profile.Profile
}

// stepper carries all layers back on one mesh. Its layers keep their room between solves.
type stepper struct {
	plan     *plan
	space    *scheme.Workspace
	operator operator
	solver   solver
	policy   policy
	layers   []layer
}

// run steps back to today, and gives the outputs of each time that is read.
func (s *stepper) run(p *plan, space *scheme.Workspace, run scheme.Run, out scheme.Outputs) error {
	parts := 1 << run.Level
	nodes := space.Floats(mesh.Count(p.nodes, parts))
	mesh.Split(nodes, p.nodes, parts)
	s.plan, s.space = p, space
	top := p.payoffs[0].Pieces[len(p.payoffs[0].Pieces)-1]
	if top.Scale == 0 {
		top.Power = 0
	}
	s.operator.lay(space, nodes, top.Power)
	s.solver.lay(space, &s.operator)
	march := s.march
	if p.nonlinear != nil {
		march = s.monotoneMarch(run)
	}
	s.layers = slices.Grow(s.layers[:0], len(p.payoffs))[:len(p.payoffs)]
	for k := range s.layers {
		s.layers[k].lay(space, &p.problem.Schedule.Layers[k], &p.payoffs[k], nodes)
		s.layers[k].profile.Start(run.Market.Assets[0].Spot, &p.payoffs[k], 1)
	}
	for i, period := range slices.Backward(p.periods) {
		if atExpiry := i == len(p.periods)-1; atExpiry || len(period.Events) > 0 {
			s.applyEvents(period.Events, !atExpiry)
		}
		s.operator.enter(run.Market, period.Start, period.End)
		for k := range s.layers {
			s.enter(&s.layers[k], period.Start)
		}
		if err := march(&p.periods[i], period.Steps*parts); err != nil {
			return err
		}
		if reading, read := p.problem.Reading(period.Start); read {
			s.report(run, period.Start, reading, out)
		}
	}
	return nil
}

// march takes every layer through a period in so many steps.
func (s *stepper) march(period *mesh.Period, count int) error {
	for taken, now := 1, period.End; taken <= count; taken++ {
		next := period.Time(taken, count)
		// A barrier's jump makes the first steps overshoot, and exercise would keep the highs and cut off the lows.
		for k := range s.layers {
			l := &s.layers[k]
			settling := l.payoff.Vanilla && l.barrier == nil && taken <= settlingSteps && taken < count && period.Events.Replace(k)
			l.american = l.American(period.Start) && !settling
		}
		if err := s.step(now, next); err != nil {
			return err
		}
		now = next
	}
	return nil
}

// release drops what the stepper borrowed, so that an idle workspace holds nothing else alive.
func (s *stepper) release() {
	for k := range s.layers {
		s.layers[k].profile.Release()
		s.layers[k] = layer{profile: s.layers[k].profile}
	}
	*s = stepper{layers: s.layers}
}

func (l *layer) lay(space *scheme.Workspace, of *schedule.Layer, paid *profile.Payoff, nodes []float64) {
	n := len(nodes)
	*l = layer{
		Layer: of, payoff: paid, profile: l.profile, values: space.Floats(n), stage: space.Floats(n), rhs: space.Floats(n),
		span: span{high: n - 1, downwards: paid.IsPut()},
	}
	if math.IsInf(of.ExerciseFrom, 1) {
		return
	}
	l.obstacle, l.stageObstacle, l.held = space.Floats(n), space.Floats(n), make([]bool, n)
	mesh.Obstacle(l.obstacle, nodes, paid)
}

// source returns the layer that a trigger reads, or nil.
func (s *stepper) source(trigger *schedule.Trigger) *layer {
	if trigger == nil || trigger.Source == schedule.NoSource {
		return nil
	}
	return &s.layers[trigger.Source]
}

func (s *stepper) sourceProfile(trigger *schedule.Trigger) *profile.Profile {
	if source := s.source(trigger); source != nil {
		return &source.profile
	}
	return nil
}

// applyEvents rewrites every layer's profile, which fromGrid takes from its values, and projects it.
func (s *stepper) applyEvents(events []schedule.Event, fromGrid bool) {
	nodes := s.operator.nodes
	for k := 0; k < len(s.layers) && fromGrid; k++ {
		l := &s.layers[k]
		l.line = mesh.Line{Nodes: nodes, Values: l.values, Low: l.span.low, High: l.span.high}
		if l.line.ToProfile(&l.profile); l.barrier != nil {
			l.profile.Replace(l.barrier, 1, s.sourceProfile(l.barrier))
		}
	}
	scan := mesh.Scan(nodes, s.layers[0].profile.Spot)
	for i := range events {
		for k := range s.layers {
			if event := &events[i]; event.Concerns(k) {
				s.layers[k].profile.Apply(event, 1, scan, s.sourceProfile(event.Trigger))
			}
		}
	}
	project := mesh.Project
	if s.plan.nonlinear != nil {
		project = mesh.Average
	}
	for k := range s.layers {
		project(s.layers[k].stage, nodes, &s.layers[k].profile)
	}
	for k := range s.layers {
		s.layers[k].values, s.layers[k].stage = s.layers[k].stage, s.layers[k].values
	}
}

// enter sets what holds for a layer throughout the period that begins at start.
func (s *stepper) enter(l *layer, start float64) {
	l.american, l.oneSided = l.American(start), l.payoff.Vanilla
	if l.barrier = l.BarrierAfter(start); l.barrier == nil {
		l.span = span{high: len(s.operator.nodes) - 1, downwards: l.span.downwards}
		return
	}
	nodes, over := s.operator.nodes, &l.span
	above, _ := slices.BinarySearch(nodes, l.barrier.Lower)
	over.low, over.fixedLow = 0, above < len(nodes) && nodes[above] == l.barrier.Lower && above > 0
	over.high, over.fixedHigh = slices.BinarySearch(nodes, l.barrier.Upper)
	if over.high = min(over.high, len(nodes)-1); over.fixedLow {
		over.low = above
	}
	for _, end := range [2]struct{ node, inward int }{{over.low, 1}, {over.high, -1}} {
		if !over.fixed(end.node) {
			continue
		}
		amount := l.barrier.Amount
		if l.american { // the holder may exercise just before the touch
			inside := l.payoff.PieceAt(math.Nextafter(nodes[end.node], math.Inf(end.inward)))
			amount = max(amount, inside.At(nodes[end.node]))
		}
		l.values[end.node], l.stage[end.node] = amount, amount
	}
}

// step takes every layer from one time to an earlier one. The first solve gives
// the middle of a trapezoidal step, and the second is the backward formula from there.
func (s *stepper) step(now, next float64) error {
	dt, solves := theta*(now-next), 0
	s.operator.assemble(now-dt, dt)
	s.solver.factored = span{}
	for k := range s.layers {
		l := &s.layers[k]
		if l.american {
			kernel.Combine(l.stageObstacle, l.obstacle, l.values, 0.5, 0.5)
		}
		solves += s.solve(l, l.values, l.stageObstacle, func(of *layer) []float64 { return of.stage })
		kernel.Combine(l.rhs, l.stage, l.values, math.Sqrt2+1, -math.Sqrt2)
	}
	if s.operator.varies {
		s.operator.assemble(next, dt)
		s.solver.factored = span{}
	}
	for k := range s.layers {
		solves += s.solve(&s.layers[k], s.layers[k].rhs, s.layers[k].obstacle, func(of *layer) []float64 { return of.values })
	}
	return s.space.Spend(stepWork * float64(solves*len(s.operator.nodes)) / 2)
}

// solve writes one of a layer's arrays, and returns the number of solves that it took.
func (s *stepper) solve(l *layer, rhs, obstacle []float64, array func(*layer) []float64) int {
	u := array(l)
	if source := s.source(l.barrier); source != nil {
		for _, end := range [2]int{l.span.low, l.span.high} {
			if l.span.fixed(end) {
				u[end] = array(source)[end]
			}
		}
	}
	if !l.american {
		s.solver.solve(u, rhs, l.span, nil, nil)
		return 1
	}
	solves := s.solver.solveAbove(u, rhs, obstacle, l.held, l.span, l.oneSided)
	l.oneSided = l.oneSided && solves == 1
	return solves
}
