package wire

import (
	"fmt"
	"math"

	"boundless/internal/api/jsonio"
	"boundless/internal/api/quotefile"
	"boundless/internal/desk/chain"
	"boundless/internal/models"
)

// AppendHeader appends the first line of a chain's answer as CSV.
func (c *ChainRequest) AppendHeader(text []byte) []byte {
	text = append(text, "id,type,strike,expiry,expiry_date,price,bid,ask,status,implied_volatility,volatility_error,bid_volatility,ask_volatility,volatility,"...)
	for q := range c.Greeks.Quantities(1) {
		text = append(append(text, q.String()...), ',')
	}
	return append(text, "scheme,interpolated,error\r\n"...)
}

// AppendLines appends the rows from one place up to another as CSV.
func (c *ChainRequest) AppendLines(text []byte, answer *chain.Answer, from, to int) []byte {
	word := func(word string) { text = append(append(text, word...), ',') }
	numbers := func(format func([]byte, float64) []byte, numbers ...float64) {
		for _, number := range numbers {
			if models.Finite(number) {
				text = format(text, number)
			}
			text = append(text, ',')
		}
	}
	expiry, date := math.NaN(), ""
	for i := from; i < to; i++ {
		q, r := &c.Chain.Quotes[i], &answer.Results[i]
		if id := c.labels[i].id; id.Kind == jsonio.Number {
			word(id.Text)
		} else {
			text = append(quotefile.AppendCell(text, id.Text), ',')
		}
		if q.Unreadable {
			word(",,,")
		} else {
			word(q.Side.Name())
			if numbers(jsonio.AppendFloat, q.Strike, q.Expiry); q.Expiry != expiry && !math.IsNaN(c.today) {
				expiry, date = q.Expiry, c.dateOf(q.Expiry)
			}
			word(date)
		}
		numbers(jsonio.AppendFloat, r.Price, q.Bid, q.Ask)
		word(chain.StatusNames[r.Status])
		numbers(jsonio.AppendFloat, r.ImpliedVolatility)
		numbers(jsonio.AppendRounded, roundedUp(r.VolatilityError), r.BidVolatility, r.AskVolatility)
		numbers(jsonio.AppendFloat, r.Volatility)
		for quantity := range c.Greeks.Quantities(1) {
			numbers(jsonio.AppendRounded, r.Greek(quantity.Greek)/c.divisor(quantity.Greek))
		}
		if word(r.Scheme); r.Interpolated {
			text = append(text, "true"...)
		}
		if text = append(text, ','); r.Status == chain.Invalid {
			text = quotefile.AppendCell(text, c.faultOf(i, r).String())
		}
		text = append(text, '\r', '\n')
	}
	return text
}

// String says where the fault is, and what.
func (f *rowFault) String() string {
	switch {
	case f.column != "":
		return fmt.Sprintf("line %d, column %q: %s", f.line, f.column, f.Detail)
	case f.line > 0:
		return fmt.Sprintf("line %d: %s", f.line, f.Detail)
	case f.Pointer != "":
		return f.Pointer + " " + f.Detail
	}
	return f.Detail
}
