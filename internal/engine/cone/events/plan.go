package events

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"boundless/internal/engine/profile"
	"boundless/internal/engine/schedule"
	"boundless/internal/engine/scheme"
	"boundless/internal/engine/tail"
	"boundless/internal/models"
)

// The limits of volatility * sqrt(expiry) * power. Beyond them the values on the
// grid overflow, or its nodes can no longer be told apart.
const (
	WidestStdDev    = 25
	NarrowestStdDev = 1e-7
)

// Exclusions says in words which combinations Plan refuses.
func Exclusions() []string {
	return []string{
		"a knock-in barrier with American or Bermudan exercise",
		"American exercise of a custom payoff with more than 64 jumps and downward bends",
		"early exercise, a barrier, a cash dividend or local volatility where volatility * sqrt(expiry) * power is above 25, or positive and below 1e-7",
	}
}

// Needed reports whether anything happens before expiry that can change the price.
func Needed(problem *scheme.Problem) bool {
	market, first := problem.Market, &problem.Schedule.Layers[0]
	if market.Surface() != nil || len(problem.Schedule.Layers) > 1 || first.Barrier != nil {
		return true
	}
	exercisable := first.ExerciseFrom < problem.Contract.Expiry
	for _, event := range problem.Schedule.Events {
		if event.Kind == schedule.Replace || event.Dividend.Amount != 0 {
			return true
		}
		exercisable = exercisable || event.Kind == schedule.Exercise
	}
	if !exercisable {
		return false
	}
	return len(market.Assets[0].Dividends) > 0 || slices.ContainsFunc(market.AppendKnots([]float64{0}), func(t float64) bool {
		return t < problem.Contract.Expiry && mayExercise(first.Payoff, market, t)
	})
}

// mayExercise reports whether exercise can beat holding at the rates just after t,
// with no barrier. For a vanilla it cannot unless s(qS - rK) > 0 somewhere in the money.
func mayExercise(payoff models.Payoff, market *models.Market, t float64) bool {
	vanilla, ok := payoff.(models.Vanilla)
	earned := market.ShortRate(t)
	forgone := earned - market.Carry(0, t)
	if vanilla.Side == models.Call {
		earned, forgone = forgone, earned
	}
	return !ok || earned > min(forgone, 0)
}

// layer is one layer of the schedule, with the grids that it needs.
type layer struct {
	*schedule.Layer
	index  int
	payoff profile.Payoff
	// trigger is the barrier, watched on dates or always, or nil.
	trigger *schedule.Trigger
	fixed   []fixedBoundary
	waits   []wait
	periods []period
	domain  domain
	corner  corner
	// coarse is true if the periods may do with fewer steps than usual: see plan.coarse.
	coarse bool
}

type plan struct {
	problem scheme.Problem
	layers  []layer
	// places holds the y of each spot, and one is room for it where there is a single spot.
	places []float64
	one    [1]float64
	// size is the largest amount at stake, and noise the error that no level reveals, as a share of it.
	size, noise float64
	stdDev      float64
	// exercising is true if exercise can pay at any moment of some period.
	exercising bool
	// tangents are the Greeks that can ride along with the price.
	tangents models.GreekSet
	// stillVega is the share of vega that accrues in periods with exercise and no variance.
	// The value does not paste smoothly there, so the tangent can miss much of that share.
	stillVega float64
	// truncation is that of the price at level 0, and truncationOrder the power of the steps by which it falls.
	truncation, truncationOrder float64
}

