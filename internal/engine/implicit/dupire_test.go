package implicit_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"boundless/internal/engine"
	"boundless/internal/engine/enginetest"
	"boundless/internal/engine/implicit"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

var (
	spots = []float64{60, 85, 100, 112, 150}
	skew  = []float64{0.6, 0.3, 0.2, 0.13, 0.3}
	// moving jumps at 0.3, and then changes steadily.
	moving = models.NewSurface([]float64{0.3, 0.3, 1}, spots, [][]float64{skew, {0.3, 0.35, 0.3, 0.2, 0.2}, {0.4, 0.25, 0.15, 0.15, 0.1}})

	markets = map[string]models.Market{
		"flat rates":     {Rate: 0.05, Assets: []models.Asset{{Spot: 100, Yield: 0.02}}},
		"negative rates": {Rate: -0.01, Assets: []models.Asset{{Spot: 100, Yield: -0.03}}},
		"curves": {
			RateCurve: models.Curve{{Time: 0.2, Value: 0.01}, {Time: 0.7, Value: 0.06}},
			Assets:    []models.Asset{{Spot: 100, YieldCurve: models.Curve{{Time: 0.1, Value: 0.2}, {Time: 0.5, Value: 0.01}}}},
		},
		"dividends": {Rate: 0.04, Assets: []models.Asset{{Spot: 100, Dividends: []models.Dividend{
			{Time: 0.002, Amount: 1}, {Time: 0.4, Fraction: 0.03}, {Time: 0.4, Amount: 2}, {Time: 1, Amount: 1.5},
		}}}},
	}
	horizons = []implicit.Horizon{{Time: 0.1, StdDev: 0.06}, {Time: 1, StdDev: 0.2}}
	strikes  = []float64{70, 93.3, 100, 108, 135}
)

func workspace(t *testing.T) *scheme.Workspace {
	space := new(scheme.Workspace)
	space.Begin(t.Context())
	return space
}

// backward prices one option as any request is priced.
func backward(t *testing.T, market models.Market, option models.Vanilla, expiry float64, exercise models.Exercise, tolerance float64) float64 {
	t.Helper()
	request := models.Request{Contract: models.Contract{Payoff: option, Expiry: expiry, Exercise: exercise}, Market: *market.Clone()}
	request.Method.Tolerance = tolerance
	request.Market.DropDividendsAfter(expiry)
	result, err := engine.New(engine.Config{}).Price(t.Context(), &request)
	if err != nil {
		t.Fatal(err)
	}
	return result.Price
}

func advance(t *testing.T, m *implicit.ChainMesh, from *implicit.Calls, expiry float64, surface *models.Surface, vegas bool) *implicit.Calls {
	t.Helper()
	to := new(implicit.Calls)
	if err := m.Advance(from, expiry, surface, vegas).Solve(workspace(t), to); err != nil {
		t.Fatal(err)
	}
	return to
}

func TestForwardSolveAgreesWithBackwardSolves(t *testing.T) {
	for name, market := range markets {
		market.Model = moving
		m := implicit.NewChainMesh(&market, horizons, 70, 135)
		coarse, fine := m.Today(1), m.Today(2)
		for _, h := range horizons {
			coarse, fine = advance(t, m, coarse, h.Time, moving, false), advance(t, m, fine, h.Time, moving, false)
			for i, strike := range strikes {
				option := models.Vanilla{Side: []models.Side{models.Put, models.Call}[i%2], Strike: strike}
				got := (4*fine.Price(option) - coarse.Price(option)) / 3
				enginetest.Near(t, fmt.Sprint(name, option, h.Time), got, backward(t, market, option, h.Time, models.European, 1e-5), 3e-5)
			}
		}
	}
}

func TestVegasAreTheDerivativesOfTheSolve(t *testing.T) {
	row := func(values []float64) *models.Surface {
		return models.NewSurface([]float64{0}, spots, [][]float64{values})
	}
	for name, market := range markets {
		market.Model = moving
		m := implicit.NewChainMesh(&market, horizons, 70, 135)
		start := advance(t, m, m.Today(0), 0.1, moving, false)
		calls, vegas := advance(t, m, start, 1, row(skew), true), make([]float64, len(spots))
		for k := range spots {
			const bump = 1e-5
			up, down := slices.Clone(skew), slices.Clone(skew)
			up[k], down[k] = up[k]+bump, down[k]-bump
			high, low := advance(t, m, start, 1, row(up), false), advance(t, m, start, 1, row(down), false)
			for _, option := range []models.Vanilla{{Side: models.Put, Strike: 80}, {Side: models.Call, Strike: 117}} {
				calls.Vegas(vegas, option)
				enginetest.Near(t, fmt.Sprint(name, option, k), vegas[k], (high.Price(option)-low.Price(option))/(2*bump), 1e-6)
			}
		}
	}
}

func TestPremiumsAgreeWithSingleSolves(t *testing.T) {
	for name, market := range markets {
		market.Model = moving
		m := implicit.NewChainMesh(&market, horizons, 70, 135)
		for _, side := range []models.Side{models.Call, models.Put} {
			premiums := make([]float64, len(strikes))
			if err := m.Strip(moving, side, 1).Solve(workspace(t), 3, strikes, premiums); err != nil {
				t.Fatal(err)
			}
			for k, strike := range strikes {
				option := models.Vanilla{Side: side, Strike: strike}
				want := backward(t, market, option, 1, models.American, 1e-4) - backward(t, market, option, 1, models.European, 1e-4)
				enginetest.Near(t, fmt.Sprint(name, option), premiums[k], want, 3e-4+1e-4*math.Abs(want))
			}
		}
	}
}

func TestACoarseCellAtTheStrikeMakesNoPremium(t *testing.T) {
	market := &models.Market{Assets: []models.Asset{{Spot: 100, Yield: 1e-8}}}
	premiums := make([]float64, len(strikes))
	if err := implicit.NewChainMesh(market, horizons, 70, 135).Strip(moving, models.Call, 1).Solve(workspace(t), 0, strikes, premiums); err != nil {
		t.Fatal(err)
	}
	enginetest.Near(t, "the largest premium", slices.Max(premiums), 0, 1e-5)
}

func TestNoStripWhereExerciseNeverPays(t *testing.T) {
	m := implicit.NewChainMesh(&models.Market{Rate: 0.05, Assets: []models.Asset{{Spot: 100}}}, horizons, 70, 135)
	if m.Strip(moving, models.Call, 1) != nil || m.Strip(moving, models.Put, 1) == nil {
		t.Error("with interest and no yield, only a put is exercised early")
	}
}
