package portfolio

import (
	"math"

	"boundless/internal/models"
)

// addAveraged is addExpired for an Asian. Its fixings took the scenario's spot, and delta holds them still.
func (h *holding) addAveraged(asian models.Asian, totals []Total, spots []float64) {
	value := asian.AtSteadySpot()
	for i, spot := range spots {
		paid := Total{Value: h.Units * value(spot)}
		if asian.AverageStrike && paid.Value != 0 {
			paid.Delta = h.Units * float64(asian.Side)
		}
		paid.ValueError = sumRounding * (math.Abs(paid.Value) + math.Abs(h.Units)*spot)
		for at := i; at < len(totals); at += len(spots) {
			totals[at].add(paid)
		}
	}
}
