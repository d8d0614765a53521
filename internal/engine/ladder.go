package engine

import (
	"context"
	"errors"
	"slices"

	"boundless/internal/models"
)

// Ladder prices a request at each of these spots of its first asset, with delta and gamma.
func (e *Engine) Ladder(ctx context.Context, request *models.Request, spots []float64) (models.Ladder, error) {
	j := e.begin(ctx)
	defer j.end()
	chosen, err := e.choose(request)
	if err != nil {
		return models.Ladder{}, err
	}
	sorted := slices.Compact(slices.Sorted(slices.Values(spots)))
	l := ladder{job: j, request: *request, left: len(sorted), shared: chosen.coverage.Ladder}
	l.request.Greeks = models.Delta | models.Gamma
	// Spots at which a barrier is already hit hold another contract, so they go apart.
	for rest := sorted; len(rest) > 0; {
		hit := request.Contract.Barrier.HitAt(rest[0])
		end := slices.IndexFunc(rest, func(spot float64) bool { return request.Contract.Barrier.HitAt(spot) != hit })
		if end < 0 {
			end = len(rest)
		}
		if err := l.priceRange(rest[:end]); err != nil {
			return models.Ladder{}, err
		}
		rest = rest[end:]
	}

	answer := l.answer
	answer.Estimated, answer.Points = request.Method.Grid == nil, make([]models.LadderPoint, len(spots))
	for i, spot := range spots {
		index, _ := slices.BinarySearch(sorted, spot)
		answer.Points[i] = l.answer.Points[index]
	}
	j.report(request, &answer.Method, answer.Warnings)
	return answer, nil
}

// ladder prices distinct spots in ascending order.
type ladder struct {
	job     *job
	request models.Request
	// shared is true if one grid can serve many spots.
	shared bool
	// left counts the spots still to price.
	left   int
	answer models.Ladder
}

// prepare plans for these spots, with the market's at the middle one.
func (l *ladder) prepare(spots []float64) (*valuation, error) {
	request := l.request
	request.Market = *request.Market.WithSpot(spots[len(spots)/2])
	return l.job.prepare(&request, spots)
}

// priceRange uses one widened grid, or splits the spots where they lie so far apart that it would not pay.
func (l *ladder) priceRange(spots []float64) error {
	// On a wider range, the values at the top would drown those at the bottom in rounding.
	const widestRatio = 100
	middle := len(spots) / 2
	if len(spots) == 1 || (l.shared && spots[len(spots)-1] <= widestRatio*spots[0]) {
		single, err := l.prepare(spots[middle : middle+1])
		if err != nil {
			return err
		}
		if len(spots) == 1 {
			return l.price(single)
		}
		if wide, err := l.prepare(spots); err == nil && wide.cost(0).Work <= float64(len(spots))*single.cost(0).Work {
			return l.price(wide)
		}
	}
	if err := l.priceRange(spots[:middle]); err != nil {
		return err
	}
	return l.priceRange(spots[middle:])
}

// price values some spots on their share of what is left of the work limit. So a
// ladder that is too long fails at its first spot, and no spot starves those after it.
func (l *ladder) price(v *valuation) error {
	count := len(v.problem.Spots)
	others := l.job.budget * float64(l.left-count) / float64(l.left)
	l.job.budget -= others
	err := v.value()
	l.job.budget += others
	l.left -= count
	if refusal, ok := errors.AsType[*models.Refusal](err); ok && refusal.Pointer == "/method" && l.left+count > 1 {
		return models.RefuseAs(models.CodeWorkLimit, "/spots", "this many spots would pass the work limit, which they share; for each, %s", refusal.Detail)
	}
	for point := 0; point < count && err == nil; point++ {
		var result models.Result
		result, err = v.result(point)
		l.add(v.problem.Spots[point], &result)
	}
	return err
}

// add keeps a point, the largest grid and tolerance, and the first warning of each code.
func (l *ladder) add(spot float64, result *models.Result) {
	a := &l.answer
	a.Points = append(a.Points, models.LadderPoint{
		Spot: spot, Price: result.Price, ErrorEstimate: result.ErrorEstimate, Delta: result.Greeks.Deltas[0], Gamma: result.Greeks.Gammas[0][0],
		DeltaError: result.GreekErrors.Deltas[0], GammaError: result.GreekErrors.Gammas[0][0],
	})
	tolerance := max(a.Method.Tolerance, result.Method.Tolerance)
	if result.Method.Nodes >= a.Method.Nodes {
		a.Method = result.Method
	}
	a.Method.Tolerance = tolerance
	for _, warning := range result.Warnings {
		a.Warn(warning.Code, warning.Message)
	}
}
