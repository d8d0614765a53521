package engine

import (
	"errors"
	"math"
	"slices"

	"boundless/internal/analytic"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// formulas offers the closed forms as a scheme, so that they are limited and answered like any other.
type formulas struct{}

// Info implements scheme.Scheme. Its coverage is in words: see analytic.Catalogue.
func (formulas) Info() scheme.Info {
	return scheme.Info{Name: models.SchemeAnalytic, Summary: "Closed forms, with no grid, for the contracts that have one."}
}

// Plan implements scheme.Scheme.
func (formulas) Plan(problem scheme.Problem) (scheme.Plan, error) { return &formulaPlan{problem}, nil }

type formulaPlan struct{ problem scheme.Problem }

// Traits implements scheme.Plan.
func (p *formulaPlan) Traits() scheme.Traits {
	traits := scheme.Traits{
		Convergence: scheme.Differences, Exact: true, Supplies: models.ParameterGreeks, GreekRounding: 1e-9, LevelsPerHalving: 2, CorrelationBump: 1e-3,
	}
	market, expiry := p.problem.Market, p.problem.Contract.Expiry
	for i := range slices.Backward(market.Assets) {
		traits.SetBumps(2e-3, max(market.StdDev(i, expiry)/math.Sqrt(expiry), 1e-6), expiry)
		traits.VolatilityBumps[i] = traits.VolatilityBumps[0]
	}
	return traits
}

// Cost implements scheme.Plan.
func (p *formulaPlan) Cost(int) scheme.Cost {
	return scheme.Cost{Work: analytic.Work(p.problem.Contract, p.problem.Market)}
}

// Solve implements scheme.Plan.
func (p *formulaPlan) Solve(space *scheme.Workspace, run scheme.Run, out scheme.Outputs) error {
	form, err := analytic.Price(p.problem.Contract, run.Market)
	if errors.Is(err, analytic.ErrNoClosedForm) {
		return models.Refuse("/method/scheme", "%v; use %s", err, defaultScheme(&models.Request{Contract: *p.problem.Contract, Market: *run.Market}))
	}
	out.Report(0, p.problem.Exactly(form.Price), &form.Greeks)
	return errors.Join(err, space.Spend(p.Cost(0).Work))
}
