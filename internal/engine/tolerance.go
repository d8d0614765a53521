package engine

import (
	"cmp"
	"math"
	"slices"

	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// noiseGain is by how much more a Greek feels the price's noise than their sizes at the money suggest.
const noiseGain = 4

// secondOrderSlack is the factor on the tolerance of vanna, volga and charm.
const secondOrderSlack = 10

// Tolerance is the error allowed in a request's price or in one of its Greeks, if that turns out to have this value.
func Tolerance(request *models.Request, q models.Quantity, value float64) float64 {
	a := allowanceFor(request)
	return a.Of(q, a.spots[0], value)
}

// AllowanceFor returns all of a request's tolerances, for a caller that needs several.
func AllowanceFor(request *models.Request) scheme.Allowance { return new(allowanceFor(request)) }

var papersSchemes = []string{models.SchemeExplicit, models.SchemeSaulyev, models.SchemeAdaptive, models.SchemeSplitting}

// defaultParts is the contract's size over its default tolerance.
func defaultParts(request *models.Request) float64 {
	contract, market := &request.Contract, &request.Market
	if _, two := market.Model.(models.TwoVolatilities); two {
		for range contract.PayoffJumps {
			return 1e4
		}
		if contract.Barrier != nil && !contract.Barrier.Continuous() {
			return 1e4
		}
		return 1e5
	}
	if _, averaged := contract.Payoff.(models.Asian); averaged {
		return 1e6
	}
	assets, european := len(market.Assets), contract.Exercise == models.European
	switch {
	case market.Model.Name() == models.ModelHeston:
		if european && contract.Barrier == nil && !market.Assets[0].HasCashDividend() {
			return 1e5
		}
		return 1e4
	case market.ShortRateModel():
		return 1e6
	case slices.Contains(papersSchemes, request.Method.Scheme) || market.Model.Name() == models.ModelFractional && request.Method.Scheme != models.SchemeAnalytic:
		return [...]float64{1e4, 1e3}[min(assets, 2)-1]
	case contract.Payoff.Name() == models.PayoffAutocallable && market.Surface() != nil:
		return 1e5
	case contract.Payoff.Name() == models.PayoffAutocallable:
		return [...]float64{1e6, 1e4, 2e3}[assets-1]
	case !european:
		return [...]float64{1e6, 1e4, 2e3, 1e3, 1e3}[assets-1]
	case contract.Barrier != nil || market.Assets[0].HasCashDividend() || market.Surface() != nil:
		return 1e6
	default:
		return [...]float64{1e7, 1e6, 1e5, 1e4, 1e4}[assets-1]
	}
}

// allowance gives the tolerances in force, which depend on the values found.
type allowance struct {
	payoff models.Payoff
	spots  models.Vector
	assets int
	// fixed is the price's tolerance if one was asked for; else that is the size over parts.
	fixed, parts float64
	// relative is the Greeks' tolerance.
	relative float64
	money    atTheMoney
}

func allowanceFor(request *models.Request) allowance {
	a := allowance{
		payoff: request.Contract.Payoff, spots: request.Market.Spots(), assets: len(request.Market.Assets),
		fixed: request.Method.Tolerance, parts: defaultParts(request) / max(request.Method.Slack, 1), relative: 1e-3,
	}
	if a.assets > 1 {
		a.relative = 1e-2
	}
	a.relative = cmp.Or(request.Method.GreekTolerance, a.relative)
	if request.Greeks != 0 {
		a.money = newAtTheMoney(request)
	}
	return a
}

// after returns the request's allowance once that many years have passed.
func (a *allowance) after(years float64, request *models.Request) allowance {
	later := *a
	if request.Greeks != 0 {
		later.money = newAtTheMoney(request.Aged(years))
	}
	return later
}

// size is the contract's with the first asset at that spot.
func (a *allowance) size(spot, price float64) float64 {
	a.spots[0] = spot
	return a.payoff.Size(a.spots[:a.assets], price)
}

// Of implements scheme.Allowance.
func (a *allowance) Of(q models.Quantity, spot, value float64) float64 {
	switch {
	case q.Greek.Has(models.Vanna | models.Volga | models.Charm):
		return secondOrderSlack * a.relative * max(math.Abs(value), a.size(spot, 0)*a.money.greek(q, &a.spots)/4)
	case q.Greek != 0:
		return a.relative * max(math.Abs(value), a.size(spot, 0)*a.money.greek(q, &a.spots)/4)
	case a.fixed > 0:
		return a.fixed
	default:
		return a.size(spot, value) / a.parts
	}
}

// perPrice is the size of a Greek over that of the price, at the money.
func (a *allowance) perPrice(q models.Quantity, spot float64) float64 {
	a.spots[0] = spot
	return a.money.greek(q, &a.spots) / a.money.price
}

// forDomain is the noise in the price that leaves it and the Greeks within their tolerances.
func (a *allowance) forDomain(spot float64, greeks models.GreekSet) float64 {
	tolerance := a.Of(models.Quantity{}, spot, 0)
	if a.money.price == 0 {
		return tolerance
	}
	if greeks.Has(models.Decay) {
		tolerance = min(tolerance, a.Of(models.Quantity{Greek: models.Decay}, spot, 0)/noiseGain)
	}
	return min(tolerance, a.relative*a.size(spot, 0)*a.money.price/(4*noiseGain))
}

// atTheMoney is a European call of size 1 that is struck at its forward. Its
// Greeks say how large a contract's must be to matter.
type atTheMoney struct {
	expiry, stdDev float64
	// density is the normal one at d1, chance is N(d2), and both are discounted.
	price, density, chance float64
}

func newAtTheMoney(request *models.Request) atTheMoney {
	market, expiry := &request.Market, request.Contract.Expiry
	m := atTheMoney{expiry: cmp.Or(expiry, oneDay), stdDev: 1e-100}
	if request.Method.Scheme == models.SchemeAnalytic || expiry == 0 || market.Model.Deterministic(expiry) {
		m.stdDev = 1e-3 // no grid runs, so its rounding is not that of a narrow one
	}
	for i := range market.Assets {
		m.stdDev = max(m.stdDev, market.StdDev(i, expiry))
	}
	// Beyond these the call's Greeks fade, and would hold others to nothing.
	const widest, deepestDiscount = 2, 2
	interest := market.Interest(expiry)
	d1, discount := min(m.stdDev, widest)/2, math.Exp(-min(max(interest, interest-market.Growth(0, expiry), 0), deepestDiscount))
	share := math.Erf(d1 / math.Sqrt2)
	m.price, m.chance, m.density = discount*share, discount*(1-share)/2, discount*math.Exp(-d1*d1/2)/(math.Sqrt2*math.SqrtPi)
	return m
}

func (m *atTheMoney) greek(q models.Quantity, spots *models.Vector) float64 {
	switch q.Greek {
	case models.Delta:
		return m.chance / spots[q.I]
	case models.Gamma:
		return m.density / (m.stdDev * spots[q.I] * spots[q.J])
	case models.Theta:
		return m.density * m.stdDev / (2 * m.expiry)
	case models.Vega:
		return m.density * math.Sqrt(m.expiry)
	case models.Rho, models.DividendRho:
		return m.chance * m.expiry
	case models.Decay:
		return m.density * m.stdDev * min(oneDay/(2*m.expiry), 1)
	// These three all but vanish at the money, so theirs is the largest size nearby.
	case models.Vanna:
		return 0.6 * m.density * math.Sqrt(m.expiry) / (m.stdDev * spots[0])
	case models.Volga:
		return 0.7 * m.density * m.expiry / m.stdDev
	case models.Charm:
		return 0.3 * m.density / (m.expiry * spots[0])
	default:
		return m.price
	}
}
