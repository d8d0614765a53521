package reference

import (
	"math"
	"slices"

	"boundless/internal/models"
)

// hestonMesh adds variances to a mesh. Node j of the coarsest grid has v0 x^2 exp(x - 1), where x = j / below.
type hestonMesh struct {
	*mesh
	below, cells int
}

func newHestonMesh(contract *models.Contract, market *models.Market, h models.Heston) hestonMesh {
	flat := *market
	flat.Model = models.Flat(market.StdDev(0, contract.Expiry) / math.Sqrt(contract.Expiry))
	m := hestonMesh{mesh: newMesh(contract, &flat), below: 5}
	// The tails are far heavier than the flat market's.
	spot := market.Assets[0].Spot
	for last := len(m.spots) - 1; m.spots[last] < 1e5*spot; last++ {
		m.spots = append(m.spots, m.spots[last]*min(math.Pow(m.spots[last]/m.spots[last-1], 1.5), 3))
	}
	for m.spots[1] > 1e-3*spot {
		m.spots = slices.Insert(m.spots, 1, m.spots[1]/min(math.Pow(m.spots[2]/m.spots[1], 1.5), 3))
	}
	top := math.Pow(1.3*math.Sqrt(max(h.V0, h.Theta))+3*h.Xi*math.Sqrt(min(contract.Expiry, 1/h.Kappa)), 2)
	for m.variance(h, float64(m.cells)) < top {
		m.cells++
	}
	return m
}

func (m hestonMesh) variance(h models.Heston, j float64) float64 {
	x := j / float64(m.below)
	return h.V0 * x * x * math.Exp(x-1)
}

// underHeston refines a grid in the spot and the variance, and extrapolates it. It needs a variance above 0 today.
func underHeston(request *models.Request, h models.Heston, effort Effort) Truth {
	contract := &request.Contract
	m := newHestonMesh(contract, &request.Market, h)
	at := func(market *models.Market, parts int) models.Valuation {
		v := solveHeston(contract, market, m, parts, parts)
		if contract.Exercise == models.American { // exercise only between steps is wrong at first order in the step
			fine := solveHeston(contract, market, m, parts, 2*parts)
			v.Price = 2*fine.Price - v.Price
			for q := range v.Greeks.Known.Quantities(1) {
				v.Greeks.Set(q, 2*fine.Greeks.At(q)-v.Greeks.At(q))
			}
		}
		return v
	}
	updates := 0.0
	for _, steps := range m.steps {
		updates += float64(steps * len(m.spots) * m.cells)
	}
	const caution = 2 // on the errors, since some terms of them are of lower order than the extrapolation takes
	var truth Truth
	var levels []models.Valuation
	for parts := 1; len(levels) < 3 || (truth.Errors.Price > effort.Within && updates*float64(parts*parts*parts) <= effort.Updates); parts *= 2 {
		v := at(&request.Market, parts)
		if rho := (models.Quantity{Greek: models.Rho}); request.Greeks.Has(models.Rho) && contract.Exercise != models.American {
			v.Greeks.Set(rho, slope(request, rho, 2e-3, func(bumped *models.Market) float64 { return at(bumped, parts).Price }))
		}
		levels = append(levels, v)
		truth.Price, truth.Errors.Price = extrapolate(levels, func(v *models.Valuation) float64 { return v.Price })
		truth.Errors.Price *= caution
	}
	for q := range (request.Greeks & levels[0].Greeks.Known).Quantities(1) {
		value, estimate := extrapolate(levels, func(v *models.Valuation) float64 { return v.Greeks.At(q) })
		truth.set(q, value, caution*estimate)
	}
	return truth
}

// solveHeston returns the price, delta, gamma and vega. Each variance has a one-asset solver, for its values and its dates.
func solveHeston(contract *models.Contract, market *models.Market, m hestonMesh, parts, stepParts int) (v models.Valuation) {
	h := market.Model.(models.Heston)
	p := plane{model: h, spots: m.nodes(parts)}
	n := len(p.spots)
	for j := range m.cells*parts + 1 {
		row := &solver{contract: contract, market: market, spots: p.spots, live: newState(n)}
		for i, spot := range p.spots {
			row.live.paid[i] = row.payoff(spot)
		}
		if b := contract.Barrier; b != nil && b.KnockIn {
			row.waiting = newState(n)
		}
		p.rows, p.variances = append(p.rows, row), append(p.variances, m.variance(h, float64(j)/float64(parts)))
	}
	p.lay()
	own := func(row *solver) *state { return row.live }
	if p.rows[0].waiting != nil {
		own = func(row *solver) *state { return row.waiting }
	}
	for i := len(m.times) - 1; i > 0; i-- {
		start, end, count := m.times[i-1], m.times[i], (m.steps[i-1]+1)/2*stepParts
		for _, row := range p.rows {
			row.applyDate(end)
			row.watching = watchedAt(contract.Barrier, (start+end)/2)
		}
		p.rate, p.carry = (market.Interest(end)-market.Interest(start))/(end-start), (market.Growth(0, end)-market.Growth(0, start))/(end-start)
		for k := range count {
			dt := (end - start) * float64(2*k+1) / float64(count*count)
			p.step(func(row *solver) *state { return row.live }, dt, contract.Exercise == models.American && start >= contract.ExerciseFrom)
			if p.rows[0].waiting != nil {
				p.step(own, dt, false)
			}
		}
	}
	i, _ := slices.BinarySearch(p.spots, market.Assets[0].Spot)
	j := m.below * parts
	u := func(j int) []float64 { return own(p.rows[j]).values[0] }
	slope, curvature := differences(p.spots, i)
	byVariance, _ := differences(p.variances, j)
	v.Price, v.Greeks.Known = u(j)[i], models.Delta|models.Gamma|models.Vega
	for k := range 3 {
		v.Greeks.Deltas[0] += slope[k] * u(j)[i-1+k]
		v.Greeks.Gammas[0][0] += curvature[k] * u(j)[i-1+k]
		v.Greeks.Vegas[0] += 2 * math.Sqrt(h.V0) * byVariance[k] * u(j - 1 + k)[i]
	}
	return v
}
