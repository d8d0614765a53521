package wire

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"time"

	"boundless/internal/api/jsonio"
	"boundless/internal/desk/chain"
	"boundless/internal/models"
)

// A chain's answer is written in three parts, so that its rows can be written on several cores.

// BeginAnswer writes all that comes before the first row.
func (c *ChainRequest) BeginAnswer(w *jsonio.Writer) {
	c.Begin(w)
	w.List("results")
}

// WriteResults writes the rows from one place up to another.
func (c *ChainRequest) WriteResults(w *jsonio.Writer, answer *chain.Answer, from, to int) {
	for i := from; i < to; i++ {
		q, r := &c.Chain.Quotes[i], &answer.Results[i]
		c.BeginRow(w, i, r.Price)
		optional(w, "bid", q.Bid)
		optional(w, "ask", q.Ask)
		w.Word("status", chain.StatusNames[r.Status])
		optional(w, "implied_volatility", r.ImpliedVolatility)
		rounded(w, "volatility_error", roundedUp(r.VolatilityError))
		rounded(w, "bid_volatility", r.BidVolatility)
		rounded(w, "ask_volatility", r.AskVolatility)
		if optional(w, "volatility", r.Volatility); r.Scheme != "" {
			c.writeRowGreeks(w, r)
			if w.Word("scheme", r.Scheme); r.Interpolated {
				w.Bool("interpolated", true)
			}
		}
		c.EndRow(w, i, r)
	}
}

// BeginRow opens a row's object, with what says which option it is and what it costs.
func (c *ChainRequest) BeginRow(w *jsonio.Writer, i int, price float64) {
	q := &c.Chain.Quotes[i]
	w.Object("")
	if c.labels[i].id.write(w, "id"); !q.Unreadable {
		w.Word("type", q.Side.Name())
		w.Float("strike", q.Strike)
		w.Float("expiry", q.Expiry)
	}
	optional(w, "price", price)
}

// EndRow closes a row's object, with its error if it has one.
func (c *ChainRequest) EndRow(w *jsonio.Writer, i int, r *chain.Result) {
	if fault := c.faultOf(i, r); fault != nil {
		w.Object("error")
		w.Word("code", fault.Code)
		if w.String("detail", fault.String()); fault.line > 0 {
			w.Int("line", fault.line)
		} else if fault.Pointer != "" {
			w.String("pointer", fault.Pointer)
		}
		if fault.column != "" {
			w.String("column", fault.column)
		}
		w.EndObject()
	}
	w.EndObject()
}

func (c *ChainRequest) faultOf(i int, r *chain.Result) *rowFault {
	if r.Refusal == nil {
		return c.labels[i].fault
	}
	fault := &rowFault{Refusal: *r.Refusal}
	if !strings.HasPrefix(fault.Pointer, "/m") { // only the market and the method are fields of a chain
		fault.Pointer = ""
	}
	return fault
}

func (c *ChainRequest) writeRowGreeks(w *jsonio.Writer, r *chain.Result) {
	if r.Known == 0 {
		return
	}
	w.Object("greeks")
	for bit, name := range models.GreekNames {
		if greek := models.GreekSet(1) << bit; r.Known.Has(greek) {
			w.Rounded(name, r.Greek(greek)/c.divisor(greek))
		}
	}
	w.Word("units", c.units())
	w.EndObject()
}

// EndAnswer writes all that comes after the last row.
func (c *ChainRequest) EndAnswer(w *jsonio.Writer, answer *chain.Answer, elapsed time.Duration) {
	w.EndList()
	w.List("expiries")
	for i := range answer.Expiries {
		e := &answer.Expiries[i]
		w.Object("")
		if w.Float("expiry", e.Years); !math.IsNaN(c.today) {
			w.Word("expiry_date", c.dateOf(e.Years))
		}
		optional(w, "forward", e.Forward)
		w.Float("dividend_yield", e.Yield)
		optional(w, "at_the_money_volatility", e.AtTheMoney)
		w.EndObject()
	}
	w.EndList()
	w.Object("counts")
	for status, count := range answer.Counts {
		w.Int(chain.StatusNames[status], count)
	}
	w.EndObject()
	c.WriteColumns(w)
	w.Seconds("elapsed_seconds", elapsed)
	WriteWarnings(w, c.Warnings)
	w.EndObject()
	w.EndLine()
}

// WriteColumns says which header of a file fed which field. Calls and puts side by side may feed one from two.
func (c *ChainRequest) WriteColumns(w *jsonio.Writer) {
	if c.columns == nil {
		return
	}
	var fields []string
	headers := map[string][]string{}
	for _, column := range c.columns {
		if headers[column.Field] == nil {
			fields = append(fields, column.Field)
		}
		if !slices.Contains(headers[column.Field], column.Header) {
			headers[column.Field] = append(headers[column.Field], column.Header)
		}
	}
	w.Object("columns")
	for _, field := range fields {
		w.String(field, strings.Join(headers[field], " / "))
	}
	w.EndObject()
}

func (c *ChainRequest) dateOf(years float64) string {
	return time.Unix(int64(math.Round(c.today+years*secondsPerYear)), 0).In(cmp.Or(c.zone, time.UTC)).Format(time.RFC3339)
}

// optional writes a number unless it is NaN, which stands for none.
func optional(w *jsonio.Writer, key string, number float64) {
	if models.Finite(number) {
		w.Float(key, number)
	}
}

func rounded(w *jsonio.Writer, key string, number float64) {
	if models.Finite(number) {
		w.Rounded(key, number)
	}
}

// roundedUp keeps an estimate from shrinking when it is written with fewer digits.
func roundedUp(estimate float64) float64 { return estimate * (1 + 1e-9) }
