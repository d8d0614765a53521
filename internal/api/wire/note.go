package wire

import (
	"boundless/internal/api/jsonio"
	"boundless/internal/models"
)

type observation struct {
	Time        field `json:"time"         validate:"gte=0,lte=100" unit:"years" twin:"date"`
	Date        field `json:"date"         validate:"gte=0,lte=100"`
	Coupon      field `json:"coupon"       validate:"gte=0,lte=5"   unit:"coupon"`
	CouponLevel field `json:"coupon_level" validate:"gte=0,lte=5"   unit:"level"  scope:"needs a coupon in the same observation"`
	CallLevel   field `json:"call_level"   validate:"gte=0,lte=5"   unit:"level"`
	CallCoupon  field `json:"call_coupon"  validate:"gte=0,lte=5"   unit:"coupon" scope:"needs a call_level in the same observation"`
}

type knockIn struct {
	Level           field `json:"level"            validate:"gte=0,lte=5"        unit:"level"`
	Hit             field `json:"hit"`
	MonitoringTimes field `json:"monitoring_times" validate:"dive,gte=0,lte=100" unit:"years" twin:"monitoring_dates"`
	MonitoringDates field `json:"monitoring_dates" validate:"dive,gte=0,lte=100"`
	MonitoringCount field `json:"monitoring_count" validate:"gte=1,lte=1e9"`
}

var (
	observationShape = describe[observation]("Observation", "")
	knockInShape     = describe[knockIn]("KnockIn", "")
)

// note reads the terms of an autocallable that need no expiry. noteDates reads the others.
func (r *reader) note(o *option, assets int) models.Payoff {
	note := models.Autocallable{Notional: r.required(o.Notional), Memory: r.flag(o.Memory), PutStrike: 1, FinalCoupon: r.optional(o.FinalCoupon)}
	if assets > models.MaxNoteAssets {
		r.fail(o.Payoff, models.CodeUnsupported, "is autocallable, which is for up to %d assets, and this market has %d", models.MaxNoteAssets, assets)
	}
	if r.oneEach(r.need(o.InitialSpots), assets, "asset") {
		note.InitialSpots = r.numbers(o.InitialSpots)
	}
	if o.PutStrike.Exists() {
		note.PutStrike = r.number(o.PutStrike)
	}
	if note.MissedCoupons = r.optional(o.MissedCoupons); note.MissedCoupons > 0 && !note.Memory {
		r.fail(o.MissedCoupons, models.CodeConflict, `needs "memory": true, without which a missed coupon is lost`)
	}
	for _, f := range [...]field{o.Type, o.Strike, o.Barrier} {
		if f.Exists() {
			r.fail(f, models.CodeNotApplicable, "does not apply to an autocallable, whose terms are observations, knock_in and put_strike")
		}
	}
	return note
}

// noteDates completes a contract whose payoff is that note.
func (r *reader) noteDates(o *option, note models.Autocallable, out *models.Contract) {
	if out.Exercise != models.European {
		r.fail(o.Exercise, models.CodeNotApplicable, "does not apply to an autocallable, which its observations end and its holder cannot")
	}
	if r.list(o.Observations, 0) {
		last := 0.0
		objects(r, o.Observations, observationShape, func(_ int, fields *observation) {
			note.Observations = append(note.Observations, r.observation(fields, last, out.Expiry))
			last = note.Observations[len(note.Observations)-1].Time
		})
	}
	if r.is(r.need(o.KnockIn), jsonio.Object) {
		var k knockIn
		knockInShape.open(o.KnockIn.Value, &k)
		times := r.monitoringTimes(k.MonitoringTimes, k.MonitoringDates, k.MonitoringCount, out.Expiry)
		note.KnockIn = models.KnockIn{Level: r.required(k.Level), Hit: r.flag(k.Hit), Continuous: times == nil, Times: times}
		r.finish(o.KnockIn.Value, knockInShape.Shape)
	}
	out.Payoff = note
}

// observation reads one that must come after the time last.
func (r *reader) observation(o *observation, last, expiry float64) models.Observation {
	when, dated := r.either(o.Time, o.Date)
	out := models.Observation{Time: r.byExpiry(when, dated, expiry), Pays: o.Coupon.Exists(), Calls: o.CallLevel.Exists()}
	switch {
	case out.Time == 0:
		r.fail(when, models.CodeOutOfRange, "must be after now; leave out the observations that are past")
	case out.Time <= last*(1+models.SameMoment):
		r.fail(when, models.CodeInvalidValue, "must be after the observation before it, which is %s years from now; list them by rising time", shown(last))
	}
	if out.Pays {
		out.Coupon, out.CouponLevel = r.number(o.Coupon), r.optional(o.CouponLevel)
	}
	if out.Calls {
		out.CallLevel, out.CallCoupon = r.number(o.CallLevel), r.optional(o.CallCoupon)
	}
	return out
}
