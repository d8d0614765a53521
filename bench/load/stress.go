package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"syscall"
	"time"

	"boundless/bench/rig"
)

// shed are the statuses that an overloaded server may give to heavy work.
var shed = []int{http.StatusServiceUnavailable, http.StatusGatewayTimeout}

func overload(b *bench) error {
	targetsHeader()
	large := rig.Batch(10_000, rig.Quote.One)(rand.New(rand.NewPCG(b.seed, 0)))
	for _, beside := range []struct {
		name string
		load rig.Load
	}{
		// These clients ignore Retry-After, which is the worst case.
		{"48 clients of heavy requests", rig.Load{Clients: 48, Next: rig.Heavy.One}},
		{"8 clients of 10,000-item batches", rig.Load{Clients: 8, Next: func(*rand.Rand) rig.Request { return large }}},
	} {
		server, err := b.Server()
		if err != nil {
			return err
		}
		tallies := b.during(b.length/2, server, beside.load, rig.Load{Clients: 2, Next: rig.Quote.One, Pause: 2 * time.Millisecond})
		usage, err := server.Usage()
		server.Stop()
		if err != nil {
			return err
		}
		heavy, quotes := tallies[0], tallies[1]
		b.target(beside.name, heavy, "only 200, 503 or 504", heavy.Only(shed...))
		b.target("quotes beside them", quotes, "only 200", quotes.Only())
		row("their median latency", brief(quotes.Quantile(0.5)), "")
		b.target("their p99", brief(quotes.Quantile(0.99)), "under 10 ms", quotes.Quantile(0.99) < 10*time.Millisecond)
		b.target("peak resident memory", mebibytes(usage.PeakMiB), "under 512 MiB", usage.PeakMiB < 512)
	}
	return nil
}

func leave(b *bench) error {
	const (
		allowed = 300 * time.Millisecond
		// idle is what two scrapes and the 10 ms clock may add up to.
		idle = 20 * time.Millisecond
	)
	server, err := b.Server()
	if err != nil {
		return err
	}
	defer server.Stop()
	request := rig.Batch(5000, rig.Heavy.One)(rand.New(rand.NewPCG(b.seed, 0)))
	stay := min(b.length/2, 5*time.Second)
	var status int
	var spent [3]time.Duration
	for i, stage := range []func(){
		func() {
			ctx, cancel := context.WithTimeout(b.ctx, stay)
			defer cancel()
			status, _, _ = rig.Post(ctx, server.URL, request)
		},
		func() { time.Sleep(allowed) },
		func() { time.Sleep(time.Second) },
	} {
		if spent[i], err = server.Spent(stage); err != nil {
			return err
		}
	}
	if status != rig.Lost || spent[0] < stay/10 {
		return errors.New("the batch was not running when its client left")
	}
	targetsHeader()
	row(fmt.Sprintf("CPU in the %v before the client left", stay), brief(spent[0]), "")
	row("CPU in the next 0.3 s", brief(spent[1]), "")
	b.target("CPU in the second after that", brief(spent[2]), "idle: at most 20 ms", spent[2] <= idle)
	return nil
}

func failover(b *bench) error {
	term, err := b.Failover(syscall.SIGTERM, false)
	if err != nil {
		return err
	}
	kill, err := b.Failover(syscall.SIGKILL, true)
	if err != nil {
		return err
	}
	targetsHeader()
	b.target("SIGTERM, retries off: quotes", term.Quotes, "only 200", term.Quotes.Only())
	b.target("heavy requests", term.Heavy, "only 200", term.Heavy.Only())
	b.target("exit code", fmt.Sprintf("%d, after %v", term.ExitCode, brief(term.Took)), "0", term.ExitCode == 0)
	b.target("SIGKILL, shipped retries: quotes", kill.Quotes, "only 200", kill.Quotes.Only())
	b.target("heavy requests", kill.Heavy, "only 200", kill.Heavy.Only())
	return nil
}
