package chain_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"boundless/internal/analytic"
	"boundless/internal/desk/chain"
	"boundless/internal/engine"
	"boundless/internal/models"
)

var (
	shared = engine.New(engine.Config{})
	none   = math.NaN()
)

const usualGreeks = models.UsualGreeks &^ models.Correlation

func quote(side models.Side, strike, expiry float64) chain.Quote {
	return chain.Quote{Side: side, Strike: strike, Expiry: expiry, Spot: 100, Bid: none, Ask: none, Price: none, Volatility: none}
}

func request(exercise models.Exercise, rate float64, asset models.Asset, quotes ...chain.Quote) *chain.Request {
	return &chain.Request{
		Market: models.Market{Model: models.Flat(0), Rate: rate, Assets: []models.Asset{asset}}, Exercise: exercise,
		Quotes: quotes, Greeks: usualGreeks, Method: models.Method{Scheme: models.SchemeAuto},
	}
}

func solve(t testing.TB, r *chain.Request) *chain.Answer {
	t.Helper()
	answer, err := chain.Solve(t.Context(), shared, r)
	if err != nil {
		t.Fatal(err)
	}
	return answer
}

// single is a row as a request of its own.
func single(r *chain.Request, q *chain.Quote, volatility float64) *models.Request {
	market := r.Market.WithSpot(q.Spot)
	market.Model = models.Flat(volatility)
	market.DropDividendsAfter(q.Expiry)
	return &models.Request{
		Contract: models.Contract{Payoff: models.Vanilla{Side: q.Side, Strike: q.Strike}, Expiry: q.Expiry, Exercise: r.Exercise},
		Market:   *market,
	}
}

