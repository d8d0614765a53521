// Package reference prices contracts by methods that share no code with any
// scheme. It imports the models alone, and takes every Greek by a parameter from bumps.
package reference

import (
	"math"

	"boundless/internal/models"
)

// Truth is a valuation, with an estimate of the error in each of its numbers.
type Truth struct {
	models.Valuation
	Errors models.Valuation
}

// Effort says how hard to try: until the price's error is below Within, or the next grid would have more than Updates node updates.
type Effort struct{ Within, Updates float64 }

// Value returns the truth of a request, with the Greeks that it asks for. It reports false if it has no method.
func Value(request *models.Request, effort Effort) (Truth, bool) {
	if _, ok := request.Contract.Payoff.(models.Asian); ok {
		return ofAsian(request), true
	}
	if note, ok := request.Contract.Payoff.(models.Autocallable); ok {
		return ofNote(request, &note, effort)
	}
	contract, market := &request.Contract, &request.Market
	switch {
	case market.ShortRateModel():
		return bondOption(request), true
	case market.Model.Name() == models.ModelVolatilityRange, market.Model.Name() == models.ModelTransactionCosts:
		return twoVolatilities(request, effort), true
	case market.Model.Name() == models.ModelHeston:
		return underHeston(request, market.Model.(models.Heston), effort), true
	case len(market.Assets) == 1 && !lognormal(contract, market):
		return onGrid(request, effort, func(m *models.Market) (*models.Contract, *models.Market) { return contract, m }, nil), true
	case len(market.Assets) > 3:
		return onMany(request, effort)
	case contract.Exercise == models.European:
		return byDifferences(request, effort.Within, European), true
	}
	return onRatio(request, effort)
}

// lognormal reports whether a one-asset contract is a payoff on the final spot, in a constant market.
func lognormal(contract *models.Contract, market *models.Market) bool {
	return contract.Exercise == models.European && contract.Barrier == nil && market.Model.Name() == models.ModelBlackScholes &&
		len(market.AppendKnots(nil))+len(market.Assets[0].Dividends) == 0
}

// reduction writes a contract in any market as one on a single asset.
type reduction func(*models.Market) (*models.Contract, *models.Market)

// onGrid refines a solve and its bumped reruns, and extrapolates them at second order.
// If there is a restore, it turns a reduced valuation back into the request's.
func onGrid(request *models.Request, effort Effort, reduce reduction, restore func(*models.Market, models.Valuation) models.Valuation) Truth {
	m := newMesh(reduce(&request.Market))
	updates := 0.0
	for _, steps := range m.steps {
		updates += float64(steps * len(m.spots))
	}
	// premium is that of the last solve: see solve.
	var premium float64
	at := func(market *models.Market, parts int) (v models.Valuation) {
		contract, reduced := reduce(market)
		v, premium = solve(contract, reduced, m, parts)
		if restore != nil {
			v, premium = restore(market, v), restore(market, models.Valuation{Price: premium}).Price
		}
		return v
	}
	// With much interest at stake an exercise boundary comes to rest between two nodes, where levels can agree on an error.
	resting := 0.0
	if contract, market := reduce(&request.Market); contract.Exercise == models.American {
		interest := market.Interest(contract.Expiry)
		resting = math.Pow(min(max(interest, interest-market.Growth(0, contract.Expiry), 0), 1), 2)
	}
	var truth Truth
	var levels []models.Valuation
	parts := 1
	for ; len(levels) < 3 || (truth.Errors.Price > effort.Within && updates*float64(parts*parts) <= effort.Updates); parts *= 2 {
		levels = append(levels, at(&request.Market, parts))
		truth.Price, truth.Errors.Price = extrapolate(levels, func(v *models.Valuation) float64 { return v.Price })
		truth.Errors.Price += premium + resting*2e-3*request.Market.Assets[0].Spot/float64(parts*parts)
	}
	if premium > 0 {
		return truth // with an exercise boundary within a node of the spot, it knows no Greek
	}
	for q := range (request.Greeks & models.SpotGreeks).Quantities(len(request.Market.Assets)) {
		value, estimate := extrapolate(levels, func(v *models.Valuation) float64 { return v.Greeks.At(q) })
		truth.set(q, value, estimate+resting*0.1*math.Abs(value)/float64(parts*parts))
	}
	for q := range (request.Greeks &^ models.SpotGreeks).Quantities(len(request.Market.Assets)) {
		var value, estimate float64
		levels = nil
		for parts = 1; len(levels) < 4 || (estimate > 1e-5*math.Abs(value) && 4*updates*float64(parts*parts) <= effort.Updates); parts *= 2 {
			levels = append(levels, models.Valuation{Price: slope(request, q, 2e-3/float64(parts), func(m *models.Market) float64 { return at(m, parts).Price })})
			value, estimate = extrapolate(levels, func(v *models.Valuation) float64 { return v.Price })
		}
		if request.Contract.Exercise == models.American {
			estimate = 4*estimate + resting*1.5*math.Abs(value)/float64(parts) // here that error is of first order
		}
		truth.set(q, value, estimate)
	}
	return truth
}

func (t *Truth) set(q models.Quantity, value, estimate float64) {
	t.Greeks.Set(q, value)
	t.Errors.Greeks.Set(q, estimate)
}

