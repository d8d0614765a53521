package portfolio_test

import (
	"errors"
	"flag"
	"fmt"
	"testing"
	"time"

	"boundless/internal/desk/portfolio"
	"boundless/internal/engine"
	"boundless/internal/engine/enginetest"
	"boundless/internal/engine/enginetest/draw"
	"boundless/internal/models"
)

var drawn = flag.Int("drawn", 6, "contracts per family in TestAnyContractMatchesItsAgedPrice")

// Every other contract is an odd one. One day falls on a date of the contract or the market, and one just before expiry.
func TestAnyContractMatchesItsAgedPrice(t *testing.T) {
	e := engine.New(engine.Config{MaxWork: 50 * time.Millisecond})
	answered, tried := 0, 0
	for _, family := range append(draw.Families(), draw.AsianFamilies()...) {
		for i := range *drawn {
			today := family.Draw(i)
			if i%2 == 1 {
				draw.MakeOdd(today, i)
			}
			contract := &today.Contract
			dates := today.Market.AppendKnots(append([]float64{contract.Expiry / 3}, contract.ExerciseTimes...))
			for _, dividend := range today.Market.Assets[0].Dividends {
				dates = append(dates, dividend.Time)
			}
			days := []float64{0, 365 * dates[len(dates)-1], 36.5 * contract.Expiry, 364 * contract.Expiry, 400 * contract.Expiry}
			result, err := portfolio.Value(t.Context(), e, &portfolio.Request{
				Market: today.Market, Positions: []portfolio.Position{{Units: -2, Contract: contract}},
				Scenarios: &portfolio.Scenarios{Days: days, VolatilityShifts: []float64{0, 0.03}, SpotShifts: []float64{-0.05, 0.02}},
			})
			tried++
			if errors.As(err, new(models.Refusals)) || errors.As(err, new(*models.Refusal)) {
				continue
			} else if err != nil {
				t.Fatalf("%s %d: %.1000v", family.Name, i, err)
			}
			answered++
			for k := i % 3; k < len(result.Scenarios); k += 3 {
				s, single := result.Scenarios[k], *today
				single.Market, single.Method.Slack = *today.Market.WithSpot(s.Spot), 10
				single.Market.Model = today.Market.Model.Shifted(s.VolatilityShift)
				if want, err := e.Price(t.Context(), single.Aged(s.Days/365)); err == nil {
					enginetest.Near(t, fmt.Sprintf("%s %d, scenario %d", family.Name, i, k), s.Value, -2*want.Price, s.ValueError+2*want.ErrorEstimate)
				}
			}
		}
	}
	if 4*answered < 3*tried {
		t.Errorf("only %d of %d portfolios were answered", answered, tried)
	}
}
