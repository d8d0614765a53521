package chain

import (
	"errors"
	"math"
	"slices"

	"boundless/internal/models"
)

// sampleShare is how many times finer than a row's tolerance a solve is, to leave room for the interpolation's error.
const sampleShare = 3

// sample solves the row at a point's volatility, puts the values there, and lets the regime learn them.
// It always finds a vega, if only a rough one. The price's error is at most a share of what is allowed.
func (s *sharer) sample(p *point, greeks models.GreekSet, allowed float64) (models.Result, error) {
	const roughVega, sampleBytes = 0.02, 2 << 10
	request := s.request(s.row.strike, p.volatility, greeks|models.Vega)
	if request.Method.Tolerance = max(allowed/sampleShare, 1e-12*s.spot); greeks == 0 {
		request.Method.GreekTolerance = roughVega
	}
	result, err := s.price(request)
	if err != nil {
		return result, err
	}
	p.values, p.errors, s.scheme = valuesOf(result.Price, &result.Greeks), valuesOf(result.ErrorEstimate, &result.GreekErrors), result.Method.Scheme
	result.Warnings = slices.DeleteFunc(result.Warnings, func(w models.Warning) bool {
		return (w.Code == models.WarnToleranceNotMet && result.ErrorEstimate <= allowed) || (w.Code == models.WarnGreeksNotMet && greeks == 0)
	})
	if result.Warnings != nil && (result.Has(models.WarnGreeksNotMet) || result.Has(models.WarnGreekUndefined)) {
		greeks = 0
	}
	if s.row.regime.learn(s.row.strike, p, greeks) {
		err = s.ticket.Keep(sampleBytes)
	}
	return result, err
}

// step is Newton's toward a quote, in the logs of the time value and the volatility, between which the curve is nearly straight.
// Where there is no slope to follow, it is a step up.
func (s *sharer) step(p *point, quote float64) float64 {
	const longest, blind = 0.5, 0.2
	timeValue := p.values[price] - s.row.floor
	if !(timeValue > p.errors[price] && p.values[vega] > 2*p.errors[vega]) {
		return blind
	}
	return min(max(math.Log((quote-s.row.floor)/timeValue)*timeValue/(p.volatility*p.values[vega]), -longest), longest)
}

// start is where to begin solving for a quote: at the guess, if that is any guide.
// Else a European's volatility is one, as it leaves the American some time value.
func (s *sharer) start(g *guess, quote float64) point {
	p := g.point
	if european := s.inverse(s.row.strike, quote, 0); !(g.relativeError < 0.2) && european.status == OK {
		p.volatility = min(european.volatility, 2*g.volatility)
	}
	return p
}

// solve goes from a guess to a quote by the row's own solves, and takes the last step without one.
// The Greeks, which cost more, wait until the volatility is nearly right.
func (s *sharer) solve(g *guess, quote float64, r *Result, greeks models.GreekSet) (implied, error) {
	const nearEnough = 3e-4 // a relative step that moves no Greek by its tolerance
	p, timeValue, near := s.start(g, quote), quote-s.row.floor, g.relativeError < 10*nearEnough
	for tries := 0; tries < 8 && p.volatility*s.rootExpiry > 1e-6 && p.volatility <= models.HighestVolatility(s.expiry); tries++ {
		wanted := greeks
		if !near {
			wanted = 0
		}
		result, err := s.sample(&p, wanted, s.allowedAt(&p, quote))
		if err != nil {
			return without(Invalid), err
		}
		// What the step leaves of the gap is its bend, and the error of its slope.
		step, gap, from := s.step(&p, quote), math.Abs(p.values[price]-quote), p.volatility
		left := p.errors[price] + gap*(2*gap/max(min(timeValue, p.values[price]-s.row.floor), 0)+2*math.Abs(step)+p.errors[vega]/math.Abs(p.values[vega]))
		p.volatility, near = from*math.Exp(step), math.Abs(step) < 0.02
		if !(left <= s.allowedAt(&p, quote) && p.values[vega] > 2*p.errors[vega]) || wanted != greeks || (greeks != 0 && math.Abs(step) > nearEnough) {
			continue
		}
		if s.note(s.row.strike, result.Warnings); r != nil {
			s.take(r, &result)
			r.Volatility = from
		}
		// Vega falls toward the floor, at most as fast as the time value.
		return implied{p.volatility, left / ((p.values[vega] - p.errors[vega]) * (1 - left/timeValue)), OK}, nil
	}
	return without(Invalid), nil
}

func unlessRefused(err error) error {
	if errors.As(err, new(*models.Refusal)) {
		return nil // the row's own solve will report it
	}
	return err
}
