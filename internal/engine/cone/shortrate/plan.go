// Package shortrate is the cone for options on bonds under Hull-White.
//
// Counted in bonds that mature at expiry, a value obeys the heat equation in the
// state y: the short rate less its mean, in units of its volatility. Mean reversion
// only shrinks y from date to date. So each stretch between two exercise dates has
// a grid of its own, with the cone's step, and no drift and no discounting.
package shortrate

import (
	"math"

	"boundless/internal/engine/cone/internal/lattice"
	"boundless/internal/engine/scheme"
	"boundless/internal/engine/tail"
	"boundless/internal/models"
)

// Covers says what Plan prices.
func Covers() scheme.Coverage {
	return scheme.Coverage{
		Assets: 1, Models: []string{models.ModelHullWhite}, Payoffs: []string{models.Bond{}.Name()},
		Features: []scheme.Feature{scheme.Bermudan, scheme.RateCurve}, GridFields: []string{"time_steps"},
		Exclusions: []string{"a bond whose log has a standard deviation above 4 on an exercise date"},
	}
}

const (
	// pass is how many steps one sweep over the nodes takes. A stretch of level 0 has a whole number of passes.
	pass = 4
	// wholeSteps is how many steps level 0 takes, at the least, through as much variance as the state has.
	wholeSteps = 12
	// steepestTilt bounds a payment's standard deviation in the log, so that its values stay within the range of kernel.Exp.
	steepestTilt = 4
)

// stretch is the time up to an exercise date from the one before, or from today.
type stretch struct {
	end float64
	// first is the index of the first cash flow that exercise at the end delivers.
	first int
	// shrink is the factor on the state from the start to the end, and variance what is added to it.
	shrink, variance float64
	// spread is the state's standard deviation at the end, and reach how far the grid goes each way.
	spread, reach float64
	// duration is that of the bond which matures at expiry, at the end.
	duration float64
	// steps is the count at level 0.
	steps float64
}

// grid returns a level's steps and spacing, and its nodes on each side of a state of 0.
func (s *stretch) grid(level int) (steps, h, half float64) {
	steps = math.Ldexp(s.steps, level)
	h = lattice.Spacing(s.variance / steps)
	return steps, h, math.Ceil(s.reach/h) + pass
}

type plan struct {
	problem   scheme.Problem
	bond      models.Bond
	model     models.HullWhite
	stretches []stretch
	// own is what the payments are worth in the problem's market.
	own worths
	// magnitude is the money at stake, and clipping bounds the error from the grids' ends.
	magnitude, clipping float64
}

// Plan lays out the stretches of a problem that Covers admits.
func Plan(problem scheme.Problem, bond models.Bond) (scheme.Plan, error) {
	model, _ := problem.Market.Model.(models.HullWhite)
	p := &plan{problem: problem, bond: bond, model: model, stretches: make([]stretch, 0, len(problem.Schedule.Dates))}
	expiry, dates, start := problem.Contract.Expiry, problem.Schedule.Dates, 0.0
	for i, date := range dates {
		if i+1 < len(dates) && !models.Later(dates[i+1].Time, date.Time) {
			continue
		}
		added := model.Spread(date.Time - start)
		p.stretches = append(p.stretches, stretch{
			end: date.Time, first: len(bond.CashFlows) - len(bond.After(date.Time)), shrink: math.Exp(-model.MeanReversion * (date.Time - start)),
			variance: added * added, spread: model.Spread(date.Time), duration: model.Duration(expiry - date.Time),
		})
		start = date.Time
	}
	p.own = p.worths(problem.Market, make([]float64, len(bond.CashFlows)+len(p.stretches)))
	p.magnitude = p.own.magnitude(p.stretches[0].first)

	count := float64(len(p.stretches))
	stdDevs := lattice.StdDevs(problem.DomainTolerance / (p.magnitude * count))
	p.clipping = p.magnitude * count * tail.Escape(stdDevs)
	maturity := bond.CashFlows[len(bond.CashFlows)-1].Time
	for k := range p.stretches {
		s := &p.stretches[k]
		// A payment's weight lies this many standard deviations from the middle.
		tilt := model.Sigma * s.spread * max(s.duration, model.Duration(max(maturity-s.end, 0))-s.duration)
		if tilt > steepestTilt {
			return nil, models.Refuse("/market/hull_white/volatility", "gives the log of a bond's price a standard deviation of %.3g at time %g, "+
				"and the grid needs at most %d; the volatility is absolute, so 100 basis points is 0.01", tilt, s.end, steepestTilt)
		}
		s.reach = (stdDevs + tilt) * s.spread
		s.steps = max(pass, wholeSteps*max(1, tilt*tilt)*s.variance/(s.spread*s.spread))
		if k+1 < len(p.stretches) { // the next date's kink has been smoothed over its own stretch alone
			next := &p.stretches[k+1]
			s.steps = max(s.steps, pass*s.variance*next.shrink*next.shrink/next.variance)
		}
		s.steps = pass * math.Round(s.steps/pass)
	}
	if problem.Grid != nil && problem.Grid.TimeSteps > 0 {
		return p, p.shareSteps(problem.Grid.TimeSteps)
	}
	return p, nil
}

// shareSteps divides a hand-set count among the stretches, by their needs.
func (p *plan) shareSteps(total int) error {
	spare := total - pass*len(p.stretches)
	if spare < 0 {
		return models.Refuse("/method/grid/time_steps", "must be at least %d, which is %d for each exercise date", total-spare, pass)
	}
	var needed, sum, given float64
	for k := range p.stretches {
		needed += p.stretches[k].steps
	}
	for k := range p.stretches {
		sum += p.stretches[k].steps
		due := math.Round(float64(spare) * sum / needed)
		p.stretches[k].steps, given = pass+due-given, due
	}
	return nil
}

// convergence holds on the audit's families of bond options. A bump moves each kink through
// its cell, so a Greek feels the erratic error about 2 pi times over for each node in a standard deviation.
var convergence = scheme.Convergence{Name: "cone: Hull-White", Ratio: 4, Decay: 8, FirstDecay: 16, Safety: 1.5, Roughness: 30}

// Traits implements scheme.Plan.
func (p *plan) Traits() scheme.Traits {
	const share = 0.01 // of the volatility, and of the spread that it gives the rate by the first date
	// A narrower bump of the rate would be lost in rounding.
	traits := scheme.Traits{Convergence: convergence, LevelsPerHalving: 2, RateBump: share * min(max(p.model.Sigma*p.stretches[0].spread, 1e-6), 0.01)}
	traits.VolatilityBumps[0] = share * p.model.Sigma
	return traits
}

// The work in nanoseconds: of a date, and on one of its nodes; of a payment on a date, and on one of its nodes; of a node in a step.
const dateWork, nodeWork, paymentWork, paymentNodeWork, stepWork = 300, 10, 40, 1.2, 0.12

// Cost implements scheme.Plan.
func (p *plan) Cost(level int) scheme.Cost {
	var work, widest, total float64
	for k := range p.stretches {
		steps, _, half := p.stretches[k].grid(level)
		nodes, payments := 2*half+1, float64(1+len(p.bond.CashFlows)-p.stretches[k].first)
		work += dateWork + payments*paymentWork + nodes*(nodeWork+payments*paymentNodeWork+steps*stepWork)
		widest, total = max(widest, nodes), total+steps
	}
	return scheme.Cost{
		Work: work, Bytes: 8 * (buffers*widest + float64(len(p.bond.CashFlows)+len(p.stretches))),
		Nodes: int(min(widest, math.MaxInt32)), TimeSteps: int(min(total, math.MaxInt32)),
	}
}
