package portfolio_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"
	"time"

	"boundless/internal/desk/portfolio"
	"boundless/internal/engine"
	"boundless/internal/engine/enginetest"
	"boundless/internal/engine/pool"
	"boundless/internal/models"
)

func TestEuropeansMatchBlackScholes(t *testing.T) {
	quote, _, _ := blackScholes(models.Put, spot, 80, 0.5, 0.35)
	legs := []struct {
		side                              models.Side
		units, strike, expiry, volatility float64
	}{{models.Call, 300, 105, 20 * day, 0.3}, {models.Call, -200, 90, 1, 0.3}, {models.Call, 100, 120, 1, 0.3}, {models.Put, -100, 95, 0.5, 0.1}, {models.Put, 500, 80, 0.5, 0.35}}
	request := portfolio.Request{
		Market: plainMarket(0.3), Greeks: models.Delta | models.Gamma, Positions: []portfolio.Position{{Units: -70}},
		Scenarios: &portfolio.Scenarios{Days: []float64{20, 0, 200, 0.5}, VolatilityShifts: []float64{0.1, -0.15, 0}, SpotShifts: []float64{0.12, -0.22, 0, 0.12}},
	}
	for _, leg := range legs {
		request.Positions = append(request.Positions, portfolio.Position{Units: leg.units, Contract: option(leg.side, leg.strike, leg.expiry, models.European)})
	}
	request.Positions[4].Volatility, request.Positions[5].Price = new(0.1), &quote
	truth := func(spot, shift, days float64) (value, delta, gamma float64) {
		value, delta = -70*spot, -70
		for _, leg := range legs {
			p, d, g := blackScholes(leg.side, spot, leg.strike, leg.expiry-days*day, max(leg.volatility+shift, 0))
			value, delta, gamma = value+leg.units*p, delta+leg.units*d, gamma+leg.units*g
		}
		return value, delta, gamma
	}

	for _, scheme := range []string{"", models.SchemeCone, models.SchemeImplicit, models.SchemeAnalytic} {
		request.Method.Scheme = scheme
		result := value(t, &request)
		if want := []string{max(scheme, models.SchemeAnalytic)}; !reflect.DeepEqual(result.Schemes, want) || len(result.Warnings) > 0 {
			t.Errorf("%q ran %v, with the warnings %v", scheme, result.Schemes, result.Warnings)
		}
		today, _, _ := truth(spot, 0, 0)
		enginetest.Near(t, scheme+" today", result.Value.Price, today, result.Errors.Price)
		enginetest.Near(t, scheme+" implied volatility", *result.Units[5].Volatility, 0.35, result.Units[5].VolatilityError)
		for i, s := range result.Scenarios {
			lists, name := request.Scenarios, fmt.Sprint(scheme, " scenario ", i)
			if s.Days != lists.Days[i/12] || s.VolatilityShift != lists.VolatilityShifts[i/4%3] || s.SpotShift != lists.SpotShifts[i%4] {
				t.Fatalf("%s is out of order: %+v", name, s)
			}
			want, delta, gamma := truth(spot*(1+s.SpotShift), s.VolatilityShift, s.Days)
			enginetest.Near(t, name, s.Value, want, min(s.ValueError, 1200*1e-6*s.Spot))
			enginetest.Near(t, name+" delta", s.Delta, delta, s.DeltaError+1e-3)
			enginetest.Near(t, name+" gamma", s.Gamma, gamma, s.GammaError+1e-3)
		}
	}
}

