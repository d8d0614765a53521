package events

import (
	"math"

	"boundless/internal/engine/cone/internal/lattice"
	"boundless/internal/engine/kernel"
	"boundless/internal/models"
)

// oneSided reports whether any exercise fills one whole side of its boundary, as for a vanilla with no barrier or negative rate.
func (e *earlyExercise) oneSided() bool {
	return e.payoff.Vanilla && len(e.payoff.Pieces) == 2 && !e.triggered && e.rate >= 0 && e.yield >= 0
}

// single reports whether that boundary is the one being followed.
func (e *earlyExercise) single() bool {
	return len(e.boundaries) == 1 && e.oneSided() && float64(e.boundaries[0].side)*e.payoff.Line.Scale < 0
}

// findSingle looks for it from the strike on into the money.
func (e *earlyExercise) findSingle() {
	line, side := &e.payoff.Line, 1
	if line.Scale > 0 {
		side = -1
	}
	constant, slope, slack := e.discount*line.Constant, e.discount*line.Scale*e.factor, e.slack()
	strike := int(min(max((e.payoff.Starts[1]-e.origin)/e.stage.h, float64(e.low)), float64(e.high)))
	for node := min(strike+(1-side)/2, e.high); node >= e.low && node <= e.high; node -= side {
		if value := e.values[node]; value-(constant+slope*e.spots[node]) > rounding*value+slack {
			continue
		}
		if first := node + side; first > e.low && first < e.high {
			e.boundaries = append(e.boundaries, exerciseBoundary{boundary: boundary{side: side, first: first, distance: 0.5, piece: e.payoff.PieceAt(e.factor * e.spots[node])}})
			e.follow(0)
		}
		return
	}
}

// marchSingle is the stepper's loop for a lone exercise boundary under one volatility, where most
// of an American's time goes. It skips the exercised side, where it keeps only the ghosts. It takes
// steps until the count is reached or the boundary does anything unusual, and leaves the level as step would.
//
// Each step waits for the last one's ghost, so the fit is arranged for a short chain. The root of the
// premium is a cubic in the node, with the slope sqrt(c) at its zero. The boundary's speed predicts
// that place well enough for the slope to fix the cubic's last coefficient, and the cubic then corrects the place.
func (e *earlyExercise) marchSingle(until int, atZero float64) {
	st, f, line := e.stage, &e.boundaries[0], &e.payoff.Line
	side, weight, spots := f.side, st.weight, e.spots
	toward, perVariance, perSquare := -float64(side)*st.h, st.h*st.h/e.variance, 1/(st.h*st.h)
	first, distance, speed, began := f.first, f.distance, f.speed, e.steps
	if first-4 < e.low || first+4 > e.high {
		return
	}
	e.placeGhosts(f)
	// early is the prediction without the last step's correction, so that c need not wait for that.
	early := distance + speed
	var root, bend, twist float64 // sqrt(c), and the cubic's second difference and last coefficient
	for e.steps < until && first-4 >= e.low && first+4 <= e.high {
		values, next := e.values, e.next
		switch {
		case len(e.tangents) > 0:
			e.diffuseWithTangents(first, side)
		case side > 0:
			kernel.Diffuse(next[first+2:min(first+2+(e.high-first+5)&^7, len(next)-1)], values[first+1:], weight) // whole vectors are quicker
		default:
			kernel.Diffuse(next[e.low+1:first-1], values[e.low:], weight)
		}
		ghost, u0, u1, u2 := values[first-side], values[first], values[first+side], values[first+2*side]
		next[first], next[first+side] = u0+weight*(u1-2*u0)+weight*ghost, u1+weight*(u0+u2-2*u1)
		e.advanceHeld(side, atZero)
		constant, slope := e.discount*line.Constant, e.discount*line.Scale*e.factor

		node, a := first, distance+speed
		if a < 0.5 {
			node, a, early = first+side, a+1, early+1
		}
		x := toward * early
		early = a + speed
		shares := slope * spots[node] * (1 + x*(1+x*(0.5+x*(1.0/6))))
		c := perVariance * (e.rate*constant + e.yield*shares)
		root = math.Sqrt(c)
		perRoot := 1 / root
		r0 := math.Sqrt(next[node] - (constant + slope*spots[node]))
		r1 := math.Sqrt(next[node+side] - (constant + slope*spots[node+side]))
		r2 := math.Sqrt(next[node+2*side] - (constant + slope*spots[node+2*side]))
		rise := r1 - r0
		bend = r2 - r1 - rise
		twist = (root - rise + (a+0.5)*bend) * (1 / (2 + a*(6+3*a)))
		move := (r0 - a*(rise-(a+1)*(bend/2-(a+2)*twist))) * perRoot
		if k := bend/2 - 3*(a+1)*twist; !(math.Abs(move) < 0.03 && a+move > 0.45 && a < 2.4 && k > leastBend*root && k < mostBend*root) {
			f.first, f.distance, f.speed = first, distance, speed
			e.fillExercised(first)
			e.follow(0)
			e.holdTangents()
			return
		}
		// One node nearer, the cubic's differences are these.
		bend -= 6 * twist
		rise -= bend
		r0 -= rise
		next[node-side] = constant + slope*spots[node-side] + r0*r0
		if first, distance, speed = node, a+move, speed+move; len(e.tangents) > 0 {
			at := contact{constant + shares, shares, shares + 2*c*perSquare, perVariance * e.yield * shares * toward * perRoot * perRoot / 2}
			e.extendTangents(first, side, 1+int(min(distance-0.5, 1)), distance, (bend/2-3*distance*twist)*perRoot, twist*perRoot, &at)
		}
		if distance >= 1.5 {
			first, distance, early, bend = first-side, distance-1, early-1, bend-6*twist
			rise -= bend
			r0 -= rise
			next[first-side] = constant + slope*spots[first-side] + r0*r0
		}
		r0 -= rise - bend + 6*twist
		next[first-2*side] = constant + slope*spots[first-2*side] + r0*r0
	}
	if e.steps > began {
		f.first, f.distance, f.speed, f.ghost = first, distance, speed, e.values[first-side]
		f.c, f.k, f.m = root*root, (bend/2-3*distance*twist)/root, twist/root
	}
	e.keepGhosts(f)
	if e.fillExercised(first); distance > 1 {
		e.values[first-side] = f.ghost
		for k := range e.tangents {
			e.tangents[k].values[first-side] = f.tangentGhosts[k]
		}
	}
}

