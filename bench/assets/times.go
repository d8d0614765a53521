package main

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"time"

	"boundless/internal/engine"
	"boundless/internal/engine/enginetest/draw"
	"boundless/internal/engine/enginetest/reference"
	"boundless/internal/engine/pool"
	"boundless/internal/models"
)

const spot = 100

// oneCore returns an engine that runs no reruns side by side.
func oneCore() *engine.Engine {
	return engine.New(engine.Config{Pool: pool.New(pool.Config{Workers: 1})})
}

// table3 is a call in the market of choi-2015's Table 3, on the highest of that many assets.
func table3(assets int) *models.Request {
	request := &models.Request{
		Contract: models.Contract{Payoff: models.Max{Side: models.Call, Strikes: slices.Repeat([]float64{spot}, assets)}, Expiry: 1},
		Market:   draw.Market(0.03, [3]float64{0.5, 0.5, 0.5}, slices.Repeat([]draw.Stock{{Spot: spot, Volatility: 0.3}}, assets)...),
	}
	if assets == 1 {
		request.Contract.Payoff = models.Vanilla{Side: models.Call, Strike: spot}
	}
	return request
}

// timed returns the result and the median time of at least three runs.
func timed(ctx context.Context, pricer *engine.Engine, request *models.Request) (models.Result, time.Duration, error) {
	var result models.Result
	var times []time.Duration
	for begun := time.Now(); len(times) < 3 || time.Since(begun) < 100*time.Millisecond; {
		start := time.Now()
		var err error
		if result, err = pricer.Price(ctx, request); err != nil {
			return result, 0, err
		}
		times = append(times, time.Since(start))
	}
	slices.Sort(times)
	return result, times[len(times)/2], nil
}

func brief(d time.Duration) string {
	switch {
	case d < time.Millisecond:
		return fmt.Sprintf("%.0f µs", d.Seconds()*1e6)
	case d < time.Second:
		return fmt.Sprintf("%.3g ms", d.Seconds()*1e3)
	default:
		return fmt.Sprintf("%.3g s", d.Seconds())
	}
}

func printTimes(ctx context.Context) error {
	fmt.Println("Time against tolerance, as a fraction of the spot. The American's assets yield 5%.")
	fmt.Println()
	fmt.Println("| contract | assets | 1e-3 | 1e-4 | 1e-5 | 1e-6 | 1e-7 | 1e-9 | default | default, all Greeks |")
	fmt.Println("|---|---|---|---|---|---|---|---|---|---|")
	pricer := oneCore()
	for _, name := range []string{"European max-call", "European basket call", "American max-call"} {
		for assets := 1; assets <= 3; assets++ {
			request, finest := table3(assets), 0.0
			switch name {
			case "European basket call":
				if assets == 1 {
					continue
				}
				request.Contract.Payoff = models.Basket{Side: models.Call, Weights: slices.Repeat([]float64{1 / float64(assets)}, assets), Strike: spot}
			case "American max-call":
				request.Contract.Exercise, finest = models.American, []float64{1e-7, 1e-5, 1e-4}[assets-1]
				for i := range request.Market.Assets {
					request.Market.Assets[i].Yield = 0.05
				}
			}
			fmt.Printf("| %s | %d |", name, assets)
			if err := printRow(ctx, pricer, request, finest); err != nil {
				return err
			}
		}
	}
	return nil
}

// printRow leaves blank the tolerances below finest, and marks those that were not met.
func printRow(ctx context.Context, pricer *engine.Engine, request *models.Request, finest float64) error {
	fractions := []float64{1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-9, 0, 0}
	for i, fraction := range fractions {
		if fraction > 0 && fraction < finest {
			fmt.Print(" |")
			continue
		}
		if request.Method.Tolerance = fraction * spot; i == len(fractions)-1 {
			request.Greeks = models.UsualGreeks
		}
		result, elapsed, err := timed(ctx, pricer, request)
		if err != nil {
			return err
		}
		note := ""
		if result.ErrorEstimate > result.Method.Tolerance {
			note = ", not met"
		}
		fmt.Printf(" %s%s |", brief(elapsed), note)
	}
	fmt.Println()
	return nil
}

func printSplitting(ctx context.Context) error {
	fmt.Println("A max-call on three assets, price alone (choi-2015, Table 3, correlation 0.5).")
	fmt.Println()
	fmt.Println("| method | error | time | against the cone | memory |")
	fmt.Println("|---|---|---|---|---|")
	request := table3(3)
	truth := reference.European(&request.Contract, &request.Market, 1e-9)
	var cone time.Duration
	for _, row := range []struct {
		name   string
		method models.Method
	}{
		{"`cone`, default tolerance", models.Method{}},
		{"`splitting`, h = 2, 180 steps", models.Method{Scheme: models.SchemeSplitting, Grid: &models.Grid{Step: 2, TimeSteps: 180, Domain: 200}}},
	} {
		request.Method = row.method
		// A new engine has no buffers yet, so all that its first request needs is allocated.
		var before, after runtime.MemStats
		pricer := oneCore()
		runtime.ReadMemStats(&before)
		if _, err := pricer.Price(ctx, request); err != nil {
			return err
		}
		runtime.ReadMemStats(&after)
		result, elapsed, err := timed(ctx, pricer, request)
		if err != nil {
			return err
		}
		if cone == 0 {
			cone = elapsed
		}
		fmt.Printf("| %s | %.1e | %s | %.0fx | %.3g MiB |\n", row.name, math.Abs(result.Price-truth), brief(elapsed),
			elapsed.Seconds()/cone.Seconds(), float64(after.TotalAlloc-before.TotalAlloc)/(1<<20))
	}
	return nil
}
