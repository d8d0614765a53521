package multi

import (
	"fmt"
	"math"
	"slices"

	"boundless/internal/engine/scheme"
	"boundless/internal/engine/tail"
	"boundless/internal/models"
)

// widestStdDev bounds volatility * sqrt(expiry) under early exercise, where
// one grid must span the assets' growth without overflowing.
const widestStdDev = 12

// The work, in nanoseconds, of the early-exercise solver's parts.
const (
	gridNodeWork = 0.4 // one node of a step, per asset
	rowWork      = 30  // one row of a step, apart from its nodes
	touchWork    = 300 // more for a row that crosses an American digital's facets
	ridgeWork    = 450 // more for a row that crosses a ridge
	momentWork   = 150 // one step, apart from its rows
	fillWork     = 8   // one node of a new grid
)

// earlyPlan steps a full grid back from expiry, doubling the steps from level to level.
type earlyPlan struct {
	terms    models.Terms
	contract *models.Contract
	market   *models.Market
	greeks   models.GreekSet
	// size is the scale of money, and payoffNow the payoff at today's spots.
	size, payoffNow float64

	firstSteps int
	periods    []period
	// axes are the grid's, in the space of the assets' directions. Like the cone,
	// they stay as they are when the market is bumped.
	axes matrix
	cone cone
	// stake is the scale on which the value changes over the contract's life, and
	// clipped bounds the error from the cone's edge.
	stake, clipped float64
	stdDevs        vector
	// scales are as in shapeScales.
	scales vector
	// thin is true if the nodes cannot give the deltas and gammas, so that reruns from nearby spots must.
	thin bool
}

// newEarlyPlan sets what does not depend on the grid.
func newEarlyPlan(problem scheme.Problem, t models.Terms, o *terminalLaw) (*earlyPlan, error) {
	if widest := slices.Max(o.stdDevs[:]); widest > widestStdDev {
		return nil, models.Refuse(fmt.Sprintf("/market/assets/%d/volatility", slices.Index(o.stdDevs[:], widest)),
			"with early exercise on several assets, volatility * sqrt(expiry) may be at most %d, and here it is %.3g", widestStdDev, widest)
	}
	p := &earlyPlan{terms: t, contract: problem.Contract, market: problem.Market, greeks: problem.Greeks | problem.ByBumps, size: sizeOf(problem), stdDevs: o.stdDevs}
	if p.greeks != 0 {
		p.scales = shapeScales(&t, o)
	}
	return p, nil
}

func planEarly(problem scheme.Problem, t models.Terms) (scheme.Plan, error) {
	contract := problem.Contract
	o := newTerminalLaw(problem.Market, contract.Expiry)
	p, err := newEarlyPlan(problem, t, &o)
	if err != nil {
		return nil, err
	}
	widest := slices.Max(o.stdDevs[:])
	p.axes = obliqueRotation(t.Assets, kinkNormals(&t, &o))
	p.payoffNow = contract.Payoff.Value(o.spots[:t.Assets])
	halvings := 0
	if p.firstSteps = handSetSteps(problem); p.firstSteps == 0 {
		p.firstSteps = 16
		if t.Assets == 2 {
			p.firstSteps = 32
		}
		// A node must not be much wider than the distance over which an asset grows e-fold.
		for float64(p.firstSteps) < 2*widest*widest {
			p.firstSteps *= 2
		}
		halvings = p.tipHalvings(&o, firstExercise(problem.Schedule)/contract.Expiry)
	}
	p.periods = cutPeriods(problem.Schedule, halvings)
	p.setCone(&o, problem.DomainTolerance)
	p.thin = p.greeks.Has(models.SpotGreeks) && isThin(&o, p.scales, everyAsset[:t.Assets])
	return p, nil
}

// tipHalvings is how often the spacing is halved towards today, so that the
// grid resolves the first exercise date, or an exercise boundary next to the spot.
func (p *earlyPlan) tipHalvings(o *terminalLaw, first float64) int {
	const most = 12
	halvings, usual := 0, 3
	if p.greeks != 0 {
		usual++
	}
	if p.contract.ExercisableNow() {
		// A distance is covered in about its square of time.
		distance := distanceToKink(&p.terms, o)
		if halvings, first = usual, distance*distance/2; distance == 0 {
			return usual
		}
	}
	for halvings < most && first < halvingTime(halvings) {
		halvings++
	}
	return halvings
}

