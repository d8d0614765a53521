package spotgrid

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"boundless/internal/models"
)

func near(t *testing.T, what string, got, want, allowed float64) {
	t.Helper()
	if !(math.Abs(got-want) <= allowed) {
		t.Errorf("%s is %.12g, want %.12g within %.1g", what, got, want, allowed)
	}
}

var uneven = []float64{1, 1.5, 2.25, 2.75, 4, 4.5}

func TestWeightsAreExactForAParabola(t *testing.T) {
	const variance, drift = 0.09, 0.05
	below, above := ThreePoint.Weights(uneven, 2, variance, drift)
	square := func(i int) float64 { return uneven[i] * uneven[i] }
	near(t, "L x^2", below*(square(1)-square(2))+above*(square(3)-square(2)), (variance+2*drift)*square(2), 1e-14)

	below, above = TwoPoint.Weights(uneven, 2, 0, drift)
	near(t, "two-point weight", above, drift*uneven[2]/(uneven[3]-uneven[1]), 1e-15)
	near(t, "their sum", below+above, 0, 1e-15)
}

func TestReadIsExactForAPolynomial(t *testing.T) {
	mesh := NewMesh(uneven, uneven, uneven)
	values := make([]float64, mesh.Len())
	mesh.each(0, func(at position, index int) {
		x, y, z := uneven[at[0]], uneven[at[1]], uneven[at[2]]
		values[index] = x * x * x * y * y * z
	})
	const x, y, z = 2.4, 2.75, 4.4 // between nodes, on one, and in the last cell
	got := mesh.Read(values, models.Vector{x, y, z})
	near(t, "value", got.Value, x*x*x*y*y*z, 1e-10)
	near(t, "delta 1", got.Deltas[1], 2*x*x*x*y*z, 1e-10)
	near(t, "gamma 0 0", got.Gammas[0][0], 6*x*y*y*z, 1e-10)
	near(t, "gamma 0 2", got.Gammas[0][2], 3*x*x*y*y, 1e-10)
	near(t, "gamma 2 1", got.Gammas[2][1], 2*x*x*x*y, 1e-10)
}

func TestSampleAveragesAJumpOverItsCell(t *testing.T) {
	mesh := NewMesh([]float64{0, 1, 2, 3, 4})
	for strike, want := range map[float64]float64{2: 4, 1.5: 8, 2.25: 2, 1.75: 6, 2.5: 0} {
		values := make([]float64, mesh.Len())
		mesh.Sample(values, models.CashOrNothing{Side: models.Call, Strikes: []float64{strike}, Cash: 8})
		near(t, "the node at 2", values[2], want, 1e-14)
		near(t, "its neighbours", values[3]-values[1], 8, 1e-14)
	}
}

// projectedMean is the sum of the projected payoff against independent normal
// densities of mean 10 and standard deviation 1, on nodes h apart.
func projectedMean(payoff models.Payoff, assets int, h float64) float64 {
	var nodes, weights []float64
	for x := 4.0; x <= 16; x += h {
		nodes, weights = append(nodes, x), append(weights, h*distuv.UnitNormal.Prob(x-10))
	}
	mesh := NewMesh([][]float64{nodes, nodes, nodes}[:assets]...)
	values, sum := make([]float64, mesh.Len()), 0.0
	mesh.Project(values, payoff)
	mesh.each(0, func(at position, index int) {
		term := values[index]
		for k := range assets {
			term *= weights[at[k]]
		}
		sum += term
	})
	return sum
}

func TestProjectLeavesAnErrorThatExtrapolates(t *testing.T) {
	normal := distuv.UnitNormal
	call := func(stdDev, distance float64) float64 {
		return stdDev*normal.Prob(distance/stdDev) - distance*normal.Survival(distance/stdDev)
	}
	for _, c := range []struct {
		payoff           models.Payoff
		assets           int
		h, want, allowed float64
	}{
		{models.Vanilla{Side: models.Call, Strike: 10.37}, 1, 0.125, call(1, 0.37), 3e-6},
		{models.CashOrNothing{Side: models.Put, Strikes: []float64{10.37, 9.2}, Cash: 1}, 2, 0.125, normal.CDF(0.37) * normal.CDF(-0.8), 3e-6},
		{models.Powered{Side: models.Put, Strike: 10, Exponent: 0.5}, 1, 0.125, math.Gamma(0.75) * math.Pow(2, -0.75) / math.SqrtPi, 2e-5},
		{models.Basket{Side: models.Call, Weights: []float64{2, -1}, Strike: 10.37}, 2, 0.125, call(math.Sqrt(5), 0.37), 3e-6},
		{models.Max{Side: models.Call, Strikes: []float64{0, 0.37}}, 2, 0.125, 10 + call(math.Sqrt2, 0.37), 3e-6},
		{models.Min{Side: models.Call, Strikes: []float64{0, 0, 0}}, 3, 0.5, 10 - 1.5/math.SqrtPi, 2e-4},
	} {
		got := (4*projectedMean(c.payoff, c.assets, c.h/2) - projectedMean(c.payoff, c.assets, c.h)) / 3
		near(t, c.payoff.Name(), got, c.want, c.allowed)
	}
}

func TestDriftFreeFrameRestoresAForward(t *testing.T) {
	market := &models.Market{Model: models.Flat(0.2), Rate: 0.05, Assets: []models.Asset{{Spot: 100, Yield: 0.02}}}
	frame := NewFrame(market, 2, true)
	reading := Reading{Value: frame.Spots[0] - 90, Deltas: models.Vector{1}}
	out := frame.Value(&reading)
	share, bond := 100*math.Exp(-0.04), 90*math.Exp(-0.1)
	near(t, "price", out.Price, share-bond, 1e-12)
	near(t, "delta", out.Greeks.Deltas[0], share/100, 1e-12)
	near(t, "theta", out.Greeks.Theta, 0.02*share-0.05*bond, 1e-12)
	near(t, "rho", out.Greeks.Rho, 2*bond, 1e-12)
}
