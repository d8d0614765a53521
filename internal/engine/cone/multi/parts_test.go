package multi

import (
	"math"
	"testing"

	"boundless/internal/engine/schedule"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

func TestKronrodRulesIntegratePolynomials(t *testing.T) {
	for power := 0.0; power <= 30; power += 2 {
		var fine, coarse float64
		for i := 1 - len(kronrod); i < len(kronrod); i++ {
			point := kronrod[max(i, -i)]
			fine += point.weight * math.Pow(point.x, power)
			coarse += point.gauss * math.Pow(point.x, power)
		}
		want := 2 / (power + 1)
		if math.Abs(fine-want) > 2e-15 || (power < 20 && math.Abs(coarse-want) > 2e-15) {
			t.Errorf("x^%g: Kronrod %.17g, Gauss %.17g, want %.17g", power, fine, coarse, want)
		}
	}
}

func TestRootsOfExponentialSums(t *testing.T) {
	// With y = e^x, each sum is a polynomial in y.
	for _, test := range []struct {
		name         string
		coefficients []float64
		roots        []float64 // in y
		sign         float64
	}{
		{"none", []float64{1, 2}, nil, 1},
		{"one", []float64{-6, 1, 1}, []float64{2}, -1},
		{"below the range", []float64{-1e-9, 1, 1}, nil, 1},
		{"above the range", []float64{-1e9, 1, 1}, nil, -1},
		{"a close pair", []float64{1.001, -2.001, 1}, []float64{1, 1.001}, 1},
		{"three", []float64{-6, 11, -6, 1}, []float64{1, 2, 3}, -1},
	} {
		var sum exponentialSum
		for power, c := range test.coefficients {
			sum.add(toSignedLog(c), float64(power))
		}
		found, sign := sum.roots(-5, 5)
		roots := found.list()
		if len(roots) != len(test.roots) || sign != test.sign {
			t.Fatalf("%s: roots %v with sign %g, want the logs of %v with sign %g", test.name, roots, sign, test.roots, test.sign)
		}
		for i, root := range roots {
			if math.Abs(root-math.Log(test.roots[i])) > 1e-9 {
				t.Errorf("%s: root at y = %.12g, want %g", test.name, math.Exp(root), test.roots[i])
			}
		}
	}
}

// The weights must be the lattice's own, and not the normal law that they approach.
func TestWeightsAreThoseOfTheStencil(t *testing.T) {
	var space scheme.Workspace
	var weights axisWeights
	space.Begin(t.Context())
	if err := weights.run(&space, 2, 6); err != nil {
		t.Fatal(err)
	}
	h := 1 / weights.perUnit
	for node, want := range []float64{18, 8, 1, 0} { // (1, 4, 1) convolved with itself
		if got := 36 * h * weights.density(float64(node)*h); math.Abs(got-want) > 1e-12 {
			t.Errorf("node %d has weight %g/36, want %g/36", node, got, want)
		}
	}
	if half := weights.tail(0); math.Abs(half-0.5) > 1e-14 {
		t.Errorf("half of the line holds %g", half)
	}
}

func TestScheduleEndsOnEveryDate(t *testing.T) {
	contract := &models.Contract{Expiry: 2, Exercise: models.Bermudan, ExerciseTimes: []float64{0.001, 0.25, 0.2501, 1.7, 2}}
	var dates []float64
	variance := 0.0
	for _, s := range cutPeriods(schedule.New(contract, nil), 4) {
		if s.dated {
			dates = append(dates, variance*contract.Expiry)
		}
		count, weight := s.steps(32)
		if weight <= 0 || weight > 0.25 {
			t.Errorf("stretch %+v has the weight %g", s, weight)
		}
		variance += float64(count) * 2 * weight * s.spacing(32) * s.spacing(32)
	}
	for i, date := range append(dates, variance*contract.Expiry) {
		if math.Abs(date-contract.ExerciseTimes[i]) > 1e-14 {
			t.Errorf("the steps reach %.16g, want %g", date, contract.ExerciseTimes[i])
		}
	}
}
