package pool

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"
)

// SmallRequest is the most memory that a request may hold and still count as small.
const SmallRequest = 64 << 10

// TooLarge says that a request needs more than these bytes, which are all that one may have.
type TooLarge int64

func (e TooLarge) Error() string {
	return fmt.Sprintf("the request and its answer need more than the %d bytes of buffers that there are; split it", int64(e))
}

// buffers bounds the memory that requests hold outside their solves.
// Its last eighth is kept for small requests, so that batches cannot shut out quotes.
type buffers struct {
	limit int64

	mutex   sync.Mutex
	held    int64
	clients map[string]*client
	// latest ends the list of open meters.
	latest *Meter
	// freed, if anyone waits, is closed when memory comes back.
	freed chan struct{}
	shed  uint64
	// sweepAt is the number of clients at which the idle ones are forgotten.
	sweepAt int
}

func (b *buffers) open(m *Meter, name string) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if m.client = b.clients[name]; m.client == nil {
		if len(b.clients) >= b.sweepAt {
			maps.DeleteFunc(b.clients, func(_ string, c *client) bool { return c.requests == 0 })
			b.sweepAt = 2*len(b.clients) + 256
		}
		m.client = new(client)
		b.clients[name] = m.client
	}
	m.client.requests++
	if m.Requests, m.earlier, b.latest = m.client.requests, b.latest, m; m.earlier != nil {
		m.earlier.later = m
	}
}

func (b *buffers) close(m *Meter) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.change(m, -m.bytes)
	m.client.requests--
	if m.earlier != nil {
		m.earlier.later = m.later
	}
	if m.later != nil {
		m.later.earlier = m.earlier
	} else {
		b.latest = m.earlier
	}
}

func (b *buffers) trim(m *Meter, bytes int64) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.change(m, min(bytes-m.bytes, 0))
}

func (b *buffers) change(m *Meter, bytes int64) {
	b.held, m.client.held, m.bytes = b.held+bytes, m.client.held+bytes, m.bytes+bytes
	if bytes < 0 && b.freed != nil {
		close(b.freed)
		b.freed = nil
	}
}

// grow takes more memory. It waits only for requests that have been evicted,
// and not for long: it holds what it has meanwhile, and two could deadlock.
func (b *buffers) grow(m *Meter, bytes int64) error {
	var timeout <-chan time.Time
	b.mutex.Lock()
	defer b.mutex.Unlock()
	for late := false; ; {
		ceiling := b.limit
		if m.bytes+bytes > SmallRequest {
			ceiling -= ceiling / 8
		}
		switch lack := b.held + bytes - ceiling; {
		case m.bytes+bytes > ceiling:
			return TooLarge(ceiling)
		case lack <= 0:
			b.change(m, bytes)
			return nil
		case m.evicted:
			return ErrEvicted
		case late || !b.evict(m, bytes, lack):
			b.shed++
			return ErrBuffersFull
		}
		if timeout == nil {
			timeout = time.After(patience)
		}
		if b.freed == nil {
			b.freed = make(chan struct{})
		}
		freed := b.freed
		b.mutex.Unlock()
		select {
		case <-freed:
		case <-timeout:
			late = true
		}
		b.mutex.Lock()
	}
}

// evict ends enough requests to free the lack, or else none. Those that have
// stalled go first, and then those of clients that hold more than m's would.
func (b *buffers) evict(m *Meter, bytes, lack int64) bool {
	var stalled, greedy []*Meter
	leaving := map[*client]int64{}
	now, fair := int64(m.pool.now()), m.client.held+bytes
	for other := b.latest; other != nil; other = other.earlier {
		switch due := other.due.Load(); {
		case other.evicted:
			lack, leaving[other.client] = lack-other.bytes, leaving[other.client]+other.bytes
		case other == m || other.bytes == 0:
		case due != 0 && due < now:
			stalled = append(stalled, other)
		case other.client.held > fair && other.client != m.client:
			greedy = append(greedy, other)
		}
	}
	slices.SortStableFunc(stalled, func(a, b *Meter) int { return cmp.Compare(b.bytes, a.bytes) })
	slices.SortStableFunc(greedy, func(a, b *Meter) int {
		return cmp.Or(cmp.Compare(b.client.held, a.client.held), cmp.Compare(b.bytes, a.bytes))
	})
	var victims []*Meter
	for i, other := range append(stalled, greedy...) {
		if lack > 0 && (i < len(stalled) || other.client.held-leaving[other.client] > fair) {
			victims, lack, leaving[other.client] = append(victims, other), lack-other.bytes, leaving[other.client]+other.bytes
		}
	}
	for i := 0; i < len(victims) && lack <= 0; i++ {
		victims[i].evicted = true
		victims[i].cancel(ErrEvicted)
	}
	return lack <= 0
}
