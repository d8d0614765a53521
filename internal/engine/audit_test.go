package engine_test

import (
	"slices"
	"testing"

	"boundless/internal/engine/enginetest"
	"boundless/internal/engine/enginetest/draw"
	"boundless/internal/models"
)

// audit judges the first contracts of every family, and fails if the truth was
// too coarse to judge most of their numbers. bench/audit does the same on thousands.
func audit(t *testing.T, count int, greeks models.GreekSet, judges, holds func(*enginetest.Verdict) bool) {
	for _, family := range slices.Concat(draw.Families(), draw.SeveralFamilies()) {
		t.Run(family.Name, func(t *testing.T) {
			t.Parallel()
			judged, sharp, own := 0, 0, count
			if len(family.Draw(0).Market.Assets) > 2 {
				own = 1
			}
			for i, request := range drawn(family.Name, own) {
				if request.Greeks = greeks; len(request.Market.Assets) > 2 {
					request.Greeks &= models.Delta | models.Rho // the truth takes a second for each price
				}
				f, err := enginetest.Check(t.Context(), shared, *request, 10, 3e6)
				if err != nil {
					t.Fatalf("contract %d: %v", i, err)
				}
				for _, v := range f.Verdicts {
					if judged++; judges(&v) {
						sharp++
					}
					if !holds(&v) {
						t.Errorf("contract %d: %v", i, &v)
					}
				}
			}
			if 2*sharp < judged {
				t.Errorf("the truth was fine enough for only %d of %d numbers", sharp, judged)
			}
		})
	}
}

func TestEstimatesCoverTheErrors(t *testing.T) {
	audit(t, 20, 0, (*enginetest.Verdict).Sharp, func(v *enginetest.Verdict) bool { return v.Covered() && v.Within() })
}

func TestGreeksMatchBumpsOfAnIndependentPrice(t *testing.T) {
	belowTolerance := func(v *enginetest.Verdict) bool { return 3*v.TruthError < v.Tolerance }
	audit(t, 5, models.UsualGreeks, belowTolerance, func(v *enginetest.Verdict) bool { return v.Within() || (v.Estimate > v.Tolerance && v.Covered()) })
}
