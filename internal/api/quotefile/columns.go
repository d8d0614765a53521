package quotefile

import (
	"math"
	"slices"
	"strings"
)

// columnsOf lists the columns that are read for a leg, in the order of the fields.
func (r *reader) columnsOf(g *leg) (columns []*column) {
	for _, c := range g.columns {
		unread := c == nil || (c.field == volatilityField && !r.conventions.volatilities) || (c.field == daysField && g.has(expiryField))
		if !unread {
			columns = append(columns, c)
		}
	}
	return columns
}

func (r *reader) hasYears() bool {
	return slices.ContainsFunc(r.quotes, func(q Quote) bool { return !math.IsNaN(q.Years) })
}

func (r *reader) columnsRead() (read []Column) {
	for i := range r.legs {
		for _, c := range r.columnsOf(&r.legs[i]) {
			entry := Column{fieldNames[c.field], strings.Clone(c.header)}
			switch {
			case c.field == expiryField && r.evidence.years > 0:
				entry.Field = yearsName
			case c.field == strikeField && r.conventions.thousandths:
				entry.Field = thousandthsName
			}
			outdoneBySymbols := (c.field == daysField || entry.Field == yearsName) && !r.hasYears()
			tickers := c.mayHoldTicker() && r.evidence.underlyings == 0
			if !outdoneBySymbols && !tickers && !slices.Contains(read, entry) {
				read = append(read, entry)
			}
		}
	}
	return read
}
