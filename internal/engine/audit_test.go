package engine_test

import (
	"math"
	"slices"
	"testing"

	"boundless/internal/engine/enginetest"
	"boundless/internal/engine/enginetest/draw"
	"boundless/internal/models"
)

// audit judges the first contracts of every family, and fails if the truth was
// too coarse to judge most of their numbers. bench/audit does the same on thousands.
func audit(t *testing.T, count int, greeks models.GreekSet, judges, holds func(*enginetest.Verdict) bool) {
	for _, family := range slices.Concat(draw.Families(), draw.AsianFamilies(), draw.BondFamilies(), draw.SeveralFamilies()) {
		t.Run(family.Name, func(t *testing.T) {
			t.Parallel()
			judged, sharp := auditFamily(t, family, count, greeks, 3e6, judges, holds)
			if 2*sharp < judged { // a few hard contracts can be all that a short run draws
				judged, sharp = auditFamily(t, family, count, greeks, 5e7, judges, holds)
			}
			if 2*sharp < judged {
				t.Errorf("the truth was fine enough for only %d of %d numbers", sharp, judged)
			}
		})
	}
}

// auditFamily allows the truth so many node updates a grid. It counts the numbers, and those that the truth was fit to judge.
func auditFamily(t *testing.T, family draw.Family, count int, greeks models.GreekSet, updates float64, judges, holds func(*enginetest.Verdict) bool) (judged, sharp int) {
	if len(family.Draw(0).Market.Assets) > 2 {
		count, greeks = 1, greeks&(models.Delta|models.Rho) // the truth takes a second for each price
	}
	for i, request := range drawn(family.Name, count) {
		request.Greeks = greeks
		f, err := enginetest.Check(t.Context(), shared, *request, 10, updates)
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
	return judged, sharp
}

func TestEstimatesCoverTheErrors(t *testing.T) {
	audit(t, 20, 0, (*enginetest.Verdict).Sharp, func(v *enginetest.Verdict) bool { return v.Covered() && v.Within() })
}

func TestGreeksMatchBumpsOfAnIndependentPrice(t *testing.T) {
	belowTolerance := func(v *enginetest.Verdict) bool { return 3*v.TruthError < v.Tolerance }
	audit(t, 5, models.UsualGreeks, belowTolerance, func(v *enginetest.Verdict) bool { return v.Within() || (v.Estimate > v.Tolerance && v.Covered()) })
}

// The independent solver gives 182.15 within 0.92, and the implicit scheme 182.22 within 0.6.
func TestAmericanBarrierUnderASurfaceAtALooseTolerance(t *testing.T) {
	request := draw.Named("local-volatility").Draw(1_000_523)
	request.Method.Tolerance = 9.5
	got, err := shared.Price(t.Context(), request)
	if wrong := math.Abs(got.Price-182.2) - 1; err != nil || wrong > got.ErrorEstimate || got.ErrorEstimate > 9.5 {
		t.Errorf("got %g within %g, or %v", got.Price, got.ErrorEstimate, err)
	}
}

// The independent solver gives a vega of 2,741 within 21.
func TestVegaAcrossADayWithNoVarianceIsCovered(t *testing.T) {
	request := draw.Named("american-weekends").Draw(1_000_222)
	request.Greeks = models.Vega
	got, err := shared.Price(t.Context(), request)
	if vega, estimate := got.Greeks.Vegas[0], got.GreekErrors.Vegas[0]; err != nil || math.Abs(vega-2741)-21 > estimate {
		t.Errorf("got %g within %g, or %v", vega, estimate, err)
	}
}
