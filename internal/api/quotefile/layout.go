package quotefile

import (
	"cmp"
	"slices"

	"boundless/internal/api/datetext"
	"boundless/internal/models"
)

// column is a column that may feed a field.
type column struct {
	meaning
	index int
	// header is as written, and name is folded and has no side.
	header, name string
	side         models.Side
	// chosenAs is the key of Options.Columns that names it, if any.
	chosenAs string
	// rivals are the other columns of its tier.
	rivals []*column
	// lastCompared is, for a rival, the last cell of the column that is read and its own.
	lastCompared [2]string
}

// leg is the columns of one option in a row.
type leg struct {
	// side is 0 where the cells give it.
	side    models.Side
	columns [fieldCount]*column
}

// layout is what a header says about the rows under it.
type layout struct {
	headers []string
	legs    []leg
	// sidesGuessed is true if nothing but custom says that the calls are on the left.
	sidesGuessed bool
	// expiry is every row's, if hasExpiry.
	expiry    datetext.Date
	hasExpiry bool
	// recognised counts the columns with a meaning, and unmatched lists the choices that name no column.
	recognised int
	unmatched  []choice
	// body stands at the row after the header.
	body rows
}

// newLayout takes a row for the header. firstLabel is the side named first in the row above, if that names both.
func newLayout(row rows, choices []choice, firstLabel models.Side) *layout {
	l := &layout{headers: make([]string, len(row.cells)), body: row}
	l.body.cells, l.body.width = nil, len(row.cells)
	columns := make([]*column, len(row.cells))
	for i := range columns {
		l.headers[i] = row.cell(i)
		c := &column{index: i, header: l.headers[i], meaning: meaning{field: fieldCount}}
		c.name, c.side = splitHeader(c.header)
		// A strike or a price in percent is one of the spot's.
		if known, ok := meanings[c.name]; ok && (known.field == volatilityField || !isPercent(c.header)) {
			c.meaning = known
		}
		columns[i] = c
	}
	readBareSides(columns)
	var valueChoices []choice
	for _, choice := range choices {
		if !choose(columns, choice) {
			valueChoices = append(valueChoices, choice)
		}
	}
	columns = slices.DeleteFunc(columns, func(c *column) bool { return c.field == fieldCount })
	l.recognised = len(columns)
	for _, side := range l.assignSides(columns, firstLabel) {
		l.legs = append(l.legs, newLeg(columns, side))
	}
	for _, choice := range valueChoices {
		l.takeValue(choice)
	}
	return l
}

// readBareSides gives a meaning to columns headed just "Calls" or "Puts": symbols, or prices if there are no others.
func readBareSides(columns []*column) {
	bare := meaning{field: priceField}
	if slices.ContainsFunc(columns, func(c *column) bool { return c.field.ofOneSide() }) ||
		!slices.ContainsFunc(columns, func(c *column) bool { return c.field == strikeField }) {
		bare = meaning{field: symbolField, tier: 1}
	}
	for _, c := range columns {
		if c.name == "" && c.side != 0 {
			c.meaning = bare
		}
	}
}

// newLeg takes the best column for each field among those of a side and those of none.
func newLeg(columns []*column, side models.Side) leg {
	l := leg{side: side}
	columns = slices.DeleteFunc(slices.Clone(columns), func(c *column) bool { return c.side != 0 && c.side != side })
	slices.SortStableFunc(columns, func(a, b *column) int {
		return cmp.Or(cmp.Compare(a.tier, b.tier), cmp.Compare(b.side*side, a.side*side), cmp.Compare(a.rank, b.rank))
	})
	for _, c := range columns {
		if best := l.columns[c.field]; best == nil {
			own := *c
			l.columns[c.field] = &own
		} else if best.tier == c.tier && best.side == c.side && c.field > rootField {
			best.rivals = append(best.rivals, c)
		}
	}
	if price := l.columns[priceField]; price != nil && price.tier >= lastPriceTier && l.has(bidField) && l.has(askField) {
		l.columns[priceField] = nil
	}
	if l.hasPrices() && l.has(volatilityField) && l.columns[volatilityField].name == "vol" && !l.chose(volatilityField) {
		l.columns[volatilityField] = nil // beside prices, it is the volume
	}
	if l.chose(daysField) && !l.chose(expiryField) {
		l.columns[expiryField] = nil
	}
	return l
}

func (l *leg) has(f field) bool   { return l.columns[f] != nil }
func (l *leg) chose(f field) bool { return l.has(f) && l.columns[f].chosenAs != "" }
func (l *leg) hasPrices() bool    { return l.has(bidField) || l.has(askField) || l.has(priceField) }

// missing lists the fields of the contract that only a symbol could give.
func (l *layout) missing() (fields []field) {
	for _, f := range []field{typeField, strikeField, expiryField} {
		if slices.ContainsFunc(l.legs, func(g leg) bool {
			return !g.has(f) && (f != typeField || g.side == 0) && (f != expiryField || (!l.hasExpiry && !g.has(daysField)))
		}) {
			fields = append(fields, f)
		}
	}
	return fields
}

// hasHeader is true if a column has this folded header.
func (l *layout) hasHeader(name string) bool {
	return slices.ContainsFunc(l.headers, func(header string) bool { return fold(header) == name })
}
