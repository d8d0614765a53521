package quotefile

import (
	"encoding/binary"
	"math/bits"
	"strings"
	"unicode"
	"unicode/utf8"

	"boundless/internal/api/jsonio"
)

const (
	// byteWork is that of splitting and reading a byte, in nanoseconds, and stride how many are charged at a time.
	byteWork = 5
	stride   = 16 << 10
	// maxColumns is a spreadsheet's. A row's further cells are joined to its last.
	maxColumns = 1 << 14
)

// rows splits text into cells, which are substrings of it. It stands in for encoding/csv, which copies
// every row, and lets a stray quotation mark swallow the rows after it.
type rows struct {
	text      string
	separator byte
	// width is the header's number of cells, or 0 until that is found.
	width int
	// at is the offset of the next row, and linesDone the number of line ends before it.
	at, linesDone int
	// cells and line are the current row's. A cell still has its padding.
	cells []string
	line  int

	meter jsonio.Meter
	paid  int
	err   error
}

// next moves to the next row. It returns false at the end, or once err is set.
func (r *rows) next() bool {
	if r.at-r.paid >= stride {
		r.charge(byteWork*float64(r.at-r.paid), 0)
		r.paid = r.at
	}
	if r.at >= len(r.text) || r.err != nil {
		return false
	}
	r.line = r.linesDone + 1
	if line := firstLine(r.text[r.at:]); strings.IndexByte(line, '"') < 0 {
		r.splitPlain(line)
	} else {
		r.splitQuoted()
	}
	r.linesDone++
	return true
}

func (r *rows) charge(work float64, bytes int) {
	if r.err == nil {
		r.err = r.meter.Hold(bytes)
	}
	if r.err == nil {
		r.err = r.meter.Spend(work)
	}
}

func firstLine(text string) string {
	if end := strings.IndexByte(text, '\n'); end >= 0 {
		return text[:end]
	}
	return text
}

// splitPlain looks for separators eight bytes at a time, since cells are too short to repay a call of IndexByte.
func (r *rows) splitPlain(line string) {
	const ones, lowBits = 0x0101010101010101, 0x7f7f7f7f7f7f7f7f
	cells, start, at := r.cells[:0], 0, 0
	for pattern := ones * uint64(r.separator); at+8 <= len(line) && len(cells)+8 <= maxColumns; at += 8 {
		word := binary.LittleEndian.Uint64([]byte(line[at:at+8])) ^ pattern
		// This sets the top bit of each byte of word that is 0, and no other.
		for found := ^((word&lowBits + lowBits) | word | lowBits); found != 0; found &= found - 1 {
			end := at + bits.TrailingZeros64(found)/8
			cells, start = append(cells, line[start:end]), end+1
		}
	}
	for ; at < len(line) && len(cells) < maxColumns; at++ {
		if line[at] == r.separator {
			cells, start = append(cells, line[start:at]), at+1
		}
	}
	cells = append(cells, line[start:])
	r.cells, r.at = cells, r.at+len(line)+1
}

func (r *rows) splitQuoted() {
	for r.cells = r.cells[:0]; ; {
		rest := r.text[r.at:]
		cell, length, ok := r.quotedCell(rest)
		if len(r.cells) == maxColumns {
			cell = firstLine(rest)
			length = len(cell)
		} else if !ok {
			for length = 0; !r.endsCell(rest, length); {
				length++
			}
			cell = rest[:length]
		}
		r.cells = append(r.cells, cell)
		if r.at += length + 1; length == len(rest) || rest[length] == '\n' {
			return
		}
	}
}

func (r *rows) endsCell(text string, at int) bool {
	return at == len(text) || text[at] == r.separator || text[at] == '\n'
}

// quotedCell reads a cell in quotation marks, and its length as written. A mark that is not closed where a
// cell ends, or is closed a whole row later, is plain text. The search stops at the next mark that is
// not doubled, where the next long search would start, so all the searches together are linear.
func (r *rows) quotedCell(text string) (cell string, length int, ok bool) {
	inside, opened := strings.CutPrefix(strings.TrimLeft(text, " "), `"`)
	if !opened {
		return "", 0, false
	}
	end, doubled := 0, false
	for {
		step := strings.IndexByte(inside[end:], '"')
		if step < 0 {
			return "", 0, false
		}
		if end += step; !strings.HasPrefix(inside[end+1:], `"`) {
			break
		}
		end, doubled = end+2, true
	}
	cell, length = inside[:end], len(text)-len(strings.TrimLeft(inside[end+1:], " "))
	if !r.endsCell(text, length) {
		return "", 0, false
	}
	if strings.IndexByte(cell, '\n') >= 0 {
		if strings.Count(cell, string(rune(r.separator))) >= max(r.width-1, 1) {
			return "", 0, false
		}
		r.linesDone += strings.Count(cell, "\n")
	}
	if doubled {
		if r.charge(0, len(cell)); r.err == nil {
			cell = strings.ReplaceAll(cell, `""`, `"`)
		}
	}
	return cell, length, true
}

// cell returns the current row's cell with no padding, or "" if the row is too short.
func (r *rows) cell(index int) string {
	if index >= len(r.cells) {
		return ""
	}
	return trim(r.cells[index])
}

func (r *rows) blank() bool {
	for _, cell := range r.cells {
		if trim(cell) != "" {
			return false
		}
	}
	return true
}

// filled returns the current row's first cell that is not blank, and how many such there are from an index on.
func (r *rows) filled(from int) (first string, count int) {
	for i := len(r.cells) - 1; i >= from; i-- {
		if cell := r.cell(i); cell != "" {
			first, count = cell, count+1
		}
	}
	return first, count
}

// countLinesWithDigits estimates the number of rows that remain, without splitting them.
func (r rows) countLinesWithDigits() (count int, err error) {
	for r.paid = r.at; r.at < len(r.text) && r.err == nil; {
		line := firstLine(r.text[r.at:])
		if hasDigit(line) {
			count++
		}
		if r.at += len(line) + 1; r.at-r.paid >= stride {
			r.charge(float64(r.at-r.paid), 0)
			r.paid = r.at
		}
	}
	return count, r.err
}

func isDigit(c byte) bool { return c-'0' <= 9 }

func hasDigit(text string) bool {
	for i := range len(text) {
		if isDigit(text[i]) {
			return true
		}
	}
	return false
}

// trim drops spaces, invisible characters, and the ="..." that keeps a spreadsheet from converting a cell.
func trim(cell string) string {
	visible := func(c byte) bool { return c > '"' && c < utf8.RuneSelf }
	if cell == "" || (visible(cell[0]) && visible(cell[len(cell)-1])) {
		return cell
	}
	cell = strings.TrimFunc(cell, func(c rune) bool { return c <= ' ' || unicode.IsSpace(c) || unicode.Is(unicode.Cf, c) })
	if len(cell) >= len(`=""`) && strings.HasPrefix(cell, `="`) && strings.HasSuffix(cell, `"`) {
		return cell[2 : len(cell)-1]
	}
	return cell
}
