package implicit

import (
	"boundless/internal/engine/kernel"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// tangents are the derivatives of a layer by the volatility at each of a surface's spots.
// Each obeys the layer's own equation, with the source (change of variance) S^2 gamma / 2.
type tangents struct {
	lanes
	// sources are the changes of each node's variance, and strength the rest of the source in one solve.
	sources, strength []float64
}

// lay differentiates the operator's variances, which must be those of this surface of one row.
func (t *tangents) lay(space *scheme.Workspace, o *operator, surface *models.Surface, into lanes) {
	n := len(o.nodes)
	*t = tangents{lanes: into, sources: space.Floats(n * into.width), strength: space.Floats(n)}
	t.stage = space.Floats(n * t.width)
	var around [3]struct {
		low, high  int
		towardHigh float64
	}
	for i, node := range o.nodes {
		around[0], around[1] = around[1], around[2]
		around[2].low, around[2].high, around[2].towardHigh = models.Bracket(surface.Spots, node)
		if i < 2 {
			continue
		}
		// The harmonic mean is sigma * below * above / (2 mean), as in kernel.HarmonicVariance.
		sigma, share := o.sigma[i-1], o.shareBelow[i-1]
		below, above := o.sigma[i-2]+sigma, sigma+o.sigma[i]
		mean := below + share*(above-below)
		byBelow, byAbove := 1/below-(1-share)/mean, 1/above-share/mean
		row := t.row(t.sources, i-1)
		for k, slope := range [3]float64{byBelow, 1/sigma + byBelow + byAbove, byAbove} {
			row[around[k].low] += o.variance[i-1] * slope * (1 - around[k].towardHigh)
			row[around[k].high] += o.variance[i-1] * slope * around[k].towardHigh
		}
	}
}

// step follows the step that the layer has just taken, whose solves were implicit over dt.
func (t *tangents) step(s *solver, l *layer, dt float64) {
	for k, sub := range t.substeps() {
		u := [2][]float64{l.stage, l.values}[k]
		for i := 1; i < len(u)-1; i++ {
			t.strength[i] = dt * (s.bendBelow[i]*(u[i-1]-u[i]) + s.bendAbove[i]*(u[i+1]-u[i]))
		}
		t.eliminate(s, sub, t.sources, t.strength)
		first, last, stride := s.factored.ends()
		for i := last - stride; i != first-stride; i -= stride {
			kernel.Eliminate(t.row(sub.to, i), t.row(sub.to, i+stride), s.onward[i])
		}
	}
}
