package explicit

import (
	"boundless/internal/engine/kernel"
	"boundless/internal/engine/papers/internal/shrinking"
	"boundless/internal/engine/scheme"
)

// cacheLine is the number of floats in one.
const cacheLine = 8

// margined lends n numbers, of which the second, node 0, begins a cache line.
func margined(space *scheme.Workspace, n int) []float64 {
	return space.Floats(n + cacheLine - 1)[cacheLine-1:]
}

// line steps one asset. Node i is at index i+1: the ends' outer neighbours have no weight, but are read.
type line struct {
	*shrinking.Run
	now, next []float64
}

func newLine(run *shrinking.Run) *line {
	l := &line{Run: run, now: margined(run.Space, len(run.Start)+2), next: margined(run.Space, len(run.Start)+2)}
	copy(l.now[1:], run.Start)
	return l
}

func (l *line) Value(i, _ int) float64 { return l.now[i+1] }

func (l *line) Advance(from, to int) error {
	weights := &l.Lines[0]
	for level := from + 1; level <= to; level++ {
		live := l.Live(0, level)
		l.Reweigh(level)
		kernel.ExplicitLine(l.next[1:1+live], l.now, weights.Below, weights.Above, l.Decay)
		l.now, l.next = l.next, l.now
		if err := l.Space.Spend(lineNodeWork*float64(live) + callWork); err != nil {
			return err
		}
	}
	return nil
}

// plane steps two assets, a row of the first at a time. It has a margin of one node all round, as a line has.
type plane struct {
	*shrinking.Run
	now, next []float64
	pitch     int
}

func newPlane(run *shrinking.Run) *plane {
	rows, columns := len(run.Lines[0].Nodes), len(run.Lines[1].Nodes)
	p := &plane{Run: run, pitch: (columns + 1 + cacheLine) / cacheLine * cacheLine}
	p.now, p.next = margined(run.Space, (rows+2)*p.pitch), margined(run.Space, (rows+2)*p.pitch)
	for i := range rows {
		copy(p.row(p.now, i)[1:], run.Start[i*columns:(i+1)*columns])
	}
	return p
}

// row returns row i with its margins.
func (p *plane) row(values []float64, i int) []float64 { return values[(i+1)*p.pitch : (i+2)*p.pitch] }

func (p *plane) Value(i, j int) float64 { return p.row(p.now, i)[j+1] }

func (p *plane) Advance(from, to int) error {
	for level := from + 1; level <= to; level++ {
		rows, columns := p.Live(0, level), p.Live(1, level)
		for i := range rows {
			p.stepRow(i, columns)
			if err := p.Space.Spend(planeNodeWork*float64(columns) + callWork); err != nil {
				return err
			}
		}
		p.now, p.next = p.next, p.now
		if p.Forward {
			p.extrapolateAxes(rows, columns)
		}
	}
	return nil
}

func (p *plane) stepRow(i, columns int) {
	x, y := &p.Lines[0], &p.Lines[1]
	west, east := p.row(p.now, i-1), p.row(p.now, i+1)
	toWest, toEast := x.Below[i], x.Above[i]
	crossEast, crossWest := p.Cross*x.Forward[i]/2, p.Cross*x.Backward[i]/2
	switch {
	case p.Forward:
		crossEast, crossWest = 2*crossEast, 0
	case p.Task.Correlation < 0:
		// The stencil's corners then lie on the other diagonal, where their weights are positive.
		west, east, toWest, toEast, crossEast, crossWest = east, west, toEast, toWest, -crossWest, -crossEast
	}
	kernel.ExplicitRow(p.row(p.next, i)[1:1+columns], west, p.row(p.now, i), east,
		y.Below, y.Above, y.Forward, y.Backward, toWest, toEast, crossEast, crossWest, p.Decay)
}

// extrapolateAxes is the linear half of the hybrid boundary of heo-2019, where a spot is 0.
func (p *plane) extrapolateAxes(rows, columns int) {
	if p.Lines[0].Nodes[0] == 0 {
		edge, first, second := p.row(p.now, 0), p.row(p.now, 1), p.row(p.now, 2)
		for j := 1; j <= columns; j++ {
			edge[j] = 2*first[j] - second[j]
		}
	}
	if p.Lines[1].Nodes[0] == 0 {
		for i := range rows {
			row := p.row(p.now, i)
			row[1] = 2*row[2] - row[3]
		}
	}
}
