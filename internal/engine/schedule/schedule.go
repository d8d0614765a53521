// Package schedule turns a contract into layers of value and the events that
// rewrite them. A stepper carries each layer back from date to date, applies
// each date's events, and needs to know nothing else of the product.
package schedule

import (
	"math"
	"slices"
	"sort"

	"boundless/internal/models"
)

// Schedule is a contract as the steppers see it.
type Schedule struct {
	// Layers are worth the contract when added up by their weights. One that reads another comes after it.
	Layers []Layer
	// Dates ascend, and the last is expiry. What holds continuously changes only on a date.
	Dates []Date
	// InitialSpots are a note's, and nil for any other contract. See Watched.
	InitialSpots []float64
}

// Layer is the value of one state of the contract, against the spot.
type Layer struct {
	Weight float64
	// Payoff is what exercise pays. Expiry pays that and Offset.
	Payoff models.Payoff
	Offset float64
	// ExerciseFrom is when exercise at any moment begins, or +Inf.
	ExerciseFrom float64
	// Barrier is watched at every moment of the Window, or is nil.
	Barrier *Trigger
	Window  models.Window
}

// BarrierAfter returns the barrier that is watched just after t, or nil.
func (l *Layer) BarrierAfter(t float64) *Trigger {
	if l.Window.OpenAfter(t) {
		return l.Barrier
	}
	return nil
}

// American reports whether the layer may be exercised at any moment just after t.
func (l *Layer) American(t float64) bool { return t >= l.ExerciseFrom }

// Date is a moment at which something happens.
type Date struct {
	Time float64
	// Events are in the backward order in which a solve meets them.
	Events Events
}

// Events are those of one date.
type Events []Event

// Replace reports whether a trigger rewrites that layer.
func (e Events) Replace(layer int) bool {
	return slices.ContainsFunc(e, func(event Event) bool { return event.Kind == Replace && event.Layer == layer })
}

// Kind says what an event does.
type Kind int

// Each kind turns the value just after a moment into the value just before.
const (
	// Drop is a dividend, which moves the spot under every layer.
	Drop Kind = iota
	// Exercise raises a layer to its payoff.
	Exercise
	// Replace rewrites a layer where a trigger is hit.
	Replace
	// Add raises a layer, from a trigger's Upper on, by its Amount: of money, or else of its Source.
	Add
)

// Event is one change of value.
type Event struct {
	Kind Kind
	// Layer is the one that is rewritten, unless this is a Drop.
	Layer    int
	Dividend models.Dividend
	Trigger  *Trigger
}

// Concerns reports whether the event changes that layer.
func (e *Event) Concerns(layer int) bool { return e.Kind == Drop || e.Layer == layer }

// Trigger makes a layer worth Amount at and beyond two levels, and the value of Source if it has one.
type Trigger struct {
	// Lower is 0 and Upper +Inf where there is no level on that side. An Upper of 0 is hit at every spot.
	Lower, Upper float64
	Amount       float64
	// Source is the index of a layer, or NoSource.
	Source int
}

// NoSource is the Source of a trigger that pays its amount alone.
const NoSource = -1

// Hit reports whether spot is at or beyond a level.
func (t *Trigger) Hit(spot float64) bool { return (t.Lower > 0 && spot <= t.Lower) || spot >= t.Upper }

// Expiry is the time of the last date.
func (s *Schedule) Expiry() float64 { return s.Dates[len(s.Dates)-1].Time }

// Next is the time of the first date after t, which must be before expiry.
func (s *Schedule) Next(t float64) float64 {
	return s.Dates[sort.Search(len(s.Dates), func(i int) bool { return s.Dates[i].Time > t })].Time
}

// Trigger returns a layer's barrier, or else the first trigger among its events, or nil.
func (s *Schedule) Trigger(layer int) *Trigger {
	for _, event := range s.Events {
		if event.Trigger != nil && event.Layer == layer {
			return event.Trigger
		}
	}
	return s.Layers[layer].Barrier
}

// Cut returns the dates, with one that has no event at each of these times that lies between them. It sorts the times.
func (s *Schedule) Cut(times []float64) []Date {
	if len(times) == 0 {
		return s.Dates
	}
	slices.Sort(times)
	dates, last := make([]Date, 0, len(s.Dates)+len(times)), 0.0
	for _, date := range s.Dates {
		for ; len(times) > 0 && times[0] < date.Time; times = times[1:] {
			if times[0] > last {
				dates, last = append(dates, Date{Time: times[0]}), times[0]
			}
		}
		dates, last = append(dates, date), date.Time
	}
	return dates
}

// Events yields every event with its time, in order of time.
func (s *Schedule) Events(yield func(float64, *Event) bool) {
	for _, date := range s.Dates {
		for i := range slices.Backward(date.Events) {
			if !yield(date.Time, &date.Events[i]) {
				return
			}
		}
	}
}

// never is the ExerciseFrom of a layer that has no exercise between dates.
var never = math.Inf(1)
