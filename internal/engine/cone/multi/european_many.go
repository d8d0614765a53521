package multi

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"boundless/internal/engine/scheme"
	"boundless/internal/engine/tail"
	"boundless/internal/models"
)

const (
	// firstOrder is the order of the Korobov rule at level 0, and handSetOrder that on a hand-set grid.
	firstOrder, handSetOrder = 7, 12
	// standardErrors is how many of the copies' go into an estimate. Student's law leaves 0.5% beyond.
	standardErrors = 4
	// The work, in nanoseconds, of one summand at one point: on each axis, and at a basket's kink.
	axisWork, kinkWork = 110, 300
)

// manyEuropeanPlan is the European solver on four or five assets. The weights and the regions are
// those of europeanPlan. Each level doubles the steps and the points of the Korobov rule.
type manyEuropeanPlan struct {
	*europeanPlan
	firstOrder int
	// axes is the most that a region has, and pointWork the work of one point in all regions.
	axes      int
	pointWork float64
	// scales are the moves in the assets' logs of which a bump is a share.
	scales vector
}

func planManyEuropean(problem scheme.Problem, t models.Terms) *manyEuropeanPlan {
	p := &manyEuropeanPlan{europeanPlan: planEuropean(problem, t), firstOrder: firstOrder}
	if handSetSteps(problem) > 0 {
		p.firstOrder = handSetOrder
	}
	o := newTerminalLaw(problem.Market, p.expiry)
	var r region
	for index := range regionCount(&t) {
		r.layOut(&t, index, &o)
		p.axes, p.pointWork = max(p.axes, r.axes), p.pointWork+float64(len(r.summands))*summandWork(&t, &r)
	}
	if problem.ByBumps != 0 {
		p.axes = t.Assets // a bump may bring an axis
	}
	if p.scales = shapeScales(&t, &o); t.Shape == models.ShapeDigital {
		for i, direction := range o.directions {
			p.scales[i] = o.stdDevs[i] * length(direction)
		}
	}
	return p
}

func summandWork(t *models.Terms, r *region) float64 {
	work := axisWork * float64(r.axes)
	switch {
	case t.Shape != models.ShapeBasket:
		return work
	case r.recrossed:
		return work + 6*kinkWork
	}
	return work + kinkWork
}

// Traits implements scheme.Plan. The rule's error has no steady sign, so nothing is extrapolated.
func (p *manyEuropeanPlan) Traits() scheme.Traits {
	traits := p.bumps
	traits.Convergence = scheme.Convergence{Name: "cone: European on four or five", Decay: 6, Safety: 1.25}
	traits.LevelsPerHalving, traits.Supplies = 2, models.ParameterGreeks
	if traits.RateBump > 0 {
		traits.Roughness = 8 // a difference of reruns has no scatter of its own, and takes a share of the price's
	}
	return traits
}

// rules returns a level's rule for the price, and the smaller one for the differences, whose tolerance is wider.
func (p *manyEuropeanPlan) rules(level int) (price, differences korobovRule) {
	order := min(p.firstOrder+level, mostOrder)
	price, differences = newKorobovRule(order), newKorobovRule(order-2)
	if p.axes == 1 { // there is no outer axis
		price.points, differences.points = 1, 1
	}
	return price, differences
}

// bumpedSums is how many sums at nearby spots the Greeks take.
func (p *manyEuropeanPlan) bumpedSums() int {
	switch assets, digital := p.terms.Assets, p.terms.Shape == models.ShapeDigital; {
	case p.bumpsForGamma():
		return 1 + assets*(assets+1)
	case p.greeks.Has(fromGammas) || (digital && p.greeks != 0):
		return 2 * assets
	}
	return 0
}

// Cost implements scheme.Plan.
func (p *manyEuropeanPlan) Cost(level int) scheme.Cost {
	price, differences := p.rules(level)
	cost := p.weightsCost(p.firstSteps << level)
	cost.Work += ruleCopies * p.pointWork * float64(price.points+p.bumpedSums()*differences.points)
	if p.firstOrder+level > mostOrder {
		cost.Work = math.Inf(1)
	}
	return cost
}

// copies holds what each shifted copy of a rule gives.
type copies [ruleCopies]exposure

