package multi_test

import (
	"fmt"
	"testing"

	"boundless/internal/engine"
	"boundless/internal/engine/enginetest"
	"boundless/internal/engine/enginetest/draw"
	"boundless/internal/models"
)

var pricer = engine.New(engine.Config{})

// market returns a market at a rate of 5%, with the correlations of the pairs 01, 02 and 12.
func market(correlations [3]float64, assets ...draw.Stock) models.Market {
	return draw.Market(0.05, correlations, assets...)
}

func asset(spot, volatility, yield float64) draw.Stock {
	return draw.Stock{Spot: spot, Volatility: volatility, Yield: yield}
}

func bumped(m *models.Market, by models.Quantity, shift float64) *models.Market {
	market, _ := m.Bumped(by, shift)
	return market
}

func oneYear(payoff models.Payoff, exercise models.Exercise, m models.Market) *models.Request {
	return &models.Request{Contract: models.Contract{Payoff: payoff, Expiry: 1, Exercise: exercise}, Market: m}
}

// price fails the test unless the request is priced with no warning.
func price(t testing.TB, request *models.Request) models.Result {
	t.Helper()
	result, err := pricer.Price(t.Context(), request)
	if err != nil || len(result.Warnings) > 0 {
		t.Fatalf("%+v: error %v, warnings %v", request, err, result.Warnings)
	}
	return result
}

func size(request *models.Request) float64 { return enginetest.Size(request, 0) }

var near, sameGreeks = enginetest.Near, enginetest.SameGreeks

// skipIfShort leaves three assets out of a short run, such as the race detector's.
func skipIfShort(t *testing.T, assets int) {
	if testing.Short() && assets == 3 {
		t.Skip("three assets are slow under the race detector")
	}
}

// eachDraw runs the check on count seeded contracts of each payoff, or a quarter as many in a short run.
func eachDraw(t *testing.T, assets, count int, exercise models.Exercise, check func(*testing.T, *models.Request)) {
	if testing.Short() {
		count = (count + 3) / 4
	}
	for i := range count {
		for _, payoff := range draw.Payoffs {
			request := draw.Several(assets, payoff, exercise).Draw(i)
			t.Run(fmt.Sprintf("%s-on-%d-assets-%d", payoff, assets, i), func(t *testing.T) {
				skipIfShort(t, assets)
				check(t, request)
			})
		}
	}
}
