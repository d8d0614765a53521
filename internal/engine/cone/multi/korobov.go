package multi

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mathext"
)

// On four or five assets, nested panels would need millions of points. The outer
// axes take a Korobov rule instead: the n points j (1, a, a^2, a^3) / n, modulo 1.
// Several copies of it are shifted at random, and their scatter measures its error.

const (
	// ruleCopies is the number of shifted copies.
	ruleCopies = 8
	// A rule of order m has 2^m points.
	leastOrder, mostOrder = 5, leastOrder + len(generators) - 1
)

// generators holds a for each order from the least on. Each gave the least worst-case error
// P2, in four dimensions with weights of 0.3, among a few hundred evenly spaced odd numbers.
var generators = [...]int{7, 23, 21, 71, 115, 131, 137, 1485, 2613, 1059, 3783, 19437, 37911, 43361}

type korobovRule struct {
	points    int
	generator int
	shifts    [ruleCopies]vector
}

// newKorobovRule draws the shifts from a fixed seed, so that a request always gets the same answer.
func newKorobovRule(order int) korobovRule {
	rule := korobovRule{points: 1 << order, generator: generators[order-leastOrder]}
	random := rand.New(rand.NewPCG(uint64(order), 1))
	for c := range rule.shifts {
		for k := range rule.shifts[c] {
			rule.shifts[c][k] = random.Float64()
		}
	}
	return rule
}

// point returns point j of a copy. The tent map 1 - |2u - 1| makes any integrand periodic, as the rule needs.
func (r *korobovRule) point(j int, shift *vector) (u vector) {
	for k := range len(u) - 1 {
		x := float64(j)/float64(r.points) + shift[k]
		u[k], j = 1-math.Abs(2*(x-math.Floor(x))-1), j*r.generator&(r.points-1)
	}
	return u
}

// massAt is the point u's estimate of the mass of a summand with that centre. As in Genz's
// separation of variables, each outer axis is sampled only where the facets so far
// leave it open. The innermost is summed exactly between its crossings.
func (p *projection) massAt(u, centre *vector) float64 {
	r, mass := &p.region, 1.0
	for k := 0; ; k++ {
		l := &p.lines[k]
		l.lo, l.hi = centre[k]-p.reach, centre[k]+p.reach
		if p.findSpans(k); len(l.spans) == 0 {
			return 0
		}
		if k == r.axes-1 {
			inside := 0.0
			for _, s := range l.spans {
				inside += p.weights.between(s.lo-centre[k], s.hi-centre[k])
			}
			return mass * inside
		}
		x, width := l.normalPoint(u[k], centre[k])
		mass *= width * p.weights.density(x-centre[k])
		for c := range r.facets {
			if w := &r.facets[c]; w.last > k {
				w.fix(&p.lines[k+1].sections[c], &l.sections[c], k, x)
			}
		}
	}
}

// normalPoint maps u in [0, 1] to the line's spans, as a normal law about that centre would. It returns the point and dx/du.
func (l *line) normalPoint(u, centre float64) (x, width float64) {
	var below, chances [maxTerms * maxTerms]float64
	total := 0.0
	for i, s := range l.spans {
		above := 1.0
		if s.loFacet != noFacet {
			below[i] = math.Erfc((centre-s.lo)/math.Sqrt2) / 2
		}
		if s.hiFacet != noFacet {
			above = math.Erfc((centre-s.hi)/math.Sqrt2) / 2
		}
		chances[i] = above - below[i]
		total += chances[i]
	}
	i, rest := 0, u*total
	for ; i < len(l.spans)-1 && rest > chances[i]; i++ {
		rest -= chances[i]
	}
	z := mathext.NormalQuantile(min(max(below[i]+rest, 1e-300), 1-1e-16))
	return centre + z, total * math.Sqrt2 * math.SqrtPi * math.Exp(z*z/2)
}
