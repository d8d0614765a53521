package schedule

import (
	"math"
	"slices"

	"boundless/internal/models"
)

// note is an autocallable being scheduled. It has up to three layers:
//
//   - arrears: the worth of a missed coupon of the whole notional, which the next coupon date on which W is high enough pays.
//     The value is linear in the coupons missed, so this one layer serves every sum of them;
//   - knockedIn: the note as if it had knocked in, with nothing missed. Knocking in changes no coupon and no call;
//   - protection: what not knocking in adds at expiry. The knock-in and a call both end it.
type note struct {
	models.Autocallable
	arrears, knockedIn, protection int
	knockOut                       *Trigger
}

// absent is the index of a layer that a note has no need of.
const absent = -1

func newNote(terms models.Autocallable, expiry float64, dividends []models.Dividend) *Schedule {
	n := note{Autocallable: terms, arrears: absent, protection: absent}
	s := &Schedule{Layers: n.layers(), InitialSpots: terms.InitialSpots}
	observations, watches := n.Observations, n.KnockIn.Times
	if n.protection == absent {
		watches = nil
	}
	times := append(slices.Clone(watches), expiry)
	for _, o := range observations {
		times = append(times, o.Time)
	}
	for _, dividend := range dividends {
		times = append(times, dividend.Time)
	}
	slices.Sort(times)
	for i, t := range times {
		if i+1 < len(times) && !models.Later(times[i+1], t) {
			continue // they are one moment
		}
		var events Events
		for ; len(observations) > 0 && observations[0].Time <= t; observations = observations[1:] {
			events = append(n.observe(&observations[0]), events...)
		}
		watched := n.protection != absent && n.KnockIn.Continuous && len(dividends) > 0 && dividends[0].Time <= t
		for ; len(watches) > 0 && watches[0] <= t; watches = watches[1:] {
			watched = true
		}
		if watched {
			events = append(events, Event{Kind: Replace, Layer: n.protection, Trigger: n.knockOut})
		}
		for drops := len(events); len(dividends) > 0 && dividends[0].Time <= t; dividends = dividends[1:] {
			events = slices.Insert(events, drops, Event{Kind: Drop, Dividend: dividends[0]})
		}
		s.Dates = append(s.Dates, Date{t, events})
	}
	return s
}

func (n *note) layers() (layers []Layer) {
	add := func(weight float64, payoff models.Payoff) int {
		layers = append(layers, Layer{Weight: weight, Payoff: payoff, ExerciseFrom: never})
		return len(layers) - 1
	}
	// ramp runs straight from one share of the notional at 0 to another at the put's strike, and stays there.
	ramp := func(from, to float64) models.Payoff {
		strike := n.spotAt(n.PutStrike)
		return models.Custom{Points: []models.PayoffPoint{
			{Value: from * n.Notional}, {Spot: strike, Value: to * n.Notional}, {Spot: 2 * strike, Value: to * n.Notional},
		}}
	}
	if n.Memory && slices.ContainsFunc(n.Observations, func(o models.Observation) bool { return o.Pays }) {
		n.arrears = add(n.MissedCoupons, models.Constant(0))
	}
	if n.knockedIn = add(1, ramp(0, 1)); n.KnockIn.Hit {
		return layers
	}
	const lowestLevel = 1e-20 // stands in for 0, which a trigger takes for no level
	n.protection = add(1, ramp(1+n.FinalCoupon, n.FinalCoupon))
	n.knockOut = &Trigger{Lower: n.spotAt(max(n.KnockIn.Level, lowestLevel)), Upper: math.Inf(1), Source: NoSource}
	if n.KnockIn.Continuous {
		layers[n.protection].Barrier = n.knockOut
	}
	return layers
}

func (n *note) spotAt(level float64) float64 { return level * n.InitialSpots[0] }

// observe returns an observation's events. Backwards in time, the call comes before the coupon.
func (n *note) observe(o *models.Observation) (events Events) {
	from := func(level float64, kind Kind, layer int, share float64) {
		if layer != absent {
			events = append(events, Event{Kind: kind, Layer: layer, Trigger: &Trigger{Upper: n.spotAt(level), Amount: share * n.Notional, Source: NoSource}})
		}
	}
	if o.Calls {
		from(o.CallLevel, Replace, n.arrears, 0)
		from(o.CallLevel, Replace, n.knockedIn, 1+o.CallCoupon)
		from(o.CallLevel, Replace, n.protection, 0)
	}
	switch {
	case !o.Pays:
	case n.arrears == absent:
		from(o.CouponLevel, Add, n.knockedIn, o.Coupon)
	default: // the coupon joins the arrears, and is paid with them
		from(o.CouponLevel, Replace, n.arrears, 1)
		events = append(events, Event{Kind: Add, Layer: n.knockedIn, Trigger: &Trigger{Amount: o.Coupon, Source: n.arrears}})
	}
	return events
}

// Watched returns the spots that levels and payoffs are read at: these, or for a note
// the one at which the first asset would have the worst performance. It overwrites the first.
func (s *Schedule) Watched(spots []float64) []float64 {
	if s.InitialSpots == nil {
		return spots
	}
	for i := 1; i < len(spots); i++ {
		spots[0] = min(spots[0], spots[i]/s.InitialSpots[i]*s.InitialSpots[0])
	}
	return spots[:1]
}
