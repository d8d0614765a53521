package analytic

import "boundless/internal/models"

// exposure is a value V and its derivatives in the spots, all in money.
type exposure struct {
	value float64
	delta [2]float64    // Si dV/dSi
	gamma [2][2]float64 // Si Sj d2V/dSi dSj
}

// valuation derives the Greeks, as for a payoff on the final spots.
func (e *exposure) valuation(market *models.Market, expiry float64) models.Valuation {
	v, spots := models.Valuation{Price: e.value}, market.Spots()
	for i := range market.Assets {
		v.Greeks.Set(models.Quantity{Greek: models.Delta, I: i, J: i}, e.delta[i]/spots[i])
		for j := range i + 1 {
			v.Greeks.Set(models.Quantity{Greek: models.Gamma, I: j, J: i}, e.gamma[j][i]/spots[i]/spots[j])
		}
	}
	market.SetEuropeanGreeks(&spots, expiry, v.Price, &v.Greeks)
	return v
}
