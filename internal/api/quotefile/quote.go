package quotefile

import (
	"math"
	"strings"
	"time"

	"boundless/internal/api/datetext"
)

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

// readContract reads what the option is from its columns, and from its symbol what they leave out.
func (r *reader) readContract(q *Quote, g *leg) {
	symbolText := r.text(g.columns[symbolField])
	if q.ID = r.text(g.columns[idField]); q.ID == "" {
		q.ID = symbolText
	}
	q.Root = r.text(g.columns[rootField])
	r.readSide(q, g)
	if c := g.columns[strikeField]; c != nil {
		if q.Strike = r.readNumber(q, c); q.Strike <= 0 {
			r.fail(q, c, "must be above 0, not %s", shown(r.text(c)))
		}
	}
	if c := g.columns[expiryField]; c != nil {
		r.readExpiry(q, c)
		r.checkRivals(c)
	} else if r.hasExpiry {
		q.Date, q.HasDate = r.expiry, true
	} else if c := g.columns[daysField]; c != nil {
		q.Years = r.readNumber(q, c) / daysPerYear
	}
	symbol, isSymbol := parseVendorSymbol(symbolText)
	if isSymbol && symbol.unscaled && r.optionMetrics {
		symbol.Strike, symbol.unscaled = symbol.Strike/1000, false
	}
	r.evidence.strikes.add(q.Strike, &symbol, isSymbol)
	if r.conventions.thousandths {
		q.Strike /= 1000
	}
	if isSymbol {
		r.applySymbol(q, g, &symbol)
	} else if q.Root == "" && isRoot(symbolText) {
		q.Root = symbolText // the underlying's ticker
	}
	if q.Side == 0 && r.sidesGuessed {
		r.evidence.guessedSides++
		if q.Side = g.side; r.conventions.putsFirst {
			q.Side = -g.side
		}
	}
	r.require(q, g, typeField, q.Side != 0)
	r.require(q, g, strikeField, !math.IsNaN(q.Strike))
	r.require(q, g, expiryField, q.HasDate || !math.IsNaN(q.Years))
}

func (r *reader) readSide(q *Quote, g *leg) {
	if !r.sidesGuessed {
		q.Side = g.side
	}
	c := g.columns[typeField]
	if c == nil {
		return
	}
	r.checkRivals(c)
	text := r.text(c)
	switch side := parseSide(text); {
	case side != 0 && q.Side == -side:
		r.fail(q, c, "is %s, where the other type belongs", shown(text))
	case side != 0:
		q.Side = side
	case isNone(text):
	case (q.Side != 0 || g.has(symbolField)) && strings.Contains(" option opt american european ", " "+fold(text)+" "):
		// The column is about another kind of type.
	default:
		r.fail(q, c, "must be call or put, not %s", shown(text))
	}
}

// require faults a quote that lacks a part of its contract, at the column that should have given it.
func (r *reader) require(q *Quote, g *leg, f field, present bool) {
	if present || q.Fault != nil {
		return
	}
	if f == expiryField && !g.has(f) {
		f = daysField
	}
	if c := g.columns[symbolField]; !g.has(f) && c != nil {
		r.fail(q, c, "must be an option's symbol such as SPY270319P00450000 or BTC-19MAR27-61000-C, not %s", shown(r.text(c)))
	} else {
		r.fail(q, g.columns[f], "has no value")
	}
}

// applySymbol fills in what the columns left out, and faults what they contradict.
func (r *reader) applySymbol(q *Quote, g *leg, symbol *vendorSymbol) {
	q.Root = symbol.Root
	contradict := func(f field, what string) {
		c := g.columns[f]
		if c == nil {
			r.fail(q, g.columns[symbolField], "%s has another %s than its place in the table, or columns, gives it", shown(r.text(g.columns[symbolField])), what)
			return
		}
		r.fail(q, c, "is %s, but the symbol %s has another %s; to read just one of the two, set the other to \"\" in columns",
			shown(r.text(c)), shown(r.text(g.columns[symbolField])), what)
	}
	if q.Side == 0 {
		q.Side = symbol.Side
	} else if q.Side != symbol.Side {
		contradict(typeField, "type")
	}

	// A contract that was adjusted for a split or a merger has a digit after its root, and may be listed at its new strike.
	adjusted := isDigit(symbol.Root[len(symbol.Root)-1])
	switch {
	case math.IsNaN(q.Strike) && symbol.unscaled:
		r.fail(q, g.columns[symbolField], "%s does not show whether its strike is in thousandths; add a strike column", shown(r.text(g.columns[symbolField])))
	case math.IsNaN(q.Strike):
		q.Strike = symbol.Strike
	case !sameStrike(q.Strike, symbol.Strike) && !adjusted && (!symbol.unscaled || !sameStrike(q.Strike, symbol.Strike/1000)):
		contradict(strikeField, "strike")
	}

	switch {
	case !q.HasDate:
		if math.IsNaN(q.Years) || (!g.chose(expiryField) && !g.chose(daysField)) {
			q.Date, q.HasDate, q.Years = symbol.Date, true, math.NaN()
		}
	case q.Date != symbol.Date && [2]datetext.Date{q.Date, symbol.Date} != r.lastAgreed:
		if q.Date.Ambiguous {
			r.evidence.addSymbolDate(q.Date, symbol.Date)
		}
		if sameExpiry(q.Date, r.conventions.order, &symbol.Symbol) {
			r.lastAgreed = [2]datetext.Date{q.Date, symbol.Date}
		} else {
			contradict(expiryField, "expiry")
		}
	}
}

// sameStrike allows for a column that rounds to cents.
func sameStrike(a, b float64) bool { return math.Abs(a-b) < 0.00501 }

// readCell reads a number. Its value is NaN if the cell is empty, or has a fault.
func (r *reader) readCell(q *Quote, c *column) number {
	r.checkRivals(c)
	text := r.text(c)
	if isNone(text) {
		return number{value: math.NaN()}
	}
	n, ok := parseNumber(text)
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

// checkRivals refuses the file if two columns that both claim a field differ.
func (r *reader) checkRivals(c *column) {
	for _, rival := range c.rivals {
		a, b := r.text(c), r.text(rival)
		if r.rows.charge(dateWork, 0); r.rows.err == nil && a != b && differ(c.field, a, b) {
			advice := "name the one to read in columns"
			if c.header == rival.header {
				advice = "rename or delete one"
			}
			r.rows.err = refuse("columns/"+fieldNames[c.field], "the columns %s and %s could both be the %s, and on line %d they hold %s and %s; %s",
				shown(c.header), shown(rival.header), fieldNames[c.field], r.rows.line, shown(a), shown(b), advice)
		}
	}
}

// differ is true if two cells are both values of a field, and not the same one.
func differ(f field, a, b string) bool {
	if f == typeField {
		return parseSide(a)*parseSide(b) < 0
	}
	if f == expiryField {
		first, firstIsDate := parseDate(a)
		second, secondIsDate := parseDate(b)
		if firstIsDate || secondIsDate {
			// Either may lack the time of day or the zone.
			apart := func(order datetext.Order) bool {
				return first.In(order, time.UTC).Sub(second.In(order, time.UTC)).Abs() >= 24*time.Hour
			}
			return firstIsDate && secondIsDate && apart(datetext.MonthFirst) && apart(datetext.DayFirst)
		}
	}
	first, firstOK := parseNumber(a)
	second, secondOK := parseNumber(b)
	return firstOK && secondOK && first.value != second.value
}
