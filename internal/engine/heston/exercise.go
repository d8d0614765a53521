package heston

import (
	"math"

	"boundless/internal/engine/kernel"
)

// relaxation is the gain with which the predicted values renew the multiplier within a step. A multiplier that
// lags by a whole step leaves an error of first order, and this gain cancels most of it on the audit's Americans.
const relaxation = 1.5

// renewMultiplier takes in the predicted change.
func (s *stepper) renewMultiplier(l *layer, dt float64) {
	low, count := l.span.low, l.span.count()
	for at := s.operator.index(0, low); at < len(s.rhs); at += s.operator.stride {
		kernel.RenewMultiplier(l.multiplier[at:at+count], s.rhs[at:], l.values[at:], s.change[at:], l.obstacle[low:], dt, relaxation/dt)
	}
}

// pin lists the nodes at which the value rests on a peak of the payoff and would fall. It has a corner
// there, and the multiplier a spike that the splitting cannot follow, so the solves hold these nodes still.
func (s *stepper) pin(l *layer, dt float64) {
	if s.pinned = s.pinned[:0]; !l.american {
		return
	}
	for _, i := range l.peaks {
		for j := 0; i > l.span.low && i < l.span.high && j < len(s.operator.variances); j++ {
			at := s.operator.index(j, i)
			if l.values[at] <= l.obstacle[i]+1e-9*math.Abs(l.obstacle[i]) && s.rhs[at] < dt*l.multiplier[at] {
				l.values[at], l.multiplier[at], s.pinned = l.obstacle[i], 0, append(s.pinned, node{j, i})
			}
		}
	}
}
