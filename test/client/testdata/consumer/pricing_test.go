package consumer

import (
	"math"
	"net/http"
	"testing"
)

// defaultTolerance is the service's for a European on a spot of 100.
const defaultTolerance = 1e-5

func TestPrice(t *testing.T) {
	answer, err := service(t).PriceWithResponse(t.Context(),
		&PriceParams{XRequestId: new("desk-7"), XTimeoutSeconds: new(20.0)},
		PriceRequest{Id: new("call"), Option: oneYearCall(100), Market: market(100), Compare: new(true)})
	requireStatus(t, http.StatusOK, answer, err)

	got, want := answer.JSON200, blackScholes(100, 100)
	near(t, "price", got.Price, want.price, min(*got.ErrorEstimate, defaultTolerance))
	near(t, "closed form", got.Analytic.Price, want.price, 1e-12)
	near(t, "delta", *got.Greeks.Delta, want.delta, 1e-5)
	near(t, "gamma", *got.Greeks.Gamma, want.gamma, 1e-6)
	near(t, "theta", *got.Greeks.Theta, want.theta, 1e-3)
	near(t, "vega", *got.Greeks.Vega, want.vega, 1e-3)
	near(t, "rho", *got.Greeks.Rho, want.rho, 1e-3)
	if *got.Id != "call" || got.Method.Scheme != SchemeCone || answer.HTTPResponse.Header.Get("X-Request-Id") != "desk-7" {
		t.Errorf("the id, the scheme or the request's id is wrong: %v %s", answer.HTTPResponse.Header, answer.Body)
	}
}

// The right to swap one asset for another is a call on their ratio (Margrabe). With these
// volatilities and this correlation the ratio's volatility is 0.3, and the yield stands in for the rate.
func TestPriceOnTwoAssets(t *testing.T) {
	option := oneYearCall(0)
	option.Payoff, option.Weights = new(PayoffBasket), []float64{1, -1}
	assets := []Asset{{Spot: 110, Volatility: volatility}, {Spot: 100, Volatility: volatility, DividendYield: new(rate)}}
	answer, err := service(t).PriceWithResponse(t.Context(), nil, PriceRequest{
		Option: option, Market: Market{Assets: assets, Correlation: new(0.5), Rate: new(0.0)},
		Greeks: &WantedGreeks{GreekDelta, GreekGamma},
	})
	requireStatus(t, http.StatusOK, answer, err)

	got, want := answer.JSON200, blackScholes(110, 100)
	near(t, "price", got.Price, want.price, *got.Method.Tolerance)
	near(t, "first delta", got.Greeks.Deltas[0], want.delta, 1e-4)
	near(t, "cross gamma", got.Greeks.Gammas[0][1], -want.gamma*110/100, 1e-5)
	if got.Greeks.Vegas != nil {
		t.Error("vegas came unasked")
	}
}

// An empty list means no Greeks and a growth of 0 a uniform grid: a client that dropped zero values would lose both.
func TestZeroValuesReachTheServer(t *testing.T) {
	nodes := func(growth *float64) int {
		answer, err := service(t).PriceWithResponse(t.Context(), nil, PriceRequest{
			Option: oneYearCall(100), Market: market(100), Greeks: &WantedGreeks{},
			Method: &Method{Scheme: new(SchemeAdaptive), Grid: &Grid{Step: new(1.0), TimeSteps: new(1000), Growth: growth}},
		})
		requireStatus(t, http.StatusOK, answer, err)
		near(t, "price", answer.JSON200.Price, blackScholes(100, 100).price, 0.01)
		if answer.JSON200.Greeks != nil || answer.JSON200.ErrorEstimate != nil {
			t.Errorf("want neither Greeks nor an estimate: %s", answer.Body)
		}
		return answer.JSON200.Method.Nodes
	}
	if uniform, graded := nodes(new(0.0)), nodes(nil); uniform <= graded {
		t.Errorf("the uniform grid has %d nodes, and the graded one %d", uniform, graded)
	}
}

func TestPriceBatch(t *testing.T) {
	answer, err := service(t).PriceBatchWithResponse(t.Context(), nil, PriceBatchRequest{Requests: []PriceRequest{
		{Option: oneYearCall(90), Market: market(100)},
		{Option: oneYearCall(100), Market: market(-1)},
		{Option: oneYearCall(110), Market: market(100)},
	}})
	requireStatus(t, http.StatusOK, answer, err)

	results := answer.JSON200.Results
	near(t, "first price", *results[0].Price, blackScholes(100, 90).price, defaultTolerance)
	near(t, "last price", *results[2].Price, blackScholes(100, 110).price, defaultTolerance)
	if failed := results[1]; failed.Price != nil || failed.Error.Errors[0].Pointer != "/market/spot" {
		t.Errorf("want only the spot of the second request refused: %s", answer.Body)
	}
}

func quote(strike, price float64) ImpliedVolatilityRequest {
	return ImpliedVolatilityRequest{Option: oneYearCall(strike), Market: Market{Spot: new(100.0), Rate: new(rate)}, Price: price}
}

