package heston_test

import (
	"testing"

	"boundless/internal/models"
)

func BenchmarkAmericanPut(b *testing.B) {
	request := vanilla(models.Put, 100, 106, 0.4, 0.06, models.Heston{V0: 0.03, Theta: 0.03, Kappa: 1.5, Xi: 0.6, Rho: -0.8})
	request.Contract.Exercise, request.Method.Tolerance = models.American, 5e-3
	for b.Loop() {
		if _, err := shared.Price(b.Context(), request); err != nil {
			b.Fatal(err)
		}
	}
}
