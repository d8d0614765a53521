package euler

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"boundless/internal/engine/papers/internal/spotgrid"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// Fault is a reason why a hand-set grid cannot run.
type Fault struct {
	// Field is the one of method.grid that is to blame.
	Field, Reason string
	// Mend moves the grid towards one without this fault. It is nil if there is none.
	Mend func(*models.Grid)
}

// Layout is a hand-set grid with nothing left out.
type Layout struct {
	Axes    []Axis
	Steps   float64
	Stepper Stepper
	// Spacings holds each asset's spacing at its spot, and Domains where its axis ends.
	Spacings, Domains models.Vector
	// Step is the smallest h of any axis, in the first asset's units.
	Step     float64
	Warnings []models.Warning
}

// HandSet plans the problem's own grid, which complete lays out or finds fault
// with. A refusal names the nearest grid that passes every check.
func HandSet(problem scheme.Problem, complete func(models.Grid) (Layout, *Fault)) (scheme.Plan, error) {
	try := func(grid models.Grid) (*Plan, *Fault) {
		layout, fault := complete(grid)
		if fault != nil {
			return nil, fault
		}
		plan := &Plan{problem: problem, axes: layout.Axes, steps: layout.Steps, stepper: layout.Stepper, traits: handSetTraits(problem.Market)}
		plan.traits.Warnings = slices.Concat(layout.Warnings, layout.poor(problem))
		return plan, layout.overLimit(problem, plan.Cost(0))
	}
	grid := *problem.Grid
	plan, first := try(grid)
	if first == nil {
		return plan, nil
	}
	const patience = 100 // mends, most of which double or halve something
	remedy := "leave out method.grid, or use the cone scheme"
	for fault, tries := first, 0; fault != nil && fault.Mend != nil && tries < patience; tries++ {
		fault.Mend(&grid)
		if _, fault = try(grid); fault == nil {
			remedy = spotgrid.Suggest(grid)
		}
	}
	return nil, models.Refuse("/method/grid/"+first.Field, "%s; %s", first.Reason, remedy)
}

func handSetTraits(market *models.Market) scheme.Traits {
	traits := scheme.Traits{LevelsPerHalving: 1, RateBump: 1e-4, CorrelationBump: 1e-3}
	for k := range market.Assets {
		traits.VolatilityBumps[k] = max(market.Volatility(k), 1e-3) / 300
	}
	return traits
}

// longestAxis bounds a one-asset grid, whose set-up cannot be stopped at a deadline.
const longestAxis = 500_000

// overLimit blames the step or the time steps, whichever is finer than the other can use.
func (l *Layout) overLimit(problem scheme.Problem, cost scheme.Cost) *Fault {
	solves := 1 + scheme.Reruns(problem.Greeks, len(l.Axes))
	fits, tooLong := spotgrid.Fits(cost, solves, problem.Limit), len(l.Axes) == 1 && cost.Nodes > longestAxis
	if fits && !tooLong {
		return nil
	}
	fault := &Fault{Field: "step", Reason: fmt.Sprintf(
		"the grid is over the work limit: with the reruns for its Greeks it needs about %.3g s and %.3g MiB",
		float64(solves)*cost.Work/1e9, cost.Bytes/(1<<20))}
	if fits {
		fault.Reason = fmt.Sprintf("the grid has %d nodes, over the limit of %d on one asset", cost.Nodes, longestAxis)
	}
	coarseness := l.Coarseness(problem)
	const plenty = 200 // time steps
	switch {
	case !tooLong && l.Steps > max(plenty, 1/(coarseness*coarseness)):
		fault.Field = "time_steps"
		fault.Mend = func(grid *models.Grid) { grid.TimeSteps = spotgrid.Count(l.Steps / 2) }
	case coarseness < coarsestSpacing:
		fault.Mend = func(grid *models.Grid) { grid.Step = Round(max(2*l.Step, l.Step/coarseness/(1<<20))) }
	}
	return fault
}