// Solve implements scheme.Plan.
func (p *manyEuropeanPlan) Solve(space *scheme.Workspace, run scheme.Run, out scheme.Outputs) error {
	steps, market := p.firstSteps<<run.Level, run.Market
	work := scheme.Scratch[projection](space)
	work.space, work.reach = space, p.reach(steps)
	if work.stopped = work.weights.run(space, steps, work.reach); work.stopped != nil {
		return work.stopped
	}
	o := newTerminalLaw(market, p.expiry)
	rule, smaller := p.rules(run.Level)
	values := p.sum(work, &o, &rule)
	if p.bumpedSums() > 0 {
		// The bumps narrow, so that the levels reveal their own error, until that is below 1e-4.
		bumps := scaled(p.scales, max(0.1*math.Exp2(-float64(run.Level+p.firstOrder-firstOrder)/2), 0.01))
		p.differentiate(&values, bumps, func(move vector) copies {
			moved := o
			moved.drifts = plus(o.drifts, 1, move)
			return p.sum(work, &moved, &smaller)
		})
	}
	if work.stopped == nil {
		p.report(out, market, &values)
	}
	return work.stopped
}

// sum returns the price, and the deltas of a continuous payoff, which are its assets' summands.
func (p *manyEuropeanPlan) sum(work *projection, o *terminalLaw, rule *korobovRule) (values copies) {
	lost := 2*float64(p.terms.Assets)*tail.Beyond(work.reach) + 1e-13 // beyond the reach, and to rounding
	for index := range regionCount(&p.terms) {
		r := &work.region
		if r.layOut(&p.terms, index, o); !work.start() {
			continue
		}
		pointWork := summandWork(&p.terms, r)
		for _, summand := range r.summands {
			for c := range values {
				mass := 0.0
				for j := 0; j < rule.points && work.stopped == nil; j++ {
					u := rule.point(j, &rule.shifts[c])
					mass += work.massAt(&u, &summand.centre)
					work.stopped = work.space.Spend(pointWork)
				}
				e, paid := &values[c], summand.value*mass/float64(rule.points)
				if e.price, e.noise = e.price+paid, e.noise+lost*math.Abs(summand.value); summand.asset >= 0 {
					e.deltas[summand.asset] += paid
				}
			}
		}
	}
	return values
}

// differentiate sets the gammas, and a digital's deltas, by central differences on the same points.
// The function sums with the facets moved as by that change in the assets' logs.
func (p *manyEuropeanPlan) differentiate(values *copies, bumps vector, sum func(move vector) copies) {
	var centre copies
	if p.bumpsForGamma() {
		centre = sum(vector{})
	}
	var bends [ruleCopies]vector
	for i, bump := range bumps[:p.terms.Assets] {
		if bump == 0 {
			continue
		}
		var move vector
		move[i] = bump
		up, down := sum(move), sum(scaled(move, -1))
		for c := range values {
			e := &values[c]
			if p.terms.Shape != models.ShapeDigital {
				e.gammas[i] = scaled(plus(up[c].deltas, -1, down[c].deltas), 1/(2*bump))
				continue
			}
			if e.deltas[i] = (up[c].price - down[c].price) / (2 * bump); p.bumpsForGamma() {
				bends[c][i] = up[c].price + down[c].price - 2*centre[c].price
				e.gammas[i][i] = bends[c][i]/(bump*bump) - e.deltas[i]
			}
		}
		for j := range i {
			if !p.bumpsForGamma() || bumps[j] == 0 {
				continue
			}
			both := move
			both[j] = bumps[j]
			up, down = sum(both), sum(scaled(both, -1))
			for c := range values {
				mixed := (up[c].price + down[c].price - 2*centre[c].price - bends[c][i] - bends[c][j]) / (2 * bump * bumps[j])
				values[c].gammas[i][j], values[c].gammas[j][i] = mixed, mixed
			}
		}
	}
}

// report gives each output the mean of the copies, with an error from their scatter.
func (p *manyEuropeanPlan) report(out scheme.Outputs, market *models.Market, values *copies) {
	var greeks [ruleCopies]models.Greeks
	if p.greeks != 0 {
		spots := market.Spots()
		for c := range values {
			values[c].setSpotGreeks(&greeks[c], market)
			market.SetEuropeanGreeks(&spots, p.expiry, values[c].price, &greeks[c])
		}
	}
	for i := range out {
		var samples [ruleCopies]float64
		for c := range samples {
			if samples[c] = values[c].price; out[i].Greek != 0 {
				samples[c] = greeks[c].At(out[i].Quantity)
			}
		}
		mean, stdDev := stat.MeanStdDev(samples[:], nil)
		out[i].Reading, out[i].Given = scheme.Reading{Value: mean, Truncation: standardErrors * stat.StdErr(stdDev, ruleCopies)}, true
	}
	out[0].Noise = values[0].noise
}
