package multi_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"boundless/internal/engine/enginetest"
	"boundless/internal/engine/enginetest/draw"
	"boundless/internal/models"
)

var (
	fiveStocks = []draw.Stock{asset(100, 0.3, 0.08), asset(95, 0.2, 0.02), asset(105, 0.25, 0.1), asset(90, 0.35, 0.05), asset(102, 0.22, 0)}
	loadings   = []float64{0.7, 0.5, -0.3, 0.6, 0.4}
)

func manyMarket(assets int) models.Market {
	return draw.OneFactor(0.05, loadings[:assets], fiveStocks[:assets]...)
}

func repeated(x float64, count int) []float64 { return slices.Repeat([]float64{x}, count) }

func quarterly(payoff models.Payoff, m models.Market) *models.Request {
	request := oneYear(payoff, models.Bermudan, m)
	request.Contract.ExerciseTimes = []float64{0.25, 0.5, 0.75, 1}
	return request
}

func TestManyAssetsMatchIndependentPricesAndGreeks(t *testing.T) {
	skipIfShort(t, 3)
	spread := models.Basket{Side: models.Put, Weights: []float64{1, -0.6, 0.5, -0.7}, Strike: 30}
	oneStrike := models.Min{Side: models.Put, Strikes: []float64{0, 0, 0, 100}}
	for name, test := range map[string]struct {
		request *models.Request
		greeks  models.GreekSet
	}{
		"spread":   {oneYear(spread, models.European, manyMarket(4)), models.UsualGreeks},
		"digital":  {oneYear(models.CashOrNothing{Side: models.Call, Strikes: repeated(85, 5), Cash: 10}, models.European, manyMarket(5)), models.UsualGreeks},
		"min put":  {oneYear(models.Min{Side: models.Put, Strikes: []float64{90, 95, 100, 85}}, models.European, manyMarket(4)), models.Delta | models.Vega},
		"max call": {oneYear(models.Max{Side: models.Call, Strikes: repeated(100, 5)}, models.European, manyMarket(5)), models.Delta},
		"bermudan": {quarterly(oneStrike, manyMarket(4)), models.SpotGreeks | models.Rho},
	} {
		test.request.Greeks = test.greeks
		f, err := enginetest.Check(t.Context(), pricer, *test.request, 1, 1e6)
		if err != nil || len(f.Answer.Warnings) > 0 || len(f.Verdicts) < 5 {
			t.Fatalf("%s: error %v, warnings %v, %d verdicts", name, err, f.Answer.Warnings, len(f.Verdicts))
		}
		for _, v := range f.Verdicts {
			if !v.Covered() || !v.Within() {
				t.Errorf("%s: %v", name, &v)
			}
		}
	}
}

// Becker, Cheridito and Jentzen, Deep optimal stopping, JMLR 20 (2019), table 1: 26.156, within 0.018.
func TestPublishedMaxCallOnFiveAssets(t *testing.T) {
	skipIfShort(t, 3)
	request := oneYear(models.Max{Side: models.Call, Strikes: repeated(100, 5)}, models.Bermudan,
		draw.OneFactor(0.05, repeated(0, 5), slices.Repeat([]draw.Stock{asset(100, 0.2, 0.1)}, 5)...))
	request.Contract.Expiry = 3
	for k := 1.0; k <= 9; k++ {
		request.Contract.ExerciseTimes = append(request.Contract.ExerciseTimes, k/3)
	}
	result := price(t, request)
	near(t, "price", result.Price, 26.156, result.ErrorEstimate+0.018)
}

