package smile

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/lapack/lapack64"
)

const (
	// The penalty's stiffness starts at stiffest, and falls by relaxation each time, down to 1.
	stiffest, relaxation = 64000.0, 40
	// freedomPrice is what a parameter must gain in the log of the squared misfits, times their number. Akaike's 2 lets more noise through.
	freedomPrice = 4
)

// relax lets the row bend more, for as long as that brings it clearly nearer to the quotes.
// A stiff row passes a lone bad quote by, which then has too little weight to draw a supple one.
func (f *fitter) relax(prior []float64) error {
	r := f.row
	if err := f.minimise(bounded); err != nil {
		return err
	}
	chosen := f.candidate()
	for stiffness := stiffest / relaxation; stiffness >= 1; stiffness /= relaxation {
		f.terms = penalty(r.places, prior, stiffness)
		if err := f.minimise(bounded); err != nil {
			return err
		}
		if supple := f.candidate(); r.prefers(supple, chosen) {
			chosen = supple
		} else if max(slices.Max(chosen.misfits), -slices.Min(chosen.misfits)) <= 1 {
			break
		}
	}
	r.logs, f.terms = chosen.logs, chosen.terms
	return nil
}

// candidate is a row's best under one penalty.
type candidate struct {
	logs, misfits []float64
	terms         []term
	freedom       float64
}

func (s *search) candidate() candidate {
	return candidate{s.row.logs, slices.Clone(s.misfits), s.terms, s.freedom()}
}

// holdsAround reports whether the targets next to one are within their spreads.
func (c *candidate) holdsAround(i int) bool {
	return (i == 0 || math.Abs(c.misfits[i-1]) <= 1) && (i+1 == len(c.misfits) || math.Abs(c.misfits[i+1]) <= 1)
}

// prefers reports whether a supple candidate holds more quotes within their spreads than a stiff one,
// or lies nearer to them by more than its freedom to follow their noise explains.
func (r *row) prefers(supple, stiff candidate) bool {
	now, before, held := 0.0, 0.0, 0
	for i, t := range r.targets {
		is, was := math.Abs(supple.misfits[i]), math.Abs(stiff.misfits[i])
		if was > 2*t.outlier && stiff.holdsAround(i) {
			continue // bending to one stray quote is no gain
		}
		if is < t.outlier {
			now, before = now+is*is, before+was*was
		}
		if t.spread() > 0 && is <= 1 && was > 1 {
			held++
		} else if t.spread() > 0 && is > 1 && was <= 1 {
			held--
		}
	}
	return held > 0 || now < before*math.Exp(-freedomPrice*(supple.freedom-stiff.freedom)/float64(len(r.targets)))
}

// freedom is the effective number of parameters that the quotes decide: the trace of
// (hessian)^-1 (the quotes' part of it), which is the number of knots less the penalty's share.
func (s *search) freedom() float64 {
	n := len(s.gradient)
	copy(s.factor, s.hessian)
	factor, ok := lapack64.Potrf(symmetric(n, s.factor))
	if !ok {
		return float64(n)
	}
	inverse, _ := lapack64.Potri(factor)
	freedom := float64(n)
	for _, t := range s.terms {
		for a, left := range t.coefficients {
			for b, right := range t.coefficients {
				freedom -= t.weight * left * right * inverse.Data[(t.first+min(a, b))*n+t.first+max(a, b)]
			}
		}
	}
	return freedom
}
