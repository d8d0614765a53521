package splitting_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"boundless/internal/engine/enginetest"
	"boundless/internal/engine/enginetest/draw"
	check "boundless/internal/engine/papers/internal/paperstest"
	"boundless/internal/models"
)

const name = models.SchemeSplitting

func maxCall(assets int, correlation float64, grid *models.Grid) *models.Request {
	return check.Request(name, models.Max{Side: models.Call, Strikes: []float64{100, 100, 100}[:assets]}, assets, correlation, grid)
}

// The figures are from choi-2015, Table 2 and section 3.2.
func TestReproducesThePaper(t *testing.T) {
	for _, c := range []struct{ domain, correlation, linear, consistent float64 }{
		{160, 0.2, 21.37668, 21.66787}, {160, 0.8, 10.18170, 17.34698}, {300, 0.5, 20.33081, 20.33106},
	} {
		for boundary, want := range map[string]float64{models.BoundaryLinear: c.linear, "": c.consistent} {
			got := check.Price(t, maxCall(2, c.correlation, &models.Grid{Step: 2, TimeSteps: 180, Domain: c.domain, Boundary: boundary}))
			enginetest.Near(t, "the price", got.Price, want, 5e-6)
			if check.Warns(got, models.WarnLinearBoundary, "") != (boundary != "") || check.Warns(got, models.WarnPoorGrid, "edge") != (c.domain == 160) {
				t.Errorf("boundary %q, domain %g: the warnings are %v", boundary, c.domain, got.Warnings)
			}
		}
	}
	grid := &models.Grid{Step: 1, TimeSteps: 3600, Domain: 150}
	powered := check.Request(name, models.Powered{Side: models.Call, Strike: 100, Exponent: 2}, 1, 0, grid)
	const exact, printed = 676.758118, 675.032810
	enginetest.Near(t, "the quadratic rule's price", check.Price(t, powered).Price, exact, exact-printed)
	grid.Boundary = models.BoundaryLinear
	enginetest.Near(t, "the linear rule's price", check.Price(t, powered).Price, 534.590510, 5e-7)
}

func TestCornerRuleTamesAHighCorrelationOnThreeAssets(t *testing.T) {
	const exact = 20.521182 // choi-2015, Table 3
	grid := &models.Grid{Step: 5, TimeSteps: 72, Domain: 200}
	enginetest.Near(t, "the price", check.Price(t, maxCall(3, 0.8, grid)).Price, exact, 0.25)
	grid.Boundary = models.BoundaryLinear
	if got := check.Price(t, maxCall(3, 0.8, grid)).Price; got < exact+1 {
		t.Errorf("the linear boundary gives %g, but the paper finds it far too high", got)
	}
}

// Run with -contracts 20 after any change to the constants of the refined grids.
func TestEstimateCoversTheError(t *testing.T) {
	for contracts, count := range map[check.Range]int{
		{Assets: 1, StdDev: 0.75}: 60, {Assets: 2, StdDev: 0.75, Correlation: 0.9}: 16, {Assets: 3, StdDev: 0.5, Correlation: 0.6}: 5,
	} {
		contracts.Each(t, name, count, func(request *models.Request) { check.KeepsPromise(t, request) })
	}
}

func TestGreeks(t *testing.T) {
	for assets, count := range map[int]int{1: 20, 2: 8, 3: 3} {
		check.Range{Assets: assets, StdDev: 0.5, Correlation: 0.5}.Each(t, name, count, func(request *models.Request) {
			check.GreeksAgree(t, request, 0.01)
		})
	}
}

func TestHandSetGridTakesUnequalAssetsAndSpotsOffTheNodes(t *testing.T) {
	strikes := []float64{100, 84.4}
	for _, payoff := range []models.Payoff{
		models.Min{Side: models.Put, Strikes: strikes}, models.CashOrNothing{Side: models.Call, Strikes: strikes, Cash: 10},
	} {
		request := check.Request(name, payoff, 2, -0.4, &models.Grid{Step: 1.25, TimeSteps: 400})
		request.Market = draw.Market(0.03, [3]float64{request.Market.Model.Correlation(0, 1)},
			draw.Stock{Spot: 103.3, Volatility: 0.2, Yield: 0.05}, draw.Stock{Spot: 81, Volatility: 0.3})
		want, _ := check.Truth(t, request)
		enginetest.Near(t, "the price", check.Price(t, request).Price, want.Price, 0.003*want.Price)
		check.GreeksAgree(t, request, 0.02)
	}
}