// distanceToKink is about how many standard deviations the spot is from where an
// American's value has a kink: a digital's paying region, or a ridge.
func distanceToKink(t *models.Terms, o *terminalLaw) float64 {
	beyond := func(function models.Affine) float64 {
		return (dot(function.Slopes, o.spots) + function.Constant) / length(gradient(&function, o, o.spots))
	}
	distance := math.Inf(1)
	if t.Shape == models.ShapeDigital {
		distance = 0
	}
	for i := range t.Assets {
		if outside := beyond(t.Gain(i, -t.Side)); t.Shape == models.ShapeDigital && outside > distance {
			distance = outside
		}
		for j := range i {
			if apart := math.Abs(beyond(t.Lead(i, j))); t.HasRidges() && apart < distance {
				distance = apart
			}
		}
	}
	return distance
}

// setCone clips the grid where what lies beyond is a small part of the tolerance.
func (p *earlyPlan) setCone(o *terminalLaw, tolerance float64) {
	t := &p.terms
	p.cone.firstAxis = maxAxes - t.Assets
	stake := math.Abs(t.Amount) * max(1, o.discount)
	if t.Shape != models.ShapeDigital {
		stake *= min(1, math.Abs(math.Log(o.discount)))
		for i := range t.Assets {
			held := math.Abs(t.Weights[i]) * max(o.spots[i], o.prepaid[i])
			stake += held * min(1, o.stdDevs[i]+math.Abs(math.Log(o.prepaid[i]/o.spots[i])))
			stake += math.Abs(t.Strikes[i]) * max(1, o.discount) * min(1, math.Abs(math.Log(o.discount)))
			if t.Side*t.Weights[i] > 0 {
				for k, pull := range scaled(onAxes(&p.axes, o.directions[i]), o.stdDevs[i]) {
					p.cone.below[k], p.cone.above[k] = max(p.cone.below[k], -pull), max(p.cone.above[k], pull)
				}
			}
		}
	}
	const least, most = 4, 8.5
	p.stake, p.cone.reach = stake, min(max(tail.TightReach(tolerance/(16*stake*float64(t.Assets))), least), most)
	p.clipped = stake * float64(t.Assets) * tail.Beyond(p.cone.reach)
}

// How the levels converge. An American's error is about c/N, from exercising once
// a step, and a Bermudan digital's is its ramps'. Any other Bermudan's is mostly
// that of sampling its kinks, which changes sign from grid to grid.
//
// The constants, and the share of stake / N that sampling may hide, were fitted to the audit's families on several assets.
var (
	american        = fitted{scheme.Convergence{Name: "cone: American on several", Ratio: 2, Decay: 3, Safety: 3, Roughness: 2}, 0.002}
	americanRidges  = fitted{scheme.Convergence{Name: "cone: American with ridges", Ratio: 2, Decay: 3, Safety: 4, Roughness: 2}, 0.002}
	americanDigital = fitted{scheme.Convergence{Name: "cone: American digital on several", Ratio: 2, Decay: 2, Safety: 4, Roughness: 2}, 0.01}
	bermudan        = fitted{scheme.Convergence{Name: "cone: Bermudan on several", Decay: 2, Safety: 3, Roughness: 4}, 0.002}
	bermudanDigital = fitted{scheme.Convergence{Name: "cone: Bermudan digital on several", Ratio: 4, Decay: 2, Safety: 3, Roughness: 2}, 0.005}
)

type fitted struct {
	scheme.Convergence
	sampling float64
}

func (p *earlyPlan) fitted() *fitted {
	switch onDates, jumps := p.contract.Exercise == models.Bermudan, p.terms.Shape == models.ShapeDigital; {
	case p.terms.Assets > maxAxes && jumps:
		return &manyBermudanDigital
	case p.terms.Assets > maxAxes:
		return &manyBermudan
	case onDates && jumps:
		return &bermudanDigital
	case onDates:
		return &bermudan
	case jumps:
		return &americanDigital
	case p.terms.HasRidges():
		return &americanRidges
	}
	return &american
}

// Traits implements scheme.Plan.
func (p *earlyPlan) Traits() scheme.Traits {
	traits := scheme.Traits{Convergence: p.fitted().Convergence, LevelsPerHalving: 2, RerunSaving: 1 - 1/p.runsPerSolve()}
	// A bump is a share of a node at every level: wide enough to move the kinks
	// across the lattice, and with an error that falls as the grid's own.
	share, expiry := 0.1*math.Sqrt(3/float64(p.firstSteps)), p.contract.Expiry
	traits.RateBump, traits.CorrelationBump = 0.002, share
	for i, scale := range p.scales[:p.terms.Assets] {
		traits.VolatilityBumps[i] = share * scale / math.Sqrt(expiry)
		traits.RateBump = min(traits.RateBump, share*max(p.stdDevs[i], 0.1*greekScale(p.stdDevs))/expiry)
		for j := range i {
			traits.CorrelationBump = min(traits.CorrelationBump, share*scale*p.scales[j]/(p.stdDevs[i]*p.stdDevs[j]))
		}
	}
	traits.RateBump = scheme.ClearOfZero(traits.RateBump, p.market)
	return traits
}

