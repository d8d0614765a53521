package engine_test

import (
	"math"
	"testing"

	"boundless/internal/analytic"
	"boundless/internal/engine/enginetest"
	"boundless/internal/engine/enginetest/draw"
	"boundless/internal/models"
)

func under(model models.Model) func(*models.Request) {
	return func(r *models.Request) { r.Market.Model = model }
}

func pooleysButterfly(ask bool) *models.Request {
	return with(vanilla(models.Call, 100, 100, 0.25, 0, 0.1, 0), under(models.TwoVolatilities{Lower: 0.15, Upper: 0.25, Ask: ask}),
		paying(models.Custom{Points: []models.PayoffPoint{{Spot: 80}, {Spot: 90}, {Spot: 100, Value: 10}, {Spot: 110}, {Spot: 120}}}))
}

// Pooley, Forsyth and Vetzal (2003) print these limits. Crank-Nicolson settles on other values.
func TestPooleyForsythAndVetzal(t *testing.T) {
	fine := method(models.Method{Tolerance: 5e-5})
	near(t, "the butterfly's worst case", price(t, with(pooleysButterfly(false), fine)).Price, 2.2977, 1e-4)
	digital := paying(models.CashOrNothing{Side: models.Call, Strikes: []float64{100}, Cash: 1})
	near(t, "the digital's worst case", price(t, with(pooleysButterfly(false), digital, fine)).Price, 0.44187, 1e-4)
}

// sameAsBlackScholes holds a contract under a model against its closed form at a volatility, which moves by slope as the model's does by 1.
func sameAsBlackScholes(t *testing.T, request *models.Request, model models.Model, sigma, slope float64) {
	t.Helper()
	request = with(request, volatility(sigma), allGreeks)
	want, err := analytic.Price(&request.Contract, &request.Market)
	if err != nil {
		t.Fatal(err)
	}
	want.Greeks.Vegas[0] *= slope
	got := price(t, with(request, under(model)))
	if got.Method.Scheme != models.SchemeImplicit || got.Method.Nodes == 0 || got.ErrorEstimate > got.Method.Tolerance {
		t.Errorf("%+v gave an estimate of %g", got.Method, got.ErrorEstimate)
	}
	near(t, "price", got.Price, want.Price, got.ErrorEstimate)
	sameGreeks(t, request, &got.Greeks, &want.Greeks, 1e-3)
}

func TestARangeOfNoWidthIsBlackScholes(t *testing.T) {
	call := vanilla(models.Call, 100, 105, 1, 0, 0.04, 0.01)
	for _, request := range []*models.Request{
		call, pooleysButterfly(true), with(call, paying(models.AssetOrNothing{Side: models.Put, Strike: 95})), with(call, barrier(models.Barrier{Upper: 140, Rebate: 1})),
	} {
		sameAsBlackScholes(t, request, models.TwoVolatilities{Lower: 0.3, Upper: 0.3, Ask: true}, 0.3, 1)
	}
	sameAsBlackScholes(t, call, models.Leland(0.3, 0, 0.01, false), 0.3, 1)
}

func TestAConvexPayoffTakesOneVolatility(t *testing.T) {
	put := vanilla(models.Put, 100, 95, 0.5, 0, 0.03, 0.02)
	sameAsBlackScholes(t, put, models.TwoVolatilities{Lower: 0.1, Upper: 0.4}, 0.1, 1)
	sameAsBlackScholes(t, put, models.TwoVolatilities{Lower: 0, Upper: 0.4, Ask: true}, 0.4, 1)
	const sigma, rate, interval = 0.25, 0.005, 0.02
	leland := 2 * rate * math.Sqrt(2/math.Pi) / (sigma * math.Sqrt(interval))
	for _, sign := range []float64{-1, 1} {
		factor := math.Sqrt(1 + sign*leland)
		sameAsBlackScholes(t, put, models.Leland(sigma, rate, interval, sign > 0), sigma*factor, (1+sign*leland/2)/factor)
	}
}

