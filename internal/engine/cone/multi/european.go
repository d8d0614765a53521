package multi

import (
	"math"
	"slices"

	"boundless/internal/engine/scheme"
	"boundless/internal/engine/tail"
	"boundless/internal/models"
)

// The work, in nanoseconds, of the European solver's parts.
const (
	stepWork     = 15  // one step along an axis, apart from its nodes
	nodeWork     = 0.2 // one node of such a step
	cellWork     = 70  // tabulating one cell of the weights
	pointWork    = 65  // one point of a panel against a flat facet
	crossingWork = 200 // one point of a panel against a basket's kink
)

// europeanPlan doubles the steps from level to level. With no event before
// expiry the axes' passes commute, so the steps run once, along one axis.
type europeanPlan struct {
	terms  models.Terms
	expiry float64
	greeks models.GreekSet
	// size is the scale of money for errors, and leverage how many times larger the summands are.
	size, leverage float64
	firstSteps     int
	// bumps holds only the widths of the reruns, and only if the request asks for them.
	bumps scheme.Traits
}

func planEuropean(problem scheme.Problem, t models.Terms) *europeanPlan {
	p := &europeanPlan{terms: t, expiry: problem.Contract.Expiry, greeks: problem.Greeks, leverage: 1}
	o := newTerminalLaw(problem.Market, p.expiry)
	p.size = sizeOf(problem)
	summands := math.Abs(t.Amount) * o.discount
	if t.Shape != models.ShapeDigital {
		for i := range t.Assets {
			summands = max(summands, math.Abs(t.Weights[i])*o.prepaid[i], math.Abs(t.Strikes[i])*o.discount)
		}
	}
	// The cap keeps the far tails above the subnormal numbers.
	p.leverage = max(1, min(summands/p.size, 1e150))

	if problem.ByBumps != 0 {
		const share = 0.01
		scales := shapeScales(&t, &o)
		p.bumps = scheme.Traits{VolatilityBumps: scaled(scales, share/math.Sqrt(p.expiry)), CorrelationBump: share / 10}
		p.bumps.RateBump = share * slices.Min(scales[:t.Assets]) / p.expiry
	}

	if p.firstSteps = handSetSteps(problem); p.firstSteps == 0 {
		// Start where the third level is likely to be the last, with a cone that spans the reach.
		p.firstSteps = 32
		noise := 20 * p.size * min(p.leverage, 1e6) // about the noise, per unit of accuracy
		for accuracy(4*p.firstSteps) > max(problem.Tolerance/noise, finestAccuracy) {
			p.firstSteps *= 2
		}
		for reach := p.reach(p.firstSteps); float64(p.firstSteps) < reach*reach/2; {
			p.firstSteps *= 2
		}
	}
	return p
}

// Traits implements scheme.Plan. The error is a series in 1/N that starts at
// 1/N^2. Decay exceeds the extrapolated error's own 8 because the older
// difference at level 2 is that of an unextrapolated price. It was fitted to
// the audit's European families on several assets.
func (p *europeanPlan) Traits() scheme.Traits {
	traits := p.bumps
	traits.Convergence = scheme.Convergence{Name: "cone: European on several", Ratio: 4, Decay: 24, Safety: 1.5}
	traits.LevelsPerHalving, traits.Supplies, traits.GreekTolerance = 2, models.ParameterGreeks, 1e-4
	return traits
}

// finestAccuracy is where rounding takes over.
const finestAccuracy = 4e-15

// accuracy is the quadrature error allowed per panel: about the lattice's own after extrapolation.
func accuracy(steps int) float64 {
	n := float64(max(steps, 4))
	return max(0.2/(n*n*n), finestAccuracy)
}

// reach is the radius, in standard deviations, beyond which the summands hold less than the accuracy.
func (p *europeanPlan) reach(steps int) float64 {
	return tail.Reach(accuracy(max(steps, 32)) / p.leverage)
}

// Cost implements scheme.Plan.
func (p *europeanPlan) Cost(level int) scheme.Cost {
	steps := p.firstSteps << level
	reach := p.reach(steps)
	line := float64(panelPoints) * reach * reach / 10 // panels narrow as the accuracy rises
	work := pointWork * float64(regionCount(&p.terms))
	if p.terms.Shape == models.ShapeBasket {
		line, work = 2*line, crossingWork // no facet cuts its outer axes short
	}
	work *= math.Pow(line, float64(p.terms.Assets-1))
	switch {
	case p.bumpsForGamma():
		work *= 1.5 * float64(1+2*p.terms.Assets)
	case p.greeks.Has(fromGammas):
		work *= 1.5
	}
	cost := p.weightsCost(steps)
	cost.Work += work
	return cost
}

