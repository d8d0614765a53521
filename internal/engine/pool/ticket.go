package pool

import (
	"context"

	"boundless/internal/engine/scheme"
)

// Ticket is one request's, or one batch item's, place in the pool.
// It serves one goroutine, which may hold no other ticket at the time.
type Ticket struct {
	pool *Pool
	ctx  context.Context
	// runner is set for an item of a batch.
	runner *runner
	lane   laneID
	// work is all that the ticket has run, and before what it had run on entering its lane.
	work, before float64
}

// Enter starts a request. The caller must Leave.
func (p *Pool) Enter(ctx context.Context) *Ticket {
	return &Ticket{pool: p, ctx: ctx, runner: runnerOf(ctx), lane: noLane}
}

// Run admits count independent solves, each of the given cost, and runs them,
// on idle cores too where that pays. Each gets a workspace that has just begun.
// It returns the first error: a solve's, the context's, or ErrOverloaded.
// A panic in a solve comes back as an error.
func (t *Ticket) Run(cost scheme.Cost, count int, solve func(i int, space *scheme.Workspace) error) error {
	if err := t.ctx.Err(); err != nil || count <= 0 {
		return err
	}
	work := bounded(cost.Work) * float64(count)
	bytes := t.pool.share(cost)
	if t.runner != nil {
		t.runner.spend(work)
	}
	if err := t.moveTo(laneFor(t.work+work, bytes), t.work+work); err != nil {
		return err
	}
	t.work += work
	if err := t.pool.reserve(t.ctx, bytes); err != nil {
		return err
	}
	defer t.pool.unreserve(bytes)
	if count > 1 && cost.Work >= parallelWork {
		return t.pool.runInParallel(t.ctx, bytes, count, solve)
	}
	next := 0
	return t.pool.solveEach(t.ctx, bytes, solve, func() (int, bool) {
		next++
		return next - 1, next <= count
	})
}

// bounded keeps a negative, infinite or NaN estimate from spoiling a lane's sums.
func bounded(estimate float64) float64 {
	const most = 1e15
	if estimate < most {
		return max(estimate, 0)
	}
	return most
}

// laneFor sends whatever draws on the memory budget to the heavy lane, so that
// no slot of a lighter one is held while waiting for a heavy solve's memory.
func laneFor(work float64, bytes int64) laneID {
	switch {
	case work > mediumWork || bytes > 0:
		return heavyLane
	case work > quickWork:
		return mediumLane
	default:
		return quickLane
	}
}

// moveTo gives up the present slot before it queues for the next.
func (t *Ticket) moveTo(to laneID, work float64) error {
	if to <= t.lane {
		return nil
	}
	if t.runner != nil {
		if to == quickLane {
			return nil // runs in the batch's own turn
		}
		t.runner.endTurn()
	}
	t.Leave()
	if err := t.pool.lanes[to].acquire(t.ctx, work, t.runner != nil); err != nil {
		return err
	}
	t.lane, t.before = to, t.work
	return nil
}

// Leave gives back whatever the ticket holds.
func (t *Ticket) Leave() {
	if t.lane != noLane {
		t.pool.lanes[t.lane].release(t.work - t.before)
		t.lane = noLane
	}
}
