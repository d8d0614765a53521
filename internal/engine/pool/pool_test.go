package pool

import (
	"context"
	"errors"
	"math"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"boundless/internal/engine/scheme"
)

// The tests run in synctest bubbles, where Wait returns once every goroutine is
// blocked and a deadlock fails the test, so none depends on timing.

var (
	quick  = scheme.Cost{Work: 5e3}
	medium = scheme.Cost{Work: 10e6}
	heavy  = scheme.Cost{Work: 1e9}
)

func nothing(int, *scheme.Workspace) error { return nil }

// gate is a solve that lasts until it is closed.
type gate chan struct{}

func (g gate) solve(int, *scheme.Workspace) error { <-g; return nil }

func request(ctx context.Context, p *Pool, cost scheme.Cost, count int, solve func(int, *scheme.Workspace) error) error {
	ticket := p.Enter(ctx)
	defer ticket.Leave()
	return ticket.Run(cost, count, solve)
}

// start runs f until it ends or blocks, and returns where its error will arrive.
func start(f func() error) <-chan error {
	done := make(chan error, 1)
	go func() { done <- f() }()
	synctest.Wait()
	return done
}

// occupy starts n requests that last until g is closed.
func occupy(t *testing.T, p *Pool, g gate, cost scheme.Cost, n int) {
	for range n {
		start(func() error { return request(t.Context(), p, cost, 1, g.solve) })
	}
}

