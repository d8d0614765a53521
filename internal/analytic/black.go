package analytic

import "math"

// TimeValue is the undiscounted price, by Black's formula, of whichever of the call and the put is out of the money.
func TimeValue(forward, strike, stdDev float64) float64 {
	low, high := min(forward, strike), max(forward, strike)
	d := math.Log(low/high)/stdDev + stdDev/2
	return low*cumulative(d) - high*cumulative(d-stdDev)
}

// OnForward is Black's undiscounted price of a call (sign 1) or a put (sign -1), with its slope by the forward and the normal density at d1.
func OnForward(sign, forward, strike, stdDev float64) (price, slope, atD1 float64) {
	d1 := math.Log(forward/strike)/stdDev + stdDev/2
	slope = sign * cumulative(sign*d1)
	return max(forward*slope-sign*strike*cumulative(sign*(d1-stdDev)), 0), slope, density(d1)
}

// ImpliedStdDev inverts TimeValue, from a guess if that is positive. It also returns the
// slope of TimeValue there, and the size of its last step, which is far above its error.
// A time value of min(forward, strike) or more gives infinity; it must be above 0.
func ImpliedStdDev(forward, strike, timeValue, guess float64) (stdDev, slope, lastStep float64) {
	low, high := min(forward, strike), max(forward, strike)
	if timeValue >= low {
		return math.Inf(1), 0, 0
	}
	x := math.Log(low / high)
	if stdDev = guess; !(guess > 0) { // each of these is a lower bound
		scaled := timeValue / math.Sqrt(low*high)
		stdDev = max(scaled/density(0), -x/math.Sqrt(-2*math.Log(scaled)))
	}
	// Halley's method on the log of the time value, which is concave.
	for range 100 {
		d := x/stdDev + stdDev/2
		value := low*cumulative(d) - high*cumulative(d-stdDev)
		if slope = low * density(d); !(value > 1e-290) {
			stdDev *= 2
			continue
		}
		newton := math.Log(timeValue/value) * value / slope
		bend := x*x/(stdDev*stdDev*stdDev) - stdDev/4 - slope/value
		step := min(max(newton/min(max(1+newton*bend/2, 0.5), 2), -stdDev/2), stdDev+1)
		stdDev, lastStep = stdDev+step, math.Abs(step)
		if lastStep < 1e-4*stdDev*min(1, 1/(stdDev*stdDev)) { // the next would be of the third order
			return stdDev, slope, lastStep * max(100*lastStep*lastStep*(1/(stdDev*stdDev)+bend*bend), 1e-9)
		}
	}
	return stdDev, slope, lastStep
}
