package quotefile

import "math"

func emptyQuote(line int) Quote {
	none := math.NaN()
	return Quote{Line: line, Strike: none, Years: none, Bid: none, Ask: none, Price: none, Volatility: none, Underlying: none}
}

// readQuote reads one option from the current row.
func (r *reader) readQuote(q *Quote, g *leg) {
	*q = emptyQuote(r.rows.line)
	r.readContract(q, g)
	q.Bid = r.readPrice(q, g.columns[bidField])
	q.Ask = r.readPrice(q, g.columns[askField])
	q.Price = r.readPrice(q, g.columns[priceField])
	if c := g.columns[volatilityField]; c != nil && r.conventions.volatilities {
		q.Volatility = r.readVolatility(q, c)
	}
	if c := g.columns[underlyingField]; c != nil {
		q.Underlying = r.readUnderlying(q, c)
	}
}

func (r *reader) text(c *column) string {
	if c == nil {
		return ""
	}
	return r.rows.cell(c.index)
}

// readCell reads a number. Its value is NaN if the cell is empty, or has a fault.
func (r *reader) readCell(q *Quote, c *column) number {
	r.checkRivals(c)
	text := r.text(c)
	n, ok := parsePlain(text)
	if !ok {
		if isNone(text) {
			return number{value: math.NaN()}
		}
		r.rows.charge(slowCellWork, 0)
		n, ok = parseFormatted(text)
	}
	if !ok || (n.percent && c.field != volatilityField) {
		r.fail(q, c, "must be a number, not %s", shown(text))
		return number{value: math.NaN()}
	}
	if n.decimalMark != 0 {
		r.evidence.marks[c.field].add(n, c, text, q.Line)
		n.value = n.under(r.conventions.decimalMarks[c.field])
	}
	return n
}

func (r *reader) readNumber(q *Quote, c *column) float64 { return r.readCell(q, c).value }

func (r *reader) readPrice(q *Quote, c *column) float64 {
	if c == nil {
		return math.NaN()
	}
	price := r.readNumber(q, c)
	if price >= 0 {
		r.evidence.prices++
		return price
	}
	if price < 0 && (price != -1 || !r.minusOneIsNone) {
		r.fail(q, c, "must not be negative, as %s is", shown(r.text(c)))
	}
	return math.NaN()
}

func (r *reader) readVolatility(q *Quote, c *column) float64 {
	switch n := r.readCell(q, c); {
	case math.IsNaN(n.value), n.value == 0, n.value == -99.99, n.value == -999: // vendors' ways to write none
	case n.value < 0:
		r.fail(q, c, "must not be negative, as %s is", shown(r.text(c)))
	case n.percent:
		r.evidence.percentSigns++
		return n.value / 100
	default:
		if r.evidence.volatilities.add(n.value); r.conventions.percent {
			return n.value / 100
		}
		return n.value
	}
	return math.NaN()
}

// mayHoldTicker is true of a column headed just "Underlying".
func (c *column) mayHoldTicker() bool { return c.name == "underlying" && c.chosenAs == "" }

func (r *reader) readUnderlying(q *Quote, c *column) float64 {
	if c.mayHoldTicker() {
		if _, ok := parseNumber(r.text(c)); !ok {
			return math.NaN()
		}
	}
	price := r.readNumber(q, c)
	if price > 0 {
		r.evidence.underlyings++
		return price
	}
	if price < 0 {
		r.fail(q, c, "must not be negative, as %s is", shown(r.text(c)))
	}
	return math.NaN()
}
