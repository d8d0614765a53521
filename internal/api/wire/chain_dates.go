package wire

import (
	"math"
	"strings"
	"time"

	"boundless/internal/api/datetext"
	"boundless/internal/api/jsonio"
	"boundless/internal/models"
)

// expiryClock gives the dates of a chain their times of day.
type expiryClock struct {
	// usual is the time of day of any root that is not in byRoot, or noClock.
	usual  time.Duration
	byRoot map[string]time.Duration
	order  datetext.Order
	// zoneField is the request's, which may be absent.
	zoneField field
	// last is the latest conversion, as rows come expiry by expiry.
	last struct {
		date  datetext.Date
		root  string
		years float64
	}
}

const noClock time.Duration = -1

func (r *reader) expiryClock(fields *chainRequest) expiryClock {
	c := expiryClock{usual: r.clock(fields.ExpiryTime), zoneField: fields.TimeZone}
	r.calendar.zone = r.zone(fields.TimeZone)
	switch r.name(fields.DateOrder, dateOrderNames) {
	case "mdy":
		c.order = datetext.MonthFirst
	case "dmy":
		c.order = datetext.DayFirst
	}
	if roots := fields.ExpiryTimeByRoot; r.members(roots) {
		c.byRoot = map[string]time.Duration{}
		for _, item := range roots.items {
			root := strings.ToUpper(strings.TrimSpace(string(item.Key())))
			if _, repeated := c.byRoot[root]; repeated {
				r.fail(item, models.CodeRepeated, "is given more than once; keep one")
			}
			c.byRoot[root] = r.clock(item)
		}
	}
	return c
}

// members reports whether f is an object with free keys, and within the limit.
func (r *reader) members(f field) bool {
	if !r.is(f, jsonio.Object) {
		return false
	}
	if f.Len() > r.limits.ListLength {
		r.fail(f, models.CodeOutOfRange, "has %d members, and the limit is %d", f.Len(), r.limits.ListLength)
		return false
	}
	return r.charge(f.Len())
}

func (r *reader) clock(f field) time.Duration {
	if !r.is(f, jsonio.String) {
		return noClock
	}
	clock, ok := datetext.ParseClock(jsonio.Excerpt(f.Text()))
	if !ok {
		r.fail(f, models.CodeInvalidValue, "must be a time of day such as 16:00, not %q", jsonio.Excerpt(f.Text()))
	}
	return clock
}

func (r *reader) zone(f field) *time.Location {
	const zoneValues = 1000 // as which the loading is charged
	if !r.is(f, jsonio.String) || !r.charge(zoneValues) {
		return nil
	}
	name := strings.TrimSpace(jsonio.Excerpt(f.Text()))
	if strings.EqualFold(name, "UTC") || name == "Z" {
		return time.UTC
	}
	// Local would be the server's own, and no zone's name has a dot.
	if name != "" && !strings.HasPrefix(strings.ToLower(name), "local") && !strings.Contains(name, ".") {
		if zone, err := time.LoadLocation(name); err == nil {
			return zone
		}
	}
	r.fail(f, models.CodeInvalidValue, "must be an IANA zone such as America/New_York, Europe/Berlin or UTC, not %q", name)
	return time.UTC
}

// yearsToExpiry counts from the valuation to a row's date. It is NaN after a fault of the request.
func (r *reader) yearsToExpiry(c *expiryClock, date datetext.Date, root string) float64 {
	if date == c.last.date && root == c.last.root {
		return c.last.years
	}
	const dateValues = 4
	if r.charge(dateValues); r.calendar.missing {
		r.calendar.missing = false
		r.fail(r.calendar.valuationDate, models.CodeRequired, "is required, because the quotes' expiries are dates")
	}
	clock, own := c.byRoot[strings.ToUpper(root)]
	if !own {
		clock = c.usual
	}
	zone, at := r.calendar.zone, date.In(c.order, time.UTC)
	switch {
	case !date.HasClock && clock == noClock:
		r.warnings.Warn(models.WarnDateWithoutTime, "the expiries have no time of day, so each means midnight UTC at the start of its date; "+
			`give expiry_time and time_zone, such as "16:00" and "America/New_York"`)
	case !date.HasClock:
		if zone == nil {
			zone = time.UTC
			r.warnings.Warn(models.WarnDateWithoutTime, `expiry_time is read in UTC; give time_zone, such as "America/New_York"`)
		}
		at = time.Date(at.Year(), at.Month(), at.Day(), 0, 0, int(clock/time.Second), 0, zone)
	case date.HasZone:
	case zone == nil:
		r.fail(c.zoneField, models.CodeRequired, "is required, because an expiry has a time of day and no zone")
		r.calendar.zone = time.UTC // once is enough
		return math.NaN()
	default:
		at = date.In(c.order, zone)
	}
	c.last.date, c.last.root, c.last.years = date, root, (float64(at.Unix())-r.calendar.today.seconds)/secondsPerYear
	return c.last.years
}
