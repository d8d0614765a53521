package analytic

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"boundless/internal/engine/enginetest/draw"
	"boundless/internal/models"
)

// problem is a contract in a market.
type problem struct {
	models.Contract
	models.Market
}

func (p problem) String() string {
	return fmt.Sprintf("%#v, expiry %v, barrier %+v, market %+v", p.Payoff, p.Expiry, p.Barrier, p.Market)
}

func oneAsset(payoff models.Payoff, expiry, rate float64, asset draw.Stock) problem {
	return problem{models.Contract{Payoff: payoff, Expiry: expiry}, draw.Market(rate, [3]float64{}, asset)}
}

func twoAsset(payoff models.Payoff, expiry, rate, rho float64, first, second draw.Stock) problem {
	return problem{models.Contract{Payoff: payoff, Expiry: expiry}, draw.Market(rate, [3]float64{rho}, first, second)}
}

func bumped(p problem, by models.Quantity, shift float64) *models.Market {
	market, _ := p.Bumped(by, shift)
	return market
}

func (p problem) withBarrier(barrier models.Barrier) problem {
	p.Barrier = &barrier
	return p
}

func (p problem) solve(t *testing.T) models.Valuation {
	t.Helper()
	form, err := Price(&p.Contract, &p.Market)
	if err != nil {
		t.Fatalf("%v: %v", p, err)
	}
	return form
}

func (p problem) expect(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if gap := math.Abs(got - want); gap > tolerance || math.IsNaN(gap) {
		t.Errorf("%s is %.16g, want %.16g: off by %.2g, over %.2g\n%v", what, got, want, gap, tolerance, p)
	}
}

// draws is a seeded source of inputs.
type draws struct{ *rand.Rand }

func newDraws() draws { return draws{rand.New(rand.NewPCG(3, 4))} }

func (d draws) between(low, high float64) float64 { return low + (high-low)*d.Float64() }

func (d draws) logBetween(low, high float64) float64 { return low * math.Pow(high/low, d.Float64()) }

func (d draws) side() models.Side { return models.Side(2*d.IntN(2) - 1) }

func (d draws) ordinaryAsset() draw.Stock {
	return draw.Stock{Spot: d.between(80, 120), Volatility: d.between(0.1, 0.6), Yield: d.between(-0.1, 0.1)}
}

// payoffs returns one payoff of each one-asset kind that turns at level, powered last.
func (d draws) payoffs(level float64) []models.Payoff {
	power := d.between(0.3, 3)
	return []models.Payoff{
		models.Vanilla{Side: d.side(), Strike: level},
		models.CashOrNothing{Side: d.side(), Strikes: []float64{level}, Cash: level},
		models.AssetOrNothing{Side: d.side(), Strike: level},
		models.Power{Side: d.side(), Strike: math.Pow(level, power), Exponent: power},
		models.Custom{Points: []models.PayoffPoint{
			{Spot: 0.7 * level, Value: 0.1 * level}, {Spot: level, Value: -0.2 * level},
			{Spot: level, Value: 0.3 * level}, {Spot: 1.2 * level, Value: 0.4 * level},
		}},
		models.Powered{Side: d.side(), Strike: level, Exponent: float64(1 + d.IntN(4))},
	}
}

var normal = distuv.UnitNormal

var ruleNodes, ruleWeights = func() (nodes, weights [24]float64) {
	quad.Legendre{}.FixedLocations(nodes[:], weights[:], 0, 1)
	return nodes, weights
}()

// integrateAcross integrates f, which is smooth between the breaks, in panels no wider than 1.
func integrateAcross(f func(float64) float64, from, to float64, breaks ...float64) float64 {
	for x := from; x < to; x++ {
		breaks = append(breaks, x)
	}
	breaks = slices.DeleteFunc(append(breaks, to), func(x float64) bool { return x < from || x > to || math.IsNaN(x) })
	slices.Sort(breaks)
	sum := 0.0
	for i, end := range breaks[1:] {
		for j, node := range ruleNodes {
			sum += (end - breaks[i]) * ruleWeights[j] * f(breaks[i]+(end-breaks[i])*node)
		}
	}
	return sum
}

// expectBumpedGreeks holds every Greek against differences of prices.
func (p problem) expectBumpedGreeks(t *testing.T) {
	t.Helper()
	form := p.solve(t)
	size := p.Payoff.Size([]float64{100, 100}, form.Price)
	check := func(what string, got, unit float64, value func(bump float64) float64) {
		t.Helper()
		fourthOrder := fd.Formula{Derivative: 1, Step: 1e-4 * unit, Stencil: []fd.Point{
			{Loc: -2, Coeff: 1.0 / 12}, {Loc: -1, Coeff: -2.0 / 3}, {Loc: 1, Coeff: 2.0 / 3}, {Loc: 2, Coeff: -1.0 / 12},
		}}
		want := fd.Derivative(value, 0, &fd.Settings{Formula: fourthOrder})
		p.expect(t, what, got, want, 1e-7*(math.Abs(want)+size/unit/100))
	}
	in := func(market *models.Market) models.Valuation { return problem{p.Contract, *market}.solve(t) }
	g := form.Greeks
	for i := range p.Assets {
		moved := func(bump float64) models.Valuation {
			market := p.Clone()
			market.Assets[i].Spot += bump
			return in(market)
		}
		check("delta", g.Deltas[i], 100, func(h float64) float64 { return moved(h).Price })
		for j := range p.Assets {
			check("100 gamma", 100*g.Gammas[j][i], 100, func(h float64) float64 { return 100 * moved(h).Greeks.Deltas[j] })
		}
		if p.Volatility(i) > 0 {
			check("vega", g.Vegas[i], 1, func(h float64) float64 {
				return in(bumped(p, models.Quantity{Greek: models.Vega, I: i, J: i}, h)).Price
			})
		}
	}
	check("rho", g.Rho, 1, func(h float64) float64 { return in(bumped(p, models.Quantity{Greek: models.Rho}, h)).Price })
	check("theta", g.Theta, 1, func(h float64) float64 { return p.aged(h).solve(t).Price })
	if len(p.Assets) == 2 && math.Abs(p.Model.Correlation(0, 1)) < 1 {
		check("correlation", g.Correlations[1][0], 1, func(h float64) float64 {
			return in(bumped(p, models.Quantity{Greek: models.Correlation, J: 1}, h)).Price
		})
	}
}

// aged returns the problem as it stands once a little time has passed.
func (p problem) aged(time float64) problem {
	age := func(curve models.Curve, power float64) models.Curve {
		var aged models.Curve
		for _, point := range curve {
			total := math.Pow(point.Value, power)*point.Time - math.Pow(curve[0].Value, power)*time
			aged = append(aged, models.CurvePoint{Time: point.Time - time, Value: math.Pow(total/(point.Time-time), 1/power)})
		}
		return aged
	}
	p.Expiry -= time
	if p.RateCurve = age(p.RateCurve, 1); p.VolatilityCurve() != nil {
		p.Model = &models.BlackScholes{Curve: age(p.VolatilityCurve(), 2)}
	}
	return p
}
