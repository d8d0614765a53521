package engine

import (
	"context"

	"boundless/internal/analytic"
	"boundless/internal/models"
)

// Price answers a request.
func (e *Engine) Price(ctx context.Context, request *models.Request) (models.Result, error) {
	j := e.begin(ctx)
	defer j.ticket.Leave()
	v, err := j.value(request)
	if err != nil {
		return models.Result{}, err
	}
	return v.complete(request)
}

// value prices a request to its tolerance, without the Greeks that need reruns.
func (j *job) value(request *models.Request) (*valuation, error) {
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
	form, err := analytic.Price(&request.Contract, &request.Market)
	if err != nil {
		result.Warn(models.WarnNoClosedForm, err.Error())
		return
	}
	if _, same := v.plan.(*formulaPlan); same {
		result.Warn(models.WarnFieldUnused, "/compare checks nothing here: the price is that same formula's; compare a grid scheme with it")
	}
	form.Greeks.Known &= v.problem.Greeks
	result.Analytic = new(form)
}
