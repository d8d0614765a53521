package smile

import (
	"cmp"
	"math"
	"slices"

	"boundless/internal/engine/implicit"
	"boundless/internal/engine/pool"
	"boundless/internal/models"
)

// job is one fit's stay in the pool.
type job struct {
	*Problem
	ticket *pool.Ticket
	// budget is the work left, in nanoseconds, and maxBytes limits one solve's memory.
	budget, maxBytes float64
	expiries         []*expiry
	mesh             *implicit.ChainMesh
}

// expiry is the quotes of one.
type expiry struct {
	time, forward, discount float64
	// quotes are indices into the problem's, by ascending strike.
	quotes []int
	// targets are those of them that the fit uses.
	targets []target
	// volatility is the implied one near the money.
	volatility float64
}

// The work, in nanoseconds, and the memory of a quote outside the solves.
const quoteWork, quoteBytes = 1000, 512

// compare orders two quotes, given by their indices, by expiry and then by strike.
func (p *Problem) compare(i, k int) int {
	a, b := &p.Quotes[i], &p.Quotes[k]
	return cmp.Or(cmp.Compare(a.Expiry, b.Expiry), cmp.Compare(a.Strike, b.Strike), cmp.Compare(a.Side, b.Side), cmp.Compare(i, k))
}

// byExpiry groups the quotes, in order of time.
func byExpiry(p *Problem) (expiries []*expiry) {
	order := make([]int, len(p.Quotes))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, p.compare)
	for len(order) > 0 {
		t, count := p.Quotes[order[0]].Expiry, 1
		for count < len(order) && p.Quotes[order[count]].Expiry == t {
			count++
		}
		expiries, order = append(expiries, &expiry{time: t, quotes: order[:count]}), order[count:]
	}
	return expiries
}

// group fills in the expiries.
func (j *job) group() error {
	if err := j.ticket.Hold(quoteBytes * len(j.Quotes)); err != nil {
		return err
	}
	if err := j.spend(quoteWork * float64(len(j.Quotes))); err != nil {
		return err
	}
	j.expiries = byExpiry(j.Problem)
	for _, e := range j.expiries {
		e.forward, e.discount = j.Market.Forward(e.time), math.Exp(-j.Market.Interest(e.time))
	}
	return nil
}

// prepare chooses the targets, marks their prices as used, and lays out the mesh.
func (j *job) prepare(prices []Price) error {
	for _, e := range j.expiries {
		e.chooseTargets(j.Problem)
		for _, t := range e.targets {
			prices[t.index].Used = true
		}
	}
	if err := j.dropStale(); err != nil {
		return err
	}
	var fitted []*expiry
	lowest, highest := math.Inf(1), 0.0
	for _, e := range j.expiries {
		if len(e.targets) > 0 {
			fitted = append(fitted, e)
			lowest, highest = min(lowest, e.targets[0].Strike), max(highest, e.targets[len(e.targets)-1].Strike)
		}
	}
	if fitted == nil {
		return errNothingToFit()
	}
	horizons := make([]implicit.Horizon, len(j.expiries))
	for i, e := range j.expiries {
		for len(fitted) > 1 && fitted[0].time < e.time {
			fitted = fitted[1:]
		}
		e.volatility = fitted[0].volatility
		horizons[i] = implicit.Horizon{Time: e.time, StdDev: e.stdDev()}
	}
	market := j.Market
	market.Model = nil
	j.mesh = implicit.NewChainMesh(&market, horizons, lowest, highest)
	return j.admit()
}

// onSide returns an expiry's calls or its puts.
func (j *job) onSide(e *expiry, side models.Side) []int {
	return slices.DeleteFunc(slices.Clone(e.quotes), func(i int) bool { return j.Quotes[i].Side != side })
}

func errNothingToFit() error {
	return models.RefuseAs(models.CodeInvalidValue, "/quotes", "hold nothing to fit: that takes a live option, out of the money, "+
		"with a price that implies a volatility and, where there are bids, a bid above 0")
}

// report tells of progress: the rows are the first half of the work, and the prices the second.
func (j *job) report(done float64) {
	if j.Progress != nil {
		j.Progress(done)
	}
}

func (e *expiry) stdDev() float64 { return e.volatility * math.Sqrt(e.time) }
