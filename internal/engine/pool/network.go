package pool

import (
	"context"
	"os"
	"runtime"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"boundless/internal/engine/scheme"
)

// lookEvery is the longest that a new request goes unnoticed while solves fill every core.
const lookEvery = time.Millisecond

// network makes the Go scheduler look for arriving requests.
//
// The scheduler polls the network when it has nothing to run, and otherwise only
// every 10 ms. A solve that yields stays runnable, so with every core solving a
// quote would wait that long just to be read. Here the solves instead wait for
// a byte in a pipe, which only that same poll can report.
type network struct {
	start time.Time
	cores int64
	// last is the time of the last look, from start.
	last atomic.Int64

	mutex          sync.Mutex
	reader, writer *os.File // closed when the pool is collected
	raw            syscall.RawConn
	// broken is set where a pipe cannot be polled, as on Windows.
	broken bool
}

func (n *network) due() bool { return time.Since(n.start)-time.Duration(n.last.Load()) >= lookEvery }

// yield lets others run, if the slot holders and so many more want every core. With one
// idle it would only wake that for nothing. It costs a few microseconds once in lookEvery.
func (p *Pool) yield(more int64) {
	n := &p.network
	if p.busy.Load()+more < n.cores {
		return
	}
	runtime.Gosched()
	if !n.due() {
		return
	}
	n.mutex.Lock() // every other solve must stop too, or the scheduler would run it and not poll
	defer n.mutex.Unlock()
	if n.due() {
		if !n.broken {
			n.broken = n.awaitPoll() != nil
		}
		n.last.Store(int64(time.Since(n.start)))
	}
}

func (n *network) open() (err error) {
	if n.reader, n.writer, err = os.Pipe(); err != nil {
		return err
	}
	if err := n.reader.SetReadDeadline(time.Time{}); err != nil {
		return err // only files that the scheduler polls have deadlines
	}
	n.raw, err = n.reader.SyscallConn()
	return err
}

func (n *network) awaitPoll() error {
	if n.raw == nil {
		if err := n.open(); err != nil {
			return err
		}
	}
	var token [1]byte
	var failure error
	sent := false
	// Read waits for the pipe to become readable if the function returns false.
	if err := n.raw.Read(func(uintptr) bool {
		if sent {
			return true
		}
		sent = true
		_, failure = n.writer.Write(token[:])
		return failure != nil
	}); err != nil {
		return err
	}
	if failure == nil {
		_, failure = n.reader.Read(token[:])
	}
	return failure
}

// polledSpace is a workspace with the context that it is begun with. A workspace asks
// its context for Err now and then, which is the moment to yield.
type polledSpace struct {
	context.Context
	pool  *Pool
	space scheme.Workspace
}

func (d *polledSpace) Err() error {
	d.pool.yield(0)
	return d.Context.Err()
}
