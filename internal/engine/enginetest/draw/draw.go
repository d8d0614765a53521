// Package draw makes seeded random contracts, for tests and benchmarks.
package draw

import (
	"math"
	"math/rand/v2"
	"slices"

	"boundless/internal/models"
)

// Family is a kind of contract.
type Family struct {
	Name   string
	change func(d *dice, r *models.Request)
}

// Draw returns the family's contract of that number. It asks for no Greeks.
func (f Family) Draw(number int) *models.Request {
	d := &dice{rand.New(rand.NewPCG(uint64(number), uint64(len(f.Name))))}
	request := d.vanilla()
	f.change(d, request)
	return request
}

func family(name string, changes ...func(*dice, *models.Request)) Family {
	return Family{name, func(d *dice, r *models.Request) {
		for _, change := range changes {
			change(d, r)
		}
	}}
}

// Families lists the kinds on one asset.
func Families() []Family {
	return []Family{
		family("european", anyPayoff, sometimes(curves)),
		family("european-extreme", extreme, anyPayoff),
		family("american", american),
		family("american-near-boundary", american, nearBoundary),
		family("american-two-boundaries", american, twoBoundaries),
		family("american-any-payoff", american, anyPayoff, sometimes(lateStart)),
		family("american-curves", american, curves, sometimes(lateStart)),
		family("bermudan", bermudan, sometimes(anyPayoff), sometimes(dividends)),
		family("european-dividends", sometimes(anyPayoff), dividends),
		family("american-dividends", american, dividends),
		family("barrier", sometimes(anyPayoff), barrier, sometimes(knockIn), sometimes(dividends)),
		family("barrier-on-dates", sometimes(anyPayoff), barrier, watchedOnDates, sometimes(knockIn), sometimes(dividends)),
		family("american-barrier", american, barrier, sometimes(watchedOnDates), sometimes(dividends), sometimes(lateStart)),
		family("local-volatility", sometimes(american), sometimes(barrier), sometimes(dividends), localVolatility),
		family("rough-surface", sometimes(anyPayoff), sometimes(american), sometimes(barrier), sometimes(dividends), roughSurface),
		family("american-weekends", american, weekends),
		family("stepped-curves", sometimes(anyPayoff), sometimes(barrier), steppedCurves, sometimes(american), sometimes(american)),
		family("futures", sometimes(american), sometimes(american), sometimes(barrier), sometimes(curves), future),
		family("beside-barrier", sometimes(anyPayoff), barrier, besideBarrier, sometimes(knockIn)),
		family("barrier-window", sometimes(anyPayoff), barrier, window, sometimes(knockIn), sometimes(dividends), sometimes(curves)),
		family("barrier-window-early", sometimes(american), sometimes(american), bermudanUnlessAmerican, barrier, window, sometimes(knockIn), sometimes(dividends)),
		family("knock-in-early", sometimes(american), bermudanUnlessAmerican, barrier, knockIn, sometimes(watchedOnDates), sometimes(dividends)),
	}
}

// Named returns the family of that name, which must exist.
func Named(name string) Family {
	families := slices.Concat(Families(), HestonFamilies(), AsianFamilies(), TwoVolatilityFamilies(), BondFamilies(), SeveralFamilies(), NoteFamilies())
	return families[slices.IndexFunc(families, func(f Family) bool { return f.Name == name })]
}

type dice struct{ *rand.Rand }

func (d *dice) between(low, high float64) float64 { return low + (high-low)*d.Float64() }

func (d *dice) logBetween(low, high float64) float64 { return low * math.Pow(high/low, d.Float64()) }

func (d *dice) chance(p float64) bool { return d.Float64() < p }

func (d *dice) oneOf(values ...float64) float64 { return values[d.IntN(len(values))] }

func sometimes(change func(*dice, *models.Request)) func(*dice, *models.Request) {
	return func(d *dice, r *models.Request) {
		if d.chance(0.35) {
			change(d, r)
		}
	}
}

func stdDev(r *models.Request) float64 { return r.Market.StdDev(0, r.Contract.Expiry) }

func (d *dice) vanilla() *models.Request {
	asset, model := models.Asset{Spot: d.oneOf(2e-5, 1.08, 37.5, 100, 5800, 95000)}, models.Flat(d.logBetween(0.05, 1.2))
	if d.chance(0.6) {
		asset.Yield = d.between(-0.01, 0.1)
	}
	r := &models.Request{
		Contract: models.Contract{Expiry: min(d.logBetween(0.02, 14), 10)},
		Market:   models.Market{Model: model, Assets: []models.Asset{asset}, Rate: d.between(-0.02, 0.12)},
	}
	if d.chance(0.08) {
		r.Contract.Expiry = 1.0 / 365
	}
	strike := asset.Spot * math.Exp(stdDev(r)*d.between(-1.5, 1.5))
	r.Contract.Payoff = models.Vanilla{Side: models.Side(d.oneOf(1, -1)), Strike: strike}
	return r
}

func extreme(d *dice, r *models.Request) {
	asset := &r.Market.Assets[0]
	r.Market.Model = models.Flat(d.oneOf(1e-4, 0.005, 0.3, 3, 5))
	r.Contract.Expiry = d.oneOf(1.9e-6, 1.14e-4, 0.5, 3, 30, 100)
	if r.Contract.Expiry < 5 && d.chance(0.3) {
		r.Market.Rate, asset.Yield = d.between(-0.2, 0.9), d.between(-0.2, 0.9)
	}
	moneyness := min(max(stdDev(r)*d.oneOf(-10, 10, 2, 2, 2)*d.between(-1, 1), -30), 30)
	strike := asset.Spot * math.Exp((r.Market.Rate-asset.Yield)*r.Contract.Expiry+moneyness)
	r.Contract.Payoff = models.Vanilla{Side: models.Side(d.oneOf(1, -1)), Strike: strike}
}

func anyPayoff(d *dice, r *models.Request) {
	vanilla, _ := r.Contract.Payoff.(models.Vanilla)
	side, strike, power := vanilla.Side, vanilla.Strike, d.oneOf(0.5, 1.5, 2, 3)
	if power*stdDev(r) > 12 {
		power = 0.5
	}
	switch d.IntN(6) {
	case 0:
		r.Contract.Payoff = models.CashOrNothing{Side: side, Strikes: []float64{strike}, Cash: 10}
	case 1:
		r.Contract.Payoff = models.AssetOrNothing{Side: side, Strike: strike}
	case 2:
		r.Contract.Payoff = models.Power{Side: side, Strike: math.Pow(strike, power), Exponent: power}
	case 3:
		r.Contract.Payoff = models.Powered{Side: side, Strike: strike, Exponent: power}
	case 4:
		r.Contract.Payoff = d.custom(strike, strike*min(stdDev(r)*d.between(0.3, 1), 0.45))
	}
}

// custom returns a butterfly, a collar or a jump.
func (d *dice) custom(middle, width float64) models.Custom {
	shapes := [][][2]float64{
		{{-2, 0}, {-1, 0}, {0, 1}, {1, 0}, {2, 0}},
		{{-2, 1}, {-1, 1}, {1, 3}, {2, 3}},
		{{-1, 0}, {0, 0}, {0, 1}, {1, 1.5}},
	}
	var custom models.Custom
	for _, point := range shapes[d.IntN(len(shapes))] {
		custom.Points = append(custom.Points, models.PayoffPoint{Spot: middle + width*point[0], Value: width * point[1]})
	}
	return custom
}
