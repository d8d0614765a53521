package main

import (
	"fmt"
	"math"

	"boundless/internal/models"
)

// jeong2018 holds Tables 1 to 4: the errors in price, delta, gamma, theta, vega and rho as h is halved twice.
var jeong2018 = [...]struct {
	payoff                models.Payoff
	spot, step, uniformTo float64
	steps                 [3]int
	printed               [3]string
}{
	1: {call, 100, 1, 105, [3]int{1050, 4183, 16717}, [3]string{
		"6.55e-3 2.53e-5 2.83e-6 1.61e-4 1.04e-2 3.21e-3",
		"1.65e-3 6.33e-6 7.12e-7 3.98e-5 2.61e-3 7.86e-4",
		"4.12e-4 1.58e-6 1.78e-7 9.92e-6 6.50e-4 1.73e-4",
	}},
	2: {digital, 100, 1, 105, [3]int{1050, 4183, 16717}, [3]string{
		"6.93e-4 2.88e-4 1.23e-5 5.19e-4 3.49e-2 7.26e-2",
		"1.71e-4 7.25e-5 3.08e-6 1.28e-4 8.62e-3 1.83e-2",
		"4.26e-5 1.82e-5 7.71e-7 3.19e-5 2.05e-3 4.72e-3",
	}},
	3: {power, 10, 0.125, 15, [3]int{1369, 5462, 21832}, [3]string{
		"3.64e-3 1.71e-4 1.17e-4 9.21e-4 1.66e-2 5.45e-3",
		"9.10e-4 4.24e-5 2.98e-5 2.29e-4 4.21e-3 1.38e-3",
		"2.27e-4 1.06e-5 7.49e-6 5.72e-5 1.12e-3 3.57e-4",
	}},
	4: {powered, 100, 1, 105, [3]int{1050, 4183, 16717}, [3]string{
		"1.02e-1 5.20e-3 5.30e-5 7.65e-2 1.07e0 1.10e0",
		"2.54e-2 1.30e-3 1.34e-5 1.92e-2 2.63e-1 2.71e-1",
		"6.35e-3 3.26e-4 3.34e-6 4.80e-3 5.88e-2 6.41e-2",
	}},
}

// Jeong2018 reruns one of that paper's tables.
func (l *lab) Jeong2018(number int) *table {
	t, paper := newTable("h, N", "price", "delta", "gamma", "theta", "vega", "rho"), jeong2018[number]
	for row, steps := range paper.steps {
		step := math.Ldexp(paper.step, -row)
		request := oneAsset(models.SchemeExplicit, paper.payoff, 1, models.Grid{Step: step, TimeSteps: steps, UniformTo: paper.uniformTo})
		request.Market.Assets[0].Spot, request.Greeks = paper.spot, models.UsualGreeks
		got, want := l.price(request), l.exact(request)
		errors := []float64{math.Abs(got.Price - want.Price)}
		for q := range models.UsualGreeks.Quantities(1) {
			errors = append(errors, math.Abs(got.Greeks.At(q)-want.Greeks.At(q)))
		}
		t.pair(fmt.Sprintf("%g, %d", step, steps), paper.printed[row], errors...)
	}
	return t
}
