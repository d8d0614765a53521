package events

import (
	"math"
	"slices"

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
	// roughness is the largest root mean square, over a stage's nodes, of the relative gap between
	// the volatility at a node and the one that it stands for. gaps holds those of the last stage's start.
	roughness float64
	gaps      []float64
	// A neighbour's weight is variance*xVariance + xDrift.
	downVariance, downDrift, upVariance, upDrift float64
}

// prepare sets the weights for a stage, within which the surface is linear in time.
func (v *localVolatility) prepare(s *stage, spots []float64, carry float64) {
	length := s.dt * float64(s.steps)
	base, trend := v.base[:len(spots)], v.trend[:len(spots)]
	// Rounding must not carry a stage's ends across a jump of the surface.
	v.average(base, spots, v.surface.Before(min(s.end, s.period.end)))
	v.average(trend, spots, v.surface.After(max(s.end-length, s.period.start)))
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

// average writes the volatility that each node stands for: the harmonic mean of
// the variance under its hat function. Where the volatility is rough, sigma^2 gamma
// is not, so that mean, and no other, is what the second difference measures.
func (v *localVolatility) average(volatilities, spots []float64, row models.Row) {
	const tiny = 1e-30 // stands in for 0
	knots, samples, last := v.surface.Spots, v.gaps[:len(spots)], len(spots)-1
	v.surface.Fill(samples, spots, row)
	clear(volatilities)
	next, _ := slices.BinarySearch(knots, spots[0])
	for i := range last {
		from, low := spots[i], max(samples[i], tiny)
		for from < spots[i+1] {
			to, high := spots[i+1], max(samples[i+1], tiny)
			if next < len(knots) && knots[next] < to {
				to, high, next = knots[next], max(row.At(next), tiny), next+1
			}
			mass := (to - from) / (low * high) // the integral of 1 / sigma^2
			share := (from - spots[i] + (to-from)*centroid(low, high)) / (spots[i+1] - spots[i])
			volatilities[i], volatilities[i+1] = volatilities[i]+mass*(1-share), volatilities[i+1]+mass*share
			from, low = to, high
		}
	}
	squares := 0.0
	for i, mass := range volatilities {
		volatilities[i] = math.Sqrt((spots[min(i+1, last)] - spots[max(i-1, 0)]) / 2 / mass)
		samples[i] = math.Abs(samples[i]-volatilities[i]) / max(samples[i], volatilities[i])
		squares += samples[i] * samples[i]
	}
	v.roughness = max(v.roughness, math.Sqrt(squares/float64(len(spots))))
}

// centroid is that of 1 / sigma^2 on [0, 1], as sigma runs straight from low to high.
func centroid(low, high float64) float64 {
	if tilt := (high - low) / (high + low); math.Abs(tilt) < 0.05 {
		return 0.5 - tilt*(1.0/3+tilt*tilt/15)
	}
	return (math.Log(high/low) - 1 + low/high) * low * high / ((high - low) * (high - low))
}

// gapNear is the largest gap among the nodes from which a value at that position is read.
func (v *localVolatility) gapNear(position float64) float64 {
	const reach = 3
	node := min(max(int(position), reach), len(v.gaps)-reach-2)
	return slices.Max(v.gaps[node-reach : node+reach+2])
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
