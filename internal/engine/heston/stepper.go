package heston

import (
	"slices"

	"boundless/internal/engine/kernel"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// The planes that a stepper borrows, and those that each of its layers does.
const sharedPlanes, layerPlanes = 2, 2

// theta is the share of a step that the solves are implicit over. From 1/3 on the steps are stable at any correlation.
const theta = 1.0 / 3

// stepper carries all layers back on one grid. Its lists keep their room between solves.
type stepper struct {
	plan          *plan
	space         *scheme.Workspace
	operator      operator
	alongVariance varianceSolver
	alongSpot     spotSolver
	// rhs and change are the planes of one layer's step.
	rhs, change []float64
	layers      []layer
	pinned      []node
}

// Solve implements scheme.Plan.
func (p *plan) Solve(space *scheme.Workspace, run scheme.Run, out scheme.Outputs) error {
	s := scheme.Scratch[stepper](space)
	defer s.release()
	parts := 1 << run.Level
	s.lay(p, space, run.Market.Model.(models.Heston), parts)
	for i := range slices.Backward(p.periods) {
		period := &p.periods[i]
		if atExpiry := i == len(p.periods)-1; atExpiry || len(period.Events) > 0 {
			if err := s.applyEvents(period.Events, atExpiry); err != nil {
				return err
			}
		}
		rate, yield := run.Market.Rates(0, period.Start, period.End)
		s.operator.rate, s.operator.carry = rate, rate-yield
		for k := range s.layers {
			s.enter(&s.layers[k], period)
		}
		count := period.Steps * parts
		for taken := range count {
			if err := s.step(period.Time(taken, count) - period.Time(taken+1, count)); err != nil {
				return err
			}
		}
		if reading, read := p.problem.Reading(period.Start); read {
			s.report(run, period.Start, reading, out)
		}
	}
	return nil
}

func (s *stepper) lay(p *plan, space *scheme.Workspace, model models.Heston, parts int) {
	g, power := newGrid(space, p, parts), 0.0
	if p.payoffs[0].Grows() {
		power = 1
	}
	s.plan, s.space, s.rhs, s.change = p, space, g.newPlane(space), g.newPlane(space)
	s.operator.lay(space, g, model, power)
	s.alongVariance.lay(space, &s.operator)
	s.alongSpot.lay(space, &s.operator)
	s.layers = slices.Grow(s.layers[:0], len(p.payoffs))[:len(p.payoffs)]
	for k := range s.layers {
		s.layers[k].lay(space, &p.problem.Schedule.Layers[k], &p.payoffs[k], &g)
	}
}

// release drops what the stepper borrowed, so that an idle workspace holds nothing else alive.
func (s *stepper) release() {
	for k := range s.layers {
		s.layers[k].profile.Release()
		s.layers[k] = layer{profile: s.layers[k].profile}
	}
	*s = stepper{layers: s.layers, pinned: s.pinned, operator: operator{stencils: s.operator.stencils}}
}

// step takes every layer back by dt. With A the operator, M its mixed part and P the product of the two solvers' matrices:
//
//	P predicted = dt (A u + multiplier)
//	P change    = dt (A u + multiplier) + theta dt M predicted + (1/2 - theta) dt A predicted
func (s *stepper) step(dt float64) error {
	if dt <= 0 { // two dates a rounding apart
		return nil
	}
	o := &s.operator
	s.alongVariance.factor(theta * dt)
	for k := range s.layers {
		l := &s.layers[k]
		if l.american {
			o.apply(s.rhs, l.multiplier, l.values, l.span, dt, dt, dt)
		} else {
			o.apply(s.rhs, l.values, l.values, l.span, 0, dt, dt)
		}
		s.pin(l, dt)
		s.solve(l, theta*dt)
		if l.american {
			s.renewMultiplier(l, dt)
		}
		o.apply(s.rhs, s.rhs, s.change, l.span, 1, dt/2, (0.5-theta)*dt)
		s.solve(l, theta*dt)
		s.advance(l, dt)
		if err := s.space.Spend(layerWork(float64(l.span.count()), float64(len(o.variances)))); err != nil {
			return err
		}
	}
	return nil
}

// solve turns rhs into change. The spot goes first: the other order would spread the
// stiff terms of high variances to a variance of 0, where nothing damps them.
func (s *stepper) solve(l *layer, dt float64) {
	o, source := &s.operator, s.source(l.barrier)
	// On a barrier the change is 0, or that of the layer that takes over. The right side is what leads to it.
	for end := range l.span.fixedEnds {
		gap := func(j int) float64 { return source.values[o.index(j, end)] - l.values[o.index(j, end)] }
		for j := range o.stencils {
			rhs := 0.0
			if first, along := o.stencils[j].first, &o.stencils[j].along; source != nil {
				rhs = gap(j) - dt*(along[0]*gap(first)+along[1]*gap(first+1)+along[2]*gap(first+2))
			}
			s.rhs[o.index(j, end)] = rhs
		}
	}
	s.alongSpot.solve(s.change, s.rhs, dt, l.span, s.pinned)
	s.alongVariance.solve(s.change, l.span)
}

// advance adds the change, and lets the holder exercise.
func (s *stepper) advance(l *layer, dt float64) {
	low, count := l.span.low, l.span.count()
	if l.american && l.span.fixedLow { // the value on the barrier has its exercise in it already
		low, count = low+1, count-1
	}
	if l.american && l.span.fixedHigh {
		count--
	}
	for at := s.operator.index(0, low); at < len(s.change); at += s.operator.stride {
		if values := l.values[at : at+count]; l.american {
			kernel.ExerciseSplit(values, l.multiplier[at:], s.change[at:], l.obstacle[low:], dt, 1/dt)
		} else {
			kernel.Combine(values, values, s.change[at:], 1, 1)
		}
	}
}
