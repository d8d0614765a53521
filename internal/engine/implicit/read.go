package implicit

import (
	"math"
	"slices"

	"boundless/internal/engine/mesh"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// Solve implements scheme.Plan.
func (p *plan) Solve(space *scheme.Workspace, run scheme.Run, out scheme.Outputs) error {
	s := scheme.Scratch[stepper](space)
	defer s.release()
	return s.run(p, space, run, out)
}

// report gives the outputs of the time that the layers have reached, which has that index among those read.
func (s *stepper) report(run scheme.Run, now float64, index int, out scheme.Outputs) {
	p, surface := s.plan, run.Market.Surface()
	// A step's condition number grows as the levels do, and its rounding with it.
	noise := p.clipping + 4e-15*p.size*float64(p.Cost(run.Level).TimeSteps)
	greeks := models.Greeks{Known: models.SpotGreeks}
	for point, spot := range p.problem.Spots {
		var sum reading
		var volatility float64
		switch {
		case surface != nil:
			volatility = surface.At(now, spot)
		case p.nonlinear != nil:
			volatility = s.policy.readingVolatility(1)
		default:
			volatility = math.Sqrt(run.Market.ForwardVariance(now))
		}
		for k := range s.layers {
			if l := &s.layers[k]; l.Weight != 0 {
				sum.add(l.Weight, s.read(l, spot, volatility))
			}
		}
		greeks.Deltas[0], greeks.Gammas[0][0], greeks.Theta = sum.delta, sum.gamma, 0
		if !sum.exercised {
			greeks.Theta = inForce(run.Market, sum.gamma).Theta(&models.Vector{spot}, sum.value, &greeks)
		}
		price := scheme.Reading{Value: sum.value, Noise: noise * max(1, math.Abs(sum.value)/p.size), Unresolved: sum.unresolved, Width: sum.width / p.stdDevs[index]}
		if p.exercising {
			price.Truncation = p.erratic() / math.Ldexp(1, 2*run.Level)
		}
		if p.nonlinear != nil {
			s.addNonlinearErrors(&price, run.Level)
		}
		out.Report(index*len(p.problem.Spots)+point, price, &greeks)
	}
}

// erratic is the error that an exercise boundary's place among the nodes leaves at level 0. A boundary that
// moves averages it out, and one with much interest at stake comes to rest. The shares were fitted with the constants of Traits.
func (p *plan) erratic() float64 {
	const moving, resting = 2e-5, 4e-3
	market, expiry := p.problem.Market, p.problem.Contract.Expiry
	interest := min(max(market.Interest(expiry), market.Interest(expiry)-market.Growth(0, expiry), 0), 1)
	return p.problem.Size() * (moving*p.stdDev + resting*interest*interest)
}

// reading is a layer's value at one spot.
type reading struct {
	value, delta, gamma float64
	exercised           bool
	// unresolved is as in scheme.Reading, and width in the log of the spot.
	unresolved, width float64
}

func (r *reading) add(weight float64, other reading) {
	r.value, r.delta, r.gamma = r.value+weight*other.value, r.delta+weight*other.delta, r.gamma+weight*other.gamma
	r.exercised, r.unresolved, r.width = other.exercised, r.unresolved+other.unresolved, other.width
}

// read interpolates a layer at a spot where the volatility is that one.
//
// Gamma is as rough as the surface, but variance * S^2 * gamma is as smooth as
// theta. So that is what is interpolated, between the nodes at which the equation holds.
func (s *stepper) read(l *layer, spot, volatility float64) reading {
	nodes, u := s.operator.nodes, l.values
	right, onNode := slices.BinarySearch(nodes, spot)
	right = min(max(right, l.span.low+1), l.span.high)
	left := right - 1
	width := nodes[right] - nodes[left]
	r := reading{width: width / spot}
	held := func(i int) bool { return l.american && l.held[i] }
	if l.american {
		around := l.held[max(left-1, l.span.low):min(right+2, l.span.high+1)]
		for i := range around {
			if node := max(left-1, l.span.low) + i; slices.Contains(around, true) && !l.span.fixed(node) {
				r.unresolved = max(r.unresolved, (u[node]-l.payoff.At(nodes[node]))/4)
			}
		}
		if r.exercised = held(right) && (onNode || held(left) || l.span.fixed(left)) || held(left) && l.span.fixed(right); r.exercised {
			piece := l.payoff.PieceAt(spot)
			r.value = piece.At(spot)
			r.delta, r.gamma = piece.Derivatives(spot)
			return r
		}
	}

	// The free nodes from first to last lie around the cell.
	free := func(i int) bool { return i > l.span.low && i < l.span.high && !held(i) }
	first, last := right, right-1
	for grown := true; grown && last-first < 3; {
		grown = false
		if free(last + 1) {
			last, grown = last+1, true
		}
		if free(first-1) && last-first < 3 {
			first, grown = first-1, true
		}
	}
	bend := func(at float64) (sum float64) { // variance * S^2 * gamma
		weights := mesh.Cubic(nodes[first:last+1], at)
		for i := first; i <= last; i++ {
			o := &s.operator
			sum += weights[i-first] * 2 * o.variance[i] * o.bend(u, i)
		}
		return sum
	}
	gammaAt := func(at float64) float64 {
		sigma := volatility
		if s.plan.problem.Market.Surface() != nil {
			sigma = s.operator.sigma[left] + (s.operator.sigma[right]-s.operator.sigma[left])*(at-nodes[left])/width
		}
		weighted := bend(at)
		if s.plan.nonlinear != nil {
			sigma = s.policy.readingVolatility(weighted)
		}
		return weighted / (sigma * sigma * at * at)
	}
	if volatility < 1e-12 { // nothing diffuses here today, so the plain difference is all there is
		i := min(right, l.span.high-1)
		plain := 2 * s.operator.bend(u, i) / (nodes[i] * nodes[i])
		gammaAt = func(float64) float64 { return plain }
	}

	// The value is the chord, less gamma's integrals against the cell's Green's function.
	toLeft, toRight := spot-nodes[left], nodes[right]-spot
	var below, above float64
	for _, g := range mesh.Gauss {
		below += g.Weight * g.Node * toLeft * toLeft * gammaAt(nodes[left]+g.Node*toLeft)
		above += g.Weight * g.Node * toRight * toRight * gammaAt(nodes[right]-g.Node*toRight)
	}
	r.delta = (u[right] - u[left] + below - above) / width
	r.value = (toRight*(u[left]-below) + toLeft*(u[right]-above)) / width
	r.gamma = gammaAt(spot)
	return r
}
