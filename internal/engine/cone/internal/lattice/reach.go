package lattice

import (
	"math"

	"boundless/internal/engine/tail"
)

// Weight is the share of each neighbour in the step (1, 4, 1) / 6, which is
// fourth order when the spacing is the root of three times a step's variance.
const Weight = 1.0 / 6

// Spacing returns the spacing that goes with Weight, for a step of that variance.
func Spacing(stepVariance float64) float64 { return math.Sqrt(3 * stepVariance) }

// StdDevs returns how many standard deviations a cone must span for what
// lies beyond to be a small part of that relative error.
func StdDevs(relativeError float64) float64 {
	return min(max(tail.Reach(min(relativeError, 1)/100), 5), 12)
}

// InSpot turns derivatives in the log of the spot into delta and gamma.
func InSpot(spot, first, second float64) (delta, gamma float64) {
	return first / spot, (second - first) / spot / spot
}
