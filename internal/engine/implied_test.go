package engine_test

import (
	"math"
	"testing"

	"boundless/internal/models"
)

func TestPriceToVolatilityToPriceReturns(t *testing.T) {
	for _, family := range []string{"american", "american-near-boundary", "american-dividends"} {
		for _, exercise := range []models.Exercise{models.American, models.European} {
			forSeeded(t, family, func(name string, request *models.Request) {
				request.Contract.Exercise = exercise
				quoted := price(t, with(request, func(r *models.Request) { r.Greeks = models.Vega }))
				sigma, vega, tolerance := request.Market.Volatility(0), quoted.Greeks.Vegas[0], quoted.Method.Tolerance
				floor := price(t, with(request, volatility(0))).Price
				if vega*sigma < 100*tolerance || quoted.Price < floor+tolerance {
					return // the price hardly depends on volatility
				}
				implied, err := shared.ImpliedVolatility(t.Context(), request, quoted.Price)
				if err != nil {
					t.Fatalf("%s: %v", name, err)
				}
				near(t, name+": price", implied.Price, quoted.Price, tolerance/2)
				near(t, name+": volatility", implied.Volatility, sigma, 2*tolerance/math.Abs(vega))
			})
		}
	}
}

func TestQuotesThatFixNoVolatilityAreRefusedWithTheBounds(t *testing.T) {
	put := with(vanilla(models.Put, 80, 100, 1, 0, 0.05, 0), american)
	for quote, phrase := range map[float64]string{
		19.5: "no volatility gives 19.5: the price must lie above 20, the value at volatility 0, and below 9",
		20:   "20 fixes no volatility",
		100:  "no volatility gives 100",
	} {
		_, err := shared.ImpliedVolatility(t.Context(), put, quote)
		wantRefusal(t, err, "/price", phrase)
	}
	_, err := shared.ImpliedVolatility(t.Context(), with(plainCall, barrier(models.Barrier{Upper: 150})), 3)
	wantRefusal(t, err, "/option/barrier", "no implied volatility")
}
