package schedule

import (
	"cmp"
	"math"
	"slices"

	"boundless/internal/models"
)

// New returns the schedule of a contract on an asset that pays these dividends.
// No continuous barrier may have been hit yet.
func New(contract *models.Contract, dividends []models.Dividend) *Schedule {
	if note, ok := contract.Payoff.(models.Autocallable); ok {
		return newNote(note, contract.Expiry, dividends)
	}
	// One allocation serves a plain contract.
	whole := new(struct {
		Schedule
		layer [1]Layer
		date  [1]Date
	})
	o := option{Contract: contract, barrier: aligned(contract, dividends), layers: whole.layer[:0]}
	o.addLayers()
	times := append(make([]float64, 0, 8), contract.Expiry)
	if contract.ExerciseFrom > 0 {
		times = append(times, contract.ExerciseFrom)
	}
	times = append(times, contract.ExerciseTimes...)
	if b := o.barrier; b != nil {
		times = append(times, b.MonitoringTimes...)
		for _, edge := range [...]float64{b.Window.From, b.Window.Until} {
			if edge > 0 {
				times = append(times, edge)
			}
		}
	}
	for _, dividend := range dividends {
		times = append(times, dividend.Time)
	}
	slices.Sort(times)
	times = slices.Compact(times)

	s := &whole.Schedule
	s.Layers, s.Dates = o.layers, slices.Grow(whole.date[:0], len(times))[:len(times)]
	events := make([]Event, 0, 2*(len(times)-1))
	for i, t := range times {
		due, first := 0, len(events)
		for due < len(dividends) && dividends[due].Time <= t {
			due++
		}
		events = o.appendEvents(events, t, dividends[:due])
		s.Dates[i], dividends = Date{t, events[first:]}, dividends[due:]
	}
	return s
}

// option is a contract being scheduled. Its first layer is the one that can be
// exercised, and its last the one that any barrier acts on.
type option struct {
	*models.Contract
	barrier *models.Barrier
	layers  []Layer
	trigger *Trigger
}

func (o *option) addLayers() {
	plain := Layer{Weight: 1, Payoff: o.Payoff, ExerciseFrom: never}
	if o.Exercise == models.American {
		plain.ExerciseFrom = o.ExerciseFrom
	}
	o.layers = append(o.layers, plain)
	b := o.barrier
	if b == nil {
		return
	}
	o.trigger = &Trigger{Lower: b.Lower, Upper: cmp.Or(b.Upper, math.Inf(1)), Source: NoSource}
	switch {
	case !b.KnockIn:
		o.trigger.Amount = b.Rebate
	case o.Exercise == models.European:
		// In = plain - out, where the knock-out pays the payoff less the rebate, and nothing at the hit.
		o.layers = append(o.layers, Layer{Weight: -1, Payoff: o.Payoff, Offset: -b.Rebate, ExerciseFrom: never})
	default:
		o.layers[0].Weight, o.trigger.Source = 0, 0
		o.layers = append(o.layers, Layer{Weight: 1, Payoff: models.Constant(b.Rebate), ExerciseFrom: never})
	}
	if b.Continuous() {
		last := &o.layers[len(o.layers)-1]
		last.Barrier, last.Window = o.trigger, b.Window
	}
}

// appendEvents lists what happens at t. In order of time that is: an American's
// last chance, the dividends, the barrier, a Bermudan date.
func (o *option) appendEvents(events []Event, t float64, dividends []models.Dividend) []Event {
	bermudan := t < o.Expiry && listed(o.ExerciseTimes, t)
	if bermudan {
		events = append(events, Event{Kind: Exercise})
	}
	b := o.barrier
	watched := b != nil && (listed(b.MonitoringTimes, t) || (t > 0 && t == b.Window.From))
	if watched || (b != nil && b.Continuous() && b.Window.Holds(t) && (bermudan || len(dividends) > 0)) {
		events = append(events, Event{Kind: Replace, Layer: len(o.layers) - 1, Trigger: o.trigger})
	}
	for _, dividend := range slices.Backward(dividends) {
		events = append(events, Event{Kind: Drop, Dividend: dividend})
	}
	// A drop only helps a put, so its holder gains nothing by being first.
	vanilla, _ := o.Payoff.(models.Vanilla)
	threatened := watched || (len(dividends) > 0 && (b != nil || vanilla.Side != models.Put))
	if threatened && t > o.layers[0].ExerciseFrom {
		events = append(events, Event{Kind: Exercise})
	}
	return events
}

func listed(times []float64, t float64) bool {
	_, found := slices.BinarySearch(times, t)
	return found
}
