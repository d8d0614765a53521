package engine_test

import (
	"errors"
	"math"
	"testing"
	"time"

	"boundless/internal/engine/enginetest/draw"
	"boundless/internal/models"
)

// BenchmarkPrice times the engine alone, over 64 drawn contracts of each family.
func BenchmarkPrice(b *testing.B) {
	for _, family := range draw.Families() {
		for name, greeks := range map[string]models.GreekSet{"price": 0, "greeks": models.UsualGreeks} {
			b.Run(family.Name+"/"+name, func(b *testing.B) {
				var requests []*models.Request
				for i := range 64 {
					request := family.Draw(i)
					request.Greeks = greeks
					requests = append(requests, request)
				}
				b.ReportAllocs()
				for i := 0; b.Loop(); i++ {
					if _, err := shared.Price(b.Context(), requests[i%len(requests)]); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}

// inPrices times a call on each of 64 drawn contracts, and reports it as a multiple of the time to price them.
func inPrices(b *testing.B, family string, greeks models.GreekSet, call func(*models.Request, float64) error) {
	var requests []*models.Request
	var prices []float64
	for i := 0; len(requests) < 64; i++ {
		request := draw.Named(family).Draw(i)
		request.Greeks = greeks
		if result, err := shared.Price(b.Context(), request); err == nil && call(request, result.Price) == nil {
			requests, prices = append(requests, request), append(prices, result.Price)
		}
	}
	var pricing, calling time.Duration
	for b.Loop() {
		for i, request := range requests {
			start := time.Now()
			_, err := shared.Price(b.Context(), request)
			priced := time.Now()
			if err = errors.Join(err, call(request, prices[i])); err != nil {
				b.Fatal(err)
			}
			pricing, calling = pricing+priced.Sub(start), calling+time.Since(priced)
		}
	}
	b.ReportMetric(float64(calling)/float64(pricing), "prices")
	b.ReportMetric(float64(calling.Nanoseconds())/float64(b.N*len(requests)), "ns/op")
}

func BenchmarkImpliedVolatility(b *testing.B) {
	for _, family := range []string{"american", "american-dividends"} {
		b.Run(family, func(b *testing.B) {
			inPrices(b, family, 0, func(request *models.Request, price float64) error {
				_, err := shared.ImpliedVolatility(b.Context(), request, price)
				return err
			})
		})
	}
}

// BenchmarkLadder compares 100 spots, two deviations to each side, with one price and its delta and gamma.
func BenchmarkLadder(b *testing.B) {
	for _, family := range []string{"european", "american", "american-dividends", "barrier"} {
		b.Run(family, func(b *testing.B) {
			spots := make([]float64, 100)
			inPrices(b, family, models.Delta|models.Gamma, func(request *models.Request, _ float64) error {
				low := math.Exp(-min(2*math.Sqrt(request.Market.Variance(request.Contract.Expiry)), 1))
				for i := range spots {
					spots[i] = request.Market.Assets[0].Spot * (low + (1/low-low)*float64(i)/99)
				}
				_, err := shared.Ladder(b.Context(), request, spots)
				return err
			})
		})
	}
}
