package engine_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"boundless/internal/engine/enginetest"
	"boundless/internal/engine/enginetest/draw"
	"boundless/internal/models"
)

// phoenix is a one-year note with memory, struck at the market's spots, and watched monthly.
func phoenix(market models.Market, changes ...func(*models.Autocallable)) *models.Request {
	note := models.Autocallable{Notional: 100, Memory: true, MissedCoupons: 0.01, PutStrike: 0.9, FinalCoupon: 0.03, KnockIn: models.KnockIn{Level: 0.7}}
	for _, asset := range market.Assets {
		note.InitialSpots = append(note.InitialSpots, asset.Spot)
	}
	for k := 1.0; k <= 4; k++ {
		note.Observations = append(note.Observations, models.Observation{
			Time: k / 4, Pays: true, Coupon: 0.02, CouponLevel: 0.85, Calls: true, CallLevel: 1.15 - k/20, CallCoupon: k / 100,
		})
	}
	watched(12)(&note)
	for _, change := range changes {
		change(&note)
	}
	return &models.Request{Contract: models.Contract{Payoff: note, Expiry: 1}, Market: market}
}

// watched gives a one-year note that many even dates, or with 0 a continuous watch.
func watched(count int) func(*models.Autocallable) {
	return func(n *models.Autocallable) {
		n.KnockIn.Continuous, n.KnockIn.Times = count == 0, nil
		for k := range count {
			n.KnockIn.Times = append(n.KnockIn.Times, float64(k+1)/float64(count))
		}
	}
}

func stocks(correlation float64, volatilities ...float64) models.Market {
	var list []draw.Stock
	for i, sigma := range volatilities {
		list = append(list, draw.Stock{Spot: 100 / float64(i+1), Volatility: sigma})
	}
	return draw.Market(0.03, [3]float64{correlation, correlation, correlation}, list...)
}

func samePrice(t *testing.T, what string, got, want *models.Request) {
	t.Helper()
	a, b := price(t, got), price(t, want)
	near(t, what, a.Price, b.Price, a.ErrorEstimate+b.ErrorEstimate)
	if a.Has(models.WarnToleranceNotMet) {
		t.Errorf("%s: %v", what, a.Warnings)
	}
}

func TestNotesMatchTheReference(t *testing.T) {
	for _, family := range draw.NoteFamilies() {
		t.Run(family.Name, func(t *testing.T) {
			t.Parallel()
			for i := range [...]int{1: 10, 2: 3, 3: 1}[len(family.Draw(0).Market.Assets)] {
				request := family.Draw(i)
				if i == 1 {
					request.Greeks = models.UsualGreeks
				}
				f, err := enginetest.Check(t.Context(), shared, *request, 1, 3e5)
				if err != nil {
					t.Fatal(err)
				}
				for _, v := range f.Verdicts {
					if !v.Within() || (v.Greek == 0 && !v.Covered()) {
						t.Errorf("contract %d: %v", i, &v)
					}
				}
			}
		})
	}
}

// The thinned watch, on the dates and off them, is held to a sharp reference.
func TestThinnedWatchesMatchTheReference(t *testing.T) {
	stepDown := func(n *models.Autocallable) {
		n.Memory, n.MissedCoupons, n.Observations = false, 0, n.Observations[1:2]
	}
	weekdays := func(n *models.Autocallable) {
		watched(140)(n)
		n.KnockIn.Times = slices.DeleteFunc(n.KnockIn.Times, func(t float64) bool { return int(math.Round(140*t))%7 > 4 })
	}
	for name, watch := range map[string]func(*models.Autocallable){"continuous": watched(0), "even": watched(100), "weekdays": weekdays} {
		f, err := enginetest.Check(t.Context(), shared, *phoenix(stocks(0, 0.25, 0.3, 0.35), stepDown, watch), 1, 0)
		if v := &f.Verdicts[0]; err != nil || !v.Sharp() || !v.Covered() || v.Estimate > v.Tolerance {
			t.Errorf("%s: %v, %v", name, v, err)
		}
	}
}

// The simulation tells the sign of a correlation, which moves these prices by more than 1.
func TestCorrelatedNotesMatchASimulation(t *testing.T) {
	for _, market := range []models.Market{stocks(0.7, 0.25, 0.35), stocks(-0.6, 0.25, 0.35), stocks(0.6, 0.25, 0.3, 0.35)} {
		f, err := enginetest.Check(t.Context(), shared, *phoenix(market), 1, 2e6)
		if v := &f.Verdicts[0]; err != nil || !v.Covered() || v.TruthError > 0.4 {
			t.Errorf("%v, %v", v, err)
		}
	}
}

