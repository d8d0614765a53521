package analytic

import (
	"math"
	"testing"

	"boundless/internal/engine/enginetest/draw"
	"boundless/internal/models"
)

// bridged prices a barrier from the chance that a Brownian bridge touches the
// level, and its rebate from the density of the first touch.
func (p problem) bridged() float64 {
	asset, b := p.Assets[0], p.Barrier
	level, variance := math.Log((b.Lower+b.Upper)/asset.Spot), p.Variance(p.Expiry)
	touched := func(y float64) float64 { return min(1, math.Exp(-2*level*(level-y)/variance)) }
	spared := func(y float64) float64 { return 1 - touched(y) }
	if b.KnockIn {
		rebate := p
		rebate.Payoff = models.CashOrNothing{Side: models.Call, Strikes: []float64{0}, Cash: b.Rebate}
		return p.integrated(touched, b.Lower+b.Upper) + rebate.integrated(spared, b.Lower+b.Upper)
	}
	const panels = 12 // for each unit of log time
	drift := p.Rate - asset.Yield - p.Volatility(0)*p.Volatility(0)/2
	return p.integrated(spared, b.Lower+b.Upper) + b.Rebate/panels*integrateAcross(func(u float64) float64 {
		time := p.Expiry * math.Exp(u/panels)
		stdDev := p.Volatility(0) * math.Sqrt(time)
		return math.Exp(-p.Rate*time) * math.Abs(level) / stdDev * normal.Prob((level-drift*time)/stdDev)
	}, -20*panels, 0)
}

func (d draws) barrier(spot, distance float64) models.Barrier {
	barrier := models.Barrier{KnockIn: d.IntN(2) == 0, Rebate: spot * float64(d.IntN(3)) / 2}
	if d.IntN(2) == 0 {
		barrier.Lower = spot * math.Exp(-distance)
	} else {
		barrier.Upper = spot * math.Exp(distance)
	}
	return barrier
}

func TestBarrierAgainstQuadrature(t *testing.T) {
	d := newDraws()
	for range 150 {
		expiry, rate, asset, strike := d.extreme()
		stdDev := asset.Volatility * math.Sqrt(expiry)
		if d.IntN(2) == 0 || math.Abs(rate-asset.Yield)*expiry > 10*stdDev {
			asset.Yield = rate + d.between(-2, 2)*stdDev/expiry
			strike = asset.Spot * math.Exp(d.between(-2, 2)*stdDev)
		}
		for _, payoff := range d.payoffs(strike)[:5] {
			plain := oneAsset(payoff, expiry, rate, asset)
			p := plain.withBarrier(d.barrier(asset.Spot, d.logBetween(0.01, 6)*stdDev))
			size := math.Abs(plain.solve(t).Price) + (asset.Spot+strike)*max(1, math.Exp(-rate*expiry))
			size += payoff.Size([]float64{strike}, 0)
			p.expect(t, "price", p.solve(t).Price, p.bridged(), (1e-12+1e-14/stdDev)*size)
		}
	}
}

func TestBarrierGreeks(t *testing.T) {
	d := newDraws()
	for range 40 {
		for _, payoff := range d.payoffs(d.between(70, 140))[:5] {
			asset := d.ordinaryAsset()
			p := oneAsset(payoff, d.between(0.2, 3), d.between(-0.1, 0.1), asset)
			p.withBarrier(d.barrier(asset.Spot, d.logBetween(0.002, 1))).expectBumpedGreeks(t)
		}
	}
}

func TestRebateAtAwkwardRates(t *testing.T) {
	for _, row := range []struct {
		name                            string
		expiry, rate, yield, volatility float64
	}{
		{"the usual formula's root is 0", 1, -0.02, 0, 0.2},
		{"it is imaginary", 5, -0.05, -0.06, 0.1},
		{"it is far along the imaginary axis", 30, -0.5, -0.5, 0.03},
		{"its powers overflow", 3, 0.09, 0, 0.004},
	} {
		t.Run(row.name, func(t *testing.T) {
			asset := draw.Stock{Spot: 100, Volatility: row.volatility, Yield: row.yield}
			for _, upper := range []float64{103, 131, 200} {
				p := oneAsset(models.Vanilla{Side: models.Call, Strike: 300}, row.expiry, row.rate, asset).
					withBarrier(models.Barrier{Upper: upper, Rebate: 1})
				want := p.bridged()
				p.expect(t, "price", p.solve(t).Price, want, 1e-12*(1+want))
				if row.volatility >= 0.1 {
					p.expectBumpedGreeks(t)
				}
			}
		})
	}
}

func TestBarrierAlreadyHit(t *testing.T) {
	plain := oneAsset(models.Vanilla{Side: models.Put, Strike: 100}, 1, 0.03, draw.Stock{Spot: 90, Volatility: 0.2})
	in, out := plain.withBarrier(models.Barrier{Lower: 90, KnockIn: true}), plain.withBarrier(models.Barrier{Lower: 90, Rebate: 2})
	in.expect(t, "price", in.solve(t).Price, plain.solve(t).Price, 0)
	out.expect(t, "price", out.solve(t).Price, 2, 0)
}

func TestInPlusOutOverAllInputs(t *testing.T) {
	d := newDraws()
	for range 2000 {
		asset := draw.Stock{Spot: d.logBetween(2e-5, 1e5), Volatility: d.logBetween(1e-4, 5), Yield: d.between(-1, 1)}
		payoff := d.payoffs(asset.Spot * d.logBetween(0.1, 10))[d.IntN(3)]
		plain := oneAsset(payoff, d.logBetween(2e-6, 100), d.between(-1, 1), asset)
		barrier := d.barrier(asset.Spot, d.logBetween(1e-6, 10))
		plain.withBarrier(barrier).solve(t) // the rebate stays finite
		barrier.Rebate = 0
		one := plain.withBarrier(barrier)
		barrier.KnockIn = !barrier.KnockIn
		want := plain.solve(t).Price
		one.expect(t, "in plus out", one.solve(t).Price+plain.withBarrier(barrier).solve(t).Price, want, 1e-11*(want+asset.Spot))
	}
}
