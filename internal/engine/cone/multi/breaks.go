package multi

import (
	"math"

	"boundless/internal/engine/root"
)

// A panel's two rules can agree by both missing something narrow. The functions
// here find such places from the facets' geometry, so that panels end on them.

const (
	// steepFacet is the speed, in standard deviations per standard deviation, from which a facet's
	// passage through the later axes gets panels of its own.
	steepFacet = 2
	// parallelFacets is the cosine from which two facets meet in a sharp corner.
	parallelFacets = 0.9
	// scanPoints is the number of intervals in which a line is searched for corners and folds.
	scanPoints = 48
	// farAway stands for the distance of a facet that the line never meets.
	farAway = 1e6
)

// findBreaks appends the breaks of axis k in (lo, hi) to its list, and reports
// whether the inner sum may behave like a square root at some of them.
func (p *projection) findBreaks(k int, lo, hi float64) (roots bool) {
	var later [maxAxes]int
	count := 0
	for c := range p.region.facets {
		if p.region.facets[c].last > k {
			p.breakAtPassage(k, c, lo, hi)
			later[count] = c
			count++
		}
	}
	if count >= 2 {
		for i, a := range later[:count] {
			for _, b := range later[:i] {
				p.breakAtCorner(k, a, b, lo, hi)
			}
		}
	}
	if k == 0 && p.region.folded && p.region.facets[0].live[1] > 1 {
		return p.breakAtFolds(lo, hi)
	}
	return false
}

// breakAtPassage marks where a steep facet passes each of a ladder of offsets in the later axes.
func (p *projection) breakAtPassage(k, c int, lo, hi float64) {
	l, w := &p.lines[k], &p.region.facets[c]
	s := &l.sections[c]
	if w.gentle(s, k) {
		return
	}
	near, far := p.region.window(w.across[k], p.reach)
	rungs := math.Ceil((far - near) / panelWidth)
	for rung := 0.0; rung <= rungs; rung++ {
		offset := near + (far-near)*rung/rungs
		w.along(&p.sum, s, k, offset)
		roots, _ := p.sum.roots(lo, hi)
		for _, x := range roots.list() {
			gradient, inward := w.gradient(s, k, x, offset), 0.0
			for later := k + 1; later <= w.last; later++ {
				inward += w.rise(gradient, later) * w.rise(gradient, later)
			}
			if math.Abs(w.rise(gradient, k)) > steepFacet*math.Sqrt(inward) {
				l.breaks = append(l.breaks, x)
			}
		}
	}
}

// gentle reports whether the facet is nowhere steep along axis k, because every
// term rises along its normal and none much faster along the axis.
func (w *facet) gentle(s *section, k int) bool {
	if w.live[k] > w.live[k+1] {
		// Against a lone term of the other sign, the speed is the same everywhere.
		a, b := &w.terms[0], &w.terms[1]
		return w.live[k] == 2 && s.fixed.sign == 0 &&
			math.Abs(a.loading[k]-b.loading[k]) <= steepFacet*math.Abs(dot(a.loading, w.across[k]))
	}
	for _, term := range w.terms[:w.live[k]] {
		if math.Abs(term.loading[k]) > steepFacet*term.sign*dot(term.loading, w.across[k]) {
			return false
		}
	}
	return true
}

// distance is how far inside a flat facet the centre of the later axes is, at x on axis k.
func (w *facet) distance(s *section, k int, x float64) float64 {
	var next section
	w.fix(&next, s, k, x)
	term := &w.terms[0]
	if next.fixed.sign != -term.sign {
		return term.sign * farAway
	}
	return (next.logs[0] - next.fixed.log) / dot(term.loading, w.across[k])
}

// breakAtCorner marks where two flat facets, nearly parallel in the later axes, change places.
func (p *projection) breakAtCorner(k, first, second int, lo, hi float64) {
	l, a, b := &p.lines[k], &p.region.facets[first], &p.region.facets[second]
	cosine := dot(a.across[k], b.across[k])
	if math.Abs(cosine) < parallelFacets {
		return
	}
	blur := p.reach * math.Sqrt(max(1-cosine*cosine, 0))
	l.breakAtLevels(lo, hi, blur, func(x, level float64) float64 {
		return a.distance(&l.sections[first], k, x) - cosine*b.distance(&l.sections[second], k, x) - level
	})
}

// breakAtFolds marks where a basket's kink turns tangent to axis 1, and reports whether it does.
func (p *projection) breakAtFolds(lo, hi float64) bool {
	l, w := &p.lines[0], &p.region.facets[0]
	before, blur := len(l.breaks), 0.0
	if w.last > 1 {
		blur = p.reach
	}
	for which := range w.live[1] - 1 {
		l.breakAtLevels(lo, hi, blur, func(x, offset float64) float64 {
			var next section
			w.fix(&next, &l.sections[0], 0, x)
			w.along(&p.sum, &next, 1, offset)
			turns := p.sum.turns(-farAway, farAway)
			if which >= turns.count {
				return math.NaN()
			}
			height, _ := p.sum.balance(turns.at[which])
			return height
		})
	}
	return len(l.breaks) > before
}

// breakAtLevels marks the zeros of f at level 0 and, if blur is positive, at the levels -blur and blur.
func (l *line) breakAtLevels(lo, hi, blur float64, f func(x, level float64) float64) {
	for _, level := range [...]float64{0, -blur, blur} {
		l.breaks = appendZeros(l.breaks, lo, hi, func(x float64) float64 { return f(x, level) })
		if blur == 0 {
			return
		}
	}
}

// appendZeros appends the points in (lo, hi) where f changes sign. It also looks
// into each sampled dip of |f|, where a close pair may hide.
func appendZeros(zeros []float64, lo, hi float64, f func(float64) float64) []float64 {
	step := (hi - lo) / scanPoints
	older, old := math.NaN(), f(lo)
	for i := 1.0; i <= scanPoints; i++ {
		x := lo + i*step
		value := f(x)
		switch {
		case value*old <= 0 && old != 0:
			zeros = append(zeros, bisect(f, x-step, x))
		case older*old > 0 && math.Abs(old) < min(math.Abs(older), math.Abs(value)):
			if bottom := lowest(f, x-2*step, x, old); f(bottom)*old < 0 {
				zeros = append(zeros, bisect(f, x-2*step, bottom), bisect(f, bottom, x))
			}
		}
		older, old = old, value
	}
	return zeros
}

func bisect(f func(float64) float64, lo, hi float64) float64 {
	return root.Between(f, lo, hi, f(lo), f(hi), 1e-13*(hi-lo))
}

// lowest returns where sign * f is least in [lo, hi], by golden sections.
func lowest(f func(float64) float64, lo, hi, sign float64) float64 {
	for range 24 {
		inset := (hi - lo) / (math.Phi * math.Phi)
		if sign*f(lo+inset) < sign*f(hi-inset) {
			hi -= inset
		} else {
			lo += inset
		}
	}
	return (lo + hi) / 2
}
