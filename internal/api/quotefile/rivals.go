package quotefile

import (
	"time"

	"boundless/internal/api/datetext"
)

// checkRivals refuses the file if two columns that both claim a field differ.
func (r *reader) checkRivals(c *column) {
	if r.misaligned {
		return
	}
	for _, rival := range c.rivals {
		a, b := r.text(c), r.text(rival)
		if a == b || rival.lastCompared == [2]string{a, b} {
			continue
		}
		rival.lastCompared = [2]string{a, b}
		if r.rows.charge(slowCellWork, 0); r.rows.err == nil && differ(c.field, a, b) {
			advice := "name the one to read in columns"
			if c.header == rival.header {
				advice = "rename or delete one"
			}
			r.rows.err = refuse("columns/"+fieldNames[c.field], "the columns %s and %s could both be the %s, and on line %d they hold %s and %s; %s",
				shown(c.header), shown(rival.header), fieldNames[c.field], r.rows.line, shown(a), shown(b), advice)
		}
	}
}

// differ is true if two cells are both values of a field, and not the same one.
func differ(f field, a, b string) bool {
	if f == typeField {
		return parseSide(a)*parseSide(b) < 0
	}
	if f == expiryField {
		first, firstIsDate := parseDate(a)
		second, secondIsDate := parseDate(b)
		if firstIsDate || secondIsDate {
			// Either may lack the time of day or the zone.
			apart := func(order datetext.Order) bool {
				return first.In(order, time.UTC).Sub(second.In(order, time.UTC)).Abs() >= 24*time.Hour
			}
			return firstIsDate && secondIsDate && apart(datetext.MonthFirst) && apart(datetext.DayFirst)
		}
	}
	first, firstOK := parseNumber(a)
	second, secondOK := parseNumber(b)
	return firstOK && secondOK && first.value != second.value
}
