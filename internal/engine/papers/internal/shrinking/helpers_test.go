package shrinking_test

import (
	"testing"

	"boundless/internal/analytic"
	"boundless/internal/engine/enginetest"
	check "boundless/internal/engine/papers/internal/paperstest"
	"boundless/internal/models"
)

var schemes = []string{models.SchemeExplicit, models.SchemeSaulyev}

func closedForm(t *testing.T, request *models.Request) models.Valuation {
	t.Helper()
	form, err := analytic.Price(&request.Contract, &request.Market)
	if err != nil {
		t.Fatal(err)
	}
	return form
}

// honest checks that a price is within its estimate, and the estimate within the tolerance.
func honest(t *testing.T, result *models.Result, truth, truthError float64) {
	t.Helper()
	enginetest.Near(t, "the price", result.Price, truth, result.ErrorEstimate+truthError)
	enginetest.Near(t, "the estimate", result.ErrorEstimate, 0, result.Method.Tolerance)
}

// oneAsset is the market of the papers' one-asset tables.
func oneAsset(scheme string, payoff models.Payoff, expiry float64, grid *models.Grid) *models.Request {
	request := check.Request(scheme, payoff, 1, 0, grid)
	request.Contract.Expiry = expiry
	return request
}

// twoAssets is the call on the maximum of the papers' two-asset tables.
func twoAssets(scheme string, expiry, correlation float64, grid *models.Grid) *models.Request {
	request := check.Request(scheme, models.Max{Side: models.Call, Strikes: []float64{100, 100}}, 2, correlation, grid)
	request.Contract.Expiry = expiry
	return request
}

func call(strike float64) models.Payoff { return models.Vanilla{Side: models.Call, Strike: strike} }
