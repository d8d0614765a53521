// Package worstof is the cone for a schedule on the worst performance of two or three assets.
//
// Each axis is one asset's Brownian motion, so that "W is above a level" is a product of one step on each
// axis, which projects onto the nodes to eighth order. The correlations go into the diffusion instead, as
// Gaussian blurs along a few lines of the lattice. docs/autocallable.md has the method and its limits.
package worstof

import (
	"math"
	"slices"

	"boundless/internal/engine/schedule"
	"boundless/internal/engine/scheme"
	"boundless/internal/engine/tail"
	"boundless/internal/models"
)

// Exclusions says in words which combinations Plan refuses.
func Exclusions() []string {
	return []string{"an autocallable on a hand-set grid, or on three assets whose correlation matrix is all but singular"}
}

type plan struct {
	problem scheme.Problem
	sheets  []sheet
	// size is the largest amount at stake, and stdDevs how far the grids reach.
	size, stdDevs float64
	// thinnest is the least standard deviation of one axis, given the others.
	thinnest float64
}

// sheet is the layers that share a grid: one, with any that it reads.
type sheet struct {
	layers []int
	// dates hold the layers' events, but for those of the watch. The last is expiry.
	dates []schedule.Date
	watch watch
}

// Plan lays out the grids for a note on several assets.
func Plan(problem scheme.Problem) (scheme.Plan, error) {
	if problem.Grid != nil {
		return nil, models.Refuse("/method/grid", "an autocallable on several assets takes its steps from its dates; leave the grid out, and set a tolerance")
	}
	p := &plan{problem: problem, thinnest: thinnest(problem.Market)}
	if _, ok := decompose(problem.Market, longestLine); !ok {
		return nil, models.Refuse("/market/correlations",
			"is all but singular: the other assets leave one of them %.2g of its volatility, which an autocallable's grid cannot follow; move the correlations a little towards 0", p.thinnest)
	}
	p.size = problem.Size() * math.Exp(max(0, -problem.Market.Interest(problem.Contract.Expiry)))
	const clippingShare = 0.1 // of the tolerance
	p.stdDevs = min(max(tail.TightReach(clippingShare*problem.DomainTolerance/p.size/float64(2*len(problem.Market.Assets))), 4), 8)
	for k := range problem.Schedule.Layers {
		if k == 0 || !readsAnother(problem.Schedule, k) {
			p.sheets = append(p.sheets, sheet{})
		}
		s := &p.sheets[len(p.sheets)-1]
		s.layers = append(s.layers, k)
	}
	for i := range p.sheets {
		p.sheets[i].gather(&problem)
	}
	return p, nil
}

func readsAnother(s *schedule.Schedule, layer int) bool {
	for _, event := range s.Events {
		if event.Layer == layer && event.Trigger.Source != schedule.NoSource {
			return true
		}
	}
	return false
}

// gather sorts the events of the sheet's layers into its dates and its watch.
func (s *sheet) gather(problem *scheme.Problem) {
	all := problem.Schedule
	for _, date := range all.Dates {
		var own schedule.Events
		for _, event := range date.Events {
			switch {
			case !slices.Contains(s.layers, event.Layer):
			case event.Trigger.Lower > 0:
				s.watch.event, s.watch.times = event, append(s.watch.times, date.Time)
			default:
				own = append(own, event)
			}
		}
		if own != nil || date.Time == all.Expiry() {
			s.dates = append(s.dates, schedule.Date{Time: date.Time, Events: own})
		}
	}
	if barrier := all.Layers[s.layers[0]].Barrier; barrier != nil {
		s.watch.event, s.watch.continuous = schedule.Event{Kind: schedule.Replace, Layer: s.layers[0], Trigger: barrier}, true
	}
	s.watch.prepare(problem)
}

// How the levels converge. The excess gap of a thinned watch halves from one to the next, and leaves an error in proportion.
// The nodes' own error is of higher order, unless two assets move as one: a corner between their levels then leaves one of first order.
var (
	apart    = scheme.Convergence{Name: "cone: notes on several assets", Ratio: 2, Decay: 4, FirstDecay: 8, Safety: 1.5, Roughness: 4}
	together = scheme.Convergence{Name: "cone: notes on assets that move as one", Ratio: 2, Decay: 2, Safety: 5, Roughness: 4}
)

