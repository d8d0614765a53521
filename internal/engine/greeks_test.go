package engine_test

import (
	"fmt"
	"math"
	"testing"

	"boundless/internal/models"
)

func greeks(set models.GreekSet) func(*models.Request) {
	return func(r *models.Request) { r.Greeks = set }
}

func TestFurtherGreeksMatchDifferencesOfIndependentOnes(t *testing.T) {
	base := with(vanilla(models.Put, 100, 105, 0.75, 0.3, 0.05, 0.02), american, dividends(models.Dividend{Time: 0.3, Amount: 1.5}), greeks(models.Delta))
	at := func(sigma, yield, years float64) models.Valuation {
		moved := with(base, volatility(0.3+sigma))
		moved.Market.Assets[0].Yield += yield
		moved.Contract, moved.Market = *moved.Contract.Aged(years), *moved.Market.Aged(years)
		return truth(moved).Valuation
	}
	const step, day = 0.01, 1.0 / 365
	today, up, down := at(0, 0, 0), at(step, 0, 0), at(-step, 0, 0)
	want := models.Greeks{
		Known: models.AllGreeks &^ models.UsualGreeks,
		Vanna: (up.Greeks.Deltas[0] - down.Greeks.Deltas[0]) / (2 * step), Volga: (up.Price - 2*today.Price + down.Price) / (step * step),
		Charm:       (at(0, 0, day).Greeks.Deltas[0] - at(0, 0, -day).Greeks.Deltas[0]) / (2 * day),
		DividendRho: (at(0, 1e-3, 0).Price - at(0, -1e-3, 0).Price) / 2e-3, Decay: at(0, 0, day).Price - today.Price,
	}
	for _, m := range []models.Method{{}, {Bumps: true}, {Scheme: models.SchemeImplicit}} {
		request := with(base, greeks(want.Known), method(m))
		got := price(t, request)
		sameGreeks(t, request, &got.Greeks, &want, 1.5e-3)
	}
}

func TestTangentsMatchBumps(t *testing.T) {
	for _, family := range []string{
		"american", "american-curves", "american-dividends", "bermudan", "european-dividends", "barrier-on-dates", "futures",
	} {
		carried := 0
		for i, request := range drawn(family, 10) {
			request.Greeks = models.Vega | models.Rho | models.DividendRho
			got, want := price(t, request), price(t, with(request, method(models.Method{Bumps: true})))
			if got.Method.GreeksBy == models.ByTangents {
				carried++
			}
			for q := range want.Greeks.Known.Quantities(1) {
				near(t, fmt.Sprint(family, " ", i, ": ", q), got.Greeks.At(q), want.Greeks.At(q), got.GreekErrors.At(q)+want.GreekErrors.At(q)+1e-7*math.Abs(want.Greeks.At(q)))
			}
		}
		if carried == 0 && !testing.Short() {
			t.Errorf("%s has no tangents", family)
		}
	}
}

func TestFurtherGreeksOfTheIntegralEquation(t *testing.T) {
	request := with(vanilla(models.Call, 100, 95, 0.75, 0.3, 0.02, 0.06), american, greeks(models.AllGreeks&^models.Correlation))
	got, want := price(t, with(request, method(models.Method{Scheme: models.SchemeAnalytic}))), price(t, request)
	if sameGreeks(t, request, &got.Greeks, &want.Greeks, 1e-3); got.Warnings != nil {
		t.Error(got.Warnings)
	}
}

func TestAFutureStandsStillUnderRho(t *testing.T) {
	request := with(vanilla(models.Call, 100, 95, 2, 0.3, 0.05, 0.05), greeks(models.Rho), func(r *models.Request) { r.Market.Assets[0].Future = true })
	for _, m := range []models.Method{{}, {Bumps: true}, {Scheme: models.SchemeAnalytic}, {Scheme: models.SchemeAdaptive}} {
		got := price(t, with(request, method(m)))
		near(t, "rho by "+got.Method.GreeksBy, got.Greeks.Rho, -2*got.Price, 0.02)
	}
}

// Each value was confirmed by two methods that share no code with the engine.
func TestGreeksBesideABoundary(t *testing.T) {
	put := price(t, with(vanilla(models.Put, 75.855, 100, 0.9967, 0.097, 0.0144, 0.0176), american, greeks(models.Rho)))
	near(t, "rho beside the exercise boundary", put.Greeks.Rho, -1.69275, put.GreekErrors.Rho+0.004)
	knockOut := price(t, with(vanilla(models.Put, 100, 99.402, 0.3155, 0.02635, 0.0916, 0.0208), barrier(models.Barrier{Lower: 99.98501, Rebate: 1.61}),
		greeks(models.Theta), method(models.Method{GreekTolerance: 1e-4})))
	near(t, "theta beside a barrier", knockOut.Greeks.Theta, -0.0063877, knockOut.GreekErrors.Theta+3e-5)
}

func TestVegaAtTheEdgeOfTheValidCurvesIsOfSecondOrder(t *testing.T) {
	// No variance accrues after the first point, so the curve cannot be bumped down.
	curve := func(r *models.Request) {
		r.Market.Model = &models.BlackScholes{Curve: models.Curve{{Time: 0.25, Value: 0.4}, {Time: 1, Value: 0.2}}}
	}
	request := with(vanilla(models.Call, 100, 140, 1, 0, 0.03, 0), curve, greeks(models.Vega))
	want := price(t, request).Greeks.Vegas[0]
	got := price(t, with(request, method(models.Method{Bumps: true, Grid: &models.Grid{TimeSteps: 1000}})))
	near(t, "vega", got.Greeks.Vegas[0], want, 2e-5*want)
}

func TestWithNoVolatility(t *testing.T) {
	call := price(t, with(vanilla(models.Call, 100, 80, 2, 0, 0.05, 0), greeks(models.Rho)))
	near(t, "rho", call.Greeks.Rho, 2*(100-call.Price), 1e-4)
	// The spot grows to the level after 1 year, when the put is best exercised at once.
	knockIn := price(t, with(vanilla(models.Put, 100, 150, 2, 0, 0.05, 0), american, barrier(models.Barrier{Upper: 105.12710963760242, KnockIn: true})))
	near(t, "an American knock-in", knockIn.Price, 150*0.951229424500714-100, 1e-8)
}

func TestDividendsAtOneMomentComeInTheOrderGiven(t *testing.T) {
	cash, share := models.Dividend{Time: 0.5, Amount: 10}, models.Dividend{Time: 0.5, Fraction: 0.2}
	for _, list := range [][]models.Dividend{{cash, share}, {share, cash}} {
		request := with(plainCall, dividends(list...))
		got := price(t, request)
		near(t, "the price", got.Price, truth(request).Price, 2e-4)
	}
}

func TestAPutIsExercisedOnceTheSpotIsWipedOut(t *testing.T) {
	request := with(vanilla(models.Put, 100, 100, 1, 0.1, 0.1, 0), dividends(models.Dividend{Time: 0.25, Amount: 500}), func(r *models.Request) {
		r.Contract.Exercise, r.Contract.ExerciseTimes = models.Bermudan, []float64{0.5}
	})
	// The cone exercises a vanilla by a way of its own.
	points := models.Custom{Points: []models.PayoffPoint{{Spot: 50, Value: 50}, {Spot: 100}, {Spot: 150}}}
	for name, variant := range map[string]*models.Request{
		"a vanilla": request, "a custom payoff": with(request, paying(points)),
		"the implicit scheme": with(request, method(models.Method{Scheme: models.SchemeImplicit})),
	} {
		near(t, name, price(t, variant).Price, 95.1229424500714, 1e-4)
	}
}
