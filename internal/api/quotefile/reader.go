package quotefile

import (
	"fmt"
	"math"
	"slices"
	"unsafe"

	"boundless/internal/api/datetext"
	"boundless/internal/api/jsonio"
	"boundless/internal/models"
)

const (
	quoteBytes = int(unsafe.Sizeof(Quote{}))
	// faultWork is that of wording a fault, in nanoseconds, and faultBytes its memory.
	faultWork, faultBytes = 1000, 256
	// slowCellWork is that of reading a date, a formatted number or a vendor's symbol.
	slowCellWork = 1500
	// spareLines allows for footers and titles when lines are counted against the limit on quotes.
	spareLines = 64
)

// reader reads the rows under a header.
type reader struct {
	*layout
	options     Options
	meter       jsonio.Meter
	conventions conventions
	// shortestRow is the number of cells up to the last that is read.
	shortestRow int
	// minusOneIsNone is true of Interactive Brokers' files, which write a missing price so.
	minusOneIsNone bool
	optionMetrics  bool
	pass
}

// pass is the state of one reading of the rows.
type pass struct {
	rows     rows
	quotes   []Quote
	evidence evidence
	// section is the last row that held nothing but a date.
	lastExpiry, section expiryCell
	// lastAgreed is the last date of a column and of a symbol that differ but belong to one contract.
	lastAgreed [2]datetext.Date
	// misaligned is true if the row has too many cells or too few, so that they may not be under their headers.
	misaligned bool
	// notes are the lines since the last quote that hold no part of one. At the end of the file they are its footer.
	notes []int
}

// readAll reads the rows, and reads them again if they show that the first reading took the wrong conventions.
func (r *reader) readAll() error {
	lines, err := r.body.countLinesWithDigits()
	if err != nil {
		return err
	}
	if most := r.options.MaxQuotes; most > 0 && (lines-spareLines-lines/16)*len(r.legs) > most {
		return r.tooMany()
	}
	if err := r.reserve(lines * len(r.legs)); err != nil {
		return err
	}
	r.minusOneIsNone = r.hasHeader("conid") || r.hasHeader("localsymbol") || r.hasHeader("lasttradedateorcontractmonth")
	r.optionMetrics = r.hasHeader("strikeprice") && (r.hasHeader("exdate") || r.hasHeader("secid"))
	r.conventions = r.likeliestConventions()
	// One finding can lead to another: that there are no prices, to the volatilities' decimal mark, and that to their unit.
	const mostPasses = 6
	for range mostPasses {
		if err := r.readRows(); err != nil {
			return err
		}
		settled, err := r.settle()
		if err != nil {
			return err
		}
		if settled == r.conventions {
			return r.checkSettled()
		}
		r.conventions = settled
	}
	return refuse("quotes", "the file's columns contradict each other on how its numbers and dates are written")
}

func (r *reader) tooMany() error {
	return &Error{Field: "quotes", TooLong: true,
		Message: fmt.Sprintf("the file has more than %d quotes; send it in parts, such as by expiry", r.options.MaxQuotes)}
}

func (r *reader) reserve(quotes int) error {
	if err := r.meter.Hold(quotes * quoteBytes); err != nil {
		return err
	}
	r.quotes = append(make([]Quote, 0, quotes), r.quotes...)
	return nil
}

func (r *reader) readRows() error {
	r.pass = pass{rows: r.body, quotes: r.quotes[:0]}
	r.rows.paid = r.rows.at
	for i := range r.legs {
		for _, c := range r.columnsOf(&r.legs[i]) {
			r.shortestRow = max(r.shortestRow, c.index+1)
			for _, rival := range c.rivals {
				r.shortestRow = max(r.shortestRow, rival.index+1)
			}
		}
	}
	for r.rows.next() {
		if !r.rows.blank() {
			r.readRow()
		}
	}
	if r.rows.charge(byteWork*float64(r.rows.at-r.rows.paid), 0); r.rows.err == nil && len(r.quotes) == 0 {
		return r.noQuotes()
	}
	return r.rows.err
}

func (r *reader) readRow() {
	var row [2]Quote
	quotes, faulty := row[:len(r.legs)], false
	_, extraCells := r.rows.filled(len(r.headers))
	var trusted *evidence
	if r.misaligned = extraCells > 0 || len(r.rows.cells) < r.shortestRow; r.misaligned {
		kept := r.evidence
		trusted = &kept
	}
	for i := range quotes {
		r.readQuote(&quotes[i], &r.legs[i])
		faulty = faulty || quotes[i].Fault != nil
	}
	if r.misaligned {
		r.evidence = *trusted
	}
	if faulty && r.skipsRow(quotes) {
		return
	}
	if r.misaligned {
		r.failMisaligned(quotes)
	}
	if len(quotes) == 2 && (quotes[0].Side == models.Put || quotes[1].Side == models.Call) && quotes[0].Side != quotes[1].Side {
		quotes[0], quotes[1] = quotes[1], quotes[0]
	}
	for _, line := range r.notes {
		for range r.legs {
			note := emptyQuote(line)
			r.fail(&note, nil, "the row holds no type, strike, expiry or option symbol")
			r.add(&note)
		}
	}
	r.notes = r.notes[:0]
	for i := range quotes {
		r.add(&quotes[i])
	}
}

func (r *reader) add(q *Quote) {
	if r.rows.err != nil {
		return
	}
	if most := r.options.MaxQuotes; most > 0 && len(r.quotes) == most {
		r.rows.err = r.tooMany()
	} else if len(r.quotes) == cap(r.quotes) {
		r.rows.err = r.reserve(2*len(r.quotes) + 2)
	}
	if r.rows.err == nil {
		r.quotes = append(r.quotes, *q)
	}
}

// failMisaligned replaces a row's faults with the one that explains them.
func (r *reader) failMisaligned(quotes []Quote) {
	cells := len(r.rows.cells)
	for i := range quotes {
		q := &quotes[i]
		q.Fault, q.Bid, q.Ask, q.Price, q.Volatility = nil, math.NaN(), math.NaN(), math.NaN(), math.NaN()
		if cells > len(r.headers) {
			r.fail(q, nil, "the row has %d cells and the header %d; a cell that holds %q needs quotation marks", cells, len(r.headers), r.rows.separator)
			continue
		}
		columns := r.columnsOf(&r.legs[i])
		var cut *column
		if at := slices.IndexFunc(columns, func(c *column) bool { return c.index >= cells }); at >= 0 {
			cut = columns[at]
		}
		r.fail(q, cut, "the row has only %d of the header's %d cells", cells, len(r.headers))
	}
}

// fail gives a quote its first fault. The column is nil for a fault of the whole row.
func (r *reader) fail(q *Quote, c *column, format string, values ...any) {
	if q.Fault != nil {
		return
	}
	r.rows.charge(faultWork, faultBytes)
	q.Fault = &Fault{Message: fmt.Sprintf(format, values...)}
	if c != nil {
		q.Fault.Column, q.Fault.Field = c.header, fieldNames[c.field]
	}
}
