package multi_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"boundless/internal/engine/cone/multi"
	"boundless/internal/engine/enginetest/draw"
	"boundless/internal/engine/enginetest/reference"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

var maxCall = models.Max{Side: models.Call, Strikes: []float64{100, 100}}

// The binomial column of table 2 in Andersen and Broadie, Management Science (2004).
func TestBermudanMaxCallsMatchThePublishedValues(t *testing.T) {
	for _, test := range []struct {
		assets              int
		spot, price, within float64
	}{{2, 100, 13.902, 0.003}, {2, 110, 21.345, 0.003}, {3, 90, 11.29, 0.02}} {
		request := oneYear(models.Max{Side: models.Call, Strikes: []float64{100, 100, 100}[:test.assets]}, models.Bermudan,
			market([3]float64{}, slices.Repeat([]draw.Stock{asset(test.spot, 0.2, 0.1)}, test.assets)...))
		request.Contract.Expiry = 3
		for date := 1.0; date <= 9; date++ {
			request.Contract.ExerciseTimes = append(request.Contract.ExerciseTimes, date/3)
		}
		result := price(t, request)
		near(t, "the price", result.Price, test.price, test.within+result.ErrorEstimate)
	}
}

func TestAmericansWithoutStrikesMatchASolveOnTheRatio(t *testing.T) {
	exchange, zeros := models.Basket{Side: models.Call, Weights: []float64{1, -1}}, []float64{0, 0}
	for name, test := range map[string]struct {
		payoff             models.Payoff
		from, second, link float64 // exercise_from, the second volatility and the correlation
	}{
		"an exchange":          {exchange, 0, 0.2, -0.4},
		"a late start":         {exchange, 0.37, 0.2, 0.5},
		"a still asset":        {exchange, 0, 0, 0},
		"opposite assets":      {exchange, 0, 0.2, -1},
		"the better of two":    {models.Max{Side: models.Call, Strikes: zeros}, 0, 0.2, 0.3},
		"the worse, on ridges": {models.Min{Side: models.Call, Strikes: zeros}, 0, 0.2, 0.3},
	} {
		t.Run(name, func(t *testing.T) {
			request := oneYear(test.payoff, models.American, market([3]float64{test.link}, asset(110, 0.3, 0.09), asset(100, test.second, 0.03)))
			request.Contract.ExerciseFrom = test.from
			result := price(t, request)
			truth, _ := reference.Value(request, reference.Effort{Within: 1e-4, Updates: 1e7})
			near(t, "the price", result.Price, truth.Price, result.ErrorEstimate+truth.Errors.Price)
		})
	}
}

func TestAnAmericanDigitalIsAOneTouch(t *testing.T) {
	// The other assets are sure to be above their strikes, which leaves Reiner and Rubinstein's formula.
	const spot, volatility, yield, rate = 100, 0.3, 0.02, 0.05
	for assets, level := range map[int]float64{2: 100.5, 3: 115} {
		if testing.Short() && assets == 3 {
			continue
		}
		m := market([3]float64{0.4, -0.2, 0.1}, []draw.Stock{asset(spot, volatility, yield), asset(50, 0.2, 0), asset(70, 0.25, 0)}[:assets]...)
		result := price(t, oneYear(models.CashOrNothing{Side: models.Call, Strikes: []float64{level, 1, 1}[:assets], Cash: 1}, models.American, m))
		mu := (rate-yield)/(volatility*volatility) - 0.5
		lambda, ratio := math.Sqrt(mu*mu+2*rate/(volatility*volatility)), level/spot
		z := math.Log(ratio)/volatility + lambda*volatility
		want := math.Pow(ratio, mu+lambda)*distuv.UnitNormal.CDF(-z) + math.Pow(ratio, mu-lambda)*distuv.UnitNormal.CDF(2*lambda*volatility-z)
		near(t, "the price", result.Price, want, result.ErrorEstimate)
	}
}

