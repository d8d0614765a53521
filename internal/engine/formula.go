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
	return scheme.Info{Name: models.SchemeAnalytic, Summary: "Closed forms and integral equations, with no grid, for the contracts that have one."}
}

// Plan implements scheme.Scheme.
func (formulas) Plan(problem scheme.Problem) (scheme.Plan, error) { return &formulaPlan{problem}, nil }

// formulaGreekRounding is the relative error that rounding leaves in a formula's Greek.
const formulaGreekRounding = 1e-9

type formulaPlan struct{ problem scheme.Problem }

// Traits implements scheme.Plan.
func (p *formulaPlan) Traits() scheme.Traits {
	traits := scheme.Traits{
		Convergence: scheme.Differences, Exact: true, Supplies: models.ParameterGreeks, GreekRounding: formulaGreekRounding, LevelsPerHalving: 2, CorrelationBump: 1e-3,
	}
	market, expiry := p.problem.Market, p.problem.Contract.Expiry
	for i := range slices.Backward(market.Assets) {
		traits.SetBumps(2e-3, max(market.StdDev(i, expiry)/math.Sqrt(expiry), 1e-6), expiry)
		traits.VolatilityBumps[i] = traits.VolatilityBumps[0]
	}
	if p.problem.Contract.Exercise != models.European {
		traits.RateBump = scheme.ClearOfZero(traits.RateBump, market)
	}
	return traits
}

// Cost implements scheme.Plan.
func (p *formulaPlan) Cost(int) scheme.Cost {
	return scheme.Cost{Work: analytic.Work(p.problem.Contract, p.problem.Market)}
}

// Solve implements scheme.Plan.
func (p *formulaPlan) Solve(space *scheme.Workspace, run scheme.Run, out scheme.Outputs) error {
	problem := &p.problem
	form, err := analytic.Value(problem.Contract, run.Market, out.Greeks(), func(q models.Quantity, value float64) float64 {
		if run.Rerun { // a difference magnifies the errors
			return 1e-9*problem.Size() + 1e-7*math.Abs(value)*float64(min(q.Greek, 1))
		}
		return problem.Allowance.Of(q, problem.Spots[0], value)
	})
	if errors.Is(err, analytic.ErrNoClosedForm) {
		return models.Refuse("/method/scheme", "%v", err)
	}
	out.Report(0, problem.Exactly(form.Value.Price), &form.Value.Greeks)
	for out[0].Truncation = form.Errors.Price; len(out) > 1 && form.Errors.Greeks.Known != 0; out = out[1:] {
		out[1].Truncation = form.Errors.Greeks.At(out[1].Quantity)
	}
	return errors.Join(err, space.Spend(p.Cost(0).Work))
}

// cheapest values a request that leaves the scheme open: by a formula if one meets the tolerances, and else by the cheaper grid.
func (j *job) cheapest(request *models.Request) (*valuation, error) {
	if analytic.Quick(&request.Contract, &request.Market) {
		v, err := j.prepareOn(j.engine.named(models.SchemeAnalytic), request, nil)
		if err == nil {
			err = v.value()
		}
		if _, refused := errors.AsType[*models.Refusal](err); !refused && (err != nil || v.met()) {
			return v, err
		}
	}
	return j.valueOnGrid(request)
}

// met reports whether the own solve's outputs are all within their tolerances.
func (v *valuation) met() bool {
	for i, output := range v.own.outputs {
		if s := &v.own.sequences[i]; s.Estimate(&v.traits.Convergence) > v.allowance.Of(output.Quantity, v.problem.Spots[output.Point], s.Value) {
			return false
		}
	}
	return true
}
