package engine_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"boundless/internal/analytic"
	"boundless/internal/models"
)

func TestPricesAndGreeksMatchClosedForms(t *testing.T) {
	for family, relative := range map[string]float64{"european": 1e-5, "european-extreme": 1e-5, "barrier": 2e-3} {
		count, compared := 400, 0
		if family == "barrier" {
			count = 120
		}
		for i, request := range drawn(family, count) {
			form, err := analytic.Price(&request.Contract, &request.Market)
			if err != nil {
				continue
			}
			compared++
			name, result := fmt.Sprint(family, " ", i), price(t, with(request, allGreeks))
			near(t, name, result.Price, form.Price, result.Method.Tolerance)
			if form.Price < 1e3*size(request, 0) { // beyond that, the price's rounding swamps the Greeks
				sameGreeks(t, with(request, allGreeks), &result.Greeks, &form.Greeks, relative)
			}
		}
		if compared < 5 {
			t.Errorf("%s: only %d contracts had a closed form", family, compared)
		}
	}
}

func TestFractionalPowerMatchesQuadrature(t *testing.T) {
	const strike, rate = 110.0, 0.03
	for _, volatility := range []float64{0.3, 2.5} {
		for _, power := range []float64{0.1, 0.5, 1.5} {
			for _, side := range []models.Side{models.Call, models.Put} {
				payoff := models.Powered{Side: side, Strike: strike, Exponent: power}
				// z = kink + s t^10 flattens the singular point.
				kink := (math.Log(strike/100) - rate + volatility*volatility/2) / volatility
				want := math.Exp(-rate) * quad.Fixed(func(t float64) float64 {
					z := kink + float64(side)*math.Pow(t, 10)
					paid := math.Pow(strike*math.Abs(math.Expm1(volatility*(z-kink))), power)
					return paid * math.Exp(-z*z/2) / math.Sqrt(2*math.Pi) * 10 * math.Pow(t, 9)
				}, 0, 1.33, 400, nil, 0)
				request := with(vanilla(side, 100, strike, 1, volatility, rate, 0), paying(payoff))
				got := price(t, request)
				near(t, fmt.Sprintf("%+v", payoff), got.Price, want, got.ErrorEstimate)

				// A barrier out of reach sends the same payoff through the staged cone.
				if volatility < 1 {
					got = price(t, with(request, barrier(models.Barrier{Lower: 1e-3})))
					near(t, fmt.Sprintf("%+v, staged", payoff), got.Price, want, got.ErrorEstimate)
				}
			}
		}
	}
}

func TestBarriersUnderStrongDrift(t *testing.T) {
	for _, volatility := range []float64{0.02, 0.004} {
		for _, b := range []models.Barrier{{Lower: 99.9, Rebate: 2}, {Upper: 109, Rebate: 2}, {Upper: 110.6, KnockIn: true}} {
			request := with(vanilla(models.Call, 100, 102, 1, volatility, 0.1, 0), barrier(b))
			form, err := analytic.Price(&request.Contract, &request.Market)
			if err != nil {
				t.Fatal(err)
			}
			got := price(t, request)
			near(t, fmt.Sprintf("volatility %g, %+v", volatility, b), got.Price, form.Price, min(got.ErrorEstimate, got.Method.Tolerance))
		}
	}
}
