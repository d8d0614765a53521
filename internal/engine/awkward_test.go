package engine_test

import (
	"testing"

	"boundless/internal/engine/enginetest/draw"
	"boundless/internal/models"
)

func volatilityCurve(numbers ...float64) func(*models.Request) {
	return func(r *models.Request) {
		model := new(models.BlackScholes)
		r.Market.Model = model
		for i := 0; i < len(numbers); i += 2 {
			model.Curve = append(model.Curve, models.CurvePoint{Time: numbers[i], Value: numbers[i+1]})
		}
	}
}

func TestVegaAcrossAPeriodWithoutVariance(t *testing.T) {
	request := with(vanilla(models.Call, 100, 110, 2, 0, 0.05, 0), allGreeks,
		dividends(models.Dividend{Time: 0.25, Amount: 2}, models.Dividend{Time: 1, Amount: 2}))
	for _, middle := range []float64{0.1, 0.10001, 0.1001} {
		got := price(t, with(request, volatilityCurve(0.25, 0.2, 1, middle, 2, 0.2)))
		near(t, "vega", got.Greeks.Vegas[0], 54.770, 0.03) // Gauss-Hermite quadrature over Black's formula
	}
}

func TestEdgesAcrossAPeriodWithoutVariance(t *testing.T) {
	for _, request := range []*models.Request{
		with(vanilla(models.Put, 100, 100, 1, 0, 0.05, 0), american),
		with(vanilla(models.Call, 100, 100, 1, 0, 0.05, 0), barrier(models.Barrier{Upper: 120, Rebate: 3})),
	} {
		request = with(request, method(models.Method{Tolerance: 1e-3}))
		flat := price(t, with(request, volatilityCurve(0.25, 0.4, 1, 0.2)))
		nearly := price(t, with(request, volatilityCurve(0.25, 0.4, 1, 0.20001)))
		if len(flat.Warnings) > 0 {
			t.Error(flat.Warnings)
		}
		near(t, "price", flat.Price, nearly.Price, 2e-3)
	}
}

func TestAJumpRightAtAStillSpotIsNotPassedOffAsExact(t *testing.T) {
	got := price(t, with(vanilla(models.Call, 100, 100, 1, 0, 0, 0), volatilityCurve(0.5, 0, 1, 0.2),
		barrier(models.Barrier{Lower: 100, MonitoringTimes: []float64{0.25}})))
	near(t, "price", got.Price, 0, got.ErrorEstimate) // the spot is at the level when it is watched
}

func TestRhoJustAboveARateOfZero(t *testing.T) {
	got := price(t, with(vanilla(models.Put, 100, 130, 1, 0.2, 1e-5, 0), american, allGreeks))
	near(t, "rho", got.Greeks.Rho, -99.7, 0.2) // a second-order implicit solver in the spot, bumped by 1e-6
}

func TestThetaWithNoRandomnessLeft(t *testing.T) {
	falling := models.Custom{Points: []models.PayoffPoint{{Spot: 90}, {Spot: 110, Value: -5}}}
	exercised := price(t, with(vanilla(models.Call, 97.37, 0, 1, 0, 0.05, 0), paying(falling), american, allGreeks))
	near(t, "exercised", exercised.Greeks.Theta, 0, 0)
	square := with(vanilla(models.Call, 100, 0, 0, 0, 0.05, 0), paying(models.Powered{Side: models.Call, Strike: 90, Exponent: 2}), allGreeks)
	near(t, "at expiry", price(t, with(square, volatilityCurve(1, 0.2))).Greeks.Theta, 0.05*100-0.05*100*20-0.04*1e4, 1e-3)
}

func TestExerciseThatBeginsLateMeetsABarrier(t *testing.T) {
	request := with(vanilla(models.Call, 97, 90, 2, 0.3, 0.05, 0), american, barrier(models.Barrier{Upper: 110, Rebate: 2}),
		func(r *models.Request) { r.Contract.ExerciseFrom = 1 })
	got, want := price(t, request), truth(request)
	near(t, "price", got.Price, want.Price, got.ErrorEstimate+want.Errors.Price)
	if got.Method.TimeSteps > 5000 {
		t.Errorf("%d steps: the corner where exercise begins is not resolved", got.Method.TimeSteps)
	}
}

// Interest on the strike only just beats each dividend, so exercise pays for a step or two, and coarse levels agree.
func TestBriefChancesToExerciseDoNotFoolTheEstimate(t *testing.T) {
	request := draw.Named("american-dividends").Draw(10455)
	got, want := price(t, request), price(t, with(request, method(models.Method{Tolerance: 1e-3})))
	near(t, "price", got.Price, want.Price, got.ErrorEstimate)
}

// The spot is a tenth of a coarse cell outside the exercise region, and worth 0.5 more than its payoff.
func TestASpotBesideAFrontIsNotTakenForExercised(t *testing.T) {
	request := draw.Named("american-near-boundary").Draw(997)
	got := price(t, with(request, method(models.Method{Tolerance: 0.058})))
	want := truth(request)
	near(t, "price", got.Price, want.Price, got.ErrorEstimate+want.Errors.Price)
}

func TestAnAmericanStaircaseOfTooManyStepsIsRefused(t *testing.T) {
	var stairs models.Custom
	for i := 0.0; i < 65; i++ {
		stairs.Points = append(stairs.Points, models.PayoffPoint{Spot: 101 + i, Value: i}, models.PayoffPoint{Spot: 101 + i, Value: i + 1})
	}
	_, err := shared.Price(t.Context(), with(plainCall, american, paying(stairs)))
	wantRefusal(t, err, "/option/points", "64 points")
}

func TestImpliedVolatilityOfALongAmerican(t *testing.T) {
	put := with(vanilla(models.Put, 100, 100, 30, 0.4, 0.05, 0), american, method(models.Method{Tolerance: 1e-3}))
	implied, err := shared.ImpliedVolatility(t.Context(), put, price(t, put).Price)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "volatility", implied.Volatility, 0.4, 2e-5)
}

func TestAPutThatFallsWithVolatilityIsRefusedForThat(t *testing.T) {
	put := with(vanilla(models.Put, 100, 100, 1, 0.8, 0.05, 0), dividends(models.Dividend{Time: 0.5, Amount: 90}))
	_, err := shared.ImpliedVolatility(t.Context(), put, price(t, put).Price)
	wantRefusal(t, err, "/price", "does not rise steadily")
}
