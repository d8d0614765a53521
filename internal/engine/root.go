package engine

import (
	"errors"
	"math"

	"boundless/internal/models"
)

var errNoRoot = errors.New("no root in the range of volatilities")

// misfitFunc is a rising function of log volatility, which may be -Inf, and says when it is near enough to 0.
type misfitFunc func(logVolatility float64) (misfit float64, closeEnough bool, err error)

// rootSearch is a secant method that falls back on bisection. It keeps its
// point and slope, so that a second run starts where a rougher one ended.
type rootSearch struct {
	at, slope float64
	// least and most bound the search.
	least, most float64
}

func (s *rootSearch) run(f misfitFunc) error {
	const (
		maxTrials = 60
		maxStride = 1.0 // a factor of e in volatility
	)
	least, most := s.least, s.most
	low, high := math.Inf(-1), math.Inf(1)
	before, misfitBefore := math.NaN(), math.NaN()
	for trial := range maxTrials {
		misfit, closeEnough, err := f(s.at)
		if err != nil {
			return err
		}
		slope := (misfit - misfitBefore) / (s.at - before)
		if models.Finite(slope) && slope > 0 {
			s.slope = slope
		}
		if closeEnough {
			if math.Abs(misfit) < s.slope/10 { // the next run starts one secant step on
				s.at = min(max(s.at-misfit/s.slope, least), most)
			}
			return nil
		}
		if misfit < 0 {
			low = s.at
		} else {
			high = s.at
		}
		if low >= most || high <= least || high-low < 1e-14 {
			break
		}
		next := s.at - min(max(misfit/s.slope, -maxStride), maxStride)
		stalled := trial > 2 && !(math.Abs(misfit) < 0.7*math.Abs(misfitBefore))
		if models.Finite(high-low) && (next <= low || next >= high || stalled) {
			next = (low + high) / 2
		} else if stalled {
			next = s.at + 2*(next-s.at)
		}
		before, misfitBefore = s.at, misfit
		s.at = min(max(next, least), most)
	}
	return errNoRoot
}
