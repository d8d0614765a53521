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
	request   *models.Request
	scheme    *offer
	problem   scheme.Problem
	plan      scheme.Plan
	traits    scheme.Traits
	allowance allowance
	// later holds the allowance at each of the problem's later times.
	later []allowance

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
// The plan reads the spots today, and at as many of the later times as it can.
func (j *job) prepare(request *models.Request, spots []float64, later ...float64) (*valuation, error) {
	chosen, err := j.choose(request)
	if err != nil {
		return nil, err
	}
	if err := j.plan(request); err != nil {
		return nil, err
	}
	v, err := j.prepareOn(chosen.offer, request, spots, later...)
	if chosen.rival == nil {
		return v, j.advised(request, chosen.offer, err)
	}
	if err == nil && chosen.rival.info.Name == models.SchemeImplicit && v.cost(v.required-1).Work < worthARival {
		return v, nil
	}
	if other, refusal := j.prepareOn(chosen.rival, request, spots, later...); refusal == nil && (err != nil || other.cheaperThan(v)) {
		v, err = other, nil
	}
	return v, j.advised(request, chosen.offer, err)
}

func (j *job) prepareOn(chosen *offer, request *models.Request, spots []float64, later ...float64) (v *valuation, err error) {
	if v = &j.first; v.job != nil {
		v = new(valuation)
	}
	v.job, v.scheme, v.problem, v.allowance, v.required = j, chosen, scheme.NewProblem(request), allowanceFor(request), scheme.LevelsToEstimate
	p, spot := &v.problem, request.Market.Assets[0].Spot
	v.request, v.wanted, v.byBumps = request, p.Greeks, request.Method.Bumps
	p.Tolerance, p.DomainTolerance, p.Limit = v.allowance.Of(models.Quantity{}, spot, 0), v.allowance.forDomain(spot, v.wanted), j.limit()
	if p.Allowance = &v.allowance; spots != nil {
		p.Spots = spots
	}
	for _, t := range later {
		a := v.allowance.after(t, request)
		v.later, p.DomainTolerance = append(v.later, a), min(p.DomainTolerance, a.forDomain(spot, v.wanted))
	}
	if p.Greeks.Has(models.Vanna) {
		p.Greeks |= models.Delta
	}
	if p.Greeks.Has(models.Volga) {
		p.Greeks |= models.Vega
	}
	if v.byBumps && !p.Certain() {
		p.ByBumps = p.Greeks & (models.ParameterGreeks | models.Vanna | models.Volga)
		p.Greeks &^= p.ByBumps
	}
	p.Later = later
	if v.plan, err = chosen.plan(*p); err != nil {
		return nil, err
	}
	if v.traits = v.plan.Traits(); v.traits.Exact || p.Grid != nil {
		v.required = 1
	}
	p.Later = later[:v.traits.LaterTimes]
	v.own, v.solves = &v.few.own, v.few.solves[:0]
	v.own.outputs, v.own.sequences = v.few.outputs[:0], v.few.sequences[:0]
	v.setPoints(1)
	return v, nil
}

// setPoints lays out the own solve's outputs for so many points, in the room that they have. Only a ladder has more than one.
func (v *valuation) setPoints(count int) {
	v.own.outputs = scheme.AppendOutputs(v.own.outputs[:0], count, v.problem.Greeks&v.wanted, len(v.problem.Market.Assets))
	v.own.sequences = slices.Grow(v.own.sequences[:0], len(v.own.outputs))[:len(v.own.outputs)]
	clear(v.own.sequences)
}

// value refines the prices, and the Greeks that come with them.
func (v *valuation) value() error {
	if err := v.admit(); err != nil {
		return err
	}
	err := v.refine(v.own)
	if v.request.Method.Scheme == models.SchemeAnalytic { // a formula refuses only as it is evaluated
		return v.job.advised(v.request, v.scheme, err)
	}
	return err
}

// result gathers what has been found at one point.
func (v *valuation) result(point int) (models.Result, error) {
	first := point * len(v.own.outputs.At(point))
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
		result.Warn(models.WarnGreekUndefined, atACorner)
	}
	result.Price, result.ErrorEstimate, result.Method.Tolerance = v.price(first, &result.Warnings)
	if result.Estimated = v.problem.Grid == nil; result.Estimated && v.wanted != 0 {
		result.Method.GreekTolerance = v.allowance.relative
	}
	if !result.Finite(len(v.problem.Market.Assets)) || !(&models.Valuation{Price: result.ErrorEstimate, Greeks: result.GreekErrors}).Finite(len(v.problem.Market.Assets)) {
		return result, errOverflow
	}
	return result, nil
}

// at returns the spot of a point, and the allowance at its time.
func (v *valuation) at(point int) (float64, *allowance) {
	spots := v.problem.Spots
	if point < len(spots) {
		return spots[point], &v.allowance
	}
	return spots[point%len(spots)], &v.later[point/len(spots)-1]
}

// price returns the own solve's price of that index, and warns if it misses its tolerance. A hand-set grid has neither that nor an estimate.
func (v *valuation) price(index int, warnings *models.Warnings) (price, estimate, tolerance float64) {
	sequence := &v.own.sequences[index]
	if v.problem.Grid != nil {
		return sequence.Value, 0, 0
	}
	point := v.own.outputs[index].Point
	spot, allowance := v.at(point)
	price, estimate = max(sequence.Value, v.lowestPrice(point)), sequence.Estimate(&v.traits.Convergence)
	if tolerance = allowance.Of(models.Quantity{}, spot, price); estimate > tolerance && !warnings.Has(models.WarnToleranceNotMet) {
		warnings.Warn(models.WarnToleranceNotMet, fmt.Sprintf("the error estimate %.2g is above the tolerance %.2g: %s", estimate, tolerance, v.whyNoFiner()))
	}
	return price, estimate, tolerance
}

// greek returns a source's Greek of that index, and warns if it misses its tolerance.
func (v *valuation) greek(s *source, index int, warnings *models.Warnings) (value, estimate float64) {
	q, sequence := s.outputs[index].Quantity, &s.sequences[index]
	spot, allowance := v.at(s.outputs[index].Point)
	estimate = sequence.Estimate(&v.traits.Convergence)
	if tolerance := allowance.Of(q, spot, sequence.Value); estimate > tolerance && v.problem.Grid == nil && !warnings.Has(models.WarnGreeksNotMet) {
		warnings.Warn(models.WarnGreeksNotMet, fmt.Sprintf("the error estimate of %v, %.2g in plain units, is above the %.2g allowed; greek_errors has each Greek's",
			q, estimate, tolerance))
	}
	return sequence.Value, estimate
}

// gather adds a source's Greeks at a point, which begin at that index.
func (v *valuation) gather(result *models.Result, s *source, index, point int) {
	for ; index < len(s.outputs) && s.outputs[index].Point == point; index++ {
		if q := s.outputs[index].Quantity; s.sequences[index].Levels > 0 {
			value, estimate := v.greek(s, index, &result.Warnings)
			result.Greeks.Set(q, value)
			result.GreekErrors.Set(q, estimate)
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
		v.allowance.spots[0], _ = v.at(point)
		return contract.Payoff.Value(v.allowance.spots[:v.allowance.assets])
	}
	if _, signed := contract.Payoff.(models.Custom); signed {
		return math.Inf(-1)
	}
	return 0
}

const atACorner = "some Greeks are left out: the value has a corner exactly at these spots"

var errOverflow = models.Refuse("/option", "the contract's value or a Greek passes the range of floating point; use larger units of money, a lower power or a shorter expiry")
