package models

import (
	"math"
	"slices"
	"sort"
)

// MaxAssets is the most assets that a contract can have.
const MaxAssets = 5

// Vector holds one number per asset.
type Vector = [MaxAssets]float64

// Matrix holds one number per pair of assets.
type Matrix = [MaxAssets][MaxAssets]float64

// Asset is one underlying.
type Asset struct {
	Spot float64
	// Yield is the constant yield, and 0 where there is a YieldCurve.
	Yield      float64
	YieldCurve Curve
	// Future is true if the asset is one. Its yield is then the rate, and moves with it.
	Future bool
	// Dividends are in order of time, all in (0, expiry].
	Dividends []Dividend
}

// Dividend drops the spot at Time by Amount (not below 0) or by Fraction of itself.
// Only the reduction of an average strike has a negative Amount.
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
	switch {
	case m.ShortRateModel():
		return Vega | Rho
	case len(m.Assets) > 1:
		return UsualGreeks
	case m.Assets[0].Future:
		return AllGreeks &^ (Correlation | DividendRho)
	}
	return AllGreeks &^ Correlation
}

// Interest is the integral of the short rate from now to t: minus the log of the discount factor.
func (m *Market) Interest(t float64) float64 { return m.RateCurve.total(m.Rate, t) }

// ShortRate is the forward rate just after t.
func (m *Market) ShortRate(t float64) float64 { return m.RateCurve.forward(m.Rate, t) }

// Growth is the log of an asset's forward for time t over its spot, were it to pay no dividend on a date.
func (m *Market) Growth(asset int, t float64) float64 {
	return m.Interest(t) - m.Assets[asset].YieldCurve.total(m.Assets[asset].Yield, t)
}

// Carry is the slope of Growth just after t: the rate less the yield.
func (m *Market) Carry(asset int, t float64) float64 {
	return m.ShortRate(t) - m.Assets[asset].YieldCurve.forward(m.Assets[asset].Yield, t)
}

// Rates returns the mean rate, and an asset's mean yield, from one time to a later one.
func (m *Market) Rates(asset int, from, to float64) (rate, yield float64) {
	return m.RateCurve.mean(m.Rate, from, to), m.Assets[asset].YieldCurve.mean(m.Assets[asset].Yield, from, to)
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

// ForwardVariance is the slope of Variance just after t.
func (m *Market) ForwardVariance(t float64) float64 { return m.Model.(Diffusion).ForwardVariance(t) }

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
	for _, curve := range [...]Curve{m.RateCurve, m.Assets[0].YieldCurve, m.VolatilityCurve()} {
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

// WithSpot returns a copy with the first asset at another spot.
func (m *Market) WithSpot(spot float64) *Market {
	moved := m.Clone()
	moved.Assets[0].Spot = spot
	return moved
}

// Bumped moves the rate for rho or the yield for dividend rho, with every point
// of its curve, or else the model as Model.Bumped does.
func (m *Market) Bumped(by Quantity, shift float64) (market *Market, inside bool) {
	if !by.Greek.Has(Rho | DividendRho) {
		bumped := *m
		bumped.Model, inside = m.Model.Bumped(by, shift)
		return &bumped, inside
	}
	market = m.Clone()
	if by.Greek == Rho {
		market.RateCurve, market.Rate = m.RateCurve.moved(m.Rate, shift)
	}
	for i := range market.Assets {
		if a := &market.Assets[i]; a.Future || by.Greek == DividendRho {
			a.YieldCurve, a.Yield = a.YieldCurve.moved(a.Yield, shift)
		}
	}
	return market, true
}

// Aged returns the market once that many years have passed with every spot, and
// every curve in calendar time, as it is. Dividends up to then are gone.
func (m *Market) Aged(years float64) *Market {
	aged := m.Clone()
	aged.Model, aged.RateCurve = m.Model.Aged(years), m.RateCurve.aged(years, false)
	for i := range aged.Assets {
		a := &aged.Assets[i]
		a.YieldCurve, a.Dividends = a.YieldCurve.aged(years, false), nil
		for _, dividend := range m.Assets[i].Dividends {
			if Later(dividend.Time, years) {
				dividend.Time -= years
				a.Dividends = append(a.Dividends, dividend)
			}
		}
	}
	return aged
}

// DropDividendsAfter removes the first asset's dividends that come after a time. The market must own its Assets.
func (m *Market) DropDividendsAfter(t float64) {
	a := &m.Assets[0]
	a.Dividends = a.Dividends[:sort.Search(len(a.Dividends), func(i int) bool { return a.Dividends[i].Time > t })]
}

// SameMoment is the share of their size by which two times may differ, through rounding, and be one moment.
const SameMoment = 1e-12

// Later reports whether t comes after another time, by more than rounding.
func Later(t, other float64) bool { return t > other*(1+SameMoment) }
