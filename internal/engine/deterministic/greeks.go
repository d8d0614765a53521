package deterministic

import (
	"math"

	"boundless/internal/models"
)

const (
	spotBump = 1e-4 // relative
	rateBump = 1e-5 // of the interest to expiry
	// noise is the relative rounding error allowed for in a difference of prices.
	noise = 4e-15
)

// slope is the derivative of the price by a rate.
func (e *evaluator) slope(market *models.Market, by models.Quantity, spots models.Vector, price float64) float64 {
	bump := rateBump / e.schedule.Expiry()
	slope, _ := differences(price, math.Abs(price), func(steps float64) float64 {
		bumped, _ := market.Bumped(by, steps*bump)
		return e.price(bumped, spots)
	})
	return slope / bump
}

func (e *evaluator) setSpotGreeks(market *models.Market, spots models.Vector, price, size float64, greeks *models.Greeks) {
	moved := func(i int, iSteps float64, j int, jSteps float64) float64 {
		bumped := spots
		bumped[i] += iSteps * spotBump * spots[i]
		bumped[j] += jSteps * spotBump * spots[j]
		return e.price(market, bumped)
	}
	for i := range market.Assets {
		step := spotBump * spots[i]
		slope, bend := differences(price, size, func(steps float64) float64 { return moved(i, steps, i, 0) })
		greeks.Deltas[i], greeks.Gammas[i][i] = slope/step, bend/(step*step)
		for j := range i {
			twist := math.Inf(1)
			for _, way := range [4][2]float64{{1, 1}, {1, -1}, {-1, 1}, {-1, -1}} {
				corner := moved(i, way[0], j, way[1]) - moved(i, way[0], j, 0) - moved(i, 0, j, way[1]) + price
				if math.Abs(corner) < math.Abs(twist) {
					twist = corner * way[0] * way[1]
				}
			}
			greeks.Gammas[i][j] = denoised(twist, size) / (step * spotBump * spots[j])
			greeks.Gammas[j][i] = greeks.Gammas[i][j]
		}
	}
}

// differences returns the first two derivatives of f at 0, where it is centre, from its smoother side.
func differences(centre, size float64, f func(steps float64) float64) (slope, bend float64) {
	up, down := f(1), f(-1)
	bendUp, bendDown := centre-2*up+f(2), centre-2*down+f(-2)
	switch {
	case math.Abs(bendUp-bendDown) <= 0.01*min(math.Abs(bendUp), math.Abs(bendDown)):
		slope, bend = (up-down)/2, up+down-2*centre
	case math.Abs(bendUp) < math.Abs(bendDown) || math.IsNaN(bendDown):
		slope, bend = up-centre-bendUp/2, bendUp
	default:
		slope, bend = centre-down+bendDown/2, bendDown
	}
	if !models.Finite(slope) {
		return 0, 0 // barriers within a bump on both sides
	}
	return slope, denoised(bend, size)
}

func denoised(difference, size float64) float64 {
	if math.Abs(difference) <= noise*size {
		return 0
	}
	return difference
}
