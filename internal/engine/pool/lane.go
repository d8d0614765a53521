package pool

import (
	"cmp"
	"container/list"
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// laneID orders the lanes: a ticket only ever moves to a higher one.
type laneID int

const (
	batchLane laneID = iota
	quickLane
	mediumLane
	heavyLane
	laneCount
	noLane laneID = -1
)

var laneNames = [laneCount]string{"batch", "quick", "medium", "heavy"}

// lane is a number of slots, with a queue for each client before them. A free
// slot goes to the client that has the fewest, and among equals to each in turn.
type lane struct {
	id laneID
	// A client with no slot need not wait for a long solve to end: it gets one beyond slots, up to mostSlots.
	slots, mostSlots, maxLength int
	maxWork                     float64
	busy                        *atomic.Int64

	mutex sync.Mutex
	load
	// waiting are the shares with a queue, and grants counts the slots given out.
	waiting []*share
	grants  uint64
	// usualWork is a moving average of the work done in one stay. A waiter knows
	// only its next step, so it is counted as at least this much.
	usualWork float64
	shed      Shed
	waits     Waits
}

// load counts the requests in a lane.
type load struct {
	running, queued int
	queuedWork      float64
}

func (l *load) enqueue(count int, work float64) {
	if l.queued, l.queuedWork = l.queued+count, l.queuedWork+work; l.queued == 0 {
		l.queuedWork = 0 // sheds the rounding of the sums
	}
}

// share is one client's part of a lane.
type share struct {
	load
	queue list.List // of *waiter
	// served is the lane's count of grants at its last one.
	served uint64
}

type waiter struct {
	work    float64
	granted chan struct{}
}

// acquire takes a slot for work nanoseconds or more, waiting if it must. A
// caller that was admitted already, as part of a batch, is never refused.
func (l *lane) acquire(ctx context.Context, c *client, work float64, admitted bool) error {
	s := &c.shares[l.id]
	l.mutex.Lock()
	if l.hasSlotFor(s) {
		l.occupy(s, 1)
		l.mutex.Unlock()
		return nil
	}
	work = max(work, l.usualWork)
	if !admitted && l.refuses(s, work) {
		l.mutex.Unlock()
		return ErrQueueFull
	}
	if s.queued == 0 {
		l.waiting = append(l.waiting, s)
	}
	w := &waiter{work: work, granted: make(chan struct{})}
	place := s.queue.PushBack(w)
	l.enqueue(1, work)
	s.enqueue(1, work)
	l.mutex.Unlock()

	start := time.Now()
	select {
	case <-w.granted:
	case <-ctx.Done():
	}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.waits.observe(time.Since(start))
	select {
	case <-w.granted: // even if ctx ended too: the caller owns the slot, and will release it
		return nil
	default:
		l.dequeue(s, place)
		return ctx.Err()
	}
}

func (l *lane) hasSlotFor(s *share) bool {
	return l.running < l.slots || (s.running == 0 && l.running < l.mostSlots)
}

func (l *lane) occupy(s *share, count int) {
	l.running, s.running = l.running+count, s.running+count
	if l.busy.Add(int64(count)); count > 0 {
		l.grants++
		s.served = l.grants
	}
}

// refuses says whether the queue is too full for work, and counts the refusal.
// A client's empty queue takes work of any size.
func (l *lane) refuses(s *share, work float64) bool {
	clients := len(l.waiting)
	if s.queued == 0 {
		clients++
	}
	switch {
	case crowded(float64(l.queued), float64(s.queued), float64(l.maxLength), clients):
		l.shed.Length++
	case s.queued > 0 && l.queuedWork+work > l.maxWork && (s.queuedWork+work)*float64(clients) > l.maxWork:
		l.shed.Work++
	default:
		return false
	}
	return true
}

// crowded reports whether a total has reached its bound, and a client's own part its
// fair share of that. For those below their share, the total may reach twice the bound.
func crowded(total, own, bound float64, clients int) bool {
	return total >= 2*bound || (total >= bound && own*float64(clients) >= bound)
}

func (l *lane) dequeue(s *share, place *list.Element) *waiter {
	w, _ := s.queue.Remove(place).(*waiter)
	l.enqueue(-1, -w.work)
	if s.enqueue(-1, -w.work); s.queued == 0 {
		l.waiting = slices.DeleteFunc(l.waiting, func(other *share) bool { return other == s })
	}
	return w
}

// release passes on a slot in which done nanoseconds of work were run.
func (l *lane) release(c *client, done float64) {
	const memory = 8 // stays that usualWork averages over
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.usualWork += (done - l.usualWork) / memory
	for l.occupy(&c.shares[l.id], -1); len(l.waiting) > 0; {
		s := slices.MinFunc(l.waiting, func(a, b *share) int {
			return cmp.Or(cmp.Compare(a.running, b.running), cmp.Compare(a.served, b.served))
		})
		if !l.hasSlotFor(s) {
			return
		}
		l.occupy(s, 1)
		close(l.dequeue(s, s.queue.Front()).granted)
	}
}
