package pool

import (
	"context"
	"sync"
	"sync/atomic"
)

const (
	// itemWork is the least that an item costs, in nanoseconds.
	itemWork = 2_000
	// turnWork is how long a batch keeps a core before others get their turn.
	turnWork = 500_000
	// spreadWork is the least backlog that is worth more cores. Waking one costs time, and the two then share caches.
	spreadWork = 4e6
	// batchesPerWorker bounds how many batches are in progress.
	batchesPerWorker = 32
	// longBatches is how many long batches fill the lane. Batches take turns, so
	// one of any length must leave room for others.
	longBatches = 4
)

// batch is one call of Each.
type batch struct {
	client *client
	count  int
	// taken counts the items handed out, and work the nanoseconds reported for them.
	taken, work atomic.Int64
	// spread starts the other runners.
	spread func()
}

// backlog estimates the work still to do from the items seen so far.
func (b *batch) backlog() float64 {
	taken := min(int(b.taken.Load()), b.count)
	return float64(b.count-taken) * max(itemWork, float64(b.work.Load())/float64(max(taken, 1)))
}

// Each calls item for i from 0 to count-1, spread over the cores, and returns
// when all have finished. An item gets a ticket of its own, which is never refused
// a slot. The error is an item's, its panic, the context's, or ErrQueueFull if
// the batch was not admitted; after an error some items may not have been called.
func (p *Pool) Each(ctx context.Context, count int, item func(t *Ticket, i int) error) error {
	if err := ctx.Err(); err != nil || count <= 0 {
		return err
	}
	outer := p.Enter(ctx)
	defer outer.Leave()
	outer.Pause() // or the items could wait for its slot forever
	b := &batch{count: count, client: outer.client}
	if outer.runner == nil {
		if !p.admit(b, outer.admitted) {
			return ErrQueueFull
		}
		defer p.dismiss(b)
		outer.admitted = true
	}

	shared, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	work := func() {
		r := &runner{batch: b}
		r.ticket = Ticket{Context: shared, pool: p, client: b.client, meter: outer.meter, runner: r, lane: noLane, admitted: true, entered: 1}
		if err := r.run(item); err != nil {
			stop(err)
		}
	}
	var others sync.WaitGroup
	b.spread = sync.OnceFunc(func() {
		for range min(p.config.Workers, count) - 1 {
			others.Go(work)
		}
	})
	work()
	others.Wait()
	return firstError(ctx, shared)
}

// admit starts a batch, unless there are too many and its request has had none before.
func (p *Pool) admit(b *batch, admitted bool) bool {
	p.batchMutex.Lock()
	defer p.batchMutex.Unlock()
	l := &p.lanes[batchLane]
	var backlog, ownBacklog, own float64
	clients := map[*client]bool{b.client: true}
	for other := range p.batches {
		work := min(other.backlog(), l.maxWork/longBatches)
		if backlog, clients[other.client] = backlog+work, true; other.client == b.client {
			ownBacklog, own = ownBacklog+work, own+1
		}
	}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	switch {
	case !admitted && crowded(float64(len(p.batches)), own, float64(min(l.maxLength, batchesPerWorker*p.config.Workers)), len(clients)):
		l.shed.Length++
	case !admitted && backlog >= l.maxWork && ownBacklog*float64(len(clients)) >= l.maxWork:
		l.shed.Work++
	default:
		p.batches[b] = struct{}{}
		return true
	}
	return false
}

func (p *Pool) dismiss(b *batch) {
	p.batchMutex.Lock()
	defer p.batchMutex.Unlock()
	delete(p.batches, b)
}

// runner is one goroutine of a batch. It runs quick items in turns, during which
// it holds a slot of the batch lane. A slower item queues in the lane of its size.
type runner struct {
	ticket Ticket
	batch  *batch
	inTurn bool
	// spent is the work not yet reported to the batch.
	spent float64
}

// spend notes work, and spreads the batch once the items so far show that it is long.
func (r *runner) spend(work float64) {
	r.spent += work
	taken := float64(max(r.batch.taken.Load(), 1))
	if (r.spent+float64(r.batch.work.Load()))*(float64(r.batch.count)-taken) > spreadWork*taken {
		r.batch.spread()
	}
}

func (r *runner) run(item func(*Ticket, int) error) (err error) {
	t := &r.ticket
	defer contain(&err)
	defer r.endTurn()
	defer t.finish()
	for err == nil && t.Err() == nil && int(r.batch.taken.Load()) < r.batch.count {
		if !r.inTurn {
			if err := t.pool.lanes[batchLane].acquire(t.Context, t.client, turnWork, true); err != nil {
				return err
			}
			r.inTurn = true
		}
		if i := int(r.batch.taken.Add(1)) - 1; i < r.batch.count {
			t.charge(itemWork)
			err = item(t, i)
			t.finish()
		}
		if t.sinceYield = 0; r.spent >= turnWork {
			t.pool.yield(0)
			r.endTurn()
		}
	}
	return err
}

func (r *runner) endTurn() {
	r.batch.work.Add(int64(bounded(r.spent)))
	r.spent = 0
	if r.inTurn {
		r.inTurn = false
		r.ticket.pool.lanes[batchLane].release(r.ticket.client, turnWork)
	}
}
