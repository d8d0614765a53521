package shrinking

import (
	"fmt"
	"math"

	"boundless/internal/engine/papers/internal/spotgrid"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// Task is a problem with the measures by which its grids are sized.
type Task struct {
	scheme.Problem
	Expiry float64
	// Order is the fractional model's alpha, and 1 for the ordinary model.
	Order float64
	// Clock is the time over which variance builds up: T^alpha / Gamma(1 + alpha).
	Clock float64
	// Correlation is 0 with one asset.
	Correlation float64
	Assets      []Asset
	// Growth is the power of the spot with which the payoff grows, and at least 1.
	Growth float64
}

// Asset holds one axis's measures.
type Asset struct {
	Spot, Drift float64
	// Highest and Lowest bound the volatility, and Resolved is the one that the
	// spacing must suit. They differ only under local volatility.
	Highest, Lowest, Resolved float64
	// StdDev is that of the log of the spot at expiry, at the Resolved volatility.
	StdDev float64
	// Bottom and Top are the spots beyond which nothing can change the price by more than rounding.
	Bottom, Top float64
	// Strike is the highest kink or jump, or 0 if that is above Top.
	Strike float64
}

const (
	// leastStdDev keeps second differences clear of rounding.
	leastStdDev = 1e-5
	// widestVolatilityRange bounds a surface's highest value over the one that sets the spacing.
	widestVolatilityRange = 25
	// largestLog leaves room below the log of the largest float64, which is 709.
	largestLog = 650
	roundoff   = 1e-16
)

func newTask(problem scheme.Problem) (*Task, error) {
	market := problem.Market
	t := &Task{Problem: problem, Expiry: problem.Contract.Expiry, Order: 1, Growth: spotgrid.Growth(problem.Contract.Payoff)}
	if fractional, ok := market.Model.(models.Fractional); ok {
		if t.Order = fractional.Order; fractional.Diffusion.Deterministic(t.Expiry) {
			return nil, models.Refuse("/market/volatility", "the time-fractional model needs a positive volatility")
		}
	}
	t.Clock = math.Pow(t.Expiry, t.Order) / math.Gamma(1+t.Order)
	if len(market.Assets) == 2 {
		t.Correlation = market.Model.Correlation(0, 1)
	}
	for k, given := range market.Assets {
		sigma := market.Volatility(k)
		asset := Asset{Spot: given.Spot, Drift: market.Rate - given.Yield, Highest: sigma, Lowest: sigma, Resolved: sigma}
		if surface := market.Surface(); surface != nil {
			asset.Highest, asset.Lowest = surface.Highest(), surface.Lowest()
			asset.Resolved = calmestVolatility(surface, t.Expiry, t.neighbourhood(&asset))
		}
		asset.StdDev = asset.Resolved * math.Sqrt(t.Clock)
		if asset.StdDev < leastStdDev || asset.Highest > widestVolatilityRange*asset.Resolved {
			return nil, t.refuse("a volatility that is zero, or too low for a grid in the spot to resolve")
		}
		down, up := t.reach(&asset, market.Rate, asset.Drift, roundoff)
		if !t.representable(asset.Spot, down, up) {
			return nil, t.refuse("a spread of spots so wide that a grid in the spot would overflow")
		}
		asset.Bottom, asset.Top = asset.Spot*math.Exp(-down), asset.Spot*math.Exp(up)
		if strike := spotgrid.Strike(problem.Contract.Payoff, k, market.Spots()); strike < asset.Top {
			asset.Strike = strike
		}
		t.Assets = append(t.Assets, asset)
	}
	return t, nil
}

// Fractional reports whether the model has memory.
func (t *Task) Fractional() bool { return t.Order < 1 }

// Steady reports whether every time step is the same linear map.
func (t *Task) Steady() bool { return !t.Fractional() && t.Market.Surface() == nil }

// StepScale is the factor on the equation's right side in one of so many steps: the
// step's length, or in the fractional model Gamma(2 - alpha) times its power alpha.
func (t *Task) StepScale(steps int) float64 {
	return math.Gamma(2-t.Order) * math.Pow(t.Expiry/float64(steps), t.Order)
}

// refuse says that the scheme cannot price a contract that has this.
func (t *Task) refuse(what string) error {
	if t.Fractional() {
		return models.Refuse("/market/fractional_order", "the fractional model cannot be priced with %s; "+
			"without fractional_order, cone prices this contract", what)
	}
	return models.Refuse("/method/scheme", "this scheme cannot price a contract with %s", what)
}

// representable reports whether the payoff times a spacing stays finite over these log distances from a spot.
func (t *Task) representable(spot, down, up float64) bool {
	return (t.Growth+1)*(math.Log(spot)+up) < largestLog && math.Log(spot)-down > -largestLog
}

// reach returns the log distances, down and up from the spot, at which to
// freeze the values so that the price moves by at most miss times the payoff's
// magnitude.
//
// It is Chernoff's bound. The discounted mean of (S/S0)^p grows as E(z(p)),
// where E is the Mittag-Leffler function, E(z) <= exp(z^(1/alpha)) / alpha, and
// z(p) = (drift p + sigma^2 p (p - 1) / 2 - rate) T^alpha.
func (t *Task) reach(asset *Asset, rate, drift, miss float64) (down, up float64) {
	variance, span := asset.Highest*asset.Highest, math.Pow(t.Expiry, t.Order)
	z := func(p float64) float64 {
		return (drift*p + variance*p*(p-1)/2 - rate) * span
	}
	least := max(z(0), z(t.Growth), 0)
	logMean := func(p float64) float64 { return math.Pow(max(z(p), least), 1/t.Order) - math.Log(t.Order) }

	down, up = math.Inf(1), math.Inf(1)
	for excess := 12 / math.Sqrt(variance*span); excess > 1e-3; excess *= 0.85 {
		lower, upper := (logMean(-excess)-math.Log(miss))/excess, (logMean(t.Growth+excess)-math.Log(miss))/excess
		if lower > down && upper > up {
			break
		}
		down, up = min(down, lower), min(up, upper)
	}
	return down, up
}

// magnitude returns an M for which the payoff's size is at most about
// M (1 + sum (x/centre)^growth).
func (t *Task) magnitude(centres models.Vector) float64 {
	switch payoff := t.Contract.Payoff.(type) {
	case models.CashOrNothing:
		return math.Abs(payoff.Cash)
	case models.Piecewise:
		pieces := payoff.AppendPieces(nil)
		last := pieces[len(pieces)-1]
		largest := max(math.Abs(last.Scale)*math.Pow(centres[0], last.Power), math.Abs(payoff.Value(centres[:1])))
		for p, piece := range pieces {
			if edge := max(math.Abs(piece.At(piece.From)), math.Abs(pieces[max(p-1, 0)].At(piece.From))); models.Finite(edge) {
				largest = max(largest, edge/(1+math.Pow(piece.From/centres[0], t.Growth)))
			}
		}
		return largest
	default:
		return max(payoff.Size(centres[:2], 0), payoff.Value(centres[:2]), payoff.Value([]float64{0, 0}))
	}
}

// Exclusions lists, for scheme.Coverage, what NewPlan refuses on that many assets.
func Exclusions(assets int) []string {
	exclusions := []string{
		fmt.Sprintf("a volatility times the root of the expiry below %g, on any asset", leastStdDev),
		"a spread of spots so wide that the grid would overflow, or its coarsest sound form pass the work limit",
	}
	if assets == 1 {
		return append(exclusions, fmt.Sprintf("a local volatility whose highest value is over %d times its calmest near the spot", widestVolatilityRange))
	}
	return append(exclusions, fmt.Sprintf("a correlation above %g in size, unless the grid is set by hand", tightestCorrelation))
}
