// Package implicit is the unconditionally stable scheme on one asset, for
// markets in which explicit steps are too short.
//
// It takes TR-BDF2 steps on a graded mesh in the spot, with a node on every
// level and on every knot of a surface, and solves each step's exercise exactly.
// Each level halves the cells and the steps. At a spot of 0 the equation holds by
// itself, and the top node grows as the payoff does, so no boundary value is needed.
package implicit

import (
	"math"

	"boundless/internal/engine/mesh"
	"boundless/internal/engine/profile"
	"boundless/internal/engine/scheme"
	"boundless/internal/engine/tail"
	"boundless/internal/models"
)

// Scheme implements scheme.Scheme.
type Scheme struct{}

// Info implements scheme.Scheme.
func (Scheme) Info() scheme.Info {
	return scheme.Info{
		Name:    models.SchemeImplicit,
		Summary: "Unconditionally stable steps on a graded grid in the spot, for steep or rough local volatility, for two volatilities, for barriers with a window, and for knock-ins with early exercise.",
		Covers: []scheme.Coverage{{
			Assets: 1, Payoffs: append(scheme.Payoffs(1), models.PayoffAutocallable), GridFields: []string{"time_steps"}, Ladder: true,
			Models: []string{models.ModelBlackScholes, models.ModelLocalVolatility, models.ModelVolatilityRange, models.ModelTransactionCosts}, Features: append(scheme.OneAssetFeatures(), scheme.BarrierWindow),
			Exclusions: []string{"volatility * sqrt(expiry) at the spot below 0.00001, or above 5 (5 / power for a power above 1)", nonlinearExclusion},
		}},
	}
}

const (
	// density and baseSteps are level 0's nodes across a standard deviation, and its steps to a lone expiry.
	density, baseSteps = 5, 8
	// Below narrowestStdDev rounding swamps the second differences. Above widestStdDev the value comes from beyond the mesh.
	narrowestStdDev, widestStdDev = 1e-5, 5
)

type plan struct {
	problem scheme.Problem
	payoffs []profile.Payoff
	// nodes and periods are level 0's.
	nodes   []float64
	periods []mesh.Period
	// stdDev is the typical one to expiry, and size the largest amount at stake.
	stdDev, size float64
	// stdDevs holds what is left of stdDev at each time that is read.
	stdDevs []float64
	// clipping bounds the error from the mesh's ends.
	clipping float64
	// exercising is true if a layer may be exercised at any moment.
	exercising bool
	// nonlinear is nil unless the market has two volatilities.
	nonlinear *nonlinear
}

// Plan implements scheme.Scheme.
func (Scheme) Plan(problem scheme.Problem) (scheme.Plan, error) {
	market, expiry := problem.Market, problem.Contract.Expiry
	spot := market.Assets[0].Spot
	nonlinear, err := newNonlinear(&problem)
	if err != nil {
		return nil, err
	}
	p := &plan{problem: problem, nonlinear: nonlinear}
	for i := range problem.Schedule.Layers {
		layer := &problem.Schedule.Layers[i]
		p.payoffs, p.exercising = append(p.payoffs, profile.NewPayoff(layer, spot)), p.exercising || layer.ExerciseFrom < expiry
	}
	p.size = profile.Magnitude(&problem, p.payoffs)
	spread, widest := p.spread()
	power := max(p.payoffs[0].Power, 1)
	if p.stdDev = spread.StdDev(0, expiry); p.stdDev < narrowestStdDev || power*p.stdDev > widestStdDev {
		return nil, models.Refuse("/method/scheme", "implicit needs volatility * sqrt(expiry) at the spot from %g to %.3g, and here it is %.3g",
			narrowestStdDev, widestStdDev/power, p.stdDev)
	}
	// One mesh serves only the times that have much of the standard deviation still to come.
	p.problem.KeepLater(func(t float64) bool { return spread.StdDev(t, expiry) >= p.stdDev/2 })
	p.stdDevs = []float64{p.stdDev}
	for _, t := range p.problem.Later {
		p.stdDevs = append(p.stdDevs, spread.StdDev(t, expiry))
	}
	// The mesh is graded, so a wide margin costs few nodes.
	stdDevs := min(tail.Reach(min(problem.DomainTolerance/p.size, 1)/1e4), 9)
	spread.Down, spread.Up = stdDevs*widest+widest*widest/2, stdDevs*widest+(power-0.5)*widest*widest
	p.clipping = 4 * p.size * tail.Escape(stdDevs)

	fineness := 1.0
	if problem.Grid != nil {
		fineness = float64(problem.Grid.TimeSteps) / baseSteps
		if fineness == 0 {
			fineness = 16
		}
	}
	layout := mesh.ForProblem(&p.problem, p.payoffs, spread)
	layout.Density, layout.Widest = density*min(max(fineness, 0.5), 256), layout.Widest/min(max(fineness, 1), 256)
	if surface := market.Surface(); surface != nil {
		layout.Knots = surface.Spots
	}
	if nonlinear != nil {
		p.crowdJumps(&layout)
	}
	p.nodes = layout.Nodes()
	p.periods = mesh.Timeline(problem.Schedule, market.AppendKnots(nil), baseSteps*fineness, func(start, end float64) float64 {
		if problem.Grid != nil {
			return 0
		}
		// A step should hold a small share of the variance, drift under a node's width, and little growth.
		own, drift := spread.StdDev(start, end)/p.stdDev, math.Abs(market.Growth(0, end)-market.Growth(0, start))
		growth := power*(power-1)*own*own*p.stdDev*p.stdDev/2 + power*drift + math.Abs(market.Interest(end)-market.Interest(start))
		return min(max(baseSteps*own*own, density*drift/p.stdDev, 8*growth), 256)
	}, p.problem.Later...)
	return p.paired(), nil
}

