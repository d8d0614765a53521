// Package european is the cone on one asset when nothing happens before expiry.
//
// In the log of the spot, in a frame that moves with the drift and with time
// counted in variance, the pricing equation is the heat equation. So curves and
// proportional dividends only move the grid, and one run of equal steps prices
// the contract.
package european

import (
	"math"

	"boundless/internal/engine/cone/internal/lattice"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// readReach is how many nodes on each side of a spot stay alive to read its value and Greeks.
const readReach = lattice.MaxPoints / 2

type plan struct {
	problem scheme.Problem
	payoff  shape
	// own is the unbumped market's frame, and magnitude the largest amount of money on its grid.
	own       frame
	magnitude float64
	// size is the contract's, as in the default tolerance.
	size float64
	// steps and standard deviations are those of level 0.
	steps   int
	stdDevs float64
	// stdDev is the standard deviation of the log of the spot at expiry.
	stdDev float64
	// below and above are how far the ladder reaches from the spot, in its log.
	below, above float64
}

// Plan lays out the grids for a European payoff with no barrier, cash dividend or local volatility.
func Plan(problem scheme.Problem, payoff models.Piecewise) scheme.Plan {
	market, expiry := problem.Market, problem.Contract.Expiry
	spot := market.Assets[0].Spot
	p := &plan{problem: problem, stdDev: math.Sqrt(market.Variance(expiry))}
	p.payoff.describe(payoff, spot, p.stdDev)
	if lowest, highest := problem.SpotRange(); lowest < highest {
		p.below, p.above = math.Log(spot/lowest), math.Log(highest/spot)
	}

	p.own, p.size = p.frame(market), payoff.Size(problem.Spots[len(problem.Spots)/2:][:1], 0)
	p.magnitude = p.payoff.magnitude(&p.own)
	relative := problem.Tolerance / p.magnitude
	clipped := problem.DomainTolerance / p.magnitude * math.Exp(-p.payoff.power*(p.below+p.above))
	if problem.Greeks != 0 {
		clipped *= min(1, 10*p.stdDev*p.stdDev) // derivatives magnify what is clipped
	}
	p.stdDevs = lattice.StdDevs(clipped)
	if !p.payoff.steep {
		p.stdDevs += p.payoff.power * p.stdDev
	}
	switch {
	case problem.Grid != nil && problem.Grid.TimeSteps > 0:
		p.steps = problem.Grid.TimeSteps
	case problem.Grid != nil:
		p.steps = 256
	case problem.Greeks != 0 || relative < 5e-7:
		p.steps = 32
	default:
		p.steps = 12
	}
	return p
}

// Traits implements scheme.Plan. The error is a smooth series in 1/N that
// starts at the square, so the extrapolated one falls about eightfold per level.
// Decay is larger because the older difference at level 2 is that of an
// unextrapolated price. It was fitted to the audit's European families.
func (p *plan) Traits() scheme.Traits {
	expiry := p.problem.Contract.Expiry
	// Bumps move the distribution by a small part of its width, or of the scale
	// on which the payoff grows. A very narrow one needs more, to beat rounding.
	fraction := min(max(3e-10/p.stdDev, 2e-4), 1.5e-3)
	growth := max(1, p.payoff.power*p.stdDev)
	volatility := p.stdDev / math.Sqrt(expiry)
	if curve := p.problem.Market.VolatilityCurve(); curve != nil && curve.Lowest() > 0 {
		volatility = min(volatility, curve.Lowest())
	}
	return scheme.Traits{
		Convergence: scheme.Convergence{Name: "cone: European", Ratio: 4, Decay: 64, Safety: 1}, LevelsPerHalving: 2,
		Supplies: models.ParameterGreeks, GreekTolerance: 1e-5,
		VolatilityBumps: models.Vector{fraction * volatility / growth},
		RateBump:        fraction * min(p.stdDev/growth, 1) / expiry,
	}
}

// grid is the shape of one level. The spot's node is index 0.
type grid struct {
	steps int
	// keepLow and keepHigh are the nodes that outlive the last step, and low and high those at expiry.
	keepLow, keepHigh, low, high int
	stdDevs                      float64
}

func (p *plan) grid(level int) grid {
	g := grid{steps: p.steps << level, stdDevs: p.stdDevs + 0.1*float64(level)}
	perStdDev := math.Sqrt(float64(g.steps) / 3)
	// The extra node covers a bumped spacing; the cap keeps an absurd ladder a finite cost.
	nodes := func(distance float64) int {
		return readReach + int(min(math.Ceil(1.01*distance/p.stdDev*perStdDev), 1e12))
	}
	reach := min(g.steps, int(g.stdDevs*perStdDev))
	g.keepLow, g.keepHigh = -nodes(p.below), nodes(p.above)
	g.low, g.high = g.keepLow-reach, g.keepHigh+reach
	return g
}

// Cost implements scheme.Plan.
func (p *plan) Cost(level int) scheme.Cost {
	g := p.grid(level)
	nodes := g.high - g.low + 1
	perNode := 3.0
	if p.payoff.integrated {
		perNode = 600
	} else if !p.payoff.exponential {
		perNode = 30
	}
	return scheme.Cost{
		Work: 300 + float64(g.steps)*(4+0.12*float64(nodes)) + perNode*float64(nodes) +
			60*float64(len(p.payoff.pieces)+len(p.problem.Spots)),
		Bytes: 16 * float64(nodes), Nodes: nodes, TimeSteps: g.steps,
	}
}

// frame places a market's distribution at expiry.
type frame struct {
	spot, variance float64
	// centre is the log, relative to the spot, at which the spot's node stands at expiry.
	centre float64
	// discount is the value today of 1 at expiry, and numeraire that of (S/spot)^tilt.
	discount, numeraire float64
}

func (p *plan) frame(market *models.Market) frame {
	expiry, tilt := p.problem.Contract.Expiry, p.payoff.tilt
	interest, variance := market.Interest(expiry), market.Variance(expiry)
	growth := market.LogForward(expiry)
	f := frame{spot: market.Assets[0].Spot, variance: variance, centre: growth + (tilt-0.5)*variance, discount: math.Exp(-interest)}
	f.numeraire = f.discount
	if tilt != 0 {
		f.numeraire = math.Exp(tilt*growth + tilt*(tilt-1)*variance/2 - interest)
	}
	return f
}
