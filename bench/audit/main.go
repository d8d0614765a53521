// Command audit holds seeded contracts against closed forms and independent
// solvers, and prints a Markdown table of how often the estimates cover the errors.
//
//	go run ./bench/audit [-contracts N] [-first N] [-scheme NAME] [FAMILY...]
//
// A third of the contracts have the default tolerance, and the others 10 and 100 times that.
// No constant is fitted to a contract numbered from 1,000,000 on.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"math"
	"runtime"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/stat"

	"boundless/internal/engine"
	"boundless/internal/engine/enginetest"
	"boundless/internal/engine/enginetest/draw"
	"boundless/internal/models"
)

var (
	contracts = flag.Int("contracts", 1000, "contracts per family on one asset; those on several get a tenth as many")
	first     = flag.Int("first", 1_000_000, "number of each family's first contract")
	scheme    = flag.String("scheme", "", "the scheme to ask for (default: the service's)")
	greeks    = flag.Bool("greeks", true, "ask for the Greeks on every second contract")
	limit     = flag.Duration("max-work", 2*time.Second, "work limit of each answer")
	updates   = flag.Float64("updates", 1e7, "most node updates in one grid of the independent solver")
)

func main() {
	log.SetFlags(0)
	flag.Parse()
	e := engine.New(engine.Config{MaxWork: *limit})
	fmt.Println("| family | contracts | refused | warned | median ms | mean ms | prices: outside, unwarned | covered | truth too coarse | median estimate / error | Greeks: outside, unwarned | covered | truth too coarse | median estimate / error |")
	fmt.Println("|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|")
	var all []enginetest.Finding
	for _, family := range slices.Concat(draw.Families(), draw.HestonFamilies(), draw.AsianFamilies(), draw.TwoVolatilityFamilies(), draw.BondFamilies(), draw.SeveralFamilies(), draw.NoteFamilies()) {
		if flag.NArg() > 0 && !slices.Contains(flag.Args(), family.Name) {
			continue
		}
		findings, err := check(e, family)
		if err != nil {
			log.Fatal(err)
		}
		printRow(family.Name, findings)
		all = append(all, findings...)
	}
	printRow("**all**", all)
}

func check(e *engine.Engine, family draw.Family) ([]enginetest.Finding, error) {
	count, assets := *contracts, len(family.Draw(0).Market.Assets)
	if assets > 1 {
		count = (count + 9) / 10
	}
	findings := make([]enginetest.Finding, count)
	group, ctx := errgroup.WithContext(context.Background())
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range findings {
		group.Go(func() (err error) {
			number, f := *first+i, &findings[i]
			request := family.Draw(number)
			if request.Method.Scheme = *scheme; *greeks && number%2 == 0 && assets != 3 {
				request.Greeks = models.UsualGreeks
			}
			if *f, err = enginetest.Check(ctx, e, *request, math.Pow10(number%3), *updates); errors.As(err, new(*models.Refusal)) {
				log.Printf("%s %d is refused: %v", family.Name, number, err)
			} else if err != nil {
				return fmt.Errorf("%s %d: %w", family.Name, number, err)
			}
			for _, v := range f.Verdicts {
				if !v.Covered() {
					log.Printf("%s %d: %v", family.Name, number, &v)
				}
			}
			return nil
		})
	}
	return findings, group.Wait()
}

// score sums up the verdicts on prices, or on Greeks.
type score struct {
	count, outside, covered, coarse int
	ratios                          []float64
}

func (s *score) add(v *enginetest.Verdict, warned bool) {
	s.count++
	if !v.Within() && !warned {
		s.outside++
	}
	if v.Covered() {
		s.covered++
	}
	if !v.Sharp() {
		s.coarse++
	} else if v.Error() > 0 {
		s.ratios = append(s.ratios, v.Estimate/v.Error())
	}
}

func (s *score) String() string {
	if s.count == 0 {
		return " | | |"
	}
	median := "" // where no truth is sharp
	if slices.Sort(s.ratios); len(s.ratios) > 0 {
		median = fmt.Sprintf("%.0f", s.ratios[len(s.ratios)/2])
	}
	percent := 100 / float64(s.count)
	return fmt.Sprintf("%d | %.2f%% | %.1f%% | %s", s.outside, percent*float64(s.covered), percent*float64(s.coarse), median)
}

func printRow(name string, findings []enginetest.Finding) {
	var prices, greeks score
	var times []float64
	warned := 0
	for _, f := range findings {
		if f.Verdicts == nil {
			continue
		}
		times = append(times, f.Took.Seconds()*1e3)
		if len(f.Answer.Warnings) > 0 {
			warned++
		}
		prices.add(&f.Verdicts[0], f.Answer.Has(models.WarnToleranceNotMet))
		for _, v := range f.Verdicts[1:] {
			greeks.add(&v, v.Estimate > v.Tolerance)
		}
	}
	if slices.Sort(times); times != nil {
		fmt.Printf("| %s | %d | %d | %d | %.2g | %.2g | %v | %v |\n", name, len(findings), len(findings)-len(times), warned,
			times[len(times)/2], stat.Mean(times, nil), &prices, &greeks)
	}
}