// Cost implements scheme.Plan.
func (p *earlyPlan) Cost(level int) scheme.Cost {
	mainSteps := p.firstSteps << level
	var cost scheme.Cost
	halvings := -1
	for _, s := range slices.Backward(p.periods) {
		spacing := s.spacing(mainSteps)
		if s.halvings != halvings {
			halvings = s.halvings
			cost.Work += fillWork * p.cone.at(s.end, spacing, 1).nodes()
		}
		count, _ := s.steps(mainSteps)
		alive := p.cone.at((s.start+s.end)/2, spacing, 0)
		cost.Work += float64(count) * (momentWork + float64(alive.count(planeAxis))*p.planeWork(alive, s.american))
		cost.TimeSteps += count
	}
	nodes, plane := p.room(mainSteps)
	// Each grid also has tables of growth factors, or all share those of the wedges.
	tables := float64(p.periods[0].halvings+1) * maxAxes * maxAxes * (2*math.Sqrt(plane) + 8)
	if p.terms.Shape == models.ShapeDigital {
		tables = maxAxes * wedgeSide * wedgeSide
	}
	cost.Nodes, cost.Bytes = int(min(nodes, math.MaxInt32)), 8*(2*nodes+plane+tables)
	cost.Work *= p.runsPerSolve()
	return cost
}

// runsPerSolve is how often the plan's own Solve runs the grid. A rerun needs no nearby spots, and runs it once.
func (p *earlyPlan) runsPerSolve() float64 {
	if !p.thin {
		return 1
	}
	return float64(1 + p.terms.Assets*(p.terms.Assets+1))
}

// planeWork is the work of one step on one plane of the box.
func (p *earlyPlan) planeWork(alive box, american bool) float64 {
	assets := float64(p.terms.Assets)
	work := rowWork + gridNodeWork*assets*float64(alive.count(columnAxis))
	switch {
	case american && p.terms.Shape == models.ShapeDigital:
		work += touchWork * (assets - 1)
	case american && p.terms.HasRidges():
		work += ridgeWork * assets * (assets - 1) / 2
	}
	return work * float64(alive.count(rowAxis))
}

// room returns the nodes in the widest grid, which is the one at expiry, and in one of its planes.
func (p *earlyPlan) room(mainSteps int) (nodes, plane float64) {
	extent := p.cone.at(1, p.periods[len(p.periods)-1].spacing(mainSteps), 1)
	return extent.nodes(), extent.nodes() / float64(extent.count(planeAxis))
}

// reading is a price with the errors that the levels may hide.
func (p *earlyPlan) reading(price float64, mainSteps int) scheme.Reading {
	return scheme.Reading{Value: price, Truncation: p.fitted().sampling * p.stake / float64(mainSteps), Noise: p.clipped + 1e-13*max(p.size, price)}
}

// Solve implements scheme.Plan.
func (p *earlyPlan) Solve(space *scheme.Workspace, run scheme.Run, out scheme.Outputs) error {
	r, market := scheme.Scratch[rollback](space), run.Market
	r.prepare(p, space, p.firstSteps<<run.Level, market)
	spots := market.Spots()
	price, err := r.run(spots)
	if err != nil {
		return err
	}
	value := exposure{price: price}
	exercised := false
	if p.contract.ExercisableNow() {
		payoff := p.payoffNow
		// Rounding alone must not decide for holding.
		if exercised = payoff > 0 && payoff >= price-1e-12*max(price, p.size); exercised {
			value = exposureOfPayoff(&p.terms, spots, payoff)
		}
	}
	var greeks models.Greeks
	reading := p.reading(value.price, r.mainSteps)
	if p.contract.ExercisableNow() && p.terms.Shape != models.ShapeDigital { // a digital's boundary is its facets
		reading.Unresolved, reading.Width = r.premiumAtBoundary()/4, p.periods[0].spacing(r.mainSteps)
	}
	if out.Greeks().Has(models.SpotGreeks) {
		switch {
		case exercised:
		case p.thin:
			err = p.bumpSpots(&value, market, r.mainSteps, r.run)
		default:
			p.readTip(&value, tip{r.grid.at, p.cone.firstAxis, maxAxes, duals(r.loadings, everyAsset[:p.terms.Assets]), r.mainSteps})
		}
		value.setSpotGreeks(&greeks, market)
		if exercised || (p.contract.ExercisableNow() && market.RateCurve == nil && greeks.Theta > 0) {
			greeks.Theta = 0 // at constant rates, more time never harms an American
		}
	}
	if exercised {
		greeks.Known = models.UsualGreeks // the payoff depends on no parameter
	}
	out.Report(0, reading, &greeks)
	return err
}
