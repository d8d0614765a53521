package engine_test

import (
	"fmt"
	"math"
	"testing"

	"boundless/internal/engine/enginetest"
	"boundless/internal/engine/enginetest/draw"
	"boundless/internal/models"
)

// Each Greek is held against differences of the independent price, on the grid and by the formula.
func TestAnAsianHasEveryGreek(t *testing.T) {
	for _, family := range draw.AsianFamilies() {
		for i, request := range drawn(family.Name, 8) {
			if request.Greeks = request.Market.Greeks(); family.Name == "geometric-average" && i%2 == 0 {
				request.Method.Scheme = models.SchemeAnalytic
			}
			f, err := enginetest.Check(t.Context(), shared, *request, 1, 0)
			if err != nil || f.Answer.Greeks.Known != request.Greeks {
				t.Fatalf("%s %d: Greeks %b, %v", family.Name, i, f.Answer.Greeks.Known, err)
			}
			for _, v := range f.Verdicts {
				if !v.Covered() || !v.Within() {
					t.Errorf("%s %d: %v", family.Name, i, &v)
				}
			}
		}
	}
}

// In these the spot's spread is damped most, or nearly every node is out of the money. A loose tolerance takes the coarsest grids.
func TestTheConeHoldsAroundAnAveragesRises(t *testing.T) {
	for name, numbers := range map[string][]int{"average-price": {143, 175, 255}, "average-strike": {24, 57, 81, 186, 208, 240}} {
		for _, number := range numbers {
			for _, looser := range []float64{1, 100} {
				f, err := enginetest.Check(t.Context(), shared, *draw.Named(name).Draw(number), looser, 0)
				if err != nil {
					t.Fatal(err)
				}
				if v := &f.Verdicts[0]; !v.Covered() || !v.Within() {
					t.Errorf("%s %d: %v", name, number, v)
				}
			}
		}
	}
}

func TestAnAsianWithNoRandomnessLeft(t *testing.T) {
	const rate = 0.05
	half, whole, discount := math.Exp(rate/2), math.Exp(rate), math.Exp(-rate)
	twice, past := []float64{0.5, 1}, []float64{90, 120}
	for name, c := range map[string]struct {
		asian                            models.Asian
		expiry, volatility, price, delta float64
	}{
		"no volatility": {models.Asian{Side: models.Call, Strike: 90, FixingTimes: twice}, 1, 0, discount * (50*(half+whole) - 90), discount * (half + whole) / 2},
		"no volatility, average strike": {
			models.Asian{Side: models.Call, AverageStrike: true, FixingTimes: twice}, 1, 0, discount * 50 * (whole - half), discount * (whole - half) / 2,
		},
		"no volatility, geometric": {
			models.Asian{Side: models.Put, Strike: 110, Geometric: true, FixingTimes: twice}, 1, 0, discount * (110 - 100*math.Exp(0.75*rate)), -math.Exp(-rate / 4),
		},
		"sure to pay":        {models.Asian{Side: models.Call, Strike: 50, FixingTimes: twice, PastFixings: past}, 1, 0.3, discount * (2.5 + 25*(half+whole)), discount * (half + whole) / 4},
		"sure not to":        {models.Asian{Side: models.Put, Strike: 50, FixingTimes: twice, PastFixings: past}, 1, 0.3, 0, 0},
		"all fixed":          {models.Asian{Side: models.Put, Strike: 110, PastFixings: past}, 1, 0.3, 5 * discount, 0},
		"its own strike":     {models.Asian{Side: models.Put, AverageStrike: true, FixingTimes: []float64{1}}, 1, 0.3, 0, 0},
		"expiry":             {models.Asian{Side: models.Call, Strike: 100, FixingTimes: []float64{0, 0}, PastFixings: past}, 0, 0.3, 2.5, 0.5},
		"expiry, the strike": {models.Asian{Side: models.Put, AverageStrike: true, PastFixings: past}, 0, 0.3, 5, -1},
		"expiry, geometric":  {models.Asian{Side: models.Call, Strike: 100, Geometric: true, PastFixings: []float64{100, 121}}, 0, 0.3, 10, 0},
	} {
		for _, scheme := range []string{"", models.SchemeAuto} {
			request := with(vanilla(models.Call, 100, 100, c.expiry, c.volatility, rate, 0), paying(c.asian), method(models.Method{Scheme: scheme}))
			request.Greeks = request.Market.Greeks()
			got, at := price(t, request), fmt.Sprintf("%s, scheme %q: ", name, scheme)
			near(t, at+"the price", got.Price, c.price, 1e-10)
			near(t, at+"delta", got.Greeks.Deltas[0], c.delta, 1e-7)
			near(t, at+"vega", got.Greeks.Vegas[0], 0, 0)
			if got.Method.Nodes != 0 || got.Greeks.Known != request.Greeks {
				t.Errorf("%s%d nodes, and the Greeks %b", at, got.Method.Nodes, got.Greeks.Known)
			}
		}
	}
}

// With no volatility the spot rises from 100 to 110.5, and passes 105 after 0.488 years.
func TestAWindowWithNoVolatility(t *testing.T) {
	discounted := func(years float64) float64 { return math.Exp(-0.1 * years) }
	plain := 100 - 90*discounted(1)
	for name, c := range map[string]struct {
		barrier models.Barrier
		want    float64
	}{
		"closed before":       {models.Barrier{Upper: 105, Rebate: 2, Window: models.Window{Until: 0.4}}, plain},
		"hit within":          {models.Barrier{Upper: 105, Rebate: 2, Window: models.Window{From: 0.3, Until: 0.6}}, 2 / 1.05},
		"beyond at the start": {models.Barrier{Upper: 105, Rebate: 2, Window: models.Window{From: 0.7}}, 2 * discounted(0.7)},
		"beyond only today":   {models.Barrier{Lower: 105, Rebate: 2, Window: models.Window{From: 0.7}}, plain},
		"never in":            {models.Barrier{KnockIn: true, Upper: 105, Rebate: 2, Window: models.Window{Until: 0.4}}, 2 * discounted(1)},
	} {
		near(t, name, price(t, with(vanilla(models.Call, 100, 90, 1, 0, 0.1, 0), barrier(c.barrier))).Price, c.want, 1e-10)
	}
}

func TestAWatchOrAFixingWithinRoundingOfADividendComesAfterIt(t *testing.T) {
	before := math.Nextafter(0.1, 0)
	for name, at := range map[string]func(float64) func(*models.Request){
		"watch": func(t float64) func(*models.Request) {
			return barrier(models.Barrier{Lower: 90, MonitoringTimes: []float64{t}})
		},
		"fixing": func(t float64) func(*models.Request) {
			return paying(models.Asian{Side: models.Call, Strike: 90, FixingTimes: []float64{t, 0.3}})
		},
	} {
		request := with(vanilla(models.Call, 100, 90, 0.3, 0.3, 0.05, 0), dividends(models.Dividend{Time: 0.1, Fraction: 0.1}))
		near(t, name, price(t, with(request, at(before))).Price, price(t, with(request, at(0.1))).Price, 2e-4)
	}
}
