package draw

import (
	"math"

	"boundless/internal/models"
)

// AsianFamilies lists the kinds of option on an average.
func AsianFamilies() []Family {
	market := []func(*dice, *models.Request){sometimes(curves), sometimes(proportionalDividends), sometimes(sometimes(future))}
	kind := func(name string, changes ...func(*dice, *models.Request)) Family {
		return family(name, append(changes, market...)...)
	}
	return []Family{
		kind("average-price", averaged),
		kind("average-strike", averaged, averageStrike),
		kind("geometric-average", averaged, geometric, sometimes(averageStrike)),
	}
}

// averaged spreads fixings over all of the life or a part of it, evenly or not. The strike leaves the outcome mostly open.
func averaged(d *dice, r *models.Request) {
	vanilla, spot, expiry := r.Contract.Payoff.(models.Vanilla), r.Market.Assets[0].Spot, r.Contract.Expiry
	asian, count := models.Asian{Side: vanilla.Side}, int(d.oneOf(1, 2, 3, 4, 6, 12, 12, 26, 52))
	if d.chance(0.03) {
		count = 252
	}
	end := expiry * d.oneOf(1, 1, d.between(0.3, 1))
	start, jitter := end*d.oneOf(0, 0, d.between(0, 0.97)), d.oneOf(0, 0.9)
	for k := count - 1; k >= 0; k-- {
		t := end - (end-start)*(float64(k)+jitter*d.Float64()*float64(min(k, 1)))/float64(count)
		if asian.FixingTimes = append(asian.FixingTimes, t); d.chance(0.02) {
			asian.FixingTimes = append(asian.FixingTimes, t)
		}
	}
	for range int(d.oneOf(0, 0, 1, 8, 40)) {
		asian.PastFixings = append(asian.PastFixings, spot*math.Exp(min(stdDev(r), 1)*d.between(-0.7, 0.7)))
	}
	asian.Strike = asian.Accrued() + vanilla.Strike*asian.Weight()*float64(len(asian.FixingTimes))
	if d.chance(0.05) {
		asian.Strike *= d.Float64()
	}
	r.Contract.Payoff = asian
}

func averageStrike(_ *dice, r *models.Request) {
	asian := r.Contract.Payoff.(models.Asian)
	asian.AverageStrike, asian.Strike = true, 0
	r.Contract.Payoff = asian
}

func geometric(_ *dice, r *models.Request) {
	asian := r.Contract.Payoff.(models.Asian)
	asian.Geometric = true
	r.Contract.Payoff = asian
}

func proportionalDividends(d *dice, r *models.Request) {
	for _, t := range d.dates(r.Contract.Expiry, 1+d.IntN(6)) {
		r.Market.Assets[0].Dividends = append(r.Market.Assets[0].Dividends, models.Dividend{Time: t, Fraction: d.logBetween(0.003, 0.05)})
	}
}
