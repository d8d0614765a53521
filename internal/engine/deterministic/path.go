package deterministic

import (
	"math"
	"slices"
	"sort"

	"boundless/internal/engine/schedule"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// evaluator applies a schedule along the one path that the spots take. Values are in today's money.
type evaluator struct {
	schedule *schedule.Schedule
	space    *scheme.Workspace
	// err is set once the solve must stop, and prices are then meaningless.
	err     error
	periods []period
	// pieces are those of each layer's payoff, where it has any.
	pieces [][]models.Piece
	values []float64
	market *models.Market
	// ahead is room for the spots at some time.
	ahead models.Vector
}

// period is a time in which every spot grows at a constant rate, with the events at its end.
type period struct {
	start, end float64
	events     []schedule.Event
	// spots hold at the start, after its events.
	spots models.Vector
}

// cut divides the schedule's life at its dates and at the market's knots.
func (e *evaluator) cut(market *models.Market) {
	start := 0.0
	for _, date := range e.schedule.Cut(market.AppendKnots(nil)) {
		e.periods, start = append(e.periods, period{start: start, end: date.Time, events: date.Events}), date.Time
	}
	for _, layer := range e.schedule.Layers {
		var pieces []models.Piece
		if payoff, ok := layer.Payoff.(models.Piecewise); ok && len(market.Assets) == 1 {
			pieces = payoff.AppendPieces(nil)
		}
		e.pieces, e.values = append(e.pieces, pieces), append(e.values, 0)
	}
}

// price follows the spots to expiry, and the values back. It is +Inf if a barrier is hit at the outset.
func (e *evaluator) price(market *models.Market, spots models.Vector) (price float64) {
	e.market = market
	for i := range e.periods {
		p := &e.periods[i]
		p.spots = spots
		spots = *e.spotsAt(p, p.end)
		spots[0] = spotBefore(p.events, -1, spots[0])
	}
	e.ahead = spots
	discount := math.Exp(-market.Interest(e.schedule.Expiry()))
	for k, layer := range e.schedule.Layers {
		e.values[k] = discount * (layer.Payoff.Value(e.schedule.Watched(e.ahead[:len(market.Assets)])) + layer.Offset)
	}
	for i := len(e.periods) - 1; i >= 0 && e.err == nil; i-- {
		e.applyEvents(&e.periods[i])
		e.cross(&e.periods[i])
	}
	for k, layer := range e.schedule.Layers {
		if barrier := layer.BarrierAfter(0); barrier != nil && barrier.Hit(e.watchedAt(&e.periods[0], 0)) {
			return math.Inf(1)
		}
		price += layer.Weight * e.values[k]
	}
	return price
}

// spotBefore returns the spot that the event of that index sees, from the one before all of them.
func spotBefore(events []schedule.Event, index int, spot float64) float64 {
	for _, event := range slices.Backward(events[index+1:]) {
		if event.Kind == schedule.Drop {
			spot = event.Dividend.After(spot)
		}
	}
	return spot
}

func (e *evaluator) applyEvents(p *period) {
	discount, spot := math.Exp(-e.market.Interest(p.end)), e.watchedAt(p, p.end)
	for i, event := range p.events {
		if event.Kind == schedule.Drop {
			continue
		}
		value := &e.values[event.Layer]
		e.ahead[0] = spotBefore(p.events, i, spot)
		if event.Kind == schedule.Exercise {
			*value = max(*value, discount*e.schedule.Layers[event.Layer].Payoff.Value(e.ahead[:len(e.market.Assets)]))
		} else if trigger := event.Trigger; trigger.Hit(e.ahead[0]) && event.Kind == schedule.Add {
			unit := discount
			if trigger.Source != schedule.NoSource {
				unit = e.values[trigger.Source]
			}
			*value += trigger.Amount * unit
		} else if trigger.Hit(e.ahead[0]) {
			if *value = discount * trigger.Amount; trigger.Source != schedule.NoSource {
				*value += e.values[trigger.Source]
			}
		}
	}
}

// cross takes every layer from the end of a period to its start. It goes
// downwards, so that a layer still finds its source's value at the end.
func (e *evaluator) cross(p *period) {
	for k, layer := range slices.Backward(e.schedule.Layers) {
		until := p.end
		if barrier := layer.BarrierAfter(p.start); barrier != nil {
			if end := e.watchedAt(p, p.end); barrier.Hit(end) {
				until = p.timeOfLevel(min(max(end, barrier.Lower), barrier.Upper), end)
				e.values[k] = barrier.Amount * math.Exp(-e.market.Interest(until))
				if barrier.Source != schedule.NoSource {
					e.values[k] += max(e.values[barrier.Source], e.bestExercise(barrier.Source, p, until, p.end))
				}
			}
		}
		e.values[k] = max(e.values[k], e.bestExercise(k, p, p.start, until))
		if err := e.space.Spend(periodWork); err != nil {
			e.err = err
		}
	}
}

func (e *evaluator) spotsAt(p *period, t float64) *models.Vector {
	for i := range e.market.Assets {
		e.ahead[i] = p.spots[i] * math.Exp(e.market.Growth(i, t)-e.market.Growth(i, p.start))
	}
	return &e.ahead
}

// watchedAt is the spot that triggers read at t.
func (e *evaluator) watchedAt(p *period, t float64) float64 {
	return e.schedule.Watched(e.spotsAt(p, t)[:len(e.market.Assets)])[0]
}

// timeOfLevel returns when the first spot passes level, given its value at the period's end.
func (p *period) timeOfLevel(level, end float64) float64 {
	if share := math.Log(level/p.spots[0]) / math.Log(end/p.spots[0]); share > 0 {
		return p.start + (p.end-p.start)*min(share, 1)
	}
	return p.start
}

// bestExercise is the value of a layer's best moment from one time of a period to another, or -Inf if it has none.
func (e *evaluator) bestExercise(k int, p *period, from, to float64) float64 {
	best, layer := math.Inf(-1), &e.schedule.Layers[k]
	if !layer.American(p.start) {
		return best
	}
	if err := e.space.Spend(americanWork); err != nil {
		e.err = err
	}
	paid := func(t float64) float64 {
		return math.Exp(-e.market.Interest(t)) * layer.Payoff.Value(e.spotsAt(p, t)[:len(e.market.Assets)])
	}
	if vanilla, ok := layer.Payoff.(models.Vanilla); ok {
		// It pays the difference of two exponentials, which is flat only where yield * spot = rate * strike.
		rate, yield := e.market.Rates(0, p.start, p.end)
		flat := p.start + math.Log(rate*vanilla.Strike/(yield*p.spots[0]))/(rate-yield)
		if best = max(paid(from), paid(to)); flat > from && flat < to {
			best = max(best, paid(flat))
		}
		return best
	}
	// The discounted payoff is made of a few exponentials, so it has few
	// peaks: a scan brackets them, and a finer search finds each.
	const samples = 64
	step := (to - from) / samples
	before, here := math.Inf(-1), paid(from)
	for i := range samples + 1 {
		after := math.Inf(-1)
		if i < samples {
			after = paid(min(from+float64(i+1)*step, to))
		}
		if here > before && here >= after {
			best = max(best, peak(paid, min(from+float64(i)*step, to), step, from, to))
		}
		before, here = here, after
	}
	// A scan can miss the moments at which the spot passes a corner of the payoff.
	first, last, end := e.spotsAt(p, from)[0], e.spotsAt(p, to)[0], e.spotsAt(p, p.end)[0]
	pieces := e.pieces[k]
	i := sort.Search(len(pieces), func(i int) bool { return pieces[i].From > min(first, last) })
	for ; i < len(pieces) && pieces[i].From < max(first, last); i++ {
		level := pieces[i].From
		best = max(best, math.Exp(-e.market.Interest(p.timeOfLevel(level, end)))*max(pieces[i-1].At(level), pieces[i].At(level)))
	}
	return best
}

// peak climbs from t, a time within reach of a maximum, by ever smaller steps that stay in [from, to].
func peak(f func(float64) float64, t, reach, from, to float64) float64 {
	best := f(t)
	for range 50 {
		reach /= 2
		for _, trial := range [2]float64{max(t-reach, from), min(t+reach, to)} {
			if value := f(trial); value > best {
				t, best = trial, value
			}
		}
	}
	return best
}