// diffuseWithTangents steps the holding side, where the ghosts are in place.
func (e *earlyExercise) diffuseWithTangents(first, side int) {
	low, high, end := e.low+2, first+1, e.low+1
	if side > 0 {
		low, high, end = first, min(first+(e.high-first+6)&^7, len(e.values)-2), e.high-1
	}
	u, weight, rest := e.values, e.stage.weight, e.tangents
	if len(rest) > 1 && rest[0].greek == models.Vega && math.Abs(weight-lattice.Weight) < 1e-15 {
		vega, rho := &rest[0], &rest[1]
		kernel.DiffuseWithVegaAndRho(e.next[low:high], vega.next[low:], rho.next[low:], u[low-2:], vega.values[low-1:], rho.values[low-1:],
			weight, vega.second, vega.fourth, vega.first, rho.second, rho.first, rho.decay)
		vega.next[end], rho.next[end], rest = vega.values[end], rho.values[end], rest[2:]
	} else {
		kernel.Diffuse(e.next[low:high], u[low-1:], weight)
	}
	e.next[end] = u[end] + weight*(u[end-1]+u[end+1]-2*u[end])
	for k := range rest {
		rest[k].diffuse(u, low, high, weight)
		rest[k].next[end] = rest[k].values[end]
	}
}

// advanceHeld is advance for one step, where only the end on the holding side matters.
func (g *grid) advanceHeld(side int, atZero float64) {
	if side < 0 && g.stage.grounded {
		g.advance(1, atZero)
		return
	}
	g.steps++
	g.factor, g.discount = g.factor*g.shrink, g.discount*g.growth
	left := g.stage.steps - g.steps
	g.low, g.high = min(max(g.low, g.keepLow-left), g.low+1), max(min(g.high, g.keepHigh+left), g.high-1)
	end := g.high
	if side < 0 {
		end = g.low
	}
	g.next[end] = g.values[end]
	g.values, g.next = g.next, g.values
	for k := range g.tangents {
		t := &g.tangents[k]
		t.next[end] = t.values[end]
		t.values, t.next = t.next, t.values
	}
}

// fillExercised writes the payoff on the nodes behind that one, which marchSingle skips.
func (e *earlyExercise) fillExercised(first int) {
	e.origin = e.start - float64(e.steps)*e.stage.slide
	low, high := first+1, e.high+1
	if e.boundaries[0].side > 0 {
		low, high = e.low, first
	}
	line := &e.payoff.Line
	kernel.Line(e.values[low:high], e.spots[low:], e.discount*line.Constant, e.discount*line.Scale*e.factor)
	for k := range e.tangents {
		clear(e.tangents[k].values[low:high])
	}
}
