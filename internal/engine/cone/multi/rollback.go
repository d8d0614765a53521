package multi

import (
	"math"
	"slices"

	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// rollback is one early-exercise solve.
type rollback struct {
	plan      *earlyPlan
	space     *scheme.Workspace
	market    *models.Market
	mainSteps int
	// loadings[i][k] is the change in the log of asset i per standard deviation of axis k.
	loadings matrix
	grid     grid
	gains    gains
	jumps    jumps
	obstacle obstacle
	// lag is how far the frame has fallen behind each asset's forward, in logs.
	// It is what the stencil adds to the mean, so that forwards are exact on the grid.
	lag vector
	now moment
	// nearby is room for the spots at a node.
	nearby vector
}

func (r *rollback) prepare(p *earlyPlan, space *scheme.Workspace, mainSteps int, market *models.Market) {
	r.plan, r.space, r.market, r.mainSteps = p, space, market, mainSteps
	o := newTerminalLaw(market, p.contract.Expiry)
	for i, direction := range o.directions {
		r.loadings[i] = scaled(onAxes(&p.axes, direction), o.stdDevs[i])
	}
	nodes, plane := p.room(mainSteps)
	r.grid.values, r.grid.spare, r.grid.plane = space.Floats(int(nodes)), space.Floats(int(nodes)), space.Floats(int(plane))
	if p.terms.Shape != models.ShapeDigital {
		r.gains = gains{terms: &p.terms, size: p.size}
		r.obstacle = &r.gains
		return
	}
	r.jumps = jumps{terms: &p.terms, size: p.size}
	r.obstacle = &r.jumps
	r.jumps.setNormals(space, &r.loadings, p.contract.Exercise == models.American)
}

// run returns today's value, at these spots, and leaves today's nodes in the grid.
func (r *rollback) run(spots vector) (float64, error) {
	p := r.plan
	r.gains.spots, r.jumps.spots = spots, spots
	r.lag = p.lagAtExpiry(&r.loadings, r.mainSteps)
	for i, s := range slices.Backward(p.periods) {
		if atExpiry := i == len(p.periods)-1; atExpiry || s.halvings != p.periods[i+1].halvings {
			r.changeGrid(&s, atExpiry)
		}
		if err := r.cross(&s); err != nil {
			return 0, err
		}
	}
	return p.size * r.grid.values[r.grid.index(0, 0, 0)], nil
}

// lagAtExpiry sums lagPerStep over the contract's life.
func (p *earlyPlan) lagAtExpiry(loadings *matrix, mainSteps int) (lag vector) {
	for _, s := range p.periods {
		count, weight := s.steps(mainSteps)
		lag = plus(lag, float64(count), lagPerStep(loadings, s.spacing(mainSteps), weight))
	}
	return lag
}

// lagPerStep is the log of the mean factor by which a step multiplies each asset.
func lagPerStep(loadings *matrix, spacing, weight float64) (lag vector) {
	for i, loading := range loadings {
		for _, part := range loading {
			if part != 0 {
				half := math.Sinh(part * spacing / 2)
				lag[i] += math.Log1p(4 * weight * half * half)
			}
		}
	}
	return lag
}

// changeGrid lays out the grid at the end of the period: the payoff, or the last grid at half its spacing.
func (r *rollback) changeGrid(s *period, atExpiry bool) {
	spacing := s.spacing(r.mainSteps)
	extent := r.plan.cone.at(s.end, spacing, 1)
	var perNode matrix
	for i, loading := range r.loadings {
		perNode[i] = scaled(loading, spacing)
	}
	if !atExpiry {
		r.grid.halve(extent)
		r.obstacle.layOut(r.space, &r.grid, perNode)
		return
	}
	r.grid.setExtent(extent)
	r.obstacle.layOut(r.space, &r.grid, perNode)
	r.moveTo(1, false)
	r.grid.startFrom(r.obstacle)
}

func (r *rollback) moveTo(time float64, touching bool) {
	years := time * r.plan.contract.Expiry
	r.now.interest, r.now.touching = r.market.Interest(years), touching
	for i := range r.market.Assets {
		r.now.logs[i] = r.market.Growth(i, years) - r.lag[i]
	}
	r.obstacle.moveTo(&r.now)
}

// cross steps back from the end of the period to its start.
func (r *rollback) cross(s *period) error {
	g, spacing := &r.grid, s.spacing(r.mainSteps)
	count, weight := s.steps(r.mainSteps)
	lag := lagPerStep(&r.loadings, spacing, weight)
	g.weighNeighbours(weight)
	for step := count - 1; step >= 0; step-- {
		time := s.start + (s.end-s.start)*float64(step)/float64(count)
		r.lag = plus(r.lag, -1, lag)
		var exercise obstacle
		if s.american || (s.dated && step == 0) {
			r.moveTo(time, s.american)
			exercise = r.obstacle
		}
		alive := r.plan.cone.at(time, spacing, 0)
		work := r.plan.planeWork(alive, s.american)
		for plane := alive.lo[planeAxis]; plane <= alive.hi[planeAxis]; plane++ {
			g.stepPlane(plane, alive, weight, exercise)
			if err := r.space.Spend(work); err != nil {
				return err
			}
		}
		g.values, g.spare = g.spare, g.values
	}
	return nil
}
