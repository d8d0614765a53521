package pool

import (
	"context"
	"sync"
	"sync/atomic"

	"boundless/internal/engine/scheme"
)

// parallelWork is the least work per solve, in nanoseconds, that is worth another
// core: waking one costs some tens of microseconds.
const parallelWork = 400_000

// runInParallel runs count solves on this goroutine and on as many idle cores as there
// is memory for. A helper stops between solves once other work wants its core.
func (p *Pool) runInParallel(parent context.Context, bytes int64, count int, solve func(int, *scheme.Workspace) error) error {
	ctx, stop := context.WithCancelCause(parent)
	defer stop(nil)
	var taken, solved atomic.Int64
	work := func(helper bool) {
		err := p.solveEach(ctx, bytes, func(i int, space *scheme.Workspace) error {
			err := solve(i, space)
			if err == nil {
				solved.Add(1)
			}
			return err
		}, func() (int, bool) {
			if ctx.Err() != nil || helper && p.busy.Load() > int64(p.config.Workers) {
				return 0, false
			}
			i := int(taken.Add(1)) - 1
			return i, i < count
		})
		if err != nil {
			stop(err)
		}
	}

	var helpers sync.WaitGroup
	for started := 1; started < count && p.takeIdleCore(bytes); started++ {
		helpers.Go(func() {
			defer p.busy.Add(-1)
			defer p.memory.release(bytes)
			work(true)
		})
	}
	work(false)
	helpers.Wait()
	if int(solved.Load()) == count {
		return nil
	}
	return firstError(parent, ctx)
}

func (p *Pool) takeIdleCore(bytes int64) bool {
	if p.busy.Add(1) <= int64(p.config.Workers) && p.memory.tryReserve(bytes) {
		return true
	}
	p.busy.Add(-1)
	return false
}

// firstError says why a group of goroutines under ctx stopped early, if it did.
func firstError(parent, ctx context.Context) error {
	if err := parent.Err(); err != nil {
		return err
	}
	return context.Cause(ctx)
}
