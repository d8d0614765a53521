package euler

import (
	"math"

	"boundless/internal/engine/papers/internal/spotgrid"
	"boundless/internal/models"
)

// forwards returns the assets' expected values at expiry.
func forwards(contract *models.Contract, market *models.Market) models.Vector {
	return spotgrid.NewFrame(market, contract.Expiry, true).Spots
}

// envelope bounds the expected size of the payoff, given the forwards. It is the
// mean of a constant plus a multiple of a power of each spot that together
// exceed the payoff's size everywhere.
func envelope(contract *models.Contract, market *models.Market, forward models.Vector) float64 {
	if terms, several := models.TermsOf(contract.Payoff); several {
		return terms.Bound(forward)
	}
	return piecewiseEnvelope(contract.Payoff.(models.Piecewise).AppendPieces(nil), forward[0], market.StdDev(0, contract.Expiry))
}

func piecewiseEnvelope(pieces []models.Piece, forward, stdDev float64) float64 {
	last := pieces[len(pieces)-1]
	bound := math.Abs(last.Constant)
	for i, next := range pieces[1:] {
		bound = max(bound, math.Abs(pieces[i].At(pieces[i].From)), math.Abs(pieces[i].At(next.From)))
	}
	if last.Power < 1 {
		// A concave power lies below its tangent at the forward, whose two terms have this mean.
		return bound + math.Abs(last.Scale)*math.Pow(forward, last.Power)
	}
	return bound + math.Abs(last.Scale)*math.Pow(forward, last.Power)*math.Exp(convexity(last.Power, stdDev))
}

// convexity is the log of the mean of (S/F)^power.
func convexity(power, stdDev float64) float64 { return power * (power - 1) * stdDev * stdDev / 2 }

// checkBounded refuses a hand-set grid's price if no market could give it. An
// extrapolated edge can diverge in ways that no test of the grid foretells.
func checkBounded(contract *models.Contract, market *models.Market, price float64) error {
	highest := envelope(contract, market, forwards(contract, market)) * math.Exp(-market.Rate*contract.Expiry)
	lowest := -0.02 * highest // a coarse grid may undershoot a worthless option
	if _, signed := contract.Payoff.(models.Custom); signed {
		lowest = -1.5 * highest
	}
	if price >= lowest && price <= 1.5*highest {
		return nil
	}
	return models.Refuse("/method/grid", "this grid diverged: its price of %.3g lies outside the payoff's bounds; "+
		"use the payoff_consistent boundary, a wider domain and more time_steps, or leave out method.grid", price)
}
