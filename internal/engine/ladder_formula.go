package engine

import (
	"math"

	"boundless/internal/analytic"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// byFormula prices some spots at one time with no grid, if auto may choose a formula and one meets the tolerances.
func (l *ladder) byFormula(time int, spots span) (done bool, err error) {
	if l.request.Method.Scheme != models.SchemeAuto {
		return false, nil
	}
	request := l.aged(time, spots.middle())
	contract, market := &request.Contract, &request.Market
	if contract.Barrier.HitAt(market.Assets[0].Spot) {
		*contract = *contract.AfterHit()
	}
	if len(market.Assets) > 1 || !analytic.Quick(contract, market) || !l.formulaPays(request) {
		return false, nil
	}
	if err := l.job.plan(request); err != nil {
		return false, err
	}
	work := analytic.Work(contract, market)
	black, plain := analytic.AsBlack(contract, market)
	if plain {
		work = analytic.BlackWork
	}
	const setUpWork = 1500
	if l.points == nil {
		if !plain && contract.Exercise == models.European {
			if _, lacking := analytic.Price(contract, market); lacking != nil {
				return false, nil //nolint:nilerr // a grid takes over
			}
		}
		l.job.budget -= setUpWork + work*float64(spots.count()*(1+scheme.LevelsToEstimate*scheme.Reruns(request.Greeks&^models.UsualGreeks, 1)))
		return true, nil
	}

	a, points := allowanceFor(request), l.points[time*len(l.spots):]
	unpaid := float64(setUpWork)
	for i := spots.from; i < spots.to; i++ {
		point := &points[i]
		if *point = (models.LadderPoint{Spot: l.spots[i]}); plain {
			point.Price, point.Delta, point.Gamma = black.At(point.Spot)
		} else if !evaluate(request, &a, point) {
			return false, nil
		}
		if !l.addRounding(&a, point) {
			return false, nil
		}
		if unpaid += work; unpaid >= scheme.PollEvery || i == spots.to-1 {
			if err := l.spend(unpaid); err != nil {
				return false, err
			}
			unpaid = 0
		}
	}
	l.left -= spots.count()
	l.note(models.SchemeAnalytic, models.ByFormula, 0, 0, &a)
	return true, nil
}

// formulaPays makes an American that is never exercised early a European. Any other needs its integral equation
// solved at each point, while one grid serves them all.
func (l *ladder) formulaPays(request *models.Request) bool {
	const fewPoints = 4
	if request.Contract.Exercise == models.European {
		return true
	}
	american, err := analytic.AsAmerican(&request.Contract, &request.Market)
	if err == nil && american.Held() {
		request.Contract.Exercise = models.European
		return true
	}
	spot := request.Market.Assets[0].Spot
	return err == nil && (len(l.times)*len(l.spots) <= fewPoints || Tolerance(request, models.Quantity{}, 0) < beyondGrids*spot)
}

// beyondGrids is the tolerance, as a share of the spot, below which a grid takes longer than the integral equation at a dozen points.
const beyondGrids = 2e-7

// evaluate sets a point from any formula. It moves the request's spot there.
func evaluate(request *models.Request, a *allowance, point *models.LadderPoint) (ok bool) {
	request.Market.Assets[0].Spot = point.Spot
	form, err := analytic.Value(&request.Contract, &request.Market, request.Greeks, func(q models.Quantity, value float64) float64 {
		return a.Of(q, point.Spot, value)
	})
	point.Price, point.Delta, point.Gamma = form.Value.Price, form.Value.Greeks.Deltas[0], form.Value.Greeks.Gammas[0][0]
	point.ErrorEstimate, point.DeltaError, point.GammaError = form.Errors.Price, form.Errors.Greeks.Deltas[0], form.Errors.Greeks.Gammas[0][0]
	return err == nil
}

// addRounding completes a point's estimates, and reports whether they are within the tolerances.
func (l *ladder) addRounding(a *allowance, point *models.LadderPoint) (met bool) {
	noise := scheme.ExactRounding * max(a.size(point.Spot, 0), math.Abs(point.Price))
	within := func(greek models.GreekSet, value float64, estimate *float64) bool {
		if !l.request.Greeks.Has(greek) {
			return true
		}
		q := models.Quantity{Greek: greek}
		*estimate += a.perPrice(q, point.Spot)*noiseGain*noise + formulaGreekRounding*math.Abs(value)
		return *estimate <= a.Of(q, point.Spot, value)
	}
	point.ErrorEstimate += noise
	tolerance := a.Of(models.Quantity{}, point.Spot, point.Price)
	l.method.Tolerance = max(l.method.Tolerance, tolerance)
	return point.ErrorEstimate <= tolerance && within(models.Delta, point.Delta, &point.DeltaError) && within(models.Gamma, point.Gamma, &point.GammaError) && point.Finite()
}
