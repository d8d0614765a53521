// Package deterministic values contracts with no randomness left: zero expiry,
// or zero volatility, where every spot follows its forward.
package deterministic

import (
	"math"

	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// The work, in nanoseconds, of following one period: for each layer, and more for one with American exercise.
const periodWork, americanWork = 150, 12_000

// supplied are the Greeks that need no other problem. Those by a volatility or a correlation are 0.
const supplied = models.AllGreeks &^ (models.Charm | models.Decay)

type plan struct {
	problem scheme.Problem
	// work is that of one path.
	work float64
}

// Plan returns the one exact level of such a problem.
func Plan(problem scheme.Problem) scheme.Plan {
	p := &plan{problem: problem}
	if bond, ok := problem.Contract.Payoff.(models.Bond); ok {
		return &bondPlan{p, bond}
	}
	periods := float64(len(problem.Schedule.Dates) + len(problem.Market.AppendKnots(nil)))
	for _, layer := range problem.Schedule.Layers {
		p.work += periodWork * periods
		if custom, ok := layer.Payoff.(models.Custom); ok {
			p.work += periodWork * float64(len(custom.Points))
		}
		if layer.American(problem.Contract.Expiry) {
			p.work += americanWork * periods
		}
	}
	return p
}

// Traits implements scheme.Plan.
func (p *plan) Traits() scheme.Traits {
	traits := scheme.Traits{Convergence: scheme.Differences, Exact: true, Supplies: supplied, GreekRounding: 1e-7}
	if p.problem.Grid != nil {
		traits.Warnings.Warn(models.WarnGridNotUsed, "the contract has no randomness left, so it was evaluated exactly and no grid ran")
	}
	return traits
}

// Cost implements scheme.Plan. A slope takes four more paths, and a mixed derivative twelve.
func (p *plan) Cost(int) scheme.Cost {
	paths, assets := 1, len(p.problem.Market.Assets)
	if p.problem.Greeks.Has(models.SpotGreeks) {
		paths += 4*assets + 6*assets*(assets-1)
	}
	for range (p.problem.Greeks & (models.Rho | models.DividendRho)).Quantities(1) {
		paths += 4
	}
	return scheme.Cost{Work: p.work * float64(paths*len(p.problem.Spots))}
}

// Solve implements scheme.Plan. Where the value has a corner, the Greeks are those of its smoother side.
func (p *plan) Solve(space *scheme.Workspace, run scheme.Run, out scheme.Outputs) error {
	e := evaluator{schedule: p.problem.Schedule, space: space}
	e.cut(run.Market)
	spots, wanted := run.Market.Spots(), out.Greeks()
	for point, spot := range p.problem.Spots {
		spots[0] = spot
		price := e.price(run.Market, spots)
		size := max(p.problem.Contract.Payoff.Size(spots[:len(run.Market.Assets)], price), math.Abs(price))
		greeks := models.Greeks{Known: wanted & supplied}
		if wanted.Has(models.SpotGreeks) && !p.problem.Contract.Ended {
			e.setSpotGreeks(run.Market, spots, price, size, &greeks)
			greeks.Theta = run.Market.Theta(&spots, price, &greeks)
			if contract := p.problem.Contract; contract.ExercisableNow() && price <= contract.Payoff.Value(spots[:len(run.Market.Assets)])+noise*size {
				greeks.Theta = min(greeks.Theta, 0)
			}
		}
		for q := range (wanted & (models.Rho | models.DividendRho)).Quantities(1) {
			if p.problem.Contract.Expiry > 0 {
				greeks.Set(q, e.slope(run.Market, q, spots, price))
			}
		}
		out.Report(point, p.problem.Exactly(price), &greeks)
	}
	return e.err
}
