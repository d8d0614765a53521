package portfolio

import (
	"math"

	"boundless/internal/models"
)

// addRedeemed is addExpired for a note. Each of its dates takes the scenario's spot, and it is worth what it was then redeemed at.
func (h *holding) addRedeemed(note models.Autocallable, totals []Total, spots []float64) {
	for i := range spots {
		spot := spots[i : i+1]
		worst := note.Worst(spot)
		left := note.Aged(h.Contract.Expiry, h.Contract.Expiry, worst).Payoff
		paid := Total{Value: h.Units * left.Value(spot)}
		if uncalled, ok := left.(models.Autocallable); ok && uncalled.KnockIn.Hit && worst < note.PutStrike {
			paid.Delta = paid.Value / spot[0]
		}
		paid.ValueError = sumRounding * math.Abs(paid.Value)
		for at := i; at < len(totals); at += len(spots) {
			totals[at].add(paid)
		}
	}
}
