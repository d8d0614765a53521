// Package pool is the one door through which requests get processor time and
// memory. A request opens a Meter, and charges it with all that it does and holds.
//
// A request's total work is not known when it arrives, since refinement goes
// on until the tolerance is met. So every request starts in the quick lane and
// moves to the medium and then the heavy lane as its work adds up. Each lane
// has its own slots and its own bounded queue, and running solves share the
// cores by yielding, so a request only ever queues behind work of its own size.
// Batches take turns in a fourth lane.
//
// A client may use whatever is idle. Where there is too little, each is held to its fair share.
package pool

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"
)

// Overload means that there is no room for the work now; a later try may succeed. It names what ran out.
type Overload string

func (o Overload) Error() string { return "overloaded: " + string(o) }

// The overloads. ErrEvicted ends a request that gave way to another.
const (
	ErrQueueFull   Overload = "queue"
	ErrBuffersFull Overload = "buffers"
	ErrEvicted     Overload = "evicted"
)

// The defaults of Config.
const (
	DefaultQueueWork   = 5 * time.Second
	DefaultQueueLength = 1024
	DefaultMemoryBytes = 512 << 20
	DefaultBufferBytes = 128 << 20
)

const (
	// quickWork and mediumWork are the most that a request may have asked for
	// in all, in nanoseconds, and still be in that lane.
	quickWork  = 1e6
	mediumWork = 50e6
	// quickSlotsPerWorker is above 1 so that a quote that loses its processor
	// to the scheduler does not start a queue.
	quickSlotsPerWorker = 4
	// guestSlots is the factor on a slow lane's slots up to which a client that has none gets one at once.
	guestSlots = 4
	// smallBytes is the largest workspace that is kept for reuse. Those up to
	// this size are bounded by the number of slots, larger ones by the budget.
	smallBytes = 4 << 20
)

// Config sizes a pool. A zero field takes its default.
type Config struct {
	// Workers is how many cores the pool fills. The default is GOMAXPROCS.
	Workers int
	// QueueWork is the most estimated work that may wait in a lane, per worker:
	// roughly the longest wait.
	QueueWork time.Duration
	// QueueLength is the most requests that may wait in a lane.
	QueueLength int
	// MemoryBytes is the budget for the large workspaces of all running solves.
	// A solve that needs more than all of it runs with no other large one.
	MemoryBytes int64
	// BufferBytes is the budget for all else that requests hold: bodies, trees, models, plans and answers.
	BufferBytes int64
}

// Pool admits work.
type Pool struct {
	config Config
	lanes  [laneCount]lane
	// busy counts the goroutines that want a core: slot holders and their helpers.
	busy atomic.Int64

	memory  memory
	buffers buffers
	// unmetered is the client of work that comes with no Meter.
	unmetered client
	spaces    sync.Pool
	network   network

	batchMutex sync.Mutex
	batches    map[*batch]struct{}
}

// New returns a pool.
func New(config Config) *Pool {
	config.Workers = cmp.Or(config.Workers, runtime.GOMAXPROCS(0))
	config.QueueWork = cmp.Or(config.QueueWork, DefaultQueueWork)
	config.QueueLength = cmp.Or(config.QueueLength, DefaultQueueLength)
	config.MemoryBytes = cmp.Or(config.MemoryBytes, DefaultMemoryBytes)
	config.BufferBytes = cmp.Or(config.BufferBytes, DefaultBufferBytes)
	p := &Pool{
		config:  config,
		memory:  memory{limit: config.MemoryBytes},
		buffers: buffers{limit: config.BufferBytes, clients: map[string]*client{}},
		network: network{start: time.Now(), cores: int64(runtime.GOMAXPROCS(0))},
		batches: map[*batch]struct{}{},
	}
	for i := range p.lanes {
		l := &p.lanes[i]
		l.id, l.slots, l.mostSlots, l.busy = laneID(i), config.Workers, config.Workers, &p.busy
		l.maxLength, l.maxWork = config.QueueLength, float64(config.QueueWork)*float64(config.Workers)
	}
	p.lanes[quickLane].slots *= quickSlotsPerWorker
	p.lanes[quickLane].mostSlots *= quickSlotsPerWorker
	p.lanes[mediumLane].mostSlots *= guestSlots
	p.lanes[heavyLane].mostSlots *= guestSlots
	return p
}

// Config returns the sizes in force.
func (p *Pool) Config() Config { return p.config }

// contain, when deferred, turns a panic into an error that carries its stack.
// A panic on one of the pool's goroutines would otherwise end the process.
func contain(err *error) {
	if value := recover(); value != nil {
		*err = fmt.Errorf("panic: %v\n%s", value, debug.Stack())
	}
}
