package portfolio_test

import (
	"fmt"
	"testing"

	"boundless/internal/desk/portfolio"
	"boundless/internal/models"
)

// BenchmarkSize shows time and memory at one and at ten times the positions, or the scenarios. Run it with -cpu 1.
func BenchmarkSize(b *testing.B) {
	for _, size := range []struct{ positions, spots int }{{140, 21}, {1400, 21}, {140, 210}} {
		request := americans(size.positions, size.spots)
		b.Run(fmt.Sprintf("positions=%d/scenarios=%d", size.positions, request.Scenarios.Count()), func(b *testing.B) { measure(b, request) })
	}
}

// BenchmarkKind values 140 positions in 525 scenarios, with each way of pricing them.
func BenchmarkKind(b *testing.B) {
	noDividends := func(r *portfolio.Request) { r.Market.Assets[0].Dividends = nil }
	inMarketModel := func(r *portfolio.Request) {
		for i := range r.Positions {
			r.Positions[i].Volatility = nil
		}
	}
	for _, kind := range []struct {
		name   string
		change func(*portfolio.Request)
	}{
		{"loose", func(r *portfolio.Request) { r.Method.Tolerance = 1e-3 }},
		{"greeks", func(r *portfolio.Request) { r.Greeks = models.UsualGreeks &^ models.Correlation }},
		{"no-dividends", noDividends},
		{"no-dividends-greeks", func(r *portfolio.Request) { noDividends(r); r.Greeks = models.UsualGreeks &^ models.Correlation }},
		{"one-volatility", func(r *portfolio.Request) { noDividends(r); inMarketModel(r) }},
		{"european-greeks", func(r *portfolio.Request) {
			r.Greeks = models.UsualGreeks &^ models.Correlation
			noDividends(r)
			for _, position := range r.Positions {
				position.Contract.Exercise = models.European
			}
		}},
		{"surface", func(r *portfolio.Request) {
			inMarketModel(r)
			r.Market.Model = models.NewSurface([]float64{0, 1}, []float64{60, 100, 140}, [][]float64{{0.5, 0.3, 0.25}, {0.4, 0.3, 0.26}})
		}},
	} {
		request := americans(140, 21)
		kind.change(request)
		b.Run(kind.name, func(b *testing.B) { measure(b, request) })
	}
}

func measure(b *testing.B, request *portfolio.Request) {
	b.ReportAllocs()
	var result *portfolio.Result
	for b.Loop() {
		result = value(b, request)
	}
	b.ReportMetric(float64(result.Solves), "solves/op")
	if len(result.Warnings) > 0 {
		b.Log(result.Warnings)
	}
}
