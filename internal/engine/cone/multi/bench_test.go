package multi_test

import (
	"fmt"
	"testing"

	"boundless/internal/engine/cone/multi"
	"boundless/internal/engine/enginetest/draw"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// BenchmarkSolve times the third level, and reports Cost.Work beside it for calibration.
func BenchmarkSolve(b *testing.B) {
	for assets := 2; assets <= 3; assets++ {
		strikes := []float64{100, 100, 100}[:assets]
		m := market([3]float64{0.5, 0.5, 0.5}, []draw.Stock{asset(100, 0.3, 0.05), asset(95, 0.25, 0.05), asset(105, 0.35, 0.05)}[:assets]...)
		for _, exercise := range []models.Exercise{models.European, models.American} {
			for _, payoff := range []models.Payoff{
				models.Max{Side: models.Call, Strikes: strikes},
				models.Min{Side: models.Call, Strikes: strikes},
				models.Basket{Side: models.Call, Weights: []float64{0.5, 0.3, 0.2}[:assets], Strike: 90},
				models.CashOrNothing{Side: models.Call, Strikes: strikes, Cash: 100},
			} {
				b.Run(fmt.Sprintf("%d/%v/%s", assets, exercise, payoff.Name()), func(b *testing.B) {
					benchmarkLevel(b, oneYear(payoff, exercise, m), 2)
				})
			}
		}
	}
}

func benchmarkLevel(b *testing.B, request *models.Request, level int) {
	request.Method.Tolerance = 2e-3
	problem := scheme.NewProblem(request)
	outputs := problem.Outputs()
	plan, err := multi.Plan(problem)
	if err != nil {
		b.Fatal(err)
	}
	var space scheme.Workspace
	for b.Loop() {
		space.Begin(b.Context())
		if err := plan.Solve(&space, scheme.Run{Level: level, Market: problem.Market}, outputs); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(plan.Cost(level).Work, "planned-ns/op")
}
