// Package datetext reads dates and timestamps as people and their programs write them.
package datetext

import (
	"strings"
	"time"
)

// Order is that of day and month in a date such as 03/04/2027.
type Order int

// The orders. Any is that of a date that does not depend on it.
const (
	Any Order = iota
	MonthFirst
	DayFirst
)

// Date is a real day, with a time of day and a zone if the text had them.
type Date struct {
	year, month, day int
	// Needs is the only order in which the text is a date. If it is one in both, and they differ, Ambiguous is true.
	Needs     Order
	Ambiguous bool
	// ShortYear is true for all-numeric text whose year has two digits, and so might not be the year.
	ShortYear bool
	// Clock is the time since midnight, in whole seconds.
	Clock             time.Duration
	HasClock, HasZone bool
	// offset is in seconds east of UTC.
	offset int
}

// In returns the moment. The order settles an ambiguous date, and the zone serves one that has none.
func (d Date) In(order Order, zone *time.Location) time.Time {
	if d.Ambiguous && order == DayFirst {
		d.month, d.day = d.day, d.month
	}
	if d.HasZone {
		zone = time.UTC
	}
	return time.Date(d.year, time.Month(d.month), d.day, 0, 0, int(d.Clock/time.Second)-d.offset, 0, zone)
}

// Day returns a date with no time of day, if there is such a day.
func Day(year, month, day int) (d Date, ok bool) {
	ok = d.set(part{year, 4}, month, day)
	return d, ok
}

// Unix returns the moment that is so many seconds after the start of 1970, in UTC.
func Unix(seconds int64) Date {
	moment := time.Unix(seconds, 0).UTC()
	year, month, day := moment.Date()
	return Date{year: year, month: int(month), day: day, Clock: moment.Sub(moment.Truncate(24 * time.Hour)), HasClock: true, HasZone: true}
}

// Parse reads a date, with any time of day and zone after it.
func Parse(text string) (d Date, ok bool) {
	const longest = 64
	s := scanner(strings.TrimSpace(text))
	if len(s) > longest || !d.readDay(&s) {
		return d, false
	}
	if s.skip(" ,Tt_\u00a0"); s == "" {
		return d, true
	}
	d.Clock, d.HasClock = s.clock()
	s.skip(" ")
	if d.HasZone = s != ""; d.HasZone {
		d.offset, ok = s.zone()
		return d, ok && d.HasClock
	}
	return d, d.HasClock
}

// ParseClock reads a time of day, such as 16:00 or 4:15 PM.
func ParseClock(text string) (time.Duration, bool) {
	s := scanner(strings.TrimSpace(text))
	clock, ok := s.clock()
	return clock, ok && s == ""
}

// part is a day, month or year as it was written. A month's name has no digits.
type part struct{ value, digits int }

func (d *Date) readDay(s *scanner) bool {
	var parts [3]part
	s.skipWeekday()
	if parts[0] = s.part(); parts[0].digits == 8 {
		return d.set(part{parts[0].value / 10000, 4}, parts[0].value/100%100, parts[0].value%100)
	}
	for i := 1; i < len(parts); i++ {
		s.skip("-/., \u00a0'")
		parts[i] = s.part()
	}
	switch a, b, c := parts[0], parts[1], parts[2]; {
	case c.digits == 0 || (a.digits == 0 && b.digits == 0):
		return false
	case a.digits == 4:
		return d.set(a, b.value, c.value)
	case a.digits == 0:
		return d.set(c, a.value, b.value)
	case b.digits == 0:
		return d.set(c, b.value, a.value)
	default:
		d.ShortYear = c.digits == 2
		dayFirst, monthFirst := d.set(c, b.value, a.value), d.set(c, a.value, b.value)
		if dayFirst && monthFirst {
			d.Ambiguous = a.value != b.value
		} else if d.Needs = MonthFirst; dayFirst {
			d.Needs = DayFirst
		}
		return dayFirst || monthFirst
	}
}

// set takes the day if it is a real one.
func (d *Date) set(year part, month, day int) bool {
	if year.digits == 2 {
		year.value += 2000
	}
	exists := (year.digits == 2 || year.digits == 4) && month >= 1 && month <= 12 && day >= 1 &&
		(day <= 28 || day <= time.Date(year.value, time.Month(month+1), 0, 0, 0, 0, 0, time.UTC).Day())
	if exists {
		d.year, d.month, d.day = year.value, month, day
	}
	return exists
}
