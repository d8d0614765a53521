package engine

import (
	"math"

	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// mostStalls is how many levels the engine spends on Greeks that no longer improve.
const mostStalls = 3

// source yields some of a valuation's outputs at any level: the plan's own
// solve, or the reruns that bump one parameter.
type source struct {
	// bump is nil for the own solve.
	bump *bump
	// outputs hold the last level's readings, and sequences follow each of them.
	outputs   scheme.Outputs
	sequences []scheme.Sequence
	// closest is the least ratio so far of a Greek's estimate to its tolerance,
	// and stalls counts the levels that did not improve on it.
	closest float64
	stalls  int
	// settled are the Greeks that are within their tolerance at every point.
	settled models.GreekSet
}

// solve is one run of a plan, and where its outputs go.
type solve struct {
	plan scheme.Plan
	run  scheme.Run
	out  scheme.Outputs
}

// refine solves level after level, until every output of the sources is within its tolerance or cannot be.
func (v *valuation) refine(sources ...*source) error {
	solveOne := func(i int, space *scheme.Workspace) error {
		s := &v.solves[i]
		for k := range s.out {
			s.out[k].Given = false
		}
		return s.plan.Solve(space, s.run, s.out)
	}
	for level := 0; len(sources) > 0 && level <= scheme.MaxLevel; level++ {
		v.solves = v.solves[:0]
		for _, s := range sources {
			if s.bump == nil {
				v.solves = append(v.solves, solve{v.plan, scheme.Run{Level: level, Market: v.problem.Market, Settled: s.settled}, s.outputs})
				continue
			}
			if err := s.bump.prepare(v, level); err != nil {
				return err
			}
			v.solves = append(v.solves, s.bump.reruns...)
		}
		cost := v.cost(level)
		if sources[0].bump != nil {
			cost.Work *= 1 - v.traits.RerunSaving
		}
		for _, s := range v.solves {
			if s.plan != v.plan {
				other := s.plan.Cost(level)
				cost.Work, cost.Bytes = max(cost.Work, other.Work), max(cost.Bytes, other.Bytes)
			}
		}
		if level >= v.required && !v.job.affords(float64(len(v.solves))*cost.Work+v.reserved, cost) {
			v.limited = true
			break
		}
		if err := v.job.run(cost, len(v.solves), solveOne); err != nil {
			return err
		}
		if !models.Finite(v.solves[0].out[0].Value) {
			return errOverflow
		}
		if sources[0].bump == nil {
			v.finest = cost
		}
		open := sources[:0]
		for _, s := range sources {
			if !v.absorb(s) {
				open = append(open, s)
			}
		}
		sources = open
	}
	return nil
}

// absorb takes in a source's readings at a level, and reports whether it has no need of another.
func (v *valuation) absorb(s *source) (done bool) {
	c := &v.traits.Convergence
	priced, worst := true, 0.0
	var price scheme.Reading
	var open models.GreekSet
	for i := range s.outputs {
		output, sequence := &s.outputs[i], &s.sequences[i]
		if s.bump != nil {
			price = s.bump.read(output)
		} else if output.Greek == 0 {
			price = output.Reading
		}
		if !output.Given {
			if !s.settled.Has(output.Greek) {
				*sequence, open = scheme.Sequence{}, open|output.Greek
			}
			continue
		}
		spot, allowance := v.at(output.Point)
		reading := output.Reading
		if output.Greek != 0 {
			v.addErrorsOfPrice(&reading, output.Quantity, allowance.perPrice(output.Quantity, spot), &price)
		}
		sequence.Add(reading, c)
		if config := &v.job.engine.config; config.Trace != nil && sequence.Levels >= scheme.LevelsToEstimate {
			config.Trace(Estimate{output.Quantity, *c, *sequence, float64(config.MaxWork) - v.job.budget})
		}
		tolerance := allowance.Of(output.Quantity, spot, sequence.Value)
		if output.Greek != 0 && v.traits.GreekTolerance > 0 {
			tolerance *= min(1, v.traits.GreekTolerance/v.allowance.relative)
		}
		switch {
		case sequence.Settled(c, tolerance):
			continue
		case output.Greek == 0 || sequence.Levels < scheme.LevelsToEstimate:
			priced = false
		default:
			worst = max(worst, sequence.Estimate(c)/tolerance)
		}
		open |= output.Greek
	}
	switch s.settled = models.ParameterGreeks &^ open; {
	case v.required == 1:
		return true
	case !priced:
		return false
	case s.closest == 0 || worst < s.closest/1.2:
		s.closest = worst
	default:
		s.stalls++
	}
	return !(worst > 0) || s.stalls >= mostStalls
}

// addErrorsOfPrice gives a Greek its share of the errors that the levels of its price do not show.
func (v *valuation) addErrorsOfPrice(greek *scheme.Reading, q models.Quantity, perPrice float64, price *scheme.Reading) {
	greek.Noise += perPrice*noiseGain*price.Noise + v.traits.GreekRounding*math.Abs(greek.Value)
	greek.Truncation += perPrice * v.traits.Roughness * price.Truncation
	if price.Unresolved > 0 {
		greek.Truncation += perPrice * price.Unresolved / math.Pow(price.Width, q.Order())
	}
}
