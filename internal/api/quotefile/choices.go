package quotefile

import (
	"maps"
	"slices"
	"strings"

	"boundless/internal/api/datetext"
)

// choice is an entry of Options.Columns.
type choice struct {
	field               field
	key, header, folded string
}

func readChoices(columns map[string]string) (choices []choice, err error) {
	keys := append(fieldNames[:], yearsName, thousandthsName)
	for _, key := range slices.Sorted(maps.Keys(columns)) {
		f := field(slices.Index(keys, key))
		switch {
		case f < 0:
			return nil, refuse("columns", "has no field %s; its fields are %s", shown(key), strings.Join(keys, ", "))
		case key == yearsName:
			f = expiryField
		case key == thousandthsName:
			f = strikeField
		}
		header := trim(columns[key])
		for _, other := range choices {
			if other.field == f {
				return nil, refuse("columns/"+key, "cannot be given with %s", other.key)
			}
			if header != "" && other.header == header {
				return nil, refuse("columns/"+key, "names the same column as %s", other.key)
			}
		}
		choices = append(choices, choice{f, key, header, fold(header)})
	}
	return choices, nil
}

// choose gives a field to the columns that a choice names, and reports whether it names any.
func choose(columns []*column, chosen choice) bool {
	if chosen.header == "" {
		for _, c := range columns {
			if c.field == chosen.field {
				c.field = fieldCount
			}
		}
		return true
	}
	for _, matches := range []func(*column) bool{
		func(c *column) bool { return c.header == chosen.header || c.header == chosen.header+".1" },
		func(c *column) bool {
			return chosen.folded != "" && (c.name == chosen.folded || fold(c.header) == chosen.folded)
		},
	} {
		found := false
		for _, c := range columns {
			if c.chosenAs == "" && matches(c) {
				c.meaning, c.chosenAs, found = meaning{field: chosen.field, tier: -1}, chosen.key, true
				if c.field == typeField { // "Call or Put" belongs to no one side
					c.side = 0
				}
			}
		}
		if found {
			return true
		}
	}
	return false
}

// takeValue takes a choice that names no column for the type or expiry of every row.
func (l *layout) takeValue(chosen choice) {
	date, isDate := datetext.Parse(chosen.header)
	switch side := parseSide(chosen.header); {
	case chosen.field == typeField && side != 0 && len(l.legs) == 1 && l.legs[0].side == 0:
		l.legs[0].side = side
	case chosen.field == expiryField && isDate && !date.Ambiguous && !date.ShortYear:
		l.expiry, l.hasExpiry = date, true
		for i := range l.legs {
			l.legs[i].columns[expiryField] = nil
		}
	default:
		l.unmatched = append(l.unmatched, chosen)
	}
}
