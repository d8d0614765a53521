package splitting

import (
	"slices"

	"boundless/internal/engine/papers/internal/euler"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// leastShare is, by the number of assets, the diffusingShare below which no
// grid within any likely limit resolves the kink.
var leastShare = [...]float64{2: 0.004, 3: 0.02}

// Up to ordinaryCorrelation in size, a contract is priced whatever its share. The share
// then vanishes only for a basket along the still direction of a singular matrix,
// where the error falls slowly but the estimate covers it.
const ordinaryCorrelation = 0.9

// Below narrowShare the first levels do not yet converge at the full order.
const narrowShare = 0.1

// refine plans the grids on two or three assets for a request that sets none.
// The constants were fitted to the audit's papers' families.
func refine(problem scheme.Problem) (scheme.Plan, error) {
	share := diffusingShare(problem)
	if share < leastShare[len(problem.Market.Assets)] && strongestCorrelation(problem.Market) > ordinaryCorrelation {
		return nil, models.Refuse("/method/scheme",
			"at these correlations a kink of the payoff hardly diffuses, and splitting cannot resolve it")
	}
	choice := euler.Refinement{Stepper: sweeps{evolvingFaces}, Below: -evenZone, Above: evenZone, LevelsPerHalving: 2}
	choice.Convergence = scheme.Convergence{Name: "splitting", Decay: 4, Safety: 3}
	if len(problem.Market.Assets) == 2 {
		choice.Spacing = min(0.2, 1.5*share)
		// Across a kink the two half steps' errors in time nearly cancel, so the steps need not follow the spacing.
		choice.Steps = func([]float64) float64 { return max(8, 2/share) }
		if share >= narrowShare {
			choice.LevelsPerHalving, choice.Convergence = 1, scheme.Convergence{Name: "splitting: two assets, wide kinks", Decay: 8, Safety: 2}
		}
	} else {
		choice.Spacing = min(0.4, max(1.5*share, 0.16))
		// A stiffness of 2 per step is stable at any correlation: see stableSteps.
		choice.Steps = func(spacings []float64) float64 { return max(4, 1/(2*slices.Min(spacings)*slices.Min(spacings))) }
	}
	if leastEigenvalue(problem.Market) < narrowShare/2 || choice.Spacing > 1.5*share {
		// Where kinks meet, the value stays rough in the direction that hardly
		// diffuses, and the error may fall only as fast as the spacing.
		choice.Convergence = scheme.Convergence{Name: "splitting: nearly singular", Decay: 1.5, Safety: 6}
		if problem.Greeks != 0 {
			choice.Warnings = []models.Warning{euler.Poor("the correlation matrix is nearly singular, so splitting's Greeks " +
				"may be far less accurate than its price; the cone scheme's are not")}
		}
	}
	return euler.Refine(problem, choice)
}
