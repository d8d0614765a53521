package analytic

import "math"

// correlation keeps sqrt(1 - rho^2) beside rho, because near -1 and 1 it cannot
// be recovered from a rounded rho.
type correlation struct{ rho, complement float64 }

func newCorrelation(rho float64) correlation {
	return correlation{rho, math.Sqrt((1 - rho) * (1 + rho))}
}

// certain is the number of standard deviations beyond which a normal tail underflows.
const certain = 39

// cumulative returns P(X < a, Y < b) for standard normals, to about 1e-15. It
// integrates the density over the correlation, as Drezner and Wesolowsky do.
func (c correlation) cumulative(a, b float64) float64 {
	switch {
	case min(a, b) < -certain:
		return 0
	case max(a, b) > certain:
		return cumulative(min(a, b))
	case c.rho > 0.925:
		return max(cumulative(min(a, b))-shortOfPerfect(a, b, c.complement), 0)
	case c.rho < -0.925:
		return max(cumulative(min(a, b))-cumulative(-max(a, b)), 0) + shortOfPerfect(a, -b, c.complement)
	}
	overAngle := func(angle float64) float64 {
		sin := math.Sin(angle)
		return math.Exp((a*b*sin - (a*a+b*b)/2) / (1 - sin*sin))
	}
	return max(cumulative(a)*cumulative(b)+integrate(overAngle, 0, math.Asin(c.rho), 1)/(2*math.Pi), 0)
}

// shortOfPerfect is what the probability gains as the correlation rises to 1:
// with r = sqrt(1 - x^2), the integral over 0 < x < complement of
//
//	exp(-(a-b)^2 / (2 x^2)) * exp(-ab / (1+r)) / (2 pi r)
//
// The first factor rises sharply near x = |a-b|, so the panels shrink towards 0.
func shortOfPerfect(a, b, complement float64) float64 {
	integrand := func(x float64) float64 {
		r, steep := math.Sqrt(1-x*x), (a-b)/x
		return math.Exp(-steep*steep/2-a*b/(1+r)) / r
	}
	sum := 0.0
	for end := complement; end > max(math.Abs(a-b)/9, 1e-17); end /= 3 {
		sum += integrate(integrand, end/3, end, 1)
	}
	return sum / (2 * math.Pi)
}

// slope is the derivative of cumulative in a.
func (c correlation) slope(a, b float64) float64 {
	switch {
	case math.Abs(a) > certain:
		return 0
	case b == c.rho*a:
		return density(a) / 2
	}
	return density(a) * cumulative((b-c.rho*a)/c.complement)
}

// density is the joint density, taken as 0 under perfect correlation.
func (c correlation) density(a, b float64) float64 {
	if c.complement == 0 || math.Abs(a) > certain {
		return 0
	}
	return density(a) * density((b-c.rho*a)/c.complement) / c.complement
}
