package implicit

import (
	"cmp"
	"math"
	"slices"

	"boundless/internal/engine/mesh"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// nonlinear is what a plan adds under two volatilities. Only a monotone scheme is sure to reach
// that equation's right solution (Pooley, Forsyth and Vetzal, 2003), so its steps are backward Euler's.
type nonlinear struct {
	// jumps is true if the value has any, and misplaced is the error of first order that they leave at level 0.
	jumps     bool
	misplaced float64
	// sharpness is a standard deviation over the narrowest cell of level 0, by which rounding grows.
	sharpness float64
}

const nonlinearExclusion = "volatility_range or transaction_costs with a knock-in, an autocallable or dividends, or with the higher volatility * sqrt(expiry) below 0.00004"

// newNonlinear returns nil under any other model.
func newNonlinear(problem *scheme.Problem) (*nonlinear, error) {
	model, two := problem.Market.Model.(models.TwoVolatilities)
	_, higher := model.Bounds()
	switch barrier := problem.Contract.Barrier; {
	case !two:
		return nil, nil //nolint:nilnil // the equation is linear
	case barrier != nil && barrier.KnockIn:
		return nil, models.Refuse("/option/barrier/knock", "must be out under %s: no scheme prices a knock-in with two volatilities", model.Name())
	case !slices.Contains(scheme.Payoffs(1), problem.Contract.Payoff.Name()):
		return nil, models.Refuse("/option/payoff", "no scheme prices %s under %s", problem.Contract.Payoff.Name(), model.Name())
	case len(problem.Market.Assets[0].Dividends) > 0:
		return nil, models.Refuse("/market/dividends", "no scheme prices dividends on dates under %s; give a dividend_yield", model.Name())
	}
	power := 1.0
	for _, piece := range problem.Contract.Payoff.(models.Piecewise).AppendPieces(nil) {
		power = max(power, piece.Power)
	}
	if stdDev := higher * math.Sqrt(problem.Contract.Expiry); stdDev < widestRatio*narrowestStdDev || power*stdDev > widestStdDev {
		return nil, models.Refuse("/market/"+model.Name(), "needs the higher volatility * sqrt(expiry) from %g to %.3g, and here it is %.3g",
			widestRatio*narrowestStdDev, widestStdDev/power, stdDev)
	}
	return &nonlinear{sharpness: density}, nil
}

// widestRatio is the most by which the mesh is finer than the higher volatility needs.
const widestRatio = 4

// nonlinearSpread resolves the lower volatility, and reaches as far as the higher.
func nonlinearSpread(model models.TwoVolatilities, expiry float64) (spread mesh.Spread, widest float64) {
	lower, higher := model.Bounds()
	spread.StdDev = func(from, to float64) float64 { return max(lower, higher/widestRatio) * math.Sqrt(to-from) }
	return spread, higher * math.Sqrt(expiry)
}

// crowdJumps narrows the cells at each jump. Gamma changes its sign there, so the nodes misplace
// it by a share of their spacing. That error is of first order, and is kept to a small part of the tolerance.
func (p *plan) crowdJumps(layout *mesh.Layout) {
	// The most jumps that get narrow cells, the error of one in cells, and its share of the tolerance at level 0.
	const mostJumps, shift, share = 12, 0.25, 0.5
	type jump struct{ spot, size float64 }
	var jumps []jump
	problem, n := &p.problem, p.nonlinear
	for spot, amounts := range problem.Contract.Jumps {
		if size := math.Abs(amounts[1] - amounts[0]); spot > layout.Bottom && spot < layout.Top {
			if b := problem.Contract.Barrier; b != nil && (spot == b.Lower || spot == b.Upper) {
				// Every date has its own jump, to a value that the payoff alone does not tell.
				size = (size + problem.Size()*min(p.stdDev, 1)) * math.Sqrt(float64(max(len(b.MonitoringTimes), 1)))
			}
			jumps = append(jumps, jump{spot, size})
		}
	}
	distance := func(j jump) float64 { return math.Abs(math.Log(j.spot / problem.Market.Assets[0].Spot)) }
	slices.SortStableFunc(jumps, func(a, b jump) int { return cmp.Compare(distance(a), distance(b)) })
	whole := min(p.stdDev, 1)
	for i, j := range jumps {
		perWidth, width := shift*j.size/(density*p.stdDev), whole
		if i < mostJumps {
			width = min(max(share*problem.DomainTolerance/(perWidth*float64(min(len(jumps), mostJumps))), 1e-5*whole, 1e-9), whole/30)
			if problem.Grid != nil {
				width = whole / 1000
			}
			layout.Foci = append(layout.Foci, mesh.Focus{Low: j.spot, High: j.spot, Width: width})
		}
		layout.Levels = append(layout.Levels, j.spot)
		n.jumps, n.misplaced, n.sharpness = true, n.misplaced+perWidth*width, max(n.sharpness, density*p.stdDev/width)
	}
}

// addNonlinearErrors gives a price the errors that its levels may not show.
func (s *stepper) addNonlinearErrors(price *scheme.Reading, level int) {
	n, parts := s.plan.nonlinear, math.Ldexp(1, level)
	price.Truncation += n.misplaced/parts + 3*s.policy.residual // as an eulerPair weighs its two solves
	price.Noise += 1e-15 * s.plan.size * n.sharpness * parts * parts
}

// inForce returns the market with the volatility that holds at such a gamma.
func inForce(market *models.Market, gamma float64) *models.Market {
	model, two := market.Model.(models.TwoVolatilities)
	if !two {
		return market
	}
	flat := *market
	flat.Model = models.Flat(model.At(gamma))
	return &flat
}

// switching was chosen on the audit's families with two volatilities. The places where
// gamma changes its sign fall anywhere in their cells, which leaves an error that does not extrapolate.
var switching = scheme.Convergence{Name: "implicit: two volatilities", Ratio: 4, Decay: 8, FirstDecay: 30, Safety: 2, Roughness: 4}

// With next to no lower volatility the drift carries a kink along unsmoothed, and monotone steps
// smear it. The error may then fall as the root of the spacing, which makes it 2.4 times its last change.
var degenerate = scheme.Convergence{Name: "implicit: a lower volatility near 0", Ratio: 4, Decay: 8, FirstDecay: 10, Safety: 4, Roughness: 4}

func (p *plan) setNonlinearTraits(traits *scheme.Traits) {
	// A bump that moves the changes of sign across some nodes averages out their places among them.
	expiry := p.problem.Contract.Expiry
	traits.SetBumps(4e-2, p.stdDev/math.Sqrt(expiry), expiry)
	if traits.Convergence = switching; p.problem.Contract.Exercise != models.European {
		traits.RateBump = scheme.ClearOfZero(traits.RateBump, p.problem.Market)
	}
	model, _ := p.problem.Market.Model.(models.TwoVolatilities)
	if lower, higher := model.Bounds(); lower < higher/(2*widestRatio) {
		traits.Convergence = degenerate
	}
}
