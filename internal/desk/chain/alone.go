package chain

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"boundless/internal/engine"
	"boundless/internal/models"
)

// alone solves each row by itself, as /v1/implied-volatility and /v1/price would.
type alone struct{ *strip }

func (alone) survey() error { return nil }

func (a alone) imply(strike, quote float64, r *Result) (implied, error) {
	request := a.request(strike, 0, 0)
	if r != nil {
		request.Greeks = a.Greeks
	}
	a.solves.Add(1)
	found, err := a.engine().ImpliedVolatility(a.ticket, request, quote)
	if refusal, ok := errors.AsType[*models.Refusal](err); ok && refusal.Code == models.CodeBelowFloor {
		return without(BelowFloor), nil
	} else if ok && refusal.Code == models.CodeAboveCeiling {
		return without(AboveCeiling), nil
	} else if err != nil {
		return without(Invalid), err
	}
	if a.note(strike, found.Warnings); r != nil {
		r.Volatility = found.Volatility
		a.take(r, &found.Result)
	}
	if !found.Estimated {
		found.VolatilityError = math.NaN()
	}
	return implied{found.Volatility, found.VolatilityError, OK}, nil
}

func (a alone) value(strike float64, r *Result) error {
	result, err := a.price(a.request(strike, r.Volatility, a.Greeks))
	a.note(strike, result.Warnings)
	a.take(r, &result)
	return err
}

func (a alone) priceAt(strike float64, r *Result) error { return a.value(strike, r) }

// request is the engine's for one row, at a constant volatility.
func (s *strip) request(strike, volatility float64, greeks models.GreekSet) *models.Request {
	request := &models.Request{
		Contract: models.Contract{Payoff: models.Vanilla{Side: s.side, Strike: strike}, Expiry: s.expiry, Exercise: s.Exercise},
		Market:   s.market, Method: s.Method, Greeks: greeks,
	}
	flat := models.Flat(volatility)
	request.Market.Model = flat
	if fractional, ok := s.market.Model.(models.Fractional); ok {
		request.Market.Model = models.Fractional{Diffusion: flat, Order: fractional.Order}
	}
	return request
}

func (s *strip) price(request *models.Request) (models.Result, error) {
	s.solves.Add(1)
	return s.engine().Price(s.ticket, request)
}

// engine returns one for a single call, which has the whole work limit and is not counted as a request.
func (s *strip) engine() *engine.Engine {
	if s.share.Work = float64(s.whole.Config().MaxWork); s.drawing == nil {
		s.drawing = s.whole.On(&s.share)
	}
	return s.drawing
}

func (s *strip) take(r *Result, result *models.Result) {
	r.values, r.Known, r.Scheme = valuesOf(result.Price, &result.Greeks), result.Greeks.Known&s.Greeks, result.Method.Scheme
}

// note keeps the first of each of the engine's warnings, with the row that it is about.
func (s *strip) note(strike float64, warnings models.Warnings) {
	for _, warning := range warnings {
		message, _, _ := strings.Cut(warning.Message, "; greek_errors")
		s.warnings.Warn(warning.Code, fmt.Sprintf("for the %s of strike %g and expiry %.6g, and perhaps others, %s", s.side.Name(), strike, s.expiry, message))
	}
}

// settle makes a row that the engine has refused Invalid. It returns any other error.
func (s *strip) settle(row int32, err error) error {
	refusal, refused := errors.AsType[*models.Refusal](err)
	if !refused {
		return err
	}
	r := &s.results[row]
	*r = unsolved(&s.Quotes[row])
	r.Status, r.Refusal, r.Volatility = Invalid, refusal, math.NaN()
	return nil
}

// blamesRow reports whether a refusal is of the row's own terms, and not of the request's market or method.
func blamesRow(refusal *models.Refusal) bool {
	return strings.HasPrefix(refusal.Pointer, "/option") || refusal.Pointer == "/price"
}