// spread returns the typical standard deviations, and a bound on that to expiry at any spot.
func (p *plan) spread() (spread mesh.Spread, widest float64) {
	market, expiry := p.problem.Market, p.problem.Contract.Expiry
	if model, two := market.Model.(models.TwoVolatilities); two {
		return nonlinearSpread(model, expiry)
	}
	surface := market.Surface()
	if surface == nil {
		spread.StdDev = func(from, to float64) float64 { return math.Sqrt(max(market.Variance(to)-market.Variance(from), 0)) }
		return spread, spread.StdDev(0, expiry)
	}
	// A curve of the variance near the spot, and the sum of the highest variance of each period.
	var typical models.BlackScholes
	variance, highest, start := 0.0, 0.0, 0.0
	for _, date := range p.problem.Schedule.Cut(market.AppendKnots(nil)) {
		early, late, top := surface.After(start), surface.Before(date.Time), 0.0
		for k := range surface.Spots {
			top = max(top, early.At(k), late.At(k))
		}
		near, middle := 0.0, (start+date.Time)/2
		for _, offset := range [...]float64{-0.5, -0.2, 0, 0.2, 0.5} {
			near += surface.At(middle, market.Assets[0].Spot*math.Exp(offset*math.Sqrt(variance+top*top*(middle-start)/100))) / 5
		}
		near = max(near, top/200)
		variance, highest, start = variance+near*near*(date.Time-start), highest+top*top*(date.Time-start), date.Time
		typical.Curve = append(typical.Curve, models.CurvePoint{Time: start, Value: math.Sqrt(variance / start)})
	}
	spread.StdDev = func(from, to float64) float64 { return math.Sqrt(max(typical.Variance(to)-typical.Variance(from), 0)) }
	return spread, math.Sqrt(highest)
}

// How the levels converge. Each was fitted to the audit's families of that kind, under "scheme": "implicit".
var (
	linear = scheme.Convergence{Name: "implicit: no American exercise", Ratio: 4, Decay: 10, Safety: 1.2, Roughness: 4}
	// An exercise boundary or a fractional power leaves an error that does not extrapolate.
	uneven = scheme.Convergence{Name: "implicit: American", Ratio: 4, Decay: 5, Safety: 2, Roughness: 4}
)

// Traits implements scheme.Plan.
func (p *plan) Traits() scheme.Traits {
	traits := scheme.Traits{Convergence: linear, LevelsPerHalving: 1, LaterTimes: len(p.problem.Later)}
	expiry := p.problem.Contract.Expiry
	traits.SetBumps(2e-3, p.stdDev/math.Sqrt(expiry), expiry)
	if p.exercising || p.payoffs[0].Singular {
		traits.Convergence = uneven
	}
	if p.problem.Contract.Exercise != models.European {
		// A bump that moves the boundary across some nodes averages out its place among them.
		traits.SetBumps(4e-2, p.stdDev/math.Sqrt(expiry), expiry)
		traits.RateBump = scheme.ClearOfZero(traits.RateBump, p.problem.Market)
	}
	if p.nonlinear != nil {
		p.setNonlinearTraits(&traits)
	}
	if surface := p.problem.Market.Surface(); surface != nil && surface.Lowest() > 0 {
		traits.VolatilityBumps[0] = min(traits.VolatilityBumps[0], max(surface.Lowest()/20, traits.VolatilityBumps[0]/100))
	}
	return traits
}

// The work, in nanoseconds, on one node: in a step, for a surface in a step, and in an event or a period's set-up.
const stepWork, surfaceWork, eventWork = 9, 5, 25

// Cost implements scheme.Plan.
func (p *plan) Cost(level int) scheme.Cost {
	parts := math.Ldexp(1, level)
	nodes, layers := float64(len(p.nodes)-1)*parts+1, float64(len(p.payoffs))
	steps, events := 0.0, 0.0
	for i := range p.periods {
		steps, events = steps+float64(p.periods[i].Steps)*parts, events+float64(len(p.periods[i].Events))
	}
	work := nodes*(steps*p.stepWork()+eventWork*(layers*(events+2)+float64(len(p.periods))/2)) + 100*steps + 200*float64(p.problem.Points())
	return scheme.Cost{
		Work: work, Bytes: 8 * nodes * (sharedBuffers + layerBuffers*layers), Nodes: int(min(nodes, math.MaxInt32)), TimeSteps: int(min(steps, math.MaxInt32)),
	}
}

// stepWork is that of one node in one step, for all layers.
func (p *plan) stepWork() float64 {
	work := stepWork * float64(len(p.payoffs))
	if p.nonlinear != nil {
		work = policyWork * usualRounds
	}
	if p.problem.Market.Surface() != nil {
		work += surfaceWork
	}
	if p.exercising && (!p.payoffs[0].Vanilla || p.problem.Contract.Barrier != nil) {
		work += 3 * stepWork // policy iteration
	}
	return work
}
