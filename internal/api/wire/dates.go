package wire

import (
	"math"
	"time"

	"boundless/internal/api/datetext"
	"boundless/internal/api/jsonio"
	"boundless/internal/models"
)

// Years are Actual/365 Fixed.
const (
	daysPerYear    = 365
	secondsPerYear = daysPerYear * 24 * 60 * 60
)

// moment is a date or a timestamp.
type moment struct {
	// seconds are since 1970, or NaN if it is missing or bad.
	seconds  float64
	hasClock bool
}

// calendar is the valuation date, from which all other dates are counted.
type calendar struct {
	valuationDate field
	today         moment
	// missing is true until the lack of a valuation date has been reported.
	missing bool
	// zone, if there is one, serves a timestamp that has none.
	zone *time.Location
}

func (r *reader) setCalendar(f field) {
	r.calendar.valuationDate, r.calendar.today, r.calendar.missing = f, r.moment(f), !f.Exists()
}

func (r *reader) moment(f field) moment {
	if f.Take(); !f.Exists() {
		return moment{seconds: refused}
	}
	switch date, ok := r.date(f, datetext.Any); {
	case !ok:
	case !date.HasClock || date.HasZone:
		return moment{float64(date.In(datetext.Any, time.UTC).Unix()), date.HasClock}
	case r.calendar.zone != nil:
		return moment{float64(date.In(datetext.Any, r.calendar.zone).Unix()), true}
	default:
		r.fail(f, models.CodeAmbiguous, "has no time zone; end it with Z for UTC, or with an offset such as -05:00")
	}
	return moment{seconds: refused}
}

// date reads a date that is there. Without an order of day and month, one that depends on it is refused.
func (r *reader) date(f field, order datetext.Order) (date datetext.Date, ok bool) {
	f.Take()
	text := jsonio.Excerpt(f.Text())
	switch date, ok = datetext.Parse(text); {
	case !ok:
		r.fail(f, models.CodeInvalidValue, "must be a real date such as 2027-03-19, or a timestamp such as 2027-03-19T16:00:00-05:00, not %q", text)
	case date.Ambiguous && order == datetext.Any:
		r.fail(f, models.CodeAmbiguous, "could be %s or %s; write the one that you mean",
			date.In(datetext.MonthFirst, time.UTC).Format(time.DateOnly), date.In(datetext.DayFirst, time.UTC).Format(time.DateOnly))
	case date.ShortYear && order == datetext.Any:
		r.fail(f, models.CodeAmbiguous, "does not show which number is the year; write it as in 2027-03-19")
	case order != datetext.Any && date.Needs != datetext.Any && date.Needs != order:
		r.fail(f, models.CodeConflict, "is no date in the order that date_order gives")
	default:
		return date, true
	}
	return date, false
}

// time reads a number of years, or a date as years from the valuation date.
func (r *reader) time(f field, dated bool) float64 {
	if !dated {
		return r.number(f)
	}
	return r.yearsTo(f, r.moment(f), models.CodeOutOfRange)
}

// yearsTo counts from the valuation date to a field's moment. One too early is refused with that code.
func (r *reader) yearsTo(f field, at moment, tooEarly string) float64 {
	if r.calendar.missing {
		r.calendar.missing = false
		r.fail(r.calendar.valuationDate, models.CodeRequired, "is required, because %s is a date", f.Pointer())
	}
	switch years := (at.seconds - r.calendar.today.seconds) / secondsPerYear; {
	case years < 0 && f.low == 0 && at.hasClock:
		r.fail(f, tooEarly, "is before market.valuation_date")
	case years < 0 && f.low == 0:
		r.fail(f, tooEarly, "is before market.valuation_date; a date with no time of day means midnight UTC")
	case !math.IsNaN(years) && !f.admits(years):
		r.fail(f, models.CodeOutOfRange, "is more than %g years from market.valuation_date", f.high)
	default:
		return years
	}
	return refused
}

// expiry is like time, and warns where the lack of a time of day is likely to matter.
func (r *reader) expiry(f field, dated bool) float64 {
	if !dated {
		return r.number(f)
	}
	at := r.moment(f)
	years := r.yearsTo(f, at, models.CodeExpired)
	if !at.hasClock && (years == 0 || (r.calendar.today.hasClock && years*daysPerYear < 30)) {
		r.warn(models.WarnDateWithoutTime, "%s has no time of day, so it means midnight UTC, %.3g days from the valuation; "+
			"give the time at which it expires, as in 2027-03-19T16:00-04:00", f.Pointer(), years*daysPerYear)
	}
	return years
}
