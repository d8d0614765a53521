// Package enginetest holds the engine's answers against independent ones, for
// tests and benchmarks. Package draw makes the contracts, and package reference solves them.
package enginetest

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"boundless/internal/analytic"
	"boundless/internal/engine"
	"boundless/internal/engine/enginetest/reference"
	"boundless/internal/models"
)

// finer is by how much the truth's error must beat an estimate, to be fit to judge it.
const finer = 3

// Verdict compares one number of an answer with the truth.
type Verdict struct {
	models.Quantity
	Value, Estimate, Tolerance float64
	Truth, TruthError          float64
}

// Error is the distance from the truth.
func (v *Verdict) Error() float64 { return math.Abs(v.Value - v.Truth) }

// Sharp reports whether the truth is fine enough to judge the estimate.
func (v *Verdict) Sharp() bool { return finer*v.TruthError <= max(v.Estimate, v.Tolerance/1000) }

// Covered reports whether the estimate is at least the error, as far as the truth can tell.
func (v *Verdict) Covered() bool { return v.Error() <= v.Estimate+v.TruthError+v.Tolerance/1000 }

// Within reports whether the number is within its tolerance, as far as the truth can tell.
func (v *Verdict) Within() bool { return v.Error() <= v.Tolerance+v.TruthError }

func (v *Verdict) String() string {
	return fmt.Sprintf("%v is %.10g, want %.10g within %.2g: error %.2g, estimate %.2g, tolerance %.2g",
		v.Quantity, v.Value, v.Truth, v.TruthError, v.Error(), v.Estimate, v.Tolerance)
}

// Finding is an answer with a verdict on its price, and then on each Greek.
type Finding struct {
	Answer   models.Result
	Verdicts []Verdict
	// Exact is true if the truth is a closed form.
	Exact bool
	// Took is the engine's time.
	Took time.Duration
}

// Truth returns the closed form, or for a grid's American the integral equation's value, or else the independent solver's value after at most so many node updates a grid.
func Truth(request *models.Request, effort reference.Effort) (truth reference.Truth, exact bool, err error) {
	if asian, ok := request.Contract.Payoff.(models.Asian); ok { // the service has a formula too, which shares the law with the grid
		truth, _ = reference.Value(request, effort)
		return truth, asian.Geometric, nil
	}
	if form, err := analytic.Price(&request.Contract, &request.Market); err == nil {
		truth.Valuation, truth.Errors.Price = form, 1e-12*Size(request, form.Price)
		return truth, true, nil
	}
	if request.Method.Scheme != models.SchemeAnalytic && request.Method.Scheme != models.SchemeAuto {
		size := Size(request, 0)
		found, err := analytic.Value(&request.Contract, &request.Market, request.Greeks, func(q models.Quantity, value float64) float64 {
			if q.Greek == 0 {
				return 1e-10 * size
			}
			return engine.Tolerance(request, q, value) / 1000
		})
		if err == nil {
			found.Errors.Price += 1e-12 * size
			return reference.Truth{Valuation: found.Value, Errors: found.Errors}, true, nil
		}
	}
	truth, ok := reference.Value(request, effort)
	if !ok {
		return truth, false, fmt.Errorf("no independent method prices this %s", request.Contract.Payoff.Name())
	}
	return truth, false, nil
}

// Check prices a request at that multiple of its default tolerance, and judges the answer.
func Check(ctx context.Context, e *engine.Engine, request models.Request, looser, updates float64) (f Finding, err error) {
	if looser != 1 {
		rough := request
		rough.Greeks = 0
		if f.Answer, err = e.Price(ctx, &rough); err != nil {
			return f, err
		}
		request.Method.Tolerance = looser * f.Answer.Method.Tolerance
	}
	start := time.Now()
	if f.Answer, err = e.Price(ctx, &request); err != nil {
		return f, err
	}
	f.Took = time.Since(start)
	request.Greeks = f.Answer.Greeks.Known
	err = f.judge(&request, reference.Effort{Within: f.Answer.ErrorEstimate / (2 * finer), Updates: updates})
	// Two coarse grids of the independent solver can agree by luck, so it must say so again on finer ones before it convicts.
	if err == nil && !f.Exact && slices.ContainsFunc(f.Verdicts, func(v Verdict) bool { return !v.Within() }) && f.Answer.Warnings == nil {
		err = f.judge(&request, reference.Effort{Updates: 10 * updates})
	}
	return f, err
}

func (f *Finding) judge(request *models.Request, effort reference.Effort) error {
	answer := &f.Answer
	truth, exact, err := Truth(request, effort)
	f.Exact = exact
	f.Verdicts = []Verdict{{models.Quantity{}, answer.Price, answer.ErrorEstimate, answer.Method.Tolerance, truth.Price, truth.Errors.Price}}
	for q := range (request.Greeks & truth.Greeks.Known).Quantities(len(request.Market.Assets)) {
		value := truth.Greeks.At(q)
		f.Verdicts = append(f.Verdicts, Verdict{q, answer.Greeks.At(q), answer.GreekErrors.At(q), engine.Tolerance(request, q, value), value, truth.Errors.Greeks.At(q)})
	}
	return err
}

// Size is the contract's, of which default tolerances are fractions.
func Size(request *models.Request, price float64) float64 {
	spots := request.Market.Spots()
	return request.Contract.Payoff.Size(spots[:len(request.Market.Assets)], price)
}
