// Package multi is the cone on two to five assets.
//
// The log-spots are written as a drift plus loadings on independent axes, so
// that the pricing equation is the heat equation and a step is the one-asset
// stencil along each axis. docs/cone-multi.md explains the two solvers: one for
// European contracts, whose axes never interact, and one for early exercise.
package multi

import (
	"fmt"
	"math"

	"boundless/internal/engine/schedule"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// Covers says what the cone prices on several assets.
func Covers() []scheme.Coverage {
	var covers []scheme.Coverage
	for assets := 2; assets <= models.MaxAssets; assets++ {
		covers = append(covers, scheme.Coverage{
			Assets:     assets,
			Models:     []string{models.ModelBlackScholes},
			Payoffs:    scheme.Payoffs(assets),
			Features:   []scheme.Feature{scheme.American, scheme.Bermudan, scheme.RateCurve},
			GridFields: []string{"time_steps"},
			Exclusions: []string{fmt.Sprintf("early exercise where an asset's volatility times the root of the expiry is above %d", widestStdDev)},
		})
		if assets > maxAxes {
			covers[len(covers)-1].Features = []scheme.Feature{scheme.Bermudan, scheme.RateCurve}
		}
	}
	return covers
}

// Plan lays out the grids for a problem on several assets.
func Plan(problem scheme.Problem) (scheme.Plan, error) {
	terms, _ := models.TermsOf(problem.Contract.Payoff)
	switch early, many := firstExercise(problem.Schedule) < problem.Contract.Expiry, terms.Assets > maxAxes; {
	case early && many:
		return planManyBermudan(problem, terms)
	case early:
		return planEarly(problem, terms)
	case many:
		return planManyEuropean(problem, terms), nil
	}
	return planEuropean(problem, terms), nil
}

// firstExercise is the first time at which the holder may exercise, or +Inf.
func firstExercise(s *schedule.Schedule) float64 {
	for t := range s.Events {
		return t
	}
	return s.Layers[0].ExerciseFrom
}

// sizeOf is the contract's scale of money, which is positive.
func sizeOf(problem scheme.Problem) float64 {
	if size := math.Abs(problem.Size()); size > 0 {
		return size
	}
	return 1
}

// handSetSteps is the number of steps that the request fixes, or 0.
func handSetSteps(problem scheme.Problem) int {
	if problem.Grid == nil {
		return 0
	}
	return problem.Grid.TimeSteps
}
