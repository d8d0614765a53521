package chain_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"boundless/internal/analytic"
	"boundless/internal/desk/chain"
	"boundless/internal/engine"
	"boundless/internal/engine/enginetest/reference"
	"boundless/internal/engine/pool"
	"boundless/internal/models"
)

func at(q chain.Quote, price float64) chain.Quote {
	q.Price = price
	return q
}

func TestEuropeansGiveBackTheirVolatilities(t *testing.T) {
	d := rand.New(rand.NewPCG(1, 2))
	for _, asset := range []models.Asset{{Yield: 0.02}, {Future: true, Yield: 0.05}, {Dividends: []models.Dividend{{Time: 1e-5, Fraction: 0.03}}}} {
		r := request(models.European, 0.05, asset)
		var truths []models.Valuation
		var volatilities []float64
		for range 2000 {
			expiry, volatility := math.Exp(12*d.Float64()-10), math.Exp(5*d.Float64()-4)
			q := quote(models.Side(2*d.IntN(2)-1), 100*math.Exp(volatility*math.Sqrt(expiry)*(9*d.Float64()-4.5)), expiry)
			own := single(r, &q, volatility)
			truth, err := analytic.Price(&own.Contract, &own.Market)
			if err == nil && math.Abs(math.Log(own.Market.Forward(expiry)/q.Strike)) < 5*volatility*math.Sqrt(expiry) {
				r.Quotes, truths, volatilities = append(r.Quotes, at(q, truth.Price)), append(truths, truth), append(volatilities, volatility)
			}
		}
		r.Greeks = r.Market.Greeks() & (models.SpotGreeks | models.ParameterGreeks)
		for i, got := range solve(t, r).Results {
			if wrong := math.Abs(got.ImpliedVolatility - volatilities[i]); !(wrong <= got.VolatilityError+1e-9*volatilities[i] && got.VolatilityError < 1e-4) {
				t.Fatalf("%+v: volatility %g within %g, want %g", r.Quotes[i], got.ImpliedVolatility, got.VolatilityError, volatilities[i])
			}
			for q := range r.Greeks.Quantities(1) {
				if want := truths[i].Greeks.At(q); !(math.Abs(got.Greek(q.Greek)-want) <= 1e-3*engine.Tolerance(withGreeks(single(r, &r.Quotes[i], volatilities[i])), q, want)) {
					t.Fatalf("%+v: %v is %g, want %g", r.Quotes[i], q, got.Greek(q.Greek), want)
				}
			}
		}
	}
}

func withGreeks(r *models.Request) *models.Request {
	r.Greeks = usualGreeks
	return r
}

// The solver of package reference shares no code with the engine.
func TestAmericansGiveBackAnIndependentSolversVolatilities(t *testing.T) {
	r := request(models.American, 0.06, models.Asset{Dividends: []models.Dividend{{Time: 0.1, Amount: 0.8}, {Time: 0.35, Amount: 0.8}}})
	smile := func(strike float64) float64 { return 0.3 - 0.25*math.Log(strike/100) }
	var slack []float64
	for strike := 70.0; strike < 120; strike += 1.25 {
		q := quote(models.Put, strike, 0.5)
		truth, _ := reference.Value(single(r, &q, smile(strike)), reference.Effort{Within: 1e-4, Updates: 1e6})
		r.Quotes, slack = append(r.Quotes, at(q, truth.Price)), append(slack, truth.Errors.Price)
	}
	answer := solve(t, r)
	for i, got := range answer.Results {
		wrong := math.Abs(got.ImpliedVolatility-smile(r.Quotes[i].Strike)) - slack[i]/got.Greek(models.Vega)
		if !(wrong <= got.VolatilityError && got.VolatilityError <= 1e-4) {
			t.Errorf("strike %g: the volatility is off by %g, and its estimate is %g", r.Quotes[i].Strike, wrong, got.VolatilityError)
		}
	}
	if answer.Solves > len(r.Quotes) {
		t.Errorf("%d solves for %d rows", answer.Solves, len(r.Quotes))
	}
}

