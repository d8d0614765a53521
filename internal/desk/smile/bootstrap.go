package smile

import (
	"math"
	"slices"

	"boundless/internal/engine/implicit"
	"boundless/internal/models"
)

// fitLevels is how many levels the fit carries. The first two give its prices, and the third their error.
const fitLevels = 3

// mostRounds bounds the corrections of the targets' offsets, and settled is a change of one, in half-spreads, that needs no more.
const mostRounds, settled = 4, 0.1

// fitter fits one row after another.
type fitter struct {
	*job
	// start are the calls of the last expiry fitted, and end those of the next under the row last tried.
	start, end [fitLevels]*implicit.Calls
	rows       []*row
	search
}

// bootstrap returns a row for each expiry that has targets.
func (j *job) bootstrap() ([]*row, error) {
	f := &fitter{job: j}
	most := 0
	for _, e := range j.expiries {
		most = max(most, len(e.targets))
	}
	// The Jacobian, two sets of vegas, the calls and the surface.
	if err := j.ticket.Hold(8 * (most*mostKnots + len(j.mesh.Nodes)*(2*mostKnots+64+2*len(j.expiries)))); err != nil {
		return nil, err
	}
	for level := range fitLevels {
		f.start[level], f.end[level] = j.mesh.Today(level), new(implicit.Calls)
	}
	for k, e := range j.expiries {
		if j.report(float64(k) / float64(2*len(j.expiries))); len(e.targets) == 0 {
			continue
		}
		if err := f.fitRow(newRow(e, j.mesh.Nodes)); err != nil {
			return nil, err
		}
		f.start, f.end = f.end, f.start
	}
	return f.rows, nil
}

// fitRow leaves the row's calls in end.
func (f *fitter) fitRow(r *row) error {
	prior := f.prior(r)
	r.logs, f.rows = slices.Clone(prior), append(f.rows, r)
	f.begin(r, penalty(r.places, prior, stiffest))
	// The premiums move with the row, and matter from the start. The grid's error can wait.
	if f.Exercise == models.American {
		if _, err := f.correct(r); err != nil {
			return err
		}
	}
	if err := f.minimise(convex); err != nil {
		return err
	}
	if f.Exercise == models.American {
		if _, err := f.correct(r); err != nil {
			return err
		}
	}
	if err := f.relax(prior); err != nil {
		return err
	}
	for round := 0; ; round++ {
		change, err := f.correct(r)
		if err != nil || round == mostRounds || change < settled {
			return err
		}
		if err := f.minimise(bounded); err != nil {
			return err
		}
	}
}

// prior is where a row's search starts, and what it keeps where the quotes say nothing:
// midway between their implied volatilities and the row before, and smoothed.
func (f *fitter) prior(r *row) []float64 {
	const smoothings = 8
	prior := make([]float64, len(r.spots))
	low, high := r.bounds()
	for k, spot := range r.spots {
		prior[k] = math.Log(r.medianNear(r.above(spot), func(t *target) float64 { return t.Volatility }))
		if len(f.rows) > 0 {
			prior[k] = (prior[k] + f.rows[len(f.rows)-1].logAt(r.places[k])) / 2
		}
		prior[k] = min(max(prior[k], low), high)
	}
	for range smoothings {
		last := prior[0]
		for k := 1; k < len(prior)-1; k++ {
			last, prior[k] = prior[k], (last+2*prior[k]+prior[k+1])/4
		}
	}
	return prior
}

// solve leaves in end so many levels of the calls under these logs, with vegas on the coarsest.
func (f *fitter) solve(logs []float64, levels int) error {
	if !slices.Equal(logs, f.solved) {
		f.solved, f.levels = logs, 0
	}
	for surface := f.row.surface(logs); f.levels < levels; f.levels++ {
		if err := f.advance(f.end[f.levels], f.start[f.levels], f.row.time, surface, f.levels == 0); err != nil {
			return err
		}
	}
	return nil
}

// correct revises an implied yield, solves the row on every level, and sets the targets' offsets.
// It returns the largest change, in half-spreads, among the targets that the row holds.
func (f *fitter) correct(r *row) (change float64, err error) {
	if f.searched {
		if change, err = f.implyYield(r); err != nil {
			return 0, err
		}
	}
	if err := f.solve(r.logs, fitLevels); err != nil {
		return 0, err
	}
	var whole *models.Surface
	if f.Exercise == models.American {
		if whole, err = f.join(f.rows); err != nil {
			return 0, err
		}
	}
	for _, side := range [...]models.Side{models.Call, models.Put} {
		targets, strikes := r.side(side)
		premiums, err := f.roughPremiums(whole, side, r.time, strikes)
		if err != nil {
			return 0, err
		}
		for i, t := range targets {
			coarse, middle, fine := f.end[0].Price(t.Vanilla), f.end[1].Price(t.Vanilla), f.end[2].Price(t.Vanilla)
			fitted := extrapolate(coarse, middle)
			before, _ := t.misfit(fitted)
			t.offset = extrapolate(middle, fine) - fitted + premiums[i]
			if after, _ := t.misfit(fitted); math.Abs(before) < t.outlier {
				change = max(change, math.Abs(after-before))
			}
		}
	}
	return change, nil
}

// roughPremiums are those of level 0, and all 0 without a surface.
func (f *fitter) roughPremiums(surface *models.Surface, side models.Side, expiry float64, strikes []float64) ([]float64, error) {
	if surface != nil && len(strikes) > 0 {
		if strip := f.mesh.Strip(surface, side, expiry); strip != nil {
			return f.premiums(strip, 0, strikes)
		}
	}
	return make([]float64, len(strikes)), nil
}