// A twin below its original never leads, and a still asset far below never does either. So these are contracts on two assets.
func TestTwinsAndStillAssetsChangeNothing(t *testing.T) {
	a, b := fiveStocks[0], fiveStocks[2]
	five := draw.OneFactor(0.05, []float64{1, 0.4, 1, 0, 0.4}, a, b, asset(80, 0.3, 0.08), asset(5, 0, 0), asset(70, 0.25, 0.1))
	c := &five.Model.(*models.BlackScholes).Correlations
	c[1][4], c[4][1] = 1, 1
	two := market([3]float64{0.4}, a, b)
	for _, payoffs := range [][2]models.Payoff{
		{models.Max{Side: models.Call, Strikes: repeated(100, 5)}, models.Max{Side: models.Call, Strikes: repeated(100, 2)}},
		{models.Max{Side: models.Put, Strikes: repeated(110, 5)}, models.Max{Side: models.Put, Strikes: repeated(110, 2)}},
		{models.Basket{Side: models.Put, Weights: []float64{0.2, 0.5, 0.5, 0, 0}, Strike: 115}, models.Basket{Side: models.Put, Weights: []float64{0.6, 0.5}, Strike: 115}},
		{models.CashOrNothing{Side: models.Put, Strikes: repeated(95, 5), Cash: 1}, models.CashOrNothing{Side: models.Put, Strikes: repeated(95, 2), Cash: 1}},
	} {
		for _, exercise := range []models.Exercise{models.European, models.Bermudan} {
			many, few := quarterly(payoffs[0], five), quarterly(payoffs[1], two)
			if exercise == models.European {
				many, few = oneYear(payoffs[0], exercise, five), oneYear(payoffs[1], exercise, two)
			}
			many.Greeks, few.Greeks = models.Delta, models.Delta
			got, want := price(t, many), price(t, few)
			name := fmt.Sprint(exercise, payoffs[0])
			near(t, name, got.Price, want.Price, got.ErrorEstimate+want.ErrorEstimate)
			near(t, name+" delta", got.Greeks.Deltas[1], want.Greeks.Deltas[1], got.GreekErrors.Deltas[1]+want.GreekErrors.Deltas[1])
		}
	}
}

// An early first date needs the halvings, and a worthless fourth asset leaves a contract on three.
func TestEarlyFirstDateOnManyAssets(t *testing.T) {
	skipIfShort(t, 3)
	many := quarterly(models.Basket{Side: models.Put, Weights: []float64{0.3, 0.4, 0.3, 1e-9}, Strike: 125}, manyMarket(4))
	few := quarterly(models.Basket{Side: models.Put, Weights: []float64{0.3, 0.4, 0.3}, Strike: 125}, manyMarket(3))
	many.Contract.ExerciseTimes, few.Contract.ExerciseTimes = []float64{0.01, 0.6, 1}, []float64{0.01, 0.6, 1}
	got, want := price(t, many), price(t, few)
	near(t, "price", got.Price, want.Price, got.ErrorEstimate+want.ErrorEstimate)
}

func TestGreeksByBumpsOnSeveralAssets(t *testing.T) {
	for _, assets := range []int{2, 4} {
		put := models.Min{Side: models.Put, Strikes: repeated(100, assets)}
		for _, request := range []*models.Request{oneYear(put, models.European, manyMarket(assets)), quarterly(put, manyMarket(assets))} {
			request.Greeks = models.Vega
			want := price(t, request)
			request.Method.Bumps = true
			got := price(t, request)
			sameGreeks(t, request, &got.Greeks, &want.Greeks, 0.01)
		}
	}
}

func TestManyAssetsConverge(t *testing.T) {
	request := quarterly(models.Min{Side: models.Put, Strikes: repeated(100, 4)}, manyMarket(4))
	request.Method.Grid = &models.Grid{TimeSteps: 4}
	study, err := pricer.Convergence(t.Context(), request, 2)
	if err != nil {
		t.Fatal(err)
	}
	request.Method.Grid = nil
	want := price(t, request).Price
	if coarse, fine := study.Levels[0], study.Levels[1]; fine.TimeSteps != 16 || !(math.Abs(fine.Price-want) < math.Abs(coarse.Price-want)/2) {
		t.Errorf("the levels %+v do not approach %g", study.Levels, want)
	}
}

func TestManyAssetsRefusals(t *testing.T) {
	call := models.Max{Side: models.Call, Strikes: repeated(100, 4)}
	splitting, huge := oneYear(call, models.European, manyMarket(4)), quarterly(call, manyMarket(4))
	splitting.Method.Scheme, huge.Method.Grid = models.SchemeSplitting, &models.Grid{TimeSteps: 100_000}
	for phrase, request := range map[string]*models.Request{
		"american on 4 assets":                           oneYear(call, models.American, manyMarket(4)),
		"splitting does not price contracts on 4 assets": splitting,
		"the limits are":                                 huge,
	} {
		_, err := pricer.Price(t.Context(), request)
		if refusal, ok := errors.AsType[*models.Refusal](err); !ok || !strings.Contains(refusal.Detail, phrase) {
			t.Errorf("got %v, want a refusal with %q", err, phrase)
		}
	}
}
