package engine_test

import (
	"fmt"
	"math"
	"testing"

	"boundless/internal/engine"
	"boundless/internal/engine/enginetest"
	"boundless/internal/engine/enginetest/draw"
	"boundless/internal/engine/enginetest/reference"
	"boundless/internal/models"
)

// One solve reads every time, and the independent solver prices the aged contract at each.
func TestLaddersAtLaterTimesMatchTheReference(t *testing.T) {
	for _, family := range draw.Families() {
		request := family.Draw(1)
		request.Greeks, request.Method.Slack = models.Delta|models.Gamma, 10
		expiry, s := request.Contract.Expiry, request.Market.Assets[0].Spot
		step := math.Exp(min(request.Market.StdDev(0, expiry), 1) / 2)
		times, spots := []float64{0, expiry / 50, expiry / 5, expiry * 0.6}, []float64{s / step, s, s * step}
		points := make([]models.LadderPoint, len(times)*len(spots))
		if _, _, err := shared.Ladders(t.Context(), request, times, spots, points); err != nil {
			t.Fatalf("%s: %v", family.Name, err)
		}
		for _, i := range []int{1, 5, 6, 10} {
			got, aged := points[i], with(request.Aged(times[i/len(spots)]), spot(points[i].Spot))
			truth, _, err := enginetest.Truth(aged, reference.Effort{Within: got.ErrorEstimate, Updates: 1e6})
			if err != nil {
				t.Fatal(err)
			}
			name := fmt.Sprint(family.Name, ", point ", i)
			near(t, name, got.Price, truth.Price, min(got.ErrorEstimate, engine.Tolerance(aged, models.Quantity{}, truth.Price))+truth.Errors.Price)
			for greek, value := range map[models.GreekSet]float64{models.Delta: got.Delta, models.Gamma: got.Gamma} {
				q := models.Quantity{Greek: greek}
				near(t, fmt.Sprint(name, ": ", q), value, truth.Greeks.At(q), engine.Tolerance(aged, q, value)+truth.Errors.Greeks.At(q))
			}
		}
	}
}

// While nothing diffuses, a fine grid cannot tell a small gamma from rounding. The estimate must then say so.
func TestAGammaLostInRoundingIsInItsEstimate(t *testing.T) {
	request := draw.Named("american-weekends").Draw(10)
	request.Market.Assets[0].Spot *= math.Exp(-1.2 * request.Market.StdDev(0, request.Contract.Expiry))
	request.Greeks, request.Method.Slack = models.Gamma, 10
	coarse := price(t, request)
	request.Method = models.Method{Tolerance: coarse.Method.Tolerance / 40, GreekTolerance: 1e-4}
	fine, err := shared.Price(t.Context(), request)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "gamma", fine.Greeks.Gammas[0][0], coarse.Greeks.Gammas[0][0], fine.GreekErrors.Gammas[0][0]+coarse.GreekErrors.Gammas[0][0])
}
