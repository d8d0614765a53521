// Package shrinkingtest holds a scheme's fast stepping against its plain loops, for results and for speed.
package shrinkingtest

import (
	"context"
	"math"
	"testing"

	"boundless/internal/engine/enginetest/draw"
	"boundless/internal/engine/papers/internal/shrinking"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// Case is a named problem, solved at level 0.
type Case struct {
	Name    string
	Request *models.Request
}

var first = draw.Stock{Spot: 100.4, Volatility: 0.3, Yield: 0.01}

// OneAsset is a one-year put with a yield, whose spot and strike lie between the nodes.
func OneAsset(name string, grid *models.Grid) Case {
	return Case{name, &models.Request{
		Contract: models.Contract{Payoff: models.Vanilla{Side: models.Put, Strike: 103.7}, Expiry: 1},
		Market:   draw.Market(0.03, [3]float64{}, first), Method: models.Method{Grid: grid, Tolerance: 1e-2}, Greeks: models.SpotGreeks,
	}}
}

// Skewed is OneAsset under a local volatility.
func Skewed(name string, grid *models.Grid) Case {
	c := OneAsset(name, grid)
	c.Request.Market.Model = models.NewSurface([]float64{0.2, 0.9}, []float64{70, 130}, [][]float64{{0.3, 0.2}, {0.27, 0.24}})
	return c
}

// TwoAssets is a call on the maximum of two unlike assets.
func TwoAssets(name string, correlation float64, grid *models.Grid) Case {
	c := OneAsset(name, grid)
	c.Request.Contract = models.Contract{Payoff: models.Max{Side: models.Call, Strikes: []float64{103.7, 85}}, Expiry: 0.1}
	c.Request.Market = draw.Market(0.03, [3]float64{correlation}, first, draw.Stock{Spot: 90, Volatility: 0.25})
	return c
}

// Replace returns a method that steps with march, and is otherwise the same.
func Replace(method shrinking.Method, march func(*shrinking.Run) shrinking.Marcher) shrinking.Method {
	return replaced{method, march}
}

type replaced struct {
	shrinking.Method
	march func(*shrinking.Run) shrinking.Marcher
}

func (r replaced) March(run *shrinking.Run) shrinking.Marcher { return r.march(run) }

// solver returns a function that solves the case in one workspace, and the cost of that.
func solver(tb testing.TB, method shrinking.Method, c Case) (func() scheme.Outputs, scheme.Cost) {
	problem := scheme.NewProblem(c.Request)
	out := problem.Outputs()
	plan, err := shrinking.NewPlan(method, problem)
	if err != nil {
		tb.Fatalf("%s: %v", c.Name, err)
	}
	var space scheme.Workspace
	return func() scheme.Outputs {
		space.Begin(context.Background())
		if err := plan.Solve(&space, scheme.Run{Market: problem.Market}, out); err != nil {
			tb.Fatalf("%s: %v", c.Name, err)
		}
		return out
	}, plan.Cost(0)
}

// Agree checks that two methods give the same price and Greeks, up to a relative error.
func Agree(t *testing.T, fast, plain shrinking.Method, allowed float64, cases ...Case) {
	t.Helper()
	for _, c := range cases {
		solveFast, _ := solver(t, fast, c)
		solvePlain, _ := solver(t, plain, c)
		plainOutputs := solvePlain()
		for i, got := range solveFast() {
			if want := plainOutputs[i].Value; !(math.Abs(got.Value/want-1) <= allowed) {
				t.Errorf("%s: %v is %.15g, and by the plain loop %.15g", c.Name, got.Quantity, got.Value, want)
			}
		}
	}
}

// Race times whole solves by the plain and the fast method. For the fast one it also reports Cost.Work.
func Race(b *testing.B, fast, plain shrinking.Method, cases ...Case) {
	for _, c := range cases {
		for _, name := range [...]string{"plain", "fast"} {
			b.Run(c.Name+"/"+name, func(b *testing.B) {
				method := plain
				if name == "fast" {
					method = fast
				}
				solve, cost := solver(b, method, c)
				for b.Loop() {
					solve()
				}
				if name == "fast" {
					b.ReportMetric(cost.Work, "expected-ns/op")
				}
			})
		}
	}
}
