package shrinking

import (
	"math"
	"slices"

	"boundless/internal/engine/papers/internal/spotgrid"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

const (
	// lift is added to every starting value. It keeps those that would decay to 0 out of the slow subnormal range.
	lift = 1e-150
	// negligible values, the lift among them, are read as 0.
	negligible = 1e-140
)

// grid is a built layout, with its starting values.
type grid struct {
	task   *Task
	space  *scheme.Workspace
	layout *Layout
	market *models.Market
	frame  *spotgrid.Frame
	axes   [][]float64
	probes []spotgrid.Probe
	start  []float64
	// smooth says that kinks are projected on the nodes, not sampled.
	smooth bool
}

func (t *Task) build(space *scheme.Workspace, layout *Layout, market *models.Market, frame *spotgrid.Frame, smooth bool) *grid {
	g := &grid{task: t, space: space, layout: layout, market: market, frame: frame, smooth: smooth}
	for k, axis := range layout.Axes {
		nodes := space.Floats(axis.Count)
		axis.Fill(nodes)
		g.axes, g.probes = append(g.axes, nodes), append(g.probes, spotgrid.NewProbe(nodes, frame.Spots[k]))
	}
	if layout.Staggered {
		readMidway(&g.probes[0], g.axes[0], frame.Spots[0])
	}
	mesh := spotgrid.NewMesh(g.axes...)
	g.start = space.Floats(mesh.Len())
	if !t.Steady() {
		mesh.Cusp = frame.Spots[0]
	}
	if smooth {
		mesh.Project(g.start, t.Contract.Payoff)
	} else {
		mesh.Sample(g.start, t.Contract.Payoff)
	}
	for i := range g.start {
		g.start[i] += lift
	}
	if layout.Mirrored {
		g.mirror()
	}
	return g
}

// readMidway reads a spot midway between two nodes from those two, as jeong-2018 does.
func readMidway(probe *spotgrid.Probe, nodes []float64, spot float64) {
	below, above := nodes[probe.First+1], nodes[probe.First+2]
	if gap := above - below; probe.Count == 4 && math.Abs(spot-(below+above)/2) <= spotgrid.OnNode*gap {
		probe.Value, probe.Slope = [4]float64{0, 0.5, 0.5, 0}, [4]float64{0, -1 / gap, 1 / gap, 0}
	}
}

// mirror puts the first axis in descending order. The weights' formulas hold for negative spacings too.
func (g *grid) mirror() {
	slices.Reverse(g.axes[0])
	slices.Reverse(g.start)
	for row := range slices.Chunk(g.start, len(g.start)/len(g.axes[0])) {
		slices.Reverse(row)
	}
	probe := &g.probes[0]
	probe.First = len(g.axes[0]) - probe.First - probe.Count
	for _, weights := range [...]*[4]float64{&probe.Value, &probe.Slope, &probe.Curvature} {
		slices.Reverse(weights[:probe.Count])
	}
}

// Run is one march over a grid. Time level 0 is expiry.
type Run struct {
	Task  *Task
	Space *scheme.Workspace
	// Levels is the last time level that will be asked for.
	Levels int
	// Start holds the values at expiry, with the last axis contiguous. It must not be changed.
	Start []float64
	Lines []Line
	// Decay is the rate times Task.Step scale.
	Decay float64
	// Cross is the correlation times Task.Step scale.
	Cross float64
	// Forward is that of the Layout.
	Forward bool

	local *localWeights
}

// Line holds one axis's weights, by node. All are 0 at both ends, where the
// asset stands still: at a spot of 0 that is the equation itself.
type Line struct {
	Nodes []float64
	// Below and Above are the A and C of spotgrid.Difference, times Task.Step scale.
	Below, Above []float64
	// Forward and Backward are sigma S over the spacing to the next node and to
	// the one before. They are set with two assets.
	Forward, Backward []float64

	lastRead int
}

// Live returns how many nodes of an axis can still reach the read-out from a time level.
func (r *Run) Live(axis, level int) int {
	return min(r.Horizon(axis, level), len(r.Lines[axis].Nodes))
}

// Horizon is Live on an axis without end. It falls by one at each level.
func (r *Run) Horizon(axis, level int) int { return r.Lines[axis].lastRead + 1 + r.Levels - level }

// Reweigh sets the weights for the step that ends at a time level. Only local volatility changes them.
func (r *Run) Reweigh(level int) {
	if r.local != nil {
		r.local.set(&r.Lines[0], level, r.Live(0, level))
	}
}

func (g *grid) newRun(steps int) *Run {
	stepScale := g.task.StepScale(steps)
	run := &Run{
		Task: g.task, Space: g.space, Levels: steps + 1, Start: g.start,
		Decay: g.frame.Rate * stepScale, Forward: g.layout.Forward,
	}
	for k, nodes := range g.axes {
		sigma := g.market.Volatility(k)
		line := g.weigh(nodes, sigma*sigma*stepScale, g.frame.Drifts[k]*stepScale)
		line.lastRead = g.probes[k].First + g.probes[k].Count - 1
		if len(g.axes) == 2 {
			run.Cross = g.market.Model.Correlation(0, 1) * stepScale
			line.Forward, line.Backward = g.space.Floats(len(nodes)), g.space.Floats(len(nodes))
			for i := 1; i < len(nodes)-1; i++ {
				line.Forward[i], line.Backward[i] = sigma*nodes[i]/(nodes[i+1]-nodes[i]), sigma*nodes[i]/(nodes[i]-nodes[i-1])
			}
		}
		run.Lines = append(run.Lines, line)
	}
	if g.market.Surface() != nil {
		run.local = g.newLocalWeights(steps)
	}
	return run
}

func (g *grid) weigh(nodes []float64, variance, drift float64) Line {
	line := Line{Nodes: nodes, Below: g.space.Floats(len(nodes)), Above: g.space.Floats(len(nodes))}
	for i := range nodes {
		line.Below[i], line.Above[i] = g.layout.Difference.Weights(nodes, i, variance, drift)
	}
	return line
}

// solve marches to today and one step on. In the papers' own frame theta is the
// central difference over the last three levels, which holds for any model.
func (g *grid) solve(method Method, steps int) (models.Valuation, error) {
	marcher := method.March(g.newRun(steps))
	value := func(i, j, _ int) float64 {
		if u := marcher.Value(i, j); !(math.Abs(u) < negligible) {
			return u
		}
		return 0
	}
	var readings [3]spotgrid.Reading
	for n, level := 0, 0; n < len(readings); n++ {
		if err := marcher.Advance(level, steps-1+n); err != nil {
			return models.Valuation{}, err
		}
		level, readings[n] = steps-1+n, spotgrid.ReadProbes(g.probes, value)
	}
	v := g.frame.Value(&readings[1])
	if !g.smooth || !g.task.Steady() {
		v.Greeks.Theta = (readings[0].Value - readings[2].Value) * float64(steps) / (2 * g.task.Expiry)
	}
	return v, nil
}
