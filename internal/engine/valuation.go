package engine

import (
	"fmt"
	"math"
	"slices"

	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// valuation is one contract on its way to its outputs.
type valuation struct {
	job       *job
	scheme    *offer
	problem   scheme.Problem
	plan      scheme.Plan
	traits    scheme.Traits
	allowance allowance

	// wanted are the Greeks to answer with. Those that the plan's own solve does not give are bumped.
	wanted  models.GreekSet
	byBumps bool
	own     *source
	bumped  []*source
	solves  []solve

	// required is how many levels any answer needs, and costs are theirs.
	required int
	costs    [scheme.LevelsToEstimate]scheme.Cost
	finest   scheme.Cost
	// reserved is the work set aside for reruns. limited is true if the work limit ended a refinement.
	reserved float64
	limited  bool

	// few is room for what a request with the usual Greeks needs, to save allocations.
	few struct {
		own       source
		outputs   [6]scheme.Output
		sequences [6]scheme.Sequence
		solves    [1]solve
	}
}

// prepare checks a request against its scheme, and plans its grids for these
// spots of the first asset, or for the market's own if there are none.
func (j *job) prepare(request *models.Request, spots []float64) (*valuation, error) {
	chosen, err := j.engine.choose(request)
	if err != nil {
		return nil, err
	}
	if err := j.plan(request); err != nil {
		return nil, err
	}
	v, err := j.prepareOn(chosen.offer, request, spots)
	if chosen.rival == nil {
		return v, err
	}
	if err == nil && chosen.rival.info.Name == models.SchemeImplicit && v.cost(v.required-1).Work < worthARival {
		return v, nil
	}
	if other, refusal := j.prepareOn(chosen.rival, request, spots); refusal == nil && (err != nil || other.cheaperThan(v)) {
		v, err = other, nil
	}
	return v, err
}

func (j *job) prepareOn(chosen *offer, request *models.Request, spots []float64) (v *valuation, err error) {
	if v = &j.first; v.job != nil {
		v = new(valuation)
	}
	v.job, v.scheme, v.problem, v.allowance, v.required = j, chosen, scheme.NewProblem(request), allowanceFor(request), scheme.LevelsToEstimate
	p, spot := &v.problem, request.Market.Assets[0].Spot
	v.wanted, v.byBumps = p.Greeks, request.Method.Bumps
	p.Tolerance, p.DomainTolerance, p.Limit = v.allowance.Of(models.Quantity{}, spot, 0), v.allowance.forDomain(spot, v.wanted), j.limit()
	if p.Allowance = &v.allowance; spots != nil {
		p.Spots = spots
	}
	if p.Greeks.Has(models.Vanna) {
		p.Greeks |= models.Delta
	}
	if p.Greeks.Has(models.Volga) {
		p.Greeks |= models.Vega
	}
	if v.byBumps && !p.Certain() {
		p.Greeks &^= models.ParameterGreeks | models.Vanna | models.Volga
	}
	if v.plan, err = chosen.plan(*p); err != nil {
		return nil, err
	}
	if v.traits = v.plan.Traits(); v.traits.Exact || p.Grid != nil {
		v.required = 1
	}
	v.own, v.solves = &v.few.own, v.few.solves[:0]
	v.own.outputs = scheme.AppendOutputs(v.few.outputs[:0], len(p.Spots), p.Greeks&v.wanted, len(p.Market.Assets))
	v.own.sequences = slices.Grow(v.few.sequences[:0], len(v.own.outputs))[:len(v.own.outputs)]
	return v, nil
}

// value refines the prices, and the Greeks that come with them.
func (v *valuation) value() error {
	if err := v.admit(); err != nil {
		return err
	}
	return v.refine(v.own)
}

// result gathers what has been found at one point.
func (v *valuation) result(point int) (models.Result, error) {
	first, c := point*len(v.own.outputs.At(point)), &v.traits.Convergence
	result := models.Result{
		Method: models.MethodUsed{Scheme: v.scheme.info.Name, Nodes: v.finest.Nodes, TimeSteps: v.finest.TimeSteps},
	}
	result.Merge(v.traits.Warnings...)
	v.gather(&result, v.own, first+1, point)
	for _, s := range v.bumped {
		v.gather(&result, s, 0, point)
	}
	if v.wanted != 0 {
		result.Method.GreeksBy = v.greeksBy()
	}
	if missing := v.wanted &^ result.Greeks.Known; missing == models.Correlation {
		result.Warn(models.WarnGreekUndefined, "the correlation sensitivity is left out: moving one correlation either way would make the matrix invalid")
	} else if missing != 0 {
		result.Warn(models.WarnGreekUndefined, "some Greeks are left out: the value has a corner exactly at these spots")
	}
	result.Price = v.own.sequences[first].Value
	if v.problem.Grid == nil {
		result.Price = max(result.Price, v.lowestPrice(point))
		result.Estimated, result.ErrorEstimate = true, v.own.sequences[first].Estimate(c)
		result.Method.Tolerance = v.allowance.Of(models.Quantity{}, v.problem.Spots[point], result.Price)
		if v.wanted != 0 {
			result.Method.GreekTolerance = v.allowance.relative
		}
		if result.ErrorEstimate > result.Method.Tolerance {
			result.Warn(models.WarnToleranceNotMet, fmt.Sprintf("the error estimate %.2g is above the tolerance %.2g: %s",
				result.ErrorEstimate, result.Method.Tolerance, v.whyNoFiner()))
		}
	}
	if !result.Finite(len(v.problem.Market.Assets)) || !(&models.Valuation{Price: result.ErrorEstimate, Greeks: result.GreekErrors}).Finite(len(v.problem.Market.Assets)) {
		return result, errOverflow
	}
	return result, nil
}

// gather adds a source's Greeks at a point, which begin at that index.
func (v *valuation) gather(result *models.Result, s *source, index, point int) {
	for ; index < len(s.outputs) && s.outputs[index].Point == point; index++ {
		if q, sequence := s.outputs[index].Quantity, &s.sequences[index]; sequence.Levels > 0 {
			estimate := sequence.Estimate(&v.traits.Convergence)
			result.Greeks.Set(q, sequence.Value)
			result.GreekErrors.Set(q, estimate)
			if tolerance := v.allowance.Of(q, v.problem.Spots[point], sequence.Value); estimate > tolerance && v.problem.Grid == nil {
				result.Warn(models.WarnGreeksNotMet, fmt.Sprintf("the error estimate of %v, %.2g in plain units, is above the %.2g allowed; greek_errors has each Greek's",
					q, estimate, tolerance))
			}
		}
	}
}

func (v *valuation) greeksBy() string {
	switch {
	case v.byBumps || slices.ContainsFunc(v.bumped, func(s *source) bool { return !s.bump.replans() && s.bump.of != models.Vega }):
		return models.ByBumps
	case v.traits.Tangents:
		return models.ByTangents
	}
	return models.ByFormula
}

func (v *valuation) whyNoFiner() string {
	if v.limited {
		return "a finer grid would pass the work limit"
	}
	return "rounding and the size of the domain limit the accuracy"
}

// lowestPrice is a bound that the true price obeys, so raising a price to it can only help.
func (v *valuation) lowestPrice(point int) float64 {
	contract := v.problem.Contract
	if contract.ExercisableNow() {
		v.allowance.spots[0] = v.problem.Spots[point]
		return contract.Payoff.Value(v.allowance.spots[:v.allowance.assets])
	}
	if _, signed := contract.Payoff.(models.Custom); signed {
		return math.Inf(-1)
	}
	return 0
}

var errOverflow = models.Refuse("/option", "the contract's value or a Greek passes the range of floating point; use larger units of money, a lower power or a shorter expiry")