// Round keeps three digits of a positive number, for a suggestion that is easy to read.
func Round(x float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', 2, 64), 64)
	return rounded
}

// Farthest returns the highest spot of an asset that the grid has to reach: its own, a ladder's or a strike.
func Farthest(problem scheme.Problem, asset int) float64 {
	spots := problem.Market.Spots()
	farthest := spots[asset]
	if asset == 0 {
		_, highest := ladderRange(problem)
		farthest *= highest
	}
	if basket, ok := problem.Contract.Payoff.(models.Basket); ok {
		// Its kink need not cross any one axis, but is met as the long or the short side rises as a whole.
		var long, short float64
		for k, weight := range basket.Weights {
			long, short = long+max(weight, 0)*spots[k], short+max(-weight, 0)*spots[k]
		}
		switch weight := basket.Weights[asset]; {
		case weight > 0:
			return farthest * max(1, (basket.Strike+short)/long)
		case weight < 0:
			return farthest * max(1, (long-basket.Strike)/short)
		}
	}
	return max(farthest, spotgrid.Strike(problem.Contract.Payoff, asset, spots))
}

// Margin is the log of the ratio to Farthest at which an edge is so many standard deviations away.
func Margin(problem scheme.Problem, asset int, stdDevs float64) float64 {
	market := problem.Market
	stdDev := market.StdDev(asset, problem.Contract.Expiry)
	drift := (market.Rate - market.Assets[asset].Yield) * problem.Contract.Expiry
	return math.Abs(drift) + (spotgrid.Growth(problem.Contract.Payoff)-1)*stdDev*stdDev + stdDevs*stdDev
}

// ShortDomain is the fault of a domain that ends at or before the spot or the strike.
func ShortDomain(problem scheme.Problem, domain float64) *Fault {
	var farthest, enough float64
	for k := range problem.Market.Assets {
		farthest = max(farthest, Farthest(problem, k)/spotgrid.Scale(problem.Market, k))
		enough = max(enough, Farthest(problem, k)/spotgrid.Scale(problem.Market, k)*math.Exp(Margin(problem, k, 3.5)))
	}
	if domain > farthest {
		return nil
	}
	return &Fault{
		Field: "domain", Reason: fmt.Sprintf("the domain ends at %g and must pass the spot and the strike, at %.6g", domain, farthest),
		Mend: func(grid *models.Grid) { grid.Domain = Round(1.01 * enough) },
	}
}

// Overflow is the fault of a domain at whose end the payoff cannot be held.
func Overflow(problem scheme.Problem, domain float64) *Fault {
	if math.Pow(domain, spotgrid.Growth(problem.Contract.Payoff)) < largestValue {
		return nil
	}
	return &Fault{Field: "domain", Reason: "the payoff overflows at the end of the domain"}
}

// WideStep is the fault of a step that leaves too few nodes below the spot or the strike.
func WideStep(problem scheme.Problem, step float64) *Fault {
	fine := math.Inf(1)
	for k := range problem.Market.Assets {
		if stdDev := problem.Market.StdDev(k, problem.Contract.Expiry); stdDev > 0 {
			fine = min(fine, problem.Market.Assets[0].Spot*min(stdDev, 1)/16)
		}
	}
	return &Fault{
		Field: "step", Reason: fmt.Sprintf("a step of %g leaves too few nodes", step),
		Mend: func(grid *models.Grid) { grid.Step = Round(min(fine, step/2)) },
	}
}

// FewSteps is the fault of a grid that is unstable with fewer time steps than it needs.
func FewSteps(steps, needed float64, cause string) *Fault {
	if steps >= needed {
		return nil
	}
	return &Fault{
		Field: "time_steps", Reason: fmt.Sprintf("%g time steps are unstable: %s needs at least %.0f", steps, cause, math.Ceil(needed)),
		Mend: func(grid *models.Grid) { grid.TimeSteps = spotgrid.Count(math.Ceil(needed)) },
	}
}
