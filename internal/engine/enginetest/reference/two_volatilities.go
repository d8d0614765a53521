package reference

import (
	"math"
	"slices"

	"boundless/internal/models"
)

// twoVolatilities values a contract under that model, with steps of second order where the scheme's are of first.
func twoVolatilities(request *models.Request, effort Effort) (truth Truth) {
	contract := &request.Contract
	m, updates := crowdedMesh(contract, &request.Market), 0.0
	for _, steps := range m.steps {
		updates += 3 * float64(steps*len(m.spots)) // a step takes several solves
	}
	var levels []models.Valuation
	smooth := true
	for parts := 1; len(levels) < 4 || (truth.Errors.Price > effort.Within && updates*float64(parts*parts) <= effort.Updates); parts *= 2 {
		var level models.Valuation
		level, smooth = solveSwitching(contract, &request.Market, m, parts)
		levels = append(levels, level)
		truth.Price, truth.Errors.Price = extrapolate(levels, func(v *models.Valuation) float64 { return v.Price })
	}
	if !smooth {
		return truth
	}
	for q := range (request.Greeks & models.SpotGreeks).Quantities(1) {
		value, estimate := extrapolate(levels, func(v *models.Valuation) float64 { return v.Greeks.At(q) })
		truth.set(q, value, estimate)
	}
	for q := range (request.Greeks & (models.Vega | models.Rho)).Quantities(1) {
		levels = nil
		for parts := 1; len(levels) < 3 || 4*updates*float64(parts*parts) <= effort.Updates; parts *= 2 {
			levels = append(levels, models.Valuation{Price: slope(request, q, 0.02/float64(parts), func(bumped *models.Market) float64 {
				v, _ := solveSwitching(contract, bumped, m, parts)
				return v.Price
			})})
		}
		value, estimate := extrapolate(levels, func(v *models.Valuation) float64 { return v.Price })
		truth.set(q, value, 2*estimate)
	}
	return truth
}

// atEachEnd returns the market at the volatility of a positive gamma, and at that of a negative one.
func atEachEnd(market *models.Market) (convex, concave *models.Market) {
	model := market.Model.(models.TwoVolatilities)
	low, high := model.Lower, model.Upper
	if model.Hedged {
		low, high = low*math.Sqrt(1-model.Cost/low), high*math.Sqrt(1+model.Cost/high)
	}
	if !model.Ask {
		low, high = high, low
	}
	convex, concave = market.Clone(), market.Clone()
	convex.Model, concave.Model = models.Flat(high), models.Flat(low)
	return convex, concave
}

// crowdedMesh is that of the higher volatility, with cells that shrink a millionfold towards each jump.
func crowdedMesh(contract *models.Contract, market *models.Market) *mesh {
	higher, other := atEachEnd(market)
	if other.Volatility(0) > higher.Volatility(0) {
		higher = other
	}
	m := newMesh(contract, higher)
	for level := range contract.Jumps {
		const ratio, cells = 0.75, 48
		i, onNode := slices.BinarySearch(m.spots, level)
		if !onNode || i < 2 || i+2 > len(m.spots) {
			continue
		}
		below, above := m.spots[i-1]-level, m.spots[i+1]-level
		for range cells {
			below, above = ratio*below, ratio*above
			m.spots = append(m.spots, level+below, level+above)
		}
		slices.Sort(m.spots)
		m.spots = slices.Compact(m.spots)
	}
	return m
}

// solveSwitching is solve, with each step repeated until every node has the volatility
// that its gamma asks for. smooth is false if exercise begins within two nodes of the spot.
func solveSwitching(contract *models.Contract, market *models.Market, m *mesh, parts int) (v models.Valuation, smooth bool) {
	spots := m.nodes(parts)
	n := len(spots)
	equation := func(of *models.Market) *solver {
		return &solver{contract: contract, market: of, spots: spots, below: make([]float64, n), above: make([]float64, n)}
	}
	high, low := atEachEnd(market)
	s, convex, concave := equation(high), equation(high), equation(low)
	s.carried, s.live = make([]float64, n), newState(n)
	for i, spot := range spots {
		s.live.paid[i] = s.payoff(spot)
	}
	// choose reports whether any node's volatility changes by more than rounding explains.
	choose := func() (changed bool) {
		u := s.live.values[0]
		for i := 1; i < n-1; i++ {
			down, up, best := spots[i]-spots[i-1], spots[i+1]-spots[i], concave
			aboveNode := ((u[i-1]-u[i])*up + (u[i+1]-u[i])*down) / (up + down) // the chord's height
			if aboveNode > 0 {
				best = convex
			}
			if best.below[i] != s.below[i] && math.Abs(aboveNode) > 2e-15*math.Abs(u[i])+1e-18*contract.Payoff.Size(spots[i:], 0) {
				s.below[i], s.above[i], changed = best.below[i], best.above[i], true
			}
		}
		return changed
	}
	grading := 2.0
	for range contract.Jumps {
		grading = 5
	}
	var weights [3]float64
	for i := len(m.times) - 1; i > 0; i-- {
		start, end, count := m.times[i-1], m.times[i], m.steps[i-1]*parts*int(grading/2)
		s.applyDate(end)
		s.watching = watchedAt(contract.Barrier, (start+end)/2)
		for _, each := range [...]*solver{s, convex, concave} {
			each.coefficients(start, end)(0)
		}
		for k, done, lastStep := 1, 0.0, 0.0; k <= count; k++ {
			step := (end-start)*math.Pow(float64(k)/float64(count), grading) - done
			ratio := step / lastStep
			if ratio > 2 { // the backward formula of second order would overshoot
				ratio = 0
			}
			weights = [3]float64{(1 + 2*ratio) / (1 + ratio) / step, -(1 + ratio) / step, ratio * ratio / (1 + ratio) / step}
			before := s.live.values
			for round := 0; round == 0 || (choose() && round < 50); round++ {
				s.live.values = before
				s.step(s.live, weights, contract.Exercise == models.American && start >= contract.ExerciseFrom)
			}
			done, lastStep = done+step, step
		}
	}
	i, _ := slices.BinarySearch(spots, market.Assets[0].Spot)
	u, down, up := s.live.values, spots[i]-spots[i-1], spots[i+1]-spots[i]
	left, right := (u[0][i]-u[0][i-1])/down, (u[0][i+1]-u[0][i])/up
	v.Price, v.Greeks.Known = u[0][i], models.SpotGreeks
	v.Greeks.Deltas[0], v.Greeks.Gammas[0][0] = (left*up+right*down)/(up+down), 2*(right-left)/(up+down)
	v.Greeks.Theta = -(weights[0]*u[0][i] + weights[1]*u[1][i] + weights[2]*u[2][i])
	return v, !slices.Contains(s.live.held[i-2:i+3], true)
}
