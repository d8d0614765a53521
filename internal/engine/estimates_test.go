package engine_test

import (
	"fmt"
	"math"
	"testing"

	"boundless/internal/analytic"
	"boundless/internal/engine/enginetest/draw"
	"boundless/internal/engine/enginetest/reference"
	"boundless/internal/models"
)

// The exercise boundary here moves too fast to be followed, and the first
// three levels all take the spot for exercised, though holding is worth more.
func TestEstimatesCoverSpotsBesideAFastBoundary(t *testing.T) {
	if testing.Short() {
		t.Skip("so fine a truth is slow under the race detector")
	}
	request := with(draw.Named("american-dividends").Draw(1922), spot(4756))
	want, _ := reference.Value(request, reference.Effort{Within: 1e-6 * size(request, 0), Updates: 1e8})
	if premium := want.Price - request.Contract.Payoff.Value([]float64{4756}); premium < 4*want.Errors.Price {
		t.Fatalf("the truth, within %g, cannot tell a premium of %g from none", want.Errors.Price, premium)
	}
	for _, share := range []float64{1e-2, 2e-6} {
		got := price(t, with(request, method(models.Method{Tolerance: share * size(request, 0)})))
		near(t, "the price", got.Price, want.Price, got.ErrorEstimate+want.Errors.Price)
	}
}

// Levels agree by luck on about one contract in a thousand, so this takes thousands.
func TestEuropeanEstimatesCoverTheDistanceToTheClosedForm(t *testing.T) {
	for i, request := range drawn("european", 5000) {
		form, err := analytic.Price(&request.Contract, &request.Market)
		if err != nil {
			continue // a fractional power has none
		}
		got := price(t, request)
		near(t, fmt.Sprint("contract ", i), got.Price, form.Price, got.ErrorEstimate+1e-12*size(request, form.Price))
	}
}

// Far out of the money, extrapolation can leave a price just below zero.
func TestNoPriceIsBelowZero(t *testing.T) {
	for i, request := range drawn("european-extreme", 400) {
		if _, signed := request.Contract.Payoff.(models.Custom); signed {
			continue
		}
		request.Method.Tolerance = 1e-3 * size(request, 0)
		if got := price(t, request).Price; math.Signbit(got) {
			t.Errorf("contract %d is worth %g", i, got)
		}
	}
}
