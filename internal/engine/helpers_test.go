package engine_test

import (
	"errors"
	"strings"
	"testing"

	"boundless/internal/engine"
	"boundless/internal/engine/enginetest"
	"boundless/internal/engine/enginetest/draw"
	"boundless/internal/engine/enginetest/reference"
	"boundless/internal/models"
)

var shared = engine.New(engine.Config{})

func vanilla(side models.Side, spot, strike, expiry, volatility, rate, yield float64) *models.Request {
	return &models.Request{
		Contract: models.Contract{Payoff: models.Vanilla{Side: side, Strike: strike}, Expiry: expiry},
		Market:   models.Market{Model: models.Flat(volatility), Assets: []models.Asset{{Spot: spot, Yield: yield}}, Rate: rate},
	}
}

// with returns a changed copy of a request.
func with(request *models.Request, changes ...func(*models.Request)) *models.Request {
	changed := *request
	changed.Market = *changed.Market.Clone()
	for _, change := range changes {
		change(&changed)
	}
	return &changed
}

func american(r *models.Request)  { r.Contract.Exercise = models.American }
func allGreeks(r *models.Request) { r.Greeks = models.UsualGreeks }

func paying(payoff models.Payoff) func(*models.Request) {
	return func(r *models.Request) { r.Contract.Payoff = payoff }
}

func dividends(list ...models.Dividend) func(*models.Request) {
	return func(r *models.Request) { r.Market.Assets[0].Dividends = list }
}

func barrier(b models.Barrier) func(*models.Request) {
	return func(r *models.Request) { r.Contract.Barrier = &b }
}

func method(m models.Method) func(*models.Request) {
	return func(r *models.Request) { r.Method = m }
}

func spot(s float64) func(*models.Request) {
	return func(r *models.Request) { r.Market.Assets[0].Spot = s }
}

func price(t *testing.T, request *models.Request) models.Result {
	t.Helper()
	result, err := shared.Price(t.Context(), request)
	if err != nil {
		t.Fatalf("%+v: %v", *request, err)
	}
	return result
}

func volatility(sigma float64) func(*models.Request) {
	return func(r *models.Request) { r.Market.Model = models.Flat(sigma) }
}

var size, near, sameGreeks = enginetest.Size, enginetest.Near, enginetest.SameGreeks

// truth is the independent solver's answer, to about a millionth of the contract's size.
func truth(request *models.Request) reference.Truth {
	found, _ := reference.Value(request, reference.Effort{Within: 1e-7 * size(request, 0), Updates: 1e7})
	return found
}

func wantRefusal(t *testing.T, err error, pointer, phrase string) {
	t.Helper()
	refusal, ok := errors.AsType[*models.Refusal](err)
	if !ok || refusal.Pointer != pointer || !strings.Contains(refusal.Detail, phrase) {
		t.Errorf("got %v, want a refusal at %s that says %q", err, pointer, phrase)
	}
}

// drawn yields the first contracts of a family, and fewer of them under -short.
func drawn(family string, count int) func(func(int, *models.Request) bool) {
	if testing.Short() {
		count = (count + 4) / 5
	}
	return func(yield func(int, *models.Request) bool) {
		for i := 0; i < count && yield(i, draw.Named(family).Draw(i)); {
			i++
		}
	}
}