// weightsCost is that of running the steps and tabulating their weights.
func (p *europeanPlan) weightsCost(steps int) scheme.Cost {
	radius := float64(coneRadius(steps, p.reach(steps)))
	return scheme.Cost{
		Work:      float64(steps)*(stepWork+nodeWork*radius*2/3) + cellWork*radius,
		Bytes:     8 * (cellFloats + 2) * (radius + 2*basisNodes),
		Nodes:     int(min(math.Pow(2*radius+1, float64(p.terms.Assets)), math.MaxInt32)),
		TimeSteps: steps,
	}
}

// fromGammas are the Greeks that need the gamma matrix.
const fromGammas = models.Gamma | models.Theta | models.Vega | models.Correlation

func (p *europeanPlan) bumpsForGamma() bool {
	return p.terms.Shape == models.ShapeDigital && p.greeks.Has(fromGammas)
}

// exposure is a price with its derivatives in money: Si Delta_i and Si Sj Gamma_ij.
type exposure struct {
	price, noise float64
	deltas       vector
	gammas       matrix
}

// Solve implements scheme.Plan.
func (p *europeanPlan) Solve(space *scheme.Workspace, run scheme.Run, out scheme.Outputs) error {
	steps, market := p.firstSteps<<run.Level, run.Market
	work := scheme.Scratch[projection](space)
	work.space, work.reach, work.accuracy = space, p.reach(steps), accuracy(steps)
	work.wantSlopes = p.greeks.Has(fromGammas) || (p.terms.Shape == models.ShapeDigital && p.greeks != 0)
	if err := work.weights.run(space, steps, work.reach); err != nil {
		return err
	}
	o := newTerminalLaw(market, p.expiry)
	value, err := p.sumRegions(work, &o)
	if err == nil && p.bumpsForGamma() {
		err = p.bumpDeltas(work, o, &value)
	}
	if err != nil {
		return err
	}
	var greeks models.Greeks
	if p.greeks != 0 {
		spots := market.Spots()
		value.setSpotGreeks(&greeks, market)
		market.SetEuropeanGreeks(&spots, p.expiry, value.price, &greeks)
	}
	out.Report(0, scheme.Reading{Value: value.price, Noise: value.noise}, &greeks)
	return nil
}

// sumRegions adds up the summands. Where the payoff is continuous, what a moving
// facet takes from one region it gives to the next, so an asset's summands are its
// delta and their slopes its gammas. A digital's slopes are its deltas.
func (p *europeanPlan) sumRegions(work *projection, o *terminalLaw) (exposure, error) {
	var e exposure
	// Mass is lost beyond the reach on both sides of each axis, and at the cone's edge.
	clipped := 2 * float64(p.terms.Assets) * tail.Beyond(work.reach)
	rounding := 4e-15 + 2e-16*work.weights.end
	for index := range regionCount(&p.terms) {
		work.region.layOut(&p.terms, index, o)
		shares, err := work.project(p.size)
		if err != nil {
			return e, err
		}
		for t, summand := range work.region.summands {
			s := &shares[t]
			e.price += summand.value * s.mass
			e.noise += math.Abs(summand.value) * (s.quadratureError + clipped + rounding*math.Abs(s.mass))
			switch {
			case summand.asset >= 0:
				e.deltas[summand.asset] += summand.value * s.mass
				e.gammas[summand.asset] = plus(e.gammas[summand.asset], summand.value, s.slopes)
			case p.terms.Shape == models.ShapeDigital:
				e.deltas = scaled(s.slopes, summand.value)
			}
		}
	}
	return e, nil
}

// bumpDeltas finds a digital's gammas from its deltas at nearby spots, on the same weights.
func (p *europeanPlan) bumpDeltas(work *projection, o terminalLaw, e *exposure) error {
	const bump = 2e-4 // of a standard deviation: small beside the layer between two nearly parallel facets
	for i := range p.terms.Assets {
		if o.directions[i] == (vector{}) {
			continue
		}
		drift, shift := o.drifts[i], max(bump*o.stdDevs[i], 1e-12)
		for _, sign := range [...]float64{-1, 1} {
			o.drifts[i] = drift + sign*shift
			moved, err := p.sumRegions(work, &o)
			if err != nil {
				return err
			}
			e.gammas[i] = plus(e.gammas[i], sign/(2*shift), moved.deltas)
		}
		o.drifts[i] = drift
		e.gammas[i][i] -= e.deltas[i]
	}
	return nil
}

// setSpotGreeks sets the deltas and gammas, and theta from the pricing equation.
func (e *exposure) setSpotGreeks(g *models.Greeks, market *models.Market) {
	spots := market.Spots()
	for j := range market.Assets {
		g.Deltas[j] = e.deltas[j] / spots[j]
		for i := range j + 1 {
			g.Set(models.Quantity{Greek: models.Gamma, I: i, J: j}, (e.gammas[i][j]+e.gammas[j][i])/2/spots[i]/spots[j])
		}
	}
	g.Known, g.Theta = models.SpotGreeks, market.Theta(&spots, e.price, g)
}
