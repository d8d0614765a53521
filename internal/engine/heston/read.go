package heston

import (
	"math"
	"slices"

	"boundless/internal/engine/kernel"
	"boundless/internal/engine/mesh"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// readRows is how many variances a reading interpolates between.
const readRows = 5

// report gives the outputs of the time that the layers have reached, which has that index among those read.
func (s *stepper) report(run scheme.Run, now float64, index int, out scheme.Outputs) {
	p, g := s.plan, &s.operator.grid
	model := run.Market.Model.(models.Heston)
	nearest, _ := slices.BinarySearch(g.variances[:len(g.variances)-1], model.V0*(1-1e-9))
	rows := rowWeights{first: min(max(nearest-readRows/2, 0), len(g.variances)-readRows)}
	rows.value, rows.slope, rows.curvature = lagrange(g.variances[rows.first:][:readRows], model.V0)
	// A step's condition number grows as the levels do, and its rounding with it.
	noise := p.clipping + 1e-14*p.size*math.Ldexp(float64(len(p.periods))+baseSteps, run.Level)
	// Theta is the grid's own slope in time. Its errors cancel, as those of separate derivatives would not.
	clear(s.rhs)
	for k := range s.layers {
		l := &s.layers[k]
		s.operator.apply(s.rhs, s.rhs, l.values, l.span, 1, -l.Weight, -l.Weight)
		if l.american {
			kernel.Combine(s.rhs, s.rhs, l.multiplier, 1, -l.Weight)
		}
	}
	for point, spot := range p.problem.Spots {
		local, price := s.read(&rows, nearest, spot)
		greeks := local.Greeks(model)
		if p.proportional() {
			run.Market.SetEuropeanRhos(spot, p.problem.Contract.Expiry-now, local.Value, &greeks)
		}
		price.Value, price.Noise = local.Value, noise*max(1, math.Abs(local.Value)/p.size)
		if price.Width /= run.Market.StdDev(0, p.problem.Contract.Expiry-now); p.exercising {
			price.Truncation = p.erratic() / math.Ldexp(1, 2*run.Level)
		}
		out.Report(index*len(p.problem.Spots)+point, price, &greeks)
	}
}

// read adds up the layers at a spot. It looks for an exercise boundary on row j, and tells of it in price.
func (s *stepper) read(rows *rowWeights, j int, spot float64) (sum models.HestonLocal, price scheme.Reading) {
	g, narrowest := &s.operator.grid, &s.layers[len(s.layers)-1]
	for k := range s.layers {
		l := &s.layers[k]
		if l.Weight == 0 {
			continue
		}
		if l.american {
			var exercised bool
			if exercised, price.Unresolved, price.Width = l.nearExercise(g, j, spot); exercised {
				piece := l.payoff.PieceAt(spot)
				sum.Value = piece.At(spot)
				sum.Delta, sum.Gamma = piece.Derivatives(spot)
				return sum, price
			}
		}
		l.addReading(&sum, g, rows, spot)
	}
	first, count, weights := narrowest.around(g, spot, 1)
	for k, weight := range weights[:count] {
		theta, _, _ := rows.at(g, s.rhs, first+k)
		sum.Theta += weight * theta
	}
	return sum, price
}

// erratic is the error that an exercise boundary's place among the nodes leaves at level 0. It grows with the interest at stake.
func (p *plan) erratic() float64 {
	const moving, resting = 1e-4, 4e-3
	market, expiry := p.problem.Market, p.problem.Contract.Expiry
	interest := min(max(market.Interest(expiry), market.Interest(expiry)-market.Growth(0, expiry), 0), 1)
	return p.problem.Size() * (moving*p.stdDev + resting*interest*interest)
}

// rowWeights turn readRows rows, from first on, into the value and its two derivatives at today's variance.
type rowWeights struct {
	first                   int
	value, slope, curvature [readRows]float64
}

// at returns those three for a plane, at spot i.
func (w *rowWeights) at(g *grid, plane []float64, i int) (value, slope, curvature float64) {
	for k := range readRows {
		u := plane[g.index(w.first+k, i)]
		value, slope, curvature = value+w.value[k]*u, slope+w.slope[k]*u, curvature+w.curvature[k]*u
	}
	return value, slope, curvature
}

// cell returns the node that ends the cell of a spot.
func (l *layer) cell(g *grid, spot float64) (right int, onNode bool) {
	right, onNode = slices.BinarySearch(g.spots, spot)
	return min(max(right, l.span.low+1), l.span.high), onNode
}

// around returns up to four nodes around a spot, none nearer than margin to the span's ends, and their weights.
func (l *layer) around(g *grid, spot float64, margin int) (first, count int, weights [4]float64) {
	right, _ := l.cell(g, spot)
	first = max(min(right-2, l.span.high-margin-3), l.span.low+margin)
	count = max(min(4, l.span.high-margin-first+1), 0)
	return first, count, mesh.Cubic(g.spots[first:first+count], spot)
}

// addReading adds the layer's share of the value and its derivatives at a spot. Delta and gamma are
// interpolated between the differences at the nodes, which are what the equation holds for.
func (l *layer) addReading(sum *models.HestonLocal, g *grid, rows *rowWeights, spot float64) {
	first, count, weights := l.around(g, spot, 0)
	for k, weight := range weights[:count] {
		value, slope, curvature := rows.at(g, l.values, first+k)
		weight *= l.Weight
		sum.Value, sum.ByVariance, sum.ByVarianceTwice = sum.Value+weight*value, sum.ByVariance+weight*slope, sum.ByVarianceTwice+weight*curvature
	}
	first, count, weights = l.around(g, spot, 1)
	for k, weight := range weights[:count] {
		i := first + k
		_, perDelta, perGamma := lagrange(g.spots[i-1:i+2], g.spots[i])
		weight *= l.Weight
		for n := range 3 {
			value, slope, _ := rows.at(g, l.values, i-1+n)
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
	if onNode {
		left = right
	}
	for i := max(left-1, l.span.low); i <= min(right+1, l.span.high); i++ {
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
