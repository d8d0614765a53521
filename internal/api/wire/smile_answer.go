package wire

import (
	"math"
	"strconv"

	"boundless/internal/api/jsonio"
	"boundless/internal/desk/smile"
	"boundless/internal/models"
)

// A fit's answer is written in three parts, as a chain's is.

// BeginFit writes all that comes before the first row.
func (c *ChainRequest) BeginFit(w *jsonio.Writer, answer *smile.Answer) {
	c.Begin(w)
	w.Object("fit")
	w.Int("quotes_used", answer.Used)
	w.Int("within_spread", answer.WithinSpread)
	w.Rounded("rms_volatility_error", answer.RMSError)
	w.Rounded("max_volatility_error", answer.MaxError)
	w.EndObject()
	c.writeMarket(w, &answer.Market)
	w.List("results")
}

// writeMarket writes a market with a surface, as a request would hold it.
func (c *ChainRequest) writeMarket(w *jsonio.Writer, m *models.Market) {
	asset, surface := &m.Assets[0], m.Surface()
	w.Object("market")
	if !math.IsNaN(c.today) {
		w.Word("valuation_date", c.dateOf(0))
	}
	w.Float("spot", asset.Spot)
	if writeRate(w, "rate", "rate", m.Rate, m.RateCurve); asset.Future {
		w.Word("underlying", "future")
	} else {
		writeRate(w, "dividend_yield", "yield", asset.Yield, asset.YieldCurve)
	}
	if len(asset.Dividends) > 0 {
		w.List("dividends")
		for _, dividend := range asset.Dividends {
			w.Object("")
			if w.Float("time", dividend.Time); dividend.Fraction > 0 {
				w.Float("fraction", dividend.Fraction)
			} else {
				w.Float("amount", dividend.Amount)
			}
			w.EndObject()
		}
		w.EndList()
	}
	w.Object("local_volatility")
	writeFloats(w, "times", surface.Times)
	writeFloats(w, "spots", surface.Spots)
	w.List("values")
	for _, row := range surface.Values {
		writeFloats(w, "", row)
	}
	w.EndList()
	w.EndObject()
	w.EndObject()
}

// writeRate writes a constant under its key, or else a curve whose points hold their values under pointKey.
func writeRate(w *jsonio.Writer, key, pointKey string, constant float64, curve models.Curve) {
	if curve == nil {
		w.Float(key, constant)
		return
	}
	w.List(key + "_curve")
	for _, point := range curve {
		w.Object("")
		w.Float("time", point.Time)
		w.Float(pointKey, point.Value)
		w.EndObject()
	}
	w.EndList()
}

func writeFloats(w *jsonio.Writer, key string, numbers []float64) {
	w.List(key)
	for _, number := range numbers {
		w.Float("", number)
	}
	w.EndList()
}

// WriteFitted writes the rows from one place up to another.
func (c *ChainRequest) WriteFitted(w *jsonio.Writer, answer *smile.Answer, from, to int) {
	for i := from; i < to; i++ {
		own, r := &answer.Chain.Results[i], &answer.Results[i]
		c.BeginRow(w, i, own.Price)
		if w.Bool("used", r.Used); c.Chain.Quotes[i].Live() {
			rounded(w, "implied_volatility", own.ImpliedVolatility)
			w.Float("model_price", r.ModelPrice)
			rounded(w, "model_volatility", r.ModelVolatility)
			w.Bool("within_spread", r.WithinSpread)
			c.writeRowGreeks(w, own)
		}
		c.EndRow(w, i, own)
	}
}

// EndFit writes all that comes after the last row. It holds no time taken, so that a request always gets the same bytes.
func (c *ChainRequest) EndFit(w *jsonio.Writer, answer *smile.Answer) {
	w.EndList()
	w.List("arbitrage")
	for _, found := range answer.Arbitrage {
		w.Object("")
		w.Word("kind", found.Kind)
		w.List("ids")
		for _, row := range found.Quotes {
			if id := c.labels[row].id; id.Text != "" {
				id.write(w, "")
			} else {
				w.Word("", strconv.Itoa(row))
			}
		}
		w.EndList()
		w.List("rows")
		for _, row := range found.Quotes {
			w.Int("", row)
		}
		w.EndList()
		w.EndObject()
	}
	w.EndList()
	c.WriteColumns(w)
	WriteWarnings(w, c.Warnings)
	w.EndObject()
	w.EndLine()
}
