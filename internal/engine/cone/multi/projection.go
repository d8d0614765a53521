package multi

import (
	"math"
	"slices"

	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// share is what the lattice gives one summand of a region.
type share struct {
	// mass is the part of the summand's value that is paid, and quadrature error bounds its quadrature error.
	mass, quadratureError float64
	// slopes are the derivatives of mass in each asset's log.
	slopes vector
	// moment is the mass's first moment about the summand's centre, along the line's own axis.
	moment float64
}

// tally holds one share per distinct summand.
type tally [maxTerms]share

// span is a stretch of a line inside the region. Its ends name the facets that made them, or noFacet.
type span struct {
	lo, hi           float64
	loFacet, hiFacet int
}

const noFacet = -1

// line is the state of the sum along one axis.
type line struct {
	sections [models.MaxAssets]section
	// stakes say how much an error in each summand's mass on this line costs, in contract sizes.
	stakes      [maxTerms]float64
	lo, hi      float64
	spans       []span
	breaks      []float64
	splitsLeft  int
	total       tally
	weightsHere [maxTerms]float64
}

// projection projects a region's summands on the lattice and sums them against its
// weights, one axis inside another. The innermost axis needs only the facets'
// crossings; the others take Gauss-Kronrod panels between the points where the
// inner sum has a kink or turns quickly.
type projection struct {
	space   *scheme.Workspace
	weights axisWeights
	region  region
	// reach is the clipping radius in standard deviations, and accuracy the error allowed per panel.
	reach, accuracy float64
	wantSlopes      bool
	lines           [models.MaxAssets]line
	sum             exponentialSum
	stopped         error
}

// project returns the shares of the region's summands, for a contract of that size.
func (p *projection) project(size float64) (*tally, error) {
	r, outer := &p.region, &p.lines[0]
	p.stopped, outer.total = nil, tally{}
	if !p.start() {
		return &outer.total, nil
	}
	for t, summand := range r.summands {
		outer.stakes[t] = max(1, math.Abs(summand.value)/size)
	}
	for k := range r.axes {
		var axis vector
		axis[k] = 1
		p.lines[k].lo, p.lines[k].hi = r.window(axis, p.reach)
	}
	p.sumLine(0)
	if p.wantSlopes && r.pivot >= 0 {
		r.mendPivotSlopes(&outer.total)
	}
	return &outer.total, p.stopped
}

// start sets the sections of axis 0. It reports false if a facet that nothing moves leaves the region empty.
func (p *projection) start() bool {
	for c := range p.region.facets {
		w := &p.region.facets[c]
		if sign := w.start.fixed.sign; w.last < 0 && (sign < 0 || (sign == 0 && !w.winsTies)) {
			return false
		}
		p.lines[0].sections[c] = w.start
	}
	return true
}

// mendPivotSlopes replaces the slopes in the asset that owns axis 0. With unequal
// strikes, a facet runs off to infinity at a finite spot of that asset, and moves
// there too fast to sample. But moving all assets along axis 0 moves the summands'
// centres, which changes a mass by its moment; the other slopes leave this one.
func (r *region) mendPivotSlopes(shares *tally) {
	for t := range r.summands {
		s := &shares[t]
		s.slopes[r.pivot] = 0
		others := dot(s.slopes, vector{r.loadings[0][0], r.loadings[1][0], r.loadings[2][0]})
		s.slopes[r.pivot] = (s.moment - others) / r.loadings[r.pivot][0]
	}
}

// sumLine sets the total of axis k, whose sections and stakes are in place.
func (p *projection) sumLine(k int) {
	l, r := &p.lines[k], &p.region
	clear(l.total[:r.distinct[k]])
	p.findSpans(k)
	if len(l.spans) == 0 {
		return
	}
	if k == r.axes-1 {
		for _, s := range l.spans {
			for t := range r.distinct[k] {
				centre := r.summands[t].centre[k]
				l.total[t].mass += p.weights.between(s.lo-centre, s.hi-centre)
			}
		}
	} else {
		p.sumSpans(k)
	}
	if p.wantSlopes {
		for _, s := range l.spans {
			p.addMovingEnd(k, s.lo, s.loFacet, -1)
			p.addMovingEnd(k, s.hi, s.hiFacet, +1)
		}
	}
}

// findSpans cuts the line down by the facets that no later axis moves.
func (p *projection) findSpans(k int) {
	l := &p.lines[k]
	l.spans = append(l.spans[:0], span{l.lo, l.hi, noFacet, noFacet})
	for c := range p.region.facets {
		w := &p.region.facets[c]
		if w.last != k {
			continue
		}
		if s, term := &l.sections[c], &w.terms[0]; w.live[k] == 1 && s.fixed.sign == -term.sign {
			// One exponential against a constant: the commonest facet, and the hottest path.
			if root := (s.fixed.log - s.logs[0]) / term.loading[k]; term.sign*term.loading[k] > 0 {
				l.cut(math.Inf(-1), root, c)
			} else {
				l.cut(root, math.Inf(1), c)
			}
			continue
		}
		w.along(&p.sum, &l.sections[c], k, 0)
		roots, sign := p.sum.roots(l.lo, l.hi)
		roots.add(math.Inf(1))
		outside, from := sign < 0 || (sign == 0 && !w.winsTies), math.Inf(-1)
		for _, to := range roots.list() {
			if outside {
				l.cut(from, to, c)
			}
			outside, from = !outside, to
		}
	}
}

// cut removes the stretch from lo to hi, which is outside that facet.
func (l *line) cut(lo, hi float64, facet int) {
	for i := len(l.spans) - 1; i >= 0; i-- {
		switch s := &l.spans[i]; {
		case hi <= s.lo || lo >= s.hi:
		case lo <= s.lo && hi >= s.hi:
			l.spans = slices.Delete(l.spans, i, i+1)
		case lo <= s.lo:
			s.lo, s.loFacet = hi, facet
		case hi >= s.hi:
			s.hi, s.hiFacet = lo, facet
		default:
			upper := span{hi, s.hi, facet, s.hiFacet}
			s.hi, s.hiFacet = lo, facet
			l.spans = append(l.spans, upper)
		}
	}
}

// sample sets the summands' weights at x on axis k, and returns the sums over the later axes there.
func (p *projection) sample(k int, x float64) *tally {
	l, r := &p.lines[k], &p.region
	for t := range r.distinct[k] {
		l.weightsHere[t] = p.weights.density(x - r.summands[t].centre[k])
	}
	if k == r.axes-1 {
		return &whole
	}
	inner := &p.lines[k+1]
	for c := range r.facets {
		if w := &r.facets[c]; w.last > k {
			w.fix(&inner.sections[c], &l.sections[c], k, x)
		}
	}
	if k+1 < r.axes-1 {
		clear(inner.stakes[:])
		for t := range r.distinct[k] {
			stake := &inner.stakes[r.inner(k, t)]
			*stake = max(*stake, l.stakes[t]*math.Abs(l.weightsHere[t])*panelWidth)
		}
	}
	p.sumLine(k + 1)
	return &inner.total
}

// whole is the sum over no axes.
var whole = tally{{mass: 1}}

// inner is the index, in the tally of axis k+1, of summand t of axis k.
func (r *region) inner(k, t int) int { return min(t, r.distinct[k+1]-1) }

// addMovingEnd adds what a span gains as a facet at one end moves with the spots.
// The end's outward direction is +1 or -1.
func (p *projection) addMovingEnd(k int, x float64, facet int, outward float64) {
	if facet == noFacet {
		return
	}
	l, r := &p.lines[k], &p.region
	motion := r.facets[facet].motion(&l.sections[facet], x)
	inner := p.sample(k, x)
	for t := range r.distinct[k] {
		l.total[t].addSlopes(outward*l.weightsHere[t]*inner[r.inner(k, t)].mass, &motion)
	}
}

func (s *share) addSlopes(factor float64, slopes *vector) {
	s.slopes[0] += factor * slopes[0]
	s.slopes[1] += factor * slopes[1]
	s.slopes[2] += factor * slopes[2]
}
