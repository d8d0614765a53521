package engine

import (
	"errors"
	"math"
	"slices"

	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// stencil is a difference formula: the shifts, in bump widths, and their weights.
type stencil struct{ shifts, weights []float64 }

// The slopes are of second order. The one-sided stencils serve at the edge of the valid models.
var (
	slopes = []stencil{
		{[]float64{-1, 1}, []float64{-0.5, 0.5}},
		{[]float64{0, 1, 2}, []float64{-1.5, 2, -0.5}},
		{[]float64{0, -1, -2}, []float64{1.5, -2, 0.5}},
	}
	curvatures = []stencil{
		{[]float64{-1, 0, 1}, []float64{1, -2, 1}},
		{[]float64{0, 1, 2, 3}, []float64{2, -5, 4, -1}},
	}
	change = []stencil{{[]float64{0, 1}, []float64{-1, 1}}}
)

// bump finds a Greek as a difference of reruns.
type bump struct {
	// by is the Greek whose parameter moves: Charm moves the spot, and Decay the date.
	by models.Quantity
	// of is what each rerun is read for, and the difference is divided by the width to that power.
	of    models.GreekSet
	power float64
	// narrowing is the factor on the width from each level to the next, or 0 if that stays.
	width, narrowing float64
	stencil          *stencil
	gridless         bool
	// reruns has one solve for each of the stencil's shifts.
	reruns []solve
}

const (
	oneDay = 1.0 / 365
	// curvatureWidening is how much wider a bump is for a second difference, which magnifies noise more.
	curvatureWidening = 15
	// charmBump is a move in the spot, in standard deviations.
	charmBump = 0.015
	// rounding is the relative error that a solve's arithmetic leaves in a price.
	rounding = 1e-14
)

// newBump returns nil if no stencil stays among the valid models.
func (v *valuation) newBump(q models.Quantity) *bump {
	b, stencils := &bump{by: q, power: 1, gridless: v.traits.Exact, width: v.traits.RateBump, narrowing: math.Exp2(-1 / float64(v.traits.LevelsPerHalving))}, slopes
	switch q.Greek {
	case models.Vega, models.Vanna, models.Volga:
		b.by.Greek, b.width = models.Vega, v.traits.VolatilityBumps[q.I]
	case models.Correlation:
		b.width = v.traits.CorrelationBump
	case models.Charm:
		b.of, b.width, b.narrowing = models.Theta, v.spotBump(), 0.6
	case models.Decay:
		b.power, b.width, b.narrowing, stencils = 0, oneDay, 0, change
	}
	switch {
	case q.Greek == models.Vanna:
		b.of = models.Delta
	case q.Greek == models.Volga && (v.traits.Supplies & v.problem.Greeks).Has(models.Vega):
		b.of = models.Vega
	case q.Greek == models.Volga:
		b.power, b.width, b.narrowing, stencils = 2, curvatureWidening*b.width, math.Sqrt(0.5), curvatures
	}
	outside := func(shift float64) bool {
		if shift == 0 || b.replans() {
			return false
		}
		_, inside := v.problem.Market.Bumped(b.by, shift*b.width)
		return !inside
	}
	for i := range stencils {
		if b.stencil = &stencils[i]; !slices.ContainsFunc(b.stencil.shifts, outside) {
			b.reruns = make([]solve, len(b.stencil.shifts))
			return b
		}
	}
	return nil
}

// replans reports whether the reruns are other problems, and not the plan's own in another market.
func (b *bump) replans() bool { return b.by.Greek.Has(models.Charm | models.Decay) }

// spotBump is a move in the spot that reaches no barrier.
func (v *valuation) spotBump() float64 {
	spot := v.problem.Spots[0]
	width := charmBump * spot * min(v.allowance.money.stdDev, 1)
	if b := v.problem.Contract.Barrier; b != nil && b.Continuous() && b.Window.OpensBy(0) {
		width = min(width, (spot-b.Lower)/2, math.Abs(b.Upper-spot)/2)
	}
	if note, ok := v.problem.Contract.Payoff.(models.Autocallable); ok && note.KnockIn.Continuous {
		if gap := math.Abs(spot - note.KnockIn.Level*note.InitialSpots[0]); gap > 0 {
			width = min(width, gap/2)
		}
	}
	return width
}

// prepare sets up the reruns of a level.
func (b *bump) prepare(v *valuation, level int) (err error) {
	narrows := level > 0 && b.narrowing > 0
	if narrows {
		b.width *= b.narrowing
	}
	for i, shift := range b.stencil.shifts {
		rerun := &b.reruns[i]
		if rerun.run.Level, rerun.run.Rerun = level, true; level == 0 {
			rerun.plan, rerun.out = v.plan, scheme.AppendOutputs(nil, len(v.problem.Spots), b.of, 1)
		} else if !narrows {
			continue
		}
		if !b.replans() {
			rerun.run.Market, _ = v.problem.Market.Bumped(b.by, shift*b.width)
			continue
		}
		request := models.Request{Contract: *v.problem.Contract, Market: *v.problem.Market, Method: models.Method{Grid: v.problem.Grid}, Greeks: b.of}
		if b.by.Greek == models.Charm {
			request.Market = *request.Market.WithSpot(v.problem.Spots[0] + shift*b.width)
		} else {
			request = *request.Aged(shift * b.width)
		}
		problem := scheme.NewProblem(&request)
		problem.Tolerance, problem.DomainTolerance, problem.Limit = v.problem.Tolerance, v.problem.DomainTolerance, v.problem.Limit
		if rerun.plan, err = v.scheme.plan(problem); err != nil {
			return err
		}
		rerun.run.Market = problem.Market
	}
	return nil
}

// read sets an output from the reruns, and returns the largest errors of their prices at its point.
func (b *bump) read(output *scheme.Output) (errors scheme.Reading) {
	output.Reading, output.Given = scheme.Reading{}, true
	perWidth := math.Pow(b.width, -b.power)
	for i, rerun := range b.reruns {
		own, weight := rerun.out.At(output.Point), b.stencil.weights[i]*perWidth
		read := &own[len(own)-1]
		output.Given = output.Given && read.Given
		output.Value += weight * read.Value
		output.Noise += math.Abs(weight*read.Value) * rounding
		if b.gridless { // on no grid, errors need not cancel
			output.Noise += math.Abs(weight) * read.Truncation
		}
		switch price := own[0].Reading; {
		case b.power == 0: // a difference of prices has their own errors
			output.Noise, output.Truncation = output.Noise+price.Noise, output.Truncation+price.Truncation+price.Unresolved
		case price.Unresolved >= errors.Unresolved:
			errors = price
		}
	}
	return errors
}

// bumpForGreeks refines the Greeks that the plan's own solve left out. One whose reruns cannot all be made stays out.
func (v *valuation) bumpForGreeks() error {
	missing := v.wanted &^ models.SpotGreeks
	for i, output := range v.own.outputs.At(0) {
		if v.own.sequences[i].Levels > 0 {
			missing &^= output.Greek
		} else if output.Greek.Has(models.SpotGreeks) {
			return nil // the value has a corner here
		}
	}
	var undefined models.GreekSet
	for q := range missing.Quantities(len(v.problem.Market.Assets)) {
		b := v.newBump(q)
		if b == nil {
			undefined |= q.Greek
			continue
		}
		if b.replans() {
			if _, refused := errors.AsType[*models.Refusal](b.prepare(v, 0)); refused {
				continue
			}
		}
		v.bumped = append(v.bumped, &source{bump: b, outputs: scheme.Outputs{{Quantity: q}}, sequences: make([]scheme.Sequence, 1)})
	}
	v.bumped, v.reserved = slices.DeleteFunc(v.bumped, func(s *source) bool { return undefined.Has(s.outputs[0].Greek) }), 0
	if v.problem.Grid == nil {
		v.required = scheme.LevelsToEstimate // even an exact plan's differences need narrowing
	}
	return v.refine(slices.Clone(v.bumped)...)
}
