package events

import (
	"slices"

	"boundless/internal/engine/scheme"
)

// keepLater settles at which later times the plan reads its spots. Each needs
// the value to diffuse from then on as usual, with no thin layer that only today's tip periods would resolve.
func (p *plan) keepLater() {
	const quietest = 0.05 // of the mean variance
	problem := &p.problem
	market, expiry := problem.Market, problem.Contract.Expiry
	diffuses := func(t float64) bool {
		variance := market.ForwardVariance(t)
		drift := market.Carry(0, t) - variance/2
		return variance*expiry >= quietest*market.Variance(expiry) && drift*drift*(problem.Schedule.Next(t)-t) <= thinLayer*variance
	}
	if len(problem.Later) > 0 && (market.Surface() != nil || !diffuses(0) ||
		slices.ContainsFunc(p.layers, func(l layer) bool { return l.payoff.Singular || l.lastTime(market, expiry) < expiry })) {
		problem.Later = nil
	}
	problem.KeepLater(diffuses)
}

// addTips gives today and each later time the tip period that a solve from then would have for gamma.
// A period that is hardly longer becomes one as it is.
func (l *layer) addTips(problem *scheme.Problem) {
	for i := len(l.periods) - 1; i >= 0 && problem.Greeks != 0; i-- {
		start := 0.0
		if i > 0 {
			start = l.periods[i-1].end
		}
		if _, read := problem.Reading(start); !read || (l.Barrier == nil && !l.exercisingAfter(start, problem.Market)) {
			continue
		}
		switch length, s := problem.Schedule.Next(start)-start, &l.periods[i]; {
		case problem.Market.ForwardVariance(start)*length <= leastTipVariance || l.clearOfExercise(problem, length):
		case s.end-start > 1.5*length*gammaTipLength:
			l.periods = slices.Insert(l.periods, i, period{end: start + length*gammaTipLength, tip: gammaTipSteps})
		default:
			s.tip = gammaTipSteps
		}
	}
}
