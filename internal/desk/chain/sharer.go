package chain

import (
	"boundless/internal/engine"
	"boundless/internal/models"
)

// sharer solves a strip by interpolating between a few solves. A quote at which
// the interpolation's estimate passes a tolerance is solved itself, and joins them.
type sharer struct {
	*strip
	regimes []regime
	scheme  string
	// row is the strike in hand. surveyed holds those of the survey, in the strip's order.
	row      row
	surveyed []row
	floored  floored
}

// row is a strike with its value at volatility 0, and the default tolerance of its price.
type row struct {
	strike, floor, tolerance float64
	regime                   *regime
}

// point is a row's values at one volatility, with their error estimates.
type point struct {
	volatility     float64
	values, errors values
}

// defaultVolatilityError is what a volatility may be off by, unless the price's default tolerance moves it by more.
const defaultVolatilityError = 1e-4

func (s *sharer) turnTo(strike float64) error {
	if strike == s.row.strike {
		return nil
	}
	for i, known := range s.surveyed {
		if known.strike == strike {
			s.row, s.surveyed = known, s.surveyed[i:]
			return nil
		}
	}
	next := row{strike: strike, regime: &s.regimes[0]}
	for i := range s.regimes {
		if g := &s.regimes[i]; g.intrinsic(strike) > next.floor {
			next.regime, next.floor = g, g.intrinsic(strike)
		}
	}
	if !s.regimesGiveFloor(next.floor) {
		floor, err := s.atNoVolatility(strike, 0)
		if next.floor = floor.Price; err != nil {
			return err
		}
	}
	request := s.request(strike, 0, 0)
	request.Method = models.Method{}
	next.tolerance = engine.Tolerance(request, models.Quantity{}, next.floor)
	s.row = next
	return nil
}

// regimesGiveFloor reports whether no time between the regimes' can be better for exercise than the best of theirs, which is worth that much.
func (s *sharer) regimesGiveFloor(best float64) bool {
	asset := &s.asset[0]
	plain := s.market.RateCurve == nil && asset.YieldCurve == nil && len(asset.Dividends) == len(s.regimes)-2
	return s.Exercise == models.European || (plain && (best == 0 || s.market.Rate*asset.Yield <= 0))
}

// allowed is the error that the row's price may have at a point.
func (s *sharer) allowed(p *point) float64 {
	allowed, method, vega := s.Method.Tolerance, &s.Method, p.values[vega]
	if method.VolatilityTolerance > 0 && (allowed == 0 || method.VolatilityTolerance*vega < allowed) {
		allowed = method.VolatilityTolerance * vega
	} else if allowed == 0 {
		allowed = max(s.row.tolerance, defaultVolatilityError*vega)
	}
	const margin = 0.9 // for the error of the vega
	return margin * allowed
}

// allowedAt is that for a quote, whose time value must be resolved however small it is.
func (s *sharer) allowedAt(p *point, quote float64) float64 {
	return min(s.allowed(p), (quote-s.row.floor)/5)
}

// guess is what the interpolation says of a price.
type guess struct {
	point
	// priced is true if the price and the volatility agree within the tolerance, and greeked if the Greeks are within theirs.
	priced, greeked bool
	// relativeError is the volatility's.
	relativeError float64
}

// interpolate reads the row at a proxy volatility, with its Greeks if those are wanted.
func (s *sharer) interpolate(proxy float64, greeks models.GreekSet) (g guess) {
	const observationWork, flattest = 2, 0.02
	regime, strike := s.row.regime, s.row.strike
	s.ticket.Count(float64(500 + observationWork*len(regime.ratio.observations)*len(regime.ratio.observations)))
	var r reading
	volatility, slope := regime.volatility(&r, strike, proxy)
	g.volatility, g.relativeError, g.values = volatility, regime.relativeError(&r), regime.european(strike, proxy)
	own := g.point
	own.values[vega] *= proxy / (volatility * max(slope, flattest))
	priceError := g.relativeError * volatility * own.values[vega]
	g.priced = slope > flattest && priceError <= s.allowedAt(&own, g.values[price]) && volatility < 0.99*models.HighestVolatility(s.expiry)
	if g.greeked = greeks == 0; !g.greeked && len(regime.excess.observations) >= fewestSolves {
		regime.addExcess(&r, &g.point, strike, proxy)
		g.greeked = s.greeksHold(&g.point)
	}
	if !g.greeked || !greeks.Has(models.Vega) {
		g.values[vega] = own.values[vega]
	}
	g.values[price], g.errors[price] = own.values[price], priceError
	return g
}

// greeksHold reports whether the errors of the Greeks asked for are within their tolerances.
func (s *sharer) greeksHold(p *point) bool {
	allowance := engine.AllowanceFor(s.request(s.row.strike, p.volatility, s.Greeks))
	for q := range s.Greeks.Quantities(1) {
		if at := place(q.Greek); !(p.errors[at] <= allowance.Of(q, s.spot, p.values[at])) {
			return false
		}
	}
	return true
}

func (s *sharer) imply(strike, quote float64, r *Result) (implied, error) {
	const rounding = 1e-12
	if err := s.turnTo(strike); err != nil {
		return without(Invalid), err
	}
	if quote-s.row.floor <= rounding*(s.spot+strike) {
		return without(BelowFloor), nil
	}
	greeks := s.Greeks
	if r == nil {
		greeks = 0
	}
	if proxy := s.row.regime.inverse(strike, quote, 0); proxy.status == OK {
		g := s.interpolate(proxy.volatility, greeks)
		if g.priced && g.greeked {
			s.keep(r, &g.point)
			return implied{g.volatility, g.volatility * g.relativeError, OK}, nil
		}
		if found, err := s.solve(&g, quote, r, greeks); found.status == OK || unlessRefused(err) != nil {
			return found, err
		}
	}
	return alone{s.strip}.imply(strike, quote, r)
}

// priceAt solves the row itself, since a price is held more tightly than the interpolation can.
func (s *sharer) priceAt(strike float64, r *Result) error { return alone{s.strip}.value(strike, r) }

func (s *sharer) value(strike float64, r *Result) error {
	const closeEnough = 5e-4 // a relative error in the volatility that moves no Greek by its tolerance
	if s.Greeks == 0 {
		return nil
	}
	if err := s.turnTo(strike); err != nil || r.Volatility*s.rootExpiry < 1e-6 {
		return alone{s.strip}.value(strike, r)
	}
	if proxy := s.row.regime.proxyFor(strike, r.Volatility); proxy > 0 {
		if g := s.interpolate(proxy, s.Greeks); g.priced && g.greeked && g.relativeError < closeEnough {
			g.volatility = r.Volatility
			s.keep(r, &g.point)
			return nil
		}
	}
	if done, err := s.valueAtFloor(r); done || err != nil {
		return err
	}
	p := point{volatility: r.Volatility, values: s.european(strike, r.Volatility)}
	const loose = 30 // the price is in no answer, and the Greeks have their own tolerance
	result, err := s.sample(&p, s.Greeks, max(s.allowed(&p), loose*s.row.tolerance))
	s.note(strike, result.Warnings)
	s.take(r, &result)
	s.floored.likely = result.Price-s.row.floor < max(s.row.tolerance, result.ErrorEstimate)
	return err
}

// keep gives a row, if there is one, its interpolated values.
func (s *sharer) keep(r *Result, p *point) {
	if r != nil {
		r.Volatility, r.values, r.Known, r.Scheme, r.Interpolated = p.volatility, p.values, s.Greeks, s.scheme, true
	}
}
