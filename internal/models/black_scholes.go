package models

import (
	"math"
	"slices"
)

// BlackScholes has lognormal assets with constant correlations.
type BlackScholes struct {
	// Volatilities are constant. On one asset, Curve may stand in their place.
	Volatilities Vector
	// Curve holds implied volatilities whose total variance never falls.
	Curve Curve
	// Correlations is symmetric and positive semidefinite. Its diagonal is not read.
	Correlations Matrix
}

// HighestVolatility is the largest that a contract of that expiry may have: 5,
// or up to 20 while volatility * sqrt(expiry) is at most 2, as on expiry day.
func HighestVolatility(expiry float64) float64 { return min(max(5, 2/math.Sqrt(expiry)), 20) }

// Flat returns the model of one asset at a constant volatility.
func Flat(volatility float64) *BlackScholes { return &BlackScholes{Volatilities: Vector{volatility}} }

// Name implements Model.
func (*BlackScholes) Name() string { return ModelBlackScholes }

// Deterministic implements Model.
func (b *BlackScholes) Deterministic(expiry float64) bool {
	return b.Volatilities == Vector{} && b.Variance(expiry) == 0
}

// Volatility implements Model.
func (b *BlackScholes) Volatility(asset int, _ float64) float64 {
	if b.Curve != nil {
		return math.Sqrt(b.ForwardVariance(0))
	}
	return b.Volatilities[asset]
}

// Correlation implements Model.
func (b *BlackScholes) Correlation(i, j int) float64 {
	if i == j {
		return 1
	}
	return b.Correlations[i][j]
}

// StdDev implements Model.
func (b *BlackScholes) StdDev(asset int, _, expiry float64) float64 {
	if b.Curve != nil {
		return math.Sqrt(b.Variance(expiry))
	}
	return b.Volatilities[asset] * math.Sqrt(expiry)
}

// Variance implements Diffusion.
func (b *BlackScholes) Variance(t float64) float64 {
	if b.Curve == nil {
		return b.ForwardVariance(t) * t
	}
	variance, _ := b.Curve.accrue(t, true)
	return max(variance, 0)
}

// ForwardVariance implements Diffusion.
func (b *BlackScholes) ForwardVariance(t float64) float64 {
	if b.Curve == nil {
		return b.Volatilities[0] * b.Volatilities[0]
	}
	_, slope := b.Curve.accrue(t, true)
	return max(slope, 0)
}

// Bumped implements Model. A curve's points all move alike.
func (b *BlackScholes) Bumped(by Quantity, shift float64) (Model, bool) {
	bumped := *b
	switch {
	case by.Greek == Correlation:
		bumped.Correlations[by.I][by.J] += shift
		bumped.Correlations[by.J][by.I] += shift
		return &bumped, Semidefinite(bumped.Correlations)
	case b.Curve == nil:
		bumped.Volatilities[by.I] += shift
		return &bumped, bumped.Volatilities[by.I] > 0
	}
	bumped.Curve = b.Curve.shifted(shift)
	inside, start := true, 0.0
	for _, point := range bumped.Curve {
		inside = inside && point.Value > 0 && bumped.ForwardVariance(start) > b.ForwardVariance(start)/2
		start = point.Time
	}
	return &bumped, inside || shift > 0
}

// Shifted implements Model, on one asset. Where a curve's total variance would then fall, it stays level.
func (b *BlackScholes) Shifted(shift float64) Model {
	if b.Curve == nil {
		return Flat(shiftedVolatility(b.Volatilities[0], shift))
	}
	curve := slices.Clone(b.Curve)
	for i := range curve {
		if curve[i].Value = shiftedVolatility(curve[i].Value, shift); i > 0 {
			curve[i].Value = max(curve[i].Value, curve[i-1].Value*math.Sqrt(curve[i-1].Time/curve[i].Time))
		}
	}
	return &BlackScholes{Curve: curve}
}

// Aged implements Model.
func (b *BlackScholes) Aged(years float64) Model {
	aged := *b
	aged.Curve = b.Curve.aged(years, true)
	return &aged
}
