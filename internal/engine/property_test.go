package engine_test

import (
	"flag"
	"fmt"
	"math"
	"testing"

	"pgregory.net/rapid"

	"boundless/internal/engine/enginetest/draw"
	"boundless/internal/models"
)

// forSeeded checks a property on the first contracts of a family.
func forSeeded(t *testing.T, family string, property func(name string, request *models.Request)) {
	t.Helper()
	for i, request := range drawn(family, 40) {
		property(fmt.Sprint(family, " ", i), request)
	}
}

// anyAmerican lets rapid choose every term, so that it can shrink a failure to a simple contract.
var anyAmerican = rapid.Custom(func(t *rapid.T) *models.Request {
	between := func(name string, low, high float64) float64 { return rapid.Float64Range(low, high).Draw(t, name) }
	side := rapid.SampledFrom([]models.Side{models.Put, models.Call}).Draw(t, "side")
	request := vanilla(side, 100, between("strike", 50, 200), between("expiry", 0.01, 5), between("volatility", 0.05, 1),
		between("rate", -0.02, 0.12), between("yield", -0.02, 0.12))
	return with(request, american, method(models.Method{Tolerance: 1e-3}))
})

// forAny checks a property on the same contracts in every run, unless -rapid.seed asks for others.
func forAny(t *testing.T, property func(t *rapid.T, request *models.Request, value func(*models.Request) models.Result)) {
	if seed := flag.Lookup("rapid.seed").Value; seed.String() == "0" && seed.Set("1") != nil {
		t.Fatal("rapid takes no seed")
	}
	rapid.Check(t, func(t *rapid.T) {
		property(t, anyAmerican.Draw(t, "request"), func(request *models.Request) models.Result {
			result, err := shared.Price(t.Context(), request)
			if err != nil {
				t.Fatal(err)
			}
			return result
		})
	})
}

func TestAnAmericanGainsFromTimeAndVolatility(t *testing.T) {
	forAny(t, func(t *rapid.T, request *models.Request, value func(*models.Request) models.Result) {
		factor, base := rapid.Float64Range(1, 2).Draw(t, "factor"), value(with(request, allGreeks))
		longer := value(with(request, func(r *models.Request) { r.Contract.Expiry *= factor }))
		wilder := value(with(request, volatility(factor*request.Market.Volatility(0))))
		for _, more := range []models.Result{longer, wilder} {
			if more.Price < base.Price-base.ErrorEstimate-more.ErrorEstimate {
				t.Fatalf("the price falls from %g to %g", base.Price, more.Price)
			}
		}
		if g, e := base.Greeks, base.GreekErrors; g.Theta > e.Theta || g.Vegas[0] < -e.Vegas[0] {
			t.Fatalf("theta is %g and vega %g", g.Theta, g.Vegas[0])
		}
	})
}

func TestAPriceScalesWithTheUnitOfMoney(t *testing.T) {
	forAny(t, func(t *rapid.T, request *models.Request, value func(*models.Request) models.Result) {
		unit, payoff := math.Pow(10, rapid.Float64Range(-6, 6).Draw(t, "decades")), request.Contract.Payoff.(models.Vanilla)
		payoff.Strike *= unit
		base, scaled := value(request), value(with(request, spot(100*unit), paying(payoff), method(models.Method{Tolerance: 1e-3 * unit})))
		if math.Abs(scaled.Price/unit-base.Price) > base.ErrorEstimate+scaled.ErrorEstimate/unit {
			t.Fatalf("%g becomes %g", base.Price, scaled.Price/unit)
		}
	})
}

func TestAmericanIsAtLeastEuropeanAndThePayoff(t *testing.T) {
	for _, family := range []string{"american-near-boundary", "american-two-boundaries", "american-dividends", "american-barrier"} {
		forSeeded(t, family, func(name string, request *models.Request) {
			early := price(t, request)
			late := price(t, with(request, func(r *models.Request) { r.Contract.Exercise = models.European }))
			paid := request.Contract.Payoff.Value([]float64{request.Market.Assets[0].Spot})
			if early.Price < late.Price-early.ErrorEstimate-late.ErrorEstimate || (early.Price < paid && request.Contract.ExercisableNow()) {
				t.Errorf("%s: American %g, European %g, payoff %g", name, early.Price, late.Price, paid)
			}
		})
	}
}

