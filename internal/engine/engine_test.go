package engine_test

import (
	"context"
	"errors"
	"math"
	"testing"
	"time"

	"boundless/internal/engine"
	"boundless/internal/models"
)

var plainCall = vanilla(models.Call, 100, 100, 1, 0.3, 0.03, 0)

const plainCallPrice = 13.283308397880909 // Black-Scholes

func TestOnlyWantedGreeksArePaidFor(t *testing.T) {
	solves := func(greeks models.GreekSet) int {
		result := price(t, with(plainCall, dividends(models.Dividend{Time: 0.5, Amount: 1}), func(r *models.Request) { r.Greeks, r.Method.Bumps = greeks, true }))
		if result.Greeks.Known != greeks {
			t.Errorf("asked for %b, got %b", greeks, result.Greeks.Known)
		}
		return result.Method.Solves
	}
	none, fromGrid, vega, both := solves(0), solves(models.Delta|models.Theta), solves(models.Vega), solves(models.Vega|models.Rho)
	if fromGrid != none || vega != none+6 || both != none+12 {
		t.Errorf("solves: none %d, delta and theta %d, vega %d, vega and rho %d", none, fromGrid, vega, both)
	}
}

func TestHandSetGridIsThatGridAlone(t *testing.T) {
	errorAt := func(steps int) float64 {
		result := price(t, with(plainCall, method(models.Method{Grid: &models.Grid{TimeSteps: steps}})))
		if result.Estimated || result.Method.Solves != 1 || result.Method.TimeSteps != steps {
			t.Errorf("%d steps: %+v", steps, result)
		}
		return result.Price - plainCallPrice
	}
	near(t, "error ratio from 99 to 198 steps", errorAt(99)/errorAt(198), 4, 0.3)
}

func TestWorkLimitEndsRefinementWithAWarning(t *testing.T) {
	var stats engine.SolveStats
	e := engine.New(engine.Config{MaxWork: time.Millisecond, Observe: func(s engine.SolveStats) { stats = s }})
	request := with(vanilla(models.Put, 100, 100, 1, 0.25, 0.05, 0.05), american, method(models.Method{Tolerance: 1e-9}))
	result, err := e.Price(t.Context(), request)
	if err != nil || len(result.Warnings) != 1 || result.Warnings[0].Code != models.WarnToleranceNotMet || !stats.ToleranceMissed {
		t.Fatalf("%+v, %v, %+v", result, err, stats)
	}
	near(t, "price", result.Price, 9.569445, result.ErrorEstimate+5e-7) // Andersen, Lake and Offengenden (2015)
}

func TestRefusalsNameTheFieldAndTheWayOut(t *testing.T) {
	for _, c := range []struct {
		request         *models.Request
		pointer, phrase string
	}{
		{with(plainCall, american, method(models.Method{Scheme: models.SchemeExplicit})), "/method/scheme", "use cone"},
		{with(plainCall, american, method(models.Method{Scheme: models.SchemeAnalytic}), dividends(models.Dividend{Time: 0.5, Amount: 1})), "/method/scheme", "use cone"},
		{with(plainCall, method(models.Method{Grid: &models.Grid{Step: 1}})), "/method/grid/step", "time_steps"},
		{with(plainCall, method(models.Method{Grid: &models.Grid{TimeSteps: 1e9}})), "/method/grid", "try time_steps"},
		{with(plainCall, american, barrier(models.Barrier{Upper: 120, KnockIn: true}), method(models.Method{Scheme: models.SchemeCone})), "/method/scheme", "use implicit"},
		{with(vanilla(models.Put, 100, 100, 100, 5, 0.05, 0), american), "/option/expiry", "25"},
	} {
		_, err := shared.Price(t.Context(), c.request)
		wantRefusal(t, err, c.pointer, c.phrase)
	}
}

func TestAutoTakesAFormulaWhereOneMeetsTheTolerance(t *testing.T) {
	put := with(vanilla(models.Put, 100, 100, 1, 0.25, 0.05, 0.05), american, allGreeks)
	for _, c := range []struct {
		request *models.Request
		want    string
	}{
		{plainCall, models.SchemeAnalytic}, {put, models.SchemeAnalytic}, {with(put, paying(models.Vanilla{Side: models.Call, Strike: 90})), models.SchemeAnalytic},
		{with(put, dividends(models.Dividend{Time: 0.5, Amount: 1})), models.SchemeCone},
		{with(vanilla(models.Put, 100, 100, 1, 0.1, -0.005, -0.02), american), models.SchemeCone},
		{with(plainCall, barrier(models.Barrier{Lower: 80, Upper: 130})), models.SchemeCone},
	} {
		got, want := price(t, with(c.request, method(models.Method{Scheme: models.SchemeAuto}))), price(t, c.request)
		if got.Method.Scheme != c.want || want.Method.Scheme != models.SchemeCone {
			t.Errorf("auto ran %s and the default %s, want %s and the cone", got.Method.Scheme, want.Method.Scheme, c.want)
		}
		near(t, "the price", got.Price, want.Price, got.ErrorEstimate+want.ErrorEstimate)
		for q := range got.Greeks.Known.Quantities(1) {
			near(t, q.String(), got.Greeks.At(q), want.Greeks.At(q), got.GreekErrors.At(q)+want.GreekErrors.At(q))
		}
	}
}

