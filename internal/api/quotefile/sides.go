package quotefile

import (
	"cmp"
	"slices"

	"boundless/internal/models"
)

// assignSides gives each column of a table with calls and puts side by side to one of them, or leaves it
// to both. It returns the sides of a row's options, which is just 0 for one option whose cells give its side.
func (l *layout) assignSides(columns []*column, firstLabel models.Side) []models.Side {
	left, right := pairs(columns)
	named := sidesNamed(columns)
	if slices.ContainsFunc(left, func(c *column) bool { return c.field.ofOneSide() }) {
		if len(named) == 2 {
			firstLabel = named[0]
		}
		strike := slices.IndexFunc(columns, func(c *column) bool { return c.field == strikeField })
		first := slices.IndexFunc(left, func(c *column) bool { return c.field.ofOneSide() })
		strikeBetween := strike >= 0 && left[first].index < columns[strike].index && columns[strike].index < right[first].index
		contractTwice := slices.ContainsFunc(left, func(c *column) bool {
			return c.field == symbolField || c.field == typeField || c.field == strikeField
		})
		oneType := slices.ContainsFunc(columns, func(c *column) bool { return c.field == typeField }) && !contractTwice
		if firstLabel != 0 || contractTwice || (strikeBetween && !oneType) {
			l.sidesGuessed = firstLabel == 0
			middle := right[0].index
			if strikeBetween && !contractTwice {
				middle = columns[strike].index
			}
			splitAt(middle, columns, left, right, cmp.Or(firstLabel, models.Call))
			return []models.Side{models.Call, models.Put}
		}
	}
	if len(named) == 0 {
		return []models.Side{0}
	}
	if len(named) == 2 {
		// A lone "Price" beside "Call Bid" and "Put Bid" is neither's.
		for _, c := range columns {
			if c.side == 0 && c.field.ofOneSide() && c.field != volatilityField && c.chosenAs == "" {
				c.side = neitherSide
			}
		}
	}
	return named
}

const neitherSide models.Side = 2

func splitAt(middle int, columns, left, right []*column, leftSide models.Side) {
	for i := range left {
		left[i].side, right[i].side = leftSide, -leftSide
	}
	for _, c := range columns {
		if c.side == 0 && c.field.ofOneSide() {
			if c.side = leftSide; c.index > middle {
				c.side = -leftSide
			}
		}
	}
}

// pairs returns the first and second columns of each header that is repeated and names no side, in the order of the second.
func pairs(columns []*column) (left, right []*column) {
	unpaired := map[string]*column{}
	for _, c := range columns {
		if c.side != 0 {
			continue
		}
		if first := unpaired[c.name]; first != nil {
			left, right = append(left, first), append(right, c)
			delete(unpaired, c.name)
		} else {
			unpaired[c.name] = c
		}
	}
	return left, right
}

// sidesNamed lists the sides that headers name, from the left.
func sidesNamed(columns []*column) (sides []models.Side) {
	for _, c := range columns {
		if c.side != 0 && !slices.Contains(sides, c.side) {
			sides = append(sides, c.side)
		}
	}
	return sides
}

// firstSideLabel returns the side that comes first in a row such as "CALLS,,PUTS", or 0 for any other row.
func firstSideLabel(row *rows) (first models.Side) {
	for i := range row.cells {
		if side := parseSide(row.cell(i)); first == 0 {
			first = side
		} else if side == -first {
			return first
		}
	}
	return 0
}

// sidesLookSwapped is true if, from row to row, prices mostly move with the strike as the other side's would:
// a call's falls as the strike rises, and a put's rises.
func sidesLookSwapped(quotes []Quote) bool {
	votes := 0
	for i := 2; i < len(quotes); i++ {
		a, b := &quotes[i-2], &quotes[i]
		if a.Fault != nil || b.Fault != nil || a.Date != b.Date || (!a.HasDate && a.Years != b.Years) {
			continue
		}
		for _, change := range []float64{b.Ask - a.Ask, b.Price - a.Price} {
			if slope := float64(b.Side) * change * (b.Strike - a.Strike); slope > 0 {
				votes++
			} else if slope < 0 {
				votes--
			}
		}
	}
	return votes > len(quotes)/4
}
