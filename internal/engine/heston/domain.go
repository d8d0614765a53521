package heston

import (
	"math"
	"slices"

	"boundless/internal/engine/mesh"
	"boundless/internal/engine/tail"
)

// layOut places level 0's nodes, that many times as densely as usual.
func (p *plan) layOut(fineness float64) {
	expiry, spot := p.problem.Contract.Expiry, p.problem.Market.Assets[0].Spot
	// Each of the three edges may cost this share of the size. The nodes are graded, so a wide margin takes few.
	share := max(min(p.problem.DomainTolerance/p.size, 1e-3)/100, 1e-14)
	p.clipping = 3 * share * p.size

	// Below every corner of the payoff, what is not a straight line in the value shrinks with the spot.
	lowest, _ := p.problem.SpotRange()
	corner := lowest
	if pieces := p.payoffs[0].Pieces; len(pieces) > 1 {
		corner = min(corner, pieces[1].From)
	}
	spread := mesh.Spread{StdDev: p.typicalStdDev, Up: p.reach(1, 0, share), Down: p.reach(-1, 0, share)}
	if p.problem.Contract.Barrier == nil {
		spread.Down = min(spread.Down, p.reach(-1, 1, share)+math.Log(lowest/corner))
	}
	layout := mesh.ForProblem(&p.problem, p.payoffs, spread)
	layout.Density, layout.Widest = spotDensity*fineness, 1/fineness
	// A node on the spot is not worth a cell far smaller than its neighbours.
	nearest := p.typicalStdDev(0, expiry) / layout.Density / 10
	if slices.ContainsFunc(layout.Levels[1:], func(level float64) bool { return math.Abs(math.Log(level/spot)) < nearest }) {
		layout.Levels = layout.Levels[1:]
	}
	p.spots = layout.Nodes()
	p.axis = p.newAxis(tail.Reach(share), varianceDensity*fineness)
}

// typicalStdDev is that of the spot's log from one time to another. Where the variance's own spread
// outweighs its mean, most paths have far less than the mean, and the value is as sharp as they make it.
func (p *plan) typicalStdDev(from, to float64) float64 {
	h := p.model
	early, late := h.StdDev(0, 0, from), h.StdDev(0, 0, to)
	mean := p.stdDev * p.stdDev / p.problem.Contract.Expiry
	return math.Sqrt(max(late*late-early*early, 0) / min(1+h.Xi*h.Xi*h.Memory(to)/(3*mean), 25))
}

// reach is how far up or down, in the log, the spot must stray from its forward for the chance of it,
// times exp(-fading * reach), to be below a share. By Doob's inequality the chance
// is at most the mean of (S / forward)^power times exp(-|power| reach), for any power outside [0, 1].
func (p *plan) reach(direction, fading, share float64) float64 {
	expiry, best := p.problem.Contract.Expiry, math.Inf(1)
	if exponent := max(direction, 0) + fading; exponent > 0 { // the powers 0 and 1 have a mean of 1
		best = -math.Log(share) / exponent
	}
	for excess := 0.02 / max(p.stdDev, 0.02); excess < 20/p.stdDev; excess *= 1.3 {
		power := max(direction, 0) + direction*excess
		if p.model.MomentExplodes(power, expiry) {
			break
		}
		logMoment, _ := p.model.LogMoment(complex(power, 0), expiry)
		if reach := (real(logMoment) - math.Log(share)) / (math.Abs(power) + fading); reach < best {
			best = reach
		}
	}
	return best
}

// varianceAxis puts node j at a variance of (scale sinh(j step))^2. The nodes are even
// in the volatility near 0, where the value is roughest, and even in its log far out.
type varianceAxis struct {
	scale, step float64
	cells       int
}

// newAxis reaches that many standard deviations of the volatility above its mean, with so many cells to a unit of the sinh's argument.
func (p *plan) newAxis(stdDevs, density float64) varianceAxis {
	h, expiry := p.model, p.problem.Contract.Expiry
	memory := h.Memory(expiry)
	// The root of the variance diffuses at xi / 2, and forgets as the variance does.
	highestMean := max(h.V0, h.V0+(h.Theta-h.V0)*h.Kappa*memory)
	top := max(math.Sqrt(highestMean)+stdDevs*h.Xi/2*math.Sqrt(memory), 1.4*math.Sqrt(highestMean))
	a := varianceAxis{scale: 0.6 * p.stdDev / math.Sqrt(expiry)}
	end, today := math.Asinh(top/a.scale), math.Asinh(math.Sqrt(h.V0)/a.scale)
	if a.step = min(1, end/2) / density; today > a.step/2 {
		a.step = today / math.Round(today/a.step) // so that today's variance has a node
	}
	a.cells = max(int(math.Ceil(end/a.step)), readRows)
	return a
}

// fill writes the nodes, once each cell is split in so many parts.
func (a varianceAxis) fill(variances []float64, parts int) {
	for j := range variances {
		volatility := a.scale * math.Sinh(a.step*float64(j)/float64(parts))
		variances[j] = volatility * volatility
	}
}
