package pool

import (
	"context"
	"sync/atomic"
	"time"
)

// client is all the requests that share one fair share.
type client struct {
	shares [laneCount]share
	// requests counts its open meters, and held is their memory. The buffers' mutex guards both.
	requests int
	held     int64
}

// Meter is one request's account, from the first byte read to the last one
// written. As a context, it leads the engine and Each to that account.
type Meter struct {
	Ticket
	// Requests is how many the client had open with this one.
	Requests int
	cancel   context.CancelCauseFunc
	// total is the work of the tickets that have left, in nanoseconds.
	total atomic.Int64
	// due is when the request will count as stalled, from the pool's start. It is 0 unless it waits for its client.
	due atomic.Int64

	// The buffers' mutex guards the rest.
	bytes          int64
	evicted        bool
	earlier, later *Meter
}

const (
	// A transfer has stalled once it lags patience behind the slowestRate, in bytes a second.
	patience    = 500 * time.Millisecond
	slowestRate = 256 << 10
	// transferWork is that of moving a byte through a socket, in nanoseconds.
	transferWork = 1
)

// Open starts a request of a client, which ends with ctx. The pool calls cancel to evict it. The caller must Close the meter.
func (p *Pool) Open(ctx context.Context, cancel context.CancelCauseFunc, clientName string) *Meter {
	m := &Meter{cancel: cancel}
	m.Ticket = Ticket{Context: ctx, pool: p, meter: m, lane: noLane, entered: 1}
	p.buffers.open(m, clientName)
	return m
}

// Close gives back everything, and returns all the work that was charged.
func (m *Meter) Close() time.Duration {
	m.finish()
	m.pool.buffers.close(m)
	return time.Duration(m.total.Load())
}

// Await says that the request now waits for its client to send or read. It holds no slot meanwhile, and may stall.
func (m *Meter) Await() {
	m.Pause()
	m.due.Store(int64(m.pool.now() + patience))
}

// Moved records bytes that the client has sent or read since Await.
func (m *Meter) Moved(bytes int) {
	m.due.Store(min(m.due.Load()+int64(bytes)*int64(time.Second/slowestRate), int64(m.pool.now()+patience)))
	m.Count(transferWork * float64(bytes))
}

// Resume ends the wait that Await began.
func (m *Meter) Resume() { m.due.Store(0) }

// Trim gives back all memory but that many bytes.
func (m *Meter) Trim(bytes int) {
	m.held = min(m.held, int64(bytes))
	m.room = m.held
	m.pool.buffers.trim(m, int64(bytes))
}

func (p *Pool) now() time.Duration { return time.Since(p.network.start) }
