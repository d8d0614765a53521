package chain

import (
	"math"

	"boundless/internal/engine"
	"boundless/internal/models"
)

// floored is what is known of the rows that are so deep in the money that they are worth their floor.
//
// The time value rises with the volatility, and falls with the depth while the best time to exercise stays
// the same. So a solve that finds none vouches for the deeper rows of lower volatility, which follow it.
type floored struct {
	// likely is true if the last row was at its floor.
	likely bool
	// upTo is the volatility vouched for, from that strike on, and witness the scheme that ran.
	upTo, from float64
	witness    string
	regime     *regime
	// rest counts the rows to pass over after a solve that found some time value.
	rest int
}

// valueAtFloor gives a row the floor's Greeks, if a solve shows that it has no time value.
func (s *sharer) valueAtFloor(r *Result) (done bool, err error) {
	const reach, margin, rest = 1.25, 1.05, 2
	f, strike := &s.floored, s.row.strike
	if s.row.floor == 0 || !f.likely || s.row.floor > s.row.regime.intrinsic(strike)+1e-12*s.spot {
		return false, nil
	}
	if r.Volatility > f.upTo || s.sign*(strike-f.from) > 0 || s.row.regime != f.regime {
		if f.rest--; f.rest >= 0 {
			return false, nil
		}
		request := s.request(strike, reach*r.Volatility, models.Delta|models.Gamma)
		request.Method.Tolerance = 10 * s.row.tolerance
		probe, err := s.price(request)
		gamma := models.Quantity{Greek: models.Gamma}
		if err != nil || probe.Warnings != nil || probe.Price-s.row.floor > s.row.tolerance/4 ||
			math.Abs(probe.Greeks.At(gamma)) > engine.Tolerance(request, gamma, 0)/2 {
			f.rest = rest
			return false, unlessRefused(err)
		}
		*f = floored{true, r.Volatility * reach / margin, strike, probe.Method.Scheme, s.row.regime, 0}
	}
	floor, err := s.atNoVolatility(strike, s.Greeks)
	if err != nil || floor.Warnings != nil {
		return false, unlessRefused(err)
	}
	s.take(r, &floor)
	r.Scheme, r.Interpolated = f.witness, true
	return true, nil
}

func (s *sharer) atNoVolatility(strike float64, greeks models.GreekSet) (models.Result, error) {
	request := s.request(strike, 0, greeks)
	request.Method = models.Method{}
	return s.engine().Price(s.ticket, request)
}
