package implicit

import (
	"math"
	"slices"

	"boundless/internal/engine/mesh"
	"boundless/internal/engine/schedule"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// Calls are today's prices of the European calls of one expiry, with a strike on each node. They obey Dupire's equation,
//
//	dC/dT = variance K^2 C''/2 - (rate - yield) K C' - yield C
//
// which is the pricing equation with rate and yield exchanged, and time reversed.
type Calls struct {
	Expiry        float64
	level         int
	nodes, values []float64
	// discount is the factor as the steps have made it, so that parity holds to rounding.
	discount float64
	vegas    lanes
}

// Today returns the calls that expire now.
func (m *ChainMesh) Today(level int) *Calls {
	c := &Calls{level: level, nodes: make([]float64, m.count(level)), values: make([]float64, m.count(level)), discount: 1}
	mesh.Split(c.nodes, m.Nodes, 1<<level)
	for i, strike := range c.nodes {
		c.values[i] = max(m.market.Assets[0].Spot-strike, 0)
	}
	return c
}

// Price returns that of a call, or by parity that of a put.
func (c *Calls) Price(option models.Vanilla) float64 {
	at := stencilAt(c.nodes, option.Strike)
	price := at.apply(c.values)
	if option.Side == models.Put {
		price += c.discount*option.Strike - c.values[0]
	}
	return price
}

// Vegas writes a price's derivatives by the volatility at each of the surface's spots, over the last Advance.
func (c *Calls) Vegas(dst []float64, option models.Vanilla) {
	at := stencilAt(c.nodes, option.Strike)
	if c.vegas.interpolate(dst, &at, 1); option.Side == models.Put {
		for k := range dst {
			dst[k] -= c.vegas.values[k]
		}
	}
}

// Advance is a solve of Dupire's equation from some calls to those of a later expiry.
type Advance struct {
	from    *Calls
	market  *models.Market
	periods []forwardPeriod
	// width is the number of vegas.
	width int
}

// forwardPeriod is a time with constant rates, its steps at level 0, and the dividends at its end.
type forwardPeriod struct {
	start, end float64
	steps      int
	dividends  []models.Dividend
}

// time returns when that many of count steps have been taken. They are even in the root of the time.
func (p *forwardPeriod) time(taken, count int) float64 {
	if taken == count {
		return p.end
	}
	root := math.Sqrt(p.start) + (math.Sqrt(p.end)-math.Sqrt(p.start))*float64(taken)/float64(count)
	return min(max(root*root, p.start), p.end)
}

// Advance plans the way to a later expiry under a surface. Vegas need a surface of one row.
func (m *ChainMesh) Advance(from *Calls, expiry float64, surface *models.Surface, vegas bool) *Advance {
	a := &Advance{from: from, market: m.under(surface)}
	if vegas {
		a.width = len(surface.Spots)
	}
	dividends, ends := a.market.Assets[0].Dividends, append(a.market.AppendKnots(nil), expiry)
	for _, dividend := range dividends {
		ends = append(ends, dividend.Time)
	}
	ends = slices.DeleteFunc(ends, func(t float64) bool { return t <= from.Expiry || t > expiry })
	slices.Sort(ends)
	start := from.Expiry
	for _, end := range slices.Compact(ends) {
		for len(dividends) > 0 && dividends[0].Time <= start {
			dividends = dividends[1:]
		}
		due := 0
		for due < len(dividends) && dividends[due].Time == end {
			due++
		}
		// Prices change as the root of the time does, or of the variance where that comes in a rush.
		share := max((math.Sqrt(end)-math.Sqrt(start))/math.Sqrt(expiry), (m.stdDev(end)-m.stdDev(start))/m.stdDev(expiry))
		steps := max(chainSteps*share, m.driftSteps(start, end, m.stdDev(expiry)), 2*(end-start)/(expiry-from.Expiry))
		a.periods, start = append(a.periods, forwardPeriod{start, end, int(math.Ceil(steps)), dividends[:due]}), end
	}
	return a
}

// Cost is that of Solve.
func (a *Advance) Cost() scheme.Cost {
	steps, events, nodes := 0, 0, len(a.from.nodes)
	for _, period := range a.periods {
		steps, events = steps+period.steps<<a.from.level, events+1+2*len(period.dividends)
	}
	step := float64(stepWork + surfaceWork)
	if a.width > 0 {
		step += rowWork + laneWork*float64(a.width)
	}
	return scheme.Cost{
		Work: float64(nodes) * (float64(steps)*step + float64(events)*eventWork), Bytes: float64(8 * nodes * (sharedBuffers + layerBuffers + 3*a.width)),
		Nodes: nodes, TimeSteps: steps,
	}
}

// Solve writes the later calls, whose memory it reuses. They may be those that it starts from.
func (a *Advance) Solve(space *scheme.Workspace, to *Calls) error {
	nodes, n := a.from.nodes, len(a.from.nodes)
	*to = Calls{
		Expiry: a.from.Expiry, level: a.from.level, nodes: nodes, values: append(to.values[:0], a.from.values...), discount: a.from.discount,
		vegas: lanes{width: a.width, values: append(to.vegas.values[:0], make([]float64, n*a.width)...)},
	}
	s := &stepper{space: space, layers: []layer{{
		Layer: new(schedule.Layer), values: to.values, stage: space.Floats(n), rhs: space.Floats(n), span: span{high: n - 1},
	}}}
	o, calls := &s.operator, &s.layers[0]
	o.lay(space, nodes, 0)
	s.solver.lay(space, o)
	var vegas tangents
	for i, period := range a.periods {
		o.enter(a.market, period.start, period.end)
		rate := o.rate
		o.rate, o.carry, o.start, o.end = o.rate-o.carry, -o.carry, -o.start, -o.end
		if i == 0 && a.width > 0 {
			vegas.lay(space, o, a.market.Surface(), to.vegas)
		}
		count := period.steps << to.level
		for taken := 1; taken <= count; taken++ {
			next := period.time(taken, count)
			if err := s.step(-to.Expiry, -next); err != nil {
				return err
			}
			dt := theta * (next - to.Expiry)
			if a.width > 0 {
				vegas.step(&s.solver, calls, dt)
			}
			to.Expiry, to.discount = next, to.discount*((math.Sqrt2+1)/(1+dt*rate)-math.Sqrt2)/(1+dt*rate)
		}
		for _, dividend := range period.dividends {
			drop(dividend, nodes, calls, &vegas.lanes)
		}
	}
	return nil
}

// drop pays a dividend: a call on keep * S - amount is keep calls on S, struck at (K + amount) / keep.
func drop(dividend models.Dividend, nodes []float64, calls *layer, vegas *lanes) {
	keep := 1 - dividend.Fraction
	for i, strike := range nodes {
		at := stencilAt(nodes, (strike+dividend.Amount)/keep)
		if calls.stage[i] = keep * at.apply(calls.values); vegas.width > 0 {
			vegas.interpolate(vegas.row(vegas.stage, i), &at, keep)
		}
	}
	copy(calls.values, calls.stage)
	copy(vegas.values, vegas.stage)
}
