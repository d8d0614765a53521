package mesh

import (
	"math"

	"boundless/internal/engine/profile"
)

// Obstacle writes what exercise pays at each node, or -Inf where it is worthless.
func Obstacle(obstacle, nodes []float64, paid *profile.Payoff) {
	k := 0
	for i, spot := range nodes {
		for k+1 < len(paid.Pieces) && paid.Pieces[k+1].From <= spot {
			k++
		}
		switch obstacle[i] = paid.Pieces[k].At(spot); {
		case k > 0 && paid.Pieces[k].From == spot: // the holder takes the better side of a jump
			obstacle[i] = max(obstacle[i], paid.Pieces[k-1].At(spot))
		case paid.Worthless(k):
			obstacle[i] = math.Inf(-1)
		}
	}
}