func TestACallOnAssetsWithoutYieldIsNeverExercised(t *testing.T) {
	a, b, c := asset(100, 0.3, 0), asset(95, 0.2, 0), asset(105, 0.25, 0)
	basketCall := models.Basket{Side: models.Call, Weights: []float64{0.5, 0.3, 0.2}, Strike: 100}
	for name, request := range map[string]*models.Request{
		"two assets":      oneYear(maxCall, models.American, market([3]float64{0.3}, a, b)),
		"opposite assets": oneYear(maxCall, models.Bermudan, market([3]float64{-1}, a, asset(125, 0.2, 0))),
		"a still asset":   oneYear(maxCall, models.Bermudan, market([3]float64{0.3}, a, asset(110, 0, 0))),
		"three assets":    oneYear(basketCall, models.Bermudan, market([3]float64{0.3, 0.5, -0.2}, a, b, c)),
	} {
		t.Run(name, func(t *testing.T) {
			skipIfShort(t, len(request.Market.Assets))
			if request.Contract.Exercise == models.Bermudan {
				request.Contract.ExerciseTimes = []float64{0.3, 0.55}
			}
			request.Greeks, request.Method.GreekTolerance = models.UsualGreeks, 0.05
			got := price(t, request)
			request.Contract.Exercise = models.European
			want := price(t, request)
			near(t, "the price", got.Price, want.Price, got.ErrorEstimate+want.ErrorEstimate)
			sameGreeks(t, request, &got.Greeks, &want.Greeks, 0.03)
		})
	}
}

// The estimates are cautious, and only about one error in fifty passes a tenth of its own, so this takes hundreds.
func TestEarlyEstimatesCoverTheErrorsOfCallsThatAreNeverExercised(t *testing.T) {
	count := 600
	if testing.Short() {
		count = 20
	}
	for i := range count {
		request := draw.Several(2, "basket", models.American).Draw(i)
		basket, m := request.Contract.Payoff.(models.Basket), &request.Market
		basket.Side, m.Rate, m.Assets[0].Yield, m.Assets[1].Yield = models.Call, math.Abs(m.Rate), 0, 0
		request.Contract.Payoff = basket
		request.Method.Tolerance = 2e-3 * size(request)
		got := price(t, request)
		within := got.ErrorEstimate / 100
		near(t, fmt.Sprint("contract ", i), got.Price, reference.European(&request.Contract, m, within), got.ErrorEstimate+within)
	}
}

func TestMoreRightsAreWorthMore(t *testing.T) {
	eachDraw(t, 2, 3, models.Bermudan, func(t *testing.T, request *models.Request) {
		request.Method.Tolerance = 4e-3 * size(request)
		var lower models.Result
		for _, exercise := range []models.Exercise{models.European, models.Bermudan, models.American} {
			request.Contract.Exercise = exercise
			result := price(t, request)
			if result.Price < lower.Price-result.ErrorEstimate-lower.ErrorEstimate {
				t.Errorf("%v exercise is worth %g, less than %g", exercise, result.Price, lower.Price)
			}
			lower = result
		}
		spots := request.Market.Spots()
		if payoff := request.Contract.Payoff.Value(spots[:2]); lower.Price < payoff {
			t.Errorf("the American is worth %g, less than its payoff %g", lower.Price, payoff)
		}
	})
}

func TestEstimatesCoverTheDistanceToAFinerGrid(t *testing.T) {
	if testing.Short() {
		t.Skip("the finer grids are slow under the race detector")
	}
	for _, exercise := range []models.Exercise{models.American, models.Bermudan} {
		eachDraw(t, 2, 2, exercise, func(t *testing.T, request *models.Request) {
			request.Method.Tolerance = 5e-3 * size(request)
			coarse := price(t, request)
			request.Method.Tolerance /= 10
			near(t, "the price", coarse.Price, price(t, request).Price, coarse.ErrorEstimate)
		})
	}
}

func TestAnExercisedContractHasItsPayoffsGreeks(t *testing.T) {
	request := oneYear(models.Min{Side: models.Put, Strikes: []float64{100, 100}}, models.American,
		market([3]float64{0.3}, asset(40, 0.2, 0), asset(120, 0.2, 0)))
	request.Greeks = models.UsualGreeks
	result := price(t, request)
	near(t, "the price", result.Price, 60, 0)
	sameGreeks(t, request, &result.Greeks, &models.Greeks{Known: models.UsualGreeks, Deltas: models.Vector{-1}}, 1e-12)
}

