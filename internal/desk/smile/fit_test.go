package smile

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"sync"
	"testing"
	"time"

	"boundless/internal/analytic"
	"boundless/internal/engine"
	"boundless/internal/engine/enginetest"
	"boundless/internal/models"
)

var (
	once  sync.Once
	exact *Problem
)

// knownChain has 31 strikes on each of six expiries.
func knownChain(t testing.TB) *Problem {
	once.Do(func() { exact = exactChain(t, knownMarket(), models.European, 15, 1.0/12, 1.0/6, 0.25, 0.5, 0.75, 1) })
	return exact
}

// recovers holds the model to the known surface and its barrier prices, within these shares.
func recovers(t *testing.T, p *Problem, model *Model, surface, barrier float64) {
	t.Helper()
	enginetest.Near(t, "the surface's error", surfaceError(model.Market.Surface()), 0, surface)
	for _, contract := range barriers {
		want := value(t, p.Market, contract, 1e-4)
		enginetest.Near(t, "a barrier", value(t, model.Market, contract, 1e-4), want, barrier*want)
	}
}

func TestExactPricesGiveBackTheSurface(t *testing.T) {
	p := knownChain(t)
	model := fit(t, p)
	recovers(t, p, model, 0.003, 0.003)
	for i, price := range model.Prices {
		q := &p.Quotes[i]
		if out := float64(q.Side)*(q.Strike-p.Market.Forward(q.Expiry)) > 0; price.Used != out {
			t.Errorf("%+v: used is %v", q, price.Used)
		}
		enginetest.Near(t, fmt.Sprint(q), black(&p.Market, q, price.Value), q.Volatility, 2e-4)
	}
	if model.Arbitrage != nil {
		t.Errorf("one model made these quotes, and yet: %v", model.Arbitrage)
	}
}

func TestBadQuotesDoNotThrowTheFit(t *testing.T) {
	for seed := range uint64(3) {
		p, random, bad := quoted(knownChain(t), 0.5, seed), rand.New(rand.NewPCG(seed, 2)), map[int]bool{}
		for i, q := range p.Quotes {
			if bad[i] = random.Float64() < 0.05; bad[i] {
				p.requote(i, q.Price*[]float64{0.6, 1.5, 3}[random.IntN(3)], q.spread()/2)
			}
		}
		model := fit(t, p)
		recovers(t, p, model, 0.02, 0.015)
		used, outside := 0, 0
		for i, price := range model.Prices {
			if price.Used && !bad[i] {
				if used++; price.Value < p.Quotes[i].Bid || price.Value > p.Quotes[i].Ask {
					outside++
				}
			}
		}
		if outside > used/50 {
			t.Errorf("%d of %d good quotes are outside their spreads", outside, used)
		}
		for _, found := range model.Arbitrage {
			if !slices.ContainsFunc(found.Quotes, func(i int) bool { return bad[i] }) {
				t.Errorf("%v has no bad quote", found)
			}
		}
	}
}

func TestAStaleExpirySpoilsNoOther(t *testing.T) {
	p := quoted(knownChain(t), 0.5, 1)
	for i, q := range p.Quotes {
		if q.Expiry == 1.0/6 {
			p.requote(i, 3*q.Price, q.spread()/2)
		}
	}
	recovers(t, p, fit(t, p), 0.02, 0.015)
}

