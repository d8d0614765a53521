package portfolio

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"boundless/internal/engine"
	"boundless/internal/engine/pool"
	"boundless/internal/models"
)

// The work, in nanoseconds, of asking the engine anything, of an estimate's plans, and of adding one holding to one scenario.
const callWork, planWork, additionWork = 3000, 10_000, 10

// inversionPrices is about how many prices an implied volatility takes.
const inversionPrices = 4

func (b *book) limit() float64 { return float64(b.engine.Config().MaxWork) }

// estimate finds the least work of every holding and family, and refuses the request as soon as their sum passes the limit.
func (b *book) estimate() error {
	var sum atomic.Int64
	return b.each(len(b.holdings)+len(b.families), func(ticket *pool.Ticket, i int) (err error) {
		var work float64
		if i < len(b.holdings) {
			work, err = b.estimateToday(ticket, b.holdings[i])
		} else {
			work, err = b.estimateScenarios(ticket, b.families[i-len(b.holdings)])
		}
		if err != nil {
			return err
		}
		if float64(sum.Add(int64(work))) > b.limit() {
			return b.refuseWork()
		}
		return ticket.Spend(planWork)
	})
}

func (b *book) estimateToday(ticket *pool.Ticket, h *holding) (float64, error) {
	work, err := b.engine.LeastWork(ticket, b.request(h), []float64{0}, []float64{h.market.Assets[0].Spot})
	if h.work = work + callWork; h.Price != nil {
		h.work *= inversionPrices
	}
	return h.work, h.blame(err, "")
}

// estimateScenarios plans a family's ladders on a few of the days. The lowest volatility can be far the hardest, so it is planned apart.
func (b *book) estimateScenarios(ticket *pool.Ticket, f *family) (float64, error) {
	const sampledDays = 4
	times, shifts, spots := b.grid.times, b.grid.shifts, f.spots(b.grid.spots)
	live, request := f.live(times), b.scenarioRequest(f.holding)
	sample := make([]float64, min(live, sampledDays))
	for i := range sample {
		sample[i] = times[i*live/len(sample)]
	}
	work := float64(len(shifts) * (callWork + len(times)*len(b.grid.spots)*len(f.members)*additionWork))
	for i, count := range [...]int{1, len(shifts) - 1} {
		if count == 0 || live == 0 {
			break
		}
		shift := shifts[i*(len(shifts)-1)]
		request.Market.Model = f.market.Model.Shifted(shift)
		sampled, err := b.engine.LeastWork(ticket, request, sample, spots)
		if refusal, ok := errors.AsType[*models.Refusal](err); ok && refusal.Code == models.CodeWorkLimit {
			return 0, b.refuseWork()
		} else if err != nil {
			return 0, f.blame(err, inScenarios(shift))
		}
		work += sampled * float64(count*live) / float64(len(sample))
	}
	f.work = work
	return work, nil
}

func (b *book) refuseWork() error {
	if b.Scenarios == nil {
		return models.RefuseAs(models.CodeWorkLimit, "/positions", "would pass the limit of %v of work; send fewer of them, or ask for fewer Greeks or a looser tolerance",
			b.engine.Config().MaxWork)
	}
	return models.RefuseAs(models.CodeWorkLimit, "/scenarios", "would pass the limit of %v of work with these positions; send fewer of either, or ask for fewer Greeks or a looser tolerance",
		b.engine.Config().MaxWork)
}

// budget is the work that some calls of the engine may take: their estimates, and what is spare.
type budget struct {
	estimate, spare float64
	calls           int
}

// part is the budget of some of the calls. One half of what is spare goes by their number, and the other by their estimate.
func (b budget) part(estimate float64, calls int) budget {
	if calls == 0 {
		return budget{}
	}
	return budget{estimate, max(b.spare, 0) * (estimate/b.estimate + float64(calls)/float64(b.calls)) / 2, calls}
}

// draw makes one of a budget's calls. Few need more than their estimate, so it may take several times its part of what is spare.
// It ends a request whose estimates were far too low.
func (b *book) draw(from *budget, estimate float64, n *notes, call func(*engine.Engine) error) error {
	const mostParts, overrun = 16, 1.5
	own := 1 / float64(from.calls)
	share := engine.Share{Work: estimate + max(from.spare, 0)*max(own, min(mostParts*own, 0.5))}
	given := share.Work
	if err := call(b.engine.On(&share)); err != nil {
		return err
	}
	spent := given - share.Work
	from.spare, from.calls, n.solves = from.spare+estimate-spent, from.calls-1, n.solves+share.Solves
	if float64(b.spent.Add(int64(spent))) > overrun*b.limit() {
		return b.refuseWork()
	}
	return nil
}

// block returns one of so many runs of about equal length.
func block[T any](all []T, index, blocks int) []T {
	return all[index*len(all)/blocks : (index+1)*len(all)/blocks]
}

// enoughTasks keeps the cores of a large machine busy. Tasks have a budget each, so more of them would leave each too little.
const enoughTasks = 64

// each runs items on all cores. Of those that are refused it reports the first, whichever core came to one sooner.
func (b *book) each(count int, item func(*pool.Ticket, int) error) error {
	var (
		mutex   sync.Mutex
		first   = count
		refusal error
	)
	err := b.engine.Pool().Each(b.ticket, count, func(ticket *pool.Ticket, i int) error {
		mutex.Lock()
		needless := i > first
		mutex.Unlock()
		if needless {
			return nil
		}
		err := item(ticket, i)
		if faultsOf(err) == nil {
			return err
		}
		mutex.Lock()
		defer mutex.Unlock()
		if i < first {
			first, refusal = i, err
		}
		return nil
	})
	if err != nil {
		return err
	}
	return refusal
}

func faultsOf(err error) models.Refusals {
	if refusal, ok := errors.AsType[*models.Refusal](err); ok {
		return models.Refusals{*refusal}
	}
	faults, _ := errors.AsType[models.Refusals](err)
	return faults
}

func inScenarios(shift float64) string {
	return fmt.Sprintf(" in a scenario with volatility shift %g", shift)
}

// blame makes the engine's refusal of a holding name its position, and when it arose.
func (h *holding) blame(err error, when string) error {
	faults := slices.Clone(faultsOf(err))
	if faults == nil {
		return err
	}
	for i := range faults {
		fault := &faults[i]
		own := strings.HasPrefix(fault.Pointer, "/option") || fault.Pointer == "/price"
		if own {
			fault.Pointer = h.pointer() + fault.Pointer
		}
		if !own || when != "" {
			fault.Detail = fmt.Sprintf("for %s%s: %s", h.pointer(), when, fault.Detail)
		}
	}
	return faults
}

func (h *holding) pointer() string { return fmt.Sprintf("/positions/%d", h.index) }

// notes is what some calls of the engine have to report beside their numbers.
type notes struct {
	solves   int
	schemes  []string
	warnings models.Warnings
}

// warn keeps the first warning of each code, and names its position.
func (n *notes) warn(warnings models.Warnings, h *holding, when string) {
	for _, warning := range warnings {
		n.warnings.Warn(warning.Code, fmt.Sprintf("first for one unit of %s%s: %s", h.pointer(), when, warning.Message))
	}
}

func union(names, others []string) []string {
	for _, name := range others {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

func (r *Result) take(all []notes) {
	for _, n := range all {
		r.Schemes, r.Solves = union(r.Schemes, n.schemes), r.Solves+n.solves
		for _, warning := range n.warnings {
			r.Warn(warning.Code, warning.Message)
		}
	}
}
