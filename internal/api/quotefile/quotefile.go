// Package quotefile reads tables of option quotes as exchanges, brokers and spreadsheets save them.
//
// It finds the header and maps its columns to fields (header.go, layout.go), reads the rows under
// the likeliest conventions (reader.go), and reads them again if the whole file shows that it
// keeps other ones (conventions.go).
package quotefile

import (
	"fmt"
	"strings"

	"boundless/internal/api/datetext"
	"boundless/internal/api/jsonio"
	"boundless/internal/models"
)

// Options settle what a file leaves open. The zero value settles nothing and sets no limit.
type Options struct {
	// Columns maps a field to its header, or to "" to leave it unread.
	// For type and expiry_date it may give the value of every row instead.
	Columns   map[string]string
	DateOrder datetext.Order
	// VolatilityUnit is "fraction", "percent" or "".
	VolatilityUnit string
	MaxQuotes      int
}

// Quote is one option. Its numbers are NaN where the file has none.
type Quote struct {
	// ID is the id column's text, or else the symbol's.
	ID string
	// Root is the symbol's root, or else a root column's text.
	Root   string
	Side   models.Side
	Strike float64
	// Date is the expiry, if HasDate. Date.In(File.Order, zone) is the moment.
	Date    datetext.Date
	HasDate bool
	// Years is the expiry where the file gives no date.
	Years float64
	// Volatility is a fraction.
	Bid, Ask, Price, Volatility, Underlying float64
	// Line counts from 1, in the file as it was saved.
	Line int
	// Fault is set if the row cannot be read. The other fields then hold what could be.
	Fault *Fault
}

// Fault says why a row cannot be read. Column is a header, and Field the quote's field that it feeds.
// Both are empty if the fault is the whole row's. Message names neither them nor the line.
type Fault struct{ Column, Field, Message string }

// File holds a file's quotes in order. Of a call and a put on one row, the call comes first.
type File struct {
	Quotes  []Quote
	Columns []Column
	Order   datetext.Order
}

// Column says which header fed a field. Calls and puts side by side may feed one field from two.
type Column struct{ Field, Header string }

// Error refuses a whole file. Field is the request's field that settles it, or "quotes".
type Error struct {
	Field, Message string
	// TooLong is true if the file is over MaxQuotes.
	TooLong bool
}

func (e *Error) Error() string { return e.Field + ": " + e.Message }

func refuse(field, format string, values ...any) error {
	return &Error{Field: field, Message: fmt.Sprintf(format, values...)}
}

// Read reads a quote file. Its error is an *Error, or else the meter's. The meter may be nil.
func Read(file []byte, options Options, meter jsonio.Meter) (*File, error) {
	if meter == nil {
		meter = unmetered{}
	}
	if unit := options.VolatilityUnit; unit != "" && unit != "fraction" && unit != "percent" {
		return nil, refuse("volatility_unit", "must be fraction or percent, not %s", shown(unit))
	}
	choices, err := readChoices(options.Columns)
	if err != nil {
		return nil, err
	}
	text, err := toText(file, meter)
	if err != nil {
		return nil, err
	}
	table, err := findTable(text, choices, meter)
	if err != nil {
		return nil, err
	}
	r := reader{layout: table, options: options, meter: meter}
	if err := r.readAll(); err != nil {
		return nil, err
	}
	return &File{Quotes: r.quotes, Columns: r.columnsRead(), Order: r.conventions.order}, nil
}

type unmetered struct{}

func (unmetered) Spend(float64) error { return nil }
func (unmetered) Hold(int) error      { return nil }

// shown quotes the start of a user's text for a message.
func shown(text string) string {
	const longest = 48
	if len(text) > longest {
		text = strings.ToValidUTF8(text[:longest], "") + "..."
	}
	return fmt.Sprintf("%q", text)
}
