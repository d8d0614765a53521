package multi

import (
	"math"
	"slices"

	"boundless/internal/engine/scheme"
	"boundless/internal/engine/tail"
	"boundless/internal/models"
)

// The work, in nanoseconds, for one node of a tensor.
const (
	tensorNodeWork = 0.45 // a step, per axis
	halvingWork    = 15   // a move to half the spacing
	freshNodeWork  = 2.5  // taking and clearing its memory
)

// exerciseWork is that of exercise on one date.
func exerciseWork(t *models.Terms) float64 {
	if t.Shape == models.ShapeDigital {
		return 5
	}
	return 1.2
}

// The levels' errors change sign, so nothing is extrapolated. The constants were fitted to the audit's families on four and five assets.
var (
	manyBermudan        = fitted{scheme.Convergence{Name: "cone: Bermudan on four or five", Decay: 4, Safety: 2, Roughness: 1}, 0.001}
	manyBermudanDigital = fitted{scheme.Convergence{Name: "cone: Bermudan digital on four or five", Decay: 4, Safety: 2, Roughness: 4}, 0.004}
)

// manyBermudanPlan is the early-exercise solver on four or five assets. The periods, the frame and the Greeks
// are those of earlyPlan. The values are in a tensor, which has only the axes that the market needs.
type manyBermudanPlan struct {
	*earlyPlan
	factors factors
	// leastRadius is how many nodes to each side of the spot stay alive today.
	leastRadius float64
}

func planManyBermudan(problem scheme.Problem, t models.Terms) (scheme.Plan, error) {
	o := newTerminalLaw(problem.Market, problem.Contract.Expiry)
	early, err := newEarlyPlan(problem, t, &o)
	if err != nil {
		return nil, err
	}
	p := &manyBermudanPlan{earlyPlan: early, leastRadius: 1}
	if p.greeks.Has(models.Correlation) && !canBumpCorrelations(problem.Market) {
		p.greeks &^= models.Correlation
	}
	p.factors = newFactors(&t, problem.Market, &o, p.greeks)
	o.directions = p.factors.directions(problem.Market)
	p.axes = obliqueAxes(p.factors.count, kinkNormals(&t, &o))
	p.setCone(&o, problem.DomainTolerance)
	if t.Shape == models.ShapeExtreme {
		p.stake *= 2 / float64(t.Assets)
	}
	// A face misses only the change in curvature beyond it: a small share of the stake.
	beyondFaces := p.stake / 6
	p.cone.reach = min(max(tail.TightReach(min(problem.Tolerance/16, problem.DomainTolerance/4)/beyondFaces), 3.6), 8.5)
	p.clipped = beyondFaces * tail.Beyond(p.cone.reach)
	p.thin = p.greeks.Has(models.SpotGreeks) && isThin(&o, p.scales, weighted(&t))

	halvings := 0
	if problem.Grid == nil {
		halvings = p.tipHalvings(&o, firstExercise(problem.Schedule)/p.contract.Expiry)
	}
	if p.periods = cutPeriods(problem.Schedule, halvings); halvings > 0 {
		p.leastRadius = 3 // the quintic's
	} else if p.greeks.Has(models.SpotGreeks) {
		p.leastRadius = tipRadius
	}
	if p.firstSteps = handSetSteps(problem); p.firstSteps == 0 {
		p.chooseFirstSteps(problem)
	}
	return p, nil
}

// canBumpCorrelations reports whether each correlation can move alone, one way or the other.
func canBumpCorrelations(market *models.Market) bool {
	const bump = 1e-7 // less than any that a rerun takes
	for q := range models.Correlation.Quantities(len(market.Assets)) {
		_, up := market.Bumped(q, bump)
		if _, down := market.Bumped(q, -bump); !up && !down {
			return false
		}
	}
	return true
}

// chooseFirstSteps starts where the third level is likely to be the last, or coarser if the limits need that.
func (p *manyBermudanPlan) chooseFirstSteps(problem scheme.Problem) {
	// A node must not be much wider than the distance over which an asset grows e-fold.
	widest := slices.Max(p.stdDevs[:])
	least := max(int(math.Ceil(widest*widest)), 2)
	solves := 1 + float64(scheme.Reruns(problem.Greeks|problem.ByBumps, p.terms.Assets))/p.runsPerSolve()
	for p.firstSteps = max([...]int{2: 32, 3: 16, 4: 8, 5: 4}[p.factors.count], least); p.firstSteps > least && problem.Limit.Work > 0; p.firstSteps-- {
		third := p.Cost(2)
		if solves*(p.Cost(0).Work+p.Cost(1).Work+third.Work) <= problem.Limit.Work && third.Bytes <= problem.Limit.Bytes {
			break
		}
	}
}

// alive returns the nodes that matter at that time.
func (p *manyBermudanPlan) alive(time, spacing float64) block {
	b, c := block{axes: p.factors.count}, &p.cone
	radius := func(pull float64) int {
		return int(math.Ceil(math.Hypot((c.reach*math.Sqrt(time)+pull*time)/spacing, p.leastRadius)))
	}
	for k := range b.axes {
		b.lo[k], b.hi[k] = -radius(c.below[k]), radius(c.above[k])
	}
	return b
}

