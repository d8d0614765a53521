package mesh

import (
	"cmp"
	"math"
	"slices"

	"boundless/internal/engine/profile"
	"boundless/internal/engine/scheme"
)

// Spread says how widely the spot moves.
type Spread struct {
	// StdDev is the typical standard deviation of its log from one time to another.
	StdDev func(from, to float64) float64
	// Down and Up are how far in the log it can stray from its forward.
	Down, Up float64
}

const (
	// mostFoci bounds the work of laying out a payoff with many corners. Those nearest the spot count.
	mostFoci = 24
	// farthest bounds the domain in the log. Beyond it every payoff is its own highest power.
	farthest = 30
)

// ForProblem returns the layout with a focus on the spots, on each level of the schedule, and on the paths of the drift between them.
func ForProblem(problem *scheme.Problem, payoffs []profile.Payoff, spread Spread) Layout {
	market, s, expiry := problem.Market, problem.Schedule, problem.Contract.Expiry
	lowest, highest := problem.SpotRange()
	spot, power := market.Assets[0].Spot, max(payoffs[0].Power, 1)
	// The forward's log moves between these two.
	fall, rise := 0.0, 0.0
	for _, date := range s.Cut(market.AppendKnots(nil)) {
		growth := market.Growth(0, date.Time)
		fall, rise = min(fall, growth), max(rise, growth)
	}
	// From a later time it starts at the spots again. The spots are as sharp as the soonest date after any reading makes them.
	soonest := spread.StdDev(0, s.Dates[0].Time)
	fromToday := [2]float64{fall, rise}
	for _, t := range problem.Later {
		growth := market.Growth(0, t)
		fall, rise, soonest = min(fall, fromToday[0]-growth), max(rise, fromToday[1]-growth), min(soonest, spread.StdDev(t, s.Next(t)))
	}
	whole := min(spread.StdDev(0, expiry), 1/power)
	l := Layout{
		Bottom: lowest * math.Exp(max(fall-spread.Down, -farthest)), Top: highest * math.Exp(min(rise+spread.Up, farthest/power)),
		Widest: 0.6 / power, Levels: []float64{spot},
	}
	paid := 0.0
	for _, dividend := range market.Assets[0].Dividends {
		paid += dividend.Amount
		l.Bottom = max(dividend.After(l.Bottom), min(l.Bottom, max(dividend.Amount, 1e-6*spot)/20))
	}
	// drifting covers the way that a feature is carried by the drift and the dividends.
	drifting := func(low, high float64) Focus { return Focus{low, high, max(whole, math.Log(high/low)/40)} }
	least := lowest * math.Exp(fall)
	l.Foci = append(l.Foci, drifting(max(least-paid, least/4), highest*math.Exp(rise)),
		Focus{lowest, highest, max(soonest, whole/16, math.Log(highest/lowest)/40)})

	// A level's focus is as narrow as the value's shape there.
	var sharp []Focus
	add := func(level, width float64) {
		if level > l.Bottom && level < l.Top {
			l.Levels, sharp = append(l.Levels, level), append(sharp, Focus{level, level, max(min(width, whole), whole/1000)})
		}
	}
	for k := range payoffs {
		for _, piece := range payoffs[k].Pieces[1:] {
			add(piece.From, whole/2)
		}
		if barrier := s.Layers[k].Barrier; barrier != nil {
			// A drift away from a barrier leaves a layer as thin as variance / drift.
			thin := min(whole/2, whole*whole/(rise-fall))
			if window := s.Layers[k].Window; !window.Whole() {
				thin = min(thin, spread.StdDev(window.From, cmp.Or(window.Until, expiry)))
			}
			add(barrier.Lower, thin)
			add(barrier.Upper, thin)
		}
	}
	last := map[[2]float64]float64{} // when each pair of levels was last looked at
	for t, event := range s.Events {
		if event.Trigger == nil {
			continue
		}
		if levels := [2]float64{event.Trigger.Lower, event.Trigger.Upper}; t > last[levels] {
			width := max(spread.StdDev(max(last[levels], scheme.LastReading(problem.Later, math.Nextafter(t, 0))), t), whole/30)
			for _, level := range levels {
				if s.InitialSpots != nil && math.Abs(level-spot) < 1e-9*spot {
					level = spot // a note's level is a product, whose rounding would leave a sliver of a cell
				}
				add(level, width)
			}
			last[levels] = t
		}
	}
	slices.SortFunc(sharp, func(a, b Focus) int {
		return cmp.Or(cmp.Compare(math.Abs(math.Log(a.Low/spot)), math.Abs(math.Log(b.Low/spot))), cmp.Compare(a.Low, b.Low), cmp.Compare(a.Width, b.Width))
	})
	sharp = slices.CompactFunc(sharp, func(a, b Focus) bool { return a.Low == b.Low })
	l.Foci = append(l.Foci, sharp[:min(len(sharp), mostFoci)]...)
	return l
}
