package quotefile

import (
	"math"
	"strconv"
	"strings"
	"time"

	"boundless/internal/api/datetext"
)

const (
	secondsPerDay = 24 * 60 * 60
	daysPerYear   = 365
	// A spreadsheet's date counts days, and is unixSerial at the start of 1970. Those taken run from then to 2118.
	unixSerial, lastSerial = 25569, 80000
	// Unix times are taken from 1990 to 2100, so that seconds, milliseconds and finer units cannot be confused.
	firstUnix, lastUnix = 631152000, 4102444800
)

// parseDate reads a date in words or figures, a spreadsheet's serial number, or a Unix time.
func parseDate(text string) (date datetext.Date, ok bool) {
	const longest = 96
	if len(text) > longest {
		return date, false
	}
	if n, isNumber := parseNumber(text); isNumber {
		// A spreadsheet shows a long number as 1.77339E+12, and saves it so: hours from the truth.
		rounded := len(text) <= len("1.77339E+12") && strings.Contains(text, "E+1")
		date, ok = dateOfNumber(n.value)
		ok = ok && !rounded
	} else if date, ok = datetext.Parse(text); !ok {
		// Brokers add notes such as "(w)" or "(Weeklys)".
		if before, note, _ := strings.Cut(text, "("); !strings.Contains(note, ":") && hasDigit(before) {
			date, ok = datetext.Parse(datetext.Translate(before))
		}
	}
	// No option expires at midnight: that is how a program writes a date with no time.
	if ok && date.HasClock && date.Clock == 0 && date.In(datetext.Any, time.UTC).Unix()%secondsPerDay == 0 {
		date.HasClock, date.HasZone = false, false
	}
	return date, ok
}

func dateOfNumber(value float64) (datetext.Date, bool) {
	if value >= unixSerial && value < lastSerial {
		const minutesPerDay = 24 * 60
		date := datetext.Unix(60 * int64(math.Round((value-unixSerial)*minutesPerDay)))
		date.HasZone = false
		return date, true
	}
	if value >= 19700101 && value < 22000101 && value == math.Trunc(value) {
		return datetext.Parse(strconv.Itoa(int(value)))
	}
	for _, perSecond := range []float64{1, 1e3, 1e6, 1e9} {
		if seconds := value / perSecond; seconds >= firstUnix && seconds < lastUnix {
			return datetext.Unix(int64(math.Round(seconds))), true
		}
	}
	return datetext.Date{}, false
}

// mayHoldYears is false if a header, or the request, says that the column holds dates.
func (c *column) mayHoldYears() bool {
	if c.chosenAs != "" {
		return c.chosenAs == yearsName
	}
	return !strings.Contains(c.name, "date") && !strings.Contains(c.name, "timestamp") && !strings.Contains(c.name, "unix")
}

// expiryCell is a cell that has been read as a date. The last one is kept, since most rows repeat it.
type expiryCell struct {
	text string
	date datetext.Date
}

// readExpiry reads the expiry's column, as a date or as years.
func (r *reader) readExpiry(q *Quote, c *column) {
	text := r.rows.cell(c.index)
	if text == r.lastExpiry.text && text != "" {
		q.Date, q.HasDate = r.lastExpiry.date, true
		r.evidence.dates++
		return
	}
	if isNone(text) {
		return
	}
	if n, ok := parseNumber(text); ok && n.value < unixSerial && c.mayHoldYears() && !r.conventions.datesOnly {
		q.Years = r.readNumber(q, c)
		r.evidence.addYears(n.value)
		return
	}
	date, ok := parseDate(text)
	if !ok && r.section.text != "" { // Nasdaq's "Sep 15", under a row "September 15, 2023"
		date, ok = datetext.Parse(text + r.section.date.In(datetext.Any, time.UTC).Format(" 2006"))
		ok = ok && date == r.section.date
	}
	if r.rows.charge(slowCellWork, 0); !ok {
		r.fail(q, c, "must be a date such as 2027-03-19, not %s", shown(text))
		return
	}
	if given := r.options.DateOrder; given != datetext.Any && date.Needs != datetext.Any && date.Needs != given {
		r.fail(q, c, "%s is no date in the order that date_order gives", shown(text))
		return
	}
	r.evidence.addDate(date, text, q.Line)
	q.Date, q.HasDate, r.lastExpiry = date, true, expiryCell{text, date}
}

// sameExpiry is true if a column's date and a symbol's can be those of one contract.
func sameExpiry(date datetext.Date, order datetext.Order, symbol *Symbol) bool {
	named := symbol.Date.In(datetext.Any, time.UTC)
	daysEarly := named.Sub(date.In(order, time.UTC).Truncate(24*time.Hour)).Hours() / 24
	switch {
	case daysEarly == 0:
		return true
	case date.HasZone && math.Abs(daysEarly) == 1: // the exchange's day is not UTC's
		return true
	case named.Weekday() == time.Saturday: // until 2015, symbols named the Saturday after the last trading day
		return daysEarly == 1 || daysEarly == 2
	}
	// What settles in the morning may be listed under its last trading day.
	thirdFriday := named.Weekday() == time.Friday && (named.Day()-1)/7 == 2
	return daysEarly == 1 && (thirdFriday || strings.HasPrefix(symbol.Root, "VIX"))
}
