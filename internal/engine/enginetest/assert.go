package enginetest

import (
	"math"
	"testing"

	"boundless/internal/engine"
	"boundless/internal/models"
)

// Near fails the test unless got is within allowed of want.
func Near(t testing.TB, what string, got, want, allowed float64) {
	t.Helper()
	if !(math.Abs(got-want) <= allowed) {
		t.Errorf("%s is %.10g, want %.10g: off by %.2g, allowed %.2g", what, got, want, got-want, allowed)
	}
}

// SameGreeks holds each Greek that the request asks for to that fraction of its
// size, or of a quarter of its size at the money.
func SameGreeks(t testing.TB, request *models.Request, got, want *models.Greeks, fraction float64) {
	t.Helper()
	relative := *request
	relative.Method.GreekTolerance = fraction
	for q := range request.Greeks.Quantities(len(request.Market.Assets)) {
		if got.Known.Has(q.Greek) != want.Known.Has(q.Greek) {
			t.Errorf("%v is known on one side only", q)
		}
		Near(t, q.String(), got.At(q), want.At(q), engine.Tolerance(&relative, q, want.At(q)))
	}
}
