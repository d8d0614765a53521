// Package cone is the default scheme. It solves the heat equation in the log of
// the spot with the fourth-order step (1, 4, 1) / 6, on the cone of nodes that
// can reach today's spot. This package only hands a problem to the part that suits it.
package cone

import (
	"boundless/internal/engine/cone/european"
	"boundless/internal/engine/cone/events"
	"boundless/internal/engine/cone/multi"
	"boundless/internal/engine/cone/shortrate"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// Scheme implements scheme.Scheme.
type Scheme struct{}

// Info implements scheme.Scheme.
func (Scheme) Info() scheme.Info {
	oneAsset := scheme.Coverage{
		Assets: 1, Payoffs: scheme.Payoffs(1), GridFields: []string{"time_steps"}, Ladder: true,
		Models:     []string{models.ModelBlackScholes, models.ModelLocalVolatility},
		Features:   scheme.OneAssetFeatures(),
		Exclusions: events.Exclusions(),
	}
	// The engine hands over an Asian as the vanilla to which it reduces.
	oneAsset.Payoffs = append(oneAsset.Payoffs, models.PayoffAveragePrice, models.PayoffAverageStrike)
	oneAsset.Exclusions = append(oneAsset.Exclusions, "average_price or average_strike with early exercise, a barrier, a cash dividend or local volatility")
	return scheme.Info{
		Name:    models.SchemeCone,
		Summary: "The default: a shrinking grid in the log of the spot, of fourth order, for every contract but a barrier with a window, a knock-in with early exercise and the models that other schemes list.",
		Covers:  withNotes(append(append([]scheme.Coverage{oneAsset}, multi.Covers()...), shortrate.Covers())),
	}
}

// Plan implements scheme.Scheme.
func (Scheme) Plan(problem scheme.Problem) (scheme.Plan, error) {
	if _, note := problem.Contract.Payoff.(models.Autocallable); note {
		return planNote(problem)
	}
	if bond, ok := problem.Contract.Payoff.(models.Bond); ok {
		return shortrate.Plan(problem, bond)
	}
	payoff, ok := problem.Contract.Payoff.(models.Piecewise)
	switch {
	case !ok || len(problem.Market.Assets) > 1:
		return multi.Plan(problem)
	case events.Needed(&problem):
		return events.Plan(problem)
	default:
		return european.Plan(problem, payoff), nil
	}
}
