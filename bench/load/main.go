// Command load measures the real server under load, on loopback, and prints
// Markdown tables. Every scenario stops by itself. The exit code is 1 if a
// target was missed.
//
//	go run ./bench/load overload
//	go run ./bench/load soak fuzz -for 30s
//	go run ./bench/load all
package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"

	"boundless/bench/rig"
)

type scenario struct {
	name, about string
	length      time.Duration
	run         func(*bench) error
}

var scenarios = append([]scenario{
	{"throughput", "quotes against /healthz, by wrk on 32 connections", 20 * time.Second, throughput},
	{"batch", "the cost of an item in batches of 1,000 and 10,000", 20 * time.Second, batch},
	{"cost", "CPU time by kind of contract", 30 * time.Second, cost},
	{"overload", "quotes beside 48 clients of heavy requests, then beside large batches", 30 * time.Second, overload},
	{"leave", "how soon the work stops when a heavy batch's client leaves", 5 * time.Second, leave},
	{"failover", "SIGTERM and SIGKILL to one of two replicas behind HAProxy", 0, failover},
	{"soak", "memory and goroutines under mixed load", 5 * time.Minute, soak},
	{"fuzz", "random and damaged requests to every route", 5 * time.Minute, fuzz},
}, fairScenarios()...)

// bench is what a scenario runs with.
type bench struct {
	*rig.Rig
	// ctx ends on Ctrl-C.
	ctx    context.Context
	length time.Duration
	seed   uint64
	// slow is true if a target on time was missed, and missed if any other was.
	slow, missed bool
}

func main() {
	tries := flag.Int("tries", 1, "runs allowed to a scenario that misses only targets on time, as a busy machine can make it")
	length := flag.Duration("for", 0, "length of each scenario, in place of its own")
	seed := flag.Uint64("seed", 1, "seed of the random requests")
	flag.Usage = usage
	chosen := choose(os.Args[1:])
	if len(chosen) == 0 {
		usage()
		os.Exit(2)
	}
	if err := run(chosen, *length, *seed, *tries); err != nil {
		fmt.Fprintln(os.Stderr, "load:", err)
		os.Exit(1)
	}
}

// choose reads names and flags in any order, and returns nothing if a name is unknown.
func choose(args []string) (chosen []scenario) {
	for flag.CommandLine.Parse(args) == nil && flag.NArg() > 0 {
		i := slices.IndexFunc(scenarios, func(s scenario) bool { return s.name == flag.Arg(0) })
		switch {
		case i >= 0:
			chosen = append(chosen, scenarios[i])
		case flag.Arg(0) == "all":
			chosen = append(chosen, scenarios...)
		case flag.Arg(0) == "fair":
			chosen = append(chosen, fairScenarios()[:len(pressures)]...)
		default:
			return nil
		}
		args = flag.Args()[1:]
	}
	return chosen
}

func usage() {
	fmt.Fprintln(os.Stderr, "Usage: go run ./bench/load all | fair | SCENARIO... [flags]")
	for _, s := range scenarios {
		fmt.Fprintf(os.Stderr, "  %-14s %s\n", s.name, s.about)
	}
	flag.PrintDefaults()
}

func run(chosen []scenario, length time.Duration, seed uint64, tries int) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	r, err := rig.New()
	if err != nil {
		return err
	}
	defer r.Close()
	fmt.Printf("%s on %s/%s, %d cores shared by the server and its clients.\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU())
	var missed []string
	for _, s := range chosen {
		for try := 1; ; try++ {
			b := &bench{Rig: r, ctx: ctx, length: cmp.Or(length, s.length), seed: seed}
			fmt.Printf("\n### %s: %s\n\n", s.name, s.about)
			if err := s.run(b); err != nil {
				return fmt.Errorf("%s: %w", s.name, err)
			}
			if err := ctx.Err(); err != nil {
				return err
			}
			if b.slow && !b.missed && try < tries {
				continue
			}
			if b.slow || b.missed {
				missed = append(missed, s.name)
			}
			break
		}
	}
	if len(missed) > 0 {
		return fmt.Errorf("targets missed in %s", strings.Join(missed, ", "))
	}
	return nil
}

// during runs the loads side by side for that long, and then waits for their last answers.
func (b *bench) during(length time.Duration, server *rig.Process, loads ...rig.Load) []rig.Tally {
	ctx, cancel := context.WithTimeout(b.ctx, length)
	defer cancel()
	var waits []func() rig.Tally
	for i, load := range loads {
		load.Seed = b.seed<<8 + uint64(i)
		waits = append(waits, load.Start(ctx, server.URL))
	}
	var tallies []rig.Tally
	for _, wait := range waits {
		tallies = append(tallies, wait())
	}
	return tallies
}

func row(cells ...any) {
	for _, cell := range cells {
		fmt.Printf("| %v ", cell)
	}
	fmt.Println("|")
}

func header(cells ...any) {
	row(cells...)
	fmt.Println(strings.Repeat("|---", len(cells)) + "|")
}

func targetsHeader() { header("figure", "measured", "target") }

// target prints a row under targetsHeader, and remembers a miss.
func (b *bench) target(figure string, measured any, target string, met bool) {
	if !met {
		b.missed, target = true, target+": **missed**"
	}
	row(figure, measured, target)
}

// timeTarget is a target that other work on the machine can also cause to be missed.
func (b *bench) timeTarget(figure string, measured any, target string, met bool) {
	missed := b.missed
	b.target(figure, measured, target, met)
	b.missed, b.slow = missed, b.slow || !met
}

// brief rounds a duration to three digits.
func brief(d time.Duration) time.Duration {
	unit := time.Nanosecond
	for d >= 1000*unit {
		unit *= 10
	}
	return d.Round(unit)
}

func mebibytes(n float64) string { return fmt.Sprintf("%.0f MiB", n) }
