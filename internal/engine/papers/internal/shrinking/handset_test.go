package shrinking_test

import (
	"testing"

	"boundless/internal/engine/enginetest"
	"boundless/internal/engine/enginetest/draw"
	check "boundless/internal/engine/papers/internal/paperstest"
	"boundless/internal/models"
)

const (
	explicit = models.SchemeExplicit
	saulyev  = models.SchemeSaulyev
	forward  = models.StencilForward
)

// The errors at h = 1 in Tables 1 and 2 of jeong-2018. Table 1's price there is
// one time step late, and Table 2's vega and rho are read from other nodes.
func TestJeong2018Errors(t *testing.T) {
	digital := models.CashOrNothing{Side: models.Call, Strikes: []float64{100}, Cash: 100}
	for _, c := range []struct {
		payoff                                models.Payoff
		price, delta, gamma, theta, vega, rho float64
	}{
		{call(100), 3.02e-4, 2.53e-5, 2.83e-6, 1.61e-4, 1.04e-2, 3.21e-3},
		{digital, 6.93e-4, 2.88e-4, 1.23e-5, 5.19e-4, 2.53e-3, 5.47e-3},
	} {
		request := oneAsset(explicit, c.payoff, 1, &models.Grid{Step: 1})
		request.Greeks = models.UsualGreeks
		got, want := check.Price(t, request), closedForm(t, request)
		enginetest.Near(t, "the derived time steps", float64(got.Method.TimeSteps), 1050, 0)
		for name, cell := range map[string][2]float64{
			"price": {got.Price - want.Price, c.price},
			"delta": {got.Greeks.Deltas[0] - want.Greeks.Deltas[0], c.delta},
			"gamma": {got.Greeks.Gammas[0][0] - want.Greeks.Gammas[0][0], c.gamma},
			"theta": {got.Greeks.Theta - want.Greeks.Theta, c.theta},
			"vega":  {got.Greeks.Vegas[0] - want.Greeks.Vegas[0], c.vega},
			"rho":   {got.Greeks.Rho - want.Greeks.Rho, c.rho},
		} {
			enginetest.Near(t, c.payoff.Name()+"'s error in "+name, max(cell[0], -cell[0]), cell[1], 0.005*cell[1])
		}
	}
}

// Both values are printed in Table 6 of lee-2022.
func TestLee2022Table6(t *testing.T) {
	result := check.Price(t, twoAssets(saulyev, 0.1, 0.5, &models.Grid{Step: 1, TimeSteps: 360, Stencil: forward}))
	enginetest.Near(t, "the sweep's price", result.Price, 5.87934843996972, 1e-11)

	result = check.Price(t, twoAssets(explicit, 0.1, 0.5, &models.Grid{Step: 1, UniformTo: 315, Safety: 0.9, Stencil: forward}))
	enginetest.Near(t, "the price by heo-2019", result.Price, 5.88205486745001, 1e-11)
	enginetest.Near(t, "its time steps", float64(result.Method.TimeSteps), 1489, 0)
}

func TestHandSetGridsSuitOrdinaryContracts(t *testing.T) {
	for _, scheme := range schemes {
		put := oneAsset(scheme, models.Vanilla{Side: models.Put, Strike: 12}, 1, &models.Grid{Step: 0.25})
		put.Market.Assets[0], put.Market.Model = models.Asset{Spot: 10.1, Yield: 0.05}, models.Flat(0.8)
		digital := oneAsset(scheme, models.AssetOrNothing{Side: models.Call, Strike: 150}, 1, &models.Grid{Step: 0.5})
		unequal := twoAssets(scheme, 0.25, -0.7, &models.Grid{Step: 1})
		unequal.Contract.Payoff = models.Basket{Side: models.Call, Weights: []float64{1, -0.1}}
		unequal.Market.Assets[1] = models.Asset{Spot: 950, Yield: 0.04}
		draw.SetVolatility(&unequal.Market, 1, 0.15)
		stepsOnly := oneAsset(scheme, call(95), 0.5, &models.Grid{TimeSteps: 100})
		for name, request := range map[string]*models.Request{"put": put, "digital": digital, "unequal spots": unequal, "steps only": stepsOnly} {
			result, want := check.Price(t, request), closedForm(t, request).Price
			allowed := map[string]float64{explicit: 1e-3, saulyev: 1.5e-2}[scheme]
			enginetest.Near(t, scheme+", "+name, result.Price, want, allowed*want)
			if len(result.Warnings) > 0 {
				t.Errorf("%s, %s: %v", scheme, name, result.Warnings)
			}
		}
	}
}

