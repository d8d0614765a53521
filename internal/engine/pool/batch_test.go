package pool

import (
	"context"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"boundless/internal/engine/scheme"
)

// batchOf runs count items of one cost, and fails the test if one is refused.
func batchOf(ctx context.Context, t *testing.T, p *Pool, count int, cost scheme.Cost, solve func(int, *scheme.Workspace) error) error {
	return p.Each(ctx, count, func(ctx *Ticket, i int) error {
		if err := request(ctx, p, cost, 1, solve); err != nil && ctx.Err() == nil {
			t.Errorf("item %d: %v", i, err)
		}
		return nil
	})
}

func TestEachCallsEveryItemOnce(t *testing.T) {
	scenario(t, Config{Workers: 3}, func(t *testing.T, p *Pool, _ gate) {
		for _, count := range []int{0, 1, 2, 1000} {
			calls := make([]atomic.Int64, count)
			expect(t, "each", p.Each(t.Context(), count, func(_ *Ticket, i int) error { calls[i].Add(1); return nil }), nil)
			for i := range calls {
				if calls[i].Load() != 1 {
					t.Fatalf("item %d of %d was called %d times", i, count, calls[i].Load())
				}
			}
		}
	})
}

func TestQuotesPassBatches(t *testing.T) {
	scenario(t, Config{Workers: 1}, func(t *testing.T, p *Pool, g gate) {
		start(func() error { return batchOf(t.Context(), t, p, 100, heavy, g.solve) })
		expect(t, "quick batch past a heavy one", batchOf(t.Context(), t, p, 1000, quick, nothing), nil)
		for range 10 {
			start(func() error { return batchOf(t.Context(), t, p, 100, quick, g.solve) })
		}
		expect(t, "quote", request(t.Context(), p, quick, 1, nothing), nil)
	})
}

func TestShortBatchDoesNotWaitForALongOne(t *testing.T) {
	scenario(t, Config{Workers: 2}, func(t *testing.T, p *Pool, _ gate) {
		last := func(int, *scheme.Workspace) error { time.Sleep(10 * time.Microsecond); return nil }
		long := start(func() error { return batchOf(t.Context(), t, p, 10_000, quick, last) })
		began := time.Now()
		expect(t, "short", batchOf(t.Context(), t, p, 10, quick, last), nil)
		if waited := time.Since(began); waited > time.Millisecond {
			t.Errorf("the short batch took %v beside one of 50 ms", waited)
		}
		expect(t, "long", <-long, nil)
	})
}

func TestAdmittedItemsWaitWhereSinglesAreRefused(t *testing.T) {
	scenario(t, Config{Workers: 1, QueueLength: 1}, func(t *testing.T, p *Pool, _ gate) {
		own := make(gate)
		occupy(t, p, own, heavy, 2)
		expect(t, "single", request(t.Context(), p, heavy, 1, nothing), ErrQueueFull)
		done := start(func() error { return batchOf(t.Context(), t, p, 5, heavy, nothing) })
		close(own)
		expect(t, "batch", <-done, nil)
	})
}

func TestExcessBatchesAreRefused(t *testing.T) {
	for name, c := range map[string]struct {
		cost scheme.Cost
		fit  int
		want Shed
	}{"long": {heavy, longBatches, Shed{Work: 1}}, "short": {quick, batchesPerWorker, Shed{Length: 1}}} {
		t.Run(name, func(t *testing.T) {
			scenario(t, Config{Workers: 1}, func(t *testing.T, p *Pool, g gate) {
				for range c.fit {
					start(func() error { return batchOf(t.Context(), t, p, 100, c.cost, g.solve) })
				}
				expect(t, "one more", batchOf(t.Context(), t, p, 1, quick, nothing), ErrQueueFull)
				if stats := p.Stats(); stats.Batches != c.fit || stats.Lanes[batchLane].Shed != c.want {
					t.Errorf("got %+v, want %d batches and shed %+v", stats, c.fit, c.want)
				}
			})
		})
	}
}

func TestCancelledBatchStartsNoMoreItems(t *testing.T) {
	scenario(t, Config{Workers: 1}, func(t *testing.T, p *Pool, _ gate) {
		ctx, cancel := context.WithCancel(t.Context())
		calls := 0
		expect(t, "each", p.Each(ctx, 100, func(*Ticket, int) error { calls++; cancel(); return nil }), context.Canceled)
		if calls != 1 {
			t.Errorf("%d items were called, want 1", calls)
		}
	})
}

func TestBatchInsideABatch(t *testing.T) {
	scenario(t, Config{Workers: 2, QueueLength: 1}, func(t *testing.T, p *Pool, _ gate) {
		expect(t, "outer", p.Each(t.Context(), 8, func(ctx *Ticket, _ int) error {
			return batchOf(ctx, t, p, 8, medium, nothing)
		}), nil)
	})
}

// Deadlines here often fall at the very moment when a slot is passed on.
func TestRandomTrafficLeavesNothingHeld(t *testing.T) {
	scenario(t, Config{Workers: 3, QueueLength: 8, MemoryBytes: 20 << 20}, func(t *testing.T, p *Pool, _ gate) {
		costs := []scheme.Cost{quick, medium, heavy, {Work: 1e6, Bytes: 8 << 20}}
		last := func(int, *scheme.Workspace) error { time.Sleep(time.Millisecond); return nil }
		var clients sync.WaitGroup
		for seed := range uint64(24) {
			clients.Go(func() {
				random := rand.New(rand.NewPCG(seed, 1))
				for range 50 {
					ctx, cancel := context.WithTimeout(t.Context(), time.Duration(random.IntN(12))*time.Millisecond)
					if cost := costs[random.IntN(len(costs))]; random.IntN(4) == 0 {
						_ = batchOf(ctx, t, p, 6, cost, last)
					} else {
						_ = request(ctx, p, cost, 1+random.IntN(4), last)
					}
					cancel()
				}
			})
		}
		clients.Wait()
	})
}
