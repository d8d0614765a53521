package events

import (
	"math"
	"testing"

	"boundless/internal/models"
)

func TestANodeStandsForTheHarmonicMeanOfTheVarianceUnderItsHat(t *testing.T) {
	// Some cells hold several knots and some none, and the slopes are both steep and gentle.
	row := []float64{0.6, 0.1, 0.45, 0.2, 0.21}
	surface := models.NewSurface([]float64{0, 1}, []float64{83, 97, 99, 104, 131}, [][]float64{row, row})
	spots := []float64{70, 80, 91, 103, 116, 130, 145}
	local, got := localVolatility{surface: surface, gaps: make([]float64, len(spots))}, make([]float64, len(spots))
	local.average(got, spots, surface.After(0))

	for i := 1; i < len(spots)-1; i++ {
		const samples = 20_000
		mass, area := 0.0, 0.0
		for _, foot := range []float64{spots[i-1], spots[i+1]} {
			for k := range samples {
				height := (float64(k) + 0.5) / samples
				sigma, weight := surface.Volatility(0, foot+height*(spots[i]-foot)), height*math.Abs(spots[i]-foot)
				mass, area = mass+weight/(sigma*sigma), area+weight
			}
		}
		if want := math.Sqrt(area / mass); math.Abs(got[i]-want) > 1e-6*want {
			t.Errorf("the node at %g has %.9g, want %.9g", spots[i], got[i], want)
		}
	}
}
