package smile

import (
	"boundless/internal/engine/implicit"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// admit refuses Americans at once if the premiums that no fit can do without are over the work limit. They grow as the square of the expiries.
func (j *job) admit() error {
	if j.Exercise != models.American {
		return nil
	}
	const corrections, periodWork = 3, 300
	// Only a surface's times count for the cost.
	var times []float64
	var values [][]float64
	for _, e := range j.expiries {
		times, values = append(times, e.time), append(values, []float64{e.volatility})
	}
	surface, work := models.NewSurface(times, []float64{j.Market.Assets[0].Spot}, values), 0.0
	for _, e := range j.expiries {
		// This pays for planning each strip here, in the fit and in the pricing.
		if err := j.spend(float64(2 * (2 + corrections) * periodWork * (len(times) + (&models.Request{Market: j.Market}).Dates()))); err != nil {
			return err
		}
		for _, side := range [...]models.Side{models.Call, models.Put} {
			strip := j.mesh.Strip(surface, side, e.time)
			cost := func(level, strikes int) float64 {
				if count, width := blocks(strikes); strip != nil && strikes > 0 {
					return float64(count) * strip.Cost(level, width).Work
				}
				return 0
			}
			targets, _ := e.side(side)
			all := len(j.onSide(e, side))
			work += corrections*cost(0, len(targets)) + cost(0, all) + cost(1, all)
		}
	}
	if work > j.budget {
		return j.overLimit()
	}
	return nil
}

// affords reports whether count solves of that cost are within the limits.
func (j *job) affords(cost scheme.Cost, count int) bool {
	return cost.Work*float64(count) <= j.budget && cost.Bytes <= j.maxBytes
}

func (j *job) overLimit() error {
	return models.RefuseAs(models.CodeWorkLimit, "/quotes", "take more work or memory to fit than one request may use; send fewer expiries, strikes or dividends")
}

// spend charges work outside a solve, before it is done.
func (j *job) spend(work float64) error {
	if j.budget -= work; j.budget < 0 {
		return j.overLimit()
	}
	return j.ticket.Spend(work)
}

// run solves count grids, of which the largest has that cost.
func (j *job) run(cost scheme.Cost, count int, solve func(int, *scheme.Workspace) error) error {
	if !j.affords(cost, count) {
		return j.overLimit()
	}
	j.budget -= cost.Work * float64(count)
	return j.ticket.Run(cost, count, solve)
}

// advance solves Dupire's equation from some calls to an expiry.
func (j *job) advance(to, from *implicit.Calls, expiry float64, surface *models.Surface, vegas bool) error {
	plan := j.mesh.Advance(from, expiry, surface, vegas)
	return j.run(plan.Cost(), 1, func(_ int, space *scheme.Workspace) error { return plan.Solve(space, to) })
}

// premiums solves a strip at any number of strikes.
func (j *job) premiums(strip *implicit.Strip, level int, strikes []float64) ([]float64, error) {
	premiums := make([]float64, len(strikes))
	count, width := blocks(len(strikes))
	return premiums, j.run(strip.Cost(level, width), count, func(i int, space *scheme.Workspace) error {
		from, to := i*len(strikes)/count, (i+1)*len(strikes)/count
		return strip.Solve(space, level, strikes[from:to], premiums[from:to])
	})
}

// blocks splits strikes evenly among the fewest solves.
func blocks(strikes int) (count, width int) {
	count = max((strikes+implicit.StripWidth-1)/implicit.StripWidth, 1)
	return count, (strikes + count - 1) / count
}

// extrapolate removes the leading error of two levels.
func extrapolate(coarse, fine float64) float64 { return fine + (fine-coarse)/3 }
