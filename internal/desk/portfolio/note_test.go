package portfolio_test

import (
	"fmt"
	"testing"

	"boundless/internal/desk/portfolio"
	"boundless/internal/engine"
	"boundless/internal/engine/enginetest"
	"boundless/internal/models"
)

func TestANotesDatesTakeTheScenariosSpot(t *testing.T) {
	market := plainMarket(0.3)
	spot := market.Assets[0].Spot
	observation := func(t float64) models.Observation {
		return models.Observation{Time: t, Pays: true, Coupon: 0.04, CouponLevel: 0.8, Calls: true, CallLevel: 1.1, CallCoupon: 0.02}
	}
	note := func(missed float64, hit bool, times ...float64) *models.Contract {
		n := models.Autocallable{
			Notional: 100, InitialSpots: []float64{spot}, Memory: true, MissedCoupons: missed, PutStrike: 1, FinalCoupon: 0.05,
			KnockIn: models.KnockIn{Level: 0.6, Hit: hit, Times: times},
		}
		for _, t := range times {
			n.Observations = append(n.Observations, observation(t))
		}
		return &models.Contract{Payoff: n, Expiry: times[len(times)-1]}
	}
	shifts := []float64{-0.5, -0.3, -0.1, 0.1}
	got := value(t, &portfolio.Request{
		Market: market, Positions: []portfolio.Position{{Units: 1, Contract: note(0.01, false, 0.4, 1)}}, Greeks: models.Delta,
		Scenarios: &portfolio.Scenarios{Days: []float64{73, 219, 400}, VolatilityShifts: []float64{0}, SpotShifts: shifts},
	}).Scenarios

	early := note(0.01, false, 0.2, 0.8)
	for i, left := range []*models.Contract{early, early, early, early, note(0.05, true, 0.4), note(0.05, false, 0.4), note(0, false, 0.4)} {
		want, err := engine.New(engine.Config{}).Price(t.Context(), &models.Request{Contract: *left, Market: *market.WithSpot(got[i].Spot)})
		if err != nil {
			t.Fatal(err)
		}
		enginetest.Near(t, fmt.Sprint("scenario ", i), got[i].Value, want.Price, got[i].ValueError+want.ErrorEstimate)
	}
	// The note is called at exactly its level, and then it has expired.
	for i, want := range []float64{102, 50, 105, 105, 102} {
		enginetest.Near(t, fmt.Sprint("scenario ", 7+i), got[7+i].Value, want, 1e-10)
	}
	enginetest.Near(t, "delta once knocked in and expired", got[8].Delta, 100/spot, 1e-12)
}