func TestStatusesAndLentVolatilities(t *testing.T) {
	for _, exercise := range []models.Exercise{models.European, models.American} {
		given, crossed, unreadable := quote(models.Put, 80, 1), quote(models.Call, 120, 1), quote(models.Put, 100, -1)
		given.Volatility, crossed.Bid, crossed.Ask, unreadable.Unreadable = 0.4, 5, 4, true
		r := request(exercise, 0.03, models.Asset{Dividends: []models.Dividend{{Time: 0.5, Amount: 1}}},
			at(quote(models.Put, 100, 1), 10), at(quote(models.Call, 100, 1), 1), at(quote(models.Call, 101, 1), 100), given,
			quote(models.Call, 85, 1), crossed, at(quote(models.Put, 100, 0), 1), unreadable, quote(models.Put, 100, 2))
		answer := solve(t, r)
		got, own := answer.Results, answer.Results[0].ImpliedVolatility
		for i, want := range []struct {
			status     chain.Status
			volatility float64
		}{
			{chain.OK, own}, {chain.BelowFloor, own}, {chain.AboveCeiling, own}, {chain.OK, 0.4},
			{chain.NoQuote, 0.4}, {chain.NoQuote, own}, {chain.Expired, none}, {chain.Invalid, none}, {chain.NoQuote, none},
		} {
			if live := !math.IsNaN(want.volatility); got[i].Status != want.status || (got[i].Known != 0) != live || (live && math.Abs(got[i].Volatility-want.volatility) > 1e-4) {
				t.Errorf("%v, row %d: got %+v, want %+v", exercise, i, got[i], want)
			}
		}
		if want := priced(t, single(r, &given, 0.4)).Price; math.Abs(got[3].Price-want) > 2e-4 || !(got[5].BidVolatility > got[5].AskVolatility) {
			t.Errorf("%v: the model's price is %g, want %g; the crossed row is %+v", exercise, got[3].Price, want, got[5])
		}
		if len(answer.Expiries) != 2 || math.Abs(answer.Expiries[0].Forward-(100*math.Exp(0.03)-math.Exp(0.015))) > 1e-9 || answer.Counts[chain.NoQuote] != 3 {
			t.Errorf("%v: expiries %+v, counts %v", exercise, answer.Expiries, answer.Counts)
		}
	}
}

func TestMarketsModelPricesRowsThatBringNothing(t *testing.T) {
	r := request(models.European, 0.03, models.Asset{}, quote(models.Call, 100, 1))
	r.Priced = true
	for _, model := range []models.Model{models.Flat(0.3), &models.BlackScholes{Curve: models.Curve{{Time: 0.5, Value: 0.2}, {Time: 1, Value: 0.3}}}} {
		r.Market.Model = model
		if got := solve(t, r).Results[0]; math.Abs(got.Price-13.283308) > 1e-5 || math.Abs(got.Volatility-0.3) > 1e-6 || got.Status != chain.NoQuote {
			t.Errorf("got %+v", got)
		}
	}
}

func TestImpliedYieldsAreTheTrueOnes(t *testing.T) {
	for _, exercise := range []models.Exercise{models.European, models.American} {
		r := request(exercise, 0.05, models.Asset{Dividends: []models.Dividend{{Time: 0.2, Amount: 1}}})
		yields := map[float64]float64{1e-3: -3, 0.25: 0.12, 1: 0.02}
		for _, expiry := range []float64{1e-3, 0.25, 1} {
			r.Market.Assets[0].Yield = yields[expiry]
			for k := range 14 {
				q := quote(models.Side(1-2*(k%2)), 100+float64(k/2-3)*10*math.Sqrt(expiry), expiry)
				r.Quotes = append(r.Quotes, at(q, priced(t, single(r, &q, 0.3)).Price))
			}
		}
		r.Quotes[14+6].Price++ // a stale call at the money
		r.Quotes, yields[0.5] = append(r.Quotes, at(quote(models.Call, 100, 0.5), 8)), (0.03+(0.02-0.03)/3)/0.5
		r.ImplyYield, r.Market.Assets[0].Yield = true, 0.5
		for _, e := range solve(t, r).Expiries {
			if math.Abs(e.Yield-yields[e.Years])*math.Sqrt(e.Years) > 2e-4 || (e.Years == 1 && math.Abs(e.AtTheMoney-0.3) > 2e-4) {
				t.Errorf("%v: got %+v, want the yield %g", exercise, e, yields[e.Years])
			}
		}
	}
}

