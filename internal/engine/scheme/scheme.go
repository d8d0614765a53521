// Package scheme is the interface between the engine and its schemes.
//
// A scheme lays out ever finer grids for a problem, says what each will cost,
// and solves one when asked. Refining, extrapolating, bumping, cancelling and
// limiting work are the engine's business.
package scheme

import (
	"math"

	"boundless/internal/engine/schedule"
	"boundless/internal/models"
)

// Scheme is one numerical method.
type Scheme interface {
	// Info says what the scheme prices.
	Info() Info
	// Plan lays out the grids for a problem that Info admits, and does no heavy
	// work. What it cannot do, such as an unstable hand-set grid, it reports as
	// a *models.Refusal that says what would work. If that is another scheme, the
	// refusal points at /method/scheme and names none: the engine adds those that can.
	Plan(problem Problem) (Plan, error)
}

// Problem is a contract with some randomness left, none of whose continuous barriers has been hit.
type Problem struct {
	Contract *models.Contract
	Market   *models.Market
	Schedule *schedule.Schedule
	// Spots are those of the first asset at which outputs are read, ascending.
	// The market's own is among them, and is alone unless Coverage.Ladder is true.
	Spots []float64
	// Later are ascending times before expiry at which the same spots are wanted again: as the contract is then,
	// with no barrier hit on the way, and in the money of that time. Their points follow today's, and have no Greek
	// but delta and gamma. A plan reads as many as its Traits.LaterTimes says.
	Later []float64
	// Greeks are the wanted ones, so that a plan can skip work for the others.
	Greeks models.GreekSet
	// ByBumps are further ones, which the request wants from reruns. A plan must leave room for those.
	ByBumps models.GreekSet
	// Grid is the hand-set grid, or nil. With one, level 0 is exactly that grid.
	Grid *models.Grid
	// Tolerance is the error allowed in the price. DomainTolerance is no larger,
	// and sizes the domain: derivatives magnify what is cut off.
	Tolerance, DomainTolerance float64
	// Allowance serves a plan that refines by itself. It may be nil, and is not for reruns.
	Allowance Allowance
	// Limit is the most that the request may cost, for a refusal to suggest a grid within it.
	Limit Cost
}

// Allowance gives the error allowed in a quantity that has that value, with the first asset at that spot.
type Allowance interface {
	Of(q models.Quantity, spot, value float64) float64
}

// NewProblem returns a request's problem at its own spot and tolerance, with no limit.
func NewProblem(request *models.Request) Problem {
	contract, market := &request.Contract, &request.Market
	if contract.Barrier.HitAt(market.Assets[0].Spot) {
		contract = contract.AfterHit()
	}
	if note, worst, ok := request.Note(); ok && note.KnockIn.HitBy(0, worst) {
		contract = new(note.Aged(contract.Expiry, 0, worst))
	}
	if contract.Ended { // the rebate is due now, and must not wait for the dividends
		market = market.Clone()
		market.DropDividendsAfter(0)
	}
	return Problem{
		Contract: contract, Market: market, Schedule: schedule.New(contract, market.Assets[0].Dividends),
		Spots: []float64{market.Assets[0].Spot}, Greeks: request.Greeks & market.Greeks(), Grid: request.Method.Grid,
		Tolerance: request.Method.Tolerance, DomainTolerance: request.Method.Tolerance,
	}
}

// Certain reports whether the contract has no randomness left.
func (p *Problem) Certain() bool {
	return p.Contract.Expiry == 0 || p.Market.Model.Deterministic(p.Contract.Expiry)
}

// Outputs lists what the problem asks for.
func (p *Problem) Outputs() Outputs {
	return AppendOutputs(nil, len(p.Spots), p.Greeks, len(p.Market.Assets))
}

// SpotRange returns the lowest and the highest of Spots.
func (p *Problem) SpotRange() (lowest, highest float64) { return p.Spots[0], p.Spots[len(p.Spots)-1] }

// Size is the contract's, as in the default tolerance, while its price is unknown.
func (p *Problem) Size() float64 {
	spots := p.Market.Spots()
	return p.Contract.Payoff.Size(spots[:len(p.Market.Assets)], 0)
}

