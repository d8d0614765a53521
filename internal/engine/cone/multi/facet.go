package multi

import (
	"math"
	"slices"

	"boundless/internal/models"
)

// facet is a kink or a jump: the region lies where an affine function of the
// spots is positive. Its terms are ordered so that the ones that depend on the
// most inner axes come first.
type facet struct {
	terms [models.MaxAssets]facetTerm
	count int
	// live[k] is how many terms depend on axis k or a later one.
	live [models.MaxAssets + 1]int
	// last is the innermost axis that the facet depends on, or -1.
	last int
	// winsTies is true if the region includes the case that the function is 0 everywhere.
	winsTies bool
	// across[k] is the facet's unit normal within the axes after k.
	across matrix
	start  section
}

type facetTerm struct {
	asset   int
	sign    float64
	loading vector
}

// section is a facet's function with the outer axes fixed.
type section struct {
	// logs are the logs of the terms' sizes, with the remaining axes at 0.
	logs vector
	// fixed sums the constant and the terms that no remaining axis moves.
	fixed signedLog
}

func lastAxis(loading vector) int {
	last := len(loading) - 1
	for last >= 0 && loading[last] == 0 {
		last--
	}
	return last
}

func (r *region) addFacet(function models.Affine, winsTies bool, o *terminalLaw) {
	r.facets = append(r.facets, facet{last: -1, winsTies: winsTies})
	w := &r.facets[len(r.facets)-1]
	scale := math.Abs(function.Constant) // logs near 0 keep the most digits
	for i, slope := range function.Slopes {
		if slope != 0 {
			w.terms[w.count] = facetTerm{i, math.Copysign(1, slope), r.loadings[i]}
			w.count++
			scale = max(scale, math.Abs(slope)*o.spots[i])
		}
	}
	slices.SortStableFunc(w.terms[:w.count], func(a, b facetTerm) int { return lastAxis(b.loading) - lastAxis(a.loading) })
	if function.Constant != 0 {
		w.start.fixed = toSignedLog(function.Constant / scale)
	}
	var gradient vector
	for t, term := range w.terms[:w.count] {
		share := math.Abs(function.Slopes[term.asset]) * o.spots[term.asset] / scale
		w.start.logs[t] = math.Log(max(share, math.SmallestNonzeroFloat64)) + o.drifts[term.asset]
		last := lastAxis(term.loading)
		if last < 0 {
			w.start.fixed = w.start.fixed.plus(signedLog{term.sign, w.start.logs[t]})
		}
		for k := 0; k <= last; k++ {
			w.live[k]++
		}
		w.last = max(w.last, last)
		gradient = plus(gradient, term.sign*share, term.loading)
	}
	for k := range w.last {
		gradient[k] = 0
		w.across[k] = unit(gradient)
		if length(gradient) == 0 {
			w.across[k][w.last] = 1
		}
	}
}

// fix sets next to the section with axis k fixed at x too.
func (w *facet) fix(next, s *section, k int, x float64) {
	*next = *s
	for t := range w.live[k] {
		next.logs[t] += w.terms[t].loading[k] * x
		if t >= w.live[k+1] {
			next.fixed = next.fixed.plus(signedLog{w.terms[t].sign, next.logs[t]})
		}
	}
}

// along sets sum to the function along axis k, on the line that is offset
// from the centre of the later axes by that much of the facet's normal.
func (w *facet) along(sum *exponentialSum, s *section, k int, offset float64) {
	sum.count = 0
	sum.add(s.fixed, 0)
	for t := range w.live[k] {
		term := &w.terms[t]
		log := s.logs[t]
		if offset != 0 {
			log += offset * dot(term.loading, w.across[k])
		}
		sum.add(signedLog{term.sign, log}, term.loading[k])
	}
}

// gradient returns the derivatives of the function in each asset's log, in the
// order of the terms and up to a common factor, at the point x of axis k that
// is offset as in along.
func (w *facet) gradient(s *section, k int, x, offset float64) (parts vector) {
	if w.count == 1 {
		return vector{w.terms[0].sign}
	}
	top := math.Inf(-1)
	for t := range w.count {
		parts[t] = s.logs[t]
		if loading := &w.terms[t].loading; t < w.live[k] {
			parts[t] += loading[k]*x + offset*dot(*loading, w.across[k])
		}
		if parts[t] > top {
			top = parts[t]
		}
	}
	for t := range w.count {
		size := 1.0
		if parts[t] < top {
			size = math.Exp(parts[t] - top)
		}
		parts[t] = w.terms[t].sign * size
	}
	return parts
}

// rise is the function's derivative along axis k, given its gradient.
func (w *facet) rise(gradient vector, k int) (rise float64) {
	for t := range w.live[k] {
		rise += gradient[t] * w.terms[t].loading[k]
	}
	return rise
}

// motion returns how fast the facet's crossing at x of its last axis moves with each asset's log.
func (w *facet) motion(s *section, x float64) (motion vector) {
	gradient := w.gradient(s, w.last, x, 0)
	if rise := w.rise(gradient, w.last); rise != 0 {
		for t := range w.count {
			motion[w.terms[t].asset] = -gradient[t] / rise
		}
	}
	return motion
}
