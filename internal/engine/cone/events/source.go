package events

import (
	"slices"

	"boundless/internal/engine/profile"
	"boundless/internal/engine/schedule"
)

// reads reports whether an event adds the value of the layer of that index to another.
func reads(event *schedule.Event, layer int) bool {
	return event.Kind == schedule.Add && event.Trigger.Source == layer
}

// keep saves the profile for the layer that reads it, which is stepped later and on grids of its own.
// A source has no barrier and no exercise, so its runs lean on the nodes alone.
func (s *stepper) keep() {
	kept := profile.Profile{Spot: s.profile.Spot, AtZero: s.profile.AtZero, Segments: slices.Clone(s.profile.Segments)}
	var copied *run
	for i := range kept.Segments {
		segment := &kept.Segments[i]
		if r, onGrid := segment.Smooth.(*run); onGrid {
			if copied == nil {
				copied = &run{low: r.low, high: r.high, openBelow: true, openAbove: true, snapshot: &snapshot{
					lane: lane{slices.Clone(r.values[:r.high+1]), r.atZero}, origin: r.origin, perLog: r.perLog, spot: r.spot, lowestSpot: r.lowestSpot,
				}}
			}
			segment.Smooth = copied
		}
	}
	s.kept = append(s.kept, kept)
}

// source returns the profile that an event reads, or nil. Events read them in the order in which they were kept.
func (s *stepper) source(event *schedule.Event) (source *profile.Profile) {
	if event.Kind == schedule.Add && event.Trigger.Source != schedule.NoSource {
		source, s.kept = &s.kept[0], s.kept[1:]
	}
	return source
}

// keptNodes is how many nodes a solve saves as a stage opens.
func (l *layer) keptNodes(s *stage) float64 {
	if s.opens && slices.ContainsFunc(s.period.events, func(e schedule.Event) bool { return reads(&e, l.index) }) {
		return 2 * s.nodesAtMost() // the grid before may be finer
	}
	return 0
}

// adds reports whether a schedule adds to a layer, which no tangent follows.
func adds(s *schedule.Schedule) bool {
	for _, event := range s.Events {
		if event.Kind == schedule.Add {
			return true
		}
	}
	return false
}
