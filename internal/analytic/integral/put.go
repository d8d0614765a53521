// Package integral values an American put by the integral equation of its exercise
// boundary. It follows Andersen, Lake and Offengenden (2016) in collocating the boundary
// at Chebyshev's nodes, but solves by Newton's method, whose Jacobian also gives the Greeks.
//
// The strike is 1 and the expiry is 1, so a rate stands for rate * expiry.
package integral

import (
	"math"
	"sync"

	"boundless/internal/engine/kernel"
)

// Put has one exercise boundary: its rate is positive, or is 0 with a negative yield.
type Put struct{ Spot, StdDev, Rate, Yield float64 }

// The places of a Value's numbers. The first are derivatives by the parameters.
const (
	ByStdDev = iota
	ByRate
	ByYield
	Delta
	Gamma
	Price
	parameters = Delta
)

// Value is a put's price and derivatives.
type Value [Price + 1]float64

// Estimate is a value with its errors.
type Estimate struct {
	Value, Errors Value
	Exercised     bool
}

// guess is roughly the boundary's depth: a multiple of the standard deviation, until that nears the perpetual put's.
func (b *boundary) guess(root float64) float64 {
	variance, stdDev := b.StdDev*b.StdDev, b.StdDev*root
	tilt := (b.Rate-b.Yield)/variance - 0.5
	perpetual := b.logStart + math.Log1p(1/(tilt+math.Sqrt(tilt*tilt+2*b.Rate/variance)))
	early := stdDev * math.Sqrt(max(2*math.Log(b.StdDev/(5*root*(max(b.Rate-b.Yield, 0)+b.Rate*stdDev))), 1))
	if b.Yield > b.Rate {
		early = min(early, stdDev*(0.65+2*stdDev/(stdDev-b.logStart)))
	}
	return early / math.Sqrt(1+early*early/(perpetual*perpetual))
}

var boundaries = sync.Pool{New: func() any { return new(boundary) }}

// Solve refines until enough accepts the estimate, or else to the finest level. Derivatives by the
// parameters are 0 unless they are wanted. It reports false if Newton's method has failed too early for an estimate.
func (p Put) Solve(byParameters bool, enough func(*Estimate) bool) (best Estimate, ok bool) {
	// As in scheme.Convergence. They were fitted to the puts that this package's tests draw.
	decay, safety := 10.0, 2.0
	b := boundaries.Get().(*boundary)
	defer boundaries.Put(b)
	b.Put, b.start, b.memory = p, 1, b.memory[:0]
	var startSlopes *[parameters]float64
	if byParameters {
		startSlopes = new([parameters]float64)
	}
	if p.Yield > p.Rate {
		if b.start = p.Rate / p.Yield; byParameters {
			startSlopes[ByRate], startSlopes[ByYield] = 1/p.Rate, -1/p.Yield
		}
	}
	b.logStart = math.Log(b.start)
	if b.logStart < 0 && b.logStart > -p.StdDev/2 { // the boundary changes its shape close to expiry
		decay, safety = 2, 4
	} else if b.logStart < 0 && b.logStart > -2.5*p.StdDev {
		decay, safety = 5, 4
	}
	var series []float64
	var changes Value
	depth, within := 0.0, 1e-3
	for level, rule := range rules {
		if b.begin(rule(), series); !b.converge(within) {
			break
		}
		series = b.seriesOf(b.depths, 1)
		value, distance := b.value(series, startSlopes)
		for k := range value {
			change := math.Abs(value[k] - best.Value[k])
			best.Errors[k], changes[k] = safety*max(change, changes[k]/decay)+1e-12*(1+math.Abs(value[k])), change
		}
		// The levels may agree that the spot is on one side of a boundary that they have not yet placed.
		if moved := safety * math.Abs(b.depths[b.nodes-1]-depth); moved > math.Abs(distance) {
			jump := 2 * (p.Rate - p.Yield*p.Spot) / (p.StdDev * p.StdDev)
			for k, size := range [...]float64{jump * moved, jump * moved, jump * moved, jump * moved / p.Spot, jump / (p.Spot * p.Spot), jump * moved * moved} {
				best.Errors[k] += math.Abs(size)
			}
		}
		best.Value, best.Exercised, depth, within = value, distance <= 0, b.depths[b.nodes-1], within/30
		if ok = level >= 2; ok && enough(&best) {
			break
		}
	}
	return best, ok
}

// seriesOf returns the series of the depths times other values at the nodes, scaled.
func (b *boundary) seriesOf(values []float64, scale float64) []float64 {
	products, series := b.take(b.nodes), b.take(b.nodes+1)
	for j := range products {
		products[j] = scale * b.depths[j] * values[j]
	}
	b.series(series, products)
	return series
}

