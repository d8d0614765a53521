// Package engine turns a checked request into a price. It chooses the scheme,
// refines its grid to the tolerance, reruns it bumped for Greeks, and inverts it
// for implied volatility, all within a work limit and through the pool.
package engine

import (
	"time"

	"boundless/internal/engine/asian"
	"boundless/internal/engine/cone"
	"boundless/internal/engine/deterministic"
	"boundless/internal/engine/heston"
	"boundless/internal/engine/implicit"
	"boundless/internal/engine/papers/adaptive"
	"boundless/internal/engine/papers/explicit"
	"boundless/internal/engine/papers/saulyev"
	"boundless/internal/engine/papers/splitting"
	"boundless/internal/engine/pool"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// The limits of a zero Config.
const (
	DefaultMaxWork  = 10 * time.Second
	DefaultMaxBytes = 256 << 20
)

// Config sets an engine's limits. A zero field takes its default.
type Config struct {
	Pool *pool.Pool
	// MaxWork limits one request's solves, by their estimated time on one core.
	MaxWork time.Duration
	// MaxBytes limits one solve's memory.
	MaxBytes int64
	// Observe, if set, hears of each answered request.
	Observe func(SolveStats)
	// Trace, if set, hears of every error estimate on the way to an answer. bench/fit fits their constants with it.
	Trace func(Estimate)
}

// Estimate is the state of one output at one level.
type Estimate struct {
	models.Quantity
	scheme.Convergence
	scheme.Sequence
	// Work is all that the request has been charged so far.
	Work float64
}

// SolveStats describes one answered request and its finest grid.
type SolveStats struct {
	Scheme                   string
	Assets, Nodes, TimeSteps int
	Elapsed                  time.Duration
	ToleranceMissed          bool
}

// Engine prices requests. It is safe for concurrent use.
//
// Its methods fail with a *models.Refusal if the request is at fault, with
// a pool.Overload, or with the context's error. Any other error is a bug.
type Engine struct {
	config  Config
	schemes []offer
	// share is nil unless the engine came from On.
	share *Share
}

// offer is a scheme with its description.
type offer struct {
	scheme.Scheme
	info scheme.Info
}

// plan is the scheme's, or the exact one if the problem has no randomness left. An Asian is first reduced to a vanilla.
func (o *offer) plan(problem scheme.Problem) (scheme.Plan, error) {
	if a, ok := problem.Contract.Payoff.(models.Asian); ok && (o.info.Name != models.SchemeAnalytic || problem.Certain()) {
		return asian.Plan(problem, a, o.plan)
	}
	if problem.Certain() {
		return deterministic.Plan(problem), nil
	}
	return o.Plan(problem)
}

// New returns an engine with every scheme.
func New(config Config) *Engine {
	if config.Pool == nil {
		config.Pool = pool.New(pool.Config{})
	}
	if config.MaxWork == 0 {
		config.MaxWork = DefaultMaxWork
	}
	if config.MaxBytes == 0 {
		config.MaxBytes = DefaultMaxBytes
	}
	e := &Engine{config: config}
	for _, s := range []scheme.Scheme{cone.Scheme{}, implicit.Scheme{}, explicit.Scheme{}, saulyev.Scheme{}, adaptive.Scheme{}, splitting.Scheme{}, heston.Scheme{}, formulas{}} {
		e.schemes = append(e.schemes, offer{s, s.Info()})
	}
	return e
}

// Schemes describes the schemes, the default first.
func (e *Engine) Schemes() []scheme.Info {
	infos := make([]scheme.Info, len(e.schemes))
	for i, s := range e.schemes {
		infos[i] = s.info
	}
	return infos
}

// Config returns the settings in force.
func (e *Engine) Config() Config { return e.config }

// Pool returns the pool that admits the engine's work.
func (e *Engine) Pool() *pool.Pool { return e.config.Pool }
