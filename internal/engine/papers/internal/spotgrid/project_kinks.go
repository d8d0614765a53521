package spotgrid

import (
	"slices"

	"boundless/internal/models"
)

// corners holds a number for each corner of a box. Bit k of the index is set at the upper end of axis k.
type corners = [1 << MaxAxes]float64

// box is the space between neighbouring nodes, with the kinks that cross it.
type box struct {
	payoff   models.Payoff
	from, to models.Vector
	planes   []models.Affine
	spots    []float64
	rule     []gaussPoint
}

// projectKinks applies Project to values that hold a continuous, piecewise linear payoff.
func (m *Mesh) projectKinks(values []float64, payoff models.Payoff) {
	terms, _ := models.TermsOf(payoff)
	assets, planes := len(m.Axes), terms.Kinks()
	b := box{payoff: payoff, spots: make([]float64, assets), rule: gaussThree}
	if assets == 3 {
		b.rule = gaussTwo // not exact, but far inside the scheme's own error and half the work
	}
	m.each(1, func(at position, index int) {
		for k, nodes := range m.Axes {
			b.from[k], b.to[k] = nodes[at[k]], nodes[at[k]+1]
		}
		if !b.findPlanes(planes) {
			return
		}
		exact, linear := b.integrate(assets-1), b.integrateInterpolant()
		for corner := range 1 << assets {
			defect, target := exact[corner]-linear[corner], index
			for k, nodes := range m.Axes {
				upper := corner >> k & 1
				defect *= (b.to[k] - b.from[k]) / cellWidth(nodes, at[k]+upper)
				target += upper * m.Strides[k]
			}
			values[target] += defect
		}
	})
}

// findPlanes keeps the planes that cross the box, and reports whether there are any.
func (b *box) findPlanes(planes []models.Affine) bool {
	b.planes = b.planes[:0]
	for p := range planes {
		lowest, highest := 0.0, 0.0
		for k := range b.spots {
			if weight := planes[p].Slopes[k]; weight > 0 {
				lowest, highest = lowest+weight*b.from[k], highest+weight*b.to[k]
			} else {
				lowest, highest = lowest+weight*b.to[k], highest+weight*b.from[k]
			}
		}
		if lowest < -planes[p].Constant && -planes[p].Constant < highest {
			b.planes = append(b.planes, planes[p])
		}
	}
	return len(b.planes) > 0
}

// integrate returns the means, over axes 0 to k, of the payoff times each
// corner's hat function. The higher axes stay at b.spots.
func (b *box) integrate(k int) (sums corners) {
	var room [16]float64
	cuts, rule := b.appendCuts(room[:0], k), b.rule
	if k == 0 {
		rule = gaussTwo
	}
	for c, end := range cuts[1:] {
		for _, point := range rule {
			t := cuts[c] + point.at*(end-cuts[c])
			weight := point.weight * (end - cuts[c])
			b.spots[k] = b.from[k] + t*(b.to[k]-b.from[k])
			if k == 0 {
				value := weight * b.payoff.Value(b.spots)
				sums[0], sums[1] = sums[0]+(1-t)*value, sums[1]+t*value
				continue
			}
			inner := b.integrate(k - 1)
			for corner := range 1 << k {
				sums[corner] += weight * (1 - t) * inner[corner]
				sums[corner+1<<k] += weight * t * inner[corner]
			}
		}
	}
	return sums
}

// appendCuts appends 0, 1 and the fractions of axis k at which a plane passes a
// corner of the lower axes, in order. Between them the integrand is a polynomial.
func (b *box) appendCuts(cuts []float64, k int) []float64 {
	cuts = append(cuts, 0, 1)
	for _, p := range b.planes {
		if p.Slopes[k] == 0 {
			continue
		}
		for corner := range 1 << k {
			b.moveToCorner(corner, k)
			rest := -p.Constant
			for other, spot := range b.spots {
				if other != k {
					rest -= p.Slopes[other] * spot
				}
			}
			if t := (rest/p.Slopes[k] - b.from[k]) / (b.to[k] - b.from[k]); t > 0 && t < 1 {
				cuts = append(cuts, t)
			}
		}
	}
	slices.Sort(cuts)
	return slices.Compact(cuts)
}

// moveToCorner puts the spots of the first so many axes at a corner.
func (b *box) moveToCorner(corner, axes int) {
	for k := range axes {
		b.spots[k] = b.from[k]
		if corner>>k&1 == 1 {
			b.spots[k] = b.to[k]
		}
	}
}

// integrateInterpolant is integrate for the function that joins the corners' payoffs linearly.
func (b *box) integrateInterpolant() (sums corners) {
	assets := len(b.spots)
	for corner := range 1 << assets {
		b.moveToCorner(corner, assets)
		sums[corner] = b.payoff.Value(b.spots)
	}
	for k := range assets {
		for lower := range 1 << assets {
			if upper := lower | 1<<k; upper != lower {
				sums[lower], sums[upper] = (2*sums[lower]+sums[upper])/6, (sums[lower]+2*sums[upper])/6
			}
		}
	}
	return sums
}
