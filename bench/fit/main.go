// Command fit refits the constants of the schemes' error estimates, and of their cost models.
//
//	go run ./bench/fit [-contracts N] [-scheme NAME] [-greeks] [FAMILY...]
//
// It runs every level of the audit's contracts from number 0 on, against
// independent truth. For each scheme.Convergence it prints the least Safety that
// covers the wanted share of errors with the other constants as they are, and
// likewise the least factor on Truncation: the plan's own, or with -greeks on Roughness.
// The constants in the code keep a margin over these. The last column is the time
// taken over Cost.Work: the factor by which that cost model's constants are off.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"maps"
	"math"
	"slices"
	"time"

	"boundless/internal/engine"
	"boundless/internal/engine/enginetest"
	"boundless/internal/engine/enginetest/draw"
	"boundless/internal/engine/enginetest/reference"
	"boundless/internal/models"
)

var (
	contracts = flag.Int("contracts", 300, "contracts per family on one asset; those on several get a tenth as many")
	scheme    = flag.String("scheme", "", "the scheme to fit (default: the service's); a paper's is fitted to the tame families")
	greeks    = flag.Bool("greeks", false, "fit to the Greeks, and not to the prices")
	updates   = flag.Float64("updates", 1e7, "most node updates in one grid of the independent solver")
	share     = flag.Float64("share", 0.999, "the share of errors to cover")
)

// fit holds, for each reading, the least value of each constant that covers its error.
type fit struct {
	safety, truncation, pace []float64
	current                  float64
}

func main() {
	log.SetFlags(0)
	flag.Parse()
	families := slices.Concat(draw.Families(), draw.HestonFamilies(), draw.AsianFamilies(), draw.TwoVolatilityFamilies(), draw.BondFamilies(), draw.SeveralFamilies(), draw.NoteFamilies())
	if *scheme != "" && *scheme != models.SchemeCone {
		families = append(families, draw.Tame(1, 0.75, 0), draw.Tame(2, 0.75, 0.9), draw.Tame(3, 0.75, 0.9))
	}
	fits := map[string]*fit{}
	for _, family := range families {
		count := *contracts
		if len(family.Draw(0).Market.Assets) > 1 {
			count /= 10
		}
		for i := 0; i < count && (flag.NArg() == 0 || slices.Contains(flag.Args(), family.Name)); i++ {
			observe(fits, family, i)
		}
	}
	fmt.Println("| constants | readings | Safety | least Safety | least factor on Truncation | time / Cost.Work |\n|---|--:|--:|--:|--:|--:|")
	for _, name := range slices.Sorted(maps.Keys(fits)) {
		f := fits[name]
		fmt.Printf("| %s | %d | %g | %.2g | %.2g | %.2g |\n", name, len(f.safety), f.current, quantile(f.safety, *share), quantile(f.truncation, *share), quantile(f.pace, 0.5))
	}
}

// observe notes every estimate on the way to a contract's answer. One that the scheme refuses has none.
func observe(fits map[string]*fit, family draw.Family, number int) {
	request := family.Draw(number)
	if request.Method.Scheme = *scheme; *greeks {
		request.Greeks = models.UsualGreeks
	}
	request.Method.Tolerance = math.Pow10(number%3) * engine.Tolerance(request, models.Quantity{}, 0)
	var estimates []engine.Estimate
	e := engine.New(engine.Config{MaxWork: time.Second, Trace: func(e engine.Estimate) { estimates = append(estimates, e) }})
	start := time.Now()
	answer, err := e.Price(context.Background(), request)
	elapsed := time.Since(start)
	if err != nil || len(estimates) == 0 {
		return
	}
	truth, _, err := enginetest.Truth(request, reference.Effort{Within: answer.ErrorEstimate / 30, Updates: *updates})
	if err != nil {
		return
	}
	last := estimates[len(estimates)-1]
	if fits[last.Name] == nil {
		fits[last.Name] = &fit{current: last.Safety}
	}
	f := fits[last.Name]
	f.pace = append(f.pace, float64(elapsed)/last.Work)
	for _, e := range estimates {
		want, slack := truth.Price, truth.Errors.Price
		if e.Greek != 0 {
			want, slack = truth.Greeks.At(e.Quantity), truth.Errors.Greeks.At(e.Quantity)
		}
		if (e.Greek != 0) != *greeks || (*greeks && !truth.Greeks.Known.Has(e.Greek)) {
			continue
		}
		excess := math.Abs(e.Value-want) - slack - e.Noise - engine.Tolerance(request, e.Quantity, want)/1000
		if excess > e.Safety*e.Change+e.Truncation {
			log.Printf("%s %d: %v at level %d is off by %.2g, with Change %.2g and Truncation %.2g", family.Name, number, e.Quantity, e.Levels-1, e.Value-want, e.Change, e.Truncation)
		}
		f.safety, f.truncation = append(f.safety, least(excess-e.Truncation, e.Change)), append(f.truncation, least(excess-e.Safety*e.Change, e.Truncation))
	}
}

// least is the smallest factor on a term that covers a gap.
func least(gap, term float64) float64 {
	if gap <= 0 {
		return 0
	}
	return gap / term
}

func quantile(values []float64, share float64) float64 {
	if slices.Sort(values); len(values) == 0 {
		return 0
	}
	return values[int(share*float64(len(values)))]
}
