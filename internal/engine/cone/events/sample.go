package events

import (
	"math"

	"boundless/internal/engine/cone/internal/lattice"
	"boundless/internal/engine/kernel"
	"boundless/internal/engine/profile"
)

// sampler puts a profile on the nodes y = origin + i*h.
type sampler struct {
	*profile.Profile
	values, spots []float64
	origin, h     float64
}

func (p *sampler) at(b *profile.Branch, node int) float64 {
	return p.Value(b, p.origin+float64(node)*p.h, p.spots[node])
}

// sample writes the profile's values.
func (p *sampler) sample() {
	start := 0
	for i := range p.Segments {
		s := &p.Segments[i]
		end := int(min(max(math.Floor((s.To-p.origin)/p.h)+1, float64(start)), float64(len(p.values))))
		from, to := start, start // the nodes that a quicker way has done
		if r, onGrid := s.Smooth.(*run); onGrid {
			from, to = r.sampleInterior(p, &s.Branch, start, end)
		} else if s.Smooth == nil && s.Piece.Affine() {
			to = end
			kernel.Line(p.values[start:end], p.spots[start:end], s.Piece.Constant-s.Piece.Scale*s.Cash, s.Piece.Scale*s.Keep)
		}
		for node := start; node < from; node++ {
			p.values[node] = p.at(&s.Branch, node)
		}
		for node := to; node < end; node++ {
			p.values[node] = p.at(&s.Branch, node)
		}
		start = end
	}
}

// project corrects sampled values for the kinks and jumps between segments, except at and beyond these barriers.
func (p *sampler) project(fixed []fixedBoundary) {
kinks:
	for i := 1; i < len(p.Segments); i++ {
		below, above := &p.Segments[i-1], &p.Segments[i]
		for _, w := range fixed {
			if w.barrier && float64(w.side)*(below.To-w.level) <= 0 {
				continue kinks
			}
		}
		lattice.Correct(p.values, (below.To-p.origin)/p.h, func(node int) float64 {
			return p.at(&above.Branch, node) - p.at(&below.Branch, node)
		})
	}
}

// integrateSingular projects a fractional power next to its origin by quadrature,
// in place of the samples and corrections, which need a smooth branch.
func (p *sampler) integrateSingular() {
	const reach = 24 // nodes; further out the power is smooth enough
	from := math.Inf(-1)
	for i := range p.Segments {
		s := &p.Segments[i]
		start, end := from, (s.To-p.origin)/p.h
		if from = end; s.Smooth != nil || !s.Piece.Singular() {
			continue
		}
		singular := (math.Log((s.Piece.Origin+s.Cash)/s.Keep/p.Spot) - p.origin) / p.h
		start, end = max(start, singular-reach), min(end, singular+reach)
		if start >= end || end < 0 || start > float64(len(p.values)) {
			continue
		}
		at := func(node int) float64 { return p.at(&s.Branch, node) }
		for node := max(int(math.Floor(start))+1, 0); node <= min(int(end), len(p.values)-1); node++ {
			p.values[node] -= at(node)
		}
		lattice.Correct(p.values, start, func(node int) float64 { return -at(node) })
		lattice.Correct(p.values, end, at)
		part := lattice.Integrand{
			At:    func(position float64) float64 { return p.Value(&s.Branch, 0, p.Spot*math.Exp(p.origin+position*p.h)) },
			Start: start, End: end, Finest: lattice.Singular,
		}
		part.AddTo(p.values)
	}
}
