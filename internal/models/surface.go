package models

import (
	"math"
	"slices"
	"sort"
)

// Surface is the model of a local volatility on one asset. Values[i][j] holds at Times[i] and Spots[j],
// both ascending. It is bilinear between the points and flat outside. A time
// that comes twice is a jump: the first row holds before it, and the second after.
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

// Wavy reports whether a row turns between convex and concave more than once, as a fitted or rounded one does.
func (s *Surface) Wavy() bool {
	for _, row := range s.Values {
		turns, last := 0, 0.0
		for j := 1; j < len(row)-1; j++ {
			bend := (row[j+1]-row[j])*(s.Spots[j]-s.Spots[j-1])/(s.Spots[j+1]-s.Spots[j]) - (row[j] - row[j-1])
			if math.Abs(bend) < 1e-9 {
				continue
			}
			if bend*last < 0 {
				turns++
			}
			if last = bend; turns > 1 {
				return true
			}
		}
	}
	return false
}

// At returns the volatility at a spot, just after a time.
func (s *Surface) At(t, spot float64) float64 {
	row := s.After(t)
	low, high, towardHigh := Bracket(s.Spots, spot)
	first := row.At(low)
	return first + towardHigh*(row.At(high)-first)
}

// Row is a surface at one time.
type Row struct {
	early, late []float64
	towardLate  float64
}

// At returns the volatility at the surface's spot of that index.
func (r Row) At(k int) float64 { return r.early[k] + r.towardLate*(r.late[k]-r.early[k]) }

// Before returns the row just before t.
func (s *Surface) Before(t float64) Row {
	early, late, towardLate := Bracket(s.Times, t)
	return Row{s.Values[early], s.Values[late], towardLate}
}

// After returns the row just after t.
func (s *Surface) After(t float64) Row {
	if i := sort.Search(len(s.Times), func(i int) bool { return s.Times[i] > t }); i > 0 && s.Times[i-1] == t {
		return Row{s.Values[i-1], s.Values[i-1], 0}
	}
	return s.Before(t)
}

// Fill writes a row's volatilities at ascending spots.
func (s *Surface) Fill(volatilities, spots []float64, row Row) {
	next := 0
	for i, spot := range spots {
		for next < len(s.Spots) && s.Spots[next] < spot {
			next++
		}
		if next == 0 || next == len(s.Spots) {
			volatilities[i] = row.At(min(next, len(s.Spots)-1))
			continue
		}
		low := row.At(next - 1)
		volatilities[i] = low + (row.At(next)-low)*(spot-s.Spots[next-1])/(s.Spots[next]-s.Spots[next-1])
	}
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

// Aged implements Model. Its first row is that of the moment itself.
func (s *Surface) Aged(years float64) Model {
	next, now := sort.Search(len(s.Times), func(i int) bool { return Later(s.Times[i], years) }), years
	if next > 0 {
		now = max(now, s.Times[next-1]) // a jump within rounding has happened
	}
	first, row := make([]float64, len(s.Spots)), s.After(now)
	for k := range first {
		first[k] = row.At(k)
	}
	return NewSurface(append([]float64{0}, remaining(s.Times, years)...), s.Spots, append([][]float64{first}, s.Values[next:]...))
}

// Bumped implements Model. All values move alike.
func (s *Surface) Bumped(_ Quantity, shift float64) (Model, bool) {
	return s.mapped(func(value float64) float64 { return value + shift }), s.lowest+shift > 0
}

// Shifted implements Model.
func (s *Surface) Shifted(shift float64) Model {
	return s.mapped(func(value float64) float64 { return shiftedVolatility(value, shift) })
}

func (s *Surface) mapped(change func(float64) float64) *Surface {
	values := make([][]float64, len(s.Values))
	for i, row := range s.Values {
		values[i] = make([]float64, len(row))
		for j, value := range row {
			values[i][j] = change(value)
		}
	}
	return NewSurface(s.Times, s.Spots, values)
}
