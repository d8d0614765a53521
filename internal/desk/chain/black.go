package chain

import (
	"math"

	"boundless/internal/analytic"
	"boundless/internal/models"
)

// black is Black's formula on a strip's forward. It is exact for a European with no cash dividend, and near to the others.
type black struct {
	sign, spot, expiry, rootExpiry float64
	// The forward and the discount are for the time at which the option pays.
	pays, forward, discount float64
	// These are the forward's slopes. By the rate it is 0 for a future.
	bySpot, byRate, byYield float64
	// rate and carry are today's.
	rate, carry float64
}

// blackGreeks are those that black gives.
const blackGreeks = models.SpotGreeks | models.ParameterGreeks

// newBlack is the formula for an option of that expiry that pays at a time, after so many of the dividends.
func newBlack(market *models.Market, side models.Side, expiry, pays float64, dividends int) black {
	asset := &market.Assets[0]
	b := black{
		sign: float64(side), spot: asset.Spot, expiry: expiry, rootExpiry: math.Sqrt(expiry), pays: pays, forward: asset.Spot, bySpot: 1,
		discount: math.Exp(-market.Interest(pays)), rate: market.ShortRate(0), carry: market.Carry(0, 0),
	}
	from := 0.0
	advance := func(d models.Dividend) {
		growth := math.Exp(market.Growth(0, d.Time)-market.Growth(0, from)) * (1 - d.Fraction)
		b.forward, b.bySpot, b.byYield, from = b.forward*growth-d.Amount, b.bySpot*growth, (b.byYield-b.forward*(d.Time-from))*growth, d.Time
	}
	for _, d := range asset.Dividends[:dividends] {
		advance(d)
	}
	if advance(models.Dividend{Time: pays}); !asset.Future {
		b.byRate = -b.byYield
	}
	return b
}

func (b *black) european(strike, volatility float64) (v values) {
	stdDev := volatility * b.rootExpiry
	value, slope, density := analytic.OnForward(b.sign, b.forward, strike, stdDev)
	delta, gamma := b.discount*slope*b.bySpot, b.discount*density*b.bySpot*b.bySpot/(b.forward*stdDev)
	v[price], v[place(models.Delta)], v[place(models.Gamma)] = b.discount*value, delta, gamma
	v[vega] = b.discount * b.forward * density * b.rootExpiry
	v[place(models.Theta)] = b.rate*v[price] - b.spot*(b.carry*delta+volatility*volatility*b.spot*gamma/2)
	v[place(models.DividendRho)], v[place(models.Rho)] = b.discount*slope*b.byYield, b.discount*slope*b.byRate-b.pays*v[price]
	return v
}

// inverse finds the volatility at which european gives a quote, from a guess if that is positive.
func (b *black) inverse(strike, quote, guess float64) implied {
	const rounding = 1e-15
	intrinsic, noise := max(b.sign*(b.forward-strike), 0), rounding*quote/b.discount
	if intrinsic > 0 {
		noise += rounding * (b.forward + strike)
	}
	timeValue := quote/b.discount - intrinsic
	if !(timeValue > 100*noise) {
		return without(BelowFloor)
	}
	stdDev, slope, missed := analytic.ImpliedStdDev(b.forward, strike, timeValue, guess*b.rootExpiry)
	if !(stdDev <= models.HighestVolatility(b.expiry)*b.rootExpiry) || min(b.forward, strike)-timeValue < 100*noise {
		return without(AboveCeiling)
	}
	return implied{stdDev / b.rootExpiry, (missed + 2*noise/slope + 4*rounding) / b.rootExpiry, OK}
}

// formula solves a strip for which black is exact.
type formula struct {
	*strip
	// last is the volatility last found, a good start for the next.
	last float64
}

func (*formula) survey() error { return nil }

func (f *formula) imply(strike, quote float64, r *Result) (implied, error) {
	found := f.inverse(strike, quote, f.last)
	if found.status != OK || r == nil {
		return found, nil
	}
	if allowed := f.Method.VolatilityTolerance; allowed > 0 && found.estimate > allowed {
		f.note(strike, models.Warnings{{Code: models.WarnToleranceNotMet, Message: "rounding keeps the volatility's error above its tolerance"}})
	}
	f.last, r.Volatility = found.volatility, found.volatility
	return found, f.value(strike, r)
}

func (f *formula) priceAt(strike float64, r *Result) error { return f.value(strike, r) }

func (f *formula) value(strike float64, r *Result) error {
	if f.Greeks&^blackGreeks != 0 || r.Volatility*f.rootExpiry < 1e-9 {
		return alone{f.strip}.value(strike, r)
	}
	r.values, r.Known, r.Scheme = f.european(strike, r.Volatility), f.Greeks, models.SchemeAnalytic
	return nil
}
