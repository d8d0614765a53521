package quotefile

import "boundless/internal/api/datetext"

// conventions are the ways of writing that no single cell shows.
type conventions struct {
	decimalMarks [fieldCount]byte
	order        datetext.Order
	// datesOnly is true if most expiries are dates, so that a small number among them is a slip and not years.
	datesOnly bool
	// thousandths is true if strikes are written times 1000.
	thousandths bool
	// volatilities is true if they are read, and percent if those with no sign are in percent.
	volatilities, percent bool
	// putsFirst is true if the puts are on the left of a table that does not label its sides.
	putsFirst bool
}

func (r *reader) likeliestConventions() conventions {
	first := &r.legs[0]
	c := conventions{
		order:        r.options.DateOrder,
		thousandths:  first.chose(strikeField) && first.columns[strikeField].chosenAs == thousandthsName,
		volatilities: !first.hasPrices() || first.chose(volatilityField),
		percent:      r.options.VolatilityUnit == "percent",
	}
	for f := range c.decimalMarks {
		c.decimalMarks[f] = '.'
	}
	return c
}

// settle returns the conventions that the last pass gave evidence of.
func (r *reader) settle() (c conventions, err error) {
	c, e, first := r.conventions, &r.evidence, &r.legs[0]
	if c.decimalMarks, err = r.settleDecimalMarks(); err != nil || c.decimalMarks != r.conventions.decimalMarks {
		return c, err // the rest of the evidence rests on the numbers
	}
	if c.order, err = r.settleOrder(); err != nil {
		return c, err
	}
	c.datesOnly = c.datesOnly || (e.years > 0 && e.dates > e.years && !first.chose(expiryField))
	c.thousandths = c.thousandths || e.strikes.thousandths > e.strikes.count/2
	if column := first.columns[volatilityField]; column != nil {
		c.volatilities = c.volatilities || e.prices == 0
		if r.options.VolatilityUnit == "" && r.conventions.volatilities {
			c.percent = e.volatilities.above() || e.percentSigns > e.volatilities.low.count+e.volatilities.high.count ||
				isPercent(column.header)
		}
	}
	if e.guessedSides == len(r.quotes) && sidesLookSwapped(r.quotes) {
		c.putsFirst = !c.putsFirst
	}
	return c, nil
}

// settleDecimalMarks goes by a field's own cells, or else by all fields', or else by the separator.
func (r *reader) settleDecimalMarks() ([fieldCount]byte, error) {
	var all markEvidence
	for _, m := range r.evidence.marks {
		all.points, all.commas = all.points+m.points, all.commas+m.commas
		all.ambiguousPoint, all.ambiguousComma = all.ambiguousPoint || m.ambiguousPoint, all.ambiguousComma || m.ambiguousComma
	}
	marks := r.conventions.decimalMarks
	for f, m := range r.evidence.marks {
		const enough = 3 // so that a slip in one cell does not rescale the others
		switch separator := r.body.separator; {
		case m.column == nil:
		case m.points+m.commas >= enough && m.verdict() != 0:
			marks[f] = m.verdict()
		case all.verdict() != 0:
			marks[f] = all.verdict()
		case all.points+all.commas == 0 && separator == ';' && !all.ambiguousPoint:
			marks[f] = ','
		case all.commas == 0 && (separator == ',' || (separator != ';' && !all.ambiguousComma)):
			marks[f] = '.'
		default:
			return marks, refuse("quotes", "%s on line %d, in column %s, could have a decimal mark or a thousands separator, and the other "+
				"numbers do not show which; save the file with decimal points, no thousands separators, and commas between cells",
				shown(m.ambiguous.text), m.ambiguous.line, shown(m.column.header))
		}
	}
	return marks, nil
}

// verdict is the mark that at least four cells in five prove, or 0.
func (m *markEvidence) verdict() byte {
	switch {
	case m.points > 0 && m.points >= 4*m.commas:
		return '.'
	case m.commas > 0 && m.commas >= 4*m.points:
		return ','
	}
	return 0
}

func (r *reader) settleOrder() (datetext.Order, error) {
	e := &r.evidence
	monthFirst, dayFirst := e.orders[datetext.MonthFirst], e.orders[datetext.DayFirst]
	switch cause := "no other date shows which"; {
	case r.options.DateOrder != datetext.Any || e.ambiguousDate.line == 0:
		return r.options.DateOrder, nil
	case monthFirst && !dayFirst:
		return datetext.MonthFirst, nil
	case dayFirst && !monthFirst:
		return datetext.DayFirst, nil
	default:
		if monthFirst {
			cause = "the column has dates of both kinds"
		}
		return datetext.Any, refuse("date_order", "the expiry %s on line %d is ambiguous: the day or the month could come first, and %s; set date_order to mdy or dmy",
			shown(e.ambiguousDate.text), e.ambiguousDate.line, cause)
	}
}

// checkSettled refuses a file that reads well but likely means something else.
func (r *reader) checkSettled() error {
	e, first := &r.evidence, &r.legs[0]
	switch {
	case e.percentSigns > 0 && r.options.VolatilityUnit == "fraction":
		return refuse("volatility_unit", "is fraction, but the file's volatilities end in %%")
	case r.optionMetrics && !r.conventions.thousandths && !first.chose(strikeField) && e.strikes.round > e.strikes.count*3/4:
		header := shown(first.columns[strikeField].header)
		return refuse("columns/strike", `the column %s looks like OptionMetrics' strikes times 1000; `+
			`set columns to {"%s": %s} if it is, or to {"strike": %s} if not`, header, thousandthsName, header, header)
	case e.yearsLookLikeDays() && !first.chose(expiryField) && r.hasYears():
		header := shown(first.columns[expiryField].header)
		return refuse("columns/expiry", `the column %s holds numbers up to %g, which could be days or years; `+
			`set columns to {"days_to_expiry": %s} or {"expiry": %s}`, header, e.longestYears, header, header)
	case r.options.DateOrder == datetext.Any && e.shortYears.width() > mostWholeYears && e.shortDays.width() < e.shortYears.width():
		return refuse("date_order", "the expiries have years of two digits, which seem to come first; "+
			"write the years in four digits, or set date_order if they come last")
	}
	return nil
}
