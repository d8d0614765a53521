package quotefile

import (
	"math"
	"slices"
	"strings"
)

// skipsRow is true of a row that has a fault because it is not meant as a quote:
// a repeated header, a heading, units, totals, or what may prove to be a footer.
func (r *reader) skipsRow(quotes []Quote) bool {
	first, filled := r.rows.filled(0)
	r.rows.charge(slowCellWork, 0)
	if filled == 1 {
		if date, ok := parseDate(first); ok && !allDigits(first) && r.rows.at <= len(r.rows.text) {
			r.section, r.lastExpiry = expiryCell{first, date}, expiryCell{}
			return true
		}
	}
	if isHeading(first, filled) || (filled <= 3 && firstSideLabel(&r.rows) != 0 && !slices.ContainsFunc(r.rows.cells, hasDigit)) {
		return true
	}
	if slices.Contains([]string{"total", "totals", "subtotal", "grandtotal"}, fold(first)) {
		return true
	}
	for i, q := range quotes {
		hasType := q.Side != 0 && r.legs[i].side == 0
		hasExpiry := (q.HasDate && !r.hasExpiry) || !math.IsNaN(q.Years)
		if hasType || hasExpiry || !math.IsNaN(q.Strike) || !math.IsNaN(q.Bid) || !math.IsNaN(q.Ask) || !math.IsNaN(q.Price) {
			return false
		}
	}
	units := len(r.quotes) == 0 && !slices.ContainsFunc(r.rows.cells, hasDigit)
	if !r.isHeader() && !units {
		const lineBytes = 16 // with append's spare room
		r.rows.charge(0, lineBytes)
		r.notes = append(r.notes, r.rows.line)
		if most := r.options.MaxQuotes; most > 0 && len(r.notes) > most+spareLines && r.rows.err == nil {
			r.rows.err = r.tooMany()
		}
	}
	return true
}

// isHeading is true of a comment, a code fence, and a line such as "Puts".
func isHeading(first string, filled int) bool {
	return strings.HasPrefix(first, "# ") ||
		(filled == 1 && (strings.HasPrefix(first, "```") || parseSide(first) != 0 || fold(first) == "inthemoney"))
}

// isHeader is true if the row is a header. One that moves a column refuses the file, whose further rows would be misread.
func (r *reader) isHeader() bool {
	moved, known := false, 0
	for i := range r.legs {
		for _, c := range r.columnsOf(&r.legs[i]) {
			r.rows.charge(headerWork, 0)
			if name, side := splitHeader(r.rows.cell(c.index)); name != c.name || (side != c.side && side != 0) {
				moved = true
			}
		}
	}
	if !moved {
		// What came just before was the new table's title.
		r.notes = r.notes[:0]
		return true
	}
	if r.rows.charge(headerWork*float64(len(r.rows.cells)), 0); r.rows.err != nil {
		return false
	}
	for i := range r.rows.cells {
		name, _ := splitHeader(r.rows.cell(i))
		if _, ok := meanings[name]; ok {
			known++
		}
	}
	if known >= min(3, r.recognised) && known > 1 {
		r.rows.err = refuse("quotes", "line %d starts a table with other columns than those on line %d; send each table as a file of its own",
			r.rows.line, r.body.line)
	}
	return false
}
