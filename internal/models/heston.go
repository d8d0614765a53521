package models

import (
	"math"
	"math/cmplx"
)

// ModelHeston is the name of Heston in the API.
const ModelHeston = "heston"

// Heston gives one asset a variance v that is itself random:
//
//	dS/S = (r - q) dt + sqrt(v) dW,  dv = kappa (theta - v) dt + xi sqrt(v) dZ,  dW dZ = rho dt
type Heston struct {
	// V0 is today's variance, and Theta the one in the long run.
	V0, Theta float64
	// Kappa is the mean reversion, Xi the volatility of variance, and Rho the correlation of the spot with its variance.
	Kappa, Xi, Rho float64
}

// Name implements Model.
func (Heston) Name() string { return ModelHeston }

// Deterministic implements Model. A variance of 0 stays there unless it is pulled up.
func (h Heston) Deterministic(float64) bool { return h.V0 == 0 && h.Kappa*h.Theta == 0 }

// Volatility implements Model.
func (h Heston) Volatility(int, float64) float64 { return math.Sqrt(h.V0) }

// Correlation implements Model. There is only one asset.
func (Heston) Correlation(_, _ int) float64 { return 1 }

// StdDev implements Model, by the mean of the total variance.
func (h Heston) StdDev(_ int, _, expiry float64) float64 {
	memory := h.Memory(expiry)
	return math.Sqrt(h.V0*memory + h.Theta*max(expiry-memory, 0))
}

// Memory is (1 - exp(-kappa t)) / kappa: for how many of the next t years a change in the variance lasts.
func (h Heston) Memory(t float64) float64 {
	if h.Kappa*t < 1e-15 {
		return t
	}
	return -math.Expm1(-h.Kappa*t) / h.Kappa
}

// Bumped implements Model. Vega is the derivative by sqrt(V0).
func (h Heston) Bumped(_ Quantity, shift float64) (Model, bool) {
	volatility := math.Sqrt(h.V0) + shift
	h.V0 = volatility * volatility
	return h, volatility > 0
}

// Shifted implements Model. It moves sqrt(V0), as vega does.
func (h Heston) Shifted(shift float64) Model {
	if shift != 0 {
		volatility := shiftedVolatility(math.Sqrt(h.V0), shift)
		h.V0 = volatility * volatility
	}
	return h
}

// Aged implements Model. The variance stays as it is, like the spot.
func (h Heston) Aged(float64) Model { return h }

// LogMoment returns the log of the mean of (S(t) / forward)^z, and its slope by V0.
//
// This is the form of Albrecher, Mayer, Schoutens and Tistaert (2007), whose logarithm crosses
// no branch cut. It is arranged so that nothing is divided by xi or kappa, which may be 0.
func (h Heston) LogMoment(z complex128, t float64) (logMoment, perVariance complex128) {
	xiSquared, years := complex(h.Xi*h.Xi, 0), complex(t, 0)
	b, c := complex(h.Kappa, 0)-complex(h.Rho*h.Xi, 0)*z, z*(z-1)
	d := cmplx.Sqrt(b*b - xiSquared*c)
	memory := years * expRatio(-d*years) // (1 - exp(-d t)) / d
	if b+d == 0 {
		perVariance = c * memory / 2
		return complex(h.V0, 0) * perVariance, perVariance
	}
	limit := c / (b + d) // of perVariance, for a long time
	w := xiSquared * limit * memory / 2
	perVariance = c * memory / (2 + 2*w)
	return complex(h.Kappa*h.Theta, 0)*limit*(years-memory*logRatio(w)) + complex(h.V0, 0)*perVariance, perVariance
}

// expRatio is (exp(x) - 1) / x.
func expRatio(x complex128) complex128 {
	if math.Abs(real(x))+math.Abs(imag(x)) > 0.02 {
		return (cmplx.Exp(x) - 1) / x
	}
	return 1 + x*(1.0/2+x*(1.0/6+x*(1.0/24+x*(1.0/120+x*(1.0/720+x/5040)))))
}

// logRatio is log(1 + x) / x.
func logRatio(x complex128) complex128 {
	if math.Abs(real(x))+math.Abs(imag(x)) > 0.02 {
		return cmplx.Log(1+x) / x
	}
	s := x / (2 + x)
	return 2 / (2 + x) * (1 + s*s*(1.0/3+s*s*(1.0/5+s*s/7)))
}

// MomentExplodes reports whether the mean of S(t)^power is infinite, for a power outside [0, 1] (Andersen and Piterbarg, 2007).
func (h Heston) MomentExplodes(power, t float64) bool {
	b := h.Kappa - h.Rho*h.Xi*power
	discriminant := b*b - h.Xi*h.Xi*power*(power-1)
	d := math.Sqrt(math.Abs(discriminant))
	switch {
	case discriminant < 0:
		return d*t >= 2*math.Atan2(d, -b)
	case d == 0:
		return -b*t >= 2
	}
	return -b*math.Tanh(d*t/2) >= d
}
