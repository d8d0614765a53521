package saulyev

import (
	"slices"

	"boundless/internal/engine/kernel"
	"boundless/internal/engine/papers/internal/shrinking"
	"boundless/internal/engine/scheme"
)

// plane sweeps two assets by diagonals. Nodes with the same i + j do not depend
// on each other, so they are kept side by side and updated together. The values
// are those of the sweep by rows.
//
// The symmetric cross term is half the forward difference of the old values and
// half the backward one of the new, which keeps the sweep stable at any correlation.
type plane struct {
	*shrinking.Run
	// values has a margin of one node all round: the edges' outer neighbours have no weight, but are read.
	values []float64
	// Node (i, j) is at origins[i+j+2] + i.
	origins []int
	// x has the correlation in its cross weights. y is reversed, since j falls as i rises.
	x, y shrinking.Line
}

// diagonalOrigins is the workspace's room for plane.origins.
type diagonalOrigins []int

func newPlane(run *shrinking.Run) *plane {
	rows, columns := len(run.Lines[0].Nodes), len(run.Lines[1].Nodes)
	origins, used := scheme.Scratch[diagonalOrigins](run.Space), 0
	*origins = (*origins)[:0]
	for sum := -2; sum <= rows+columns; sum++ {
		first, last := max(-1, sum-columns), min(rows, sum+1)
		*origins = append(*origins, used-first)
		used += last - first + 1
	}
	p := &plane{Run: run, values: run.Space.Floats(used), origins: *origins, x: run.Lines[0], y: run.Lines[1]}
	for i := range rows {
		for j, value := range run.Start[i*columns : (i+1)*columns] {
			p.values[p.origins[i+j+2]+i] = value
		}
	}

	forward, backward := run.Cross/2, run.Cross/2
	if run.Forward {
		forward, backward = run.Cross, 0
	}
	for i := range rows {
		p.x.Forward[i] *= forward
		p.x.Backward[i] *= backward
	}
	for _, weights := range [...][]float64{p.y.Below, p.y.Above, p.y.Forward, p.y.Backward} {
		slices.Reverse(weights)
	}
	return p
}

func (p *plane) Value(i, j int) float64 { return p.values[p.origins[i+j+2]+i] }

func (p *plane) Advance(from, to int) error {
	x, y, values := &p.x, &p.y, p.values
	for level := from + 1; level <= to; level++ {
		rows, columns := p.Live(0, level), p.Live(1, level)
		for sum := range rows + columns - 1 {
			i := max(0, sum-columns+1)
			count, j := min(rows-1, sum)-i+1, len(y.Nodes)-1-(sum-i)
			at := p.origins[sum : sum+5]
			kernel.SaulyevDiagonal(values[at[2]+i:][:count], values[at[0]+i-1:], values[at[1]+i-1:], values[at[3]+i:], values[at[4]+i+1:],
				x.Below[i:], x.Above[i:], x.Forward[i:], x.Backward[i:], y.Below[j:], y.Above[j:], y.Forward[j:], y.Backward[j:],
				p.Decay, 1+p.Decay/2)
			if err := p.Space.Spend(diagonalNodeWork*float64(count) + 2*callWork); err != nil {
				return err
			}
		}
	}
	return nil
}
