package engine

import (
	"context"

	"boundless/internal/analytic"
	"boundless/internal/models"
)

// Price answers a request.
func (e *Engine) Price(ctx context.Context, request *models.Request) (models.Result, error) {
	j := e.begin(ctx)
	defer j.end()
	v, err := j.value(request)
	if err != nil {
		return models.Result{}, err
	}
	return v.complete(request)
}

// value prices a request to its tolerance, without the Greeks that need reruns.
func (j *job) value(request *models.Request) (*valuation, error) {
	if request.Method.Scheme == models.SchemeAuto && request.Method.Grid == nil {
		return j.cheapest(request)
	}
	return j.valueOnGrid(request)
}

func (j *job) valueOnGrid(request *models.Request) (*valuation, error) {
	v, err := j.prepare(request, nil)
	if err != nil {
		return nil, err
	}
	return v, v.value()
}

// complete adds the Greeks that need reruns and the closed form, and reports the answer.
func (v *valuation) complete(request *models.Request) (models.Result, error) {
	if err := v.bumpForGreeks(); err != nil {
		return models.Result{}, err
	}
	result, err := v.result(0)
	if err != nil {
		return models.Result{}, err
	}
	if request.Compare {
		v.compare(request, &result)
	}
	v.job.report(request, &result.Method, result.Warnings)
	return result, nil
}

func (v *valuation) compare(request *models.Request, result *models.Result) {
	const finer = 20 // so that the distance is the grid's error
	exact, err := analytic.Value(&request.Contract, &request.Market, v.wanted, func(q models.Quantity, value float64) float64 {
		return v.allowance.Of(q, v.problem.Spots[0], value) / finer
	})
	form := exact.Value
	if err != nil {
		result.Warn(models.WarnNoClosedForm, err.Error())
		return
	}
	if _, same := v.plan.(*formulaPlan); same {
		result.Warn(models.WarnFieldUnused, "/compare checks nothing here: the price is that same formula's; compare a grid scheme with it")
	}
	form.Greeks.Known &= v.wanted
	result.Analytic = new(form)
}
