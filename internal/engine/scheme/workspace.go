package scheme

import (
	"context"
)

// PollEvery is the work, in nanoseconds, between two looks at the context.
const PollEvery = 200_000

// Workspace lends one solve its memory, and tells it when to stop.
// The zero value is ready for Begin. It serves one goroutine at a time.
type Workspace struct {
	ctx       context.Context
	block     []float64
	used      int
	demand    int // floats asked for since Begin
	sincePoll float64
	scratch   []any
}

// Begin takes back all lent memory and ties the next solve to ctx.
func (w *Workspace) Begin(ctx context.Context) {
	if w.demand > len(w.block) {
		w.block = make([]float64, w.demand)
	}
	w.ctx, w.used, w.demand = ctx, 0, 0
}

// Floats lends n zeroed numbers until the next Begin.
func (w *Workspace) Floats(n int) []float64 {
	const line = 8 // floats per cache line, so that every slice starts on one
	padded := (n + line - 1) / line * line
	w.demand += padded
	if w.used+padded > len(w.block) {
		return make([]float64, n)
	}
	lent := w.block[w.used : w.used+n : w.used+n]
	w.used += padded
	clear(lent)
	return lent
}

// Spend records work done, in the units of Cost.Work, and returns the
// context's error once the solve should stop. Call it at least every
// millisecond. The pool's context then also lets quick requests by.
func (w *Workspace) Spend(work float64) error {
	w.sincePoll += work
	if w.sincePoll < PollEvery {
		return nil
	}
	return w.poll()
}

func (w *Workspace) poll() error {
	w.sincePoll = 0
	return w.ctx.Err()
}

// Bytes is the memory that the workspace holds, or will at the next Begin.
func (w *Workspace) Bytes() int { return 8 * max(len(w.block), w.demand) }

// Scratch returns the workspace's own value of type T, as the last solve left
// it. A scheme keeps its small lists there, so that they too are reused.
func Scratch[T any](w *Workspace) *T {
	for _, kept := range w.scratch {
		if value, ok := kept.(*T); ok {
			return value
		}
	}
	value := new(T)
	w.scratch = append(w.scratch, value)
	return value
}
