// Package paperstest holds the papers' schemes against prices found by other means than a grid in the spot.
package paperstest

import (
	"encoding/json"
	"errors"
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"boundless/internal/analytic"
	"boundless/internal/engine"
	"boundless/internal/engine/enginetest"
	"boundless/internal/engine/enginetest/draw"
	"boundless/internal/models"
)

var multiple = flag.Int("contracts", 1, "multiplies the number of seeded contracts")

// Engine has the service's default limits.
var Engine = engine.New(engine.Config{})

// Price fails the test if the request is refused.
func Price(t *testing.T, request *models.Request) models.Result {
	t.Helper()
	result, err := Engine.Price(t.Context(), request)
	if err != nil {
		t.Fatalf("%v\n%+v", err, *request)
	}
	return result
}

// Truth is the closed form, or else the cone's answer, with a bound on its price's error.
func Truth(t *testing.T, request *models.Request) (truth models.Valuation, uncertainty float64) {
	t.Helper()
	if form, err := analytic.Price(&request.Contract, &request.Market); err == nil {
		return form, 1e-12 * enginetest.Size(request, form.Price)
	}
	byCone := *request
	byCone.Method = models.Method{}
	result := Price(t, &byCone)
	return models.Valuation{Price: result.Price, Greeks: result.Greeks}, result.ErrorEstimate
}

// Range bounds the contracts that are drawn, as draw.Tame does.
type Range struct {
	Assets              int
	StdDev, Correlation float64
}

// Each visits so many seeded requests, and stops at the first that fails the test.
func (r Range) Each(t *testing.T, scheme string, count int, visit func(*models.Request)) {
	t.Helper()
	if testing.Short() {
		count = (count + 4) / 5
	}
	for number := range count * *multiple {
		request := draw.Tame(r.Assets, r.StdDev, r.Correlation).Draw(number)
		request.Method.Scheme = scheme
		if visit(request); t.Failed() {
			t.Fatalf("on %T %+v", request.Contract.Payoff, *request)
		}
	}
}

// KeepsPromise checks that the estimate covers the error and meets the tolerance.
func KeepsPromise(t *testing.T, request *models.Request) {
	t.Helper()
	got := Price(t, request)
	want, uncertainty := Truth(t, request)
	enginetest.Near(t, "the price", got.Price, want.Price, got.ErrorEstimate+uncertainty)
	enginetest.Near(t, "the estimate", got.ErrorEstimate, 0, got.Method.Tolerance)
}

// GreeksAgree checks every Greek to that fraction of its size, or of a quarter of its size at the money.
func GreeksAgree(t *testing.T, request *models.Request, fraction float64) {
	t.Helper()
	request.Greeks = models.UsualGreeks
	want, _ := Truth(t, request)
	got := Price(t, request)
	enginetest.SameGreeks(t, request, &got.Greeks, &want.Greeks, fraction)
}

// Refused checks that the request is refused at this pointer, and returns the reason.
func Refused(t *testing.T, request *models.Request, pointer string) string {
	t.Helper()
	_, err := Engine.Price(t.Context(), request)
	var refusal *models.Refusal
	if !errors.As(err, &refusal) || refusal.Pointer != pointer {
		t.Fatalf("got %v, want a refusal at %s", err, pointer)
	}
	return refusal.Detail
}

// Suggested reads the grid that a refusal says would work.
func Suggested(t *testing.T, detail string) *models.Grid {
	t.Helper()
	_, text, _ := strings.Cut(detail, "would work: ")
	var grid models.Grid
	if err := json.Unmarshal([]byte(strings.NewReplacer("time_steps", "TimeSteps", "uniform_to", "UniformTo").Replace(text)), &grid); err != nil {
		t.Fatalf("no grid in %q: %v", detail, err)
	}
	return &grid
}

// Warns reports whether the result has a warning of this code that mentions the text.
func Warns(result models.Result, code, text string) bool {
	return slices.ContainsFunc(result.Warnings, func(w models.Warning) bool { return w.Code == code && strings.Contains(w.Message, text) })
}

// Request returns a one-year request on so many assets at 100, with volatility 0.3, at a rate of 0.03.
func Request(scheme string, payoff models.Payoff, assets int, correlation float64, grid *models.Grid) *models.Request {
	c := correlation
	return &models.Request{
		Contract: models.Contract{Payoff: payoff, Expiry: 1},
		Market:   draw.Market(0.03, [3]float64{c, c, c}, slices.Repeat([]draw.Stock{{Spot: 100, Volatility: 0.3}}, assets)...),
		Method:   models.Method{Scheme: scheme, Grid: grid},
	}
}

// SurvivesAnyGrid tries grids of absurd sizes within a small limit. Each must
// be refused, or give a finite price that is roughly right unless it has a warning.
func SurvivesAnyGrid(t *testing.T, request *models.Request, random *rand.Rand) {
	t.Helper()
	sometimes := func(usual float64) float64 {
		decades := [...]float64{1, 1, 1, 3, 30, 300}[random.IntN(6)]
		return float64(min(random.IntN(4), 1)) * usual * math.Pow(10, decades*(2*random.Float64()-1))
	}
	asset := request.Market.Assets[0]
	stdDev := request.Market.StdDev(0, request.Contract.Expiry)
	grid := &models.Grid{
		TimeSteps: int(min(sometimes(30), math.MaxInt32)), Step: sometimes(asset.Spot * stdDev / 4), Domain: sometimes(5 * asset.Spot),
	}
	if request.Method.Scheme == models.SchemeAdaptive {
		grid.UniformTo, grid.Growth = sometimes(3*asset.Spot), new(sometimes(0.1))
	}
	request.Method.Grid = grid
	got, err := hurried.Price(t.Context(), request)
	var refusal *models.Refusal
	switch {
	case errors.As(err, &refusal):
	case err != nil:
		t.Errorf("%+v: %v", *grid, err)
	case len(got.Warnings) == 0:
		want, _ := Truth(t, request)
		if enginetest.Near(t, "a price with no warning", got.Price, want.Price, 0.02*enginetest.Size(request, want.Price)); t.Failed() {
			text, _ := json.Marshal(grid)
			t.Logf("%s", text)
		}
	}
}

// HonestOrRefused checks, within a small limit, that any price comes with an estimate that covers its error.
func HonestOrRefused(t *testing.T, request *models.Request) {
	t.Helper()
	got, err := hurried.Price(t.Context(), request)
	var refusal *models.Refusal
	switch {
	case errors.As(err, &refusal):
	case err != nil:
		t.Error(err)
	default:
		want, uncertainty := Truth(t, request)
		enginetest.Near(t, "the price", got.Price, want.Price, got.ErrorEstimate+uncertainty)
	}
}

// hurried allows 20 ms of work.
var hurried = engine.New(engine.Config{MaxWork: 20e6})