// Plan lays out the grids for a problem that Needed accepts.
func Plan(problem scheme.Problem) (scheme.Plan, error) {
	market := problem.Market
	spot := market.Assets[0].Spot
	p := &plan{problem: problem, layers: make([]layer, len(problem.Schedule.Layers))}
	p.places = slices.Grow(p.one[:0], len(problem.Spots))
	for _, other := range problem.Spots {
		p.places = append(p.places, math.Log(other/spot))
	}
	payoffs := make([]profile.Payoff, 0, 2)
	for i := range p.layers {
		l := &p.layers[i]
		l.Layer, l.index = &problem.Schedule.Layers[i], i
		l.payoff = profile.NewPayoff(l.Layer, spot)
		payoffs = append(payoffs, l.payoff)
		if l.trigger = problem.Schedule.Trigger(i); problem.Contract.Barrier != nil && l.trigger != nil && l.trigger.Source != schedule.NoSource {
			return nil, models.Refuse("/method/scheme", "cone does not price a knock-in with %s exercise", problem.Contract.Exercise)
		}
	}
	if stdDev := max(p.layers[0].payoff.Power, 1) * math.Sqrt(market.Variance(problem.Contract.Expiry)); stdDev > WidestStdDev || stdDev < NarrowestStdDev {
		return nil, models.Refuse("/option/expiry", "volatility * sqrt(expiry) * power is %.3g; with early exercise, a barrier, "+
			"a cash dividend or local volatility it must be 0, or from %g to %d", stdDev, NarrowestStdDev, WidestStdDev)
	}

	p.size, p.stdDev = profile.Magnitude(&problem, payoffs), market.StdDev(0, problem.Contract.Expiry)
	p.keepLater()
	base, bounded := 0.0, false
	for i := range p.layers {
		l := &p.layers[i]
		l.buildTimeline(&p.problem, i, problem.DomainTolerance/p.size)
		if err := l.buildFixedBoundaries(spot); err != nil {
			return nil, err
		}
		if err := l.buildDomain(&problem, problem.DomainTolerance/p.size); err != nil {
			return nil, err
		}
		p.exercising = p.exercising || slices.ContainsFunc(l.periods, func(s period) bool { return s.exercising })
		bounded = p.exercising || l.Barrier != nil
		base, l.corner = baseSteps(&problem, problem.Tolerance/p.size, bounded || l.domain.still), sharpCorner
		if p.quick() {
			base, l.corner = float64(evenCorner.steps), evenCorner
		}
		if l.coarse = p.coarse(); l.coarse {
			base /= 2
		}
		l.chooseSteps(market, base)
		// Each period is a fresh chance to pass the cone's sides.
		p.noise += 4 * tail.Escape(l.domain.stdDevs) * math.Log(2+float64(len(l.periods)))
		for i := range l.periods {
			s := &l.periods[i]
			if p.noise += s.padding; s.padding > 0 && s.exercising && market.VolatilityCurve() != nil {
				p.stillVega += math.Abs((market.AccruedVolatility(0, s.end) - market.AccruedVolatility(0, s.start)) / market.AccruedVolatility(0, problem.Contract.Expiry))
			}
		}
	}
	if bounded {
		p.setTruncation(base)
	}
	// Only an exercise boundary pastes smoothly. Under a surface the source would differ by node.
	if market.Surface() == nil && !p.mayMerge() && !adds(problem.Schedule) &&
		!slices.ContainsFunc(p.layers, func(l layer) bool { return len(l.fixed) > 0 || (p.exercising && l.payoff.Singular) }) {
		p.tangents = models.Vega | models.Rho | models.DividendRho
	}
	return p, nil
}

// setTruncation sizes the erratic error that boundaries add: a share of size * stdDev / steps^2.
// The shares are fitted with the constants of Traits, to the same contracts.
func (p *plan) setTruncation(base float64) {
	market, paid := p.problem.Market, &p.layers[0].payoff
	share, stdDev := 0.12, min(math.Sqrt(market.Variance(p.problem.Contract.Expiry)), 1)
	p.truncationOrder = 2
	switch {
	case p.regular() && len(market.Assets[0].Dividends) == 0 && !p.drifting():
		share = 0.05
	case p.exercising && paid.Singular && paid.Power < 1: // exercise begins at the strike, where the slope is infinite
		share, stdDev, p.truncationOrder = 0.5, math.Pow(stdDev, paid.Power), 1+paid.Power
	}
	size := p.problem.Size()
	if paid.IsPut() {
		size = max(size, paid.Line.Constant) // the error of a put's exercise boundary goes with its strike
	}
	p.truncation = share * size * stdDev / math.Pow(base, p.truncationOrder)
}

// regular reports whether the contract is a vanilla whose exercise boundaries meet no fixed boundary or curve's point, and so converge more evenly.
func (p *plan) regular() bool {
	market := p.problem.Market
	return p.layers[0].payoff.Vanilla && p.layers[0].trigger == nil && len(market.AppendKnots(nil)) == 0
}

// quick reports whether the tolerance is so loose that coarse levels, extrapolated, will do.
func (p *plan) quick() bool {
	return p.exercising && p.regular() && p.problem.Grid == nil && p.problem.Tolerance/p.size >= looseTolerance && !p.drifting()
}

// coarse reports whether a price alone is wanted, to a very loose tolerance, and the events are an average's rises, which only widen the value's shape.
func (p *plan) coarse() bool {
	dividends := p.problem.Market.Assets[0].Dividends
	return len(dividends) > 0 && dividends[0].Amount < 0 && p.problem.Grid == nil && p.problem.Greeks == 0 && p.problem.Tolerance/p.size >= 8*looseTolerance
}

// drifting reports whether the drift is so strong that it presses the premium into a layer that coarse levels do not resolve.
func (p *plan) drifting() bool {
	return math.Abs(p.problem.Market.Carry(0, 0))*p.problem.Contract.Expiry >= 0.7*p.stdDev
}

// mayMerge reports whether there can be two exercise boundaries, as at negative rates. Where they meet, a tangent is only of first order.
func (p *plan) mayMerge() bool {
	market := p.problem.Market
	return p.exercising && slices.ContainsFunc(market.AppendKnots([]float64{0}), func(t float64) bool {
		return max(market.ShortRate(t), market.ShortRate(t)-market.Carry(0, t)) < 0
	})
}

// looseTolerance is a share of the contract's size.
const looseTolerance = 3e-6

