package lattice

import (
	"math"
	"testing"
)

func sample(f func(float64) float64, from, count int) (values []float64) {
	for i := range count {
		values = append(values, f(float64(from+i)))
	}
	return values
}

func TestInterpolationAndDerivativesOfAnExponential(t *testing.T) {
	const rate = 0.1
	f := func(x float64) float64 { return math.Exp(rate * x) }
	ys := sample(f, -Below, Width)
	value, first, second := Uniform(ys, Below+0.3)
	nine := sample(f, -Reach, 2*Reach+1)
	centralFirst, centralSecond := Central(nine)
	for name, pair := range map[string][2]float64{
		"Interpolate":     {Interpolate(ys, 0.3), f(0.3)},
		"Uniform":         {value, f(0.3)},
		"Uniform, first":  {first, rate * f(0.3)},
		"Uniform, second": {second, rate * rate * f(0.3)},
		"Central, first":  {centralFirst, rate},
		"Central, second": {centralSecond, rate * rate},
	} {
		if math.Abs(pair[0]-pair[1]) > 2e-10 {
			t.Errorf("%s = %.14g, want %.14g", name, pair[0], pair[1])
		}
	}
}

func TestCorrectedSumMatchesTheIntegralFromTheStep(t *testing.T) {
	const rate = 0.2
	for _, theta := range []float64{0, 0.17, 0.5, 0.93, 1} {
		sum := 1 / math.Expm1(rate) // of exp(-rate j) over j >= 1
		for k, c := range StepCorrection(theta) {
			sum += c * math.Exp(-rate*float64(k-Below))
		}
		if want := math.Exp(-rate*theta) / rate; math.Abs(sum-want) > 3e-9 {
			t.Errorf("theta %g: sum %.12f, integral %.12f", theta, sum, want)
		}
	}
}

func TestIntegrandKeepsTheMomentsOfASingularPower(t *testing.T) {
	const start, end = 10.3, 17.6
	f := Integrand{At: func(x float64) float64 { return math.Sqrt(x - start) }, Start: start, End: end, Finest: Singular}
	values := make([]float64, 30)
	f.AddTo(values)
	for power := 0.0; power < Width; power++ {
		sum := 0.0
		for node, value := range values {
			sum += value * math.Pow(float64(node)-start, power)
		}
		if want := math.Pow(end-start, power+1.5) / (power + 1.5); math.Abs(sum/want-1) > 1e-11 {
			t.Errorf("moment %g is %.13g, want %.13g", power, sum, want)
		}
	}
}
