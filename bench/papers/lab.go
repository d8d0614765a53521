package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"boundless/internal/analytic"
	"boundless/internal/engine"
	"boundless/internal/engine/enginetest/draw"
	"boundless/internal/models"
)

// lab runs the experiments. It collects their errors, so that a table reads as the paper's does.
type lab struct {
	ctx    context.Context
	engine *engine.Engine
	quick  bool
	err    error
}

func (l *lab) note(request *models.Request, err error) {
	if err != nil {
		l.err = errors.Join(l.err, fmt.Errorf("%s on %+v: %w", request.Method.Scheme, request.Method.Grid, err))
	}
}

func (l *lab) price(request *models.Request) models.Result {
	result, err := l.engine.Price(l.ctx, request)
	l.note(request, err)
	return result
}

func (l *lab) exact(request *models.Request) models.Valuation {
	form, err := analytic.Price(&request.Contract, &request.Market)
	l.note(request, err)
	return form
}

// The papers' contracts, all struck at 100.
var (
	call    = models.Vanilla{Side: models.Call, Strike: 100}
	digital = models.CashOrNothing{Side: models.Call, Strikes: []float64{100}, Cash: 100}
	power   = models.Power{Side: models.Call, Strike: 100, Exponent: 2}
	powered = models.Powered{Side: models.Call, Strike: 100, Exponent: 2}
)

// oneAsset returns a request in the market that the papers mostly use.
func oneAsset(scheme string, payoff models.Payoff, expiry float64, grid models.Grid) *models.Request {
	return &models.Request{
		Contract: models.Contract{Payoff: payoff, Expiry: expiry},
		Market:   models.Market{Model: models.Flat(0.3), Rate: 0.03, Assets: []models.Asset{{Spot: 100}}},
		Method:   models.Method{Scheme: scheme, Grid: &grid},
	}
}

// maxCall is a call on the maximum of so many such assets.
func maxCall(scheme string, assets int, correlation, expiry float64, grid models.Grid) *models.Request {
	request := oneAsset(scheme, models.Max{Side: models.Call, Strikes: []float64{100, 100, 100}[:assets]}, expiry, grid)
	request.Market = draw.Market(0.03, [3]float64{correlation, correlation, correlation}, slices.Repeat([]draw.Stock{{Spot: 100, Volatility: 0.3}}, assets)...)
	return request
}

func relativeError(got, want float64) float64 { return math.Abs(got/want - 1) }
