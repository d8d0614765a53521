package wire

import (
	"testing"
	"time"

	"boundless/internal/api/jsonio"
	"boundless/internal/models"
)

var plainQuote = []byte(`{"option": {"type": "call", "strike": 123.1446, "expiry": 0.3506849315068493, "exercise": "european"}, ` +
	`"market": {"spot": 120.73, "volatility": 0.378, "rate": 0.017, "dividend_yield": 0.023}, "greeks": [], "method": {"tolerance": 0.00012073}}`)

func BenchmarkRead(b *testing.B) {
	var tree jsonio.Tree
	b.ReportAllocs()
	for b.Loop() {
		if err := new(Request).Read(&tree, plainQuote, Price, testLimits); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkWritePrice(b *testing.B) {
	request, _ := read(string(plainQuote), Price)
	result := models.Result{Valuation: models.Valuation{Price: 7.8819419658999665}, ErrorEstimate: 2.345678901234567e-5, Estimated: true,
		Method: models.MethodUsed{Scheme: "cone", Tolerance: 0.00012073, Nodes: 65, TimeSteps: 32, Solves: 3}}
	var w jsonio.Writer
	b.ReportAllocs()
	for b.Loop() {
		w.Reset()
		request.WritePrice(&w, &result, 5432*time.Nanosecond)
	}
}
