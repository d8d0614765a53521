package models_test

import (
	"math"
	"testing"

	"boundless/internal/models"
)

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-12*max(1, math.Abs(want))) {
		t.Errorf("%s = %.15g, want %.15g", what, got, want)
	}
}

func custom(numbers ...float64) (payoff models.Custom) {
	for i := 0; i < len(numbers); i += 2 {
		payoff.Points = append(payoff.Points, models.PayoffPoint{Spot: numbers[i], Value: numbers[i+1]})
	}
	return payoff
}

func TestPiecesAgreeWithValues(t *testing.T) {
	payoffs := []models.Piecewise{
		custom(90, 0, 110, 10), custom(0, 5, 100, -5, 100, 3, 120, 4), custom(100, 1, 100, 2), custom(0, 1, 0, 2, 50, 3, 50, 0),
	}
	for _, side := range []models.Side{models.Call, models.Put} {
		for _, strike := range []float64{0, 100} {
			payoffs = append(payoffs,
				models.Vanilla{Side: side, Strike: strike}, models.AssetOrNothing{Side: side, Strike: strike},
				models.CashOrNothing{Side: side, Strikes: []float64{strike}, Cash: 7},
				models.Power{Side: side, Strike: strike, Exponent: 1.1}, models.Powered{Side: side, Strike: strike, Exponent: 0.5})
		}
	}
	for _, side := range []models.Side{models.Call, models.Put} {
		payoffs = append(payoffs, models.Power{Side: side, Strike: 75, Exponent: 1e-4}, models.Power{Side: side, Strike: 0.5, Exponent: 1e-4})
	}
	for _, payoff := range payoffs {
		pieces := payoff.AppendPieces(nil)
		if last := pieces[len(pieces)-1]; math.IsInf(last.From, 1) {
			t.Errorf("%+v has a piece that begins at infinity", payoff)
		}
		for _, spot := range []float64{0.01, 49, 99.9, 100.1, 115, 1e4} {
			near(t, payoff.Name(), pieces[models.PieceAt(pieces, spot)].At(spot), payoff.Value([]float64{spot}))
		}
	}
}

func TestCustomExtendsItsEndsAndJumps(t *testing.T) {
	payoff := custom(90, 0, 100, 5, 100, 8, 110, 6)
	for spot, want := range map[float64]float64{80: -5, 95: 2.5, 100: 8, 120: 4} {
		near(t, "value", payoff.Value([]float64{spot}), want)
	}
}

func TestCurvesHaveFlatForwards(t *testing.T) {
	market := models.Market{
		Assets:    []models.Asset{{Spot: 100}},
		RateCurve: models.Curve{{Time: 1, Value: 0.02}, {Time: 2, Value: 0.03}},
		Model:     &models.BlackScholes{Curve: models.Curve{{Time: 1, Value: 0.2}, {Time: 2, Value: 0.3}}},
	}
	for time, want := range map[float64][4]float64{
		0.5: {0.01, 0.02, 0.02, 0.04}, 1: {0.02, 0.04, 0.04, 0.14}, 1.5: {0.04, 0.04, 0.11, 0.14}, 3: {0.10, 0.04, 0.32, 0.14},
	} {
		near(t, "interest", market.Interest(time), want[0])
		near(t, "short rate", market.ShortRate(time), want[1])
		near(t, "variance", market.Variance(time), want[2])
		near(t, "forward variance", market.Model.(models.Diffusion).ForwardVariance(time), want[3])
	}
	shifted, _ := market.Bumped(models.Quantity{Greek: models.Rho}, 0.01)
	near(t, "shifted interest", shifted.Interest(3), 0.13)
	near(t, "interest after a shifted copy", market.Interest(3), 0.10)
}

func TestSurfaceIsBilinearAndFlatOutside(t *testing.T) {
	surface := models.NewSurface([]float64{1, 2}, []float64{90, 110}, [][]float64{{0.4, 0.2}, {0.3, 0.5}})
	near(t, "inside", surface.At(1.5, 95), 0.35)
	near(t, "before and above", surface.At(0, 200), 0.2)
	near(t, "after and below", surface.At(9, 1), 0.3)
}
