package multi_test

import (
	"math"
	"slices"
	"testing"

	"boundless/internal/analytic"
	"boundless/internal/engine/enginetest/draw"
	"boundless/internal/engine/enginetest/reference"
	"boundless/internal/models"
)

// holdToQuadrature checks the price and its estimate against conditioning on all but the last asset.
func holdToQuadrature(t *testing.T, request *models.Request) {
	result := price(t, request)
	within := result.Method.Tolerance / 100
	near(t, "the price", result.Price, reference.European(&request.Contract, &request.Market, within), result.ErrorEstimate+within)
}

func TestEuropeanPricesAreWithinTheirEstimates(t *testing.T) {
	eachDraw(t, 2, 12, models.European, holdToQuadrature)
	eachDraw(t, 3, 1, models.European, holdToQuadrature)
}

func TestEuropeanGreeksMatchTheClosedForms(t *testing.T) {
	compared := 0
	eachDraw(t, 2, 40, models.European, func(t *testing.T, request *models.Request) {
		form, err := analytic.Price(&request.Contract, &request.Market)
		if err != nil || form.Greeks.Known != models.UsualGreeks {
			return
		}
		compared++
		request.Greeks = models.UsualGreeks
		result := price(t, request)
		near(t, "the price", result.Price, form.Price, result.ErrorEstimate)
		sameGreeks(t, request, &result.Greeks, &form.Greeks, 5e-5)
	})
	if compared < 20 {
		t.Errorf("only %d draws had a closed form", compared)
	}
}

// awkward are European contracts at the edges of what is valid.
func awkward() map[string]*models.Request {
	a, b, c := asset(100, 0.3, 0.02), asset(90, 0.2, 0), asset(110, 0.45, 0.04)
	strikes, third := []float64{95, 70, 120}, []float64{1.0 / 3, 1.0 / 3, 1.0 / 3}
	european := func(payoff models.Payoff, correlations [3]float64, assets ...draw.Stock) *models.Request {
		return oneYear(payoff, models.European, market(correlations, assets...))
	}
	curved := european(models.Min{Side: models.Put, Strikes: strikes[:2]}, [3]float64{0.3}, a, b)
	curved.Market.Rate, curved.Market.RateCurve = 0, models.Curve{{Time: 0.25, Value: 0.01}, {Time: 2, Value: 0.06}}
	return map[string]*models.Request{
		"a rate curve":            curved,
		"a spread with two roots": european(models.Basket{Side: models.Call, Weights: []float64{-1, 2}, Strike: 75}, [3]float64{1}, c, b),
		"a basket with two roots": european(models.Basket{Side: models.Put, Weights: third[:2], Strike: 66}, [3]float64{-1}, a, b),
		"opposite assets":         european(models.Max{Side: models.Call, Strikes: strikes[:2]}, [3]float64{-1}, a, b),
		"a still asset":           european(models.Max{Side: models.Call, Strikes: strikes[:2]}, [3]float64{0.5}, a, asset(90, 0, 0)),
		"a still digital leg":     european(models.CashOrNothing{Side: models.Call, Strikes: strikes[:2], Cash: 1}, [3]float64{0.5}, a, asset(90, 0, 0)),
		"a wall that runs off":    european(models.Max{Side: models.Put, Strikes: []float64{80, 170}}, [3]float64{0.4}, asset(100, 3.8, 0), asset(110, 0.8, 0)),
		"a closed kink":           european(models.Basket{Side: models.Put, Weights: third, Strike: 103}, [3]float64{-0.5, -0.5, -0.5}, a, b, c),
		"a singular minimum":      european(models.Min{Side: models.Put, Strikes: strikes}, [3]float64{0.6, 0.8, 0}, a, b, c),
		"a singular digital":      european(models.CashOrNothing{Side: models.Put, Strikes: []float64{110, 100, 130}, Cash: 1}, [3]float64{-0.5, -0.5, -0.5}, a, b, c),
		"one axis for three":      european(models.Max{Side: models.Call, Strikes: strikes}, [3]float64{1, -1, -1}, a, b, c),
		"a full digital":          european(models.CashOrNothing{Side: models.Call, Strikes: strikes, Cash: 1}, [3]float64{0.5, 0.2, -0.3}, a, b, c),
	}
}

