package analytic

import (
	"math"

	"boundless/internal/models"
)

// Black is a European vanilla, with all that does not depend on the spot worked out.
type Black struct {
	side, strike, stdDev float64
	// growth is the log of the forward over the spot. shares and money are the worth today of a unit of each at expiry.
	growth, shares, money float64
}

// BlackWork is about the time that Black.At takes on one core, in nanoseconds.
const BlackWork = 150

// AsBlack reports false unless the contract is a plain vanilla on a lognormal spot, with numbers of an ordinary size.
func AsBlack(contract *models.Contract, market *models.Market) (b Black, ok bool) {
	vanilla, plain := contract.Payoff.(models.Vanilla)
	_, lognormal := market.Model.(*models.BlackScholes)
	if !plain || !lognormal || contract.Exercise != models.European || contract.Barrier != nil || market.Assets[0].HasCashDividend() {
		return b, false
	}
	b = Black{side: float64(vanilla.Side), strike: vanilla.Strike, stdDev: market.StdDev(0, contract.Expiry), growth: market.LogForward(contract.Expiry)}
	interest := market.Interest(contract.Expiry)
	b.shares, b.money = math.Exp(b.growth-interest), math.Exp(-interest)
	return b, b.strike > 0 && b.stdDev > 1e-6 && max(b.stdDev, math.Abs(b.growth), math.Abs(interest)) < 5
}

// At returns the price, delta and gamma at a spot.
func (b *Black) At(spot float64) (price, delta, gamma float64) {
	d := (logRatio(spot, b.strike)+b.growth)/b.stdDev + b.stdDev/2
	delta = b.side * b.shares * cumulative(b.side*d)
	price = spot*delta - b.side*b.money*b.strike*cumulative(b.side*(d-b.stdDev))
	return max(price, 0), delta, b.shares * density(d) / (spot * b.stdDev)
}