// Run with -v, this prints the figures of docs/smile.md.
func TestHowFarABarrierMovesWithinTheSpreads(t *testing.T) {
	const draws = 8
	truth := knownChain(t)
	var chains []*Problem
	for seed := range uint64(draws) {
		chains = append(chains, quoted(truth, 1, seed))
	}
	for _, side := range []float64{-1, 1} { // all at the bid, and all at the ask
		p := quoted(truth, 0, 0)
		for i, q := range p.Quotes {
			p.requote(i, q.Price+side*q.spread()/2, q.spread()/2)
		}
		chains = append(chains, p)
	}
	moves := make([][]float64, len(barriers))
	for _, p := range chains {
		market := fit(t, p).Market
		for k, contract := range barriers {
			moves[k] = append(moves[k], value(t, market, contract, 1e-4)/value(t, truth.Market, contract, 1e-4)-1)
		}
	}
	for k, contract := range barriers {
		want, flat := value(t, truth.Market, contract, 1e-4), truth.Market
		money := Quote{Vanilla: contract.Payoff.(models.Vanilla), Expiry: 1}
		flat.Model = models.Flat(black(&flat, &money, value(t, flat, models.Contract{Payoff: money.Vanilla, Expiry: 1}, 1e-5)))
		farthest := max(slices.Max(moves[k]), -slices.Min(moves[k]))
		t.Logf("%+v is worth %.4f. At random it moves by %+.1f%% to %+.1f%%, and at the bids and the asks by %+.1f%% and %+.1f%%. A flat volatility is off by %+.1f%%",
			*contract.Barrier, want, 100*slices.Min(moves[k][:draws]), 100*slices.Max(moves[k][:draws]), 100*moves[k][draws], 100*moves[k][draws+1],
			100*(value(t, flat, contract, 1e-4)/want-1))
		enginetest.Near(t, "the farthest move", farthest, 0, 0.04)
	}
}

// agrees holds every so manieth model price to a backward solve in the fitted market.
func agrees(t *testing.T, p *Problem, model *Model, stride int) {
	t.Helper()
	for i := 0; i < len(p.Quotes); i += stride {
		q := &p.Quotes[i]
		allowed := max(q.spread()/10, 1e-7*p.Market.Assets[0].Spot)
		enginetest.Near(t, fmt.Sprint(q), model.Prices[i].Value, value(t, model.Market, contract(q, p.Exercise), allowed/10), allowed)
	}
}

func TestAmericanQuotesWithDividends(t *testing.T) {
	market := knownMarket(models.Dividend{Time: 0.2, Amount: 1.5}, models.Dividend{Time: 0.7, Amount: 1.5})
	p := quoted(exactChain(t, market, models.American, 6, 0.25, 0.5, 1), 0, 0)
	model := fit(t, p)
	recovers(t, p, model, 0.01, 0.01)
	agrees(t, p, model, 1)
	for i, price := range model.Prices {
		if q := &p.Quotes[i]; !q.Bidless {
			enginetest.Near(t, fmt.Sprint(q), price.Value, q.Price, q.spread()/4)
		}
	}
	if model.Arbitrage != nil {
		t.Errorf("one model made these quotes, and yet: %v", model.Arbitrage)
	}
}

// byVolatility returns the out-of-the-money European that has this implied volatility.
func byVolatility(market *models.Market, strike, expiry, volatility float64) Quote {
	forward := market.Forward(expiry)
	q := Quote{Vanilla: models.Vanilla{Side: models.Call, Strike: strike}, Expiry: expiry, Volatility: volatility}
	if strike < forward {
		q.Side = models.Put
	}
	q.Price = math.Exp(-market.Interest(expiry)) * analytic.TimeValue(forward, strike, volatility*math.Sqrt(expiry))
	return q
}

func TestFewQuotesStillGiveAModel(t *testing.T) {
	market := knownMarket()
	for _, points := range [][][3]float64{
		{{120, 0.5, 0.3}},
		{{90, 0.5, 0.25}, {100, 0.5, 0.21}, {110, 0.5, 0.19}},
		{{90, 0.1, 0.25}, {100, 0.5, 0.21}, {130, 3, 0.19}},
	} {
		p := &Problem{Market: market}
		for _, point := range points {
			p.Quotes = append(p.Quotes, byVolatility(&market, point[0], point[1], point[2]))
		}
		model := fit(t, p)
		for i, q := range p.Quotes {
			enginetest.Near(t, fmt.Sprint(q), black(&market, &q, model.Prices[i].Value), q.Volatility, 1e-4)
		}
		if s := model.Market.Surface(); s.Lowest() < 0.1 || s.Highest() > 0.4 || s.Spots[0] < 85 || s.Spots[len(s.Spots)-1] > 135 {
			t.Errorf("%v: the surface is wild, or not flat beyond the quotes: %+v", points, s)
		}
	}
}

