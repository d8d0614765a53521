package implicit

import (
	"slices"

	"boundless/internal/engine/kernel"
	"boundless/internal/engine/mesh"
	"boundless/internal/engine/schedule"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// StripWidth is the most strikes that one solve of a Strip should take, so that its lanes stay in the cache.
const StripWidth = 64

// Strip finds what early exercise adds to the calls, or the puts, of one expiry. Each strike is solved
// backward twice on one grid, as an American and as a European, so that most of the grid's error cancels.
type Strip struct {
	mesh    *ChainMesh
	market  *models.Market
	side    models.Side
	periods []mesh.Period
}

// Strip plans those solves. It returns nil if early exercise never pays.
func (m *ChainMesh) Strip(surface *models.Surface, side models.Side, expiry float64) *Strip {
	market := m.under(surface).Clone()
	market.DropDividendsAfter(expiry)
	contract := models.Contract{Payoff: models.Vanilla{Side: side}, Expiry: expiry, Exercise: models.American}
	dividends, stdDev := market.Assets[0].Dividends, m.stdDev(expiry)
	s := &Strip{mesh: m, market: market, side: side}
	s.periods = mesh.Timeline(schedule.New(&contract, dividends), market.AppendKnots(nil), chainSteps/2, func(start, end float64) float64 {
		early, late := m.stdDev(start)/stdDev, m.stdDev(end)/stdDev
		return max(m.driftSteps(start, end, stdDev), chainSteps/4*(late*late-early*early))
	})
	pays := side == models.Call && len(dividends) > 0
	for _, period := range s.periods {
		rate, yield := market.Rates(0, period.Start, period.End)
		pays = pays || float64(s.side)*yield > 0 || float64(s.side)*rate < 0
	}
	if !pays {
		return nil
	}
	return s
}

// Cost is that of solving so many strikes.
func (s *Strip) Cost(level, strikes int) scheme.Cost {
	steps, nodes := 0, s.mesh.count(level)
	for _, period := range s.periods {
		steps += period.Steps<<level + len(period.Events)
	}
	return scheme.Cost{
		Work:  float64(nodes) * (float64(steps+2)*(stepWork+rowWork+2*laneWork*float64(strikes)) + eventWork*float64(len(s.periods))/2),
		Bytes: float64(8 * nodes * (sharedBuffers + 2 + 4*strikes)), Nodes: nodes, TimeSteps: steps,
	}
}

// Solve writes the premium at each strike.
func (s *Strip) Solve(space *scheme.Workspace, level int, strikes, premiums []float64) error {
	n, width, sign := s.mesh.count(level), 2*len(strikes), float64(s.side)
	nodes, blank := space.Floats(n), space.Floats(n)
	mesh.Split(nodes, s.mesh.Nodes, 1<<level)
	var o operator
	var sweep solver
	o.lay(space, nodes, max(sign, 0))
	sweep.lay(space, &o)
	l := lanes{width: width, values: space.Floats(n * width), stage: space.Floats(n * width)}
	// The Europeans' lanes come second, and can be exercised only at a strike that never pays.
	exerciseAt := space.Floats(width)
	for k, strike := range strikes {
		exerciseAt[k], exerciseAt[len(strikes)+k] = strike, sign*1e200
	}
	s.payoffs(&l, nodes, strikes)
	over := span{high: n - 1, downwards: s.side == models.Put}
	for _, period := range slices.Backward(s.periods) {
		s.applyEvents(&l, nodes, period.Events, exerciseAt)
		o.enter(s.market, period.Start, period.End)
		count := period.Steps << level
		for taken, now := 1, period.End; taken <= count; taken++ {
			next := period.Time(taken, count)
			dt := theta * (now - next)
			for k, sub := range l.substeps() {
				if k == 0 || o.varies {
					o.assemble([2]float64{now - dt, next}[k], dt)
					sweep.factored = span{}
					sweep.eliminate(blank, blank, over, nil, nil)
				}
				l.eliminate(&sweep, sub, nil, nil)
				l.sweepAbove(&sweep, sub, exerciseAt, sign, [2]float64{0.5, 1}[k])
			}
			if err := space.Spend(float64(n) * (rowWork + laneWork*float64(width))); err != nil {
				return err
			}
			now = next
		}
	}
	node, _ := slices.BinarySearch(nodes, s.market.Assets[0].Spot)
	today := l.row(l.values, node)
	for k := range strikes {
		premiums[k] = today[k] - today[len(strikes)+k]
	}
	return nil
}

// payoffs writes the values at expiry, as they are at the nodes. Smoothing the kink would put
// some below the obstacle, and exercise would then turn the difference into a premium.
func (s *Strip) payoffs(l *lanes, nodes, strikes []float64) {
	for i, spot := range nodes {
		row := l.row(l.values, i)
		for k, strike := range strikes {
			row[k] = max(float64(s.side)*(spot-strike), 0)
		}
		copy(row[len(strikes):], row)
	}
}

func (s *Strip) applyEvents(l *lanes, nodes []float64, events schedule.Events, exerciseAt []float64) {
	for _, event := range events {
		for i, spot := range nodes {
			row := l.row(l.stage, i)
			if event.Kind == schedule.Drop {
				at := stencilAt(nodes, event.Dividend.After(spot))
				l.interpolate(row, &at, 1)
			} else {
				copy(row, l.row(l.values, i))
				kernel.SubstituteAbove(row, row, row, exerciseAt, 0, 0, -float64(s.side), float64(s.side)*spot)
			}
		}
		l.values, l.stage = l.stage, l.values
	}
}

// sweepAbove is Brennan and Schwartz's pass in every lane. The obstacle is that share of the way from the step's first values to the payoff.
func (l *lanes) sweepAbove(s *solver, sub substep, strikes []float64, sign, share float64) {
	first, last, stride := s.factored.ends()
	next := l.row(sub.to, last) // the last node has none, and gives it no weight
	for i := last; i != first-stride; i -= stride {
		row := l.row(sub.to, i)
		kernel.SubstituteAbove(row, next, l.row(l.values, i), strikes, s.onward[i], 1-share, -share*sign, share*sign*s.nodes[i])
		next = row
	}
}
