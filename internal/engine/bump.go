package engine

import (
	"math"
	"slices"

	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// stencil is a difference formula: the shifts, in bump widths, and their weights in the slope.
type stencil struct{ shifts, slope []float64 }

// stencils are of second order. The one-sided ones serve at the edge of the valid models.
var stencils = [...]stencil{
	{[]float64{-1, 1}, []float64{-0.5, 0.5}},
	{[]float64{0, 1, 2}, []float64{-1.5, 2, -0.5}},
	{[]float64{0, -1, -2}, []float64{1.5, -2, 0.5}},
}

// bump finds a Greek from reruns in markets with its parameter moved.
type bump struct {
	by      models.Quantity
	stencil *stencil
	width   float64
	// reruns has one solve for each of the stencil's shifts.
	reruns []solve
}

// newBump returns nil if no stencil stays among the valid models.
func (v *valuation) newBump(by models.Quantity) *bump {
	b := &bump{by: by, width: v.traits.RateBump}
	switch by.Greek {
	case models.Vega:
		b.width = v.traits.VolatilityBumps[by.I]
	case models.Correlation:
		b.width = v.traits.CorrelationBump
	}
	outside := func(shift float64) bool {
		_, inside := v.problem.Market.Bumped(by, shift*b.width)
		return !inside && shift != 0
	}
	for i := range stencils {
		if b.stencil = &stencils[i]; !slices.ContainsFunc(b.stencil.shifts, outside) {
			b.reruns = make([]solve, len(b.stencil.shifts))
			return b
		}
	}
	return nil
}

// prepare sets up the reruns of a level.
func (b *bump) prepare(v *valuation, level int) error {
	narrows := level > 0 && v.traits.BumpNarrowing > 0
	if narrows {
		b.width *= v.traits.BumpNarrowing
	}
	for i, shift := range b.stencil.shifts {
		rerun := &b.reruns[i]
		if rerun.run.Level = level; level == 0 || narrows {
			rerun.run.Market, _ = v.problem.Market.Bumped(b.by, shift*b.width)
		}
		if level == 0 {
			rerun.plan, rerun.run.Rerun, rerun.out = v.plan, true, scheme.AppendOutputs(nil, len(v.problem.Spots), 0, 0)
		}
	}
	return nil
}

// read sets an output from the reruns, and returns the largest errors of their prices at its point.
func (b *bump) read(output *scheme.Output) (errors scheme.Reading) {
	output.Reading, output.Given = scheme.Reading{}, true
	for i, rerun := range b.reruns {
		price := rerun.out.At(output.Point)[0].Reading
		output.Value += b.stencil.slope[i] * price.Value / b.width
		output.Noise += math.Abs(b.stencil.slope[i]*price.Value) * rounding / b.width
		if price.Unresolved >= errors.Unresolved {
			errors = price
		}
	}
	return errors
}

// rounding is the relative error that a solve's arithmetic leaves in a price.
const rounding = 1e-14

// bumpForGreeks refines the Greeks that the plan's own solve left out. One whose reruns cannot all be made stays out.
func (v *valuation) bumpForGreeks() error {
	missing := v.wanted &^ models.SpotGreeks
	for _, output := range v.own.outputs.At(0) {
		if output.Given || v.traits.Exact {
			missing &^= output.Greek
		}
	}
	var undefined models.GreekSet
	for q := range missing.Quantities(len(v.problem.Market.Assets)) {
		if b := v.newBump(q); b != nil {
			v.bumped = append(v.bumped, newSource(b, scheme.Outputs{{Quantity: q}}))
		} else {
			undefined |= q.Greek
		}
	}
	v.bumped, v.reserved = slices.DeleteFunc(v.bumped, func(s *source) bool { return undefined.Has(s.bump.by.Greek) }), 0
	return v.refine(slices.Clone(v.bumped)...)
}
