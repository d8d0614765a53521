package pool

import (
	"context"

	"boundless/internal/engine/scheme"
)

// Ticket is one request's, or one batch item's, place in the pool. It serves
// one goroutine. As a context, it is the one that Enter finds.
type Ticket struct {
	context.Context
	pool   *Pool
	client *client
	// meter is nil for work that is no request's, and runner is set for an item of a batch.
	meter  *Meter
	runner *runner
	lane   laneID
	// admitted is true once the ticket is no longer refused for load. entered counts the calls of Leave to come.
	admitted bool
	entered  int
	// work is all that the ticket has run, and before what it had run on entering its lane.
	work, before, sinceYield float64
	// held is the memory in use, and room the most that has been. Room stays
	// charged, so that a batch whose first item fits does not fail at its last.
	held, room int64
}

type ticketKey struct{}

// Value implements context.Context.
func (t *Ticket) Value(key any) any {
	if key == (ticketKey{}) {
		return t
	}
	return t.Context.Value(key)
}

// Enter returns the ticket that ctx comes from, or else a new one. The caller must Leave.
func (p *Pool) Enter(ctx context.Context) *Ticket {
	t, _ := ctx.Value(ticketKey{}).(*Ticket)
	if t == nil {
		t = &Ticket{Context: ctx, pool: p, client: &p.unmetered, lane: noLane}
	}
	t.entered++
	return t
}

// Spend charges work outside any solve, in nanoseconds, before it is done. It waits for a slot of the
// lane that all the work so far calls for. Long work calls it every millisecond, and stops at its error.
func (t *Ticket) Spend(work float64) error {
	if err := t.moveTo(laneFor(t.work+work, 0), t.work+work); err != nil {
		return err
	}
	t.Count(work)
	return t.Err()
}

// Count charges work that needs no slot or is done already, and lets others run now and then.
func (t *Ticket) Count(work float64) {
	t.charge(work)
	if t.sinceYield += work; t.sinceYield >= scheme.PollEvery {
		t.sinceYield = 0
		if t.lane == noLane && t.runner == nil {
			t.pool.yield(t.pool.network.cores) // other transfers hold no slot either
		} else {
			t.pool.yield(0)
		}
	}
}

func (t *Ticket) charge(work float64) {
	if t.work += work; t.runner != nil {
		t.runner.spend(work)
	}
}

// Hold charges memory that lasts as long as the request or item does. A negative amount gives some back.
func (t *Ticket) Hold(bytes int) error {
	const step = 4 << 10 // so that small amounts seldom take the lock
	if t.held += int64(bytes); t.held <= t.room {
		return nil
	}
	more := max(t.held-t.room, step)
	if err := t.Keep(int(more)); err != nil {
		t.held -= int64(bytes)
		return err
	}
	t.room += more
	return nil
}

// Keep charges memory that lasts as long as the whole request does.
func (t *Ticket) Keep(bytes int) error {
	if t.meter == nil {
		return nil
	}
	return t.pool.buffers.grow(t.meter, int64(bytes))
}

// Run admits count independent solves, each of the given cost, and runs them,
// on idle cores too where that pays. Each gets a workspace that has just begun.
// It returns the first error: a solve's, the context's, or an Overload.
// A panic in a solve comes back as an error.
func (t *Ticket) Run(cost scheme.Cost, count int, solve func(i int, space *scheme.Workspace) error) error {
	if err := t.Err(); err != nil || count <= 0 {
		return err
	}
	work := bounded(cost.Work) * float64(count)
	bytes := t.pool.share(cost)
	if t.runner != nil {
		t.runner.spend(work) // before any wait, so that the batch's backlog shows it
	}
	if err := t.moveTo(laneFor(t.work+work, bytes), t.work+work); err != nil {
		return err
	}
	t.work += work
	if err := t.pool.memory.reserve(t.Context, t.client, bytes); err != nil {
		return err
	}
	defer t.pool.memory.release(bytes)
	if count > 1 && cost.Work >= parallelWork {
		return t.pool.runInParallel(t.Context, bytes, count, solve)
	}
	next := 0
	return t.pool.solveEach(t.Context, bytes, solve, func() (int, bool) {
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
	if t.runner != nil && to == quickLane {
		return nil // runs in the batch's own turn
	}
	t.Pause()
	if err := t.pool.lanes[to].acquire(t.Context, t.client, work, t.admitted); err != nil {
		return err
	}
	t.lane, t.before = to, t.work
	return nil
}

// Pause gives up any slot until the next work.
func (t *Ticket) Pause() {
	if t.runner != nil {
		t.runner.endTurn()
	}
	t.vacate()
}

func (t *Ticket) vacate() {
	if t.lane != noLane {
		t.pool.lanes[t.lane].release(t.client, t.work-t.before)
		t.lane = noLane
	}
}

// Leave undoes Enter. The last one gives back the slot.
func (t *Ticket) Leave() {
	if t.entered--; t.entered == 0 {
		t.finish()
	}
}

// finish readies the ticket for another item.
func (t *Ticket) finish() {
	if t.vacate(); t.meter != nil {
		t.meter.total.Add(int64(bounded(t.work)))
	}
	t.work, t.held = 0, 0
}
