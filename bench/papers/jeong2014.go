package main

import (
	"fmt"
	"math"

	"boundless/internal/models"
)

// jeong2014 holds Tables 1 and 2: the RMSE and the adaptive and the uniform node count, as h is halved from 2.
var jeong2014 = [...]struct {
	payoff  models.Payoff
	printed []string
}{
	1: {call, []string{
		"1.179e-4 88 185", "1.179e-4 149 368", "1.179e-4 259 736", "1.179e-4 461 1470", "1.179e-4 851 2939",
		"1.179e-4 1619 5877", "1.179e-4 3137 11754", "1.179e-4 6165 23506", "1.179e-4 12207 47011", "1.179e-4 24301 94022",
	}},
	2: {digital, []string{
		"3.548e-5 88 185", "3.548e-5 155 368", "2.760e-5 232 736", "2.760e-5 394 1470", "2.760e-5 710 2939",
		"2.760e-5 1332 5877", "2.760e-5 2564 11754", "2.760e-5 5014 23506", "2.760e-5 9904 47011", "2.760e-5 19672 94022",
	}},
}

// Jeong2014 reruns one of that paper's tables.
func (l *lab) Jeong2014(number int) *table {
	// The growth is 0.05 sigma^2 / r, and the domain is the paper's eq. 8.
	const growth, domain = 0.1225, 367.268
	t, paper := newTable("h", "RMSE", "adaptive nodes", "uniform nodes"), jeong2014[number]
	for row, printed := range paper.printed {
		step := math.Ldexp(2, -row)
		request := func(grid models.Grid) *models.Request {
			grid.Step, grid.TimeSteps = step, 1000
			request := oneAsset(models.SchemeAdaptive, paper.payoff, 1, grid)
			request.Market.Rate, request.Market.Model = 0.05, models.Flat(0.35)
			return request
		}
		nodes := func(growth float64) float64 {
			return float64(l.price(request(models.Grid{Growth: &growth})).Method.Nodes - 1) // the paper does not count x = 0
		}
		rmse := l.relativeRMSE(request(models.Grid{Growth: new(growth), UniformTo: 200, Domain: domain}))
		t.pair(fmt.Sprint(step), printed, rmse, nodes(growth), nodes(0))
	}
	return t
}

// relativeRMSE measures over the nodes from 95 to 105.
func (l *lab) relativeRMSE(request *models.Request) float64 {
	var spots []float64
	for step, distance := request.Method.Grid.Step, request.Method.Grid.Step/2; distance <= 5; distance += step {
		spots = append(spots, 100-distance, 100+distance)
	}
	ladder, err := l.engine.Ladder(l.ctx, request, spots)
	l.note(request, err)
	sum := 0.0
	for _, point := range ladder.Points {
		request.Market.Assets[0].Spot = point.Spot
		sum += math.Pow(relativeError(point.Price, l.exact(request).Price), 2)
	}
	return math.Sqrt(sum / float64(len(spots)))
}
