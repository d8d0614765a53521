package saulyev

import (
	"math"

	"boundless/internal/engine/kernel"
	"boundless/internal/engine/scheme"
)

// memory gives the history term of the L1 formula for the Caputo derivative,
//
//	sum over k >= 1 of w[k] (the change k steps ago),  w[k] = (k+1)^(1-alpha) - k^(1-alpha),
//
// without keeping the history. Since t^-alpha is the integral of
// exp(-s t) s^(alpha-1) / Gamma(alpha) over s, the trapezoid rule in log s turns
// w[k] into a few dozen terms weight * fade^(k-1), good to about 1e-10. Each
// term needs one running sum per node, so N steps cost N log N and not N^2.
type memory struct {
	fades, weights []float64
	sums           [][]float64
}

const (
	// logRateStep gives the trapezoid rule an error of about exp(-pi^2 / step).
	logRateStep = 0.38
	// fastestRate leaves exp(-30) of a term after one step.
	fastestRate = 30
	// Rates below slowestRate / steps barely fade within the run, and are merged into one.
	slowestRate = 1e-5
	sumsPerCall = 4
)

// fadingSums returns the number of terms for so many steps.
func fadingSums(steps int) int {
	return sumsPerCall * int(math.Ceil((math.Log(fastestRate*float64(steps)/slowestRate)/logRateStep+1)/sumsPerCall))
}

func newMemory(space *scheme.Workspace, alpha float64, steps, nodes int) *memory {
	count := fadingSums(steps)
	m := &memory{fades: space.Floats(count), weights: space.Floats(count), sums: make([][]float64, count)}
	for term := range count {
		rate := fastestRate * math.Exp(-logRateStep*float64(term))
		mass := logRateStep * math.Pow(rate, alpha) / math.Gamma(alpha)
		if term == count-1 {
			// This and all slower terms: geometric series give their mass and mean rate.
			mass /= -math.Expm1(-logRateStep * alpha)
			rate *= math.Expm1(-logRateStep*alpha) / math.Expm1(-logRateStep*(1+alpha))
		}
		// w[k] is (1 - alpha) times the integral of t^-alpha from k to k+1.
		m.fades[term], m.weights[term] = math.Exp(-rate), (1-alpha)*mass*math.Exp(-rate)
		if rate > 0 {
			m.weights[term] *= -math.Expm1(-rate) / rate
		}
		m.sums[term] = space.Floats(nodes)
	}
	return m
}

// recall takes in the latest step's change, and writes the history term of the next step.
func (m *memory) recall(past, change []float64) {
	clear(past)
	for term := 0; term < len(m.sums); term += sumsPerCall {
		sums, fades, weights := m.sums[term:], m.fades[term:], m.weights[term:]
		kernel.FadeFour(past, change, sums[0], sums[1], sums[2], sums[3],
			fades[0], fades[1], fades[2], fades[3], weights[0], weights[1], weights[2], weights[3])
	}
}
