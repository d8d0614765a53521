package shrinking

import (
	"math"

	"boundless/internal/models"
)

// resolveCusp mends the fractional model's delta and gamma for a spot near a strike.
//
// That model never forgets the payoff f: its Caputo derivative holds the term
// -f T^-alpha / Gamma(1 - alpha). So gamma holds -strength * f, with each of f's
// kinks and jumps, and differences over a spacing blur them. This puts the exact
// term in the blurred one's place.
func (g *grid) resolveCusp(greeks *models.Greeks) {
	task, probe, spot := g.task, &g.probes[0], g.frame.Spots[0]
	sigma := g.market.Volatility(0)
	if sigma < task.Assets[0].Resolved/2 {
		return // the term is then too narrow for the grid to hold even its blur
	}
	strength := 2 * math.Pow(task.Expiry, -task.Order) / (math.Gamma(1-task.Order) * sigma * sigma)
	at := []float64{spot}
	own := task.Contract.Payoff.Value(at)

	const points = 256 // midpoint rule: f may jump anywhere
	for n := range probe.Count {
		node := probe.First + n
		greeks.Gammas[0][0] += strength * probe.Value[n] * (g.start[node] - lift - own) / spot / spot

		// twice is the double integral of f - f(spot), from the spot to the node, over spot^2.
		gap, twice := g.axes[0][node]/spot-1, 0.0
		for point := range points {
			share := (float64(point) + 0.5) / points
			at[0] = spot * (1 + share*gap)
			twice += (1 - share) * (task.Contract.Payoff.Value(at) - own) * gap * gap / points
		}
		greeks.Deltas[0] += strength * probe.Slope[n] * twice
	}
}