// Each leg of these books is priced alone, on a request that is aged and shifted by hand.
func TestAmericansMatchSinglePrices(t *testing.T) {
	for name, dividends := range map[string][]models.Dividend{
		"one family": {{Time: 10 * day, Fraction: 0.01}},
		"cash":       {{Time: 10 * day, Amount: 1}, {Time: 40 * day, Amount: 1.5}, {Time: 100 * day, Amount: 2}},
	} {
		request := portfolio.Request{
			Market: plainMarket(0.3), Greeks: models.Delta | models.Gamma,
			Scenarios: &portfolio.Scenarios{Days: []float64{0, 3, 10, 35}, VolatilityShifts: []float64{0.05}, SpotShifts: []float64{-0.15, 0.04}},
		}
		request.Market.Assets[0].Dividends = dividends
		for i, strike := range []float64{95, 110, 85, 95} {
			request.Positions = append(request.Positions,
				portfolio.Position{Units: float64(2*i - 3), Contract: option(models.Put, strike, 90*day, models.American)},
				portfolio.Position{Units: 1, Contract: option(models.Call, strike, 60*day, models.American)})
		}
		for _, s := range value(t, &request).Scenarios {
			var want portfolio.Total
			for _, position := range request.Positions {
				single := models.Request{Contract: *position.Contract, Market: plainMarket(0.35), Greeks: request.Greeks}
				single.Contract.Expiry -= s.Days * day
				asset := &single.Market.Assets[0]
				asset.Spot = s.Spot
				for _, dividend := range dividends {
					if dividend.Time -= s.Days * day; dividend.Time > 1e-9 && dividend.Time < single.Contract.Expiry {
						asset.Dividends = append(asset.Dividends, dividend)
					}
				}
				r, err := shared.Price(t.Context(), &single)
				if err != nil {
					t.Fatal(err)
				}
				n, size := position.Units, math.Abs(position.Units)
				want.Value, want.Delta, want.Gamma = want.Value+n*r.Price, want.Delta+n*r.Greeks.Deltas[0], want.Gamma+n*r.Greeks.Gammas[0][0]
				want.ValueError, want.DeltaError = want.ValueError+size*r.ErrorEstimate, want.DeltaError+size*r.GreekErrors.Deltas[0]
				want.GammaError += size * r.GreekErrors.Gammas[0][0]
			}
			at := fmt.Sprintf("%s, day %g, spot %g", name, s.Days, s.Spot)
			enginetest.Near(t, at, s.Value, want.Value, min(s.ValueError, 12*1e-5*s.Spot)+want.ValueError)
			enginetest.Near(t, at+": delta", s.Delta, want.Delta, s.DeltaError+want.DeltaError)
			enginetest.Near(t, at+": gamma", s.Gamma, want.Gamma, s.GammaError+want.GammaError)
		}
	}
}

func TestBarriersGoByTheScenariosSpotAlone(t *testing.T) {
	const rebate = 2
	plain, _, _ := blackScholes(models.Call, 115, 90, 20*day, 0.3)
	watched := []float64{5 * day}
	for _, c := range []struct {
		name              string
		barrier           models.Barrier
		days, shift, want float64
	}{
		{"out, at its level", models.Barrier{Upper: 115}, 10, 0.15, rebate}, // 100 * 1.15 is just under 115 in floating point
		{"out, hit and expired", models.Barrier{Upper: 115}, 40, 0.2, rebate},
		{"out, expired", models.Barrier{Upper: 115}, 30, 0.1, 20},
		{"out today, and back inside", models.Barrier{Lower: 105}, 30, 0.1, 20},
		{"in, hit", models.Barrier{KnockIn: true, Upper: 115}, 10, 0.15, plain},
		{"in, hit and expired", models.Barrier{KnockIn: true, Upper: 115}, 40, 0.2, 30},
		{"in, expired", models.Barrier{KnockIn: true, Upper: 115}, 40, 0.1, rebate},
		{"out on a date that has passed", models.Barrier{Upper: 110, MonitoringTimes: watched}, 10, 0.15, plain},
		{"in on a date that has passed", models.Barrier{KnockIn: true, Upper: 110, MonitoringTimes: watched}, 10, 0.15, rebate * math.Exp(-rate*20*day)},
	} {
		for _, scheme := range []string{models.SchemeAuto, models.SchemeCone, models.SchemeImplicit} {
			contract := option(models.Call, 90, 30*day, models.European)
			contract.Barrier, c.barrier.Rebate = &c.barrier, rebate
			s := value(t, &portfolio.Request{
				Market: plainMarket(0.3), Method: models.Method{Scheme: scheme}, Positions: []portfolio.Position{{Units: 1, Contract: contract}},
				Scenarios: &portfolio.Scenarios{Days: []float64{1, c.days}, VolatilityShifts: []float64{0}, SpotShifts: []float64{c.shift}},
			}).Scenarios[1]
			enginetest.Near(t, c.name+" by "+scheme, s.Value, c.want, min(s.ValueError, 1e-3))
		}
	}
}

func TestARebateDoesNotWaitForDividends(t *testing.T) {
	request := portfolio.Request{Market: plainMarket(0.3), Positions: []portfolio.Position{{Units: 1, Contract: option(models.Call, 90, 1, models.European)}}}
	request.Market.Assets[0].Dividends = []models.Dividend{{Time: 0.8, Amount: 1}}
	request.Positions[0].Contract.Barrier = &models.Barrier{Lower: 101, Rebate: 3}
	enginetest.Near(t, "value", value(t, &request).Value.Price, 3, 1e-12)
}

