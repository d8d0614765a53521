package models

import (
	"math"
	"slices"
	"sort"
)

// Surface is the model of a local volatility on one asset. Values[i][j] holds at Times[i] and Spots[j],
// both strictly ascending. It is bilinear between the points and flat outside.
type Surface struct {
	Times, Spots    []float64
	Values          [][]float64
	lowest, highest float64
}

// NewSurface returns the surface through a full, non-empty table of values.
func NewSurface(times, spots []float64, values [][]float64) *Surface {
	s := &Surface{Times: times, Spots: spots, Values: values, lowest: values[0][0]}
	for _, row := range values {
		s.lowest, s.highest = min(s.lowest, slices.Min(row)), max(s.highest, slices.Max(row))
	}
	return s
}

// Lowest returns the smallest value anywhere.
func (s *Surface) Lowest() float64 { return s.lowest }

// Highest returns the largest value anywhere.
func (s *Surface) Highest() float64 { return s.highest }

// At returns the volatility at a time and a spot.
func (s *Surface) At(t, spot float64) float64 {
	early, late, towardLate := Bracket(s.Times, t)
	low, high, towardHigh := Bracket(s.Spots, spot)
	along := func(row []float64) float64 { return row[low] + towardHigh*(row[high]-row[low]) }
	first := along(s.Values[early])
	return first + towardLate*(along(s.Values[late])-first)
}

// Bracket finds the knots on either side of x, and how far x is from the first
// to the second. Outside the knots both are the nearest one.
func Bracket(knots []float64, x float64) (low, high int, fraction float64) {
	high = sort.SearchFloat64s(knots, x)
	if high == 0 || high == len(knots) {
		end := min(high, len(knots)-1)
		return end, end, 0
	}
	return high - 1, high, (x - knots[high-1]) / (knots[high] - knots[high-1])
}

// Name implements Model.
func (*Surface) Name() string { return ModelLocalVolatility }

// Deterministic implements Model.
func (s *Surface) Deterministic(float64) bool { return s.highest == 0 }

// Volatility implements Model.
func (s *Surface) Volatility(_ int, spot float64) float64 { return s.At(0, spot) }

// Correlation implements Model.
func (*Surface) Correlation(_, _ int) float64 { return 1 }

// StdDev implements Model, by the variance at the spot at a few times.
func (s *Surface) StdDev(_ int, spot, expiry float64) float64 {
	const samples = 8
	variance := 0.0
	for i := range samples {
		volatility := s.At(expiry*(float64(i)+0.5)/samples, spot)
		variance += volatility * volatility * expiry / samples
	}
	return math.Sqrt(variance)
}

// Variance implements Diffusion.
func (s *Surface) Variance(t float64) float64 { return s.highest * s.highest * t }

// ForwardVariance implements Diffusion.
func (s *Surface) ForwardVariance(float64) float64 { return s.highest * s.highest }

// Bumped implements Model. All values move alike.
func (s *Surface) Bumped(_ Quantity, shift float64) (Model, bool) {
	values := make([][]float64, len(s.Values))
	for i, row := range s.Values {
		values[i] = make([]float64, len(row))
		for j, value := range row {
			values[i][j] = value + shift
		}
	}
	return NewSurface(s.Times, s.Spots, values), s.lowest+shift > 0
}
