package cone

import (
	"slices"

	"boundless/internal/engine/cone/events"
	"boundless/internal/engine/cone/worstof"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// withNotes adds the autocallable to the coverage of each number of lognormal assets that it can have.
func withNotes(covers []scheme.Coverage) []scheme.Coverage {
	for i := range covers {
		c := &covers[i]
		if c.Assets > models.MaxNoteAssets || !slices.Contains(c.Models, models.ModelBlackScholes) {
			continue
		}
		if c.Payoffs = append(slices.Clip(c.Payoffs), models.PayoffAutocallable); c.Assets > 1 {
			c.Exclusions = slices.Concat(c.Exclusions, worstof.Exclusions())
		}
	}
	return covers
}

func planNote(problem scheme.Problem) (scheme.Plan, error) {
	if len(problem.Market.Assets) > 1 {
		return worstof.Plan(problem)
	}
	return events.Plan(problem)
}