// room returns a block that holds every other, and the most nodes during a halving.
func (p *manyBermudanPlan) room(mainSteps int) (widest block, halved float64) {
	for i, s := range p.periods {
		if i+1 < len(p.periods) && s.halvings == p.periods[i+1].halvings {
			continue
		}
		b := p.alive(s.end, s.spacing(mainSteps))
		if s.halvings > 0 {
			halved = max(halved, b.nodesFrom(0))
		}
		for k := range b.axes {
			widest.axes, widest.lo[k], widest.hi[k] = b.axes, min(widest.lo[k], b.lo[k]), max(widest.hi[k], b.hi[k])
		}
	}
	return widest, halved
}

// Cost implements scheme.Plan.
func (p *manyBermudanPlan) Cost(level int) (cost scheme.Cost) {
	mainSteps := p.firstSteps << level
	widest, halved := p.room(mainSteps)
	cost.Work = (freshNodeWork+exerciseWork(&p.terms))*widest.nodesFrom(0) + halvingWork*halved*float64(p.periods[0].halvings)
	for _, s := range p.periods {
		count, _ := s.steps(mainSteps)
		// Simpson's rule, over the times from which the steps start.
		first := s.start + (s.end-s.start)/float64(count)
		for i, share := range [...]float64{1.0 / 6, 4.0 / 6, 1.0 / 6} {
			b := p.alive(first+(s.end-first)*float64(i)/2, s.spacing(mainSteps))
			cost.Work += share * float64(count) * (momentWork + tensorNodeWork*float64(b.axes)*b.nodesFrom(0) + rowWork*b.nodesFrom(0)/b.nodesFrom(max(b.axes-2, 1)))
		}
		if b := p.alive(s.start, s.spacing(mainSteps)); s.dated {
			cost.Work += 10*momentWork + exerciseWork(&p.terms)*(b.nodesFrom(0)+b.nodesFrom(b.axes-2))
		}
		cost.TimeSteps += count
	}
	cost.Work *= p.runsPerSolve()
	cost.Nodes = int(min(widest.nodesFrom(0), math.MaxInt32))
	cost.Bytes = 8 * (tensorFloats(&widest, halved) + maxTerms*widest.nodesFrom(widest.axes-2))
	return cost
}

// Solve implements scheme.Plan.
func (p *manyBermudanPlan) Solve(space *scheme.Workspace, run scheme.Run, out scheme.Outputs) error {
	r := tensorRollback{plan: p, space: space, market: run.Market, mainSteps: p.firstSteps << run.Level}
	r.prepare()
	price, err := r.run(run.Market.Spots())
	if err != nil {
		return err
	}
	value := exposure{price: price}
	var greeks models.Greeks
	if out.Greeks().Has(models.SpotGreeks) {
		if p.thin {
			err = p.bumpSpots(&value, run.Market, r.mainSteps, r.run)
		} else {
			p.readTip(&value, tip{r.grid.at, 0, p.factors.count, duals(r.loadings, weighted(&p.terms)), r.mainSteps})
		}
		value.setSpotGreeks(&greeks, run.Market)
	}
	out.Report(0, p.reading(price, r.mainSteps), &greeks)
	return err
}

// tensorRollback is one solve of a manyBermudanPlan.
type tensorRollback struct {
	plan      *manyBermudanPlan
	space     *scheme.Workspace
	market    *models.Market
	mainSteps int
	// loadings are as in rollback.
	loadings matrix
	grid     tensor
	exercise tensorExercise
}

func (r *tensorRollback) prepare() {
	p := r.plan
	for i, direction := range p.factors.directions(r.market) {
		if i < p.terms.Assets {
			r.loadings[i] = scaled(onAxes(&p.axes, direction), r.market.StdDev(i, p.contract.Expiry))
		}
	}
	widest, halved := p.room(r.mainSteps)
	r.grid.allot(r.space, &widest, halved)
	r.exercise = tensorExercise{terms: &p.terms, size: p.size, space: r.space, grid: &r.grid}
	r.exercise.allot(&widest)
}

// run returns today's value at these spots, and leaves today's nodes in the grid.
func (r *tensorRollback) run(spots vector) (float64, error) {
	p, g := r.plan, &r.grid
	lag := p.lagAtExpiry(&r.loadings, r.mainSteps)
	raise := func(time, spacing float64) error {
		years := time * p.contract.Expiry
		var logs vector
		for i := range p.terms.Assets {
			logs[i] = math.Log(spots[i]) + r.market.Growth(i, years) - lag[i]
			r.exercise.perNode[i] = scaled(r.loadings[i], spacing)
		}
		return r.exercise.raise(logs, r.market.Interest(years))
	}
	for i, s := range slices.Backward(p.periods) {
		spacing := s.spacing(r.mainSteps)
		var err error
		if alive := p.alive(s.end, spacing); i == len(p.periods)-1 {
			g.block = alive
			clear(g.values)
			err = raise(1, spacing)
		} else if s.halvings != p.periods[i+1].halvings {
			err = g.halve(r.space, &alive)
		}
		count, weight := s.steps(r.mainSteps)
		for step := count - 1; step >= 0 && err == nil; step-- {
			alive := p.alive(s.start+(s.end-s.start)*float64(step)/float64(count), spacing)
			err = g.step(r.space, &alive, weight)
		}
		if lag = plus(lag, -float64(count), lagPerStep(&r.loadings, spacing, weight)); err == nil && s.dated {
			err = raise(s.start, spacing)
		}
		if err != nil {
			return 0, err
		}
	}
	return p.size * g.at(node{}), nil
}
