package european

import (
	"math"

	"boundless/internal/engine/cone/internal/lattice"
	"boundless/internal/engine/kernel"
	"boundless/internal/engine/scheme"
	"boundless/internal/engine/tail"
	"boundless/internal/models"
)

// vector is the number of spare nodes after the last, so that a step can run on to a whole number of vectors.
const vector = 8

// rounding is the relative error that a few operations leave in a result.
const rounding = 1e-15

// Solve implements scheme.Plan.
func (p *plan) Solve(space *scheme.Workspace, run scheme.Run, out scheme.Outputs) error {
	g, f := p.grid(run.Level), p.own
	if run.Rerun {
		f = p.frame(run.Market)
	}
	nodes := g.high - g.low + 1
	values, spare := space.Floats(nodes + vector)[:nodes], space.Floats(nodes + vector)[:nodes]
	payoff := projection{
		payoff: &p.payoff, values: values, spot: f.spot, centre: f.centre,
		h: lattice.Spacing(f.variance / float64(g.steps)), middle: -g.low,
		ownCentre: p.own.centre, ownH: lattice.Spacing(p.own.variance / float64(g.steps)),
	}
	t := tip{plan: p, frame: &f, h: payoff.h, middle: -g.low, rounding: rounding * (8 + float64(g.steps)/16)}
	if p.payoff.integrated {
		payoff.integrate()
	} else {
		t.level = payoff.sample(spare)
	}
	for _, value := range values {
		if size := math.Abs(value); size > t.clipping {
			t.clipping = size
		}
	}
	t.clipping = max(t.clipping, p.magnitude/f.numeraire) * tail.Escape(g.stdDevs)

	var err error
	if t.values, err = march(space, &g, values, spare); err != nil {
		return err
	}
	// A kink's place in its cell leaves an erratic error of eighth order. Its size was fitted with the constants of Traits.
	const erratic = 0.025
	square := 9 / (float64(g.steps) * float64(g.steps)) // of h^2, in standard deviations
	greeks, wanted := models.Greeks{Known: models.Delta | models.Gamma}, out.Greeks()
	for i, spot := range p.problem.Spots {
		var price scheme.Reading
		price, greeks.Deltas[0], greeks.Gammas[0][0] = t.at(spot)
		price.Truncation = erratic * square * square * max(p.size, math.Abs(price.Value))
		if wanted&^(models.Delta|models.Gamma) != 0 {
			run.Market.SetEuropeanGreeks(&models.Vector{spot}, p.problem.Contract.Expiry, price.Value, &greeks)
		}
		out.Report(i, price, &greeks)
	}
	return nil
}

// march steps from expiry to today, and returns the buffer that holds the tip.
// The end nodes stand still until the cone from the tip reaches them, and from
// then on each step drops one.
func march(space *scheme.Workspace, g *grid, values, spare []float64) ([]float64, error) {
	copy(spare, values)
	reach := g.keepLow - g.low
	for left, pass := g.steps, 1; left > 0; pass++ {
		stride := 4
		if left%4 != 0 {
			stride = 1
		}
		left -= stride
		low := max(reach-left, stride)
		inner, around := spare[low:len(spare)-low], values[low-stride:]
		if low > stride || reach-left == stride { // what lies beyond is never read again
			inner, around = inner[:(len(inner)+vector-1)/vector*vector], around[:cap(around)]
		}
		if stride == 1 {
			kernel.Diffuse(inner, around, lattice.Weight)
		} else {
			lattice.FourSteps(inner, around, lattice.Weight)
		}
		values, spare = spare, values
		if pass%16 == 0 {
			if len(values) > 300 { // only so far from a kink can values decay to subnormals
				kernel.Flush(inner)
			}
			if err := space.Spend(8 * float64(len(inner))); err != nil {
				return nil, err
			}
		}
	}
	return values, nil
}

// tip turns the nodes that are left into money.
type tip struct {
	plan   *plan
	frame  *frame
	values []float64
	middle int
	h      float64
	// level was taken off every value; clipping bounds the error from the cone's clipped sides.
	level, clipping float64
	// rounding is the relative error that the steps leave.
	rounding float64
}

func (t *tip) at(spot float64) (price scheme.Reading, delta, gamma float64) {
	// value, first and second are the grid's value and its derivatives by node at x.
	var x, value, first, second float64
	if spot == t.frame.spot {
		value = t.values[t.middle]
		first, second = lattice.Central(t.values[t.middle-lattice.Reach:])
	} else {
		x = math.Log(spot / t.frame.spot)
		position := x/t.h + float64(t.middle)
		start := int(position) - (readReach - 1)
		value, first, second = lattice.Uniform(t.values[start:start+2*readReach], position-float64(start))
	}
	tilt, scale := t.plan.payoff.tilt, t.frame.numeraire
	if tilt != 0 {
		scale *= math.Exp(tilt * x)
	}
	value, first, second = scale*(value+t.level), scale*first/t.h, scale*second/(t.h*t.h)
	first, second = first+tilt*value, second+tilt*(2*first+tilt*value)
	price.Value = value + t.plan.payoff.offset*t.frame.discount
	delta, gamma = lattice.InSpot(spot, first, second)
	// The kinks' places are known only to the rounding of the logs that give them.
	misplaced := math.Abs(first) * (1 + math.Abs(t.frame.centre) + math.Abs(x))
	price.Noise = scale*t.clipping + t.rounding*(math.Abs(value)+scale*math.Abs(t.level)) + rounding*misplaced
	return price, delta, gamma
}
