package shortrate

import (
	"math"
	"slices"

	"boundless/internal/engine/cone/internal/lattice"
	"boundless/internal/engine/kernel"
	"boundless/internal/engine/root"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// buffers is how many arrays of the widest grid's length a solve borrows.
const buffers = 5

// worths are today's values of the cash flows, and of the strike on each date, signed as the holder sees them.
type worths struct{ flows, strikes []float64 }

func (p *plan) worths(market *models.Market, room []float64) worths {
	w, side := worths{room[:len(p.bond.CashFlows)], room[len(p.bond.CashFlows):]}, float64(p.bond.Side)
	for j, flow := range p.bond.CashFlows {
		w.flows[j] = side * flow.Worth(market)
	}
	for k := range p.stretches {
		w.strikes[k] = -side * models.CashFlow{Time: p.stretches[k].end, Amount: p.bond.Strike}.Worth(market)
	}
	return w
}

// magnitude is the larger of the strike and the cash flows from that index on.
func (w *worths) magnitude(first int) (most float64) {
	for _, worth := range w.flows[first:] {
		most += math.Abs(worth)
	}
	return max(most, slices.Max(w.strikes), -slices.Min(w.strikes))
}

// solver holds the option's value on the current stretch's grid, in today's money.
type solver struct {
	*plan
	worths
	sigma float64
	// values has its middle node at a state of 0, and a spacing of h.
	values []float64
	h      float64
	// gain is what exercise adds to holding on. indices count from 0, and the other two are room to work in.
	gain, indices, spare, term []float64
}

// Solve implements scheme.Plan.
func (p *plan) Solve(space *scheme.Workspace, run scheme.Run, out scheme.Outputs) error {
	s := solver{plan: p, worths: p.own, sigma: run.Market.Volatility(0)}
	if run.Rerun {
		s.worths = p.worths(run.Market, space.Floats(len(p.bond.CashFlows)+len(p.stretches)))
	}
	cost := p.Cost(run.Level)
	for _, array := range [buffers]*[]float64{&s.values, &s.gain, &s.indices, &s.spare, &s.term} {
		*array = space.Floats(cost.Nodes)
	}
	for i := range s.indices {
		s.indices[i] = float64(i)
	}
	var erratic float64
	for k := len(p.stretches) - 1; k >= 0; k-- {
		steps, h, half := p.stretches[k].grid(run.Level)
		s.regrid(k, h, int(half))
		if err := s.setGain(space, k); err != nil {
			return err
		}
		erratic += s.exercise(k) / (steps * steps * steps * steps)
		if err := s.march(space, int(steps)); err != nil {
			return err
		}
	}
	rounding := p.magnitude * (2e-13 + 1e-16*float64(cost.TimeSteps)) // of kernel.Exp, and of the steps
	out.Report(0, scheme.Reading{Value: s.values[len(s.values)/2], Truncation: erraticShare * erratic, Noise: p.clipping + rounding}, &models.Greeks{})
	return nil
}

// erraticShare sizes the error of eighth order that a kink's place in its cell leaves.
const erraticShare = 0.01

// regrid moves the value of holding on to the grid of that stretch. Beyond the last grid's ends it is level.
func (s *solver) regrid(k int, h float64, half int) {
	held := s.spare[:2*half+1]
	if k+1 < len(s.stretches) {
		stride, middle := s.stretches[k+1].shrink*h/s.h, float64(len(s.values)/2)
		last := float64(len(s.values) - lattice.Width + lattice.Below)
		for i := range held {
			position := middle + float64(i-half)*stride
			if position < lattice.Below {
				position = lattice.Below
			} else if position > last {
				position = last
			}
			cell := int(position)
			held[i] = lattice.Interpolate(s.values[cell-lattice.Below:], position-float64(cell))
		}
	}
	s.values, s.spare, s.h = held, s.values, h
}

// setGain adds up the payments of exercise at a stretch's end, less the value of holding on.
// A payment whose duration exceeds the numeraire's by d is worth exp(-d sigma y - (d sigma spread)^2 / 2) times its worth today.
func (s *solver) setGain(space *scheme.Workspace, k int) error {
	at, nodes := &s.stretches[k], len(s.values)
	gain, term, lowest := s.gain[:nodes], s.term[:nodes], -s.h*float64(nodes/2)
	add := func(sum []float64, sign, worth, duration float64) {
		slope := s.sigma * (duration - at.duration)
		kernel.Line(term, s.indices, -slope*(lowest+slope*at.spread*at.spread/2), -slope*s.h)
		kernel.Exp(term, term, 1)
		kernel.Combine(gain, sum, term, sign, worth)
	}
	add(s.values, -1, s.strikes[k], 0)
	for j := at.first; j < len(s.flows); j++ {
		add(gain, 1, s.flows[j], s.model.Duration(s.bond.CashFlows[j].Time-at.end))
		if err := space.Spend(paymentWork + paymentNodeWork*float64(nodes)); err != nil {
			return err
		}
	}
	return nil
}

// exercise takes the gain where it is positive, and corrects for each kink's place in its cell.
// It returns the kinks' worth: the gain over a standard deviation of the stretch, times the chance of ending that near.
func (s *solver) exercise(k int) (kinks float64) {
	at, values, gain := &s.stretches[k], s.values, s.gain[:len(s.values)]
	for i, g := range gain {
		if g > 0 {
			values[i] += g
		}
	}
	for i := lattice.Below; i+lattice.Width-lattice.Below <= len(gain); i++ {
		if (gain[i] > 0) == (gain[i+1] > 0) {
			continue
		}
		around, sign := gain[i-lattice.Below:], math.Copysign(1, gain[i+1]-gain[i])
		// The two branches meet there, so an error in the place enters only squared.
		theta := root.Between(func(theta float64) float64 { return lattice.Interpolate(around, theta) }, 0, 1, gain[i], gain[i+1], 1e-7)
		lattice.CorrectInCell(values, float64(i), float64(i)+theta, func(node int) float64 { return sign * gain[node] })
		z := (float64(i-len(gain)/2) + theta) * s.h / at.spread
		kinks += math.Abs(gain[i+1]-gain[i]) / s.h * at.variance / at.spread * math.Exp(-z*z/2)
	}
	return kinks
}

// march steps back through a stretch. The nodes at each end stand still.
func (s *solver) march(space *scheme.Workspace, steps int) error {
	values, spare := s.values, s.spare[:len(s.values)]
	copy(spare, values)
	inner := len(values) - pass
	for left := steps; left > 0; values, spare = spare, values {
		if left%pass == 0 {
			lattice.FourSteps(spare[pass:inner], values, lattice.Weight)
			left -= pass
		} else {
			kernel.Diffuse(spare[pass:inner], values[pass-1:], lattice.Weight)
			left--
		}
		if left%64 == 0 {
			if steps > 128 { // only in so many can values decay to subnormals
				kernel.Flush(spare)
			}
			if err := space.Spend(stepWork * float64(min(steps, 64)*len(values))); err != nil {
				return err
			}
		}
	}
	s.values, s.spare = values, spare
	return nil
}
