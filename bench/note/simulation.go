//go:build unix

package main

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"boundless/internal/engine/kernel"
	"boundless/internal/models"
)

const (
	// block is how many paths are stepped side by side.
	block = 512
	// poolSize is the count of normal numbers that are drawn beforehand.
	poolSize = 1 << 17
)

// simulation is a generous rival. It steps blocks of paths with the vector kernels, drops a path once it is called, and
// pays nothing for its normal numbers: each day reads them from a random place in a pool that was drawn beforehand.
type simulation struct {
	request *models.Request
	note    models.Autocallable
	random  *rand.Rand
	pool    []float64
	// loadings are a day's, of each asset's log on each normal number.
	loadings mat.TriDense
	// falls holds minus each asset's log, and deepest the most that any has fallen.
	falls         [models.MaxNoteAssets][block]float64
	deepest, ones [block]float64

	count, sum, squares float64
}

func newSimulation(request *models.Request) *simulation {
	s := &simulation{request: request, note: request.Contract.Payoff.(models.Autocallable), random: rand.New(rand.NewPCG(1, 2)), pool: make([]float64, poolSize)}
	// The pool gets an exact mean and variance, or its own error would bias every path.
	var mean, square float64
	for i := range s.pool {
		s.pool[i] = s.random.NormFloat64()
		mean, square = mean+s.pool[i]/poolSize, square+s.pool[i]*s.pool[i]/poolSize
	}
	stdDev := math.Sqrt(square - mean*mean)
	kernel.Line(s.pool, s.pool, -mean/stdDev, 1/stdDev)
	s.pool = append(s.pool, s.pool[:block]...)
	kernel.Line(s.ones[:], s.pool, 1, 0)

	market := &request.Market
	covariance := mat.NewSymDense(len(market.Assets), nil)
	for i := range market.Assets {
		for j := range i + 1 {
			covariance.SetSym(i, j, market.Model.Correlation(i, j)*market.Volatility(i)*market.Volatility(j)*expiry/days)
		}
	}
	var cholesky mat.Cholesky
	cholesky.Factorize(covariance)
	cholesky.LTo(&s.loadings)
	return s
}

func (s *simulation) run(paths int) {
	for range paths / block {
		s.runBlock()
	}
}

func (s *simulation) pay(t, share float64) {
	paid := s.note.Notional * share * math.Exp(-s.request.Market.Rate*t)
	s.count, s.sum, s.squares = s.count+1, s.sum+paid, s.squares+paid*paid
}

func (s *simulation) runBlock() {
	market, alive, day := &s.request.Market, block, 0
	s.falls, s.deepest = [models.MaxNoteAssets][block]float64{}, [block]float64{}
	var drifts [models.MaxNoteAssets]float64
	for i := range market.Assets {
		drifts[i] = market.Carry(i, 0) - market.Volatility(i)*market.Volatility(i)/2
	}
	worst := func(path int) float64 {
		fall := math.Inf(-1)
		for i := range market.Assets {
			fall = max(fall, s.falls[i][path])
		}
		return math.Exp(-fall)
	}
	for _, o := range s.note.Observations {
		for ; day < int(math.Round(o.Time*days/expiry)); day++ {
			var normals [models.MaxNoteAssets][]float64
			for i := range market.Assets {
				normals[i] = s.pool[s.random.IntN(poolSize):]
				falls, drift := s.falls[i][:alive], -drifts[i]*expiry/days
				for j := i; j >= 0; j, drift = j-2, 0 { // two normal numbers to a pass
					second, loading := normals[j], 0.0
					if j > 0 {
						second, loading = normals[j-1], s.loadings.At(i, j-1)
					}
					kernel.AddMasked(falls, s.ones[:], normals[j], second, drift, s.loadings.At(i, j), loading)
				}
				kernel.RaiseTo(s.deepest[:alive], falls, 1)
			}
		}
		for path := alive - 1; path >= 0; path-- {
			if worst(path) >= o.CallLevel {
				s.pay(o.Time, 1+o.CallCoupon)
				alive--
				s.deepest[path] = s.deepest[alive]
				for i := range market.Assets {
					s.falls[i][path] = s.falls[i][alive]
				}
			}
		}
	}
	for path := range alive {
		if math.Exp(-s.deepest[path]) <= s.note.KnockIn.Level {
			s.pay(expiry, min(worst(path)/s.note.PutStrike, 1))
		} else {
			s.pay(expiry, 1+s.note.FinalCoupon)
		}
	}
}

func (s *simulation) result() (price, standardError float64) {
	price = s.sum / s.count
	return price, math.Sqrt((s.squares/s.count - price*price) / s.count)
}
