package heston_test

import (
	"fmt"
	"math"
	"testing"

	"boundless/internal/engine"
	"boundless/internal/engine/enginetest"
	"boundless/internal/engine/enginetest/draw"
	"boundless/internal/models"
)

// shared has a low work limit, so that no Greek holds a test up.
var shared = engine.New(engine.Config{MaxWork: 3e8})

func vanilla(side models.Side, spot, strike, expiry, rate float64, h models.Heston) *models.Request {
	return &models.Request{
		Contract: models.Contract{Payoff: models.Vanilla{Side: side, Strike: strike}, Expiry: expiry},
		Market:   models.Market{Model: h, Assets: []models.Asset{{Spot: spot}}, Rate: rate},
	}
}

func price(t *testing.T, request *models.Request, scheme string) models.Result {
	t.Helper()
	asked := *request
	asked.Method.Scheme = scheme
	result, err := shared.Price(t.Context(), &asked)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// The parameters are cases 1 and 3 of in 't Hout and Foulon (2010). The prices are from an independent quadrature.
func TestInTHoutAndFoulon(t *testing.T) {
	for want, request := range map[float64]*models.Request{
		8.894869360054:  vanilla(models.Call, 100, 100, 1, 0.025, models.Heston{V0: 0.04, Theta: 0.04, Kappa: 1.5, Xi: 0.3, Rho: -0.9}),
		21.108982413790: vanilla(models.Call, 100, 100, 3, 0.03, models.Heston{V0: 0.0707, Theta: 0.0707, Kappa: 0.6067, Xi: 0.2928, Rho: -0.7571}),
	} {
		enginetest.Near(t, "the formula", price(t, request, models.SchemeAnalytic).Price, want, 1e-9)
		grid := price(t, request, "")
		enginetest.Near(t, "the grid", grid.Price, want, min(grid.ErrorEstimate, 1e-3))
	}
}

// Ikonen and Toivanen (2008) give these American puts to five decimals, at spots from 8 to 12.
func TestIkonenAndToivanen(t *testing.T) {
	for variance, published := range map[float64][]float64{
		0.0625: {2.00000, 1.10763, 0.52004, 0.21368, 0.08205},
		0.25:   {2.07838, 1.33365, 0.79598, 0.44828, 0.24281},
	} {
		request := vanilla(models.Put, 10, 10, 0.25, 0.1, models.Heston{V0: variance, Theta: 0.16, Kappa: 5, Xi: 0.9, Rho: 0.1})
		request.Contract.Exercise = models.American
		for i, want := range published {
			request.Market.Assets[0].Spot = float64(8 + i)
			got := price(t, request, "")
			enginetest.Near(t, fmt.Sprint("spot ", 8+i, ", variance ", variance), got.Price, want, min(got.ErrorEstimate+3e-5, got.Method.Tolerance))
		}
	}
}

func TestNoVolatilityOfVarianceIsBlackScholes(t *testing.T) {
	for _, family := range draw.HestonFamilies() {
		for number := range 6 {
			request := family.Draw(number)
			h := request.Market.Model.(models.Heston)
			if h.Xi, h.Theta = 0, h.V0; h.V0 == 0 {
				continue
			}
			request.Market.Model = h
			got := price(t, request, "")
			request.Market.Model, request.Method.Tolerance = models.Flat(math.Sqrt(h.V0)), got.Method.Tolerance/30
			want := price(t, request, "")
			enginetest.Near(t, fmt.Sprint(family.Name, " ", number), got.Price, want.Price, got.ErrorEstimate+want.ErrorEstimate)
		}
	}
}

func TestAKnownPathOfVarianceIsItsMean(t *testing.T) {
	request := vanilla(models.Put, 100, 95, 2, 0.03, models.Heston{V0: 0.01, Theta: 0.09, Kappa: 1, Rho: -0.5})
	formula, grid := price(t, request, models.SchemeAnalytic), price(t, request, "")
	request.Market.Model = models.Flat(math.Sqrt(0.09 - 0.08*(1-math.Exp(-2))/2))
	want := price(t, request, models.SchemeAnalytic).Price
	enginetest.Near(t, "the formula", formula.Price, want, 1e-10)
	enginetest.Near(t, "the grid", grid.Price, want, grid.ErrorEstimate)
}

func TestEveryGreekAgreesByFormulaGridAndBumps(t *testing.T) {
	request := vanilla(models.Call, 100, 104, 0.7, 0.04, models.Heston{V0: 0.06, Theta: 0.04, Kappa: 2, Xi: 0.5, Rho: -0.5})
	request.Market.Assets[0].Yield, request.Greeks = 0.02, request.Market.Greeks()
	formula := price(t, request, models.SchemeAnalytic)
	request.Method.Bumps = true
	bumped := price(t, request, models.SchemeAnalytic)
	enginetest.SameGreeks(t, request, &bumped.Greeks, &formula.Greeks, 1e-4)
	for _, request.Method.Bumps = range []bool{false, true} {
		grid := price(t, request, "")
		enginetest.SameGreeks(t, request, &grid.Greeks, &formula.Greeks, 1e-3)
	}
}

// With no correlation and no carry, a down-and-out call is a call less K / B puts struck at B^2 / K (Carr and Lee, 2009).
func TestABarrierMeetsPutCallSymmetryWithTheFellerConditionBroken(t *testing.T) {
	h := models.Heston{V0: 0.05, Theta: 0.04, Kappa: 1, Xi: 1}
	call := vanilla(models.Call, 100, 102, 1, 0, h)
	in := 102.0 / 90 * price(t, vanilla(models.Put, 100, 90*90/102.0, 1, 0, h), models.SchemeAnalytic).Price
	for knockIn, want := range map[bool]float64{true: in, false: price(t, call, models.SchemeAnalytic).Price - in} {
		// A call on an asset that pays nothing is never exercised early.
		for _, call.Contract.Exercise = range []models.Exercise{models.European, models.American} {
			call.Contract.Barrier, call.Method.Tolerance = &models.Barrier{Lower: 90, KnockIn: knockIn}, 2e-3
			got := price(t, call, "")
			enginetest.Near(t, fmt.Sprint("knock-in ", knockIn, ", exercise ", call.Contract.Exercise), got.Price, want, min(got.ErrorEstimate, 2e-3))
		}
	}
}

// Steps that solve along the variance first blow up on this contract.
func TestALongContractWithStrongCorrelationIsStable(t *testing.T) {
	request := vanilla(models.Call, 100, 112, 3, 0.002, models.Heston{V0: 0.013, Theta: 0.029, Kappa: 4.8, Xi: 0.9, Rho: -0.87})
	request.Method.Tolerance = 5e-3
	enginetest.Near(t, "the price", price(t, request, "").Price, price(t, request, models.SchemeAnalytic).Price, 5e-3)
}

// A strike that all but touches the barrier makes a tiny cell. With no carry the call is worth the spot less the barrier.
func TestATinyCellIsStable(t *testing.T) {
	request := vanilla(models.Call, 100, 95.0001, 1, 0, models.Heston{V0: 0.04, Theta: 0.04, Kappa: 2, Xi: 0.5, Rho: -0.7})
	request.Contract.Barrier, request.Method.Tolerance = &models.Barrier{Lower: 95}, 1e-3
	enginetest.Near(t, "the call", price(t, request, "").Price, 5, 1e-3)
	request.Contract.Payoff, request.Contract.Barrier.Lower = models.Vanilla{Side: models.Put, Strike: 100}, 99.9999
	enginetest.Near(t, "a put that pays next to nothing", price(t, request, "").Price, 0, 1e-3)
}

func TestLaddersMatchSinglePricesTodayAndLater(t *testing.T) {
	request := vanilla(models.Put, 100, 100, 1, 0.05, models.Heston{V0: 0.05, Theta: 0.04, Kappa: 2, Xi: 0.4, Rho: -0.5})
	request.Contract.Exercise, request.Contract.Barrier = models.American, &models.Barrier{Upper: 125}
	times, spots := []float64{0, 0.3}, []float64{60, 93.3, 104, 124, 130}
	points := make([]models.LadderPoint, len(times)*len(spots))
	if _, _, err := shared.Ladders(t.Context(), request, times, spots, points); err != nil {
		t.Fatal(err)
	}
	for i, point := range points {
		alone := request.Aged(times[i/len(spots)])
		alone.Market.Assets[0].Spot = point.Spot
		want := price(t, alone, "")
		enginetest.Near(t, fmt.Sprint("point ", i), point.Price, want.Price, want.Method.Tolerance+want.ErrorEstimate)
	}
}

func TestEstimatesCoverTheErrors(t *testing.T) {
	for _, family := range draw.HestonFamilies() {
		f, err := enginetest.Check(t.Context(), shared, *family.Draw(0), 10, 0)
		if err != nil {
			t.Fatalf("%s: %v", family.Name, err)
		}
		if v := &f.Verdicts[0]; !v.Covered() || !v.Within() || v.TruthError > v.Tolerance {
			t.Errorf("%s: %v", family.Name, v)
		}
	}
}
