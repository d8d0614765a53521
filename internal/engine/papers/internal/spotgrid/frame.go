package spotgrid

import (
	"math"

	"boundless/internal/models"
)

// Frame is the variables in which a grid solves the equation.
//
// The drift-free frame writes u(S, tau) = exp(-r tau) w(S exp((r - q) tau), tau),
// so that w obeys the equation with no rate and no yield. No weight then turns
// negative however low the volatility, and no Greek needs a rerun. It holds only
// for a constant volatility in the ordinary, not the fractional, model.
type Frame struct {
	// Rate and Drifts are the coefficients that the grid must use.
	Rate   float64
	Drifts models.Vector
	// Spots is where the grid is read.
	Spots models.Vector

	market    *models.Market
	expiry    float64
	driftFree bool
}

// NewFrame returns the drift-free frame, or else the papers' own, in which nothing is changed.
func NewFrame(market *models.Market, expiry float64, driftFree bool) Frame {
	frame := Frame{Spots: market.Spots(), market: market, expiry: expiry, driftFree: driftFree}
	for k, asset := range market.Assets {
		if driftFree {
			frame.Spots[k] *= math.Exp((market.Rate - asset.Yield) * expiry)
		} else {
			frame.Rate, frame.Drifts[k] = market.Rate, market.Rate-asset.Yield
		}
	}
	return frame
}

// Discount turns a value on the grid into money today.
func (f *Frame) Discount() float64 { return math.Exp((f.Rate - f.market.Rate) * f.expiry) }

// Value turns a reading at f.Spots into the price, deltas and gammas, with theta
// from the equation. In the drift-free frame every other Greek follows too.
func (f *Frame) Value(reading *Reading) (v models.Valuation) {
	discount, spots := f.Discount(), f.market.Spots()
	v.Price, v.Greeks.Known = discount*reading.Value, models.SpotGreeks
	for a := range f.market.Assets {
		growth := f.Spots[a] / spots[a]
		v.Greeks.Deltas[a] = discount * growth * reading.Deltas[a]
		for b := range f.market.Assets {
			v.Greeks.Gammas[a][b] = discount * (growth * (f.Spots[b] / spots[b])) * reading.Gammas[a][b]
		}
	}
	if f.driftFree {
		f.market.SetEuropeanGreeks(&spots, f.expiry, v.Price, &v.Greeks)
	} else {
		v.Greeks.Theta = f.market.Theta(&spots, v.Price, &v.Greeks)
	}
	return v
}
