package explicit

import (
	"slices"
	"testing"

	"boundless/internal/engine/papers/internal/shrinking"
	"boundless/internal/engine/papers/internal/shrinking/shrinkingtest"
	"boundless/internal/models"
)

var plain = shrinkingtest.Replace(method{}, func(run *shrinking.Run) shrinking.Marcher {
	return &plainLoops{Run: run, now: slices.Clone(run.Start), next: slices.Clone(run.Start)}
})

// plainLoops is the scheme as the papers write it, on the same precomputed weights.
type plainLoops struct {
	*shrinking.Run
	now, next []float64
}

func (p *plainLoops) Value(i, j int) float64 { return p.now[i*(len(p.now)/len(p.Lines[0].Nodes))+j] }

func (p *plainLoops) Advance(from, to int) error {
	for level := from + 1; level <= to; level++ {
		p.Reweigh(level)
		if len(p.Lines) == 1 {
			p.stepLine(p.Live(0, level))
		} else {
			p.stepPlane(p.Live(0, level), p.Live(1, level))
		}
		p.now, p.next = p.next, p.now
	}
	return nil
}

func (p *plainLoops) stepLine(live int) {
	u, next, below, above, keep := p.now, p.next, p.Lines[0].Below, p.Lines[0].Above, 1-p.Decay
	last := len(u) - 1
	next[0], next[last] = keep*u[0], keep*u[last]
	for i := 1; i < min(live, last); i++ {
		next[i] = keep*u[i] + below[i]*(u[i-1]-u[i]) + above[i]*(u[i+1]-u[i])
	}
}

func (p *plainLoops) stepPlane(rows, columns int) {
	x, y, keep := &p.Lines[0], &p.Lines[1], 1-p.Decay
	width := len(y.Nodes)
	row := func(values []float64, i int) []float64 { return values[min(max(i, 0), len(x.Nodes)-1)*width:][:width] }
	for i := range rows {
		west, u, east, next := row(p.now, i-1), row(p.now, i), row(p.now, i+1), row(p.next, i)
		toWest, toEast, forward, backward := x.Below[i], x.Above[i], p.Cross*x.Forward[i]/2, p.Cross*x.Backward[i]/2
		for _, j := range [...]int{0, width - 1} {
			next[j] = keep*u[j] + toWest*(west[j]-u[j]) + toEast*(east[j]-u[j])
		}
		for j := 1; j < min(columns, width-1); j++ {
			var cross float64
			if forward >= 0 {
				cross = forward*y.Forward[j]*(east[j+1]-east[j]-u[j+1]+u[j]) + backward*y.Backward[j]*(u[j]-west[j]-u[j-1]+west[j-1])
			} else {
				cross = forward*y.Backward[j]*(east[j]-east[j-1]-u[j]+u[j-1]) + backward*y.Forward[j]*(u[j+1]-west[j+1]-u[j]+west[j])
			}
			next[j] = keep*u[j] + toWest*(west[j]-u[j]) + toEast*(east[j]-u[j]) + y.Below[j]*(u[j-1]-u[j]) + y.Above[j]*(u[j+1]-u[j]) + cross
		}
	}
}

func TestKernelsAgreeWithThePlainLoops(t *testing.T) {
	shrinkingtest.Agree(t, method{}, plain, 1e-9,
		shrinkingtest.OneAsset("refining", nil),
		shrinkingtest.OneAsset("hand-set", &models.Grid{Step: 3}),
		shrinkingtest.Skewed("local volatility", &models.Grid{Step: 3}),
		shrinkingtest.TwoAssets("positive correlation", 0.6, &models.Grid{Step: 3}),
		shrinkingtest.TwoAssets("negative correlation", -0.6, &models.Grid{Step: 3}),
		shrinkingtest.TwoAssets("refining on two", -0.6, nil),
	)
}

func BenchmarkSolve(b *testing.B) {
	shrinkingtest.Race(b, method{}, plain,
		shrinkingtest.OneAsset("one-asset", &models.Grid{Step: 0.5}),
		shrinkingtest.TwoAssets("two-assets", 0.5, &models.Grid{Step: 1, UniformTo: 315}),
	)
}