func TestVanillaAmericanGammaIsNotNegative(t *testing.T) {
	for _, family := range []string{"american", "american-near-boundary", "american-two-boundaries"} {
		forSeeded(t, family, func(name string, request *models.Request) {
			request.Greeks = models.Gamma
			if gamma := price(t, request).Greeks.Gammas[0][0]; gamma*request.Market.Assets[0].Spot < -1e-7 {
				t.Errorf("%s: gamma %g", name, gamma)
			}
		})
	}
}

func TestInPlusOutIsThePlainContract(t *testing.T) {
	for _, family := range []string{"barrier", "barrier-on-dates"} {
		forSeeded(t, family, func(name string, request *models.Request) {
			in, out := *request.Contract.Barrier, *request.Contract.Barrier
			in.KnockIn, in.Rebate, out.KnockIn, out.Rebate = true, 0, false, 0
			a, b := price(t, with(request, barrier(in))), price(t, with(request, barrier(out)))
			plain := price(t, with(request, func(r *models.Request) { r.Contract.Barrier = nil }))
			near(t, name, a.Price+b.Price, plain.Price, a.ErrorEstimate+b.ErrorEstimate+plain.ErrorEstimate)
		})
	}
}

// McDonald and Schroder: an American call is the put with spot and strike, and rate and yield, exchanged.
func TestAmericanPutCallSymmetry(t *testing.T) {
	for _, family := range []string{"american", "american-near-boundary", "american-two-boundaries"} {
		forSeeded(t, family, func(name string, r *models.Request) {
			payoff, asset := r.Contract.Payoff.(models.Vanilla), r.Market.Assets[0]
			mirror := with(vanilla(-payoff.Side, payoff.Strike, asset.Spot, r.Contract.Expiry, r.Market.Volatility(0), asset.Yield, r.Market.Rate), american)
			a, b := price(t, r), price(t, mirror)
			near(t, name, a.Price, b.Price, a.ErrorEstimate+b.ErrorEstimate)
		})
	}
}

func TestFlatCurvesAndSurfacesChangeNothing(t *testing.T) {
	flat := with(vanilla(models.Put, 100, 105, 1, 0.3, 0.05, 0.01), american, allGreeks)
	want := price(t, flat)
	for name, change := range map[string]func(*models.Request){
		"curves": func(r *models.Request) {
			r.Market.Rate, r.Market.RateCurve = 0, models.Curve{{Time: 0.3, Value: 0.05}, {Time: 0.8, Value: 0.05}}
			volatilityCurve(0.5, 0.3, 2, 0.3)(r)
		},
		"surface": func(r *models.Request) {
			r.Market.Model = models.NewSurface([]float64{0.2, 0.7}, []float64{90, 120}, [][]float64{{0.3, 0.3}, {0.3, 0.3}})
		},
	} {
		got := price(t, with(flat, change))
		near(t, name, got.Price, want.Price, got.ErrorEstimate+want.ErrorEstimate)
		sameGreeks(t, flat, &got.Greeks, &want.Greeks, 1e-3)
	}
}

func TestTinyVolatilityApproachesNone(t *testing.T) {
	for _, family := range []string{"american", "american-dividends", "bermudan", "american-barrier"} {
		for i, request := range drawn(family, 5) {
			draw.SetVolatility(&request.Market, 0, 0)
			still := price(t, request)
			request.Market.Model, request.Method.Tolerance = models.Flat(1e-5), 1e-5*size(request, still.Price)
			wobble := 1e-5 * math.Sqrt(request.Contract.Expiry) * size(request, still.Price)
			near(t, fmt.Sprint(family, " ", i), price(t, request).Price, still.Price, request.Method.Tolerance+wobble)
		}
	}
}