func TestJustInsideTheBoundaryTheGreeksNeedNoReruns(t *testing.T) {
	request := oneYear(models.Basket{Side: models.Call, Weights: []float64{1, -1}}, models.American,
		market([3]float64{0.3}, asset(143, 0.3, 0.09), asset(100, 0.2, 0.03)))
	truth, _ := reference.Value(request, reference.Effort{Within: 1e-4, Updates: 1e7})
	near(t, "the independent price", truth.Price, 43, 1e-9)

	request.Greeks = models.Vega | models.Rho | models.Correlation
	result := price(t, request)
	sameGreeks(t, request, &result.Greeks, &models.Greeks{Known: request.Greeks}, 1e-12)
	if by := result.Method.GreeksBy; by != models.ByFormula {
		t.Errorf("the Greeks are by %s, though the payoff depends on no parameter", by)
	}
}

func TestEarlyExerciseFollowsARateCurve(t *testing.T) {
	// Money earns nothing until expiry nears, so a put is held until then.
	request := oneYear(models.Min{Side: models.Put, Strikes: []float64{130, 130}}, models.American,
		market([3]float64{0.3}, asset(100, 0.2, 0), asset(120, 0.2, 0)))
	request.Market.Rate, request.Market.RateCurve = 0, models.Curve{{Time: 0.6, Value: 0}, {Time: 1, Value: 0.08}}
	always := price(t, request)
	request.Contract.ExerciseFrom = 0.6
	late := price(t, request)
	near(t, "the price", always.Price, late.Price, always.ErrorEstimate+late.ErrorEstimate)
}

// Where three assets tie, a careless touch of the ridges amplifies errors from step to step.
func TestRidgesThatMeetStayStable(t *testing.T) {
	skipIfShort(t, 3)
	request := oneYear(models.Max{Side: models.Put, Strikes: []float64{88173, 88570, 99419}}, models.American,
		market([3]float64{0.99, -0.94254, -0.88646}, asset(95865, 1.2, 0.039), asset(92575, 0.318, 0.013), asset(97563, 0.119, 0)))
	request.Contract.Expiry, request.Market.Rate = 0.13546, -0.01875
	request.Method.Grid = &models.Grid{TimeSteps: 24}
	coarse := price(t, request)
	request.Method.Grid.TimeSteps = 96
	near(t, "the price", price(t, request).Price, coarse.Price, 1e-3*size(request))
}

func TestTooWideAMarketIsRefused(t *testing.T) {
	request := oneYear(maxCall, models.American, market([3]float64{}, asset(100, 0.2, 0), asset(100, 5, 0)))
	request.Contract.Expiry = 100
	_, err := pricer.Price(t.Context(), request)
	if refusal, ok := errors.AsType[*models.Refusal](err); !ok || refusal.Pointer != "/market/assets/1/volatility" {
		t.Errorf("the error is %v, want a refusal of the second volatility", err)
	}
}

func TestSolvesReuseMemoryAndStopWhenAsked(t *testing.T) {
	for _, exercise := range []models.Exercise{models.European, models.American} {
		request := oneYear(models.Min{Side: models.Call, Strikes: []float64{90, 100, 110}}, exercise,
			market([3]float64{0.3, 0.5, -0.2}, asset(100, 0.3, 0), asset(95, 0.2, 0), asset(105, 0.25, 0)))
		request.Method.Tolerance, request.Greeks = 1e-5, models.UsualGreeks
		problem := scheme.NewProblem(request)
		outputs := problem.Outputs()
		plan, err := multi.Plan(problem)
		if err != nil {
			t.Fatal(err)
		}
		var space scheme.Workspace
		solve := func(ctx context.Context) error {
			space.Begin(ctx)
			return plan.Solve(&space, scheme.Run{Market: problem.Market}, outputs)
		}
		err = solve(t.Context())
		if allocations := testing.AllocsPerRun(2, func() { err = errors.Join(err, solve(t.Context())) }); allocations > 0 || err != nil {
			t.Errorf("%v: %g allocations a solve, error %v", exercise, allocations, err)
		}
		if used, stated := float64(space.Bytes()), plan.Cost(0).Bytes; used > stated {
			t.Errorf("%v: the solve took %g bytes, and Cost says %g", exercise, used, stated)
		}
		stopped, stop := context.WithCancel(t.Context())
		stop()
		if err := solve(stopped); !errors.Is(err, context.Canceled) {
			t.Errorf("%v: a cancelled solve returned %v", exercise, err)
		}
	}
}