// ExactRounding is the error of a price that no grid gave, as a share of the contract's size.
const ExactRounding = 1e-12

// Exactly returns the reading of a price that no grid gave, and so has only rounding in it.
func (p *Problem) Exactly(price float64) Reading {
	return Reading{Value: price, Noise: ExactRounding * max(p.Size(), math.Abs(price))}
}

// Plan is a sequence of ever finer grids, numbered from level 0.
// Solve may be called from several goroutines at once.
type Plan interface {
	Traits() Traits
	// Cost says what one solve at this level will take. It is quick at any level up to MaxLevel.
	Cost(level int) Cost
	// Solve runs one grid, and gives every price among the outputs and whatever Greeks it can.
	Solve(space *Workspace, run Run, out Outputs) error
}

// MaxLevel is the finest level that the engine ever asks about.
const MaxLevel = 20

// Run names one solve of a plan.
type Run struct {
	Level  int
	Market *models.Market
	// Rerun is true if Market is the problem's with one parameter bumped. The grid
	// must then stay the same, or vary smoothly, so that the difference is a Greek.
	Rerun bool
	// Settled are the Greeks that need no finer level, so that Solve may leave them out.
	Settled models.GreekSet
}

// Traits tells the engine how to use a plan's levels.
type Traits struct {
	Convergence
	// Exact is true if level 0 is right but for rounding, and there is no other.
	Exact bool
	// LevelsPerHalving is how many levels halve the spacing h.
	LevelsPerHalving int
	// LaterTimes is how many of Problem.Later, from the first on, Solve reads.
	LaterTimes int
	// Supplies lists the Greeks beyond delta, gamma and theta that Solve always gives, so that no work is set aside for their reruns.
	Supplies models.GreekSet
	// RerunSaving is the share of Cost's work that a bumped rerun does without.
	RerunSaving float64
	// Tangents is true if Solve finds those by stepping their own equations, and not from identities.
	Tangents bool
	// GreekRounding is the relative error that rounding leaves in a Greek, where no noise of a grid covers it.
	GreekRounding float64
	// GreekTolerance, if positive, is one to refine to where it is tighter than the default: further levels cost next to nothing.
	GreekTolerance float64
	// VolatilityBumps (one per asset), RateBump and CorrelationBump are the
	// half-widths of the central differences for Greeks that Solve leaves out.
	VolatilityBumps           models.Vector
	RateBump, CorrelationBump float64
	// They narrow with the spacing, so that the levels reveal the differences' own error.
	// Warnings go into the answer.
	Warnings models.Warnings
}

// SetBumps sets the bumps on one asset to that share of its volatility, and to a rate that moves the forward as far.
func (t *Traits) SetBumps(share, volatility, expiry float64) {
	stdDev := volatility * math.Sqrt(expiry)
	t.VolatilityBumps[0], t.RateBump = share*volatility/max(1, stdDev), min(share*min(stdDev, 1)/expiry, share/20)
}

// ClearOfZero narrows a bump of the rate so that it stays clear of zero, where early exercise switches on.
func ClearOfZero(bump float64, market *models.Market) float64 {
	if rate := math.Abs(market.ShortRate(0)); rate > 0 {
		return min(bump, max(rate/10, 1e-7))
	}
	return bump
}

// Cost is the size of one solve.
type Cost struct {
	// Work is the expected time on one current core, in nanoseconds. It comes
	// from counting nodes, never from a clock, so that replicas agree.
	Work float64
	// Bytes is the memory taken from the workspace.
	Bytes float64
	// Nodes counts the widest time level, and is 0 where no grid runs.
	Nodes, TimeSteps int
}

// Reruns is how many bumped solves the engine makes at one level for those of these Greeks that Solve leaves out.
func Reruns(greeks models.GreekSet, assets int) (count int) {
	for q := range (greeks &^ models.SpotGreeks).Quantities(assets) {
		if count += 2; q.Greek == models.Volga {
			count++
		}
	}
	return count
}