// extrapolate returns the best value of levels that each halve the spacing, and
// its error: the last change, or a share of the one before if that is larger.
func extrapolate(levels []models.Valuation, of func(*models.Valuation) float64) (best, estimate float64) {
	change := 0.0
	for i := 1; i < len(levels); i++ {
		next := (4*of(&levels[i]) - of(&levels[i-1])) / 3
		if i > 1 {
			estimate, change = max(math.Abs(next-best), change/8), math.Abs(next-best)
		}
		best = next
	}
	return best, estimate
}

// slope is a central difference in a Greek's parameter, over that share of its natural scale, or else a one-sided one.
func slope(request *models.Request, q models.Quantity, share float64, price func(*models.Market) float64) float64 {
	market, expiry := &request.Market, request.Contract.Expiry
	width := share * market.StdDev(q.I, expiry) / math.Sqrt(expiry)
	switch q.Greek {
	case models.Rho:
		width = share * min(market.StdDev(0, expiry)/expiry, 0.05)
	case models.Correlation:
		width = share * max(1-math.Abs(market.Model.Correlation(q.I, q.J)), 1e-3)
	}
	at := func(shift float64) float64 {
		bumped, _ := market.Bumped(q, shift)
		return price(bumped)
	}
	for _, side := range [2]float64{1, -1} {
		if _, inside := market.Bumped(q, -side*width); !inside {
			return side * (4*at(side*width) - at(2*side*width) - 3*at(0)) / (2 * width)
		}
	}
	return (at(width) - at(-width)) / (2 * width)
}

// onRatio values a contract on two assets whose strikes are 0. With the second
// asset as the unit of money, it is a contract on the ratio of the spots.
func onRatio(request *models.Request, effort Effort) (Truth, bool) {
	terms, _ := models.TermsOf(request.Contract.Payoff)
	if terms.Assets != 2 || terms.Amount != 0 || terms.Strikes != (models.Vector{}) {
		return Truth{}, false
	}
	contract, kink := request.Contract, math.Abs(terms.Weights[1]/terms.Weights[0])
	var payoff models.Custom
	for _, ratio := range [...]float64{kink / 2, kink, 2 * kink} {
		payoff.Points = append(payoff.Points, models.PayoffPoint{Spot: ratio, Value: contract.Payoff.Value([]float64{ratio, 1})})
	}
	contract.Payoff = payoff
	reduce := func(m *models.Market) (*models.Contract, *models.Market) {
		a, b := m.Volatility(0), m.Volatility(1)
		return &contract, &models.Market{
			Model: models.Flat(math.Sqrt(a*a + b*b - 2*m.Model.Correlation(0, 1)*a*b)), Rate: m.Assets[1].Yield,
			Assets: []models.Asset{{Spot: m.Assets[0].Spot / m.Assets[1].Spot, Yield: m.Assets[0].Yield}},
		}
	}
	restore := func(m *models.Market, v models.Valuation) models.Valuation {
		unit, g := m.Assets[1].Spot, &v.Greeks
		ratio, gamma := m.Assets[0].Spot/unit, g.Gammas[0][0]/unit
		g.Deltas[1], g.Theta, v.Price = v.Price-ratio*g.Deltas[0], unit*g.Theta, unit*v.Price
		g.Gammas = models.Matrix{{gamma, -ratio * gamma}, {-ratio * gamma, ratio * ratio * gamma}}
		return v
	}
	return onGrid(request, effort, reduce, restore), true
}

// byDifferences values a payoff on the final spots by a quadrature, with every Greek from
// differences. Each is made at two widths, whose gap is its error.
func byDifferences(request *models.Request, within float64, european func(*models.Contract, *models.Market, float64) float64) Truth {
	contract, market := &request.Contract, &request.Market
	if request.Greeks != 0 {
		within /= 1000
	}
	price := func(m *models.Market) float64 { return european(contract, m, within) }
	truth := Truth{Valuation: models.Valuation{Price: price(market)}, Errors: models.Valuation{Price: within}}
	for q := range request.Greeks.Quantities(len(market.Assets)) {
		difference := func(share float64) float64 {
			width := func(i int) float64 { return share * market.Assets[i].Spot * min(market.StdDev(i, contract.Expiry), 1) }
			moved := func(iSteps, jSteps float64) float64 {
				m := market.Clone()
				m.Assets[q.I].Spot += iSteps * width(q.I)
				m.Assets[q.J].Spot += jSteps * width(q.J)
				return price(m)
			}
			aged := func(years float64) float64 {
				later := *contract
				later.Expiry -= years
				return european(&later, market, within)
			}
			switch q.Greek {
			case models.Delta:
				return (moved(1, 0) - moved(-1, 0)) / (2 * width(q.I))
			case models.Gamma:
				return (moved(1, 1) - moved(1, -1) - moved(-1, 1) + moved(-1, -1)) / (4 * width(q.I) * width(q.J))
			case models.Theta:
				return (aged(share*contract.Expiry) - aged(-share*contract.Expiry)) / (2 * share * contract.Expiry)
			}
			return slope(request, q, share, price)
		}
		wide, narrow := difference(0.01), difference(0.005)
		truth.set(q, (4*narrow-wide)/3, math.Abs(narrow-wide))
	}
	return truth
}