// baseSteps is the number of steps to expiry at level 0, before the periods' own
// needs. Boundaries and local volatility converge more slowly than events alone.
func baseSteps(problem *scheme.Problem, relativeTolerance float64, slow bool) float64 {
	if grid := problem.Grid; grid != nil {
		return float64(cmp.Or(grid.TimeSteps, 512))
	}
	steps := 16.0
	if slow {
		steps *= 2
	}
	if relativeTolerance < looseTolerance {
		steps *= 2
	}
	return steps
}

// How the levels converge, by the kind of contract. Each was fitted to the audit's families of that kind.
var (
	withEvents       = scheme.Convergence{Name: "cone: events and barriers", Ratio: 4, Decay: 6, Safety: 2, Roughness: 4}
	coarseAverage    = scheme.Convergence{Name: "cone: average, loose tolerance", Ratio: 4, Decay: 6, FirstDecay: 32, Safety: 2, Roughness: 4}
	plainAmerican    = scheme.Convergence{Name: "cone: American vanilla", Decay: 4, Safety: 1.5, Roughness: 4}
	quickAmerican    = scheme.Convergence{Name: "cone: American vanilla, loose tolerance", Ratio: 4, Decay: 5, FirstDecay: 32, Safety: 1.75, Roughness: 4}
	anyOtherAmerican = scheme.Convergence{Name: "cone: other American", Decay: 3, Safety: 2, Roughness: 4}
	// An exercise boundary beside a barrier can stall for some levels under a surface.
	crowdedUnderSurface = scheme.Convergence{Name: "cone: American barrier, local volatility", Ratio: 2, Decay: 2, Safety: 6, Roughness: 4}
	underSurface        = scheme.Convergence{Name: "cone: local volatility", Ratio: 2, Decay: 4, Safety: 2, Roughness: 4}
)

// Traits implements scheme.Plan.
func (p *plan) Traits() scheme.Traits {
	contract, market := p.problem.Contract, p.problem.Market
	traits := scheme.Traits{Convergence: withEvents, LevelsPerHalving: 2, LaterTimes: len(p.problem.Later), Supplies: p.tangents, Tangents: p.tangents != 0}
	volatility := math.Sqrt(market.Variance(contract.Expiry) / contract.Expiry)
	switch {
	case market.Surface() != nil:
		traits.Convergence, volatility = underSurface, max(market.Volatility(0), volatility/10)
		if p.exercising && p.layers[0].trigger != nil {
			traits.Convergence = crowdedUnderSurface
		}
	case p.coarse():
		traits.Convergence = coarseAverage
	case p.quick():
		traits.Convergence = quickAmerican
	case p.exercising && p.regular():
		traits.Convergence = plainAmerican
	case p.exercising:
		traits.Convergence = anyOtherAmerican
	}
	traits.SetBumps(2e-3, volatility, contract.Expiry)
	if contract.Exercise != models.European {
		traits.RateBump = scheme.ClearOfZero(traits.RateBump, market)
	}
	return traits
}

// Cost implements scheme.Plan.
func (p *plan) Cost(level int) scheme.Cost {
	var cost scheme.Cost
	for i := range p.layers {
		l, steps, widest := &p.layers[i], 0, 0
		l.layOut(level, p.problem.Market, func(s stage) {
			nodes := s.nodesAtMost()
			cost.Work += l.samplingWork(&s, p.problem.Market, nodes) + float64(s.steps)*l.stepWork(&s, p.problem.Market, nodes)
			steps, widest = steps+s.steps, max(widest, int(nodes))
			cost.Bytes += 8 * l.keptNodes(&s)
		})
		cost.Nodes, cost.TimeSteps = max(cost.Nodes, widest), max(cost.TimeSteps, steps)
		cost.Bytes += float64(8 * buffers * widest)
	}
	cost.Work *= 1 + 0.4*float64(bits.OnesCount(uint(p.tangents&p.problem.Greeks)))
	cost.Work += 100 * float64(p.problem.Points())
	return cost
}

// samplingWork is the time that setting up a stage takes, in nanoseconds.
func (l *layer) samplingWork(s *stage, market *models.Market, nodes float64) float64 {
	sampling := 500 + 5*nodes + 50*float64(len(l.payoff.Pieces))
	if s.opens {
		sampling += nodes * float64(10+20*len(s.period.events))
	}
	if market.Surface() != nil {
		sampling += 60*nodes + 20*float64(len(market.Surface().Spots))
	}
	return sampling
}

// stepWork is the time of one step, in nanoseconds.
func (l *layer) stepWork(s *stage, market *models.Market, nodes float64) float64 {
	fixed, perNode := 20+30*float64(len(l.fixed)), 0.25
	if market.Surface() != nil {
		perNode += 0.3
	}
	if s.period.exercising {
		fixed, perNode = fixed+50, perNode+0.1
		if !l.payoff.Vanilla {
			fixed, perNode = fixed+20*float64(len(l.payoff.Pieces)), perNode+0.4
		}
		if !l.payoff.Affine {
			perNode += 20
		}
	}
	return fixed + perNode*nodes
}
