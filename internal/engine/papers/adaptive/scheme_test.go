package adaptive_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"boundless/internal/engine/enginetest"
	"boundless/internal/engine/enginetest/draw"
	check "boundless/internal/engine/papers/internal/paperstest"
	"boundless/internal/models"
)

const name = models.SchemeAdaptive

var (
	call     = models.Vanilla{Side: models.Call, Strike: 100}
	ordinary = check.Range{Assets: 1, StdDev: 0.75}
)

// paper is the market of jeong-2014.
func paper(payoff models.Payoff, grid models.Grid) *models.Request {
	request := check.Request(name, payoff, 1, 0, &grid)
	request.Market.Rate, request.Market.Model = 0.05, models.Flat(0.35)
	return request
}

// The figures are from jeong-2014, Tables 1 and 2.
func TestReproducesThePaper(t *testing.T) {
	for step, want := range map[float64]int{2: 185, 1: 368, 0.5: 736, 0.125: 2939, 1.0 / 256: 94022} {
		if got := check.Price(t, paper(call, models.Grid{Step: step, TimeSteps: 1, Growth: new(0.0)})).Method.Nodes - 1; got != want {
			t.Errorf("h = %g: %d uniform nodes above 0, want %d", step, got, want)
		}
	}
	digital := models.CashOrNothing{Side: models.Call, Strikes: []float64{100}, Cash: 100}
	for _, c := range []struct {
		payoff                models.Payoff
		step, rmse, lastDigit float64
	}{{call, 0.25, 1.179e-4, 1e-7}, {digital, 1, 3.548e-5, 1e-8}, {digital, 0.25, 2.760e-5, 1e-8}} {
		var spots []float64
		for spot := 95 + c.step/2; spot < 105; spot += c.step {
			spots = append(spots, spot)
		}
		request := paper(c.payoff, models.Grid{Step: c.step, UniformTo: 200, Growth: new(0.1225), Domain: 367.268})
		ladder, err := check.Engine.Ladder(t.Context(), request, spots)
		if err != nil {
			t.Fatal(err)
		}
		sum := 0.0
		for _, point := range ladder.Points {
			request.Market.Assets[0].Spot = point.Spot
			want, _ := check.Truth(t, request)
			gap := point.Price/want.Price - 1
			sum += gap * gap
		}
		enginetest.Near(t, "the RMSE", math.Sqrt(sum/float64(len(spots))), c.rmse, c.lastDigit/2)
	}
}

func TestEstimateCoversTheError(t *testing.T) {
	ordinary.Each(t, name, 150, func(request *models.Request) { check.KeepsPromise(t, request) })
	check.Range{Assets: 1, StdDev: 3}.Each(t, name, 20, func(request *models.Request) { check.KeepsPromise(t, request) })
}

func TestGreeks(t *testing.T) {
	ordinary.Each(t, name, 40, func(request *models.Request) { check.GreeksAgree(t, request, 2e-3) })
}

func TestDerivedGridIsAccurate(t *testing.T) {
	ordinary.Each(t, name, 20, func(request *models.Request) {
		request.Method.Grid = &models.Grid{}
		check.GreeksAgree(t, request, 0.02)
	})
}

func TestLadderMeetsItsEstimateAtEverySpot(t *testing.T) {
	request := check.Request(name, models.AssetOrNothing{Side: models.Put, Strike: 90}, 1, 0, nil)
	ladder, err := check.Engine.Ladder(t.Context(), request, []float64{5, 71.3, 90, 133.7, 900})
	if err != nil {
		t.Fatal(err)
	}
	for _, point := range ladder.Points {
		request.Market.Assets[0].Spot = point.Spot
		want, uncertainty := check.Truth(t, request)
		enginetest.Near(t, "the price", point.Price, want.Price, point.ErrorEstimate+uncertainty)
		enginetest.Near(t, "the delta", point.Delta, want.Greeks.Deltas[0], 1e-3)
	}
}

func TestConvergesAtSecondOrder(t *testing.T) {
	for _, grid := range []*models.Grid{nil, {Step: 4, TimeSteps: 20, Domain: 1000}} {
		study, err := check.Engine.Convergence(t.Context(), check.Request(name, call, 1, 0, grid), 4)
		if err != nil {
			t.Fatal(err)
		}
		enginetest.Near(t, "the order", *study.Levels[3].Order, 2, 0.1)
	}
}

func TestRefusalGivesAGridThatWorks(t *testing.T) {
	for _, c := range []struct {
		field string
		grid  models.Grid
	}{
		{"domain", models.Grid{Domain: 90}},
		{"uniform_to", models.Grid{UniformTo: 80}},
		{"uniform_to", models.Grid{UniformTo: 500, Domain: 400}},
		{"step", models.Grid{Step: 150}},
		{"growth", models.Grid{Growth: new(1e9), UniformTo: 101, Step: 1, Domain: 101}},
	} {
		request := paper(call, c.grid)
		request.Method.Grid = check.Suggested(t, check.Refused(t, request, "/method/grid/"+c.field))
		check.Price(t, request)
	}
	check.Suggested(t, check.Refused(t, paper(call, models.Grid{Step: 1e-9}), "/method/grid/step"))
	check.Suggested(t, check.Refused(t, paper(call, models.Grid{TimeSteps: 1e9}), "/method/grid/time_steps"))

	// One step of 40 years at a rate of -2.5% would divide by zero.
	request := paper(call, models.Grid{TimeSteps: 1, Step: 2})
	request.Contract.Expiry, request.Market.Rate = 40, -0.025
	request.Method.Grid = check.Suggested(t, check.Refused(t, request, "/method/grid/time_steps"))
	check.Price(t, request)
}

func TestPoorGridsGetAWarning(t *testing.T) {
	for text, grid := range map[string]models.Grid{
		"spacing": {Step: 20}, "time steps": {TimeSteps: 3}, "edge": {Domain: 150}, "coarsens": {UniformTo: 102, Growth: new(0.9)},
	} {
		if !check.Warns(check.Price(t, paper(call, grid)), models.WarnPoorGrid, text) {
			t.Errorf("no warning about the %s", text)
		}
	}
	request := paper(call, models.Grid{Step: 1})
	if got := check.Price(t, request).Warnings; got != nil {
		t.Errorf("the paper's grid gets %v", got)
	}
	draw.SetVolatility(&request.Market, 0, 0.02)
	if !check.Warns(check.Price(t, request), models.WarnPoorGrid, "oscillate") {
		t.Error("no warning that the Peclet condition fails")
	}
}

func TestWildContractsAreSentToTheCone(t *testing.T) {
	request := check.Request(name, call, 1, 0, nil)
	request.Contract.Expiry = 4
	for _, request.Market.Model = range []models.Model{models.Flat(1e-9), models.Flat(5)} {
		if detail := check.Refused(t, request, "/method/scheme"); !strings.Contains(detail, "cone") {
			t.Error(detail)
		}
	}
}

func TestSurvivesAnyGrid(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	check.Range{Assets: 1, StdDev: 2}.Each(t, name, 200, func(request *models.Request) { check.SurvivesAnyGrid(t, request, random) })
}

func TestExtremeContractsAreHonestOrRefused(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	ordinary.Each(t, name, 100, func(request *models.Request) {
		draw.MakeOdd(request, random.Int())
		check.HonestOrRefused(t, request)
		check.SurvivesAnyGrid(t, request, random)
	})
}
