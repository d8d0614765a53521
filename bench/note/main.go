//go:build unix

// Command note times a three-year autocallable with a daily knock-in, on two and on three assets, on one core.
//
//	go run ./bench/note [-paths N]
//
// The grid gives the price with its deltas and gammas, at the default tolerance. The rival is a Monte Carlo price alone,
// at a standard error of a third of that tolerance. Its time is extrapolated from a run of N paths.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"runtime"
	"slices"
	"syscall"
	"time"

	"boundless/internal/engine"
	"boundless/internal/engine/enginetest/draw"
	"boundless/internal/engine/pool"
	"boundless/internal/models"
)

var paths = flag.Int("paths", 1_000_000, "paths of the Monte Carlo run")

const expiry, days = 3, 756

// stepDown is called at 90% down to 75% every half year, for 8% a year, and knocks in at 60%.
func stepDown(assets int) *models.Request {
	note := models.Autocallable{
		Notional: 100, InitialSpots: slices.Repeat([]float64{100}, assets), PutStrike: 1, FinalCoupon: 0.24, KnockIn: models.KnockIn{Level: 0.6},
	}
	for k, level := range []float64{0.9, 0.9, 0.85, 0.85, 0.8, 0.75} {
		note.Observations = append(note.Observations, models.Observation{Time: float64(k+1) / 2, Calls: true, CallLevel: level, CallCoupon: 0.04 * float64(k+1)})
	}
	for day := range days {
		note.KnockIn.Times = append(note.KnockIn.Times, expiry*float64(day+1)/days)
	}
	stocks := []draw.Stock{{Spot: 100, Volatility: 0.25, Yield: 0.01}, {Spot: 100, Volatility: 0.3, Yield: 0.02}, {Spot: 100, Volatility: 0.35}}
	return &models.Request{
		Contract: models.Contract{Payoff: note, Expiry: expiry}, Greeks: models.Delta | models.Gamma,
		Market: draw.Market(0.03, [3]float64{0.5, 0.4, 0.6}, stocks[:assets]...),
	}
}

// cpuSeconds is the CPU time that the process has used.
func cpuSeconds() float64 {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		log.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano()).Seconds()
}

// quickest returns the least CPU time of some runs.
func quickest(runs int, run func()) float64 {
	least := math.Inf(1)
	for range runs {
		start := cpuSeconds()
		run()
		least = min(least, cpuSeconds()-start)
	}
	return least
}

func main() {
	log.SetFlags(0)
	flag.Parse()
	runtime.GOMAXPROCS(1)
	pricer := engine.New(engine.Config{Pool: pool.New(pool.Config{Workers: 1})})
	fmt.Println("| assets | tolerance | grid's price | estimate | grid, s | Monte Carlo's price | standard error | paths needed | Monte Carlo, s (extrapolated) | ratio |")
	fmt.Println("|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|")
	for assets := 2; assets <= models.MaxNoteAssets; assets++ {
		request := stepDown(assets)
		var answer models.Result
		grid := quickest(5, func() {
			var err error
			if answer, err = pricer.Price(context.Background(), request); err != nil || len(answer.Warnings) > 0 {
				log.Fatal(err, answer.Warnings)
			}
		})
		const runs = 5
		s := newSimulation(request)
		perPath := quickest(runs, func() { s.run(max(*paths/runs, block)) }) * runs / s.count
		price, standardError := s.result()
		if math.Abs(price-answer.Price) > 4*standardError+answer.ErrorEstimate {
			log.Fatalf("the grid gives %g, and Monte Carlo %g within %g", answer.Price, price, standardError)
		}
		excess := 3 * standardError / answer.Method.Tolerance
		needed := s.count * excess * excess
		fmt.Printf("| %d | %g | %.4f | %.2g | %.3f | %.3f | %.2g | %.2g | %.3g | %.0f |\n", assets, answer.Method.Tolerance,
			answer.Price, answer.ErrorEstimate, grid, price, standardError, needed, needed*perPath, needed*perPath/grid)
	}
}
