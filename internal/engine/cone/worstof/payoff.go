package worstof

import (
	"math"
	"slices"

	"boundless/internal/engine/cone/internal/lattice"
	"boundless/internal/engine/kernel"
	"boundless/internal/engine/schedule"
	"boundless/internal/models"
)

// piecesOf returns a layer's payoff. A note's is continuous, and straight in each piece.
func piecesOf(s *schedule.Schedule, layer int) []models.Piece {
	return s.Layers[layer].Payoff.(models.Piecewise).AppendPieces(nil)
}

// addPayoffs adds to dst what a blend's layers gain at expiry over their payoff at 0, above a corner. It leaves the blend as the constant that remains.
func (r *rollback) addPayoffs(dst []float64, corner point, b *blend, expiry float64) error {
	discount := math.Exp(-r.market.Interest(expiry))
	for k, layer := range r.sheet.layers {
		weight, pieces := discount*b.weights[k], piecesOf(r.schedule, layer)
		b.constant, b.weights[k] = b.constant+weight*pieces[0].At(0), 0
		for i, piece := range pieces[:len(pieces)-1] {
			if slope := weight * piece.Scale; slope != 0 {
				if err := r.addRamp(dst, corner, slope, r.rampRule(corner, piece.From, pieces[i+1].From, expiry)); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// slab is one point of a quadrature over levels: where the level lies, and the width that it stands for.
type slab struct {
	corner point
	width  float64
}

// rampRule is two-point Gauss from one level to another, in cells that end wherever the level passes a node or the corner.
func (r *rollback) rampRule(corner point, from, to, expiry float64) (rule []slab) {
	ends := []float64{from, to}
	for a := range r.market.Assets {
		axis, centre := r.first+a, r.centre(a, expiry)
		add := func(z float64) {
			if level := math.Exp(centre + r.volatilities[a]*z); level > from && level < to {
				ends = append(ends, level)
			}
		}
		add(corner[axis])
		for k := -lattice.Width / 2; k < r.count[axis]+lattice.Width/2; k++ {
			add(float64(r.low[axis]+k) * r.h)
		}
	}
	slices.Sort(ends)
	for i, end := range ends[1:] {
		width := end - ends[i]
		for _, share := range [...]float64{0.21132486540518713, 0.7886751345948129} {
			rule = append(rule, slab{r.place(ends[i]+share*width, expiry, 0), width / 2})
		}
	}
	return rule
}

// rampPasses is about as many passes over the grid as the ramps at expiry take.
const rampPasses = 60

// rampBytes bounds the tables of one ramp.
func rampBytes(b *box) float64 {
	nodes := float64(b.count[0] + b.count[1] + b.count[2] + axes*(lattice.Width+2))
	return 8 * 2 * nodes * (nodes + float64(b.count[2]))
}

// addRamp adds slope times the integral, over levels, of "every asset is above the level and the corner".
// That is the ramp in W, whose kinks run across the axes, as a sum of the steps that do project.
func (r *rollback) addRamp(dst []float64, corner point, slope float64, rule []slab) error {
	// masks[axis] has a row for each slab, and totals the sum of the last axis's rows before each.
	var masks [axes][]float64
	length := r.count[2]
	for axis, count := range r.count {
		masks[axis] = make([]float64, len(rule)*count)
		for q := range rule {
			r.above(masks[axis][q*count:][:count], axis, r.binding(higher(rule[q].corner, corner), true)[axis])
		}
	}
	totals := make([]float64, (len(rule)+1)*length)
	for q := range rule {
		kernel.Combine(totals[(q+1)*length:][:length], totals[q*length:], masks[2][q*length:], 1, slope*rule[q].width)
	}
	// At a node of the first two axes, the mask is steady below one slab and 0 from another on.
	type reach struct{ steady, end int }
	var reaches [2][]reach
	for axis := range reaches {
		for node := range r.count[axis] {
			at := func(q int) float64 { return masks[axis][q*r.count[axis]+node] }
			found := reach{0, len(rule)}
			for found.steady < found.end && at(found.steady) == at(0) {
				found.steady++
			}
			for found.end > 0 && at(found.end-1) == 0 {
				found.end--
			}
			reaches[axis] = append(reaches[axis], found)
		}
	}
	for i, outer := range reaches[0] {
		for j, inner := range reaches[1] {
			row, steady, end := r.row(dst, i, j), min(outer.steady, inner.steady), min(outer.end, inner.end)
			kernel.Combine(row, row, totals[steady*length:], 1, masks[0][i]*masks[1][j])
			for q := steady; q < end; q++ {
				kernel.Combine(row, row, masks[2][q*length:], 1, slope*rule[q].width*masks[0][q*r.count[0]+i]*masks[1][q*r.count[1]+j])
			}
			if err := r.space.Spend(float64(1+max(end-steady, 0)) * (rowWork + nodeWork*float64(length))); err != nil {
				return err
			}
		}
	}
	return nil
}
