package events

import (
	"math"

	"boundless/internal/engine/kernel"
	"boundless/internal/models"
)

// localVolatility holds a stage's weights where the volatility varies by node.
// The nodes then stand still, and the step is second order.
type localVolatility struct {
	surface *models.Surface
	// The volatility at node i, elapsed years back into the stage, is base[i] + elapsed*trend[i].
	base, trend []float64
	elapsed     float64
	// A neighbour's weight is variance*xVariance + xDrift.
	downVariance, downDrift, upVariance, upDrift float64
}

// prepare sets the weights for a stage, within which the surface is linear in time.
func (v *localVolatility) prepare(s *stage, spots []float64, carry float64) {
	length := s.dt * float64(s.steps)
	base, trend := v.base[:len(spots)], v.trend[:len(spots)]
	v.average(base, spots, s.end, s.h)
	v.average(trend, spots, s.end-length, s.h)
	for i := range trend {
		trend[i] = (trend[i] - base[i]) / length
	}
	v.elapsed = 0

	// The weights match the step's second moment, and make the forward exact.
	perVariance, shift := s.dt/(s.h*s.h), carry*s.dt/s.h
	drifted := shift * shift
	width := 2 * math.Sinh(s.h)
	upShare := -math.Expm1(-s.h) / width
	v.upVariance, v.upDrift = perVariance*upShare, drifted*upShare+math.Expm1(carry*s.dt)/width
	v.downVariance, v.downDrift = perVariance-v.upVariance, drifted-v.upDrift
}

// average writes the volatility at time t, averaged around each of the
// surface's kinks with the nodes' hat functions. Plain samples would make the
// error depend on where the kinks fall between nodes, and spoil extrapolation.
func (v *localVolatility) average(volatilities, spots []float64, t, h float64) {
	knots := v.surface.Spots
	early, late, towardLate := models.Bracket(v.surface.Times, t)
	at := func(k int) float64 {
		return v.surface.Values[early][k] + towardLate*(v.surface.Values[late][k]-v.surface.Values[early][k])
	}
	slopeBelow := func(k int) float64 {
		if k == 0 || k == len(knots) {
			return 0
		}
		return (at(k) - at(k-1)) / (knots[k] - knots[k-1])
	}
	node := 0
	for k := 0; k <= len(knots); k++ {
		end := min(k, len(knots)-1)
		level, slope := at(end), slopeBelow(k)
		for ; node < len(spots) && (k == len(knots) || spots[node] <= knots[k]); node++ {
			volatilities[node] = level + slope*(spots[node]-knots[end])
		}
	}
	for k, knot := range knots {
		position := math.Log(knot/spots[0]) / h
		if !(position >= 0 && position < float64(len(spots)-1)) {
			continue
		}
		cell := int(position)
		theta, bend := position-float64(cell), (slopeBelow(k+1)-slopeBelow(k))*knot*h/6
		volatilities[cell] += bend * (1 - theta) * (1 - theta) * (1 - theta)
		volatilities[cell+1] += bend * theta * theta * theta
	}
	// Knots closer than the nodes can push an average past the values that the spacing is stable for.
	for i, volatility := range volatilities {
		volatilities[i] = min(max(volatility, 0), 1.2*v.surface.Highest())
	}
}

// diffuse steps the nodes from first on.
func (v *localVolatility) diffuse(inner, around []float64, first int) {
	kernel.DiffuseLocal(inner, around, v.base[first:], v.trend[first:], v.elapsed, v.downVariance, v.downDrift, v.upVariance, v.upDrift)
}

// diffuseOne steps one node from the three values given.
func (v *localVolatility) diffuseOne(node int, below, centre, above float64) float64 {
	var next [1]float64
	v.diffuse(next[:], []float64{below, centre, above}, node)
	return next[0]
}

// varianceAt interpolates the current variance per year at a position between nodes.
func (v *localVolatility) varianceAt(position float64) float64 {
	cell := int(position)
	below, above := v.base[cell]+v.elapsed*v.trend[cell], v.base[cell+1]+v.elapsed*v.trend[cell+1]
	volatility := below + (position-float64(cell))*(above-below)
	return volatility * volatility
}
