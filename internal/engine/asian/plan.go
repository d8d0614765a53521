// Package asian prices options on an average by an exact reduction to a European vanilla
// on another asset, whose schedule has a cash dividend for each fixing. It steps nothing itself.
package asian

import (
	"errors"
	"math"
	"slices"

	"boundless/internal/engine/schedule"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// Admit refuses an Asian in a market where the reduction fails, which needs every move of the spot to be in proportion to it.
func Admit(request *models.Request) error {
	_, isAsian := request.Contract.Payoff.(models.Asian)
	switch model := request.Market.Model.Name(); {
	case !isAsian:
	case model != models.ModelBlackScholes:
		return models.Refuse("/market/"+model, "no scheme prices an Asian option under %s; give a volatility or a volatility_curve alone", model)
	case request.Market.Assets[0].HasCashDividend():
		return models.Refuse("/market/dividends", "no scheme prices an Asian option with a cash dividend; give each as a fraction of the spot, in place of an amount")
	}
	return nil
}

type plan struct {
	reduction
	problem scheme.Problem
	// own is the image of the unbumped market.
	own image
	// vanilla is the plan of the reduced problem, which has these spots.
	vanilla scheme.Plan
	spots   []float64
	// certain is true if no randomness reaches the vanilla.
	certain bool
	asian   models.Asian
}

// Plan reduces the problem of an admitted Asian, and has planVanilla lay out the grids.
func Plan(problem scheme.Problem, a models.Asian, planVanilla func(scheme.Problem) (scheme.Plan, error)) (scheme.Plan, error) {
	p := &plan{reduction: reduce(a, &problem), problem: problem, asian: a}
	p.own = p.in(problem.Market)
	spot := problem.Market.Assets[0].Spot
	for _, other := range problem.Spots {
		p.spots = append(p.spots, p.z*math.Pow(other/spot, p.inner))
	}
	slices.Sort(p.spots)
	p.spots = slices.Compact(p.spots)

	reduced := scheme.Problem{
		Contract: &p.contract, Market: p.own.market, Schedule: schedule.New(&p.contract, p.own.market.Assets[0].Dividends),
		Spots: p.spots, Greeks: vanillaGreeks(problem.Greeks), Grid: problem.Grid, Limit: problem.Limit,
		Tolerance: problem.Tolerance / p.own.scale, DomainTolerance: problem.DomainTolerance / p.own.scale,
	}
	if !(p.own.scale > 0 && p.spots[0] > 0 && models.Finite(p.own.scale*p.spots[len(p.spots)-1])) {
		return nil, errRange
	}
	var err error
	p.certain = reduced.Certain()
	p.vanilla, err = planVanilla(reduced)
	if refusal, ok := errors.AsType[*models.Refusal](err); ok && refusal.Pointer == errRange.Pointer {
		return nil, errRange // its own words are about the other asset
	}
	return p, err
}

var errRange = models.RefuseAs(models.CodeUnsupported, "/option/expiry",
	"an Asian option needs volatility * sqrt(time) over its fixings to be 0, or from 1e-7 to 25, and the spots that it can reach to stay within floating point")

// vanillaGreeks are those that the wanted ones take.
func vanillaGreeks(wanted models.GreekSet) models.GreekSet {
	if wanted == 0 {
		return 0
	}
	return models.Delta | models.Gamma
}

// byVolatility are the Greeks that are 0 with no randomness left.
const byVolatility = models.Vega | models.Vanna | models.Volga

// Traits implements scheme.Plan. The levels are the vanilla's, but its parameters are not the Asian's, so those are bumped.
func (p *plan) Traits() scheme.Traits {
	traits := p.vanilla.Traits()
	traits.Supplies, traits.Tangents, traits.LaterTimes, traits.GreekTolerance = 0, false, 0, 0
	if p.asian.AverageStrike { // its coarsest levels agree by luck more often than a vanilla's
		traits.FirstDecay, traits.Safety = 0, 1.5*traits.Safety
	}
	if p.problem.Greeks.Has(models.Volga | models.Charm) { // their differences narrow more slowly than a European's grid converges
		traits.Decay, traits.Safety = min(traits.Decay, 6), max(traits.Safety, 4)
	}
	market, expiry := p.problem.Market, p.problem.Contract.Expiry
	if p.certain {
		traits.Supplies, traits.LevelsPerHalving, traits.RateBump = byVolatility, 2, 1e-5/max(expiry, 1e-5)
	} else {
		traits.SetBumps(2e-3, market.StdDev(0, expiry)/math.Sqrt(expiry), expiry)
	}
	return traits
}

// Cost implements scheme.Plan.
func (p *plan) Cost(level int) scheme.Cost {
	const fixingWork, spotWork = 30, 60
	cost := p.vanilla.Cost(level)
	cost.Work += float64(fixingWork*p.asian.Fixings() + spotWork*len(p.problem.Spots))
	return cost
}

// vanillaOutputs is a workspace's room for them.
type vanillaOutputs struct{ scheme.Outputs }

// Solve implements scheme.Plan.
func (p *plan) Solve(space *scheme.Workspace, run scheme.Run, out scheme.Outputs) error {
	im, reduced, wanted := p.own, run, out.Greeks()
	if run.Market != p.problem.Market {
		im = p.in(run.Market)
	}
	found := scheme.Scratch[vanillaOutputs](space)
	found.Outputs = scheme.AppendOutputs(found.Outputs[:0], len(p.spots), vanillaGreeks(wanted), 1)
	reduced.Market = im.market
	if err := p.vanilla.Solve(space, reduced, found.Outputs); err != nil {
		return err
	}
	for point, spot := range p.problem.Spots {
		ratio := spot / p.problem.Market.Assets[0].Spot
		z, scale := p.z*math.Pow(ratio, p.inner), im.scale*math.Pow(ratio, p.outer)
		index, _ := slices.BinarySearch(p.spots, z)
		f := found.At(index)

		const rounding = 1e-14
		price := f[0].Reading
		price.Value, price.Truncation = scale*price.Value+im.shares*spot+im.cash, scale*price.Truncation
		price.Noise = scale*price.Noise + rounding*(math.Abs(im.shares*spot)+math.Abs(im.cash))
		var greeks models.Greeks
		if wanted == 0 {
			out.Report(point, price, &greeks)
			continue
		}
		if greeks.Known = models.SpotGreeks; p.certain {
			greeks.Known |= byVolatility
		}
		// The chain rule, in which outer is 0 or 1.
		perSpot := p.inner * z / spot
		slope, perGamma := p.inner*z*f[1].Value, scale*perSpot*perSpot
		greeks.Deltas[0] = scale*(p.outer*f[0].Value+slope)/spot + im.shares
		greeks.Gammas[0][0] = scale*(2*p.outer-1+p.inner)*slope/spot/spot + perGamma*f[2].Value
		greeks.Theta = run.Market.Theta(&models.Vector{spot}, price.Value, &greeks)
		out.Report(point, price, &greeks)
		out.AddNoise(point, models.Gamma, perGamma*f[2].Noise)
	}
	return nil
}
