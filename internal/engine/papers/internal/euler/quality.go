package euler

import (
	"fmt"
	"math"

	"boundless/internal/engine/papers/internal/spotgrid"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// Past each of these limits, a hand-set grid's price is commonly off by some tenths of a percent or more.
const (
	coarsestSpacing = 0.25 // standard deviations
	nearestEdge     = 3    // standard deviations
	fewestSteps     = 25
)

// Coarseness is the largest spacing at a spot, in standard deviations of that spot.
func (l *Layout) Coarseness(problem scheme.Problem) float64 {
	coarseness := 0.0
	for k, asset := range problem.Market.Assets {
		if stdDev := problem.Market.StdDev(k, problem.Contract.Expiry); stdDev > 0 {
			// A wide distribution has most of its weight well below the spot.
			coarseness = max(coarseness, l.Spacings[k]/(asset.Spot*stdDev*math.Exp(-stdDev*stdDev/2)))
		}
	}
	return coarseness
}

// Poor returns the warning for a grid that is stable but inaccurate.
func Poor(format string, args ...any) models.Warning {
	return models.Warning{Code: models.WarnPoorGrid, Message: fmt.Sprintf(format, args...)}
}

// poor says in what ways the layout is inaccurate.
func (l *Layout) poor(problem scheme.Problem) []models.Warning {
	var warnings []models.Warning
	if coarseness := l.Coarseness(problem); coarseness > coarsestSpacing {
		warnings = append(warnings, Poor("the spacing at the spot is %.2g standard deviations; keep it under %g", coarseness, coarsestSpacing))
	}
	if enough := math.Ceil(AccurateSteps(problem)); l.Steps < enough {
		warnings = append(warnings, Poor("%g time steps leave a large error in time; take at least %.0f", l.Steps, enough))
	}
	for k := range problem.Market.Assets {
		if enough := Farthest(problem, k) * math.Exp(Margin(problem, k, nearestEdge)); l.Domains[k] < enough {
			warnings = append(warnings, Poor("the edge at %.4g is near enough to move the price; set domain to %.4g or more",
				l.Domains[k]/spotgrid.Scale(problem.Market, k), enough/spotgrid.Scale(problem.Market, k)))
			break
		}
		if limit := PecletStep(problem.Market, k); l.Spacings[k] > limit {
			warnings = append(warnings, Poor("the drift outweighs the volatility over a step above %.3g, so values may oscillate; "+
				"take a finer step or leave out method.grid", limit/spotgrid.Scale(problem.Market, k)))
			break
		}
	}
	return warnings
}

// PecletStep is the widest spacing at the spot that keeps both neighbours' weights positive.
func PecletStep(market *models.Market, k int) float64 {
	asset := market.Assets[k]
	if market.Rate == asset.Yield {
		return math.Inf(1)
	}
	return market.Volatility(k) * market.Volatility(k) * asset.Spot / math.Abs(market.Rate-asset.Yield)
}

// fastestGrowth is the largest rate, per year, at which a constant or a power
// of a spot in the payoff grows with the time to expiry, and the largest size of any such rate.
func fastestGrowth(problem scheme.Problem) (signed, size float64) {
	market, power := problem.Market, spotgrid.Growth(problem.Contract.Payoff)
	signed, size = -market.Rate, math.Abs(market.Rate)
	for k, asset := range market.Assets {
		for _, p := range [...]float64{1, power} {
			// Each sweep bears one asset's drift but only a share of the discounting.
			rate := p*(market.Rate-asset.Yield) + convexity(p, market.Volatility(k)) - market.Rate/float64(len(market.Assets))
			signed, size = max(signed, rate), max(size, math.Abs(rate))
		}
	}
	return signed, size
}

// AccurateSteps is the fewest time steps that keep backward Euler's error near half a percent.
func AccurateSteps(problem scheme.Problem) float64 {
	expiry := problem.Contract.Expiry
	_, rate := fastestGrowth(problem)
	steps := max(fewestSteps, 100*rate*rate*expiry*expiry)
	for k, asset := range problem.Market.Assets {
		if problem.Market.Volatility(k) > 0 {
			// A step of length t adds drift^2 t to the variance per year.
			ratio := (problem.Market.Rate - asset.Yield) / problem.Market.Volatility(k)
			steps = max(steps, 50*ratio*ratio*expiry)
		}
	}
	return steps
}

// StableSteps is the fewest time steps at which backward Euler cannot divide by
// zero, given each axis's last spacing as a fraction of its last node. A step
// must be short against any growth. And a linear edge, which takes its slope from
// the side that a positive drift leaves, needs one that is short against the time
// in which the drift crosses that spacing or outruns diffusion.
func StableSteps(problem scheme.Problem, topSpacings models.Vector) float64 {
	rate, _ := fastestGrowth(problem)
	perYear := 2 * rate
	for k, asset := range problem.Market.Assets {
		if drift := problem.Market.Rate - asset.Yield; drift > 0 {
			perYear = max(perYear, min(2*drift/topSpacings[k], 5*drift*drift/(problem.Market.Volatility(k)*problem.Market.Volatility(k))))
		}
	}
	return math.Ceil(perYear * problem.Contract.Expiry)
}
