package engine_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"boundless/internal/engine/enginetest"
	"boundless/internal/engine/enginetest/draw"
	"boundless/internal/models"
)

func TestImplicitKeepsThePromiseOnEveryFamily(t *testing.T) {
	for _, family := range draw.Families() {
		for i, request := range drawn(family.Name, 4) {
			if request.Method.Scheme = models.SchemeImplicit; family.Name == "european-extreme" {
				continue // mostly beyond its range
			}
			f, err := enginetest.Check(t.Context(), shared, *request, 10, 1e6)
			if err != nil {
				t.Fatalf("%s %d: %v", family.Name, i, err)
			}
			if v := &f.Verdicts[0]; !v.Covered() || !v.Within() || f.Answer.Method.Scheme != models.SchemeImplicit {
				t.Errorf("%s %d: %v", family.Name, i, v)
			}
		}
	}
}

func surface(s *models.Surface) func(*models.Request) {
	return func(r *models.Request) { r.Market.Model = s }
}

func TestATimeGivenTwiceIsAJump(t *testing.T) {
	jumping := surface(models.NewSurface([]float64{0.25, 0.25}, []float64{100}, [][]float64{{0.5}, {0.1}}))
	want := price(t, with(plainCall, volatility(math.Sqrt(0.25*0.25+0.75*0.01)))).Price
	for _, name := range []string{models.SchemeImplicit, models.SchemeCone, models.SchemeExplicit} {
		got := price(t, with(plainCall, jumping, method(models.Method{Scheme: name, Tolerance: 1e-3})))
		near(t, name, got.Price, want, got.ErrorEstimate+1e-5)
	}
}

// Between fine stripes of two volatilities a path feels the harmonic mean of the variance, which for a straight run from a to b is a b.
func TestFineStripesActAsTheirHarmonicMean(t *testing.T) {
	spots, row := make([]float64, 2001), make([]float64, 2001)
	for j := range spots {
		spots[j], row[j] = 100*math.Exp(float64(j-1000)/1000), []float64{0.05, 0.5}[j%2]
	}
	want := price(t, with(plainCall, volatility(math.Sqrt(0.05*0.5)))).Price
	got := price(t, with(plainCall, surface(models.NewSurface([]float64{0}, spots, [][]float64{row})), method(models.Method{Tolerance: 1e-3})))
	if near(t, "the price", got.Price, want, 2e-3); got.Method.Scheme != models.SchemeImplicit {
		t.Errorf("%s ran", got.Method.Scheme)
	}
	cone := price(t, with(plainCall, surface(models.NewSurface([]float64{0}, spots, [][]float64{row})), method(models.Method{Grid: &models.Grid{TimeSteps: 400}})))
	near(t, "the cone's price", cone.Price, want, 0.03)
}

func TestALargeRoughSurfaceIsOrdinaryInput(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	times, spots, values := make([]float64, 100), make([]float64, 500), make([][]float64, 100)
	for i := range times {
		times[i] = float64(i) / 100
		for j := range spots {
			spots[j], values[i] = 40+0.3*float64(j), append(values[i], 0.08*math.Pow(10, random.Float64()))
		}
	}
	request := with(vanilla(models.Put, 100, 100, 1, 0, 0.04, 0), american, surface(models.NewSurface(times, spots, values)), method(models.Method{Tolerance: 1e-3}))
	got, want := price(t, request), truth(request)
	if near(t, "the price", got.Price, want.Price, got.ErrorEstimate+want.Errors.Price); got.Warnings != nil {
		t.Error(got.Warnings)
	}
}

func TestImplicitLadderMatchesSinglePrices(t *testing.T) {
	request, spots := draw.Named("rough-surface").Draw(1), []float64{0.9, 1, 1.07}
	for i := range spots {
		spots[i] *= request.Market.Assets[0].Spot
	}
	request.Method = models.Method{Scheme: models.SchemeImplicit, Tolerance: 1e-5 * size(request, 0)}
	ladder, err := shared.Ladder(t.Context(), request, slices.Clone(spots))
	if err != nil {
		t.Fatal(err)
	}
	for _, point := range ladder.Points {
		alone := price(t, with(request, spot(point.Spot), func(r *models.Request) { r.Greeks = models.Delta }))
		near(t, "the price", point.Price, alone.Price, point.ErrorEstimate+alone.ErrorEstimate)
		near(t, "delta", point.Delta, alone.Greeks.Deltas[0], point.DeltaError+alone.GreekErrors.Deltas[0])
	}
}
