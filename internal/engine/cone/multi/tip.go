package multi

import (
	"math"
	"slices"

	"boundless/internal/models"
)

// differences are the weights of the nodes from -tipRadius to tipRadius in a first and a second derivative.
type differences struct{ first, second [2*tipRadius + 1]float64 }

var (
	// narrowDifferences suit a value whose gamma jumps at an exercise boundary.
	narrowDifferences = differences{[...]float64{0, -0.5, 0, 0.5, 0}, [...]float64{0, 1, -2, 1, 0}}
	wideDifferences   = differences{
		[...]float64{1.0 / 12, -8.0 / 12, 0, 8.0 / 12, -1.0 / 12},
		[...]float64{-1.0 / 12, 16.0 / 12, -30.0 / 12, 16.0 / 12, -1.0 / 12},
	}
)

// duals returns the vectors whose dot product is 1 with one of these assets' rows and 0 with the others.
// That of a row which the others span is not finite.
func duals(rows matrix, assets []int) (duals matrix) {
	for _, i := range assets {
		var others basis
		for _, j := range assets {
			if j != i {
				others.extend(unit(rows[j]))
			}
		}
		own := rows[i]
		for _, axis := range others.axes[:others.count] {
			own = plus(own, -dot(own, axis), axis)
		}
		duals[i] = scaled(own, 1/dot(own, own))
	}
	return duals
}

// greekScale is the widest standard deviation, or a least one below which differences would be mostly rounding.
func greekScale(stdDevs vector) float64 { return max(slices.Max(stdDevs[:]), 1e-4) }

// isThin reports whether the nodes span so little of some asset's scale, once
// the others are held, that their differences would magnify the sampling errors.
func isThin(o *terminalLaw, scales vector, assets []int) bool {
	const mostStdDevs = 3
	moves := duals(o.directions, assets)
	for _, i := range assets {
		if !(length(moves[i])*scales[i] < mostStdDevs*o.stdDevs[i]) {
			return true
		}
	}
	return false
}

// shapeScales returns, for each asset, the least move in its log that changes the
// value's shape: one that shifts a kink by its standard deviation, or by a part of its distance.
func shapeScales(t *models.Terms, o *terminalLaw) (scales vector) {
	widest := greekScale(o.stdDevs)
	for i := range t.Assets {
		scales[i] = min(widest, 1)
	}
	for _, kink := range t.Kinks() {
		now, then := kink.At(o.spots), kink.At(scaled(o.prepaid, 1/o.discount))
		distance := max(min(now, then), -max(now, then), 0)
		spots := zeroNear(&kink, o.spots)
		for i, slope := range kink.Slopes[:t.Assets] {
			if scale := max(length(gradient(&kink, o, spots))/spots[i], distance/4/o.spots[i]) / math.Abs(slope); scale < scales[i] {
				scales[i] = max(scale, widest/100)
			}
		}
	}
	return scales
}

// premiumAtBoundary is the most by which today's nodes around the spot exceed
// the payoff, if some of them are exercised. Else it is 0.
func (r *rollback) premiumAtBoundary() (premium float64) {
	exercised, centre := false, r.grid.index(0, 0, 0)
	spacing := r.plan.periods[0].spacing(r.mainSteps)
	for _, neighbour := range r.grid.neighbours {
		for i, loading := range r.loadings[:r.plan.terms.Assets] {
			r.nearby[i] = r.gains.spots[i] * math.Exp(spacing*dot(loading, neighbour.offset))
		}
		paid := r.plan.contract.Payoff.Value(r.nearby[:r.plan.terms.Assets])
		gap := r.plan.size*r.grid.values[centre+neighbour.shift] - paid
		exercised, premium = exercised || (paid > 0 && gap <= 1e-11*max(paid, r.plan.size)), max(premium, gap)
	}
	if !exercised {
		return 0
	}
	return premium
}

// tip is today's nodes around the spot.
type tip struct {
	at func(node) float64
	// The axes in use are those from firstAxis to before endAxis.
	firstAxis, endAxis int
	// moves[i] is the displacement, in standard deviations, that adds 1 to the log of asset i alone.
	moves     matrix
	mainSteps int
}

// readTip sets the deltas and gammas from today's nodes.
func (p *earlyPlan) readTip(e *exposure, today tip) {
	weights := &wideDifferences
	if p.contract.ExercisableNow() {
		weights = &narrowDifferences
	}
	value := func(n node) float64 { return p.size * today.at(n) }
	var slopes vector
	var bends matrix
	for k := today.firstAxis; k < today.endAxis; k++ {
		for a := range weights.first {
			var n node
			n[k] = a - tipRadius
			slopes[k] += weights.first[a] * value(n)
			bends[k][k] += weights.second[a] * value(n)
			for l := today.firstAxis; l < k; l++ {
				beside := n
				for b, weight := range weights.first {
					beside[l] = b - tipRadius
					bends[k][l] += weights.first[a] * weight * value(beside)
				}
				bends[l][k] = bends[k][l]
			}
		}
	}
	moves, spacing := &today.moves, p.periods[0].spacing(today.mainSteps)
	for i := range p.terms.Assets {
		e.deltas[i] = dot(moves[i], slopes) / spacing
		for j := range p.terms.Assets {
			e.gammas[i][j] = dot(moves[i], onAxes(&bends, moves[j])) / (spacing * spacing)
		}
		e.gammas[i][i] -= e.deltas[i]
	}
}

// bumpSpots sets the deltas and gammas by rerunning the grid from nearby spots.
func (p *earlyPlan) bumpSpots(e *exposure, market *models.Market, mainSteps int, run func(spots vector) (float64, error)) (err error) {
	bumps := scaled(p.scales, math.Sqrt(3/float64(mainSteps))/2) // half a node
	// change is the gain in price when both assets' logs, or the one's, move by their bumps in that direction.
	change := func(i, j int, direction float64) float64 {
		if err != nil {
			return 0
		}
		spots := market.Spots()
		for k := range spots {
			if k == i || k == j {
				spots[k] *= math.Exp(direction * bumps[k])
			}
		}
		var price float64
		price, err = run(spots)
		return price - e.price
	}
	var bends vector
	for i := range p.terms.Assets {
		up, down := change(i, i, 1), change(i, i, -1)
		bends[i] = up + down
		e.deltas[i] = (up - down) / (2 * bumps[i])
		e.gammas[i][i] = bends[i]/(bumps[i]*bumps[i]) - e.deltas[i]
		for j := range i {
			e.gammas[i][j] = (change(i, j, 1) + change(i, j, -1) - bends[i] - bends[j]) / (2 * bumps[i] * bumps[j])
			e.gammas[j][i] = e.gammas[i][j]
		}
	}
	return err
}

// exposureOfPayoff is that of a contract exercised now for a positive payoff.
// Assets that tie for an extreme share the delta.
func exposureOfPayoff(t *models.Terms, spots vector, payoff float64) exposure {
	e, paying := exposure{price: payoff}, 0.0
	if t.Shape == models.ShapeDigital {
		return e
	}
	for i := range t.Assets {
		if t.Shape == models.ShapeBasket || t.Side*(spots[i]-t.Strikes[i]) == payoff {
			e.deltas[i] = t.Side * t.Weights[i] * spots[i]
			paying++
		}
	}
	if t.Shape == models.ShapeExtreme {
		e.deltas = scaled(e.deltas, 1/paying)
	}
	return e
}