// With no drift and a lower volatility of 0, the seller's worst path stops as soon as it touches the strike.
func TestADigitalWithNoLowerVolatilityIsAOneTouch(t *testing.T) {
	touch := with(vanilla(models.Call, 100, 0, 1, 0.3, 0, 0), paying(models.Constant(0)), barrier(models.Barrier{Upper: 110, Rebate: 1}))
	want, err := analytic.Price(&touch.Contract, &touch.Market)
	if err != nil {
		t.Fatal(err)
	}
	got := price(t, with(vanilla(models.Call, 100, 0, 1, 0, 0, 0), under(models.TwoVolatilities{Upper: 0.3, Ask: true}),
		paying(models.CashOrNothing{Side: models.Call, Strikes: []float64{110}, Cash: 1})))
	near(t, "price", got.Price, want.Price, min(got.ErrorEstimate, 1e-4))
}

// The buyer of a call then gets no volatility at all, and the kink ends right beside the forward.
func TestAKinkThatOnlyDriftsHasAnHonestEstimate(t *testing.T) {
	got := price(t, with(vanilla(models.Call, 100, 103, 1, 0, 0.03, 0), under(models.TwoVolatilities{Upper: 0.3}), method(models.Method{Tolerance: 0.4})))
	near(t, "price", got.Price, 100-103*math.Exp(-0.03), got.ErrorEstimate)
}

func TestBidAndAskEncloseEveryVolatilityBetween(t *testing.T) {
	for i, request := range drawn("two-volatilities-early", 10) {
		request.Method.Tolerance = 1e-3 * size(request, 0)
		model, _ := request.Market.Model.(models.TwoVolatilities)
		lower, higher := model.Bounds()
		ask := price(t, with(request, under(models.TwoVolatilities{Lower: lower, Upper: higher, Ask: true})))
		bid := price(t, with(request, under(models.TwoVolatilities{Lower: lower, Upper: higher})))
		for _, sigma := range []float64{lower, (lower + higher) / 2, higher} {
			if got := price(t, with(request, volatility(sigma))); got.Price+got.ErrorEstimate < bid.Price-bid.ErrorEstimate || got.Price-got.ErrorEstimate > ask.Price+ask.ErrorEstimate {
				t.Errorf("contract %d is worth %g at %g, outside %g to %g", i, got.Price, sigma, bid.Price, ask.Price)
			}
		}
	}
}

func TestALadderWithTwoVolatilitiesMatchesItsPrices(t *testing.T) {
	request := pooleysButterfly(false)
	request.Greeks = models.Delta | models.Gamma
	ladder, err := shared.Ladder(t.Context(), request, []float64{83, 94.5, 101, 117})
	if err != nil {
		t.Fatal(err)
	}
	for _, point := range ladder.Points {
		alone := price(t, with(request, spot(point.Spot)))
		near(t, "price", point.Price, alone.Price, point.ErrorEstimate+alone.ErrorEstimate)
		near(t, "delta", point.Delta, alone.Greeks.Deltas[0], point.DeltaError+alone.GreekErrors.Deltas[0])
		near(t, "gamma", point.Gamma, alone.Greeks.Gammas[0][0], point.GammaError+alone.GreekErrors.Gammas[0][0])
	}
}

// The independent solver is slow here, so this takes a smaller sample than the other families get.
func TestTwoVolatilitiesMatchAnIndependentSolver(t *testing.T) {
	const mostDates = 6
	for _, family := range draw.TwoVolatilityFamilies() {
		t.Run(family.Name, func(t *testing.T) {
			t.Parallel()
			sharp := 0
			for i, request := range drawn(family.Name, 7) {
				if request.Dates() > mostDates {
					continue
				}
				if request.Greeks = models.SpotGreeks; i == 1 {
					request.Greeks = models.UsualGreeks
				}
				f, err := enginetest.Check(t.Context(), shared, *request, 10, 1e6)
				if err != nil {
					t.Fatalf("contract %d: %v", i, err)
				}
				for _, v := range f.Verdicts {
					if 3*v.TruthError < v.Tolerance {
						sharp++
					}
					if !v.Covered() {
						t.Errorf("contract %d: %v", i, &v)
					}
				}
			}
			if sharp < 4 && !testing.Short() {
				t.Errorf("the truth was fine enough for only %d numbers", sharp)
			}
		})
	}
}
