package models

import "math"

// The names in the API of the two forms of TwoVolatilities.
const (
	ModelVolatilityRange  = "volatility_range"
	ModelTransactionCosts = "transaction_costs"
)

// TwoVolatilities is the nonlinear Black-Scholes equation on one asset, whose volatility takes one of two values by the sign of gamma.
type TwoVolatilities struct {
	// Lower and Upper are the ends of a range. Under hedging costs both are the asset's own volatility.
	Lower, Upper float64
	// Cost is Leland's number times the volatility, which it stays below. Hedged is true if the market has such costs, be they 0.
	Cost   float64
	Hedged bool
	// Ask is true for the seller's price, and false for the buyer's.
	Ask bool
}

// Leland returns the model of a hedge that is renewed every so many years, and pays that fraction of each trade's value.
func Leland(volatility, rate, interval float64, ask bool) TwoVolatilities {
	return TwoVolatilities{Lower: volatility, Upper: volatility, Cost: 2 * rate * math.Sqrt(2/(math.Pi*interval)), Hedged: true, Ask: ask}
}

// Bounds returns the lower and the higher volatility.
func (m TwoVolatilities) Bounds() (lower, higher float64) {
	return math.Sqrt(max(m.Lower*(m.Lower-m.Cost), 0)), math.Sqrt(m.Upper * (m.Upper + m.Cost))
}

// At returns the volatility where gamma has that sign.
func (m TwoVolatilities) At(gamma float64) float64 {
	lower, higher := m.Bounds()
	if (gamma > 0) == m.Ask {
		return higher
	}
	return lower
}

// Name implements Model.
func (m TwoVolatilities) Name() string {
	if m.Hedged {
		return ModelTransactionCosts
	}
	return ModelVolatilityRange
}

// Deterministic implements Model.
func (m TwoVolatilities) Deterministic(float64) bool { return m.Upper == 0 }

// Volatility implements Model. It is the middle one, since the one in force depends on the contract.
func (m TwoVolatilities) Volatility(int, float64) float64 { return (m.Lower + m.Upper) / 2 }

// Correlation implements Model.
func (TwoVolatilities) Correlation(int, int) float64 { return 1 }

// StdDev implements Model.
func (m TwoVolatilities) StdDev(asset int, spot, expiry float64) float64 {
	return m.Volatility(asset, spot) * math.Sqrt(expiry)
}

// Bumped implements Model. Both ends move, and Leland's number with them.
func (m TwoVolatilities) Bumped(_ Quantity, shift float64) (Model, bool) {
	m.Lower, m.Upper = m.Lower+shift, m.Upper+shift
	return m, m.Lower > m.Cost
}

// Shifted implements Model.
func (m TwoVolatilities) Shifted(shift float64) Model {
	m.Lower, m.Upper = shiftedVolatility(m.Lower, shift), shiftedVolatility(m.Upper, shift)
	return m
}

// Aged implements Model.
func (m TwoVolatilities) Aged(float64) Model { return m }
