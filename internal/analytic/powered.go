package analytic

import (
	"math"

	"boundless/internal/models"
)

const (
	largestWholePower = 100
	// worstCancellation is how many times smaller than its terms a binomial sum may come out.
	worstCancellation = 1e3
)

// powered values u^p, where u = max(s(S - K), 0), for a whole p of 2 or more.
func (l *lognormal) powered(payoff models.Powered) (exposure, error) {
	p := payoff.Exponent
	if p != math.Trunc(p) || p > largestWholePower {
		return exposure{}, noClosedForm("a powered payoff whose power is not a whole number up to 100")
	}
	var means [3]float64 // of S^j u^(p-j), discounted
	for j := range means {
		spotPower, gainPower := float64(j), p-float64(j)
		mean, ok := l.expandGain(payoff, spotPower, gainPower)
		if !ok {
			mean, ok = l.integrateGain(payoff, spotPower, gainPower)
		}
		if !ok {
			return exposure{}, noClosedForm("a powered payoff whose formula cancels at these inputs")
		}
		means[j] = mean
	}
	return exposure{
		value: means[0],
		delta: [2]float64{float64(payoff.Side) * p * means[1]},
		gamma: [2][2]float64{{p * (p - 1) * means[2]}},
	}, nil
}

// expandGain finds the discounted mean of S^spotPower u^gainPower by the
// binomial theorem, and reports whether enough digits survived.
func (l *lognormal) expandGain(payoff models.Powered, spotPower, gainPower float64) (float64, bool) {
	from, to := logRatio(payoff.Strike, l.spot), math.Inf(1)
	if payoff.Side == models.Put {
		from, to = math.Inf(-1), from
	}
	var sum, gross float64
	coefficient := math.Pow(-float64(payoff.Side), gainPower)
	for k := 0.0; k <= gainPower; k++ {
		term := coefficient * math.Pow(payoff.Strike, gainPower-k) * math.Pow(l.spot, spotPower+k) *
			l.plainMoment(spotPower+k, from, to)
		sum += term
		gross += math.Abs(term)
		coefficient *= -(gainPower - k) / (k + 1)
	}
	return sum, gross <= worstCancellation*sum
}

// integrateGain finds the same mean from its integral, which has no negative
// part to cancel, and reports whether two rules agree on it.
func (l *lognormal) integrateGain(payoff models.Powered, spotPower, gainPower float64) (float64, bool) {
	side, stdDev := float64(payoff.Side), l.stdDev.Real
	// x counts standard deviations into the money from the strike; the density peaks at centre.
	centre := side * (l.mean(0).Real - logRatio(payoff.Strike, l.spot)) / stdDev
	// The integrand is taken at x = origin + t, which keeps t exact when centre is huge.
	origin := max(centre, 0)
	logIntegrand := func(t float64) float64 {
		y, z := side*stdDev*(origin+t), t+(origin-centre)
		logValue := spotPower*y - z*z/2
		if gainPower > 0 {
			logValue += gainPower * (max(y, 0) + math.Log(-math.Expm1(-math.Abs(y))))
		}
		return logValue
	}
	// The logarithm is concave, so it has one peak; the window ends e^-40 below it.
	reach := (spotPower+gainPower)*stdDev + math.Sqrt(gainPower) + 10
	low := max(-origin, -reach)
	peak := bisect(low, reach, func(t float64) bool { return logIntegrand(t+1e-6) > logIntegrand(t) })
	top := logIntegrand(peak)
	from := bisect(low, peak, func(t float64) bool { return logIntegrand(t) < top-40 })
	to := bisect(peak, reach, func(t float64) bool { return logIntegrand(t) > top-40 })

	logUnit := top + (spotPower+gainPower)*math.Log(payoff.Strike) - l.interest.Real
	if math.Exp(logUnit) == 0 {
		return 0, true
	}
	integrand := func(t float64) float64 { return math.Exp(logIntegrand(t) - top) }
	coarse, fine := integrate(integrand, from, to, 6), integrate(integrand, from, to, 12)
	return fine * density(0) * math.Exp(logUnit), math.Abs(fine-coarse) <= 1e-11*fine
}

// bisect returns the point in [low, high] at which below turns false.
func bisect(low, high float64, below func(float64) bool) float64 {
	for range 50 {
		if middle := (low + high) / 2; below(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	return (low + high) / 2
}
