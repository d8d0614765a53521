package engine_test

import (
	"math"
	"testing"

	"boundless/internal/models"
)

func bondOption(side models.Side, strike, expiry float64, flows ...models.CashFlow) *models.Request {
	return &models.Request{
		Contract: models.Contract{Payoff: models.Bond{Side: side, Strike: strike, CashFlows: flows}, Expiry: expiry},
		Market:   models.Market{Model: models.HullWhite{MeanReversion: 0.1, Sigma: 0.01}, Assets: []models.Asset{{Spot: 1}}, Rate: 0.04},
		Greeks:   models.Vega | models.Rho,
	}
}

// fiveYearSwaption may be exercised at the end of each of the first five years, into a swap that ends after the sixth.
func fiveYearSwaption(side models.Side, coupon float64) *models.Request {
	var flows []models.CashFlow
	for year := 2.0; year <= 6; year++ {
		flows = append(flows, models.CashFlow{Time: year, Amount: coupon})
	}
	request := bondOption(side, 100, 5, append(flows, models.CashFlow{Time: 6, Amount: 100})...)
	request.Contract.Exercise, request.Contract.ExerciseTimes = models.Bermudan, []float64{1, 2, 3, 4}
	return request
}

// Hull's Options, Futures, and Other Derivatives prices this put at 1.8093. The two rates lie on its table's curve.
func TestHullsPutOnAZeroCouponBond(t *testing.T) {
	request := bondOption(models.Put, 63, 3, models.CashFlow{Time: 9, Amount: 100})
	request.Market.Rate, request.Market.RateCurve = 0, models.Curve{{Time: 3, Value: 0.06304557}, {Time: 9, Value: 0.0739741}}
	for scheme, ran := range map[string]string{"": models.SchemeCone, models.SchemeAnalytic: models.SchemeAnalytic, models.SchemeAuto: models.SchemeAnalytic} {
		got := price(t, with(request, method(models.Method{Scheme: scheme})))
		if near(t, "price by "+ran, got.Price, 1.8093, 5e-5); got.Method.Scheme != ran {
			t.Errorf("%q ran %s", scheme, got.Method.Scheme)
		}
	}
}

func TestJamshidianMatchesQuadrature(t *testing.T) {
	for _, request := range drawn("bond-european", 40) {
		request.Greeks, request.Method.Scheme = models.Vega|models.Rho, models.SchemeAnalytic
		got, want := price(t, request), truth(request)
		near(t, "price", got.Price, want.Price, 1e-11*size(request, 0))
		sameGreeks(t, request, &got.Greeks, &want.Greeks, 1e-5)
	}
}

func TestABondThatPaysAndThenOwesNeedsTheGrid(t *testing.T) {
	// Its value first rises with the rate and then falls, so the call pays between two rates.
	request := bondOption(models.Call, 99, 2, models.CashFlow{Time: 5, Amount: 200}, models.CashFlow{Time: 12, Amount: -117})
	_, err := shared.Price(t.Context(), with(request, method(models.Method{Scheme: models.SchemeAnalytic})))
	wantRefusal(t, err, "/method/scheme", "negative cash flow after a positive one")
	got, want := price(t, with(request, method(models.Method{Scheme: models.SchemeAuto}))), truth(request)
	if near(t, "price", got.Price, want.Price, got.ErrorEstimate); got.Method.Scheme != models.SchemeCone || got.Price < 1e-3 {
		t.Errorf("%s gave %g", got.Method.Scheme, got.Price)
	}
}

func TestWithNoRateVolatilityTheHolderTakesTheBestDate(t *testing.T) {
	request := fiveYearSwaption(models.Call, 5)
	want := -100*math.Exp(-0.04) + 100*math.Exp(-0.04*6)
	for year := 2.0; year <= 6; year++ {
		want += 5 * math.Exp(-0.04*year)
	}
	still, calm := price(t, with(request, under(models.HullWhite{}))), price(t, with(request, under(models.HullWhite{Sigma: 1e-6})))
	near(t, "price", still.Price, want, 1e-10)
	near(t, "price on the grid", calm.Price, want, calm.ErrorEstimate)
	near(t, "rho", still.Greeks.Rho, calm.Greeks.Rho, 1e-3)
}

func TestExerciseDatesThatDifferByRoundingAreOne(t *testing.T) {
	request := fiveYearSwaption(models.Put, 4)
	twice := with(request, func(r *models.Request) { r.Contract.ExerciseTimes = []float64{1, 2 - 4e-16, 2, 3 - 8e-16, 4} })
	near(t, "price", price(t, twice).Price, price(t, request).Price, 1e-9)
}

func TestABermudanSwaptionConvergesAtFourthOrder(t *testing.T) {
	request := fiveYearSwaption(models.Put, 4)
	want, errors := truth(request).Price, []float64{}
	for _, steps := range []int{203, 812} {
		got := price(t, with(request, method(models.Method{Grid: &models.Grid{TimeSteps: steps}})))
		if errors = append(errors, math.Abs(got.Price-want)); got.Method.TimeSteps != steps {
			t.Errorf("took %d steps, want %d", got.Method.TimeSteps, steps)
		}
	}
	near(t, "order in the spacing", math.Log2(errors[0]/errors[1]), 4, 0.5)
}
