package scheme

import (
	"math"
	"slices"
	"sort"

	"boundless/internal/models"
)

// KeepLater cuts Later short before the first time that a plan cannot read: one that it
// rejects, or one so close to another date that the period between them would need a grid of its own.
// A time that misses a date or a curve's point by rounding alone becomes that.
func (p *Problem) KeepLater(readable func(t float64) bool) {
	const nearest = 1e-4 // of the expiry
	offered := p.Later
	if p.Later = nil; len(offered) == 0 || p.Grid != nil {
		return
	}
	dates, last := p.Schedule.Cut(p.Market.AppendKnots(nil)), 0.0
	for _, t := range offered {
		next := sort.Search(len(dates), func(i int) bool { return models.Later(dates[i].Time, t) })
		if next > 0 && !models.Later(t, dates[next-1].Time) {
			t = dates[next-1].Time
		} else if next > 0 {
			last = max(last, dates[next-1].Time)
		}
		if next == len(dates) || min(t-last, dates[next].Time-t) < nearest*p.Contract.Expiry || !readable(t) {
			return
		}
		p.Later, last = append(p.Later, t), t
	}
}

// Reading returns which set of the spots is read at a time: 0 today, and 1 at the first of Later. It reports false if none is.
func (p *Problem) Reading(t float64) (index int, read bool) {
	if index, read = slices.BinarySearch(p.Later, t); read {
		return index + 1, true
	}
	return 0, t == 0
}

// LastReading is the last of the later times up to t, or else today.
func LastReading(later []float64, t float64) float64 {
	if after, _ := slices.BinarySearch(later, math.Nextafter(t, math.Inf(1))); after > 0 {
		return later[after-1]
	}
	return 0
}

// Points counts the spots at every time.
func (p *Problem) Points() int { return len(p.Spots) * (1 + len(p.Later)) }
