package shrinking

import (
	"math"

	"boundless/internal/engine/papers/internal/spotgrid"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// Tuning sets up a method's refining grids.
type Tuning struct {
	// StepRatio is sigma^2 dt / h^2 on each axis, with h the spacing of the log of the spot.
	StepRatio float64
	// Paired runs each grid with N and with 2N steps and takes 2u(2N) - u(N),
	// for a method whose error has a term in dt/h.
	Paired bool
	// Mirrored is that of the Layout.
	Mirrored bool
}

// refiningPlan has the grids that refine to a tolerance.
//
// The papers stretch their nodes so that each sits at the same share of the
// stability limit, which makes them geometric. Here that rule runs both ways
// from the spot, and the uniform zone has no width: no part of the grid is then
// finer than it need be, and the error has no seam.
type refiningPlan struct {
	plan
	tuning Tuning
	// steps and logSteps describe level 0.
	steps    float64
	logSteps models.Vector
	// down and up are the log distances from the centre to the frozen ends.
	centres, down, up models.Vector
	magnitude, miss   float64
}

const (
	// coarsestNodes is the least number of nodes per standard deviation.
	coarsestNodes = 4
	// fractionalCoarsening starts the fractional model, whose levels are dear, on a wider spacing.
	fractionalCoarsening = 1.5
	// tightestCorrelation is the largest at which the narrow direction is still affordable.
	tightestCorrelation = 0.995
)

func newRefiningPlan(method Method, task *Task) (scheme.Plan, error) {
	if math.Abs(task.Correlation) > tightestCorrelation {
		return nil, task.refuse("a correlation so near 1 or -1, which leaves too narrow a spread across the diagonal")
	}
	p := &refiningPlan{plan: newPlan(method, task), tuning: method.Tuning(task)}
	p.setConvergence()

	frame := spotgrid.NewFrame(task.Market, task.Expiry, task.Steady())
	p.centres, p.magnitude = frame.Spots, task.magnitude(frame.Spots)
	const shareOfTolerance, loosestMiss = 1e-3, 1e-6
	p.miss = loosestMiss
	if allowed := shareOfTolerance * task.DomainTolerance / (p.magnitude * frame.Discount()); allowed < loosestMiss {
		p.miss = max(allowed, roundoff)
	}
	for k := range task.Assets {
		asset := &task.Assets[k]
		p.down[k], p.up[k] = task.reach(asset, frame.Rate, frame.Drifts[k], p.miss)
		if !task.representable(p.centres[k], p.down[k], p.up[k]) {
			return nil, task.refuse("a spread of spots so wide that a grid in the spot would overflow")
		}
		nodes := asset.Highest * math.Sqrt(task.Clock) / task.coarsestStep(asset, &frame, k)
		p.steps = max(p.steps, math.Ceil(nodes*nodes/p.tuning.StepRatio))
	}
	for k, asset := range task.Assets {
		p.logSteps[k] = asset.Highest * math.Sqrt(task.Clock/(p.steps*p.tuning.StepRatio))
	}

	const withCoarser = 1.4 // the levels before the last that an estimate needs
	cost := p.Cost(scheme.LevelsToEstimate - 1)
	cost.Work *= withCoarser
	if !spotgrid.Fits(cost, 1+scheme.Reruns(task.Greeks&^p.traits.Supplies, len(task.Assets)), task.Limit) {
		return nil, task.refuse("these volatilities, rates and Greeks within the work limit")
	}
	return p, nil
}

// setConvergence says how far to trust the levels. After extrapolation the error is of third order or better.
// The constants were fitted to the audit's papers' families.
func (p *refiningPlan) setConvergence() {
	t := &p.traits
	switch {
	case len(p.task.Assets) == 2:
		// Halving the spacing costs 16 times the work, so a level goes half as far.
		t.Convergence, t.LevelsPerHalving = scheme.Convergence{Name: "shrinking: two assets", Ratio: 2, Decay: 2.5, Safety: 2.5}, 2
	case p.task.Steady():
		t.Convergence = scheme.Convergence{Name: "shrinking: one asset", Ratio: 4, Decay: 6, Safety: 2.5}
	default:
		// The solution keeps kinks, at a surface's knots or at the strike, and converges less evenly.
		t.Convergence = scheme.Convergence{Name: "shrinking: local or fractional", Ratio: 4, Decay: 4, Safety: 3}
	}
	if p.task.Steady() {
		t.Supplies = models.ParameterGreeks
	}
}

// coarsestStep returns the widest spacing in the log of the spot at which the error is already of second order.
func (t *Task) coarsestStep(asset *Asset, frame *spotgrid.Frame, k int) float64 {
	// The payoff's growth bends the solution within 1/growth, and above the
	// first power it makes an error that compounds as tilt^4.
	tilt := t.Growth * asset.StdDev
	demand := max(1, tilt)
	if t.Growth > 1 {
		demand = max(demand, tilt*tilt/3)
	}
	// Drift must not outrun diffusion, nor discounting the time step.
	demand = max(demand, math.Abs(frame.Drifts[k])*t.Clock/asset.StdDev, math.Abs(frame.Rate)*t.Clock)
	// Across the diagonal the standard deviation is only sqrt(2 (1 - |rho|)) of an axis's.
	demand = max(demand, 0.6/math.Sqrt(2*(1-math.Abs(t.Correlation))))

	step := asset.StdDev / (coarsestNodes * demand)
	if t.Fractional() {
		step *= fractionalCoarsening
	}
	if surface := t.Market.Surface(); surface != nil {
		step = min(step, surfaceStep(surface, t.Expiry, t.neighbourhood(asset), asset.Resolved))
	}
	return step
}

func (p *refiningPlan) layout(level int) Layout {
	// The steps grow as 1/h^2, and stay whole.
	growth := math.Pow(p.traits.Ratio, float64(level))
	layout := Layout{Steps: spotgrid.Count(p.steps * growth), Mirrored: p.tuning.Mirrored}
	for k := range p.task.Assets {
		logStep := p.logSteps[k] / math.Sqrt(growth)
		layout.Axes = append(layout.Axes,
			geometricAxis(p.centres[k], logStep, math.Ceil(p.down[k]/logStep), math.Ceil(p.up[k]/logStep)))
	}
	return layout
}

func doubled(layout Layout) *Layout {
	layout.Steps = spotgrid.Count(2 * float64(layout.Steps))
	return &layout
}

// Cost implements scheme.Plan.
func (p *refiningPlan) Cost(level int) scheme.Cost {
	layout := p.layout(level)
	cost := p.cost(&layout)
	if p.tuning.Paired {
		second := p.cost(doubled(layout))
		cost.Work, cost.Bytes, cost.TimeSteps = cost.Work+second.Work, cost.Bytes+second.Bytes, second.TimeSteps
	}
	return cost
}

// Solve implements scheme.Plan.
func (p *refiningPlan) Solve(space *scheme.Workspace, run scheme.Run, out scheme.Outputs) error {
	layout := p.layout(run.Level)
	frame := spotgrid.NewFrame(run.Market, p.task.Expiry, p.task.Steady())
	grid := p.task.build(space, &layout, run.Market, &frame, true)
	v, err := grid.solve(p.method, layout.Steps)
	if single := v; p.tuning.Paired && err == nil {
		v, err = grid.solve(p.method, 2*layout.Steps)
		v.Price += v.Price - single.Price
		for q := range v.Greeks.Known.Quantities(len(layout.Axes)) {
			v.Greeks.Set(q, 2*v.Greeks.At(q)-single.Greeks.At(q))
		}
	}
	if p.task.Fractional() {
		grid.resolveCusp(&v.Greeks)
	}
	// Each end may cost miss, at either of the two terms in magnitude's bound.
	ends := 4 * float64(len(layout.Axes))
	rounding := 8 * roundoff * math.Sqrt(float64(layout.Steps))
	if !p.task.Steady() {
		rounding = 8 * roundoff * float64(layout.Steps)
	}
	noise := frame.Discount()*(p.magnitude*(ends*p.miss+rounding)+negligible) + rounding*math.Abs(v.Price)
	out.Report(0, scheme.Reading{Value: v.Price, Noise: noise}, &v.Greeks)
	return err
}