func TestNamedSchemeSolvesEveryRowItself(t *testing.T) {
	r := drawn(t, 2)
	r.Quotes, r.Method.Scheme = r.Quotes[len(r.Quotes)/2-10:][:20], models.SchemeImplicit
	for i, got := range solve(t, r).Results {
		if got.Scheme != models.SchemeImplicit || got.Interpolated {
			t.Errorf("row %d: %+v", i, got)
		}
	}
}

func TestTolerancesAndRareGreeksAreHeld(t *testing.T) {
	r := drawn(t, 4)
	r.Quotes, r.Method.VolatilityTolerance, r.Greeks = r.Quotes[len(r.Quotes)/2-20:][:40], 5e-6, models.Vanna|models.Charm
	answer := solve(t, r)
	audit(t, r, answer, 9, func(_ string, _ float64, detail string) { t.Error(detail) })
	for i, got := range answer.Results {
		if got.Known != r.Greeks || (got.VolatilityError > 5e-6 && !answer.Has(models.WarnToleranceNotMet)) {
			t.Errorf("row %d: %+v", i, got)
		}
	}
}

func TestAnswerDoesNotDependOnOrderOrCores(t *testing.T) {
	r := drawn(t, 5)
	r.Quotes = append(r.Quotes, drawn(t, 2).Quotes...)
	want := solve(t, r).Results
	slices.Reverse(r.Quotes)
	got, err := chain.Solve(t.Context(), engine.New(engine.Config{Pool: pool.New(pool.Config{Workers: 1})}), r)
	if slices.Reverse(got.Results); err != nil || fmt.Sprint(got.Results) != fmt.Sprint(want) {
		t.Errorf("the results differ, or %v", err)
	}
}

func TestChainStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	r := drawn(t, 5)
	r.Progress = func(float64) { cancel() }
	if _, err := chain.Solve(ctx, shared, r); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// TestOddChainsAgreeWithSingleInversions draws markets at the edges and prices that are partly nonsense.
func TestOddChainsAgreeWithSingleInversions(t *testing.T) {
	for seed := range uint64(max(*chains, 16)) {
		d := rand.New(rand.NewPCG(seed, 15))
		pick := func(values ...float64) float64 { return values[d.IntN(len(values))] }
		expiry, level := pick(1e-4, 0.01, 0.3, 1), pick(0.08, 0.3, 1.2)
		r := request(models.American, pick(-0.03, 0, 0.05, 0.12), models.Asset{Yield: pick(-0.04, 0, 0.05, 0.1)})
		switch asset := &r.Market.Assets[0]; seed % 4 {
		case 0:
			asset.Future, asset.Yield = true, r.Market.Rate
		case 1:
			r.Market.Rate, r.Market.RateCurve = 0, models.Curve{{Time: expiry / 2, Value: pick(-0.02, 0.08)}, {Time: expiry, Value: 0.02}}
		case 2:
			asset.Dividends = []models.Dividend{{Time: expiry * pick(0.01, 0.5), Amount: pick(0.01, 8)}, {Time: expiry, Fraction: pick(0.001, 0.05)}}
		}
		for k := range 40 {
			q := quote(models.Side(1-2*(k%2)), 100*math.Exp(min(level*math.Sqrt(expiry), 0.5)*float64(k/2-10)/3), expiry)
			rough := single(r, &q, level)
			rough.Method.Tolerance = 0.01
			r.Quotes = append(r.Quotes, at(q, priced(t, rough).Price*pick(1, 1, 1, 1, 1, 1, 1, 1, 0.9, 1.2)))
		}
		answer := solve(t, r)
		audit(t, r, answer, 11, func(_ string, over float64, detail string) {
			if over > 2 { // see TestCoverage
				t.Errorf("seed %d: %s", seed, detail)
			}
		})
		for i := 0; i < len(r.Quotes); i += 3 {
			if got := &answer.Results[i]; got.Status != chain.OK {
				if found, err := shared.ImpliedVolatility(t.Context(), single(r, &r.Quotes[i], 0), got.Price); err == nil {
					t.Errorf("seed %d, row %d: the status is %d, but the volatility %g", seed, i, got.Status, found.Volatility)
				}
			}
		}
	}
}
