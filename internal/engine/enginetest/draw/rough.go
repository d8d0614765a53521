package draw

import (
	"math"

	"boundless/internal/models"
)

// roughSurface replaces the volatility by a smile as fits give them: noisy, rounded,
// spiked or with neighbours that differ tenfold, and sometimes with jumps in time.
func roughSurface(d *dice, r *models.Request) {
	spot, level, expiry := r.Market.Assets[0].Spot, min(r.Market.Volatility(0), 0.7), r.Contract.Expiry
	width, skew, offset := min(stdDev(r), 0.6), d.between(0, 0.3), d.between(-0.2, 0.2)
	noise, spike := d.oneOf(0, 0.01, 0.05, 0.3, 1.15), d.oneOf(1, 1, 0.3, 1.6, 4)
	spots := make([]float64, int(d.oneOf(12, 25, 51, 101)))
	rounded, jumps, spiked := d.chance(0.3), d.chance(0.4), len(spots)/3+d.IntN(len(spots)/3)
	var times []float64
	var values [][]float64
	for i, t := range append([]float64{0}, d.dates(expiry*d.between(0.8, 1.5), int(d.oneOf(1, 3, 8)))...) {
		row := make([]float64, len(spots))
		for j := range spots {
			z := offset + 6*(float64(j)/float64(len(spots)-1)-0.5)
			spots[j], row[j] = spot*math.Exp(z*width), level*math.Exp((0.04*z*z-skew*z)/(1+t/expiry)+noise*d.between(-1, 1))
			if j == spiked {
				row[j] *= spike
			}
			if row[j] = min(row[j], 5); rounded {
				row[j] = max(math.Round(100*row[j]), 1) / 100
			}
		}
		if jumps && i > 0 {
			times, values = append(times, t), append(values, values[len(values)-1])
		}
		times, values = append(times, t), append(values, row)
	}
	r.Market.Model = models.NewSurface(times, spots, values)
}

// weekends gives a short contract a curve with little variance on two days in seven, and sometimes much on one.
func weekends(d *dice, r *models.Request) {
	days, today, quiet := 3+d.IntN(58), d.IntN(7), d.oneOf(0, 0.001, 0.01, 0.1, 0.3)
	vanilla, _ := r.Contract.Payoff.(models.Vanilla)
	spot, daily, event := r.Market.Assets[0].Spot, r.Market.Variance(1.0/365), d.IntN(2*days)
	vanilla.Strike = spot * math.Exp(-float64(vanilla.Side)*math.Sqrt(daily*float64(days))*d.between(-1, 2.5))
	model, variance := new(models.BlackScholes), 0.0
	share := func(day int) float64 {
		switch {
		case day == event:
			return 10
		case (today+day)%7 >= 5:
			return quiet
		}
		return 1
	}
	for day := range days {
		if variance += daily * share(day); day == days-1 || share(day+1) != share(day) {
			t := float64(day+1) / 365
			model.Curve = append(model.Curve, models.CurvePoint{Time: t, Value: math.Sqrt(variance / t)})
		}
	}
	r.Contract.Payoff, r.Contract.Expiry, r.Market.Model = vanilla, float64(days)/365, model
}

// steppedCurves draws forwards that jump: rates and yields by some points, and volatilities up to tenfold.
func steppedCurves(d *dice, r *models.Request) {
	model, asset := new(models.BlackScholes), &r.Market.Assets[0]
	var t, interest, income, variance float64
	for range 2 + d.IntN(6) {
		length := r.Contract.Expiry * d.logBetween(0.02, 0.5)
		t, interest, income = t+length, interest+length*d.between(-0.01, 0.12), income+length*d.oneOf(0, d.between(-0.02, 0.15))
		variance += length * math.Pow(r.Market.Volatility(0)*d.logBetween(0.15, 1.5), 2)
		r.Market.RateCurve = append(r.Market.RateCurve, models.CurvePoint{Time: t, Value: interest / t})
		asset.YieldCurve = append(asset.YieldCurve, models.CurvePoint{Time: t, Value: income / t})
		model.Curve = append(model.Curve, models.CurvePoint{Time: t, Value: math.Sqrt(variance / t)})
	}
	r.Market.Rate, asset.Yield, r.Market.Model = 0, 0, model
}

func future(_ *dice, r *models.Request) {
	asset := &r.Market.Assets[0]
	asset.Future, asset.Yield, asset.YieldCurve = true, r.Market.Rate, r.Market.RateCurve
}

// besideBarrier puts a continuous level within a thousandth of the spot.
func besideBarrier(d *dice, r *models.Request) {
	b, spot, gap := r.Contract.Barrier, r.Market.Assets[0].Spot, d.logBetween(1e-5, 1e-3)
	if b.Lower > 0 {
		b.Lower = spot * (1 - gap)
	} else {
		b.Upper = spot * (1 + gap)
	}
}