func TestADeadlineStopsASolve(t *testing.T) {
	for _, request := range []*models.Request{plainCall, with(plainCall, barrier(models.Barrier{Lower: 10}))} {
		ctx, cancel := context.WithTimeout(t.Context(), 5*time.Millisecond)
		_, err := shared.Price(ctx, with(request, method(models.Method{Grid: &models.Grid{TimeSteps: 1e6}})))
		cancel()
		if !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("got %v", err)
		}
	}
}

func TestSteppingAllocatesNothing(t *testing.T) {
	put := with(vanilla(models.Put, 100, 100, 1, 0.3, 0.05, 0), american, barrier(models.Barrier{Upper: 140}))
	for _, request := range []*models.Request{plainCall, put} {
		const steps = 2000
		long := with(request, method(models.Method{Grid: &models.Grid{TimeSteps: steps}}))
		if allocations := testing.AllocsPerRun(10, func() { price(t, long) }); allocations > 40 {
			t.Errorf("%g allocations for %d steps", allocations, steps)
		}
	}
}

func TestNoRandomnessIsEvaluatedExactly(t *testing.T) {
	still := func(side models.Side, spot, rate, yield float64) *models.Request {
		return with(vanilla(side, spot, 100, 10, 0, rate, yield), allGreeks)
	}
	best := math.Log(0.1*100/(0.05*150)) / (0.1 - 0.05) // when interest on the strike stops beating the yield
	for name, c := range map[string]struct {
		request      *models.Request
		price, delta float64
	}{
		"at expiry":        {with(plainCall, spot(103), allGreeks, func(r *models.Request) { r.Contract.Expiry = 0 }), 3, 1},
		"forward":          {still(models.Call, 90, 0.05, 0.01), 90*math.Exp(-0.1) - 100*math.Exp(-0.5), math.Exp(-0.1)},
		"exercised now":    {with(still(models.Put, 90, 0.05, 0), american), 10, -1},
		"exercised midway": {with(still(models.Call, 150, 0.1, 0.05), american), 150*math.Exp(-0.05*best) - 100*math.Exp(-0.1*best), math.Exp(-0.05 * best)},
		"before a dividend": {
			with(still(models.Call, 110, 0, 0), american, dividends(models.Dividend{Time: 3, Amount: 5})), 10, 1,
		},
		"rebate at the hit": {with(still(models.Call, 100, 0.05, 0), barrier(models.Barrier{Upper: 125, Rebate: 5})), 4, 0.04},
		"knocked out":       {with(plainCall, allGreeks, barrier(models.Barrier{Lower: 100, Rebate: 2})), 2, 0},
		"never knocked in":  {with(still(models.Call, 100, 0.05, 0), barrier(models.Barrier{Lower: 90, Rebate: 5, KnockIn: true})), 5 * math.Exp(-0.5), 0},
	} {
		got := price(t, c.request)
		near(t, name, got.Price, c.price, 1e-10)
		near(t, name+": delta", got.Greeks.Deltas[0], c.delta, 1e-7)
	}
}

func TestCompareGivesTheClosedFormOrAWarning(t *testing.T) {
	compare := func(r *models.Request) { r.Compare = true }
	near(t, "closed form", price(t, with(plainCall, compare)).Analytic.Price, plainCallPrice, 1e-12)
	still := price(t, with(plainCall, compare, allGreeks, volatility(0)))
	near(t, "closed form with no volatility", still.Analytic.Price, 100-100*math.Exp(-0.03), 1e-12)
	near(t, "its delta", still.Analytic.Greeks.Deltas[0], 1, 1e-12)
	if followed := price(t, with(plainCall, compare, american, volatility(0))); followed.Analytic != nil || !followed.Has(models.WarnNoClosedForm) {
		t.Errorf("an answer with no formula was compared with itself: %+v", followed)
	}
	if same := price(t, with(plainCall, compare, method(models.Method{Scheme: models.SchemeAnalytic}))); !same.Has(models.WarnFieldUnused) {
		t.Errorf("a formula was compared with itself in silence: %+v", same)
	}
	result := price(t, with(plainCall, compare, dividends(models.Dividend{Time: 0.5, Amount: 1})))
	if result.Analytic != nil || len(result.Warnings) != 1 || result.Warnings[0].Code != models.WarnNoClosedForm {
		t.Errorf("%+v", result)
	}
}

func TestConvergenceIsOfFourthOrder(t *testing.T) {
	study, err := shared.Convergence(t.Context(), plainCall, 4)
	if err != nil || !study.Exact {
		t.Fatalf("%+v, %v", study, err)
	}
	near(t, "order", *study.Levels[3].Order, 4, 0.1)
	study, err = shared.Convergence(t.Context(), with(plainCall, dividends(models.Dividend{Time: 0.5, Amount: 1})), 3)
	if err != nil || study.Exact || study.Levels[2].Error != nil || study.Reference != study.Levels[2].Price {
		t.Errorf("%+v, %v", study, err)
	}
	_, err = shared.Convergence(t.Context(), plainCall, 12)
	wantRefusal(t, err, "/levels", "at most")
}
