package smile

import "math"

// The weights of the penalty, against squared half-spreads. Each is on an integral over moneyness, of the square of:
const (
	// the log volatility's second derivative,
	bendWeight = 0.003
	// the slope of its distance from the prior,
	slopeWeight = 0.03
	// and that distance itself.
	levelWeight = 0.05
)

// term is weight * (the sum of coefficients times the logs from first on, less offset)^2.
type term struct {
	first          int
	coefficients   []float64
	offset, weight float64
}

func (t *term) residual(logs []float64) float64 {
	sum := -t.offset
	for k, c := range t.coefficients {
		sum += c * logs[t.first+k]
	}
	return sum
}

// penalty keeps a row smooth, and near a prior one where the quotes say little. Stiffness multiplies the weight of its bends.
func penalty(places, prior []float64, stiffness float64) (terms []term) {
	slope := slopeWeight * math.Cbrt(stiffness*stiffness) // less, so that a stiff row is nearer to a line than to the prior
	for k := range places {
		before, after := places[k]-places[max(k-1, 0)], places[min(k+1, len(places)-1)]-places[k]
		terms = append(terms, term{k, []float64{1}, prior[k], levelWeight * max((before+after)/2, knotSpacing/2)})
		if after > 0 {
			terms = append(terms, term{k, []float64{-1, 1}, prior[k+1] - prior[k], slope / after})
		}
		if before > 0 && after > 0 {
			terms = append(terms, term{k - 1, []float64{1 / before, -1/before - 1/after, 1 / after}, 0, stiffness * bendWeight * 2 / (before + after)})
		}
	}
	return terms
}

// loss is the cost of a misfit, and the weight that its square gets in a step.
type loss func(misfit, outlier float64) (cost, weight float64)

// convex grows as the misfit's size beyond the outlier's, so that it finds quotes from afar.
func convex(misfit, outlier float64) (cost, weight float64) {
	root := math.Sqrt(1 + misfit*misfit/(outlier*outlier))
	return 2 * outlier * outlier * (root - 1), 1 / root
}

// bounded is least squares up to about the outlier's misfit, and all but lets go of a quote far beyond it.
func bounded(misfit, outlier float64) (cost, weight float64) {
	excess := misfit * misfit / (outlier * outlier)
	return outlier * outlier * math.Atan(excess), 1 / (1 + excess*excess)
}
