package analytic

import "math"

// TimeValue is the undiscounted price, by Black's formula, of whichever of the call and the put is out of the money.
func TimeValue(forward, strike, stdDev float64) float64 {
	low, high := min(forward, strike), max(forward, strike)
	d := math.Log(low/high)/stdDev + stdDev/2
	return low*cumulative(d) - high*cumulative(d-stdDev)
}
