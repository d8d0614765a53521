package models

import (
	"math"
	"slices"
)

// PayoffAutocallable is the name of Autocallable in the API.
const PayoffAutocallable = "autocallable"

// MaxNoteAssets is the most assets that an Autocallable can have.
const MaxNoteAssets = 3

// Autocallable is a note on the worst performance W = min_i(S_i / InitialSpots[i]).
// Levels are values of W, and coupons are fractions of the notional.
type Autocallable struct {
	Notional     float64
	InitialSpots []float64
	// Observations ascend strictly, in (0, expiry].
	Observations []Observation
	// Memory is true if a coupon brings with it those missed since the last. MissedCoupons is their sum today.
	Memory        bool
	MissedCoupons float64
	KnockIn       KnockIn
	// At expiry a note that has knocked in pays min(W / PutStrike, 1), and any other 1 + FinalCoupon.
	PutStrike, FinalCoupon float64
}

// Observation is a date on which a note may pay a coupon, and then may be called.
type Observation struct {
	Time float64
	// If it Pays, the Coupon is due where W >= CouponLevel.
	Pays                bool
	Coupon, CouponLevel float64
	// If it Calls, the note ends with 1 + CallCoupon where W >= CallLevel.
	Calls                 bool
	CallLevel, CallCoupon float64
}

// KnockIn puts a note's capital at risk, once W <= Level at a time that is watched.
type KnockIn struct {
	Level float64
	// Hit is true if that has happened.
	Hit bool
	// Continuous is true if all times are watched. Otherwise Times are: ascending, in (0, expiry], and maybe none.
	Continuous bool
	Times      []float64
}

// Name implements Payoff.
func (Autocallable) Name() string { return PayoffAutocallable }

// Size implements Payoff.
func (n Autocallable) Size([]float64, float64) float64 { return n.Notional }

// Value implements Payoff. It is the redemption of a note that is at its expiry, and was not called.
func (n Autocallable) Value(spots []float64) float64 {
	if worst := n.Worst(spots); n.KnockIn.HitBy(0, worst) {
		return n.Notional * min(worst/n.PutStrike, 1)
	}
	return n.Notional * (1 + n.FinalCoupon)
}

// Worst is W at these spots of the first assets.
func (n Autocallable) Worst(spots []float64) float64 {
	worst := math.Inf(1)
	for i, spot := range spots {
		worst = min(worst, spot/n.InitialSpots[i])
	}
	return worst
}

// sameLevel is the share of a level by which W may miss it, through rounding, and be on it.
const sameLevel = 1e-12

func reaches(worst, level float64) bool { return worst >= level*(1-sameLevel) }

// HitBy reports whether the note has knocked in once W has stayed at worst for that many years.
func (k *KnockIn) HitBy(years, worst float64) bool {
	watched := k.Continuous || (len(k.Times) > 0 && !Later(k.Times[0], years))
	return k.Hit || (watched && reaches(k.Level, worst))
}

// passed returns the observations of the next so many years.
func (n Autocallable) passed(years float64) []Observation {
	if i := slices.IndexFunc(n.Observations, func(o Observation) bool { return Later(o.Time, years) }); i >= 0 {
		return n.Observations[:i]
	}
	return n.Observations
}

// Aged returns what is left of a note of that expiry once W has stayed at worst for that many years.
// One that has been called is worth its redemption. Coupons paid on the way are gone.
func (n Autocallable) Aged(expiry, years, worst float64) Contract {
	passed := n.passed(years)
	for _, o := range passed {
		switch {
		case !o.Pays || !n.Memory:
		case reaches(worst, o.CouponLevel):
			n.MissedCoupons = 0
		default:
			n.MissedCoupons += o.Coupon
		}
		if o.Calls && reaches(worst, o.CallLevel) {
			return Contract{Payoff: Constant(n.Notional * (1 + o.CallCoupon)), Ended: true}
		}
	}
	n.Observations = slices.Clone(n.Observations[len(passed):])
	for i := range n.Observations {
		n.Observations[i].Time -= years
	}
	n.KnockIn.Hit, n.KnockIn.Times = n.KnockIn.HitBy(years, worst), remaining(n.KnockIn.Times, years)
	if !Later(expiry, years) {
		return Contract{Payoff: n}
	}
	return Contract{Payoff: n, Expiry: expiry - years}
}

// Course counts the levels of the next so many years that a steady W is on the upper side of.
// Two values of W with the same count leave the same note at every time until then.
func (n Autocallable) Course(years, worst float64) (count int) {
	above := func(is bool) {
		if is {
			count++
		}
	}
	for _, o := range n.passed(years) {
		above(o.Pays && n.Memory && reaches(worst, o.CouponLevel))
		above(o.Calls && reaches(worst, o.CallLevel))
	}
	above(!n.KnockIn.HitBy(years, worst))
	return count
}

// Changes reports whether the note is observed, or knocks in, while W stays at worst for that many years.
func (n Autocallable) Changes(years, worst float64) bool {
	return len(n.passed(years)) > 0 || n.KnockIn.HitBy(years, worst) != n.KnockIn.HitBy(0, worst)
}

// Note returns the request's note with its W today, if the contract is one.
func (r *Request) Note() (note Autocallable, worst float64, ok bool) {
	if note, ok = r.Contract.Payoff.(Autocallable); ok {
		spots := r.Market.Spots()
		worst = note.Worst(spots[:len(r.Market.Assets)])
	}
	return note, worst, ok
}
