package splitting

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"boundless/internal/engine/enginetest/draw"
	"boundless/internal/engine/papers/internal/euler"
	"boundless/internal/engine/papers/internal/spotgrid"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// plainSweeps is the scheme as ordinary loops, one line at a time, with the
// weights and the factors still computed only once. It is the specification of
// sweeps with consistentFaces, and the benchmark's baseline.
func plainSweeps(space *scheme.Workspace, run *euler.Run) []float64 {
	mesh := &run.Mesh
	u, v := space.Floats(mesh.Len()), space.Floats(mesh.Len())
	run.Start(u)
	var matrices []euler.Matrix
	slopes := [3][]float64{2: {0, 0, 0}} // on two assets, z has one inner node and no weight
	for k, nodes := range mesh.Axes {
		m, top := euler.NewMatrix(space, run, k), len(nodes)-1
		m.Diagonal[0], m.Diagonal[top] = 1, 1
		m.Factor()
		matrices, slopes[k] = append(matrices, m), make([]float64, len(nodes))
		for i := 1; i < top; i++ {
			slopes[k][i] = run.Market.Volatility(k) * nodes[i] / (nodes[i+1] - nodes[i-1])
		}
	}
	for range run.Steps {
		for k, m := range matrices {
			copy(v, u)
			addPlainCross(run, &slopes, v, u)
			stride, n := mesh.Strides[k], len(m.Diagonal)
			for base := 0; base < len(v); base += n * stride {
				for lane := range stride {
					line, carried := v[base+lane:], 0.0
					for i, forward := range m.Lower {
						carried = line[i*stride] + forward*carried
						line[i*stride] = carried
					}
					for i := n - 1; i >= 0; i-- {
						carried = m.Diagonal[i]*line[i*stride] + m.Upper[i]*carried
						line[i*stride] = carried
					}
				}
			}
			u, v = v, u
			consistentFaces.refill(mesh, u)
		}
	}
	return u
}

func addPlainCross(run *euler.Run, slopes *[3][]float64, v, u []float64) {
	x, y, rho := run.Mesh.Strides[0], run.Mesh.Strides[1], &run.Market.Model.(*models.BlackScholes).Correlations
	share := run.Interval / float64(len(run.Mesh.Axes))
	twist := func(at, a, b int) float64 { return u[at+a+b] - u[at+a-b] - u[at-a+b] + u[at-a-b] }
	for i := 1; i < len(slopes[0])-1; i++ {
		for j := 1; j < len(slopes[1])-1; j++ {
			at, xy := i*x+j*y, share*rho[0][1]*slopes[0][i]*slopes[1][j]
			if len(run.Mesh.Axes) == 2 {
				v[at] += xy * twist(at, x, y)
				continue
			}
			xz, yz := share*rho[0][2]*slopes[0][i], share*rho[1][2]*slopes[1][j]
			for k := 1; k < len(slopes[2])-1; k++ {
				v[at+k] += xy*twist(at+k, x, y) + slopes[2][k]*(xz*twist(at+k, x, 1)+yz*twist(at+k, y, 1))
			}
		}
	}
}

// unevenRun has a different volatility and correlation everywhere, so that no two axes can be mixed up.
func unevenRun(steps int, counts ...int) *euler.Run {
	market := new(draw.Market(0.03, [3]float64{0.5, -0.3, 0.2}, []draw.Stock{{Volatility: 0.3}, {Volatility: 0.2, Yield: 0.05}, {Volatility: 0.4}}[:len(counts)]...))
	var axes [][]float64
	for k, count := range counts {
		axes = append(axes, make([]float64, count))
		evenAxis{step: 200 / float64(count)}.Fill(axes[k], 1)
	}
	run := &euler.Run{
		Mesh: spotgrid.NewMesh(axes...), Frame: spotgrid.NewFrame(market, 1, false),
		Market: market, Steps: steps, Interval: 1.0 / 360,
	}
	payoff := make([]float64, run.Mesh.Len())
	run.Mesh.Sample(payoff, models.Max{Side: models.Call, Strikes: []float64{100, 90, 110}[:len(counts)]})
	run.Start = func(values []float64) { copy(values, payoff) }
	return run
}

func TestKernelsAgreeWithThePlainLoops(t *testing.T) {
	for _, counts := range [][]int{{7, 9}, {batchRows + 1, 22}, {2*batchRows + 7, 13}, {7, 8, 9}, {14, 11, 7}} {
		var space scheme.Workspace
		space.Begin(t.Context())
		run := unevenRun(20, counts...)
		got, err := sweeps{consistentFaces}.March(&space, run)
		if err != nil {
			t.Fatal(err)
		}
		if !slices.EqualFunc(got, plainSweeps(&space, run), func(a, b float64) bool { return math.Abs(a-b) < 1e-11 }) {
			t.Errorf("the values differ on %v nodes", counts)
		}
	}
}

func TestCostCoversTheMemoryTaken(t *testing.T) {
	for _, counts := range [][]int{{200, 150}, {7, 900}, {30, 41, 25}, {7, 90, 7}} {
		var space scheme.Workspace
		space.Begin(t.Context())
		if _, err := (sweeps{}).March(&space, unevenRun(1, counts...)); err != nil {
			t.Fatal(err)
		}
		var sizes []float64
		for _, count := range counts {
			sizes = append(sizes, float64(count))
		}
		if said, taken := (sweeps{}).Cost(sizes, 1).Bytes, float64(space.Bytes()); said < taken || said > 1.5*taken {
			t.Errorf("%v nodes: Cost says %g bytes, and %g were taken", counts, said, taken)
		}
	}
}

func TestMarchStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var space scheme.Workspace
	space.Begin(ctx)
	if _, err := (sweeps{}).March(&space, unevenRun(math.MaxInt32, 20, 20)); err == nil {
		t.Error("it ran to the end")
	}
}

// BenchmarkSweeps runs grids of the sizes in choi-2015's Tables 2 and 3, and one of a refined solve.
func BenchmarkSweeps(b *testing.B) {
	for _, counts := range [][]int{{61, 61}, {151, 151}, {601, 601}, {31, 31, 31}, {61, 61, 61}, {101, 101, 101}} {
		for _, version := range []string{"plain", "kernel"} {
			b.Run(fmt.Sprintf("%d-assets/%d/%s", len(counts), counts[0], version), func(b *testing.B) {
				var space scheme.Workspace
				run := unevenRun(20, counts...)
				for b.Loop() {
					space.Begin(b.Context())
					if version == "plain" {
						plainSweeps(&space, run)
					} else if _, err := (sweeps{consistentFaces}).March(&space, run); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*run.Steps*run.Mesh.Len()*len(counts)), "ns/node-sweep")
			})
		}
	}
}
