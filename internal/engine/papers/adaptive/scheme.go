// Package adaptive is the scheme of jeong-2014: backward Euler on one asset, on
// a grid that is fine and even around the strike, coarsens with the distance from
// there, and ends where an error bound says that the edge no longer matters.
package adaptive

import (
	"math"

	"boundless/internal/engine/papers/internal/euler"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// Scheme implements scheme.Scheme.
type Scheme struct{}

// Info implements scheme.Scheme.
func (Scheme) Info() scheme.Info {
	return scheme.Info{
		Name:    models.SchemeAdaptive,
		Summary: "Implicit steps on a grid that is fine at the strike and ends where an error bound allows.",
		Papers:  []string{"jeong-2014"},
		Covers: []scheme.Coverage{{
			Assets:     1,
			Payoffs:    scheme.Payoffs(1),
			Models:     []string{models.ModelBlackScholes},
			GridFields: []string{"time_steps", "step", "uniform_to", "growth", "domain"},
			Exclusions: []string{euler.StdDevExclusion},
			Ladder:     true,
		}},
	}
}

// Plan implements scheme.Scheme.
func (Scheme) Plan(problem scheme.Problem) (scheme.Plan, error) {
	if problem.Grid != nil {
		return euler.HandSet(problem, func(grid models.Grid) (euler.Layout, *euler.Fault) {
			return complete(problem, grid)
		})
	}
	// The even zone takes in the forward and the strike, unless that is too far off to matter.
	const margin, farthestStrike = 0.5, 3
	asset, expiry := problem.Market.Assets[0], problem.Contract.Expiry
	moneyness := math.Log(centre(problem)/asset.Spot) - (problem.Market.Rate-asset.Yield)*expiry
	strike := min(max(moneyness/problem.Market.StdDev(0, problem.Contract.Expiry), -farthestStrike), farthestStrike)
	return euler.Refine(problem, euler.LineRefinement(min(strike, 0)-margin, max(strike, 0)+margin))
}

// centre is the kink or jump nearest to the spot, or the spot if the payoff has none.
func centre(problem scheme.Problem) float64 {
	spot := problem.Market.Assets[0].Spot
	nearest, distance := spot, math.Inf(1)
	if payoff, ok := problem.Contract.Payoff.(models.Piecewise); ok {
		for _, piece := range payoff.AppendPieces(nil) {
			if gap := math.Abs(math.Log(piece.From / spot)); gap < distance {
				nearest, distance = piece.From, gap
			}
		}
	}
	return nearest
}
