package draw

import (
	"math"
	"slices"

	"boundless/internal/models"
)

// NoteFamilies lists the kinds of autocallable. The reference is sharp on those that pay no dividend on a date and
// have independent assets. The others it simulates, which tells a wrong price from a right one and no more.
func NoteFamilies() []Family {
	return []Family{
		family("autocallable", note(1, 8), anyWatch, sometimes(noteCurves)),
		family("autocallable-on-2", note(2, 4), anyWatch),
		family("autocallable-on-3", note(3, 3), anyWatch),
		family("autocallable-dividends", note(1, 8), dividends),
		family("autocallable-correlated-2", note(2, 8), correlated),
		family("autocallable-correlated-3", note(3, 8), correlated),
	}
}

// note draws one with up to so many observations, on independent assets, watched a few times. Half are seasoned.
func note(assets, mostObservations int) func(*dice, *models.Request) {
	return func(d *dice, r *models.Request) {
		count, gap := 1+d.IntN(mostObservations), d.oneOf(0.25, 0.25, 0.5, 1)
		first, seasoned := gap, d.chance(0.5)
		if seasoned {
			first = gap * d.logBetween(0.02, 1)
		}
		n := models.Autocallable{
			Notional: d.oneOf(1, 100, 1e6), Memory: d.chance(0.4), PutStrike: d.oneOf(1, 1, 0.8), FinalCoupon: d.oneOf(0, d.between(0, 0.25)),
			KnockIn: models.KnockIn{Level: d.oneOf(0.5, 0.6, 0.7, 0.8), Hit: seasoned && d.chance(0.1)},
		}
		if n.Memory && seasoned {
			n.MissedCoupons = d.between(0, 0.06)
		}
		call, stepDown, couponLevel, coupon := d.oneOf(0.9, 1, 1.05), d.oneOf(0, 0.025, 0.05), d.oneOf(0, 0.7, 0.8), d.between(0.005, 0.04)
		pays := n.Memory || d.chance(0.4)
		for k := range count {
			o := models.Observation{Time: first + float64(k)*gap}
			if pays {
				o.Pays, o.Coupon, o.CouponLevel = true, coupon, couponLevel
			}
			if !pays || d.chance(0.7) {
				o.Calls, o.CallLevel, o.CallCoupon = true, call-float64(k)*stepDown, d.oneOf(0, coupon*float64(k+1))
			}
			n.Observations = append(n.Observations, o)
		}
		r.Contract.Expiry = n.Observations[count-1].Time
		for k := range count - 1 {
			n.Observations[k].Time = onADay(n.Observations[k].Time, r.Contract.Expiry)
		}
		stocks := make([]Stock, assets)
		for i := range stocks {
			initial, performance := r.Market.Assets[0].Spot*d.between(0.5, 2), 1.0
			if seasoned {
				performance = d.oneOf(d.between(0.8, 1.15), d.between(0.8, 1.15), n.KnockIn.Level*(1+d.logBetween(0.003, 0.1)))
			}
			n.InitialSpots, stocks[i] = append(n.InitialSpots, initial), Stock{initial * performance, d.between(0.15, 0.5), d.oneOf(0, d.between(0, 0.05))}
		}
		n.KnockIn.Times = evenly(r.Contract.Expiry, int(d.oneOf(1, 4, 12)))
		r.Market, r.Contract.Payoff = Market(d.between(-0.01, 0.06), [3]float64{}, stocks...), n
	}
}

// noteDays is how many days a note's life has. All its dates fall on them, since the reference's work grows as its shortest gap narrows.
const noteDays = 180

func onADay(t, expiry float64) float64 { return expiry * math.Ceil(t/expiry*noteDays) / noteDays }

// noteCurves gives the market a rate and a volatility that change once.
func noteCurves(d *dice, r *models.Request) {
	expiry, sigma, rate := r.Contract.Expiry, r.Market.Volatility(0), r.Market.Rate
	knot, later := onADay(expiry*d.between(0.1, 0.9), expiry), sigma*d.between(0.5, 1.4)
	r.Market.Model = &models.BlackScholes{Curve: models.Curve{
		{Time: knot, Value: sigma}, {Time: expiry, Value: math.Sqrt((sigma*sigma*knot + later*later*(expiry-knot)) / expiry)},
	}}
	r.Market.Rate, r.Market.RateCurve = 0, models.Curve{{Time: knot, Value: rate}, {Time: expiry, Value: rate + d.between(-0.01, 0.01)}}
}

func evenly(expiry float64, count int) []float64 {
	times := slices.Repeat([]float64{expiry}, count)
	for k := range count - 1 {
		times[k] *= float64(k+1) / float64(count)
	}
	return times
}

// anyWatch may make a note's knock-in continuous, daily, or watched on weekdays.
func anyWatch(d *dice, r *models.Request) {
	n, expiry := r.Contract.Payoff.(models.Autocallable), r.Contract.Expiry
	switch d.IntN(4) {
	case 0:
		n.KnockIn.Continuous, n.KnockIn.Times = true, nil
	case 1:
		n.KnockIn.Times = evenly(expiry, noteDays)
	case 2:
		n.KnockIn.Times = nil
		for day, t := range evenly(expiry, noteDays) {
			if day%7 != 2 && day%7 != 3 {
				n.KnockIn.Times = append(n.KnockIn.Times, t)
			}
		}
	}
	r.Contract.Payoff = n
}

// correlated ties the assets to one factor, on which each has a loading of either sign.
func correlated(d *dice, r *models.Request) {
	var loadings models.Vector
	model := r.Market.Model.(*models.BlackScholes)
	for i := range r.Market.Assets {
		loadings[i] = d.oneOf(1, 1, 1, -1) * d.between(0.4, 0.97)
		for j := range i {
			model.Correlations[i][j], model.Correlations[j][i] = loadings[i]*loadings[j], loadings[i]*loadings[j]
		}
	}
}
