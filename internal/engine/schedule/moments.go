package schedule

import (
	"slices"
	"sort"

	"boundless/internal/models"
)

// aligned returns the contract's barrier with each of its times moved onto any dividend or exercise date that it misses
// by rounding alone, as k * expiry / n can. The order of the events at that moment is then the usual one.
func aligned(contract *models.Contract, dividends []models.Dividend) *models.Barrier {
	b := contract.Barrier
	if b == nil || (b.Continuous() && b.Window.Whole()) {
		return b
	}
	others := append(slices.Clone(contract.ExerciseTimes), contract.ExerciseFrom)
	for _, dividend := range dividends {
		others = append(others, dividend.Time)
	}
	slices.Sort(others)
	align := func(t float64) float64 {
		if i := sort.Search(len(others), func(i int) bool { return models.Later(others[i], t) }); i > 0 && !models.Later(t, others[i-1]) {
			return others[i-1]
		}
		return t
	}
	moved := *b
	moved.Window, moved.MonitoringTimes = models.Window{From: align(b.Window.From), Until: align(b.Window.Until)}, slices.Clone(b.MonitoringTimes)
	for i, t := range moved.MonitoringTimes {
		moved.MonitoringTimes[i] = align(t)
	}
	return &moved
}
