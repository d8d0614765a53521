package quotefile

import (
	"fmt"
	"slices"
	"strings"

	"boundless/internal/api/jsonio"
	"boundless/internal/models"
)

const (
	separators = ",;\t|"
	// maxTitleRows is how many rows that are not blank are searched for the header.
	maxTitleRows = 200
	// headerWork is that of looking up one cell as a header, in nanoseconds, and headerBytes the memory.
	headerWork  = 1500
	headerBytes = 256
	// rowWork is that of trying a line as the header with one separator, besides its bytes and cells.
	rowWork = 60
)

// findTable returns the layout of the first header that says what each option is. One that leaves that to a
// column of symbols needs an option's symbol under it, since a table about the underlying often comes first.
func findTable(text string, choices []choice, meter jsonio.Meter) (*layout, error) {
	var (
		nearest, awaitingSymbol *layout
		firstLabel              models.Side
		widest                  int
	)
	lines := rows{text: text, meter: meter}
	for searched := 0; lines.at < len(text) && searched < maxTitleRows; {
		line := firstLine(text[lines.at:])
		var best *layout
		label := models.Side(0)
		for _, separator := range separatorsIn(line) {
			row := lines
			row.separator, row.paid = separator, row.at
			if !row.next() {
				return nil, row.err
			}
			lines.cells = row.cells
			if row.charge(rowWork+byteWork*float64(row.at-lines.at), 0); row.err != nil {
				return nil, row.err
			}
			if row.blank() {
				break
			}
			if awaitingSymbol != nil && awaitingSymbol.hasSymbolIn(&row) {
				return awaitingSymbol, awaitingSymbol.checkChoices()
			}
			if row.charge(headerWork*float64(len(row.cells)), headerBytes*max(len(row.cells)-widest, 0)); row.err != nil {
				return nil, row.err
			}
			widest = max(widest, len(row.cells))
			if l := newLayout(row, choices, firstLabel); best == nil || l.beats(best) {
				best, label = l, firstSideLabel(&row)
			}
		}
		lines.at, lines.linesDone = lines.at+len(line)+1, lines.linesDone+1
		if best == nil {
			continue
		}
		if len(best.missing()) == 0 {
			return best, best.checkChoices()
		}
		if best.legs[0].has(symbolField) {
			awaitingSymbol = best
		}
		if nearest == nil || best.beats(nearest) {
			nearest = best
		}
		firstLabel = label
		searched++
	}
	if nearest == nil {
		return nil, refuse("quotes", "the file is empty but for separators")
	}
	return nil, nearest.whyUnusable()
}

// separatorsIn lists those that a line has, or else the comma. If a quotation mark is open at its end, any may follow.
func separatorsIn(line string) (found []byte) {
	open := strings.Count(line, `"`)%2 == 1
	for _, separator := range []byte(separators) {
		if open || strings.IndexByte(line, separator) >= 0 {
			found = append(found, separator)
		}
	}
	if found == nil {
		return []byte{','}
	}
	return found
}

func (l *layout) beats(other *layout) bool {
	return l.recognised > other.recognised || (l.recognised == other.recognised && len(l.headers) > len(other.headers))
}

func (l *layout) hasSymbolIn(row *rows) bool {
	return (row.separator == l.body.separator || len(l.headers) == 1) && slices.ContainsFunc(l.legs, func(g leg) bool {
		if !g.has(symbolField) {
			return false
		}
		_, ok := parseVendorSymbol(row.cell(g.columns[symbolField].index))
		return ok
	})
}

func (l *layout) checkChoices() error {
	if len(l.unmatched) == 0 {
		return nil
	}
	chosen := l.unmatched[0]
	return refuse("columns/"+chosen.key, "the file has no column %s; %s", shown(chosen.header), l.listHeaders())
}

func (l *layout) whyUnusable() error {
	if start := l.body.text[:min(len(l.body.text), 1024)]; l.recognised == 0 && strings.ContainsAny(start, "\x00\x01\x02\x03") {
		return refuse("quotes", "the file is not text"+saveAsCSV)
	}
	if err := l.checkChoices(); err != nil {
		return err
	}
	if l.legs[0].has(symbolField) && strings.TrimSpace(l.body.text[min(l.body.at, len(l.body.text)):]) == "" {
		return l.noQuotes()
	}
	var names []string
	advice := ""
	for _, f := range l.missing() {
		names = append(names, fieldNames[f])
		if len(names) > 1 || f == strikeField {
			advice = ""
		} else if advice = `, or give every row's, as in {"type": "call"}`; f == expiryField {
			advice = `, or give every row's, as in {"expiry_date": "2027-03-19"}`
		}
	}
	return refuse("columns", "the file has no column for %s, and none of option symbols; %s. Name the missing ones in columns%s",
		strings.Join(names, ", "), l.listHeaders(), advice)
}

func (l *layout) noQuotes() error {
	return refuse("quotes", "the file has no quotes under its header; %s", l.listHeaders())
}

func (l *layout) listHeaders() string {
	const most = 40
	var seen []string
	for _, header := range l.headers {
		if len(seen) == most {
			seen = append(seen, "and more")
			break
		}
		if header != "" {
			seen = append(seen, shown(header))
		}
	}
	return fmt.Sprintf("the columns on line %d are %s", l.body.line, strings.Join(seen, ", "))
}
