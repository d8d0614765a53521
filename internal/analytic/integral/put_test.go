package integral

import (
	"math"
	"math/rand/v2"
	"testing"
)

func finest(*Estimate) bool { return false }

// Table 2 of Andersen, Lake and Offengenden (2016) gives the premium 0.106952702747 on a strike of 100.
func TestPublishedPremium(t *testing.T) {
	put := Put{Spot: 1, StdDev: 0.25, Rate: 0.05, Yield: 0.05}
	got, _ := put.Solve(false, finest)
	if premium := 100 * (got.Value[Price] - put.european()[Price]); math.Abs(premium-0.106952702747) > 1e-9 {
		t.Errorf("got %.12f", premium)
	}
}

func drawPut(random *rand.Rand) Put {
	logBetween := func(low, high float64) float64 { return low * math.Pow(high/low, random.Float64()) }
	expiry := logBetween(1e-3, 10)
	p := Put{StdDev: logBetween(0.04, 1.5) * math.Sqrt(expiry), Rate: logBetween(1e-4, 0.2) * expiry}
	p.Yield = []float64{0, p.Rate, p.Rate * logBetween(0.9, 1.1), (0.15*random.Float64() - 0.03) * expiry}[random.IntN(4)]
	p.Spot = math.Exp(p.StdDev * (5*random.Float64() - 3))
	return p
}

func TestEstimatesCoverTheDistanceToTheFinestLevel(t *testing.T) {
	random, misses, count := rand.New(rand.NewPCG(1, 1)), 0, 300
	for range count {
		put := drawPut(random)
		want, _ := put.Solve(true, finest)
		_, ok := put.Solve(true, func(got *Estimate) bool {
			for k := range got.Value {
				if !(math.Abs(got.Value[k]-want.Value[k]) <= got.Errors[k]+want.Errors[k]) {
					misses++
					t.Logf("%+v: number %d is %.10g within %.2g, want %.10g", put, k, got.Value[k], got.Errors[k], want.Value[k])
				}
			}
			return got.Errors[Price] < 1e-8
		})
		if !ok {
			t.Errorf("%+v does not converge", put)
		}
	}
	if misses > count/100 {
		t.Errorf("%d estimates fall short", misses)
	}
}

func TestDerivativesMatchDifferences(t *testing.T) {
	for _, put := range []Put{{0.95, 0.3, 0.05, 0}, {0.6, 0.4, 0.04, 0.06}, {1.1, 0.2, 0.08, -0.02}} {
		got, _ := put.Solve(true, finest)
		for k := range Gamma + 1 {
			const step = 1e-5
			at := func(shift float64) float64 {
				moved := put
				*[]*float64{&moved.StdDev, &moved.Rate, &moved.Yield, &moved.Spot, &moved.Spot}[k] += shift
				e, _ := moved.Solve(false, finest)
				return e.Value[[]int{Price, Price, Price, Price, Delta}[k]]
			}
			if want := (at(step) - at(-step)) / (2 * step); math.Abs(got.Value[k]-want) > 1e-5*math.Abs(want) {
				t.Errorf("%+v: number %d is %.9g, want %.9g", put, k, got.Value[k], want)
			}
		}
	}
}

func BenchmarkPut(b *testing.B) {
	for b.Loop() {
		Put{0.95, 0.3, 0.05, 0.02}.Solve(false, func(*Estimate) bool { return true })
	}
}
