package pool

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"boundless/internal/engine/scheme"
)

// as runs f in a request of a client.
func as(t *testing.T, p *Pool, client string, f func(*Meter) error) error {
	ctx, cancel := context.WithCancelCause(t.Context())
	m := p.Open(ctx, cancel, client)
	defer m.Close()
	return f(m)
}

func flood(t *testing.T, p *Pool, g gate, client string, cost scheme.Cost, n int) {
	for range n {
		start(func() error { return as(t, p, client, func(m *Meter) error { return m.Run(cost, 1, g.solve) }) })
	}
}

func TestFullLaneStillServesAnotherClient(t *testing.T) {
	scenario(t, Config{Workers: 1, QueueLength: 4}, func(t *testing.T, p *Pool, g gate) {
		flood(t, p, g, "greedy", heavy, 10)
		run := func(m *Meter) error { return m.Run(heavy, 1, nothing) }
		expect(t, "the same client", as(t, p, "greedy", run), ErrQueueFull)
		expect(t, "another", as(t, p, "modest", run), nil)
		flood(t, p, g, "modest", heavy, 10)
		if l := p.Stats().Lanes[heavyLane]; l.Running != 2 || l.Queued != 4+2 {
			t.Errorf("got %+v, want one running for each, and the second held to half the queue", l)
		}
	})
}

func TestClientsTakeTurns(t *testing.T) {
	scenario(t, Config{Workers: 1}, func(t *testing.T, p *Pool, _ gate) {
		batch := func(client string) func() error {
			return func() error {
				return as(t, p, client, func(m *Meter) error {
					return batchOf(m, t, p, 100, scheme.Cost{Work: turnWork}, func(int, *scheme.Workspace) error {
						time.Sleep(time.Millisecond)
						return nil
					})
				})
			}
		}
		var others []<-chan error
		for range batchesPerWorker {
			others = append(others, start(batch("greedy")))
		}
		began := time.Now()
		expect(t, "modest", batch("modest")(), nil)
		if took := time.Since(began); took > 210*time.Millisecond {
			t.Errorf("a batch of 100 ms took %v beside one other client", took)
		}
		for _, other := range others {
			expect(t, "greedy", <-other, nil)
		}
	})
}

func TestSmallSolvePassesAnotherClientsWaitForMemory(t *testing.T) {
	scenario(t, Config{Workers: 2, MemoryBytes: 100 << 20}, func(t *testing.T, p *Pool, g gate) {
		flood(t, p, g, "greedy", scheme.Cost{Work: 1e9, Bytes: 80 << 20}, 2)
		expect(t, "modest", as(t, p, "modest", func(m *Meter) error { return m.Run(scheme.Cost{Work: 1e9, Bytes: 10 << 20}, 1, nothing) }), nil)
	})
}

// holdUntil keeps memory until the gate opens or the request is evicted.
func holdUntil(t *testing.T, p *Pool, g gate, client string, bytes int, awaiting bool) <-chan error {
	return start(func() error {
		return as(t, p, client, func(m *Meter) error {
			if err := m.Keep(bytes); err != nil {
				return err
			}
			if awaiting {
				m.Await()
			}
			select {
			case <-g:
			case <-m.Done():
			}
			return context.Cause(m)
		})
	})
}

func TestBuffersGoToThoseBelowTheirShare(t *testing.T) {
	keep := func(bytes int) func(*Meter) error { return func(m *Meter) error { return m.Keep(bytes) } }
	scenario(t, Config{BufferBytes: 8 << 20}, func(t *testing.T, p *Pool, g gate) {
		small, large := holdUntil(t, p, g, "greedy", 3<<20, false), holdUntil(t, p, g, "greedy", 4<<20, false)
		expect(t, "the same client", as(t, p, "greedy", keep(1<<20)), ErrBuffersFull)
		expect(t, "a small request of it", as(t, p, "greedy", keep(SmallRequest)), nil)
		expect(t, "as much as it has", as(t, p, "modest", keep(7<<20)), ErrBuffersFull)
		if err := as(t, p, "modest", keep(8<<20)); !errors.As(err, new(TooLarge)) {
			t.Errorf("more than there is: %v", err)
		}
		expect(t, "less than it has", as(t, p, "modest", keep(1<<20)), nil)
		if expect(t, "its largest", <-large, ErrEvicted); len(small) > 0 {
			t.Error("more was evicted than was needed")
		}
	})
}

func TestStalledTransferGivesWayEvenToItsOwnClient(t *testing.T) {
	scenario(t, Config{BufferBytes: 8 << 20}, func(t *testing.T, p *Pool, g gate) {
		stalled := holdUntil(t, p, g, "desk", 7<<20, true)
		more := func(m *Meter) error { return m.Keep(1 << 20) }
		expect(t, "at first", as(t, p, "desk", more), ErrBuffersFull)
		time.Sleep(patience + time.Millisecond)
		expect(t, "later", as(t, p, "desk", more), nil)
		expect(t, "the stalled one", <-stalled, ErrEvicted)
		synctest.Wait()
	})
}

func TestMeterAddsUpAllWork(t *testing.T) {
	p := New(Config{})
	m := p.Open(t.Context(), nil, "desk")
	expect(t, "reading", m.Spend(2e6), nil)
	expect(t, "solving", batchOf(m, t, p, 10, medium, nothing), nil)
	if got, want := m.Close(), time.Duration(2e6+10*(medium.Work+itemWork)); got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}
