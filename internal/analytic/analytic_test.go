package analytic

import (
	"errors"
	"strings"
	"testing"

	"boundless/internal/engine/enginetest/draw"
	"boundless/internal/models"
)

func TestPublishedPrices(t *testing.T) {
	asset := func(spot, volatility, yield float64) draw.Stock {
		return draw.Stock{Spot: spot, Volatility: volatility, Yield: yield}
	}
	call := func(strike float64) models.Payoff { return models.Vanilla{Side: models.Call, Strike: strike} }
	put := func(strike float64) models.Payoff { return models.Vanilla{Side: models.Put, Strike: strike} }
	knocked := func(payoff models.Payoff, barrier models.Barrier) problem {
		barrier.Rebate = 3
		return oneAsset(payoff, 0.5, 0.08, asset(100, 0.25, 0.04)).withBarrier(barrier)
	}
	rainbow := func(payoff models.Payoff) problem {
		return twoAsset(payoff, 0.5, 0.05, 0.63, asset(100, 0.11, 0.06), asset(105, 0.16, 0.09))
	}
	exchange := models.Basket{Side: models.Call, Weights: []float64{1, -1}}
	const printed, full = 1e-4, 1e-13
	for _, row := range []struct {
		problem
		want, tolerance float64
	}{
		// Haug, The Complete Guide to Option Pricing Formulas.
		{oneAsset(call(65), 0.25, 0.08, asset(60, 0.3, 0)), 2.1334, printed},
		{oneAsset(put(70), 0.5, 0.1, asset(75, 0.35, 0.05)), 4.0870, printed},
		{oneAsset(models.CashOrNothing{Side: models.Put, Strikes: []float64{80}, Cash: 10}, 0.75, 0.06, asset(100, 0.35, 0.06)), 2.6710, printed},
		{knocked(call(90), models.Barrier{Lower: 95}), 9.0246, printed},
		{knocked(call(100), models.Barrier{Upper: 105}), 2.3580, printed},
		{knocked(call(110), models.Barrier{Lower: 95, KnockIn: true}), 2.0576, printed},
		{knocked(call(90), models.Barrier{Upper: 105, KnockIn: true}), 14.1112, printed},
		{knocked(put(100), models.Barrier{Lower: 95}), 2.2947, printed},
		{knocked(put(110), models.Barrier{Upper: 105}), 7.5187, printed},
		{rainbow(models.Min{Side: models.Put, Strikes: []float64{98, 98}}), 3.5224, printed},
		{rainbow(models.Max{Side: models.Put, Strikes: []float64{98, 98}}), 1.2181, printed},
		// von Sydow and others, BENCHOP (2015), problems 1 and 6.
		{oneAsset(call(100), 1, 0.03, asset(100, 0.15, 0)), 7.485087593912603, full},
		{oneAsset(call(100), 1, 0.03, asset(90, 0.15, 0)).withBarrier(models.Barrier{Upper: 125}), 1.822512255945242, full},
		{oneAsset(call(100), 0.25, 0.1, asset(98, 0.01, 0)).withBarrier(models.Barrier{Upper: 125}), 0.512978189232598, full},
		{twoAsset(exchange, 1, 0.03, 0.5, asset(100, 0.15, 0), asset(90, 0.15, 0)), 12.021727425647768, full},
	} {
		row.expect(t, "price", row.solve(t).Price, row.want, row.tolerance)
	}
}

func TestRefusalsNameTheObstacle(t *testing.T) {
	asset := draw.Stock{Spot: 100, Volatility: 0.2}
	onTwo := func(payoff models.Payoff) func(*problem) {
		return func(p *problem) { *p = twoAsset(payoff, 1, 0.03, 0.5, asset, asset) }
	}
	lower := &models.Barrier{Lower: 90}
	for want, change := range map[string]func(*problem){
		"early exercise":   func(p *problem) { p.Exercise = models.American },
		"local volatility": func(p *problem) { p.Model = &models.Surface{} },
		"cash dividends":   func(p *problem) { p.Assets[0].Dividends = []models.Dividend{{Time: 0.5, Amount: 1}} },
		"fractional":       func(p *problem) { p.Model = models.Fractional{Diffusion: models.Flat(0.2), Order: 0.5} },
		"three assets":     func(p *problem) { p.Market = draw.Market(0.03, [3]float64{}, asset, asset, asset) },
		"whole number":     func(p *problem) { p.Payoff = models.Powered{Side: models.Call, Strike: 100, Exponent: 1.5} },
		"overflows":        func(p *problem) { p.Payoff = models.Power{Side: models.Call, Strike: 100, Exponent: 200} },
		"double barrier":   func(p *problem) { p.Barrier = &models.Barrier{Lower: 90, Upper: 110} },
		"on dates":         func(p *problem) { p.Barrier = &models.Barrier{Lower: 90, MonitoringTimes: []float64{1}} },
		"curve":            func(p *problem) { p.Barrier, p.RateCurve = lower, models.Curve{{Time: 1, Value: 0.03}} },
		"discrete": func(p *problem) {
			p.Barrier, p.Assets[0].Dividends = lower, []models.Dividend{{Time: 0.5, Fraction: 0.1}}
		},
		"unequal strikes": onTwo(models.Max{Side: models.Call, Strikes: []float64{100, 101}}),
		"basket":          onTwo(models.Basket{Side: models.Call, Weights: []float64{1, -1}, Strike: 5}),
	} {
		p := oneAsset(models.Vanilla{Side: models.Call, Strike: 100}, 1, 0.03, asset)
		change(&p)
		if _, err := Price(&p.Contract, &p.Market); !errors.Is(err, ErrNoClosedForm) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want no closed form for %s", err, want)
		}
	}
}
