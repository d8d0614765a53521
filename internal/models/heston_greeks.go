package models

import "math"

// HestonLocal is a value V with its derivatives at one spot S and variance v.
type HestonLocal struct {
	Value, Delta, Gamma, Theta float64
	// ByVariance is dV/dv, Cross is d2V/dS dv, and ByVarianceTwice is d2V/dv2.
	ByVariance, Cross, ByVarianceTwice float64
}

// Greeks returns those that the derivatives give. Vega, vanna and volga are by sqrt(v).
func (l *HestonLocal) Greeks(h Heston) Greeks {
	volatility := math.Sqrt(h.V0)
	return Greeks{
		Known: SpotGreeks | Vega | Vanna | Volga, Deltas: Vector{l.Delta}, Gammas: Matrix{{l.Gamma}}, Theta: l.Theta,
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
