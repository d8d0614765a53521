package engine_test

import (
	"context"
	"errors"
	"flag"
	"testing"
	"time"

	"boundless/internal/engine"
	"boundless/internal/engine/enginetest/draw"
	"boundless/internal/models"
)

var oddCount = flag.Int("odd", 40, "odd contracts per family in TestOddContractsAreAnsweredOrRefused")

func TestOddContractsAreAnsweredOrRefused(t *testing.T) {
	e := engine.New(engine.Config{MaxWork: 20 * time.Millisecond})
	methods := []models.Method{{Tolerance: 1e-300}, {Tolerance: 1e300}, {Grid: &models.Grid{TimeSteps: 1}}, 9: {}}
	for _, family := range append(draw.Families(), draw.AsianFamilies()...) {
		t.Run(family.Name, func(t *testing.T) {
			t.Parallel()
			answered := 0
			for i := range *oddCount {
				request := family.Draw(i)
				request.Greeks, request.Method = models.UsualGreeks, methods[i%len(methods)]
				draw.MakeOdd(request, i)
				ctx, cancel := context.WithTimeout(t.Context(), 20*time.Second)
				result, err := e.Price(ctx, request)
				cancel()
				if _, refused := errors.AsType[*models.Refusal](err); err != nil && !refused {
					t.Errorf("contract %d: %.700v", i, err)
				} else if err == nil {
					answered++
					if result.ErrorEstimate > result.Method.Tolerance && !result.Has(models.WarnToleranceNotMet) {
						t.Errorf("contract %d misses its tolerance in silence", i)
					}
				}
			}
			if 2*answered < *oddCount {
				t.Errorf("only %d of %d contracts were answered", answered, *oddCount)
			}
		})
	}
}
