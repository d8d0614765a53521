package models

import (
	"math"
	"slices"
)

// MaxAssets is the most assets that a contract can have.
const MaxAssets = 3

// Vector holds one number per asset.
type Vector = [MaxAssets]float64

// Matrix holds one number per pair of assets.
type Matrix = [MaxAssets][MaxAssets]float64

// Asset is one underlying.
type Asset struct {
	Spot, Yield float64
	// Dividends are in order of time, all in (0, expiry].
	Dividends []Dividend
}

// Dividend drops the spot at Time by Amount (not below 0) or by Fraction of itself.
type Dividend struct{ Time, Amount, Fraction float64 }

// After returns the spot just after the drop.
func (d Dividend) After(spot float64) float64 { return max(spot*(1-d.Fraction)-d.Amount, 0) }

// HasCashDividend reports whether any dividend is an amount of money.
func (a *Asset) HasCashDividend() bool {
	return slices.ContainsFunc(a.Dividends, func(d Dividend) bool { return d.Amount > 0 })
}

// Market is everything that a price depends on beside the contract.
type Market struct {
	Model  Model
	Assets []Asset
	// Rate is the constant rate, and 0 where there is a RateCurve.
	Rate      float64
	RateCurve Curve
}

// Spots returns the spots; entries past the last asset are 0.
func (m *Market) Spots() Vector {
	var spots Vector
	for i := range m.Assets {
		spots[i] = m.Assets[i].Spot
	}
	return spots
}

// Greeks returns those that exist in this market.
func (m *Market) Greeks() GreekSet {
	if len(m.Assets) == 1 {
		return AllGreeks &^ Correlation
	}
	return AllGreeks
}

// Interest is the integral of the short rate from now to t: minus the log of the discount factor.
func (m *Market) Interest(t float64) float64 {
	if m.RateCurve == nil {
		return m.Rate * t
	}
	interest, _ := m.RateCurve.accrue(t, false)
	return interest
}

// ShortRate is the forward rate just after t.
func (m *Market) ShortRate(t float64) float64 {
	if m.RateCurve == nil {
		return m.Rate
	}
	_, rate := m.RateCurve.accrue(t, false)
	return rate
}

// Growth is the log of an asset's forward for time t over its spot, were it to pay no dividend on a date.
func (m *Market) Growth(asset int, t float64) float64 { return m.Interest(t) - m.Assets[asset].Yield*t }

// Carry is the slope of Growth just after t: the rate less the yield.
func (m *Market) Carry(asset int, t float64) float64 { return m.ShortRate(t) - m.Assets[asset].Yield }

// Rates returns the mean rate, and an asset's mean yield, from one time to a later one.
func (m *Market) Rates(asset int, from, to float64) (rate, yield float64) {
	if rate = m.Rate; m.RateCurve != nil {
		rate = (m.Interest(to) - m.Interest(from)) / (to - from)
	}
	return rate, m.Assets[asset].Yield
}

// Forward is the first asset's spot at t if nothing is random, after any dividend at t.
func (m *Market) Forward(t float64) float64 {
	forward, grown := m.Assets[0].Spot, 0.0
	for _, dividend := range m.Assets[0].Dividends {
		if dividend.Time <= t {
			growth := m.Growth(0, dividend.Time)
			forward, grown = dividend.After(forward*math.Exp(growth-grown)), growth
		}
	}
	return forward * math.Exp(m.Growth(0, t)-grown)
}

// LogForward is the log of Forward over the spot, for an asset with no cash
// dividend and none after t. It holds where the forward itself would overflow.
func (m *Market) LogForward(t float64) float64 {
	growth := m.Growth(0, t)
	for _, dividend := range m.Assets[0].Dividends {
		growth += math.Log1p(-dividend.Fraction)
	}
	return growth
}

// Volatility is an asset's today, at its spot.
func (m *Market) Volatility(asset int) float64 {
	return m.Model.Volatility(asset, m.Assets[asset].Spot)
}

// StdDev is the typical standard deviation of an asset's log at expiry.
func (m *Market) StdDev(asset int, expiry float64) float64 {
	return m.Model.StdDev(asset, m.Assets[asset].Spot, expiry)
}

// Variance is that of the model, which must be a Diffusion.
func (m *Market) Variance(t float64) float64 { return m.Model.(Diffusion).Variance(t) }

// ordinary is the model without any fractional order.
func (m *Market) ordinary() Model {
	if fractional, ok := m.Model.(Fractional); ok {
		return fractional.Diffusion
	}
	return m.Model
}

// Surface returns the local volatility, or nil under another model.
func (m *Market) Surface() *Surface {
	surface, _ := m.ordinary().(*Surface)
	return surface
}

// VolatilityCurve returns the curve of implied volatilities, or nil.
func (m *Market) VolatilityCurve() Curve {
	if model, ok := m.ordinary().(*BlackScholes); ok {
		return model.Curve
	}
	return nil
}

// AppendKnots appends the times at which a curve or a surface changes its slope.
func (m *Market) AppendKnots(times []float64) []float64 {
	for _, curve := range [...]Curve{m.RateCurve, m.VolatilityCurve()} {
		for _, point := range curve {
			times = append(times, point.Time)
		}
	}
	if surface := m.Surface(); surface != nil {
		times = append(times, surface.Times...)
	}
	return times
}

// Clone returns a copy whose Assets can be changed freely.
func (m *Market) Clone() *Market {
	clone := *m
	clone.Assets = slices.Clone(m.Assets)
	return &clone
}

// Bumped moves the rate for rho, with every point of its curve, or else the model as Model.Bumped does.
func (m *Market) Bumped(by Quantity, shift float64) (market *Market, inside bool) {
	bumped, inside := *m, true
	switch {
	case by.Greek != Rho:
		bumped.Model, inside = m.Model.Bumped(by, shift)
	case m.RateCurve != nil:
		bumped.RateCurve = m.RateCurve.shifted(shift)
	default:
		bumped.Rate += shift
	}
	return &bumped, inside
}
