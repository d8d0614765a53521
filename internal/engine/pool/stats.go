package pool

import "time"

// Stats is the state of a pool at one moment, with its counts since New.
type Stats struct {
	Lanes []LaneStats
	// Batches is how many are in progress.
	Batches int
	// ReservedBytes is the part of Config.MemoryBytes in use.
	ReservedBytes int64
	// BufferedBytes is the part of Config.BufferBytes in use, and BuffersShed counts the refusals for lack of it.
	BufferedBytes int64
	BuffersShed   uint64
}

// LaneStats describes one lane.
type LaneStats struct {
	// Name is quick, medium, heavy or batch.
	Name            string
	Running, Queued int
	// QueuedWork is the estimated work of those in the queue.
	QueuedWork time.Duration
	Shed       Shed
	Waits      Waits
}

// Shed counts refusals by the bound that was reached.
type Shed struct{ Length, Work uint64 }

// WaitBounds are the upper bounds of the buckets of Waits.
var WaitBounds = [...]time.Duration{
	100 * time.Microsecond, time.Millisecond, 3 * time.Millisecond, 10 * time.Millisecond,
	30 * time.Millisecond, 100 * time.Millisecond, 300 * time.Millisecond,
	time.Second, 3 * time.Second, 10 * time.Second, 30 * time.Second,
}

// Waits is a histogram of the time in a queue. Work that found a free slot is not in it.
type Waits struct {
	Count uint64
	Sum   time.Duration
	// AtMost[i] counts the waits no longer than WaitBounds[i].
	AtMost [len(WaitBounds)]uint64
}

func (w *Waits) observe(wait time.Duration) {
	w.Count++
	w.Sum += wait
	for i, bound := range WaitBounds {
		if wait <= bound {
			w.AtMost[i]++
		}
	}
}

// Stats reads the pool's figures.
func (p *Pool) Stats() Stats {
	stats := Stats{Lanes: make([]LaneStats, laneCount)}
	p.memory.update(func() { stats.ReservedBytes = p.memory.reserved })
	p.buffers.mutex.Lock()
	stats.BufferedBytes, stats.BuffersShed = p.buffers.held, p.buffers.shed
	p.buffers.mutex.Unlock()
	for i := range p.lanes {
		l := &p.lanes[i]
		l.mutex.Lock()
		stats.Lanes[i] = LaneStats{
			Name: laneNames[i], Running: l.running, Queued: l.queued,
			QueuedWork: time.Duration(l.queuedWork), Shed: l.shed, Waits: l.waits,
		}
		l.mutex.Unlock()
	}
	p.batchMutex.Lock()
	defer p.batchMutex.Unlock()
	stats.Batches = len(p.batches)
	return stats
}
