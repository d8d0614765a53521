package smile

import (
	"math"
	"math/rand/v2"
	"testing"

	"boundless/internal/analytic"
	"boundless/internal/engine"
	"boundless/internal/models"
)

var shared = engine.New(engine.Config{})

// skew is the known local volatility: an equity's, which flattens with time.
func skew(t, spot float64) float64 {
	y := math.Log(spot / 100)
	return 0.2 + 0.02*t - 0.12*math.Tanh(3*y)/(1+t/2) + 0.15*y*y/(1+y*y)
}

func knownMarket(dividends ...models.Dividend) models.Market {
	times, spots, values := []float64{0, 0.5, 1, 2}, make([]float64, 41), make([][]float64, 4)
	for k := range spots {
		spots[k] = 100 * math.Exp(float64(k-24)/20)
		for i, t := range times {
			values[i] = append(values[i], skew(t, spots[k]))
		}
	}
	return models.Market{Model: models.NewSurface(times, spots, values), Rate: 0.04, Assets: []models.Asset{{Spot: 100, Yield: 0.01, Dividends: dividends}}}
}

// value prices a contract as any request is priced: by a backward solve.
func value(t testing.TB, market models.Market, contract models.Contract, tolerance float64) float64 {
	t.Helper()
	request := models.Request{Contract: contract, Market: *market.Clone(), Method: models.Method{Tolerance: tolerance}}
	request.Market.DropDividendsAfter(contract.Expiry)
	result, err := shared.Price(t.Context(), &request)
	if err != nil {
		t.Fatal(err)
	}
	return result.Price
}

func contract(q *Quote, exercise models.Exercise) models.Contract {
	return models.Contract{Payoff: q.Vanilla, Expiry: q.Expiry, Exercise: exercise}
}

// black is the volatility that a price implies by Black's formula, or 0.
func black(market *models.Market, q *Quote, price float64) float64 {
	forward := market.Forward(q.Expiry)
	timeValue := price*math.Exp(market.Interest(q.Expiry)) - max(float64(q.Side)*(forward-q.Strike), 0)
	low, high := 0.0, 20.0
	for range 50 {
		if middle := (low + high) / 2; analytic.TimeValue(forward, q.Strike, middle*math.Sqrt(q.Expiry)) < timeValue {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

// exactChain prices calls and puts, at so many strikes on either side of the spot, out to 2.5 standard deviations.
func exactChain(t testing.TB, market models.Market, exercise models.Exercise, strikes int, expiries ...float64) *Problem {
	p := &Problem{Market: market, Exercise: exercise}
	for _, expiry := range expiries {
		for k := -strikes; k <= strikes; k++ {
			for _, side := range []models.Side{models.Call, models.Put} {
				q := Quote{Vanilla: models.Vanilla{Side: side, Strike: 100 * math.Exp(0.5*math.Sqrt(expiry)*float64(k)/float64(strikes))}, Expiry: expiry}
				q.PriceError = []float64{1e-5, 2e-4}[exercise]
				q.Price = value(t, market, contract(&q, exercise), q.PriceError)
				q.Volatility = black(&market, &q, q.Price)
				p.Quotes = append(p.Quotes, q)
			}
		}
	}
	return p
}

// quoted puts a spread of two cents and 2% around each price, which lies within that share of a half-spread of its middle.
func quoted(exact *Problem, noise float64, seed uint64) *Problem {
	random, p := rand.New(rand.NewPCG(seed, 15)), *exact
	p.Quotes = append([]Quote(nil), exact.Quotes...)
	for i := range p.Quotes {
		q := &p.Quotes[i]
		half := 0.01 + 0.01*q.Price
		p.requote(i, q.Price+noise*half*(2*random.Float64()-1), half)
	}
	return &p
}

func (p *Problem) requote(i int, middle, half float64) {
	q := &p.Quotes[i]
	q.Bid, q.Ask, q.PriceError = max(middle-half, 0), middle+half, 0
	q.Price, q.Bidless = (q.Bid+q.Ask)/2, q.Bid == 0
	q.Volatility = black(&p.Market, q, q.Price)
}

func fit(t testing.TB, p *Problem) *Model {
	t.Helper()
	model, err := Fit(t.Context(), shared, p)
	if err != nil {
		t.Fatal(err)
	}
	return model
}

// barriers are a down-and-out put and an up-and-out call, whose prices depend on the smile far more than a vanilla's.
var barriers = []models.Contract{
	{Payoff: models.Vanilla{Side: models.Put, Strike: 100}, Expiry: 1, Barrier: &models.Barrier{Lower: 75}},
	{Payoff: models.Vanilla{Side: models.Call, Strike: 100}, Expiry: 1, Barrier: &models.Barrier{Upper: 125}},
}

// surfaceError is the root mean square of the relative error of the local volatility, midway between expiries and within 1.5 standard deviations.
func surfaceError(s *models.Surface) float64 {
	sum, count := 0.0, 0.0
	for i := 0; i < len(s.Times); i += 2 {
		t := (s.Times[i] + s.Times[i+1]) / 2
		for z := -1.5; z <= 1.5; z += 0.25 {
			spot := 100 * math.Exp(0.2*z*math.Sqrt(t))
			gap := s.At(t, spot)/skew(t, spot) - 1
			sum, count = sum+gap*gap, count+1
		}
	}
	return math.Sqrt(sum / count)
}
