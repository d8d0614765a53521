package main

import (
	"fmt"
	"math"

	"boundless/internal/models"
)

// leeTable lays out errors by h = 2, 1 and 0.5, and by five step counts that double from the first.
func leeTable(firstSteps int, printed [3]string, measure func(models.Grid) float64) *table {
	var columns []string
	for column := range 5 {
		columns = append(columns, fmt.Sprint("N = ", firstSteps<<column))
	}
	t := newTable("h", columns...)
	for row, figures := range printed {
		step, errors := math.Ldexp(2, -row), make([]float64, len(columns))
		for column := range errors {
			errors[column] = measure(models.Grid{Step: step, TimeSteps: firstSteps << column})
		}
		t.pair(fmt.Sprint(step), figures, errors...)
	}
	return t
}

func (l *lab) saulyevError(payoff models.Payoff, expiry float64, grid models.Grid) float64 {
	request := oneAsset(models.SchemeSaulyev, payoff, expiry, grid)
	return relativeError(l.price(request).Price, l.exact(request).Price)
}

// LeeCall reruns Table 1.
func (l *lab) LeeCall() *table {
	return leeTable(200, [3]string{
		"5.5666e-3 5.4658e-3 5.4185e-3 5.3956e-3 5.3843e-3",
		"1.7604e-3 1.5308e-3 1.4286e-3 1.3806e-3 1.3574e-3",
		"1.3221e-3 7.6034e-4 5.2994e-4 4.2735e-4 3.7920e-4",
	}, func(grid models.Grid) float64 { return l.saulyevError(call, 0.1, grid) })
}

// LeeOrderInTime reruns Table 2.
func (l *lab) LeeOrderInTime() *table {
	at := func(steps int) float64 { return l.saulyevError(call, 0.5, models.Grid{Step: 0.5, TimeSteps: steps}) }
	t := newTable("h", "N = 400", "N = 800", "N = 1600")
	t.pair("0.5", "2.0919e-3 9.9837e-4 5.1090e-4", at(400), at(800), at(1600))
	return t
}

// LeeOrderInSpace reruns Table 3.
func (l *lab) LeeOrderInSpace() *table {
	at := func(step float64) float64 { return l.saulyevError(call, 0.02, models.Grid{Step: step, TimeSteps: 800}) }
	t := newTable("N", "h = 2", "h = 1", "h = 0.5")
	t.pair("800", "2.8645e-2 6.9118e-3 1.7494e-3", at(2), at(1), at(0.5))
	return t
}

// LeePowered reruns Table 4.
func (l *lab) LeePowered() *table {
	return leeTable(200, [3]string{
		"1.1540e-2 5.8411e-3 2.9855e-3 1.5562e-3 8.4120e-4",
		"2.2865e-2 1.1480e-2 5.7633e-3 2.8991e-3 1.4656e-3",
		"4.5453e-2 2.2858e-2 1.1465e-2 5.7442e-3 2.8780e-3",
	}, func(grid models.Grid) float64 { return l.saulyevError(powered, 0.1, grid) })
}

// leeReference is the exact price as Table 5 gives it.
const leeReference = 6.191151814151041

func leeTwoAssets(grid models.Grid) *models.Request {
	grid.Stencil = models.StencilForward
	request := maxCall(models.SchemeSaulyev, 2, 0.3, 0.1, grid)
	request.Market.Rate = 0.015
	return request
}

// LeeTwoAssets reruns Table 5.
func (l *lab) LeeTwoAssets() *table {
	return leeTable(100, [3]string{
		"1.3034e-2 1.2750e-2 1.2615e-2 1.2550e-2 1.2518e-2",
		"5.9192e-3 5.3653e-3 5.1199e-3 5.0051e-3 4.9497e-3",
		"4.2623e-3 2.9885e-3 2.4797e-3 2.2572e-3 2.1540e-3",
	}, func(grid models.Grid) float64 { return relativeError(l.price(leeTwoAssets(grid)).Price, leeReference) })
}

// LeeComparison reruns Table 6, and checks the exact prices of Tables 5 and 6.
func (l *lab) LeeComparison() *table {
	t := newTable("", "price", "N")
	heo := maxCall(models.SchemeExplicit, 2, 0.5, 0.1, models.Grid{Step: 1, UniformTo: 315, Safety: 0.9, Stencil: models.StencilForward})
	lee := maxCall(models.SchemeSaulyev, 2, 0.5, 0.1, models.Grid{Step: 1, TimeSteps: 360, Stencil: models.StencilForward})
	first, second := l.price(heo), l.price(lee)
	t.pair("heo-2019", "5.8820548675 1489", first.Price, float64(first.Method.TimeSteps))
	t.pair("lee-2022", "5.8793484400 360", second.Price, float64(second.Method.TimeSteps))
	t.pair("exact, Table 6", "5.9308777423", l.exact(lee).Price)
	t.pair("exact, Table 5", like("0.0123456789", leeReference), l.exact(leeTwoAssets(models.Grid{})).Price)
	return t
}

// Heo2019 runs the contracts of that paper's Tables 1 and 2, for which there are no printed figures to hand.
func (l *lab) Heo2019() *table {
	t := newTable("contract", "price", "delta", "gamma", "cross gamma", "theta", "vega", "rho")
	add := func(label, kind string, price float64, g models.Greeks) {
		t.extra(label, kind, "0.12345", price, g.Deltas[0], g.Gammas[0][0], g.Gammas[0][1], g.Theta, g.Vegas[0], g.Rho)
	}
	request := maxCall(models.SchemeExplicit, 2, 0.3, 1, models.Grid{Step: 4, Safety: 0.99})
	request.Market.Rate, request.Greeks = 0.015, models.UsualGreeks
	cash := models.CashOrNothing{Side: models.Call, Strikes: []float64{100, 100}, Cash: 100}
	for _, payoff := range []models.Payoff{request.Contract.Payoff, cash} {
		request.Contract.Payoff = payoff
		got, want := l.price(request), l.exact(request)
		add("`"+payoff.Name()+"`", "exact", want.Price, want.Greeks)
		add("", "computed", got.Price, got.Greeks)
	}
	return t
}
