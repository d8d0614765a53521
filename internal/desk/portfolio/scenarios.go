package portfolio

import (
	"math"
	"slices"
	"unsafe"

	"boundless/internal/engine"
	"boundless/internal/engine/pool"
	"boundless/internal/models"
)

// task is what one core does at a time: some families on some days, at one volatility shift and every spot.
type task struct {
	families []*family
	shift    float64
	times    []float64
	// totals are the task's own, in order of time and then of spot.
	totals []Total
	notes  *notes
}

const (
	// timesPerTask is as many as one solve reads.
	timesPerTask = 16
	// The families are split into blocks until there are enoughTasks, or until the blocks' totals have mostCells.
	mostCells = 400_000
)

func (b *book) scenarioWork() (work float64) {
	for _, f := range b.families {
		work += f.work
	}
	return work
}

// valueScenarios fills the grid, on what today's values have left of the work limit.
func (b *book) valueScenarios() error {
	if b.Scenarios == nil {
		return nil
	}
	g := &b.grid
	runs := (len(g.times) + timesPerTask - 1) / timesPerTask
	perBlock := len(g.shifts) * runs
	blocks := max(min(len(b.families), (enoughTasks+perBlock-1)/perBlock, mostCells/g.cells()), 1)
	bytes := blocks*(g.cells()*int(unsafe.Sizeof(Total{}))+perBlock*int(unsafe.Sizeof(notes{}))) + b.Scenarios.Count()*int(unsafe.Sizeof(Scenario{}))
	if err := b.ticket.Hold(bytes); err != nil {
		return err
	}
	totals, all := make([]Total, blocks*g.cells()), make([]notes, blocks*perBlock)
	work := budget{estimate: b.scenarioWork()}
	for _, f := range b.families {
		work.calls += len(g.shifts) * ((f.live(g.times) + timesPerTask - 1) / timesPerTask)
	}
	work.spare = b.limit() - float64(b.spent.Load()) - work.estimate

	err := b.each(len(all), func(ticket *pool.Ticket, i int) error {
		index, shift, from := i/perBlock, i%perBlock/runs, i%runs*timesPerTask
		to := min(from+timesPerTask, len(g.times))
		return b.run(ticket, work, &task{
			families: block(b.families, index, blocks), shift: g.shifts[shift], times: g.times[from:to],
			totals: totals[index*g.cells():][g.row(shift, from):g.row(shift, to)], notes: &all[i],
		})
	})
	if err != nil {
		return err
	}
	b.result.take(all)
	if err := b.ticket.Spend(float64(additionWork * (len(totals) + b.Scenarios.Count()))); err != nil {
		return err
	}
	for i, total := range totals[g.cells():] {
		totals[i%g.cells()].add(total)
	}
	return b.list(totals)
}

// estimateOf is the least work of a family's ladders in a task.
func (b *book) estimateOf(f *family, t *task) float64 {
	return f.work * float64(f.live(t.times)) / float64(f.live(b.grid.times)*len(b.grid.shifts))
}

// run adds a task's families to its totals, on its part of the work.
func (b *book) run(ticket *pool.Ticket, work budget, t *task) error {
	marketModel, err := b.shiftedMarketModel(ticket, t.shift)
	if err != nil {
		return err
	}
	estimate, calls := 0.0, 0
	for _, f := range t.families {
		if f.live(t.times) > 0 {
			estimate, calls = estimate+b.estimateOf(f, t), calls+1
		}
	}
	own, wanted := work.part(estimate, calls), b.grid.spots
	var points []models.LadderPoint
	for _, f := range t.families {
		if err := ticket.Spend(float64(callWork + additionWork*len(t.totals)*len(f.members))); err != nil {
			return err
		}
		live := f.live(t.times)
		if live < len(t.times) {
			for _, member := range f.members {
				member.addExpired(t.totals[live*len(wanted):], wanted)
			}
		}
		if live == 0 {
			continue
		}

		request, spots := b.scenarioRequest(f.holding), f.spots(wanted)
		if request.Market.Model = marketModel; !f.inMarketModel {
			request.Market.Model = f.market.Model.Shifted(t.shift)
		}
		if more := live*len(spots) - len(points); more > 0 {
			if err := ticket.Hold(engine.LadderBytes(live*len(spots)) - engine.LadderBytes(len(points))); err != nil {
				return err
			}
			points = slices.Grow(points, more)[:live*len(spots)]
		}
		err := b.draw(&own, b.estimateOf(f, t), t.notes, func(e *engine.Engine) error {
			schemes, warnings, err := e.Ladders(ticket, request, t.times[:live], spots, points[:live*len(spots)])
			if t.notes.schemes = union(t.notes.schemes, schemes); err != nil || warnings != nil {
				t.notes.warn(warnings, f.holding, inScenarios(t.shift))
				return f.blame(err, inScenarios(t.shift))
			}
			return nil
		})
		if err != nil {
			return err
		}
		for i, years := range t.times[:live] {
			f.addLadder(t.totals[i*len(wanted):], wanted, points[i*len(spots):], years)
		}
	}
	return nil
}

// shiftedMarketModel charges for the copy of a surface.
func (b *book) shiftedMarketModel(ticket *pool.Ticket, shift float64) (models.Model, error) {
	if surface := b.Market.Surface(); surface != nil {
		const cellBytes, cellWork = 8, 10
		cells := len(surface.Times) * len(surface.Spots)
		ticket.Count(float64(cells * cellWork))
		if err := ticket.Hold(cells * cellBytes); err != nil {
			return nil, err
		}
	}
	return b.Market.Model.Shifted(shift), nil
}

// list adds the underlying to the options' totals, in the order asked for. A scenario in which nothing changes is today's value itself.
func (b *book) list(totals []Total) error {
	g, r := &b.grid, &b.result
	r.Scenarios = make([]Scenario, 0, b.Scenarios.Count())
	for i, days := range b.Scenarios.Days {
		for j, volatilityShift := range b.Scenarios.VolatilityShifts {
			row := totals[g.row(g.shiftAt[j], g.timeAt[i]):]
			for k, spotShift := range b.Scenarios.SpotShifts {
				s := Scenario{Days: days, VolatilityShift: volatilityShift, SpotShift: spotShift, Spot: g.spots[g.spotAt[k]], Total: row[g.spotAt[k]]}
				s.add(Total{Value: b.shares * s.Spot, Delta: b.shares, ValueError: sumRounding * math.Abs(b.shares) * s.Spot})
				if days == 0 && volatilityShift == 0 && spotShift == 0 {
					s.Value, s.ValueError = r.Value.Price, r.Errors.Price
					if r.Value.Greeks.Known.Has(models.Delta) {
						s.Delta, s.DeltaError = r.Value.Greeks.Deltas[0], r.Errors.Greeks.Deltas[0]
					}
					if r.Value.Greeks.Known.Has(models.Gamma) {
						s.Gamma, s.GammaError = r.Value.Greeks.Gammas[0][0], r.Errors.Greeks.Gammas[0][0]
					}
				}
				if !models.Finite(s.Value + s.Delta + s.Gamma) {
					return models.RefuseAs(models.CodeOutOfRange, "/scenarios/spot_shifts", "holds %g, at which the value passes the range of floating point", spotShift)
				}
				r.Scenarios = append(r.Scenarios, s)
			}
		}
	}
	return nil
}
