package shrinking_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"boundless/internal/engine/enginetest"
	check "boundless/internal/engine/papers/internal/paperstest"
	"boundless/internal/models"
)

// subordinated is the fractional model's price by another road: the mean of the
// ordinary closed form over the random expiry T^alpha (W / A(U))^(1-alpha), with
// W exponential, U uniform on (0, pi) and A Kanter's function.
func subordinated(t *testing.T, request *models.Request, points int) float64 {
	t.Helper()
	model, ordinary := request.Market.Model.(models.Fractional), *request
	alpha := model.Order
	ordinary.Market.Model = model.Diffusion
	// Both substitutions crowd the points where the expiry nears 0, and the price has a root's shape.
	return quad.Fixed(func(v float64) float64 {
		u := math.Pi * (1 - v*v*v)
		factor := math.Pow(request.Contract.Expiry, alpha) * math.Sin(u) /
			(math.Pow(math.Sin(alpha*u), alpha) * math.Pow(math.Sin((1-alpha)*u), 1-alpha))
		return 3 * v * v * quad.Fixed(func(z float64) float64 {
			w := math.Pow(z, 6)
			ordinary.Contract.Expiry = factor * math.Pow(w, 1-alpha)
			return 6 * w / z * math.Exp(-w) * closedForm(t, &ordinary).Price
		}, 0, 1.85, points, nil, 0)
	}, 0, 1, points, nil, 0)
}

func fractionalCall(expiry, alpha float64, grid *models.Grid) *models.Request {
	request := oneAsset("", call(100), expiry, grid)
	request.Market.Model = models.Fractional{Diffusion: request.Market.Model.(models.Diffusion), Order: alpha}
	return request
}

// The references come from inverting the model's Laplace transform. The grid's
// errors are those of the L1 sum taken term by term, at step 1 and 400 time steps.
func TestFractionalCalls(t *testing.T) {
	for _, c := range []struct{ expiry, alpha, reference, gridError float64 }{
		{0.1, 0.5, 7.069195852654, -1.17e-3},
		{0.1, 0.9, 4.437026154806, -1.59e-3},
		{1, 0.5, 13.117851614170, -1.49e-3},
		{1, 0.7, 13.307175962175, -1.90e-3},
	} {
		request := fractionalCall(c.expiry, c.alpha, nil)
		enginetest.Near(t, "the subordinated price", subordinated(t, request, 48), c.reference, 1e-6)
		result := check.Price(t, request)
		honest(t, &result, c.reference, 0)

		result = check.Price(t, fractionalCall(c.expiry, c.alpha, &models.Grid{Step: 1, TimeSteps: 400}))
		enginetest.Near(t, "the grid's relative error", result.Price/c.reference-1, c.gridError, 5e-6)
	}
}

func TestFractionalOrderOneIsTheOrdinaryModel(t *testing.T) {
	request := fractionalCall(1, 1, nil)
	result := check.Price(t, request)
	honest(t, &result, closedForm(t, request).Price, 0)
}

func TestFractionalEstimateCoversTheError(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 1))
	check.Range{Assets: 1, StdDev: 0.3}.Each(t, models.SchemeSaulyev, 8, func(request *models.Request) {
		asset := &request.Market.Assets[0]
		request.Market.Model, asset.Yield = models.Flat(min(max(request.Market.Volatility(0), 0.1), 0.3)), 0.09*random.Float64()-0.01
		request.Contract.Expiry = max(request.Contract.Expiry, 0.1)
		if powered, ok := request.Contract.Payoff.(models.Powered); ok {
			powered.Exponent = 2 // only a whole power has a closed form
			request.Contract.Payoff = powered
		}
		request.Market.Model = models.Fractional{Diffusion: request.Market.Model.(models.Diffusion), Order: 0.3 + 0.69*random.Float64()}
		result := check.Price(t, request)
		honest(t, &result, subordinated(t, request, 48), 1e-3*result.Method.Tolerance)
	})
}

// An upward sweep is unstable on this contract at any affordable time step.
func TestFractionalModelWithStrongDrift(t *testing.T) {
	for _, local := range []bool{false, true} {
		request := fractionalCall(0.1, 0.2, nil)
		request.Market.Rate, request.Market.Model, request.Method.Tolerance = 0.08, models.Fractional{Diffusion: models.Flat(0.05), Order: 0.2}, 0.05
		truth := subordinated(t, request, 32)
		if local {
			request.Market.Model = models.Fractional{Diffusion: models.NewSurface([]float64{0}, []float64{50, 200}, [][]float64{{0.05, 0.05}}), Order: 0.2}
		}
		result := check.Price(t, request)
		honest(t, &result, truth, 1e-6)
	}
}

func TestTinyOrderIsRefusedByName(t *testing.T) {
	request := fractionalCall(1e-6, 0.001, &models.Grid{Step: 2, TimeSteps: 100})
	request.Market.Rate = 1
	check.Refused(t, request, "/market/fractional_order")
}

func TestFractionalGreeks(t *testing.T) {
	checkFractionalGreeks(t, models.Vanilla{Side: models.Put, Strike: 108}, 5e-4)
}

// Gamma jumps at a digital's strike, which here lies within one spacing of the spot.
func TestFractionalGreeksBesideAJump(t *testing.T) {
	checkFractionalGreeks(t, models.CashOrNothing{Side: models.Call, Strikes: []float64{100.5}, Cash: 100}, 5e-3)
}

func checkFractionalGreeks(t *testing.T, payoff models.Payoff, allowed float64) {
	t.Helper()
	request := fractionalCall(0.5, 0.6, nil)
	request.Contract.Payoff = payoff
	request.Market.Assets[0].Yield = 0.02
	request.Greeks, request.Method.Tolerance = models.UsualGreeks, 0.05
	greeks := check.Price(t, request).Greeks

	// differences returns the reference's first and second derivatives in one input.
	differences := func(input *float64, shift float64) (first, second float64) {
		var prices [3]float64
		centre := *input
		for i := range prices {
			*input = centre + float64(i-1)*shift
			prices[i] = subordinated(t, request, 40)
		}
		*input = centre
		return (prices[2] - prices[0]) / (2 * shift), (prices[2] - 2*prices[1] + prices[0]) / (shift * shift)
	}
	delta, gamma := differences(&request.Market.Assets[0].Spot, 0.25)
	ageing, _ := differences(&request.Contract.Expiry, 1e-3)
	vega, _ := differences(&request.Market.Model.(models.Fractional).Diffusion.(*models.BlackScholes).Volatilities[0], 1e-3)
	rho, _ := differences(&request.Market.Rate, 1e-3)
	for name, pair := range map[string][2]float64{
		"delta": {greeks.Deltas[0], delta}, "gamma": {greeks.Gammas[0][0], gamma},
		"theta": {greeks.Theta, -ageing}, "vega": {greeks.Vegas[0], vega}, "rho": {greeks.Rho, rho},
	} {
		enginetest.Near(t, name, pair[0], pair[1], allowed*math.Abs(pair[1]))
	}
}
