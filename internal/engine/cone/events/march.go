package events

import (
	"boundless/internal/engine/cone/internal/lattice"
	"boundless/internal/engine/kernel"
	"boundless/internal/engine/scheme"
)

const (
	// settlingSteps pass without exercise or fixed boundaries after a kink is projected.
	// Projected values overshoot, and a maximum or a fit would spoil their sum.
	settlingSteps = 3
	// searchEvery is how many steps pass between searches for new exercise boundaries.
	searchEvery = 8
)

// march takes the stage's steps.
func (s *stepper) march(space *scheme.Workspace) error {
	st := s.stage
	stepWork := s.layer.stepWork(st, s.market, float64(s.high))
	batch := min(64, 1+int(2e5/stepWork)) // steps between two looks at the deadline
	for s.steps < st.steps {
		from, until := s.steps, min(s.steps+batch, st.steps)
		if err := space.Spend(stepWork * float64(until-s.steps)); err != nil {
			return err
		}
		for s.steps < until {
			before := s.steps
			switch {
			case s.local.surface != nil:
			case s.free():
				s.marchFree(until)
			case s.exercise.single():
				s.exercise.marchSingle(until, s.profile.AtZero)
			}
			if s.steps == before {
				s.step()
			}
		}
		if s.high > 300 && s.steps >= 256 { // only so far from a kink can values decay to subnormals
			kernel.Flush(s.values[s.low : s.high+1])
			for k := range s.tangents {
				kernel.Flush(s.tangents[k].values[s.low : s.high+1])
			}
		}
		if paid := s.discount * s.layer.payoff.AtZero; s.exercise.active && paid >= s.profile.AtZero {
			s.profile.AtZero = paid
			s.settleAtZero()
		} else if !s.free() {
			s.accrueAtZero(float64(until - from))
		}
	}
	s.anchor -= st.travel()
	return nil
}

// settleAtZero says that the value at a spot of zero is an amount paid now.
func (s *stepper) settleAtZero() {
	for k := range s.tangents {
		s.tangents[k].atZero = 0
	}
}

func (s *stepper) accrueAtZero(sources float64) {
	for k := range s.tangents {
		s.tangents[k].atZero += sources * s.tangents[k].decay * s.profile.AtZero
	}
}

// free reports whether nothing holds the value down in this stage.
func (s *stepper) free() bool { return !s.stage.period.exercising && s.layer.Barrier == nil }

// marchFree takes steps that are all alike, four at a time. A tangent's source commutes with them, so the first step brings all of it.
func (s *stepper) marchFree(until int) {
	weight := s.stage.weight
	if s.steps == 0 && len(s.tangents) > 0 {
		s.accrueAtZero(1)
		kernel.Diffuse(s.next[s.low+1:s.high], s.values[s.low:], weight)
		s.exercise.diffuseTangents()
		s.advance(1, s.profile.AtZero)
	}
	for s.steps < until {
		steps, diffuse := 4, lattice.FourSteps
		if until-s.steps < steps {
			steps, diffuse = 1, kernel.Diffuse
		}
		diffuse(s.next[s.low+steps:s.high+1-steps], s.values[s.low:], weight)
		for k := range s.tangents {
			diffuse(s.tangents[k].next[s.low+steps:s.high+1-steps], s.tangents[k].values[s.low:], weight)
		}
		s.advance(steps, s.profile.AtZero)
	}
}

// step takes one step in any situation.
func (s *stepper) step() {
	st, number, e := s.stage, s.steps+1, &s.exercise
	settled := s.settling && (number > settlingSteps || number == st.steps)
	if settled {
		s.settling, s.mirrored, e.active = false, false, st.period.exercising
	}
	s.local.elapsed = (float64(number) - 0.5) * st.dt
	s.diffuse()
	e.diffuseTangents()
	s.advance(1, s.profile.AtZero)
	if e.active && (!e.payoff.Vanilla || s.local.surface != nil) {
		e.raiseToPayoff()
	}
	for i := range e.boundaries {
		s.values[e.boundaries[i].first] = e.boundaries[i].stepped
	}
	for i := range s.fixed.boundaries {
		if w := &s.fixed.boundaries[i]; w.live && !e.covers(w) {
			s.values[w.first] = e.atLeastPayoff(w.first, w.stepped)
		}
	}
	if !s.mirrored {
		s.fixed.impose(settled)
	}
	if e.active {
		e.follow(0)
		// While none is followed, one that has just left a kink is looked for at every step.
		due := number%(4*searchEvery) == 0 || (len(e.boundaries) == 0 && (number%searchEvery == 0 || (number < searchEvery && st.opens && st.period.kinked)))
		if settled || number == st.steps || due {
			e.find()
		}
		e.holdTangents()
	}
}

// diffuse makes the next level on the inner nodes, and steps each boundary's first node.
// It takes a vanilla's exercise along, since that costs nothing more.
func (s *stepper) diffuse() {
	inner, around := s.next[s.low+1:s.high], s.values[s.low:]
	switch paid := &s.layer.payoff; {
	case s.local.surface != nil:
		s.local.diffuse(inner, around, s.low+1)
	case s.exercise.active && paid.Vanilla:
		discount := s.discount * s.growth
		kernel.DiffuseAboveLine(inner, around, s.spots[s.low+1:], s.stage.weight, discount*paid.Line.Constant, discount*paid.Line.Scale*s.factor*s.shrink)
	default:
		kernel.Diffuse(inner, around, s.stage.weight)
	}
	for i := range s.exercise.boundaries {
		f := &s.exercise.boundaries[i]
		f.stepped = s.diffuseBeside(&f.boundary)
	}
	for i := range s.fixed.boundaries {
		if w := &s.fixed.boundaries[i]; w.live {
			w.stepped = s.diffuseBeside(&w.boundary)
		}
	}
}