// The scales of a chain run from minutes to decades, and from a pegged currency to a coin.
func TestAnyScaleOfMarketIsHeld(t *testing.T) {
	for seed := range uint64(25) {
		random := rand.New(rand.NewPCG(seed, 7))
		between := func(low, high float64) float64 { return low * math.Pow(high/low, random.Float64()) }
		spot, volatility, slope := between(1e-3, 1e6), between(0.02, 1.5), 0.12*random.Float64()-0.08
		p := &Problem{Market: models.Market{Rate: 0.2*random.Float64() - 0.02, Assets: []models.Asset{{Spot: spot, Yield: 0.1 * random.Float64()}}}}
		for expiry, count := between(1e-5, 1), 1+random.IntN(8); count > 0 && volatility*volatility*expiry < 3 && expiry < 30; count-- {
			for z, step := -3.0, between(0.1, 1.5); z < 3; z += step {
				strike := p.Market.Forward(expiry) * math.Exp(z*volatility*math.Sqrt(expiry))
				q := byVolatility(&p.Market, strike, expiry, volatility*(1+slope*2*math.Tanh(z/2)))
				p.Quotes = append(p.Quotes, q)
				p.requote(len(p.Quotes)-1, q.Price, 0.01*q.Price+3e-4*spot*volatility*math.Sqrt(expiry))
			}
			expiry *= between(1.02, 20)
		}
		model := fit(t, p)
		for i, price := range model.Prices {
			if q := &p.Quotes[i]; price.ErrorEstimate > price.Allowed || price.Used && (price.Value < q.Bid || price.Value > q.Ask) {
				t.Errorf("seed %d: %+v is priced at %+v", seed, *q, price)
			}
		}
		agrees(t, p, model, 7)
	}
}

func TestTheSameProblemGivesTheSameBits(t *testing.T) {
	p := quoted(knownChain(t), 1, 3)
	p.Exercise = models.American
	if !reflect.DeepEqual(fit(t, p), fit(t, p)) {
		t.Error("two fits differ")
	}
}

func TestRefusals(t *testing.T) {
	market := knownMarket()
	bidless := byVolatility(&market, 120, 1, 0.2)
	bidless.Bidless = true
	for name, c := range map[string]struct {
		quotes []Quote
		work   time.Duration
		code   string
	}{
		"no quote":      {nil, 0, models.CodeInvalidValue},
		"no bid":        {[]Quote{bidless}, 0, models.CodeInvalidValue},
		"too much work": {knownChain(t).Quotes, 2 * time.Millisecond, models.CodeWorkLimit},
	} {
		_, err := Fit(t.Context(), engine.New(engine.Config{MaxWork: c.work}), &Problem{Market: market, Quotes: c.quotes})
		if refusal, ok := errors.AsType[*models.Refusal](err); !ok || refusal.Code != c.code || refusal.Pointer != "/quotes" {
			t.Errorf("%s: got %v, want %s", name, err, c.code)
		}
	}
}

func TestTooManyAmericansAreRefusedBeforeTheWork(t *testing.T) {
	p := &Problem{Market: knownMarket(), Exercise: models.American, Progress: func(float64) { t.Fatal("the fit began") }}
	for i := range 200 * 20 {
		p.Quotes = append(p.Quotes, byVolatility(&p.Market, 80+2*float64(i%20), float64(1+i/20)/50, 0.2))
	}
	_, err := Fit(t.Context(), engine.New(engine.Config{MaxWork: time.Second}), p)
	if refusal, ok := errors.AsType[*models.Refusal](err); !ok || refusal.Code != models.CodeWorkLimit {
		t.Errorf("got %v", err)
	}
}

// expiring is a context that ends once it has been asked so many times.
type expiring struct {
	context.Context
	left int
}

func (e *expiring) Err() error {
	if e.left--; e.left < 0 {
		return context.DeadlineExceeded
	}
	return nil
}

func TestAFitStopsAtItsDeadline(t *testing.T) {
	ctx := &expiring{t.Context(), 50}
	if _, err := Fit(ctx, shared, knownChain(t)); !errors.Is(err, context.DeadlineExceeded) || ctx.left < -2 {
		t.Errorf("got %v, after %d more looks at the context", err, -ctx.left)
	}
}