func TestImpliedVolatility(t *testing.T) {
	answer, err := service(t).ImpliedVolatilityWithResponse(t.Context(), nil, quote(105, blackScholes(100, 105).price))
	requireStatus(t, http.StatusOK, answer, err)
	near(t, "volatility", answer.JSON200.ImpliedVolatility, volatility, 1e-6)
}

func TestImpliedVolatilityBatch(t *testing.T) {
	aboveTheSpot := quote(100, 101)
	answer, err := service(t).ImpliedVolatilityBatchWithResponse(t.Context(), nil,
		ImpliedVolatilityBatchRequest{Requests: []ImpliedVolatilityRequest{aboveTheSpot, quote(90, blackScholes(100, 90).price)}})
	requireStatus(t, http.StatusOK, answer, err)

	results := answer.JSON200.Results
	if results[0].Error.Status != http.StatusUnprocessableEntity {
		t.Errorf("a call dearer than its spot was not refused: %s", answer.Body)
	}
	near(t, "volatility", *results[1].ImpliedVolatility, volatility, 1e-6)
}

func TestLadder(t *testing.T) {
	spots := []float64{120, 80, 100}
	answer, err := service(t).LadderWithResponse(t.Context(), nil, LadderRequest{Option: oneYearCall(100), Market: market(100), Spots: spots})
	requireStatus(t, http.StatusOK, answer, err)

	for i, spot := range spots {
		got, want := answer.JSON200.Points[i], blackScholes(spot, 100)
		near(t, "spot", got.Spot, spot, 0)
		near(t, "price", got.Price, want.price, defaultTolerance*spot/100)
		near(t, "delta", got.Delta, want.delta, 1e-5)
		near(t, "gamma", got.Gamma, want.gamma, 1e-6)
	}
}

func TestChain(t *testing.T) {
	want := blackScholes(100, 110)
	answer, err := service(t).ChainWithResponse(t.Context(), nil, ChainRequest{
		Market: market(100), Exercise: "european",
		Quotes: []Quote{{Type: new(OptionType("call")), Strike: new(110.0), Expiry: new(1.0), Price: &want.price}},
	})
	requireStatus(t, http.StatusOK, answer, err)

	near(t, "delta", *answer.JSON200.Results[0].Greeks.Delta, want.delta, 1e-8)
}

func TestLocalVolatility(t *testing.T) {
	want, client := blackScholes(100, 110), service(t)
	fitted, err := client.LocalVolatilityWithResponse(t.Context(), nil, ChainRequest{
		Market: market(100), Exercise: "european",
		Quotes: []Quote{{Type: new(OptionType("call")), Strike: new(110.0), Expiry: new(1.0), Price: &want.price}},
	})
	requireStatus(t, http.StatusOK, fitted, err)

	answer, err := client.PriceWithResponse(t.Context(), nil, PriceRequest{Option: oneYearCall(110), Market: fitted.JSON200.Market})
	requireStatus(t, http.StatusOK, answer, err)
	near(t, "the price", answer.JSON200.Price, want.price, 1e-3)
}

func TestPortfolio(t *testing.T) {
	answer, err := service(t).PortfolioWithResponse(t.Context(), nil, PortfolioRequest{
		Market:    market(100),
		Positions: []Position{{Quantity: 50}, {Quantity: -1, Multiplier: new(100.0), Option: new(oneYearCall(110))}},
		Scenarios: &Scenarios{SpotShifts: []float64{0.2}},
	})
	requireStatus(t, http.StatusOK, answer, err)

	got, today, shifted := answer.JSON200, blackScholes(100, 110), blackScholes(120, 110)
	near(t, "value", got.Value, 50*100-100*today.price, *got.ErrorEstimate)
	near(t, "delta", *got.Greeks.Delta, 50-100*today.delta, 1e-8)
	near(t, "price", got.Positions[1].Price, today.price, defaultTolerance)
	near(t, "scenario", got.Scenarios[0].Value, 50*120-100*shifted.price, *got.Scenarios[0].ErrorEstimate)
	near(t, "scenario's gamma", *got.Scenarios[0].Gamma, -100*shifted.gamma, 1e-8)
}

func TestConvergence(t *testing.T) {
	const levels = 3
	answer, err := service(t).ConvergenceWithResponse(t.Context(), nil, ConvergenceRequest{
		Option: oneYearCall(100), Market: market(100), Levels: levels,
		Method: &Method{Scheme: new(SchemeExplicit), Grid: &Grid{Step: new(2.0)}},
	})
	requireStatus(t, http.StatusOK, answer, err)

	study, want := answer.JSON200, blackScholes(100, 100).price
	if len(study.Levels) != levels || study.Reference.Source != ReferenceSourceClosedForm {
		t.Fatalf("want %d levels against the closed form: %s", levels, answer.Body)
	}
	for _, level := range study.Levels {
		near(t, "error", *level.Error, math.Abs(level.Price-want), 1e-12)
	}
	near(t, "order", *study.Levels[levels-1].Order, 2, 0.1)
}
