package saulyev

import (
	"math"

	"boundless/internal/engine/kernel"
	"boundless/internal/engine/papers/internal/shrinking"
)

// sweep takes one asset's time levels one by one, as it must where each has its
// own weights or needs all those before it. Only one multiply-add a node is serial.
type sweep struct {
	*shrinking.Run
	values, known, carry []float64
	// past is the fractional model's sum over earlier levels, and otherwise 0.
	past   []float64
	memory *memory
}

func newSweep(run *shrinking.Run) *sweep {
	nodes, space := len(run.Start), run.Space
	s := &sweep{Run: run, values: space.Floats(nodes + 1), known: space.Floats(nodes), carry: space.Floats(nodes), past: space.Floats(nodes)}
	copy(s.values, run.Start)
	if run.Task.Fractional() {
		s.memory = newMemory(space, run.Task.Order, run.Levels, nodes)
	}
	return s
}

func (s *sweep) Value(i, _ int) float64 { return s.values[i] }

func (s *sweep) Advance(from, to int) error {
	// Sums that fade after their node has settled would otherwise end up subnormal, and slow.
	const leastChange = 1e-200
	line := &s.Lines[0]
	for level := from + 1; level <= to; level++ {
		live := s.Live(0, level)
		known, carry, values := s.known[:live], s.carry[:live], s.values[:live]
		s.Reweigh(level)
		kernel.SaulyevPrepare(known, carry, s.values, s.past, line.Below, line.Above, s.Decay)
		change, u := known, 0.0
		for i := range values {
			u = math.FMA(carry[i], u, known[i])
			change[i], values[i] = u-values[i]+leastChange, u
		}
		nodeWork := sweepNodeWork
		if s.memory != nil {
			s.memory.recall(s.past[:live], change)
			nodeWork += fadeNodeWork * float64(len(s.memory.sums))
		}
		if err := s.Space.Spend(nodeWork*float64(live) + callWork); err != nil {
			return err
		}
	}
	return nil
}
