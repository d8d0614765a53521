package portfolio

import (
	"slices"
	"strconv"
)

// grid holds the distinct values of the scenarios' lists, each ascending. Its cells are in order of shift, then time, then spot.
type grid struct {
	// shifts are those of the volatility, and times are in years.
	shifts, times, spots []float64
	// These give the place, in each of the above, of every item of the request's list.
	shiftAt, timeAt, spotAt []int
}

const daysPerYear = 365

func newGrid(s *Scenarios, spot float64) (g grid) {
	g.shifts, g.shiftAt = distinct(s.VolatilityShifts, func(shift float64) float64 { return shift })
	g.times, g.timeAt = distinct(s.Days, func(days float64) float64 { return days / daysPerYear })
	g.spots, g.spotAt = distinct(s.SpotShifts, func(shift float64) float64 { return shifted(spot, shift) })
	return g
}

// distinct returns the converted items in ascending order and each once, with the place of each among them.
func distinct(items []float64, convert func(float64) float64) (sorted []float64, places []int) {
	values := make([]float64, len(items))
	for i, item := range items {
		values[i] = convert(item)
	}
	sorted, places = slices.Compact(slices.Sorted(slices.Values(values))), make([]int, len(items))
	for i, value := range values {
		places[i], _ = slices.BinarySearch(sorted, value)
	}
	return sorted, places
}

// shifted rounds to 15 digits, so that 200 up by 15% is at a barrier of 230 and not just under it.
func shifted(spot, shift float64) float64 {
	if shift == 0 {
		return spot
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(spot*(1+shift), 'e', 14, 64), 64)
	return rounded
}

func (g *grid) cells() int { return len(g.shifts) * len(g.times) * len(g.spots) }

// row is the index of the first cell of a shift and a time.
func (g *grid) row(shift, time int) int { return (shift*len(g.times) + time) * len(g.spots) }