// at sums a series at many points.
func (b *boundary) at(series, points []float64) []float64 {
	last, older := b.take(len(points)), b.take(len(points))
	clear(last)
	clear(older)
	for k := len(series) - 1; k > 0; k-- {
		kernel.Clenshaw(older, last, points, series[k])
		last, older = older, last
	}
	for i, x := range points {
		last[i] = x*last[i] - older[i] + series[0]
	}
	return last
}

// value is the European's, and the integral of the interest that exercise earns. It also returns the log of the spot over today's boundary.
func (b *boundary) value(series []float64, startSlopes *[parameters]float64) (v Value, distance float64) {
	above := math.Log(b.Spot) - b.logStart
	if distance = above + b.depths[b.nodes-1]; distance <= 0 {
		return Value{Price: 1 - b.Spot, Delta: -1}, distance
	}
	rootLags, weights, places := b.pricePoints(distance / b.StdDev)
	count := len(weights)
	squared := b.at(series, places)
	depths, minusD, cumulative, density, discounts := b.take(count), b.take(2*count), b.take(2*count), b.take(2*count), b.take(3*count)
	for k, root := range rootLags {
		depths[k] = math.Sqrt(max(squared[k], 1e-20*b.StdDev*b.StdDev))
		minusD[k] = -(above+depths[k]+(b.Rate-b.Yield)*root*root)/(b.StdDev*root) - b.StdDev*root/2
		minusD[count+k] = minusD[k] + b.StdDev*root
		discounts[k], discounts[count+k], discounts[2*count+k] = -b.Yield*root*root, -b.Rate*root*root, depths[k]
	}
	kernel.Normal(cumulative, density, minusD)
	kernel.Exp(discounts, discounts, 1)
	var moves [parameters][]float64
	if startSlopes != nil {
		for p, slopes := range b.slopes(startSlopes) {
			moves[p] = b.at(b.seriesOf(slopes, 1), places)
		}
	}
	v = b.european()
	for k, root := range rootLags {
		lag, stdDev, d, inverse := root*root, b.StdDev*root, -minusD[k], discounts[2*count+k]/b.start
		shares, money := weights[k]*discounts[k]*cumulative[k], weights[k]*discounts[count+k]*cumulative[count+k]
		mass, loss := weights[k]*discounts[k]*density[k]/stdDev, b.Rate*inverse-b.Yield
		v[Price] += b.Rate*money - b.Yield*b.Spot*shares
		v[Delta] -= b.Yield*shares + mass*loss
		v[Gamma] += mass * (b.Yield + loss*d/stdDev) / b.Spot
		if startSlopes == nil {
			continue
		}
		byBoundary := b.Spot * mass * loss // by its log
		v[ByStdDev] += (b.Spot*mass*b.Rate*inverse*stdDev - byBoundary*(stdDev-d)) * root
		v[ByRate] += money*(1-b.Rate*lag) - byBoundary*lag
		v[ByYield] += byBoundary*lag - b.Spot*shares*(1-b.Yield*lag)
		for p := range moves {
			if v[p] += byBoundary * startSlopes[p]; squared[k] > 0 {
				v[p] -= byBoundary * moves[p][k] / depths[k]
			}
		}
	}
	return v, distance
}

// pricePoints returns the roots of the lags, their weights, and where they fall in the boundary's series. A spot so few
// standard deviations from the boundary feels it within a short lag, so the panels shrink towards that.
func (b *boundary) pricePoints(stdDevs float64) (rootLags, weights, places []float64) {
	const shrink, mostPanels = 8, 10
	panels, count := 1, len(b.angles)
	for reach := 0.25; reach > stdDevs && panels < mostPanels; reach /= shrink {
		panels++
	}
	rootLags, weights, places = b.take(panels*count), b.take(panels*count), b.take(panels*count)
	for panel, to := 0, math.Pi/2; panel < panels; panel, to = panel+1, to/shrink {
		from := to / shrink
		if panel == panels-1 {
			from = 0
		}
		for k, angle := range b.angles {
			sine, cosine := b.sines[k], b.cosines[k]
			if panels > 1 {
				sine, cosine = math.Sincos(from + angle*(to-from))
			}
			at := panel*count + k
			rootLags[at], weights[at], places[at] = sine, 2*sine*cosine*(to-from)*b.shares[k], 2*cosine-1
		}
	}
	return rootLags, weights, places
}

func (p *Put) european() Value {
	d := (math.Log(p.Spot)+p.Rate-p.Yield)/p.StdDev + p.StdDev/2
	kept := math.Exp(-p.Yield)
	shares, money := kept*math.Erfc(d/math.Sqrt2)/2, math.Exp(-p.Rate)*math.Erfc((d-p.StdDev)/math.Sqrt2)/2
	density := kept * math.Exp(-d*d/2) / (math.Sqrt2 * math.SqrtPi)
	return Value{ByStdDev: p.Spot * density, ByRate: -money, ByYield: p.Spot * shares, Delta: -shares, Gamma: density / (p.Spot * p.StdDev), Price: money - p.Spot*shares}
}
