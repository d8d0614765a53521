package shrinking_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"boundless/internal/engine/enginetest"
	"boundless/internal/engine/enginetest/draw"
	check "boundless/internal/engine/papers/internal/paperstest"
	"boundless/internal/models"
)

func withSurface(request *models.Request, times, spots []float64, values [][]float64) *models.Request {
	request.Market.Model = models.NewSurface(times, spots, values)
	return request
}

func TestSurfaceThatOnlyAgesGivesItsTotalVariance(t *testing.T) {
	// Volatility 0.2, but for a peak of 0.5 that lasts under two days: shorter than a coarse grid's step.
	times, values := []float64{0.4, 0.402, 0.404}, [][]float64{{0.2}, {0.5}, {0.2}}
	flat := oneAsset("", call(110), 1, nil)
	draw.SetVolatility(&flat.Market, 0, math.Sqrt(0.996*0.04+0.004*(0.04+0.1+0.25)/3))
	want := closedForm(t, flat)
	for _, scheme := range schemes {
		request := withSurface(oneAsset(scheme, call(110), 1, nil), times, []float64{100}, values)
		request.Greeks, request.Method.Tolerance = models.Theta, 1e-3
		result := check.Price(t, request)
		honest(t, &result, want.Price, 0)
		theta := 0.03*(want.Price-100*want.Greeks.Deltas[0]) - 0.04/2*100*100*want.Greeks.Gammas[0][0]
		enginetest.Near(t, "theta, at today's volatility", result.Greeks.Theta, theta, 1e-3)
	}
}

// With sigma(S) = s (S + d) / S and no rate, S + d is lognormal.
func TestSkewGivesTheDisplacedDiffusionsPrice(t *testing.T) {
	const displacement, sigma = 50, 0.15
	var spots, row []float64
	for spot := 30.0; spot < 300; spot *= 1.005 {
		spots, row = append(spots, spot), append(row, sigma*(spot+displacement)/spot)
	}
	shifted := oneAsset("", models.Vanilla{Side: models.Put, Strike: 93 + displacement}, 1, nil)
	shifted.Market = models.Market{Model: models.Flat(sigma), Assets: []models.Asset{{Spot: 100 + displacement}}}
	want := closedForm(t, shifted)
	const tableError = 4e-5 // from joining the curve's points by straight lines

	for _, scheme := range schemes {
		request := withSurface(oneAsset(scheme, models.Vanilla{Side: models.Put, Strike: 93}, 1, nil), []float64{0}, spots, [][]float64{row})
		request.Market.Rate, request.Greeks = 0, models.Delta
		result := check.Price(t, request)
		honest(t, &result, want.Price, tableError)
		enginetest.Near(t, "delta", result.Greeks.Deltas[0], want.Greeks.Deltas[0], 1e-4)

		request.Method.Grid = &models.Grid{Step: 1, TimeSteps: 4000}
		enginetest.Near(t, "the hand-set grid's price", check.Price(t, request).Price, want.Price, 5e-3)
	}
}

// The volatility jumps at random from knot to knot, so the solution is far from smooth,
// and a digital may reach the work limit before its tolerance.
func TestEstimateCoversTheErrorOnRoughSurfaces(t *testing.T) {
	for _, scheme := range schemes {
		random := rand.New(rand.NewPCG(5, 1))
		check.Range{Assets: 1, StdDev: 0.5}.Each(t, scheme, 4, func(request *models.Request) {
			asset, expiry := request.Market.Assets[0], request.Contract.Expiry
			times, spots := []float64{0, expiry * random.Float64(), expiry}, make([]float64, 7)
			values := make([][]float64, len(times))
			for j := range spots {
				spots[j] = asset.Spot * math.Exp((float64(j)-3.4+0.8*random.Float64())*0.7*request.Market.Volatility(0)*math.Sqrt(expiry))
				for i := range values {
					values[i] = append(values[i], request.Market.Volatility(0)*(0.6+0.8*random.Float64()))
				}
			}
			withSurface(request, times, spots, values)
			result := check.Price(t, request)
			request.Method = models.Method{Tolerance: result.Method.Tolerance / 10}
			byCone := check.Price(t, request)
			enginetest.Near(t, "the price", result.Price, byCone.Price, result.ErrorEstimate+byCone.ErrorEstimate)
		})
	}
}
