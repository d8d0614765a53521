package draw

import (
	"math"

	"boundless/internal/models"
)

// BondFamilies lists the kinds of option on a bond under Hull-White.
func BondFamilies() []Family {
	return []Family{
		family("bond-european", bondOption),
		family("bond-bermudan", bondOption, onCouponDates),
		family("bond-uneven-dates", bondOption, onAnyDates),
	}
}

// bondOption is a European on a bond with level coupons, which may be 0 or negative, struck near its forward.
func bondOption(d *dice, r *models.Request) {
	model := models.HullWhite{MeanReversion: d.oneOf(0, d.logBetween(0.005, 0.3), d.logBetween(0.005, 1.5)), Sigma: d.logBetween(0.002, 0.025)}
	r.Market = models.Market{Model: model, Assets: []models.Asset{{Spot: 1}}, Rate: d.between(-0.01, 0.08)}
	level, expiry := r.Market.Rate, d.logBetween(0.05, 15)
	if slope := d.between(-0.02, 0.03); d.chance(0.6) {
		for _, t := range [...]float64{0.25, 1, 3, 10, 30} {
			r.Market.RateCurve = append(r.Market.RateCurve, models.CurvePoint{Time: t, Value: level - slope*math.Exp(-t/4)})
		}
		r.Market.Rate = 0
	}
	notional, period, count := d.oneOf(1, 100, 1e7), d.oneOf(0.25, 0.5, 1), int(d.oneOf(2, 5, 10, 20))
	coupon := d.oneOf(0, level, level, level) * notional * period
	bond := models.Bond{Side: models.Side(d.oneOf(1, -1))}
	for k := 1; k <= count; k++ {
		bond.CashFlows = append(bond.CashFlows, models.CashFlow{Time: expiry + float64(k)*period, Amount: coupon})
	}
	bond.CashFlows[count-1].Amount += notional
	stdDev := r.Market.StdDev(0, expiry) * model.Duration(float64(count)*period)
	bond.Strike = bond.Worth(&r.Market) * math.Exp(r.Market.Interest(expiry)+stdDev*d.between(-1.5, 1.5))
	r.Contract = models.Contract{Payoff: bond, Expiry: expiry}
}

// onCouponDates adds exercise on each coupon's date but the last, as in a Bermudan swaption.
func onCouponDates(_ *dice, r *models.Request) {
	c := &r.Contract
	c.Exercise, c.ExerciseTimes = models.Bermudan, []float64{c.Expiry}
	flows := c.Payoff.(models.Bond).CashFlows
	for _, flow := range flows[:len(flows)-1] {
		c.Expiry, c.ExerciseTimes = flow.Time, append(c.ExerciseTimes, flow.Time)
	}
}

// onAnyDates adds exercise at times that have nothing to do with the coupons, and gaps that differ up to a hundredfold.
func onAnyDates(d *dice, r *models.Request) {
	c := &r.Contract
	c.Exercise, c.ExerciseTimes = models.Bermudan, []float64{c.Expiry}
	flows := c.Payoff.(models.Bond).CashFlows
	count := 1 + d.IntN(6)
	longest := (flows[len(flows)-1].Time - c.Expiry) / float64(count)
	for range count {
		c.Expiry += longest * d.logBetween(0.01, 1)
		c.ExerciseTimes = append(c.ExerciseTimes, c.Expiry)
	}
}
