package engine_test

import (
	"fmt"
	"math"
	"testing"

	"boundless/internal/engine/enginetest/draw"
	"boundless/internal/models"
)

func checkLadder(t *testing.T, name string, request *models.Request, spots []float64) models.Ladder {
	t.Helper()
	ladder, err := shared.Ladder(t.Context(), request, spots)
	if err != nil || len(ladder.Points) != len(spots) || len(ladder.Warnings) > 0 {
		t.Fatalf("%s: %+v, %v", name, ladder, err)
	}
	deviation := math.Sqrt(request.Market.Variance(request.Contract.Expiry))
	for i, point := range ladder.Points {
		single := with(request, spot(spots[i]), func(r *models.Request) { r.Greeks = models.Delta | models.Gamma })
		want, at := price(t, single), fmt.Sprintf("%s at %g", name, spots[i])
		unit := size(single, want.Price) / spots[i]
		near(t, at+": spot", point.Spot, spots[i], 0)
		near(t, at, point.Price, want.Price, min(point.ErrorEstimate, 1.001*want.Method.Tolerance)+want.ErrorEstimate)
		near(t, at+": delta", point.Delta, want.Greeks.Deltas[0], 2e-3*max(math.Abs(point.Delta), unit))
		near(t, at+": gamma", point.Gamma, want.Greeks.Gammas[0][0], 1e-2*max(math.Abs(point.Gamma), unit/spots[i]/deviation))
	}
	return ladder
}

func TestLadderMatchesSinglePrices(t *testing.T) {
	for _, family := range append(draw.Families(), draw.AsianFamilies()...) {
		for i, request := range drawn(family.Name, 3) {
			step := math.Exp(min(math.Sqrt(request.Market.Variance(request.Contract.Expiry)), 1))
			s := request.Market.Assets[0].Spot
			checkLadder(t, fmt.Sprint(family.Name, " ", i), request, []float64{s * step, s / step / step, s, s / step, s})
		}
	}
}

func TestOneGridServesALadder(t *testing.T) {
	var spots []float64
	for s := 60.0; s < 160; s++ {
		spots = append(spots, s)
	}
	for name, request := range map[string]*models.Request{
		"european": plainCall,
		"american": with(vanilla(models.Put, 100, 100, 1, 0.3, 0.05, 0), american),
	} {
		if ladder := checkLadder(t, name, request, spots); ladder.Method.Solves > 7 {
			t.Errorf("%s took %d solves", name, ladder.Method.Solves)
		}
	}
}

func TestLadderOverAHugeRangeOrAnotherScheme(t *testing.T) {
	checkLadder(t, "range", plainCall, []float64{1e-6, 1, 100, 1e9})
	checkLadder(t, "analytic", with(plainCall, method(models.Method{Scheme: models.SchemeAnalytic})), []float64{90, 110})
}
