package heston

import (
	"math"
	"slices"

	"boundless/internal/engine/mesh"
	"boundless/internal/engine/profile"
	"boundless/internal/engine/schedule"
	"boundless/internal/engine/scheme"
)

// layer is one layer's plane of values, in the money of the current time.
type layer struct {
	*schedule.Layer
	payoff *profile.Payoff
	values []float64
	// obstacle is the payoff along the spot, or -Inf where exercise is worthless.
	// multiplier is the rate at which holding loses to exercise, and 0 wherever the holder waits.
	obstacle, multiplier []float64
	// peaks are the spots' nodes at which the payoff jumps or bends down.
	peaks []int

	// These hold in the current period.
	barrier  *schedule.Trigger
	span     span
	american bool

	// line and profile are one row's, during the events of a date.
	line    mesh.Line
	profile profile.Profile
}

func (l *layer) lay(space *scheme.Workspace, of *schedule.Layer, paid *profile.Payoff, g *grid) {
	*l = layer{Layer: of, payoff: paid, profile: l.profile, values: g.newPlane(space)}
	if math.IsInf(of.ExerciseFrom, 1) {
		return
	}
	l.obstacle, l.multiplier = space.Floats(len(g.spots)), g.newPlane(space)
	mesh.Obstacle(l.obstacle, g.spots, paid)
	for k := 1; k < len(paid.Pieces); k++ {
		i, onNode := slices.BinarySearch(g.spots, paid.Pieces[k].From)
		if _, peak := paid.PeakAt(k); peak && onNode {
			l.peaks = append(l.peaks, i)
		}
	}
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

// applyEvents rewrites the layers one variance at a time, since no event moves the variance. At expiry all rows are alike.
func (s *stepper) applyEvents(events schedule.Events, atExpiry bool) error {
	g := &s.operator.grid
	for j := range g.variances {
		if atExpiry && j > 0 {
			for k := range s.layers {
				copy(g.row(s.layers[k].values, j), g.row(s.layers[k].values, 0))
			}
			continue
		}
		s.applyToRow(events, j, atExpiry)
		if err := s.space.Spend(eventWork * float64(len(events)*len(g.spots)*len(s.layers))); err != nil {
			return err
		}
	}
	for k := range s.layers {
		clear(s.layers[k].multiplier)
	}
	return nil
}

func (s *stepper) applyToRow(events schedule.Events, j int, atExpiry bool) {
	g, spot := &s.operator.grid, s.plan.problem.Market.Assets[0].Spot
	for k := range s.layers {
		l := &s.layers[k]
		if atExpiry {
			l.profile.Start(spot, l.payoff, 1)
			continue
		}
		// The line reads a copy, in a row of a plane that is idle between steps.
		l.line = mesh.Line{Nodes: g.spots, Values: g.row(s.rhs, k), Low: l.span.low, High: l.span.high}
		copy(l.line.Values, g.row(l.values, j))
		if l.line.ToProfile(&l.profile); l.barrier != nil {
			l.profile.Replace(l.barrier, 1, s.sourceProfile(l.barrier))
		}
	}
	scan := mesh.Scan(g.spots, spot)
	for i := range events {
		for k := range s.layers {
			if event := &events[i]; event.Concerns(k) {
				s.layers[k].profile.Apply(event, 1, scan, s.sourceProfile(event.Trigger))
			}
		}
	}
	for k := range s.layers {
		mesh.Project(g.row(s.layers[k].values, j), g.spots, &s.layers[k].profile)
	}
}

// enter sets what holds for a layer throughout a period.
func (s *stepper) enter(l *layer, period *mesh.Period) {
	g := &s.operator.grid
	l.american, l.barrier = l.American(period.Start), l.BarrierAfter(period.Start)
	l.span = spanOf(l.barrier, g.spots)
	source := s.source(l.barrier)
	for end := range l.span.fixedEnds {
		amount, inward := l.barrier.Amount, math.Inf(1)
		if end == l.span.high {
			inward = 0
		}
		if l.american { // the holder may exercise just before the touch
			amount = max(amount, l.payoff.PieceAt(math.Nextafter(g.spots[end], inward)).At(g.spots[end]))
		}
		for at := g.index(0, end); at < len(l.values); at += g.stride {
			if l.values[at] = amount; source != nil {
				l.values[at] = source.values[at]
			}
		}
	}
}
