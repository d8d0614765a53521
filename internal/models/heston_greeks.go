package models

import "math"

// HestonLocal is a value V with its derivatives at one spot S and variance v.
type HestonLocal struct {
	Value, Delta, Gamma float64
	// ByVariance is dV/dv, Cross is d2V/dS dv, and ByVarianceTwice is d2V/dv2.
	ByVariance, Cross, ByVarianceTwice float64
}

// Greeks returns all that follow from the derivatives, for a contract that is held at time t in a market under Heston.
// Theta comes from the pricing equation, and vega, vanna and volga are by sqrt(v).
func (l *HestonLocal) Greeks(market *Market, t, spot float64) Greeks {
	h := market.Model.(Heston)
	volatility := math.Sqrt(h.V0)
	diffusion := spot*(spot*l.Gamma)/2 + h.Rho*h.Xi*spot*l.Cross + h.Xi*h.Xi*l.ByVarianceTwice/2
	return Greeks{
		Known: SpotGreeks | Vega | Vanna | Volga, Deltas: Vector{l.Delta}, Gammas: Matrix{{l.Gamma}},
		Theta: market.ShortRate(t)*l.Value - market.Carry(0, t)*spot*l.Delta - h.Kappa*(h.Theta-h.V0)*l.ByVariance - h.V0*diffusion,
		Vegas: Vector{2 * volatility * l.ByVariance}, Vanna: 2 * volatility * l.Cross, Volga: 2*l.ByVariance + 4*h.V0*l.ByVarianceTwice,
	}
}

// SetEuropeanRhos derives rho and dividend rho from delta, on one asset. It holds for a
// payoff on a final spot that is in proportion to the forward, whatever the law of their ratio.
func (m *Market) SetEuropeanRhos(spot, expiry, price float64, g *Greeks) {
	g.Known |= (Rho | DividendRho) & m.Greeks()
	g.DividendRho, g.Rho = -expiry*spot*g.Deltas[0], -expiry*price
	if !m.Assets[0].Future {
		g.Rho -= g.DividendRho
	}
}