func TestAssetsThatNeverAreTheWorstChangeNothing(t *testing.T) {
	farAbove := func(n *models.Autocallable) { n.InitialSpots[1] /= 20 }
	for _, count := range []int{0, 12} {
		alone := phoenix(stocks(0, 0.3), watched(count))
		samePrice(t, "beside a high one", phoenix(stocks(0.6, 0.3, 0.2), watched(count), farAbove), alone)
		samePrice(t, "beside a riskless one", phoenix(stocks(0.6, 0.3, 0), watched(count), farAbove), alone)
		samePrice(t, "beside its twin", phoenix(stocks(1, 0.3, 0.3), watched(count)), alone)
	}
}

func TestDatesCloseTogetherAreAffordable(t *testing.T) {
	crowded := func(n *models.Autocallable) { n.Observations[0].Time, n.Observations[2].Time = 1e-4, 0.502 }
	f, err := enginetest.Check(t.Context(), shared, *phoenix(stocks(0.5, 0.3, 0.2), crowded), 1, 2e6)
	if v := &f.Verdicts[0]; err != nil || !v.Covered() || v.Estimate > v.Tolerance {
		t.Errorf("%v, %v", v, err)
	}
}

func TestTheConeAndImplicitAgreeOnNotes(t *testing.T) {
	skew := func(r *models.Request) {
		r.Market.Model = models.NewSurface([]float64{0}, []float64{50, 150}, [][]float64{{0.4, 0.2}})
	}
	onObservations := dividends(models.Dividend{Time: 0.25, Amount: 3}, models.Dividend{Time: 0.6, Fraction: 0.02}, models.Dividend{Time: 1, Amount: 40})
	for _, count := range []int{0, 12} {
		for i, change := range []func(*models.Request){skew, onObservations} {
			request := with(phoenix(stocks(0, 0.3), watched(count)), change)
			samePrice(t, fmt.Sprintf("market %d, %d dates", i, count),
				with(request, method(models.Method{Scheme: models.SchemeCone})), with(request, method(models.Method{Scheme: models.SchemeImplicit})))
		}
	}
}

func TestNotesWithNoVolatilityFollowTheForward(t *testing.T) {
	discounted := func(t, amount float64) float64 { return amount * math.Exp(-0.03*t) }
	// W is 0.84 exp(0.03 t), and so misses the first coupon alone.
	low := func(n *models.Autocallable) { n.InitialSpots[len(n.InitialSpots)-1] /= 0.84 }
	coupons := discounted(0.5, 5) + discounted(0.75, 2) + discounted(1, 2)
	for _, market := range []models.Market{stocks(0, 0), stocks(0.5, 0, 0, 0)} {
		near(t, "called", price(t, phoenix(market)).Price, discounted(0.25, 3)+discounted(0.5, 2)+discounted(0.75, 105), 1e-10)
		near(t, "safe", price(t, phoenix(market, low)).Price, coupons+discounted(1, 103), 1e-10)
		for _, count := range []int{0, 12} {
			request := with(phoenix(market, low, watched(count), func(n *models.Autocallable) { n.KnockIn.Level = 0.845 }), allGreeks)
			got, last := price(t, request), len(market.Assets)-1
			near(t, "knocked in", got.Price, coupons+84/0.9, 1e-10)
			near(t, "its delta", got.Greeks.Deltas[last], 84/0.9/market.Assets[last].Spot, 1e-7)
		}
	}
}

// A count's times miss a dividend's by rounding, and must still come after the drop.
func TestAWatchAtADividendsTimeSeesTheDrop(t *testing.T) {
	request := phoenix(stocks(0, 0), func(n *models.Autocallable) { n.Observations, n.KnockIn.Times = nil, []float64{math.Nextafter(0.5, 0)} })
	near(t, "the price", price(t, with(request, dividends(models.Dividend{Time: 0.5, Fraction: 0.4}))).Price, 60/0.9, 1e-10)
}

func TestANotesLadderMatchesSinglePrices(t *testing.T) {
	request, spots := phoenix(stocks(0, 0.3), watched(0)), []float64{60, 70, 71, 100, 120}
	ladder, err := shared.Ladder(t.Context(), request, slices.Clone(spots))
	if err != nil {
		t.Fatal(err)
	}
	for i, point := range ladder.Points {
		want := price(t, with(request, spot(spots[i]), allGreeks))
		near(t, fmt.Sprint("the price at ", spots[i]), point.Price, want.Price, point.ErrorEstimate+want.ErrorEstimate)
		near(t, fmt.Sprint("delta at ", spots[i]), point.Delta, want.Greeks.Deltas[0], point.DeltaError+want.GreekErrors.Deltas[0])
	}
}