func TestRefusalGivesAGridThatWorks(t *testing.T) {
	still := oneAsset(saulyev, call(100), 1, &models.Grid{Step: 0.05, TimeSteps: 5})
	draw.SetVolatility(&still.Market, 0, 0.01)
	fed := oneAsset(saulyev, call(130), 3, &models.Grid{Step: 0.05, TimeSteps: 620})
	fed.Market.Rate, fed.Market.Model = 0.1, models.Flat(0.02)
	for name, c := range map[string]struct {
		request *models.Request
		pointer string
	}{
		"too few steps":       {oneAsset(explicit, call(100), 1, &models.Grid{Step: 1, TimeSteps: 900}), "/time_steps"},
		"no uniform zone":     {oneAsset(explicit, call(100), 1, &models.Grid{Step: 1, UniformTo: 1}), "/uniform_to"},
		"a step past a spot":  {oneAsset(explicit, call(100), 1, &models.Grid{Step: 1e300}), "/step"},
		"a vanishing step":    {oneAsset(saulyev, call(100), 1, &models.Grid{Step: 1e-300}), "/step"},
		"too much work":       {twoAssets(explicit, 1, 0.5, &models.Grid{Step: 0.01}), ""},
		"too many steps":      {oneAsset(saulyev, call(100), 1, &models.Grid{Step: 2, TimeSteps: 1 << 40}), ""},
		"short of the strike": {oneAsset(saulyev, call(150), 1, &models.Grid{Step: 0.25, TimeSteps: 200}), "/time_steps"},
		"drift outruns":       {still, "/time_steps"},
		"drift feeds waves":   {fed, "/time_steps"},
		"forward, rho 0.6":    {twoAssets(explicit, 1, 0.6, &models.Grid{Step: 4, UniformTo: 120, Safety: 0.99, Stencil: forward}), "/stencil"},
		"forward, rho -0.3":   {twoAssets(explicit, 1, -0.3, &models.Grid{Step: 4, UniformTo: 120, Safety: 0.99, Stencil: forward}), "/stencil"},
		"forward, rho -0.2":   {twoAssets(saulyev, 1, -0.2, &models.Grid{Step: 4, TimeSteps: 400, Stencil: forward}), "/stencil"},
	} {
		t.Run(name, func(t *testing.T) {
			c.request.Method.Grid = check.Suggested(t, check.Refused(t, c.request, "/method/grid"+c.pointer))
			want := closedForm(t, c.request).Price
			enginetest.Near(t, "the suggested grid's price", check.Price(t, c.request).Price, want, 0.05*want)
		})
	}
}

func TestPoorGridGetsAWarning(t *testing.T) {
	drifting := oneAsset(explicit, call(102), 1, &models.Grid{Step: 1})
	draw.SetVolatility(&drifting.Market, 0, 0.01)
	for word, request := range map[string]*models.Request{
		"too coarse": oneAsset(explicit, call(100), 1.0/365, &models.Grid{Step: 1}),
		"drift":      drifting,
		"stretched":  oneAsset(explicit, call(150), 1, &models.Grid{Step: 1, UniformTo: 105}),
		"too few":    oneAsset(saulyev, call(100), 1, &models.Grid{Step: 0.25, TimeSteps: 400}),
	} {
		if result := check.Price(t, request); !check.Warns(result, models.WarnPoorGrid, word) {
			t.Errorf("no warning says %q: %v", word, result.Warnings)
		}
	}
}
