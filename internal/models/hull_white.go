package models

import "math"

// ModelHullWhite is the name of HullWhite in the API.
const ModelHullWhite = "hull_white"

// HullWhite is the short rate dr = (theta(t) - a r) dt + sigma dW, with theta fitted to the market's rates.
// Its market's one asset is a unit of money, and its contracts' payoff is a Bond.
type HullWhite struct {
	// MeanReversion is a, at least 0, and Sigma the short rate's volatility.
	MeanReversion, Sigma float64
}

// decayed is the integral of exp(-rate * t) over so many years.
func decayed(rate, years float64) float64 {
	if rate == 0 {
		return years
	}
	return -math.Expm1(-rate*years) / rate
}

// Duration is by how much the log of a zero-coupon bond with so many years left falls, for each unit that the short rate rises.
func (m HullWhite) Duration(years float64) float64 { return decayed(m.MeanReversion, years) }

// Spread is the short rate's standard deviation after so many years, for each unit of Sigma.
func (m HullWhite) Spread(years float64) float64 { return math.Sqrt(decayed(2*m.MeanReversion, years)) }

// Name implements Model.
func (HullWhite) Name() string { return ModelHullWhite }

// Deterministic implements Model.
func (m HullWhite) Deterministic(float64) bool { return m.Sigma == 0 }

// Volatility implements Model, for the short rate.
func (m HullWhite) Volatility(int, float64) float64 { return m.Sigma }

// Correlation implements Model.
func (HullWhite) Correlation(int, int) float64 { return 1 }

// StdDev implements Model, for the short rate.
func (m HullWhite) StdDev(_ int, _, expiry float64) float64 { return m.Sigma * m.Spread(expiry) }

// Bumped implements Model.
func (m HullWhite) Bumped(_ Quantity, shift float64) (Model, bool) {
	m.Sigma += shift
	return m, m.Sigma > 0
}

// Shifted implements Model.
func (m HullWhite) Shifted(shift float64) Model {
	m.Sigma = shiftedVolatility(m.Sigma, shift)
	return m
}

// Aged implements Model.
func (m HullWhite) Aged(float64) Model { return m }

// ShortRateModel reports whether the market's model is of the short rate, so that it has no spot.
func (m *Market) ShortRateModel() bool {
	_, hullWhite := m.Model.(HullWhite)
	return hullWhite
}
