package quotefile

import (
	"math"
	"slices"

	"boundless/internal/api/datetext"
)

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
	if symbol.notOCC {
		r.rows.charge(slowCellWork, 0)
	}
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
	if c := g.columns[expiryField]; c != nil && c.chosenAs == "" && q.Years > mostYears {
		r.fail(q, c, "must be a date, or up to %d years, not %s", mostYears, shown(r.text(c)))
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
	case (q.Side != 0 || g.has(symbolField)) && slices.Contains([]string{"option", "opt", "american", "european"}, fold(text)):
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