func priced(t testing.TB, request *models.Request) models.Result {
	t.Helper()
	result, err := shared.Price(t.Context(), request)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// drawn is one expiry of a chain as an exchange would quote it: a skewed smile, noise, spreads and ticks.
func drawn(t testing.TB, seed uint64) *chain.Request {
	d := rand.New(rand.NewPCG(seed, 14))
	between := func(low, high float64) float64 { return low + (high-low)*d.Float64() }
	expiry, level := math.Exp(between(math.Log(1.0/365), math.Log(2.5))), math.Exp(between(math.Log(0.08), math.Log(0.9)))
	r := request(models.American, between(-0.01, 0.09), models.Asset{})
	asset := &r.Market.Assets[0]
	if seed%3 != 1 {
		asset.Yield = between(-0.02, 0.06)
	}
	if seed%3 != 0 {
		amount := between(0.1, 1.5)
		for time := between(0, min(0.25, expiry)); time < expiry; time += 0.25 {
			asset.Dividends = append(asset.Dividends, models.Dividend{Time: time, Amount: amount})
		}
	}
	if seed%12 == 11 {
		r.Exercise = models.European
	}
	skew, bend, noise, tick := between(-0.25, 0.05), between(0.01, 0.08), between(0, 0.02), []float64{0.002, 0.01}[d.IntN(2)]
	count, width := 25+d.IntN(100), min(between(3, 8), 1.5/(level*math.Sqrt(expiry)))
	for k := range count {
		z := width * (2*float64(k)/float64(count-1) - 1.15)
		for _, side := range []models.Side{models.Call, models.Put} {
			q := quote(side, 100*math.Exp(z*level*math.Sqrt(expiry)), expiry)
			volatility := level * math.Sqrt(max(1+2*skew*z+(skew*skew+bend)*z*z, 0.3)) * (1 + noise*d.NormFloat64())
			rough := single(r, &q, volatility)
			rough.Method = models.Method{Scheme: models.SchemeAuto, Tolerance: 0.01}
			mid := priced(t, rough).Price
			half := between(0.2, 1) * (tick + 0.008*mid)
			q.Bid, q.Ask = max(math.Floor((mid-half)/tick), 0)*tick, math.Ceil((mid+half)/tick)*tick
			r.Quotes = append(r.Quotes, q)
		}
	}
	return r
}

// audit holds every so many rows against a solve of their own, far finer than the chain's. It reports each number that is off.
func audit(t testing.TB, r *chain.Request, answer *chain.Answer, every int, miss func(what string, over float64, detail string)) (numbers int) {
	for i := 0; i < len(r.Quotes); i += every {
		q, result := &r.Quotes[i], &answer.Results[i]
		judge := func(what string, wrong, allowed float64) {
			if numbers++; !(wrong <= allowed) {
				miss(what, wrong/allowed, fmt.Sprintf("row %d, %+v: %s is off by %.2g, and %.2g is allowed (volatility %.4f, interpolated %v)",
					i, *q, what, wrong, allowed, result.Volatility, result.Interpolated))
			}
		}
		fine := func(volatility float64, greeks models.GreekSet) (truth models.Result, request *models.Request) {
			request = single(r, q, volatility)
			request.Greeks = greeks | models.Vega
			finer := *request
			finer.Method = models.Method{Scheme: models.SchemeAuto, GreekTolerance: 0.02}
			if greeks != 0 {
				finer.Method.GreekTolerance = 3e-4
			}
			_, _, density := analytic.OnForward(1, request.Market.Forward(q.Expiry), q.Strike, volatility*math.Sqrt(q.Expiry))
			finer.Method.Tolerance = q.Spot * max(1e-7, 3e-6*density*math.Sqrt(q.Expiry))
			return priced(t, &finer), request
		}
		for k, side := range [][2]float64{{result.Price, result.ImpliedVolatility}, {q.Bid, result.BidVolatility}, {q.Ask, result.AskVolatility}} {
			if math.IsNaN(side[1]) {
				continue
			}
			truth, request := fine(side[1], 0)
			wrong, vega := math.Abs(truth.Price-side[0])-truth.ErrorEstimate, truth.Greeks.Vegas[0]
			judge([]string{"volatility", "bid", "ask"}[k], wrong, max(1e-4*vega, engine.Tolerance(request, models.Quantity{}, side[0])))
			if k == 0 {
				judge("estimate", wrong, result.VolatilityError*vega*1.02+1e-13*q.Spot)
			}
		}
		if result.Known != 0 {
			truth, request := fine(result.Volatility, result.Known)
			for greek := range result.Known.Quantities(1) {
				value := truth.Greeks.At(greek)
				judge(greek.String(), math.Abs(result.Greek(greek.Greek)-value)-truth.GreekErrors.At(greek), engine.Tolerance(request, greek, value))
			}
		}
	}
	return numbers
}

func TestSharedSolvesMatchEachRowsOwn(t *testing.T) {
	for seed := range uint64(12) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			r := drawn(t, seed)
			answer := solve(t, r)
			numbers := audit(t, r, answer, 11, func(_ string, _ float64, detail string) { t.Error(detail) })
			interpolated := 0
			for i := range answer.Results {
				if answer.Results[i].Interpolated {
					interpolated++
				}
			}
			if numbers < 20 || interpolated < len(r.Quotes)/10 {
				t.Errorf("%d numbers were judged, and %d of %d rows interpolated", numbers, interpolated, len(r.Quotes))
			}
		})
	}
}

var (
	chains    = flag.Int("chains", 0, "how many drawn chains TestCoverage audits")
	firstSeed = flag.Uint64("first", 1_000_000, "the first of their seeds; no constant was fitted from this one on")
)

// TestCoverage measures how often a shared solve misses: go test ./internal/desk/chain -run Coverage -v -chains 300
func TestCoverage(t *testing.T) {
	if *chains == 0 {
		t.Skip("needs -chains")
	}
	numbers, missed, misses, worst := 0, 0, map[string]int{}, map[string]float64{}
	for seed := range uint64(*chains) {
		r := drawn(t, *firstSeed+seed)
		numbers += audit(t, r, solve(t, r), 7, func(what string, over float64, _ string) {
			missed, misses[what], worst[what] = missed+1, misses[what]+1, max(worst[what], over)
		})
	}
	if t.Logf("%d numbers; misses %v; the worst of each kind, over what is allowed, %v", numbers, misses, worst); missed > numbers/500 {
		t.Fail()
	}
}
