package quotefile

import (
	"math"
	"time"

	"boundless/internal/api/datetext"
)

// evidence is what the cells of one pass show of the file's conventions.
type evidence struct {
	marks   [fieldCount]markEvidence
	strikes strikeEvidence
	// volatilities are those with no percent sign.
	volatilities medianTest
	// orders says which ones some date needs, by datetext.Order.
	orders        [3]bool
	ambiguousDate example
	// shortYears and shortDays are the spans of the last and first numbers of dates such as 15/09/23.
	shortYears, shortDays span
	// dates and years count the expiries of each kind. Of the years, some are not whole, and some are past mostYears.
	dates, years, fractionalYears, tooManyYears int
	longestYears                                float64

	prices, underlyings, percentSigns, guessedSides int
}

// example is a cell to show in a message. Its line is 0 if there is none.
type example struct {
	text string
	line int
}

// markEvidence counts a field's cells that prove each decimal mark, and keeps one that proves neither.
type markEvidence struct {
	points, commas int
	ambiguous      example
	column         *column
	// ambiguousPoint and ambiguousComma say whether there are cells such as 1.234, and such as 1,234.
	ambiguousPoint, ambiguousComma bool
}

func (m *markEvidence) add(n number, c *column, text string, line int) {
	switch point := n.decimalMark == '.'; {
	case n.ambiguous:
		m.ambiguousPoint, m.ambiguousComma = m.ambiguousPoint || point, m.ambiguousComma || !point
		if m.column == nil {
			m.ambiguous, m.column = example{text, line}, c
		}
	case point:
		m.points++
	default:
		m.commas++
	}
}

// strikeEvidence counts a column's strikes: those that match their symbol as they stand or as
// thousandths, and those that look like thousandths.
type strikeEvidence struct{ count, asWritten, thousandths, round int }

func (s *strikeEvidence) add(strike float64, symbol *vendorSymbol, isSymbol bool) {
	if math.IsNaN(strike) {
		return
	}
	s.count++
	switch {
	case !isSymbol || symbol.unscaled:
		if math.Mod(strike, 250) == 0 { // a listed strike is a multiple of 25 cents
			s.round++
		}
	case sameStrike(strike, symbol.Strike):
		s.asWritten++
	case sameStrike(strike/1000, symbol.Strike):
		s.thousandths++
	}
}

// percentAbove is the median past which volatilities are taken to be in percent.
const percentAbove = 5

// medianTest tells whether a median is above percentAbove, and keeps no list.
type medianTest struct{ low, high span }

func (m *medianTest) add(value float64) {
	if value > percentAbove {
		m.high.add(value)
	} else {
		m.low.add(value)
	}
}

func (m *medianTest) above() bool {
	return m.high.count > m.low.count || (m.high.count == m.low.count && (m.low.most+m.high.least)/2 > percentAbove)
}

type span struct {
	count       int
	least, most float64
}

func (s *span) add(value float64) {
	if s.count++; s.count == 1 {
		s.least, s.most = value, value
	}
	s.least, s.most = min(s.least, value), max(s.most, value)
}

func (s *span) width() float64 { return s.most - s.least }

// Listed options run for some years. A column with more than mostYears, or with
// whole numbers alone and more than mostWholeYears, may well count days.
const mostWholeYears, mostYears = 10, 50

func (e *evidence) yearsLookLikeDays() bool {
	return e.tooManyYears > e.years/4 || (e.longestYears > mostWholeYears && e.fractionalYears == 0)
}

func (e *evidence) addYears(years float64) {
	e.years++
	e.longestYears = max(e.longestYears, years)
	if years > mostYears {
		e.tooManyYears++
	}
	if years != math.Trunc(years) {
		e.fractionalYears++
	}
}

func (e *evidence) addDate(date datetext.Date, text string, line int) {
	e.dates++
	e.orders[date.Needs] = true
	if date.Ambiguous && e.ambiguousDate.line == 0 {
		e.ambiguousDate = example{text, line}
	}
	if date.ShortYear && date.Needs != datetext.MonthFirst {
		day := date.In(datetext.DayFirst, time.UTC)
		e.shortYears.add(float64(day.Year()))
		e.shortDays.add(float64(day.Day()))
	}
}

// addSymbolDate takes the order in which an ambiguous date is near its symbol's.
func (e *evidence) addSymbolDate(date, named datetext.Date) {
	for _, order := range []datetext.Order{datetext.MonthFirst, datetext.DayFirst} {
		if date.In(order, time.UTC).Sub(named.In(order, time.UTC)).Abs() <= 48*time.Hour {
			e.orders[order] = true
		}
	}
}
