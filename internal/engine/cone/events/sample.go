package events

import (
	"math"

	"boundless/internal/engine/cone/internal/lattice"
	"boundless/internal/engine/kernel"
	"boundless/internal/engine/profile"
	"boundless/internal/engine/root"
)

// sampler puts a profile, and its tangents, on the nodes y = origin + i*h.
type sampler struct {
	*profile.Profile
	snapshot      *snapshot
	values, spots []float64
	tangents      []tangent
	origin, h     float64
	// A chunk of nodes lies in these cells of the snapshot, and has these weights on the eight nodes around.
	theta, positions [chunk]float64
	cells            [chunk]int
	weights          [lattice.Width][chunk]float64
}

const chunk = 64

// lane returns the nodes of the value, or from 1 on of a tangent.
func (p *sampler) lane(lane int) []float64 {
	if lane == 0 {
		return p.values
	}
	return p.tangents[lane-1].values[:len(p.values)]
}

// at evaluates a branch in the lane that the snapshot has chosen.
func (p *sampler) at(b *profile.Branch, node int) float64 {
	switch lane := p.snapshot.chosen; {
	case lane == 0 || b.Smooth != nil:
		return p.Value(b, p.origin+float64(node)*p.h, p.spots[node])
	case b.Emptied:
		return p.tangents[lane-1].emptied
	}
	return 0
}

// sample writes the profile's values.
func (p *sampler) sample() {
	start := 0
	for i := range p.Segments {
		s := &p.Segments[i]
		end := int(min(max(math.Floor((s.To-p.origin)/p.h)+1, float64(start)), float64(len(p.values))))
		from, to := start, start // the nodes that a quicker way has done
		if r, onGrid := s.Smooth.(*run); onGrid {
			from, to = p.sampleRun(r, &s.Branch, start, end)
		} else if s.Smooth == nil && s.Piece.Affine() && !s.Emptied {
			to = end
			kernel.Line(p.values[start:end], p.spots[start:end], s.Piece.Constant-s.Piece.Scale*s.Cash, s.Piece.Scale*s.Keep)
			for k := range p.tangents {
				clear(p.tangents[k].values[start:end])
			}
		}
		for lane := len(p.tangents); lane >= 0 && to-from < end-start; lane-- {
			p.snapshot.choose(lane)
			values := p.lane(lane)
			for node := start; node < from; node++ {
				values[node] = p.at(&s.Branch, node)
			}
			for node := to; node < end; node++ {
				values[node] = p.at(&s.Branch, node)
			}
		}
		start = end
	}
}

// sampleRun samples a branch of a run, where most of the time goes. It does the nodes from ... to-1, among start ... end-1.
func (p *sampler) sampleRun(r *run, b *profile.Branch, start, end int) (from, to int) {
	offset, stride, cash := (p.origin-r.origin)*r.perLog, p.h*r.perLog, b.Cash/b.Keep
	if b.Keep != 1 {
		offset += math.Log(b.Keep) * r.perLog
	}
	if shared := int(math.Round(offset)); cash == 0 && math.Abs(stride-2) < 1e-14 && math.Abs(offset-float64(shared)) < 1e-9 {
		// A grid with twice the spacing has every other node of ours.
		from = min(max(start, (r.low-shared+1)>>1), end)
		to = max(min(end, (r.high-shared)>>1+1), from)
		for lane := range 1 + len(p.tangents) {
			values, old := p.lane(lane), r.lanes[lane].values
			for node := from; node < to; node++ {
				values[node] = old[shared+2*node]
			}
		}
		return from, to
	}
	lowest, highest := float64(r.low+lattice.Below), float64(r.high-lattice.Below)
	for first := start; first < end; first += chunk {
		// Those from ... to-1 of the chunk lie well inside the run.
		positions, from, to := p.positions[:min(chunk, end-first)], 0, 0
		logShifts(positions, p.spots[first:], cash, r.perLog)
		for i, shift := range positions {
			position := offset + float64(first+i)*stride + shift
			if positions[i] = position; !(position >= lowest) {
				from, to = i+1, i+1
			} else if position < highest {
				cell := int(position)
				p.cells[i-from], p.theta[i-from], to = cell-lattice.Below, position-float64(cell), i+1
			}
		}
		w, count := &p.weights, to-from
		kernel.LagrangeWeights(w[0][:(count+7)&^7], w[1][:], w[2][:], w[3][:], w[4][:], w[5][:], w[6][:], w[7][:], p.theta[:])
		for lane := len(p.tangents); lane >= 0; lane-- {
			r.choose(lane)
			all, old := p.lane(lane)[first:], r.values
			for _, edge := range [2][2]int{{0, from}, {to, len(positions)}} {
				for i := edge[0]; i < edge[1]; i++ {
					all[i] = r.atNode(positions[i], b.Keep*p.spots[first+i]-b.Cash)
				}
			}
			values := all[from:to]
			for node := range values {
				i := node & (chunk - 1)
				u := (*[lattice.Width]float64)(old[p.cells[i]:])
				values[node] = (w[0][i]*u[0] + w[1][i]*u[1] + (w[2][i]*u[2] + w[3][i]*u[3])) + (w[4][i]*u[4] + w[5][i]*u[5] + (w[6][i]*u[6] + w[7][i]*u[7]))
			}
		}
	}
	return start, end
}

