package draw

import (
	"math"

	"boundless/internal/models"
)

func american(_ *dice, r *models.Request) { r.Contract.Exercise = models.American }

func lateStart(d *dice, r *models.Request) { r.Contract.ExerciseFrom = r.Contract.Expiry * d.Float64() }

// nearBoundary makes exercise attractive and puts the spot about where it begins.
func nearBoundary(d *dice, r *models.Request) {
	asset, side := &r.Market.Assets[0], d.oneOf(1, -1)
	earned, forgone := d.between(0.01, 0.12), d.oneOf(0, d.between(0, 0.08))
	r.Market.Rate, asset.Yield = earned, forgone
	if side > 0 {
		r.Market.Rate, asset.Yield = forgone, earned
	}
	// A put's boundary runs from min(1, r/q) at expiry towards the perpetual one.
	variance := r.Market.Volatility(0) * r.Market.Volatility(0)
	tilt := (earned-forgone)/variance - 0.5
	exponent := tilt + math.Sqrt(tilt*tilt+2*earned/variance)
	start, perpetual := min(1, earned/forgone), exponent/(1+exponent)
	boundary := perpetual + (start-perpetual)*math.Exp(-2*stdDev(r)*start/(start-perpetual))
	moneyness := boundary * math.Exp(min(stdDev(r), 1/exponent)*d.between(-0.2, 0.4))
	r.Contract.Payoff = models.Vanilla{Side: models.Side(side), Strike: asset.Spot * math.Pow(moneyness, side)}
}

// twoBoundaries sets the negative rates at which exercise pays only within a band.
func twoBoundaries(d *dice, r *models.Request) {
	asset, side := &r.Market.Assets[0], d.oneOf(1, -1)
	earned := d.between(-0.015, -0.003)
	forgone := earned - d.between(0.005, 0.03)
	r.Market.Rate, asset.Yield = earned, forgone
	if side > 0 {
		r.Market.Rate, asset.Yield = forgone, earned
	}
	r.Market.Model, r.Contract.Expiry = models.Flat(d.between(0.05, 0.2)), d.logBetween(0.25, 5)
	moneyness := d.oneOf(1, earned/forgone) * math.Exp(stdDev(r)*d.between(-1.5, 1.5))
	r.Contract.Payoff = models.Vanilla{Side: models.Side(side), Strike: asset.Spot * math.Pow(moneyness, side)}
}

// dates returns evenly spaced times, of which the last is the expiry or a little before it.
func (d *dice) dates(expiry float64, count int) []float64 {
	times, early := make([]float64, count), d.oneOf(0, d.between(0, 0.99))
	for i := range times {
		times[i] = expiry * ((float64(i+1) - early) / float64(count))
	}
	return times
}

func bermudan(d *dice, r *models.Request) {
	r.Contract.Exercise = models.Bermudan
	r.Contract.ExerciseTimes = d.dates(r.Contract.Expiry, int(d.oneOf(2, 4, 12, 50)))
}

func bermudanUnlessAmerican(d *dice, r *models.Request) {
	if r.Contract.Exercise != models.American {
		bermudan(d, r)
	}
}

func dividends(d *dice, r *models.Request) {
	spot, share, proportional := r.Market.Assets[0].Spot, d.logBetween(0.003, 0.05), d.chance(0.2)
	for _, t := range d.dates(r.Contract.Expiry, 1+d.IntN(8)) {
		dividend := models.Dividend{Time: t, Amount: share * spot}
		if proportional {
			dividend = models.Dividend{Time: t, Fraction: share}
		}
		r.Market.Assets[0].Dividends = append(r.Market.Assets[0].Dividends, dividend)
	}
	if first := &r.Market.Assets[0].Dividends[0]; d.chance(0.15) {
		first.Time = min(first.Time, 1.0/365)
	}
	if !proportional && d.chance(0.12) {
		r.Market.Assets[0].Dividends[d.IntN(len(r.Market.Assets[0].Dividends))].Amount = spot * d.between(0.5, 0.8)
	}
}

func barrier(d *dice, r *models.Request) {
	spot, sides := r.Market.Assets[0].Spot, d.IntN(3)
	distance := func() float64 {
		return stdDev(r) * d.oneOf(d.logBetween(0.002, 0.1), d.between(0.2, 2), d.between(0.2, 2))
	}
	b := &models.Barrier{}
	if sides != 0 {
		b.Lower = spot * math.Exp(-distance())
	}
	if sides != 1 {
		b.Upper = spot * math.Exp(distance())
	}
	if d.chance(0.5) {
		b.Rebate = r.Contract.Payoff.Size([]float64{spot}, 0) * stdDev(r) * d.between(0.02, 0.3)
	}
	r.Contract.Barrier = b
}

func knockIn(_ *dice, r *models.Request) { r.Contract.Barrier.KnockIn = true }

func watchedOnDates(d *dice, r *models.Request) {
	r.Contract.Barrier.MonitoringTimes = d.dates(r.Contract.Expiry, int(d.oneOf(1, 2, 4, 12, 52)))
}

// window watches the start, the end or the middle of the contract's life. One that opens later may find the spot beyond a level.
func window(d *dice, r *models.Request) {
	b, expiry := r.Contract.Barrier, r.Contract.Expiry
	if d.chance(0.65) {
		b.Window.From = expiry * d.oneOf(d.logBetween(0.003, 0.1), d.between(0.1, 0.97), d.between(0.1, 0.97))
		shift := math.Exp(stdDev(r) * d.oneOf(0, d.between(-0.5, 0.5)))
		b.Lower, b.Upper = b.Lower*shift, b.Upper*shift
	}
	if b.Window.From == 0 || d.chance(0.5) {
		b.Window.Until = b.Window.From + (expiry-b.Window.From)*d.oneOf(d.logBetween(0.003, 0.1), d.between(0.1, 0.99), d.between(0.1, 0.99))
	}
}

func curves(d *dice, r *models.Request) {
	model := new(models.BlackScholes)
	t, interest, variance := 0.0, 0.0, 0.0
	for range 1 + d.IntN(5) {
		length := r.Contract.Expiry * d.between(0.05, 0.6)
		t += length
		interest += length * (r.Market.Rate + d.between(-0.02, 0.02))
		variance += length * math.Pow(r.Market.Volatility(0)*d.between(0.4, 1.4), 2)
		r.Market.RateCurve = append(r.Market.RateCurve, models.CurvePoint{Time: t, Value: interest / t})
		model.Curve = append(model.Curve, models.CurvePoint{Time: t, Value: math.Sqrt(variance / t)})
	}
	r.Market.Rate, r.Market.Model = 0, model
}

// localVolatility replaces the volatility by a skewed smile that flattens with time.
func localVolatility(d *dice, r *models.Request) {
	asset := &r.Market.Assets[0]
	skew, smile, trend := d.between(0, 0.25), d.between(0, 0.05), d.between(-0.2, 0.2)
	width, offset := min(stdDev(r), 1), d.between(-0.2, 0.2)
	times, spots := make([]float64, 5), make([]float64, 15)
	values := make([][]float64, len(times))
	for i := range times {
		age := 0.1 + 0.25*float64(i)
		times[i] = age * r.Contract.Expiry
		for j := range spots {
			z := offset + float64(j-7)*3/7
			spots[j] = asset.Spot * math.Exp(z*width)
			values[i] = append(values[i], r.Market.Volatility(0)*(1+trend*age)*math.Exp((smile*z*z-skew*z)/(1+age/2)))
		}
	}
	r.Market.Model = models.NewSurface(times, spots, values)
}
