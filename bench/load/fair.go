package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"sync"
	"syscall"
	"time"

	"boundless/bench/rig"
)

// fairScenarios has one for each way in which a client might harm another, and two with all of them at once.
func fairScenarios() (list []scenario) {
	for _, p := range pressures {
		list = append(list, scenario{p.name, "quotes beside " + p.about, 15 * time.Second, func(b *bench) error { return b.fair(p.needsTLS, p) }})
	}
	plain := slices.DeleteFunc(slices.Clone(pressures), func(p pressure) bool { return p.needsTLS })
	return append(list,
		scenario{"together", "quotes beside all of those at once, under TLS", 10 * time.Minute, func(b *bench) error { return b.fair(true, pressures...) }},
		scenario{"together-plain", "the same without TLS, and so without streams", 2 * time.Minute, func(b *bench) error { return b.fair(false, plain...) }})
}

func bearer(key string) http.Header { return http.Header{"Authorization": {"Bearer " + key}} }

// fair puts a server with the shipped memory limit under pressure from one key, and sees how another fares.
func (b *bench) fair(secure bool, applied ...pressure) (err error) {
	var flags []string
	if secure {
		if flags, err = b.TLSFlags(); err != nil {
			return err
		}
	}
	b.Env = []string{"BOUNDLESS_API_KEYS=" + greedyKey + ",modest", "GOMEMLIMIT=921MiB"}
	server, err := b.Server(append(flags, "-drain-delay", "0s")...)
	if b.Env = nil; err != nil {
		return err
	}
	defer server.Stop()

	ctx, stop := context.WithTimeout(b.ctx, b.length)
	defer stop()
	var running sync.WaitGroup
	for _, p := range applied {
		running.Go(func() { p.apply(&greedy{ctx, server, secure}) })
	}
	probes, failedProbes, slowProbes := 0, 0, 0
	running.Go(func() {
		for ; ctx.Err() == nil; probes++ {
			began := time.Now()
			if _, err := rig.Get(server.URL + "/readyz"); err != nil {
				failedProbes++
			} else if time.Since(began) > time.Second {
				slowProbes++
			}
			time.Sleep(100 * time.Millisecond)
		}
	})
	small := rig.Batch(200, rig.Quote.One)(rand.New(rand.NewPCG(b.seed, 0)))
	tallies := b.during(b.length, server, rig.Load{Clients: 2, Next: rig.Quote.One, Pause: 5 * time.Millisecond, Header: bearer("modest")},
		rig.Load{Clients: 1, Next: always(small), Pause: 200 * time.Millisecond, Header: bearer("modest")})
	running.Wait()
	usage, err := server.Usage()
	if err != nil {
		return err
	}
	if err := server.Signal(syscall.SIGTERM); err != nil {
		return err
	}
	code, err := server.Wait(b.ctx)

	quotes, batches := tallies[0], tallies[1]
	targetsHeader()
	b.target("quotes", fmt.Sprint(quotes, " ", quotes.Failure), "only 200", quotes.Only())
	b.timeTarget("their p99", brief(quotes.Quantile(0.99)), "under 100 ms", quotes.Quantile(0.99) < 100*time.Millisecond)
	b.target("batches of 200", fmt.Sprint(batches, " ", batches.Failure), "only 200", batches.Only())
	b.target("probes that failed", fmt.Sprintf("%d of %d", failedProbes, probes), "none", failedProbes == 0)
	b.timeTarget("probes that took a second", fmt.Sprintf("%d of %d", slowProbes, probes), "none", slowProbes == 0)
	b.target("peak resident memory", mebibytes(usage.PeakMiB), "under 768 MiB", usage.PeakMiB < 768)
	b.target("exit code after SIGTERM", code, "0", code == 0)
	return err
}

func always(request rig.Request) func(*rand.Rand) rig.Request {
	return func(*rand.Rand) rig.Request { return request }
}
