package saulyev

import (
	"math"
	"slices"
	"testing"

	"boundless/internal/engine/papers/internal/shrinking"
	"boundless/internal/engine/papers/internal/shrinking/shrinkingtest"
	"boundless/internal/models"
)

var plain = shrinkingtest.Replace(method{}, func(run *shrinking.Run) shrinking.Marcher {
	return &plainLoops{Run: run, u: slices.Clone(run.Start)}
})

// plainLoops is the serial sweep as lee-2022 writes it, on the same precomputed weights.
type plainLoops struct {
	*shrinking.Run
	u []float64
	// inverses holds one over each node's denominator, on one asset.
	inverses []float64
	// changes holds the fractional model's whole history.
	changes [][]float64
}

func (p *plainLoops) Value(i, j int) float64 { return p.u[i*(len(p.u)/len(p.Lines[0].Nodes))+j] }

func (p *plainLoops) Advance(from, to int) error {
	for level := from + 1; level <= to; level++ {
		if len(p.Lines) == 2 {
			p.sweepPlane(p.Live(0, level), p.Live(1, level))
			continue
		}
		if p.inverses == nil || !p.Task.Steady() {
			p.Reweigh(level)
			p.inverses = p.inverses[:0]
			for _, below := range p.Lines[0].Below {
				p.inverses = append(p.inverses, 1/(1+below+p.Decay/2))
			}
		}
		if p.Task.Fractional() {
			p.sweepWithHistory(p.Live(0, level))
		} else {
			p.sweepLine(p.Live(0, level))
		}
	}
	return nil
}

func (p *plainLoops) sweepLine(live int) {
	u, below, above, inverses, keep := p.u, p.Lines[0].Below, p.Lines[0].Above, p.inverses, 1-p.Decay/2
	left := 0.0
	for i := range live {
		left = inverses[i]*(keep*u[i]+above[i]*(u[min(i+1, len(u)-1)]-u[i])) + inverses[i]*below[i]*left
		u[i] = left
	}
}

func (p *plainLoops) sweepWithHistory(live int) {
	past, power := make([]float64, live), 1-p.Task.Order
	for n, change := range p.changes {
		age := float64(len(p.changes) - n)
		weight := math.Pow(age+1, power) - math.Pow(age, power)
		for i := range past {
			past[i] += weight * change[i]
		}
	}
	u, line, left := p.u, &p.Lines[0], 0.0
	for i := range past {
		left = p.inverses[i] * ((1-p.Decay/2)*u[i] - past[i] + line.Above[i]*(u[min(i+1, len(u)-1)]-u[i]) + line.Below[i]*left)
		past[i], u[i] = left-u[i], left
	}
	p.changes = append(p.changes, past)
}

func (p *plainLoops) sweepPlane(rows, columns int) {
	x, y, halfDecay := &p.Lines[0], &p.Lines[1], p.Decay/2
	width := len(y.Nodes)
	row := func(i int) []float64 { return p.u[min(max(i, 0), len(x.Nodes)-1)*width:][:width] }
	for i := range rows {
		west, u, east := row(i-1), row(i), row(i+1)
		toWest, toEast, forward, backward := x.Below[i], x.Above[i], p.Cross*x.Forward[i]/2, p.Cross*x.Backward[i]/2
		if p.Forward {
			forward, backward = 2*forward, 0
		}
		left := 0.0
		for j := range columns {
			south, north, g := max(j-1, 0), min(j+1, width-1), backward*y.Backward[j]
			inverse := 1 / (1 + halfDecay + toWest + y.Below[j] - g)
			known := (1-halfDecay)*u[j] + toEast*(east[j]-u[j]) + y.Above[j]*(u[north]-u[j]) + toWest*west[j] +
				forward*y.Forward[j]*(east[north]-east[j]-u[north]+u[j]) + g*(west[south]-west[j])
			left = inverse*known + inverse*(y.Below[j]-g)*left
			u[j] = left
		}
	}
}

func fractional(c shrinkingtest.Case, alpha float64) shrinkingtest.Case {
	c.Request.Market.Model = models.Fractional{Diffusion: c.Request.Market.Model.(models.Diffusion), Order: alpha}
	return c
}

func TestWavefrontsAgreeWithTheSerialSweep(t *testing.T) {
	cases := []shrinkingtest.Case{
		shrinkingtest.OneAsset("refining", nil),
		shrinkingtest.Skewed("local volatility", &models.Grid{Step: 3}),
		shrinkingtest.TwoAssets("symmetric", -0.6, &models.Grid{Step: 3}),
		shrinkingtest.TwoAssets("forward", 0.6, &models.Grid{Step: 3, Stencil: models.StencilForward}),
		shrinkingtest.TwoAssets("refining on two", -0.6, nil),
	}
	for _, steps := range []int{1, 2, 3, 50, 51} {
		cases = append(cases, shrinkingtest.OneAsset("hand-set", &models.Grid{Step: 5, TimeSteps: steps}))
	}
	shrinkingtest.Agree(t, method{}, plain, 1e-9, cases...)
}

func TestFadingSumsAgreeWithTheWholeHistory(t *testing.T) {
	for _, alpha := range []float64{0.001, 0.05, 0.5, 0.999} {
		grid := &models.Grid{Step: 4, TimeSteps: 200}
		shrinkingtest.Agree(t, method{}, plain, 1e-7,
			fractional(shrinkingtest.OneAsset("constant", grid), alpha), fractional(shrinkingtest.Skewed("local", grid), alpha))
	}
}

func BenchmarkSolve(b *testing.B) {
	shrinkingtest.Race(b, method{}, plain,
		shrinkingtest.OneAsset("one-asset", &models.Grid{Step: 1, TimeSteps: 1600}),
		shrinkingtest.TwoAssets("two-assets", 0.5, &models.Grid{Step: 1, TimeSteps: 360}),
		fractional(shrinkingtest.OneAsset("fractional", &models.Grid{Step: 1, TimeSteps: 1600}), 0.7),
	)
}