func TestAwkwardEuropeans(t *testing.T) {
	for name, request := range awkward() {
		t.Run(name, func(t *testing.T) {
			skipIfShort(t, len(request.Market.Assets))
			holdToQuadrature(t, request)
			request.Greeks, request.Method.Tolerance = models.Delta|models.Gamma|models.Vega|models.Rho, 1e-7*size(request)
			got := price(t, request).Greeks
			sameGreeks(t, request, &got, bumpedGreeks(t, request), 1e-3)
		})
	}
}

// bumpedGreeks differences prices, and deltas for the gammas.
func bumpedGreeks(t *testing.T, request *models.Request) *models.Greeks {
	const bump = 2e-4
	in := func(m *models.Market) models.Result {
		return price(t, &models.Request{Contract: request.Contract, Market: *m, Method: request.Method, Greeks: models.Delta})
	}
	m := &request.Market
	g := &models.Greeks{Known: request.Greeks, Rho: (in(bumped(m, models.Quantity{Greek: models.Rho}, bump)).Price - in(bumped(m, models.Quantity{Greek: models.Rho}, -bump)).Price) / (2 * bump)}
	for i, a := range m.Assets {
		higher, lower := m.Clone(), m.Clone()
		higher.Assets[i].Spot, lower.Assets[i].Spot = a.Spot*(1+bump), a.Spot*(1-bump)
		up, down := in(higher), in(lower)
		g.Deltas[i] = (up.Price - down.Price) / (2 * bump * a.Spot)
		for j := range m.Assets {
			g.Gammas[i][j] = (up.Greeks.Deltas[j] - down.Greeks.Deltas[j]) / (2 * bump * a.Spot)
		}
		back := min(bump, m.Volatility(i))
		g.Vegas[i] = (in(bumped(m, models.Quantity{Greek: models.Vega, I: i, J: i}, bump/10)).Price - in(bumped(m, models.Quantity{Greek: models.Vega, I: i, J: i}, -back/10)).Price) / (bump + back) * 10
	}
	return g
}

func TestTheOrderOfTheAssetsDoesNotMatter(t *testing.T) {
	reversed := func(values []float64) []float64 {
		values = slices.Clone(values)
		slices.Reverse(values)
		return values
	}
	for assets, count := range map[int]int{2: 10, 3: 2} {
		eachDraw(t, assets, count, models.European, func(t *testing.T, request *models.Request) {
			request.Greeks = models.Delta
			mirror := *request
			mirror.Market = *request.Market.Clone()
			slices.Reverse(mirror.Market.Assets)
			model := new(models.BlackScholes)
			mirror.Market.Model = model
			for i := range assets {
				model.Volatilities[i] = request.Market.Volatility(assets - 1 - i)
				for j := range assets {
					model.Correlations[i][j] = request.Market.Model.Correlation(assets-1-i, assets-1-j)
				}
			}
			switch p := request.Contract.Payoff.(type) {
			case models.Max:
				mirror.Contract.Payoff = models.Max{Side: p.Side, Strikes: reversed(p.Strikes)}
			case models.Min:
				mirror.Contract.Payoff = models.Min{Side: p.Side, Strikes: reversed(p.Strikes)}
			case models.Basket:
				mirror.Contract.Payoff = models.Basket{Side: p.Side, Weights: reversed(p.Weights), Strike: p.Strike}
			case models.CashOrNothing:
				mirror.Contract.Payoff = models.CashOrNothing{Side: p.Side, Strikes: reversed(p.Strikes), Cash: p.Cash}
			}
			got, want := price(t, &mirror), price(t, request)
			near(t, "the price", got.Price, want.Price, got.ErrorEstimate+want.ErrorEstimate)
			slices.Reverse(got.Greeks.Deltas[:assets])
			sameGreeks(t, request, &got.Greeks, &want.Greeks, 1e-4)
		})
	}
}

