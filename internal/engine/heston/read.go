package heston

import (
	"math"
	"slices"

	"boundless/internal/engine/mesh"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// readRows is how many variances a reading interpolates between.
const readRows = 5

// report gives the outputs of the time that the layers have reached, which has that index among those read.
func (s *stepper) report(run scheme.Run, now float64, index int, out scheme.Outputs) {
	p, g := s.plan, &s.operator.grid
	// The rows are those around the plan's variance, so that a bumped one is read from the same polynomial.
	nearest, _ := slices.BinarySearch(g.variances, p.model.V0*(1-1e-9))
	rows := rowWeights{first: min(max(nearest-readRows/2, 0), len(g.variances)-readRows)}
	rows.value, rows.slope, rows.curvature = lagrange(g.variances[rows.first:][:readRows], run.Market.Model.(models.Heston).V0)
	// A step's condition number grows as the levels do, and its rounding with it.
	noise := p.clipping + 1e-14*p.size*math.Ldexp(float64(len(p.periods))+baseSteps, run.Level)
	for point, spot := range p.problem.Spots {
		var sum models.HestonLocal
		price, exercised := scheme.Reading{}, false
		for k := range s.layers {
			l := &s.layers[k]
			if l.Weight == 0 {
				continue
			}
			if l.american {
				exercised, price.Unresolved, price.Width = l.nearExercise(g, nearest, spot)
				price.Width /= run.Market.StdDev(0, p.problem.Contract.Expiry-now)
			}
			if exercised {
				piece := l.payoff.PieceAt(spot)
				sum.Value = piece.At(spot)
				sum.Delta, sum.Gamma = piece.Derivatives(spot)
			} else {
				l.addReading(&sum, g, &rows, spot)
			}
		}
		greeks := sum.Greeks(run.Market, now, spot)
		if exercised {
			greeks.Theta = 0
		}
		if p.proportional() {
			run.Market.SetEuropeanRhos(spot, p.problem.Contract.Expiry-now, sum.Value, &greeks)
		}
		price.Value, price.Noise = sum.Value, noise*max(1, math.Abs(sum.Value)/p.size)
		if p.exercising {
			price.Truncation = p.erratic() / math.Ldexp(1, 2*run.Level)
		}
		out.Report(index*len(p.problem.Spots)+point, price, &greeks)
	}
}

// erratic is the error that an exercise boundary's place among the nodes leaves at level 0. It grows with the interest at stake.
func (p *plan) erratic() float64 {
	market, expiry := p.problem.Market, p.problem.Contract.Expiry
	interest := min(max(market.Interest(expiry), market.Interest(expiry)-market.Growth(0, expiry), 0), 1)
	return p.problem.Size() * (1e-4*p.stdDev + 4e-3*interest*interest)
}

// rowWeights turn readRows rows, from first on, into the value and its two derivatives at today's variance.
type rowWeights struct {
	first                   int
	value, slope, curvature [readRows]float64
}

// cell returns the node that ends the cell of a spot.
func (l *layer) cell(g *grid, spot float64) (right int, onNode bool) {
	right, onNode = slices.BinarySearch(g.spots, spot)
	return min(max(right, l.span.low+1), l.span.high), onNode
}

// addReading adds the layer's share of the value and its derivatives at a spot. Delta and gamma are
// interpolated between the differences at the nodes, which are what the equation holds for.
func (l *layer) addReading(sum *models.HestonLocal, g *grid, rows *rowWeights, spot float64) {
	right, _ := l.cell(g, spot)
	// around returns up to four nodes around the cell, none nearer than margin to the span's ends, and their weights.
	around := func(margin int) (first, count int, weights [4]float64) {
		first = max(min(right-2, l.span.high-margin-3), l.span.low+margin)
		count = max(min(4, l.span.high-margin-first+1), 0)
		return first, count, mesh.Cubic(g.spots[first:first+count], spot)
	}
	// at returns the value at a node, and its two derivatives by the variance.
	at := func(i int) (value, slope, curvature float64) {
		for k := range readRows {
			u := l.Weight * l.values[g.index(rows.first+k, i)]
			value, slope, curvature = value+rows.value[k]*u, slope+rows.slope[k]*u, curvature+rows.curvature[k]*u
		}
		return value, slope, curvature
	}
	first, count, weights := around(0)
	for k, weight := range weights[:count] {
		value, slope, curvature := at(first + k)
		sum.Value, sum.ByVariance, sum.ByVarianceTwice = sum.Value+weight*value, sum.ByVariance+weight*slope, sum.ByVarianceTwice+weight*curvature
	}
	first, count, weights = around(1)
	for k, weight := range weights[:count] {
		i := first + k
		_, perDelta, perGamma := lagrange(g.spots[i-1:i+2], g.spots[i])
		for n := range 3 {
			value, slope, _ := at(i - 1 + n)
			sum.Delta, sum.Gamma, sum.Cross = sum.Delta+weight*perDelta[n]*value, sum.Gamma+weight*perGamma[n]*value, sum.Cross+weight*perDelta[n]*slope
		}
	}
}

// nearExercise reports whether the holder exercises at a spot, on row j. If the boundary is within
// a node of it, unresolved is as in scheme.Reading, and width is the cell's in the log of the spot.
func (l *layer) nearExercise(g *grid, j int, spot float64) (exercised bool, unresolved, width float64) {
	right, onNode := l.cell(g, spot)
	values, left := g.row(l.values, j), right-1
	held := func(i int) bool { return !l.span.fixed(i) && values[i] <= l.obstacle[i] }
	near, premium := false, 0.0
	last := right + 1
	if onNode {
		left, last = right, right+1
	}
	for i := max(left-1, l.span.low); i <= min(last, l.span.high); i++ {
		if !l.span.fixed(i) {
			near, premium = near || held(i), max(premium, values[i]-l.payoff.At(g.spots[i]))
		}
	}
	if near {
		unresolved = premium / 4
	}
	exercised = (held(left) || l.span.fixed(left)) && (held(right) || l.span.fixed(right)) && near
	return exercised, unresolved, (g.spots[right] - g.spots[right-1]) / spot
}
