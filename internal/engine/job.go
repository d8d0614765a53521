package engine

import (
	"context"
	"sync"
	"time"

	"boundless/internal/engine/pool"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// job is one request's stay in the engine: its place in the pool and the work it has left.
type job struct {
	engine  *Engine
	ctx     context.Context
	ticket  *pool.Ticket
	started time.Time
	// budget is the work left, in the units of scheme.Cost.
	budget float64
	// overdraft is by how much the levels that any answer needs may pass the budget.
	overdraft float64
	solves    int
	// held is the memory charged for plans.
	held int
	// first is room for the first valuation, which is mostly the only one.
	first valuation
}

var jobs = sync.Pool{New: func() any { return new(job) }}

// begin starts a job. The caller must end it, and may keep nothing of its valuations.
func (e *Engine) begin(ctx context.Context) *job {
	j := jobs.Get().(*job)
	j.engine, j.ctx, j.ticket, j.started, j.budget = e, ctx, e.config.Pool.Enter(ctx), time.Now(), float64(e.config.MaxWork)
	if e.share != nil {
		j.budget, j.overdraft = e.share.Work, j.budget-e.share.Work
	}
	return j
}

func (j *job) end() {
	if share := j.engine.share; share != nil {
		share.Work, share.Solves = j.budget, share.Solves+j.solves
		_ = j.ticket.Hold(-j.held) // giving back cannot fail
	}
	j.ticket.Leave()
	*j = job{}
	jobs.Put(j)
}

// plan charges what it takes to lay out a request's grids, and to keep them and its bumped markets.
// Most requests have so few dates that the pool's allowance for any request covers them.
func (j *job) plan(request *models.Request) error {
	const few, dateWork, dateBytes, cellWork, cellBytes = 32, 1000, 768, 10, 8
	dates, cells := request.Dates(), 0
	if surface := request.Market.Surface(); surface != nil {
		dates, cells = dates+len(surface.Spots), len(surface.Times)*len(surface.Spots)
	}
	if dates < few {
		return nil
	}
	plans := 1 + scheme.Reruns(request.Greeks&(models.Charm|models.Decay), 1)
	surfaces := scheme.Reruns(request.Greeks&(models.Vega|models.Vanna|models.Volga), 1)
	bytes := max(plans*dates*dateBytes+surfaces*cells*cellBytes, j.held)
	if err := j.ticket.Hold(bytes - j.held); err != nil {
		return err
	}
	j.held = bytes
	return j.ticket.Spend(float64(dates*dateWork + cells*cellWork))
}

func (j *job) limit() scheme.Cost {
	return scheme.Cost{Work: j.budget + j.overdraft, Bytes: float64(j.engine.config.MaxBytes)}
}

// affords reports whether that much work in all, and one solve of that size, are within the limits.
func (j *job) affords(work float64, largest scheme.Cost) bool {
	return work <= j.budget && largest.Bytes <= float64(j.engine.config.MaxBytes)
}

// run solves count grids of one size.
func (j *job) run(cost scheme.Cost, count int, solve func(int, *scheme.Workspace) error) error {
	if err := j.ctx.Err(); err != nil {
		return err
	}
	j.budget -= cost.Work * float64(count)
	if cost.Nodes > 0 {
		j.solves += count
	}
	return j.ticket.Run(cost, count, solve)
}

// report completes the description of an answer and tells the observer.
func (j *job) report(request *models.Request, used *models.MethodUsed, warnings models.Warnings) {
	used.Solves = j.solves
	if observe := j.engine.config.Observe; observe != nil && j.engine.share == nil {
		observe(SolveStats{
			Scheme: used.Scheme, Assets: len(request.Market.Assets), Nodes: used.Nodes, TimeSteps: used.TimeSteps,
			Elapsed: time.Since(j.started), ToleranceMissed: warnings.Has(models.WarnToleranceNotMet),
		})
	}
}

// seconds turns work into the unit that users see.
func seconds(work float64) float64 { return work / float64(time.Second) }

func mebibytes(bytes float64) float64 { return bytes / (1 << 20) }
