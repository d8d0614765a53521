package portfolio_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"boundless/internal/desk/portfolio"
	"boundless/internal/engine"
	"boundless/internal/models"
)

var shared = engine.New(engine.Config{})

const (
	spot, rate, yield = 100.0, 0.05, 0.02
	day               = 1.0 / 365
)

func plainMarket(volatility float64) models.Market {
	return models.Market{Model: models.Flat(volatility), Rate: rate, Assets: []models.Asset{{Spot: spot, Yield: yield}}}
}

func option(side models.Side, strike, expiry float64, exercise models.Exercise) *models.Contract {
	return &models.Contract{Payoff: models.Vanilla{Side: side, Strike: strike}, Expiry: expiry, Exercise: exercise}
}

func value(t testing.TB, request *portfolio.Request) *portfolio.Result {
	t.Helper()
	result, err := portfolio.Value(t.Context(), shared, request)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// blackScholes is the textbook formula in plainMarket, and the payoff once no time is left.
func blackScholes(side models.Side, spot, strike, expiry, volatility float64) (price, delta, gamma float64) {
	s, expiry := float64(side), max(expiry, 0)
	stdDev := max(volatility*math.Sqrt(expiry), 1e-30)
	d := (math.Log(spot/strike)+(rate-yield)*expiry)/stdDev + stdDev/2
	normal := func(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 }
	kept := math.Exp(-yield * expiry)
	delta = s * kept * normal(s*d)
	return spot*delta - s*strike*math.Exp(-rate*expiry)*normal(s*(d-stdDev)), delta, kept * math.Exp(-d*d/2) / (spot * stdDev * math.Sqrt(2*math.Pi))
}

// americans is a book of listed options on a share that pays each quarter, over 5 days, 5 volatilities and so many spots.
func americans(positions, spots int) *portfolio.Request {
	random := rand.New(rand.NewPCG(1, 2))
	request := &portfolio.Request{
		Market:    models.Market{Model: models.Flat(0.3), Rate: rate, Assets: []models.Asset{{Spot: spot}}},
		Scenarios: &portfolio.Scenarios{Days: []float64{0, 1, 7, 14, 30}, VolatilityShifts: []float64{-0.1, -0.05, 0, 0.05, 0.1}},
	}
	for quarter := range 6 {
		request.Market.Assets[0].Dividends = append(request.Market.Assets[0].Dividends, models.Dividend{Time: (20.5 + 91*float64(quarter)) * day, Amount: 0.6})
	}
	for i := range spots {
		request.Scenarios.SpotShifts = append(request.Scenarios.SpotShifts, 0.4*float64(i)/float64(spots-1)-0.2)
	}
	for i := range positions {
		expiry := []float64{35, 63, 91, 182, 273, 364, 546}[i%7] * day
		request.Positions = append(request.Positions, portfolio.Position{
			Units: float64(2*random.IntN(6) - 5), Volatility: new(0.2 + 0.25*random.Float64()),
			Contract: option(models.Side(1-2*(i%2)), 80+2.5*float64(random.IntN(17)), expiry, models.American),
		})
	}
	return request
}