// logShifts sets scale * ln(1 - cash / spot) for ascending spots, or -Inf where the cash takes all.
func logShifts(shifts, spots []float64, cash, scale float64) {
	// The series hold from this spot up.
	least := 9 * cash
	if cash >= 0 {
		kernel.LogOfRest(shifts, spots, cash, scale)
	} else {
		least = -cash / 1.5
		kernel.LogOfSum(shifts, spots, -cash, scale)
	}
	for i := 0; i < len(shifts) && spots[i] < least; i++ {
		shifts[i] = scale * math.Log(max(1-cash/spots[i], 0))
	}
}

// smooth reports whether one branch covers all the nodes.
func (p *sampler) smooth() bool {
	return p.SegmentAt(p.origin) == p.SegmentAt(p.origin+float64(len(p.values))*p.h)
}

// exercise raises smooth values to the payoff, which is given at the nodes, and projects the kinks where they cross. It overwrites paid.
func (p *sampler) exercise(paid []float64) {
	gain := paid
	kernel.Combine(gain, paid, p.values, 1, -1-rounding/10) // where the two agree to rounding, holding wins
	type crossing struct {
		cell       int
		correction [lattice.Width]float64
		held       [len(tangentGreeks)][lattice.Width]float64
	}
	crossings := make([]crossing, 0, 2)
	for cell := lattice.Below; cell+lattice.Width/2 < len(gain); cell++ {
		if (gain[cell] > 0) == (gain[cell+1] > 0) {
			continue
		}
		around := gain[cell-lattice.Below:]
		c := crossing{cell: cell - lattice.Below}
		c.correction = lattice.StepCorrection(root.Between(func(x float64) float64 { return lattice.Interpolate(around, x) }, 0, 1, gain[cell], gain[cell+1], 1e-6))
		for k := range c.correction {
			c.correction[k] *= math.Copysign(1, gain[cell+1]-gain[cell])
		}
		for k := range p.tangents {
			copy(c.held[k][:], p.tangents[k].values[c.cell:])
		}
		crossings = append(crossings, c)
	}
	for node, more := range gain {
		if more > 0 {
			p.values[node] += more
			for k := range p.tangents {
				p.tangents[k].values[node] = 0
			}
		}
	}
	for i := range crossings {
		c := &crossings[i]
		for j, weight := range c.correction {
			p.values[c.cell+j] += weight * gain[c.cell+j]
			for k := range p.tangents {
				p.tangents[k].values[c.cell+j] -= weight * c.held[k][j]
			}
		}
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
		for lane := len(p.tangents); lane >= 0; lane-- {
			if p.snapshot.choose(lane); lane == 0 || below.Smooth != nil || above.Smooth != nil || below.Emptied {
				lattice.Correct(p.lane(lane), (below.To-p.origin)/p.h, func(node int) float64 {
					return p.at(&above.Branch, node) - p.at(&below.Branch, node)
				})
			}
		}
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
