package engine

import (
	"context"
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
	solves int
}

func (e *Engine) begin(ctx context.Context) *job {
	return &job{engine: e, ctx: ctx, ticket: e.config.Pool.Enter(ctx), started: time.Now(), budget: float64(e.config.MaxWork)}
}

func (j *job) limit() scheme.Cost {
	return scheme.Cost{Work: j.budget, Bytes: float64(j.engine.config.MaxBytes)}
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
	if observe := j.engine.config.Observe; observe != nil {
		observe(SolveStats{
			Scheme: used.Scheme, Assets: len(request.Market.Assets), Nodes: used.Nodes, TimeSteps: used.TimeSteps,
			Elapsed: time.Since(j.started), ToleranceMissed: warnings.Has(models.WarnToleranceNotMet),
		})
	}
}

// seconds turns work into the unit that users see.
func seconds(work float64) float64 { return work / float64(time.Second) }

func mebibytes(bytes float64) float64 { return bytes / (1 << 20) }
