package pool

import (
	"context"
	"slices"
	"sync"

	"boundless/internal/engine/scheme"
)

// share is what one solve takes from the memory budget: nothing if it is small.
func (p *Pool) share(cost scheme.Cost) int64 {
	if cost.Bytes <= smallBytes {
		return 0
	}
	return min(int64(bounded(cost.Bytes)), p.config.MemoryBytes)
}

// memory is the budget for large workspaces. Only running solves hold any, so every wait for it ends.
type memory struct {
	limit int64

	mutex    sync.Mutex
	reserved int64
	// claims wait in order of arrival. One that fits passes those of other clients, but not its own.
	claims []*claim
}

type claim struct {
	client  *client
	bytes   int64
	granted chan struct{}
}

func (m *memory) reserve(ctx context.Context, c *client, bytes int64) error {
	if bytes == 0 {
		return nil
	}
	own := &claim{c, bytes, make(chan struct{})}
	m.update(func() { m.claims = append(m.claims, own) })
	select {
	case <-own.granted:
		return nil
	case <-ctx.Done():
	}
	m.update(func() {
		if i := slices.Index(m.claims, own); i >= 0 {
			m.claims = slices.Delete(m.claims, i, i+1)
		} else {
			m.reserved -= bytes
		}
	})
	return ctx.Err()
}

// tryReserve takes memory that nobody waits for.
func (m *memory) tryReserve(bytes int64) (taken bool) {
	m.update(func() {
		if taken = bytes == 0 || (len(m.claims) == 0 && m.reserved+bytes <= m.limit); taken {
			m.reserved += bytes
		}
	})
	return taken
}

func (m *memory) release(bytes int64) {
	if bytes > 0 {
		m.update(func() { m.reserved -= bytes })
	}
}

// update makes a change under the lock, and grants the claims that then fit.
func (m *memory) update(change func()) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	change()
	var blocked []*client
	m.claims = slices.DeleteFunc(m.claims, func(c *claim) bool {
		if m.reserved+c.bytes > m.limit || slices.Contains(blocked, c.client) {
			blocked = append(blocked, c.client)
			return false
		}
		m.reserved += c.bytes
		close(c.granted)
		return true
	})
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