func vanilla(t *testing.T, side models.Side, strike float64, request *models.Request, asset int) float64 {
	form, err := analytic.Price(
		&models.Contract{Payoff: models.Vanilla{Side: side, Strike: strike}, Expiry: request.Contract.Expiry},
		&models.Market{Model: models.Flat(request.Market.Volatility(asset)), Assets: request.Market.Assets[asset : asset+1], Rate: request.Market.Rate})
	if err != nil {
		t.Fatal(err)
	}
	return form.Price
}

func TestMaxPlusMinIsTheTwoVanillas(t *testing.T) {
	for i := range 120 {
		request := draw.Several(2, "max", models.European).Draw(i)
		switch assets := request.Market.Assets; i % 6 {
		case 0: // the assets tie on every path
			twin := asset(assets[0].Spot, request.Market.Volatility(0), assets[0].Yield)
			request.Market = market([3]float64{1}, twin, twin)
		case 1:
			request.Contract.Expiry = 100
			draw.SetVolatility(&request.Market, 0, 5)
		case 2:
			request.Contract.Expiry = 1.0 / (365 * 24 * 60)
		}
		p, _ := request.Contract.Payoff.(models.Max)
		highest := price(t, request)
		request.Contract.Payoff = models.Min(p)
		lowest := price(t, request)
		near(t, "max + min", highest.Price+lowest.Price,
			vanilla(t, p.Side, p.Strikes[0], request, 0)+vanilla(t, p.Side, p.Strikes[1], request, 1), highest.ErrorEstimate+lowest.ErrorEstimate)
	}
}

func TestAZeroWeightGivesTheSmallerProblem(t *testing.T) {
	for i := range 40 {
		request := draw.Several(3, "basket", models.European).Draw(i)
		p, _ := request.Contract.Payoff.(models.Basket)
		p.Weights[2] = 0
		three := price(t, request)
		request.Market.Assets, request.Contract.Payoff = request.Market.Assets[:2], models.Basket{Side: p.Side, Weights: p.Weights[:2], Strike: p.Strike}
		two := price(t, request)
		near(t, "three assets", three.Price, two.Price, three.ErrorEstimate+two.ErrorEstimate)
		p.Weights[0] = 0
		one := price(t, request)
		near(t, "two assets", one.Price, p.Weights[1]*vanilla(t, p.Side, p.Strike/p.Weights[1], request, 1), one.ErrorEstimate)
	}
}

func TestTightTolerancesAreMet(t *testing.T) {
	for _, strike := range []float64{1, 100, 1000} {
		request := oneYear(models.Max{Side: models.Call, Strikes: []float64{strike, strike}}, models.European,
			market([3]float64{0.5}, asset(100, 0.3, 0), asset(95, 0.2, 0.01)))
		request.Method.Tolerance, request.Compare = 1e-9, true
		result := price(t, request)
		near(t, "the price", result.Price, result.Analytic.Price, result.ErrorEstimate)
	}
}

func TestAHandSetGridIsFourthOrder(t *testing.T) {
	request := oneYear(models.Basket{Side: models.Call, Weights: []float64{1, -1}}, models.European,
		market([3]float64{0.3}, asset(100, 0.3, 0), asset(95, 0.2, 0)))
	request.Compare = true
	errorAt := func(steps int) float64 {
		request.Method.Grid = &models.Grid{TimeSteps: steps}
		result := price(t, request)
		if result.Method.TimeSteps != steps {
			t.Errorf("%d steps ran, want %d", result.Method.TimeSteps, steps)
		}
		return result.Price - result.Analytic.Price
	}
	near(t, "the order in h", math.Log2(errorAt(50)/errorAt(200)), 4, 0.1)
	near(t, "the error of one step", errorAt(1), 0, 1)
}
