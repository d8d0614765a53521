package multi

import (
	"math"

	"boundless/internal/engine/kernel"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// tensorRamp is the half-width, in nodes, of a digital's ramps on a tensor.
const tensorRamp = 1.25

// tensorExercise lifts a tensor to the value of exercise on a date, a plane of its last two axes at a time.
type tensorExercise struct {
	terms *models.Terms
	size  float64
	space *scheme.Workspace
	grid  *tensor
	// perNode[i][k] is what a node along axis k adds to the log of asset i.
	perNode matrix
	// planes[i] holds, for each node of a plane, the factor on asset i; for a digital, the log of that.
	planes [models.MaxAssets][]float64
	// partial is a plane of scratch.
	partial []float64
	// cash is a unit of money on the date, discounted and in contract sizes.
	cash float64
}

func (e *tensorExercise) allot(widest *block) {
	plane := int(widest.nodesFrom(widest.axes - 2))
	for i := range e.planes {
		e.planes[i] = e.space.Floats(plane)
	}
	e.partial = e.space.Floats(plane)
}

// raise exercises on a date on which node 0 has these logs of the spots.
func (e *tensorExercise) raise(logs vector, interest float64) error {
	g := e.grid
	rows, columns := g.axes-2, g.axes-1
	e.cash = math.Exp(-interest) / e.size
	for i, plane := range e.planes {
		along := e.partial[:g.count(columns)]
		for j := range along {
			if along[j] = e.perNode[i][columns] * float64(g.lo[columns]+j); e.terms.Shape != models.ShapeDigital {
				along[j] = math.Exp(along[j])
			}
		}
		for j := range g.count(rows) {
			row, log := plane[j*len(along):][:len(along)], e.perNode[i][rows]*float64(g.lo[rows]+j)
			if e.terms.Shape == models.ShapeDigital {
				kernel.Line(row, along, log, 1)
			} else {
				kernel.Line(row, along, 0, math.Exp(log))
			}
		}
	}
	if e.terms.Shape == models.ShapeDigital {
		logs = e.moneyness(logs)
	}
	return e.raiseFrom(0, g.values[:int(g.nodesFrom(0))], logs)
}

func (e *tensorExercise) raiseFrom(axis int, values []float64, logs vector) error {
	g := e.grid
	if axis == g.axes-2 {
		if e.terms.Shape == models.ShapeDigital {
			e.raiseToCash(values, &logs)
		} else {
			e.raiseToGains(values, &logs)
		}
		return e.space.Spend(exerciseWork(e.terms) * float64(len(values)))
	}
	size := g.stride(axis)
	for j := range g.count(axis) {
		moved := logs
		for i := range moved {
			moved[i] += e.perNode[i][axis] * float64(g.lo[axis]+j)
		}
		if err := e.raiseFrom(axis+1, values[j*size:][:size], moved); err != nil {
			return err
		}
	}
	return nil
}

// raiseToGains joins the kernels, which take three assets. The fourth asset stands in for a missing fifth.
func (e *tensorExercise) raiseToGains(values []float64, logs *vector) {
	t, last, partial, p := e.terms, e.terms.Assets-1, e.partial[:len(values)], &e.planes
	var s, k vector // each gain is s times the plane's factor, less k
	for i := range t.Assets {
		s[i], k[i] = t.Side*t.Weights[i]*e.cash*math.Exp(logs[i]), t.Side*t.Strikes[i]*e.cash
	}
	switch {
	case t.Shape == models.ShapeBasket:
		kernel.Combine(partial, p[3], p[4], s[3], s[4])
		kernel.Combine(partial, partial, p[2], 1, s[2])
		kernel.RaiseToBasket(values, p[0], p[1], partial, s[0], s[1], 1, t.Side*t.Amount*e.cash)
	case t.Side == t.Pick:
		kernel.RaiseToHighest(values, p[0], p[1], p[2], s[0], s[1], s[2], k[0], k[1], k[2])
		kernel.RaiseToHighest(values, p[3], p[last], p[last], s[3], s[last], s[last], k[3], k[last], k[last])
	default: // the lowest gain of the later assets is minus their highest loss
		kernel.Line(partial, p[2], k[2], -s[2])
		kernel.RaiseToHighest(partial, p[3], p[last], p[last], -s[3], -s[last], -s[last], -k[3], -k[last], -k[last])
		kernel.RaiseToLowest(values, p[0], p[1], partial, s[0], s[1], -1, k[0], k[1], 0)
	}
}

// moneyness returns the logs of the spots over a digital's strikes. Of several facets that face
// the same way only the innermost binds, and the others go to infinity, or their ramps would multiply.
func (e *tensorExercise) moneyness(logs vector) vector {
	t := e.terms
	var inside vector
	for i := range t.Assets {
		logs[i] -= math.Log(max(t.Strikes[i], 0))
		inside[i] = t.Side * logs[i] / length(e.perNode[i])
		for j := range i {
			if dot(unit(e.perNode[i]), unit(e.perNode[j])) < 1-1e-12 {
				continue
			}
			if inside[i] < inside[j] {
				logs[j] = t.Side * math.Inf(1)
			} else {
				logs[i] = t.Side * math.Inf(1)
			}
		}
	}
	return logs
}

// raiseToCash spreads each facet over a ramp, as jumps does.
func (e *tensorExercise) raiseToCash(values []float64, moneyness *vector) {
	t, cash := e.terms, e.terms.Amount*e.cash
	// depths is minus how far inside its nearest facet each node is, in ramps.
	depths := e.partial[:len(values)]
	var slopes, offsets vector
	for i := range t.Assets {
		if width := tensorRamp * length(e.perNode[i]); width > 0 && !math.IsInf(moneyness[i], 0) {
			slopes[i], offsets[i] = t.Side/width, t.Side*moneyness[i]/width
		} else if offsets[i] = 1; !(t.Side*moneyness[i] > 0) {
			return
		}
	}
	p, last := &e.planes, t.Assets-1
	kernel.Line(depths, p[0], -offsets[0], -slopes[0])
	kernel.RaiseToHighest(depths, p[1], p[2], p[3], -slopes[1], -slopes[2], -slopes[3], offsets[1], offsets[2], offsets[3])
	kernel.RaiseToHighest(depths, p[last], p[last], p[last], -slopes[last], -slopes[last], -slopes[last], offsets[last], offsets[last], offsets[last])
	for at, depth := range depths {
		if depth >= 1 {
			continue
		}
		paid := 1.0
		for i := 0; depth > -1 && i < t.Assets; i++ {
			paid *= ramp(offsets[i] + slopes[i]*p[i][at])
		}
		values[at] += paid * max(cash-values[at], 0)
	}
}
