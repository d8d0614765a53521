package saulyev

import (
	"boundless/internal/engine/kernel"
	"boundless/internal/engine/papers/internal/shrinking"
)

// front sweeps one asset with all time levels in flight at once.
//
// Node i of level n needs node i-1 of that level and node i+1 of the one before.
// Let it be computed at the moment i + 2n: both were then computed one moment
// earlier. So each moment updates every second node, each for its own level, and
// none of them waits for another. The values are those of the serial sweep.
type front struct {
	*shrinking.Run
	// halves holds the even nodes and the odd ones.
	halves [2]half
}

// half holds every second node. Node i is at index i/2 of the weights, and one further in values.
type half struct{ values, below, above, decay []float64 }

func newFront(run *shrinking.Run) *front {
	f, line := &front{Run: run}, &run.Lines[0]
	count := len(line.Nodes)/2 + 1
	for parity := range f.halves {
		f.halves[parity] = half{run.Space.Floats(count + 2), run.Space.Floats(count), run.Space.Floats(count), run.Space.Floats(count)}
	}
	for i, value := range run.Start {
		h, inverse := &f.halves[i%2], 1/(1+line.Below[i]+run.Decay/2)
		h.values[i/2+1] = value
		h.below[i/2], h.above[i/2], h.decay[i/2] = inverse*line.Below[i], inverse*line.Above[i], inverse*run.Decay
	}
	return f
}

func (f *front) Value(i, _ int) float64 { return f.halves[i%2].values[i/2+1] }

func (f *front) Advance(from, to int) error {
	if to == from {
		return nil
	}
	// The sweep of the last level starts lag moments after that of the first.
	lag, last, horizon := 2*(to-from-1), len(f.Start)-1, f.Horizon(0, from+1)-1
	for moment := range f.Live(0, to) + lag {
		parity := moment % 2
		lowest, highest := max(moment-lag, parity), min(moment, last, 2*horizon-moment)
		first, count := lowest/2, (highest-lowest+2)/2
		own, sides := &f.halves[parity], f.halves[1-parity].values[first+parity:]
		kernel.SaulyevFront(own.values[first+1:first+1+count], sides, own.below[first:], own.above[first:], own.decay[first:])
		if err := f.Space.Spend(frontNodeWork*float64(count) + callWork); err != nil {
			return err
		}
	}
	return nil
}
