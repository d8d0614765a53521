package wire

import (
	"math"
	"strings"
	"time"

	"boundless/internal/api/jsonio"
)

// secondsPerYear is Actual/365 Fixed.
const (
	daysPerYear    = 365
	secondsPerYear = daysPerYear * 24 * 60 * 60
)

// calendar is the valuation date, from which all other dates are counted.
type calendar struct {
	valuationDate field
	// today is in seconds since 1970, or NaN if the date is missing or bad.
	today float64
	// missing is true until the lack of a valuation date has been reported.
	missing bool
}

func (r *reader) setCalendar(f field) {
	r.calendar = calendar{valuationDate: f, today: r.instant(f), missing: !f.Exists()}
}

// timestampLayouts are RFC 3339 and its variants from strftime (+0530) and PostgreSQL (+05).
var timestampLayouts = []string{time.RFC3339, "2006-01-02T15:04:05Z0700", "2006-01-02T15:04:05Z07"}

// instant reads a date or a timestamp as seconds since 1970.
func (r *reader) instant(v field) float64 {
	if v.Take(); !v.Exists() {
		return refused
	}
	// RFC 3339 allows a lower-case T and Z, and a space in place of the T.
	written := jsonio.Excerpt(v.Text())
	text := strings.Replace(strings.ToUpper(strings.TrimSpace(written)), " ", "T", 1)
	layouts := timestampLayouts
	if len(text) == len(time.DateOnly) {
		layouts = []string{time.DateOnly}
	}
	for _, layout := range layouts {
		if moment, err := time.Parse(layout, text); err == nil {
			return float64(moment.Unix())
		}
	}
	if _, err := time.Parse(time.RFC3339, text+"Z"); err == nil {
		r.fail(v, "has no time zone; end it with Z for UTC, or with an offset such as -05:00")
	} else {
		r.fail(v, "must be a real date such as 2027-03-19, or a timestamp such as 2027-03-19T16:00:00-05:00, not %q", written)
	}
	return refused
}

// time reads a number of years, or a date as years from the valuation date.
func (r *reader) time(f field, dated bool) float64 {
	if !dated {
		return r.number(f)
	}
	if r.calendar.missing {
		r.calendar.missing = false
		r.fail(r.calendar.valuationDate, "is required, because %s is a date", f.Pointer())
	}
	switch years := (r.instant(f) - r.calendar.today) / secondsPerYear; {
	case years < 0 && f.low == 0:
		r.fail(f, "is before market.valuation_date; a date with no time of day means midnight UTC")
	case !math.IsNaN(years) && ranges.Var(years, f.tag) != nil:
		r.fail(f, "is more than %g years from market.valuation_date", f.high)
	default:
		return years
	}
	return refused
}