func expect(t *testing.T, what string, got, want error) {
	t.Helper()
	if !errors.Is(got, want) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// scenario runs test on a new pool, opens the gate, and checks that nothing stays held.
func scenario(t *testing.T, config Config, test func(t *testing.T, p *Pool, g gate)) {
	synctest.Test(t, func(t *testing.T) {
		p, g := New(config), make(gate)
		test(t, p, g)
		close(g)
		synctest.Wait()
		stats := p.Stats()
		held := int(stats.ReservedBytes+stats.BufferedBytes+p.busy.Load()) + stats.Batches
		for _, l := range stats.Lanes {
			held += l.Running + l.Queued + int(l.QueuedWork)
		}
		if held != 0 {
			t.Errorf("the idle pool still holds something: %d busy, %+v", p.busy.Load(), stats)
		}
	})
}

func TestLightWorkPassesHeavierWork(t *testing.T) {
	scenario(t, Config{Workers: 2}, func(t *testing.T, p *Pool, g gate) {
		occupy(t, p, g, heavy, 6)
		expect(t, "medium past heavy", request(t.Context(), p, medium, 1, nothing), nil)
		occupy(t, p, g, medium, 6)
		expect(t, "quick past both", request(t.Context(), p, quick, 5, nothing), nil)
		if l := p.Stats().Lanes[heavyLane]; l.Running != 2 || l.Queued != 4 || l.QueuedWork != 4*time.Second {
			t.Errorf("heavy lane: %+v, want 2 running and 4 s in 4 queued", l)
		}
	})
}

func TestTicketMovesAsItsWorkAddsUp(t *testing.T) {
	scenario(t, Config{Workers: 1}, func(t *testing.T, p *Pool, _ gate) {
		ticket := p.Enter(t.Context())
		defer ticket.Leave()
		for _, step := range []struct {
			work float64
			want laneID
		}{{6e5, quickLane}, {6e5, mediumLane}, {40e6, mediumLane}, {10e6, heavyLane}, {1, heavyLane}} {
			expect(t, "run", ticket.Run(scheme.Cost{Work: step.work}, 1, nothing), nil)
			if p.Stats().Lanes[step.want].Running != 1 || p.busy.Load() != 1 {
				t.Errorf("after %g ns in all: %+v, want one slot, in lane %s", ticket.work, p.Stats(), laneNames[step.want])
			}
		}
	})
}

func TestExcessIsRefusedAtOnce(t *testing.T) {
	for name, c := range map[string]struct {
		config Config
		queued int
		want   Shed
	}{
		"by work":          {Config{Workers: 2, QueueWork: 2 * time.Second}, 4, Shed{Work: 1}},
		"by length":        {Config{Workers: 2, QueueLength: 3}, 3, Shed{Length: 1}},
		"one always waits": {Config{Workers: 2, QueueWork: time.Millisecond}, 1, Shed{Work: 1}},
	} {
		t.Run(name, func(t *testing.T) {
			scenario(t, c.config, func(t *testing.T, p *Pool, g gate) {
				occupy(t, p, g, heavy, 2+c.queued)
				expect(t, "one more", request(t.Context(), p, heavy, 1, nothing), ErrQueueFull)
				if l := p.Stats().Lanes[heavyLane]; l.Queued != c.queued || l.Shed != c.want {
					t.Errorf("got %+v, want %d queued and shed %+v", l, c.queued, c.want)
				}
			})
		})
	}
}

func TestQueueLearnsThatRequestsOutgrowTheirFirstStep(t *testing.T) {
	scenario(t, Config{Workers: 1}, func(t *testing.T, p *Pool, g gate) {
		firstStep := scheme.Cost{Work: 60e6}
		for range 50 {
			ticket := p.Enter(t.Context())
			expect(t, "first step", ticket.Run(firstStep, 1, nothing), nil)
			expect(t, "second step", ticket.Run(heavy, 1, nothing), nil)
			ticket.Leave()
		}
		occupy(t, p, g, firstStep, 20)
		if queued := p.Stats().Lanes[heavyLane].Queued; queued != 4 {
			t.Errorf("%d requests of 1.06 s wait in a queue of 5 s, want 4", queued)
		}
	})
}

func TestDeadlineEndsAWait(t *testing.T) {
	scenario(t, Config{Workers: 1}, func(t *testing.T, p *Pool, g gate) {
		occupy(t, p, g, heavy, 1)
		ctx, cancel := context.WithTimeout(t.Context(), 2*time.Second)
		defer cancel()
		expect(t, "waiting", request(ctx, p, heavy, 1, nothing), context.DeadlineExceeded)
		expect(t, "already late", request(ctx, p, quick, 1, nothing), context.DeadlineExceeded)
		l := p.Stats().Lanes[heavyLane]
		if w := l.Waits; l.Queued != 0 || w.Count != 1 || w.Sum != 2*time.Second || w.AtMost[7] != 0 || w.AtMost[8] != 1 {
			t.Errorf("got %+v, want an empty queue and one wait of 2 s", l)
		}
	})
}

func TestMemoryBudgetBoundsRunningSolves(t *testing.T) {
	for name, c := range map[string]struct {
		bytes float64
		want  int64
	}{"two fit": {40 << 20, 2}, "over the budget runs alone": {1 << 30, 1}, "NaN runs alone": {math.NaN(), 1}} {
		t.Run(name, func(t *testing.T) {
			scenario(t, Config{Workers: 4, MemoryBytes: 100 << 20}, func(t *testing.T, p *Pool, g gate) {
				var running atomic.Int64
				for range 2 {
					start(func() error {
						return request(t.Context(), p, scheme.Cost{Work: 1e9, Bytes: c.bytes}, 3, func(int, *scheme.Workspace) error {
							running.Add(1)
							return g.solve(0, nil)
						})
					})
				}
				if running.Load() != c.want {
					t.Errorf("%d solves run, want %d", running.Load(), c.want)
				}
				expect(t, "a quote", request(t.Context(), p, quick, 1, nothing), nil)
			})
		})
	}
}

func TestLargeWorkspacesAreNotKept(t *testing.T) {
	p := New(Config{})
	expect(t, "large", request(t.Context(), p, quick, 1, func(_ int, space *scheme.Workspace) error {
		space.Floats(smallBytes/8 + 1)
		return nil
	}), nil)
	expect(t, "small", request(t.Context(), p, quick, 1, func(_ int, space *scheme.Workspace) error {
		if space.Bytes() > smallBytes {
			t.Errorf("got a workspace of %d bytes", space.Bytes())
		}
		return nil
	}), nil)
}

func TestRerunsUseIdleCoresOnlyWhereThatPays(t *testing.T) {
	for name, c := range map[string]struct {
		cost         scheme.Cost
		others, want int
	}{"idle": {medium, 0, 4}, "half busy": {medium, 2, 2}, "busy": {medium, 4, 1}, "too cheap": {quick, 0, 1}} {
		t.Run(name, func(t *testing.T) {
			scenario(t, Config{Workers: 4}, func(t *testing.T, p *Pool, g gate) {
				occupy(t, p, g, heavy, c.others)
				var calls [5]atomic.Int64
				var running atomic.Int64
				own := make(gate)
				done := start(func() error {
					return request(t.Context(), p, c.cost, len(calls), func(i int, _ *scheme.Workspace) error {
						calls[i].Add(1)
						running.Add(1)
						return own.solve(0, nil)
					})
				})
				if int(running.Load()) != c.want {
					t.Errorf("%d solves run at once, want %d", running.Load(), c.want)
				}
				close(own)
				expect(t, "run", <-done, nil)
				for i := range calls {
					if calls[i].Load() != 1 {
						t.Errorf("solve %d ran %d times", i, calls[i].Load())
					}
				}
			})
		})
	}
}

func TestFirstFailureStopsTheOtherSolves(t *testing.T) {
	scenario(t, Config{Workers: 2}, func(t *testing.T, p *Pool, _ gate) {
		failure := errors.New("failure")
		expect(t, "run", request(t.Context(), p, medium, 2, func(i int, space *scheme.Workspace) error {
			for i == 0 {
				time.Sleep(time.Millisecond)
				if err := space.Spend(1e6); err != nil {
					return err
				}
			}
			return failure
		}), failure)
	})
}

func TestPanicCostsOneRequest(t *testing.T) {
	scenario(t, Config{Workers: 2}, func(t *testing.T, p *Pool, _ gate) {
		explode := func(int, *scheme.Workspace) error { time.Sleep(time.Second); panic("boom") }
		for name, err := range map[string]error{
			"alone":  request(t.Context(), p, quick, 1, explode),
			"spread": request(t.Context(), p, scheme.Cost{Work: 1e9, Bytes: 1e7}, 4, explode),
			"batch":  p.Each(t.Context(), 4, func(*Ticket, int) error { return explode(0, nil) }),
		} {
			if err == nil || !strings.Contains(err.Error(), "boom") || !strings.Contains(err.Error(), "pool_test.go") {
				t.Errorf("%s: got %v, want the panic and its stack", name, err)
			}
		}
	})
}

func TestQuickRunAllocatesNothing(t *testing.T) {
	ticket := New(Config{}).Enter(t.Context())
	defer ticket.Leave()
	if n := testing.AllocsPerRun(100, func() { _ = ticket.Run(scheme.Cost{Work: 100}, 4, nothing) }); n != 0 {
		t.Errorf("%v allocations per Run", n)
	}
}

// BenchmarkQuote is the pool's whole part in a quote of three levels and one set of reruns.
func BenchmarkQuote(b *testing.B) {
	p := New(Config{})
	b.ReportAllocs()
	b.RunParallel(func(pb *testing.PB) {
		for pb.Next() {
			ticket := p.Enter(b.Context())
			for _, count := range [...]int{1, 1, 1, 4} {
				if err := ticket.Run(quick, count, nothing); err != nil {
					b.Error(err)
				}
			}
			ticket.Leave()
		}
	})
}