// Traits implements scheme.Plan.
func (p *plan) Traits() scheme.Traits {
	market, expiry := p.problem.Market, p.problem.Contract.Expiry
	traits := scheme.Traits{Convergence: apart, LevelsPerHalving: 2, CorrelationBump: min(max(p.thinnest*p.thinnest/8, 0.002), 0.02)}
	if p.thinnest < 0.12 {
		traits.Convergence = together
	}
	// A narrow bump would magnify the error that a level's place among the nodes leaves.
	const share = 0.04
	traits.RateBump = math.Inf(1)
	for i := range market.Assets {
		volatility := max(market.Volatility(i), 0.02)
		traits.VolatilityBumps[i], traits.RateBump = share*volatility, min(traits.RateBump, share*volatility/math.Sqrt(expiry), 0.005)
	}
	return traits
}

// The work, in nanoseconds, of a kernel's call on a row and on each node of it; and of a node's move to another grid.
const rowWork, nodeWork, regridWork = 20, 0.4, 6

// Cost implements scheme.Plan.
func (p *plan) Cost(level int) scheme.Cost {
	const finest = 14 // no limit allows more, and the mere list of steps would be long
	if level > finest {
		return scheme.Cost{Work: math.MaxFloat64, Bytes: math.MaxFloat64}
	}
	var cost scheme.Cost
	f := newFrame(&p.problem, p.problem.Market)
	for i := range p.sheets {
		s := &p.sheets[i]
		stages := p.layOut(s, f, level)
		layers, steps := float64(len(s.layers)), 0
		for k, st := range stages {
			passes := 0.0
			for _, step := range st.steps {
				passes += 1 + float64(len(step.events))/layers
				for _, l := range f.lines {
					passes += math.Ceil(l.variance * step.gap / (st.h * st.h * widestBlur))
				}
			}
			if steps += len(st.steps); k == 0 {
				passes += rampPasses
			}
			cost.Work += layers*(passes*st.passWork()+regridWork*st.nodes()) + 2000*float64(len(st.steps))
			cost.Nodes = max(cost.Nodes, int(min(st.nodes(), math.MaxInt32)))
		}
		cost.Bytes, cost.TimeSteps = cost.Bytes+8*2*layers*room(stages, f.pad)+rampBytes(&stages[0].box), max(cost.TimeSteps, steps)
	}
	return cost
}

// Solve implements scheme.Plan.
func (p *plan) Solve(space *scheme.Workspace, run scheme.Run, out scheme.Outputs) error {
	f := newFrame(&p.problem, run.Market)
	price := scheme.Reading{Truncation: p.size * float64(len(run.Market.Assets)) * tail.Escape(p.stdDevs), Noise: 1e-12 * p.size}
	greeks, finest := models.Greeks{Known: models.SpotGreeks}, math.Inf(1)
	for i := range p.sheets {
		s := &p.sheets[i]
		r := rollback{frame: f, sheet: s, schedule: p.problem.Schedule, space: space}
		if err := r.run(p.layOut(s, f, run.Level)); err != nil {
			return err
		}
		for k, layer := range s.layers {
			price.Value += r.read(k, p.problem.Schedule.Layers[layer].Weight, &greeks)
		}
		s.watch.addErrors(&price, p.size, run.Level)
		finest = min(finest, r.h)
	}
	for a := range run.Market.Assets { // the volatility that was lent, times a bound on vega
		price.Noise += (f.volatilities[a] - run.Market.Volatility(a)) * 0.4 * p.size * math.Sqrt(p.problem.Contract.Expiry)
	}
	spots := run.Market.Spots()
	greeks.Theta = run.Market.Theta(&spots, price.Value, &greeks)
	out.Report(0, price, &greeks)
	for i := range out {
		if q := out[i].Quantity; q.Greek == models.Gamma { // rounding, which counts where an asset has next to no volatility
			out[i].Noise += 2e-15 * p.size / (finest * finest * f.volatilities[q.I] * spots[q.I] * f.volatilities[q.J] * spots[q.J])
		}
	}
	return nil
}
