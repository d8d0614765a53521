package pool

import (
	"context"

	"boundless/internal/engine/scheme"
)

// share is what one solve takes from the memory budget: nothing if it is small.
func (p *Pool) share(cost scheme.Cost) int64 {
	if cost.Bytes <= smallBytes {
		return 0
	}
	return min(int64(bounded(cost.Bytes)), p.config.MemoryBytes)
}

// reserve waits for memory. Only running solves hold any, so the wait ends.
func (p *Pool) reserve(ctx context.Context, bytes int64) error {
	if bytes == 0 {
		return nil
	}
	if err := p.budget.Acquire(ctx, bytes); err != nil {
		return err
	}
	p.reserved.Add(bytes)
	return nil
}

func (p *Pool) tryReserve(bytes int64) bool {
	if bytes > 0 && !p.budget.TryAcquire(bytes) {
		return false
	}
	p.reserved.Add(bytes)
	return true
}

func (p *Pool) unreserve(bytes int64) {
	if bytes > 0 {
		p.reserved.Add(-bytes)
		p.budget.Release(bytes)
	}
}

// solveEach runs the solves that next hands out in one workspace. The workspace
// is kept for reuse only if it is small and no solve has panicked in it.
func (p *Pool) solveEach(ctx context.Context, bytes int64, solve func(int, *scheme.Workspace) error, next func() (int, bool)) (err error) {
	defer contain(&err)
	var d *polledSpace
	if bytes == 0 { // large solves leave the warm workspaces to the quotes
		d, _ = p.spaces.Get().(*polledSpace)
	}
	if d == nil {
		d = &polledSpace{pool: p}
	}
	d.Context = ctx
	for err == nil {
		i, ok := next()
		if !ok {
			break
		}
		d.space.Begin(d)
		err = solve(i, &d.space)
	}
	if d.Context = nil; d.space.Bytes() <= smallBytes {
		p.spaces.Put(d)
	}
	return err
}
