package engine

import (
	"context"
	"math"
	"time"

	"boundless/internal/analytic"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// Convergence solves a request on that many grids, halving the spacing each time, with no extrapolation.
func (e *Engine) Convergence(ctx context.Context, request *models.Request, levels int) (models.Study, error) {
	j := e.begin(ctx)
	defer j.end()
	priceOnly := *request
	priceOnly.Greeks = 0
	v, err := j.prepare(&priceOnly, nil)
	switch {
	case err != nil:
		return models.Study{}, err
	case v.scheme.info.Name == models.SchemeAnalytic:
		return models.Study{}, models.Refuse("/method/scheme", "analytic runs no grid, so nothing converges; choose a grid scheme")
	case v.traits.Exact:
		return models.Study{}, models.Refuse("/option", "the contract has no randomness left, so it is evaluated exactly and no grid converges")
	}
	if most := v.affordableLevels(levels); most < levels {
		return models.Study{}, models.RefuseAs(models.CodeWorkLimit, "/levels", "the work limit allows at most %d levels of this contract and scheme", most)
	}

	study := models.Study{Method: models.MethodUsed{Scheme: v.scheme.info.Name}, Warnings: v.traits.Warnings}
	for i := range levels {
		run := scheme.Run{Level: i * v.traits.LevelsPerHalving, Market: v.problem.Market}
		cost := v.cost(run.Level)
		var elapsed time.Duration
		err := j.run(cost, 1, func(_ int, space *scheme.Workspace) error {
			start := time.Now()
			defer func() { elapsed = time.Since(start) }()
			return v.plan.Solve(space, run, v.own.outputs)
		})
		if err != nil {
			return models.Study{}, err
		}
		price := v.own.outputs[0].Value
		if !models.Finite(price) {
			return models.Study{}, errOverflow
		}
		study.Levels = append(study.Levels, models.StudyLevel{
			Nodes: cost.Nodes, TimeSteps: cost.TimeSteps, Price: price, ElapsedSeconds: elapsed.Seconds(),
		})
		study.Method.Nodes, study.Method.TimeSteps, study.Reference = cost.Nodes, cost.TimeSteps, price
	}
	if form, err := analytic.Price(v.problem.Contract, v.problem.Market); err == nil {
		study.Reference, study.Exact = form.Price, true
	}
	measureErrors(&study)
	j.report(request, &study.Method, study.Warnings)
	return study, nil
}

// affordableLevels returns how many of the wanted levels of a study are within the limits.
func (v *valuation) affordableLevels(wanted int) int {
	work := 0.0
	for i := range wanted {
		level := i * v.traits.LevelsPerHalving
		if level > scheme.MaxLevel {
			return i
		}
		cost := v.plan.Cost(level)
		if work += cost.Work; !v.job.affords(work, cost) {
			return i
		}
	}
	return wanted
}

func measureErrors(study *models.Study) {
	measured := study.Levels
	if !study.Exact {
		measured = measured[:len(measured)-1]
	}
	for i := range measured {
		gap := math.Abs(measured[i].Price - study.Reference)
		measured[i].Error = &gap
		if i > 0 {
			if order := math.Log2(*measured[i-1].Error / gap); models.Finite(order) {
				measured[i].Order = &order
			}
		}
	}
}