func TestConvergesAtSecondOrder(t *testing.T) {
	for _, grid := range []*models.Grid{nil, {Step: 10, TimeSteps: 10, Domain: 500}} {
		study, err := check.Engine.Convergence(t.Context(), maxCall(2, 0.3, grid), 3)
		if err != nil {
			t.Fatal(err)
		}
		enginetest.Near(t, "the order", *study.Levels[2].Order, 2, 0.1)
	}
}

func TestRefusalGivesAGridThatWorks(t *testing.T) {
	for _, c := range []struct {
		field       string
		assets      int
		correlation float64
		grid        models.Grid
	}{
		{"domain", 2, 0, models.Grid{Step: 5, TimeSteps: 30, Domain: 100}},
		{"step", 1, 0, models.Grid{Step: 80, Domain: 300}},
		{"time_steps", 3, 0.95, models.Grid{Step: 5, TimeSteps: 5, Domain: 200}},
	} {
		request := maxCall(c.assets, c.correlation, &c.grid)
		if c.assets == 1 {
			request.Contract.Payoff = models.Vanilla{Side: models.Put, Strike: 100}
		}
		request.Method.Grid = check.Suggested(t, check.Refused(t, request, "/method/grid/"+c.field))
		want, _ := check.Truth(t, request)
		enginetest.Near(t, "the suggested grid's price", check.Price(t, request).Price, want.Price, 0.1*want.Price)
	}
	check.Suggested(t, check.Refused(t, maxCall(3, 0, &models.Grid{Step: 0.1, TimeSteps: 180, Domain: 200}), "/method/grid/step"))
}

func TestADivergedPriceIsNotSent(t *testing.T) {
	request := maxCall(2, 0.8, &models.Grid{Step: 20, TimeSteps: 180, Domain: 1000, Boundary: models.BoundaryLinear})
	request.Contract.Expiry, request.Market.Model.(*models.BlackScholes).Volatilities = 5, models.Vector{0.6, 0.6}
	check.Refused(t, request, "/method/grid")
}

func TestWildContractsAreSentToTheCone(t *testing.T) {
	still := maxCall(2, 0, nil)
	draw.SetVolatility(&still.Market, 1, 0)
	for _, request := range []*models.Request{still, maxCall(2, 1, nil), maxCall(3, 0.99, nil)} {
		if detail := check.Refused(t, request, "/method/scheme"); !strings.Contains(detail, "cone") {
			t.Error(detail)
		}
	}
}

// At a correlation of -0.5 the sum of three like assets has almost no variance.
func TestBasketThatHardlyDiffusesIsPriced(t *testing.T) {
	request := check.Request(name, models.Basket{Side: models.Call, Weights: []float64{1, 1, 1}, Strike: 309}, 3, -0.5, nil)
	request.Method.Tolerance = 1 // the default takes seconds
	check.KeepsPromise(t, request)
}

func TestSurvivesAnyGrid(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for assets := 1; assets <= 3; assets++ {
		check.Range{Assets: assets, StdDev: 1, Correlation: 0.95}.Each(t, name, 60/assets, func(request *models.Request) {
			check.SurvivesAnyGrid(t, request, random)
		})
	}
}

func TestExtremeContractsAreHonestOrRefused(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for assets := 1; assets <= 3; assets++ {
		check.Range{Assets: assets, StdDev: 1, Correlation: 0.5}.Each(t, name, 60/assets, func(request *models.Request) {
			draw.MakeOdd(request, random.Int())
			check.HonestOrRefused(t, request)
			check.SurvivesAnyGrid(t, request, random)
		})
	}
}
