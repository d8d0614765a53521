package models

// Theta is what the pricing equation gives a contract that is held, from its
// price, deltas and gammas today at these spots.
func (m *Market) Theta(spots *Vector, price float64, g *Greeks) float64 {
	theta := m.ShortRate(0) * price
	for i := range m.Assets {
		theta -= m.Carry(i, 0) * spots[i] * g.Deltas[i]
		for j := range m.Assets {
			covariance := m.Model.Correlation(i, j) * m.Model.Volatility(i, spots[i]) * m.Model.Volatility(j, spots[j])
			theta -= covariance / 2 * spots[i] * (spots[j] * g.Gammas[i][j])
		}
	}
	return theta
}

// SetEuropeanGreeks derives theta, and every Greek by a parameter
// from the deltas and gammas. It holds under BlackScholes for a payoff on the
// final spots, which depends on the market only through the discount, the
// forwards and the total covariances c, with dV/dc[i][j] = Si Sj gamma[i][j] / 2.
func (m *Market) SetEuropeanGreeks(spots *Vector, expiry, price float64, g *Greeks) {
	g.Known |= (Theta | ParameterGreeks) & m.Greeks()
	g.DividendRho = -expiry * spots[0] * g.Deltas[0]
	g.Theta, g.Rho, g.Vegas = m.Theta(spots, price, g), -expiry*price, Vector{}
	for i := range m.Assets {
		if !m.Assets[i].Future {
			g.Rho += expiry * spots[i] * g.Deltas[i]
		}
		for j := range m.Assets {
			convexity := m.AccruedVolatility(j, expiry) * spots[i] * (spots[j] * g.Gammas[i][j])
			g.Vegas[i] += m.Model.Correlation(i, j) * convexity
			if i < j {
				g.Set(Quantity{Correlation, i, j}, m.Volatility(i)*convexity)
			}
		}
	}
}

// AccruedVolatility is half the slope of an asset's total variance at t by its volatility, under BlackScholes.
// A curve's variance interpolates volatility^2 * time, so this interpolates volatility * time.
func (m *Market) AccruedVolatility(asset int, t float64) float64 {
	if curve := m.VolatilityCurve(); curve != nil {
		return curve.total(0, t)
	}
	return m.Volatility(asset) * t
}
