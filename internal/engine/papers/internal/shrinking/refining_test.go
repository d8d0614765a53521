package shrinking_test

import (
	"errors"
	"testing"

	"boundless/internal/engine/enginetest"
	"boundless/internal/engine/enginetest/draw"
	check "boundless/internal/engine/papers/internal/paperstest"
	"boundless/internal/models"
)

// Run with -contracts 20 after any change to the constants of the refining grids.
func TestEstimateCoversTheError(t *testing.T) {
	for _, scheme := range schemes {
		for contracts, count := range map[check.Range]int{{Assets: 1, StdDev: 0.75}: 150, {Assets: 2, StdDev: 0.75, Correlation: 0.9}: 24} {
			contracts.Each(t, scheme, count, func(request *models.Request) { check.KeepsPromise(t, request) })
		}
	}
}

func TestGreeksMatchTheClosedForms(t *testing.T) {
	for _, scheme := range schemes {
		for _, c := range []struct {
			contracts check.Range
			count     int
			allowed   float64
		}{{check.Range{Assets: 1, StdDev: 0.5}, 30, 2e-4}, {check.Range{Assets: 2, StdDev: 0.5, Correlation: 0.8}, 3, 3e-3}} {
			c.contracts.Each(t, scheme, c.count, func(request *models.Request) {
				check.GreeksAgree(t, request, c.allowed)
			})
		}
	}
}

func TestWildContractsAreHonestOrSentToTheCone(t *testing.T) {
	with := func(request *models.Request, asset int, volatility float64) *models.Request {
		draw.SetVolatility(&request.Market, asset, volatility)
		return request
	}
	for _, scheme := range schemes {
		for name, c := range map[string]struct {
			request *models.Request
			priced  bool
		}{
			"a minute":                {oneAsset(scheme, call(100.01), 2e-6, nil), true},
			"drift above diffusion":   {with(oneAsset(scheme, call(103), 1, nil), 0, 1e-3), true},
			"a century":               {oneAsset(scheme, call(100), 100, nil), true},
			"a strike out of reach":   {oneAsset(scheme, models.Vanilla{Side: models.Put, Strike: 1e6}, 1, nil), true},
			"a nearly still asset":    {with(twoAssets(scheme, 1, 0.5, nil), 1, 1e-3), true},
			"correlation -0.97":       {twoAssets(scheme, 1, -0.97, nil), true},
			"correlation 1":           {twoAssets(scheme, 1, 1, nil), false},
			"one zero volatility":     {with(twoAssets(scheme, 1, 0.5, nil), 1, 0), false},
			"a vanishing volatility":  {with(oneAsset(scheme, call(100), 1, nil), 0, 1e-9), false},
			"volatility 5, a century": {with(oneAsset(scheme, call(100), 100, nil), 0, 5), false},
			"power 50":                {oneAsset(scheme, models.Power{Side: models.Call, Strike: 1, Exponent: 50}, 1, nil), false},
		} {
			result, err := check.Engine.Price(t.Context(), c.request)
			var refusal *models.Refusal
			switch {
			case c.priced && err == nil:
				honest(t, &result, closedForm(t, c.request).Price, 0)
			case c.priced || !errors.As(err, &refusal) || refusal.Pointer != "/method/scheme":
				t.Errorf("%s, %s: price %g, error %v", scheme, name, result.Price, err)
			}
		}
	}
}

func TestLevelsConvergeAtSecondOrder(t *testing.T) {
	for _, request := range []*models.Request{
		oneAsset(models.SchemeExplicit, call(117.3), 1, nil),
		oneAsset(models.SchemeSaulyev, call(117.3), 1, nil),
		oneAsset(models.SchemeExplicit, call(100), 1, &models.Grid{Step: 4}),
		twoAssets(models.SchemeExplicit, 1, -0.6, nil),
	} {
		study, err := check.Engine.Convergence(t.Context(), request, 3)
		if err != nil {
			t.Fatal(err)
		}
		enginetest.Near(t, request.Method.Scheme+"'s order", *study.Levels[2].Order, 2, 0.15)
	}
}