func TestCurvesAndSurfacesAreShiftedAndStayInCalendarTime(t *testing.T) {
	curve := &models.BlackScholes{Curve: models.Curve{{Time: 0.2, Value: 0.4}, {Time: 1, Value: 0.2}}}
	steps := models.NewSurface([]float64{0.2, 0.2}, []float64{100}, [][]float64{{0.4}, {0.2}})
	for name, c := range map[string]struct {
		model models.Model
		// variance is what is left after a tenth of a year.
		shift, variance float64
	}{
		"curve":                       {curve, 0.1, 0.3*0.3 - 0.5*0.5*0.1},
		"curve whose variance levels": {curve, -0.1, 0.3 * 0.3 * 0.1},
		"curve at 0":                  {curve, -0.5, 0},
		"surface":                     {steps, 0.1, 0.5*0.5*0.1 + 0.3*0.3*0.8},
		"surface partly at 0":         {steps, -0.25, 0.15 * 0.15 * 0.1},
	} {
		request := portfolio.Request{
			Market: plainMarket(0), Positions: []portfolio.Position{{Units: 1, Contract: option(models.Put, 100, 1, models.European)}},
			Scenarios: &portfolio.Scenarios{Days: []float64{0, 36.5}, VolatilityShifts: []float64{c.shift}, SpotShifts: []float64{-0.05}},
		}
		request.Market.Model = c.model
		s := value(t, &request).Scenarios[1]
		want, _, _ := blackScholes(models.Put, 95, 100, 0.9, math.Sqrt(c.variance/0.9))
		enginetest.Near(t, name, s.Value, want, min(s.ValueError, 1e-3))
	}
}

func TestSolvesAreShared(t *testing.T) {
	solves := func(strikes []float64, days ...float64) int {
		request := portfolio.Request{Market: plainMarket(0.3), Method: models.Method{Scheme: models.SchemeCone, Tolerance: 0.01}}
		for _, strike := range strikes {
			request.Positions = append(request.Positions, portfolio.Position{Units: 1, Contract: option(models.Put, strike, 1, models.American)})
		}
		today := value(t, &request).Solves
		request.Scenarios = &portfolio.Scenarios{Days: days, VolatilityShifts: []float64{0.1}, SpotShifts: []float64{-0.2, -0.1, 0, 0.1, 0.2}}
		return value(t, &request).Solves - today
	}
	if one, many := solves([]float64{100}, 0), solves([]float64{100, 90, 100, 110}, 0, 1, 7, 30); one == 0 || many != one {
		t.Errorf("one strike on one day takes %d solves, and three strikes on four days %d", one, many)
	}
}

func TestTheAnswerDoesNotDependOnTheCores(t *testing.T) {
	request := americans(30, 5)
	request.Greeks = models.Delta | models.Vega
	var first *portfolio.Result
	for _, workers := range []int{1, 7} {
		// So low a limit ends some refinements.
		e := engine.New(engine.Config{Pool: pool.New(pool.Config{Workers: workers}), MaxWork: 100 * time.Millisecond})
		request.Method.Tolerance = 1e-6
		result, err := portfolio.Value(t.Context(), e, request)
		if err != nil || !result.Has(models.WarnToleranceNotMet) {
			t.Fatalf("want a missed tolerance, got %v", err)
		}
		if first == nil {
			first = result
		} else if !reflect.DeepEqual(result, first) {
			t.Errorf("%d workers give another answer than one", workers)
		}
	}
}

func TestTooMuchWorkIsRefusedBeforeAnyGridRuns(t *testing.T) {
	levels := 0
	e := engine.New(engine.Config{Pool: pool.New(pool.Config{Workers: 1}), MaxWork: 10 * time.Millisecond, Trace: func(engine.Estimate) { levels++ }})
	_, err := portfolio.Value(t.Context(), e, americans(100, 21))
	if refusal, ok := errors.AsType[*models.Refusal](err); !ok || refusal.Code != models.CodeWorkLimit || refusal.Pointer != "/scenarios" || levels > 0 {
		t.Errorf("got %v after %d estimates", err, levels)
	}
}

func TestTheFirstBadPositionIsNamed(t *testing.T) {
	request := americans(200, 2)
	for _, i := range []int{57, 58, 190} {
		request.Positions[i].Volatility, request.Positions[i].Price = nil, new(1000.0)
	}
	_, err := portfolio.Value(t.Context(), shared, request)
	if err == nil || !strings.HasPrefix(err.Error(), "/positions/57/price no volatility gives 1000") {
		t.Errorf("got %v", err)
	}
}

func TestACancelledRequestStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	e := engine.New(engine.Config{Trace: func(engine.Estimate) { cancel() }})
	if _, err := portfolio.Value(ctx, e, americans(100, 21)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
