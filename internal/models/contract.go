package models

// Exercise says when the holder may take the payoff.
type Exercise int

// The exercise styles.
const (
	European Exercise = iota
	American
	Bermudan
)

// String returns the style's name in the API.
func (e Exercise) String() string {
	return [...]string{"european", "american", "bermudan"}[e]
}

// Contract is the option's terms, apart from any market or method.
type Contract struct {
	Payoff   Payoff
	Expiry   float64
	Exercise Exercise
	// ExerciseTimes are a Bermudan's dates: ascending, distinct, in (0, Expiry].
	// Expiry is one whether or not it is listed.
	ExerciseTimes []float64
	// ExerciseFrom is the first time at which an American may be exercised.
	ExerciseFrom float64
	// Barrier is nil for a contract that has none.
	Barrier *Barrier
	// Ended is true if nothing is left but an amount that is due now, so that every Greek is 0.
	Ended bool
}

// ExercisableNow reports whether the holder may take the payoff at once.
func (c *Contract) ExercisableNow() bool {
	return c.Exercise == American && c.ExerciseFrom == 0 && (c.Barrier == nil || !c.Barrier.KnockIn)
}

// AfterHit returns what is left once the barrier has been hit: the plain
// contract, or else the rebate, paid now.
func (c *Contract) AfterHit() *Contract {
	if !c.Barrier.KnockIn {
		return &Contract{Payoff: Constant(c.Barrier.Rebate), Ended: true}
	}
	plain := *c
	plain.Barrier = nil
	return &plain
}

// Aged returns what is left once that many years have passed with no barrier hit and no exercise.
func (c *Contract) Aged(years float64) *Contract {
	aged := *c
	aged.Expiry, aged.ExerciseFrom, aged.ExerciseTimes = c.Expiry-years, 0, remaining(c.ExerciseTimes, years)
	if Later(c.ExerciseFrom, years) {
		aged.ExerciseFrom = c.ExerciseFrom - years
	}
	expired := !Later(c.Expiry, years)
	if b := c.Barrier; b != nil {
		left := *b
		left.MonitoringTimes = remaining(b.MonitoringTimes, years)
		var closed bool
		left.Window, closed = b.Window.aged(years)
		if aged.Barrier = &left; closed || (!b.Continuous() && left.Continuous()) { // it is watched no more
			if aged.Barrier = nil; b.KnockIn {
				aged = Contract{Payoff: Constant(b.Rebate), Expiry: aged.Expiry}
			}
		}
	}
	if expired {
		aged.Expiry, aged.ExerciseFrom = 0, 0
	}
	return &aged
}

// remaining returns the times that are still to come after that many years, counted from then.
func remaining(times []float64, years float64) (left []float64) {
	for _, t := range times {
		if Later(t, years) {
			left = append(left, t-years)
		}
	}
	return left
}

// Barrier knocks a one-asset contract out or in.
type Barrier struct {
	KnockIn bool
	// Lower and Upper are the levels; 0 means that there is none on that side.
	Lower, Upper float64
	// Rebate is paid at the hit (out), or at expiry if there was no hit (in).
	Rebate float64
	// MonitoringTimes are ascending, distinct and in (0, Expiry].
	// With none, the levels are watched continuously.
	MonitoringTimes []float64
	// Window limits a continuous watch.
	Window Window
}

// Continuous reports whether the levels are watched at all times of the window, and not on dates.
func (b *Barrier) Continuous() bool { return len(b.MonitoringTimes) == 0 }

// HitAt reports whether there is a barrier, and today's spot has hit it.
func (b *Barrier) HitAt(spot float64) bool { return b.HitBy(0, spot) }

// Breached reports whether spot is at or beyond a level.
func (b *Barrier) Breached(spot float64) bool {
	return (b.Lower > 0 && spot <= b.Lower) || (b.Upper > 0 && spot >= b.Upper)
}
