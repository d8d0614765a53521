package events

import (
	"math"

	"boundless/internal/engine/kernel"
	"boundless/internal/models"
)

// tangentGreeks are those that can ride along with the price.
var tangentGreeks = [...]models.GreekSet{models.Vega, models.Rho, models.DividendRho}

// tangent is the value's derivative by one parameter, on the same nodes and in the same money.
//
// It obeys the value's own equation with a source: sigma (u” - u') for vega, u' - u for
// rho and -u' for dividend rho. It is 0 wherever an amount is paid. By smooth pasting,
// the exercise boundary's own movement is of second order, so it stays where the value puts it.
type tangent struct {
	greek        models.GreekSet
	values, next []float64
	// atZero is the tangent at a spot of zero, and emptied what that was at the last dividend.
	atZero, emptied float64
	// source is a step's, as a stencil on the five values around a node. near is the same on three.
	source [5]float64
	near   [3]float64
	// first, second and fourth are its weights on the central differences, without the third.
	first, second, fourth float64
	// The source is bend u'' + slope u' + decay u.
	bend, slope, decay float64
}

// setSource makes the stencils of so many of a stage's steps: the derivative of the step itself by the parameter.
func (t *tangent) setSource(st *stage, market *models.Market, steps float64) {
	switch dt, p := steps*st.dt, st.period; {
	case t.greek == models.Vega:
		t.bend = (market.AccruedVolatility(0, p.end) - market.AccruedVolatility(0, p.start)) * dt / (p.end - p.start)
		t.slope = -t.bend
	case t.greek == models.DividendRho:
		t.slope = -dt
	case market.Assets[0].Future:
		t.decay = -dt
	default:
		t.slope, t.decay = dt, -dt
	}
	// After a step of weight w, in central differences, h^2 u'' = d^2 + (w - 1/12) d^4 and h u' = d + (w - 1/6) d^3.
	second, first := t.bend/(st.h*st.h), t.slope/(2*st.h)
	fourth, third := second*(st.weight-1.0/12), first*(st.weight-1.0/6)
	second += t.decay * st.weight
	t.first, t.second, t.fourth = first, second, fourth
	t.near = [3]float64{second - first, t.decay - 2*second, second + first}
	t.source = [5]float64{fourth - third, t.near[0] - 4*fourth + 2*third, t.near[1] + 6*fourth, t.near[2] - 4*fourth - 2*third, fourth + third}
}

// diffuse steps the nodes from one up to another, which must lie two inside the values.
func (t *tangent) diffuse(values []float64, from, to int, weight float64) {
	if s := &t.source; from < to {
		kernel.DiffuseTangent(t.next[from:to], t.values[from-1:], values[from-2:], weight, s[0], s[1], s[2], s[3], s[4])
	}
}

// diffuseOne steps one node from its neighbours, with the value's given apart.
func (t *tangent) diffuseOne(node int, below, centre, above, weight float64) {
	own := t.values[node-1 : node+2]
	t.next[node] = own[1] + weight*(own[0]+own[2]-2*own[1]) + t.near[0]*below + t.near[1]*centre + t.near[2]*above
}

// contact is the value where it leaves the payoff, with its first two derivatives in y.
type contact struct {
	value, first, second float64
	// tilt is the relative growth of sqrt(c) as the boundary retreats by a node.
	tilt float64
}

// extendTangents differentiates a boundary's fit, to continue every tangent from the node at a distance a to so many nearer ones.
//
// The premium is c p^2 with p = x + k x^2 + m x^3, so a tangent is p y for a cubic y. Three nodes
// give y, and the equation at the boundary adds y' - (2k + tilt) y = -source / 2 weight.
func (e *earlyExercise) extendTangents(node, side, count int, a, k, m float64, at *contact) {
	shape := func(x float64) float64 { return x + (k+m*x)*x*x }
	per0, per1, per2, lean := 1/shape(a), 1/shape(a+1), 1/shape(a+2), 2*k+at.tilt
	perTwist, perSource := 1/(2+a*(6+3*a)+lean*a*(a+1)*(a+2)), -0.5/e.stage.weight
	for i := range e.tangents {
		t := &e.tangents[i]
		y, y1, y2 := t.values[node]*per0, t.values[node+side]*per1, t.values[node+2*side]*per2
		rise := y1 - y
		bend, source := y2-y1-rise, t.bend*at.second+t.slope*at.first+t.decay*at.value
		twist := (source*perSource + lean*(y-a*(rise-(a+1)*bend/2)) - rise + (a+0.5)*bend) * perTwist
		for j := 1; j <= count; j++ {
			bend -= 6 * twist
			rise -= bend
			y -= rise
			t.values[node-j*side] = y * shape(a-float64(j))
		}
	}
}

// diffuseTangents makes the tangents' next level on the inner nodes. Beside a boundary the value's ghost stands in for its neighbour.
func (e *earlyExercise) diffuseTangents() {
	u, weight := e.values, e.stage.weight
	for k := range e.tangents {
		t := &e.tangents[k]
		t.diffuse(u, e.low+2, e.high-1, weight)
		for _, node := range [2]int{e.low + 1, e.high - 1} {
			t.diffuseOne(node, u[node-1], u[node], u[node+1], weight)
		}
		for i := range e.boundaries {
			f := &e.boundaries[i]
			kept := e.placeGhosts(f)
			t.diffuse(u, min(f.first, f.first+f.side), max(f.first, f.first+f.side)+1, weight)
			e.removeGhosts(f, kept)
		}
	}
}

// hidden is what ghosts cover: the value on two nodes, and each tangent on one.
type hidden [2 + len(tangentGreeks)]float64

// placeGhosts continues the value by two nodes behind a boundary, and the tangents by one.
func (e *earlyExercise) placeGhosts(f *exerciseBoundary) (kept hidden) {
	nearest, behind := f.first-f.side, f.first-2*f.side
	kept[0], kept[1] = e.values[nearest], e.values[behind]
	e.values[nearest], e.values[behind] = f.ghost, e.discount*f.piece.At(e.factor*e.spots[behind])+f.c*premiumShape(f.distance-2, f.k, f.m)
	for k := range e.tangents {
		own := &e.tangents[k].values[nearest]
		kept[2+k], *own = *own, f.tangentGhosts[k]
	}
	return kept
}

func (e *earlyExercise) removeGhosts(f *exerciseBoundary, kept hidden) {
	e.values[f.first-f.side], e.values[f.first-2*f.side] = kept[0], kept[1]
	for k := range e.tangents {
		e.tangents[k].values[f.first-f.side] = kept[2+k]
	}
}

// holdTangents makes the tangents 0 where the holder exercises, and continues them up to each boundary.
func (e *earlyExercise) holdTangents() {
	if len(e.tangents) == 0 {
		return
	}
	e.fillObstacle()
	for k := range e.tangents {
		kernel.ZeroWhereTaken(e.tangents[k].values[e.low:e.high+1], e.values[e.low:], e.obstacle[e.low:], e.slack())
	}
	for i := range e.boundaries {
		f, h := &e.boundaries[i], e.stage.h
		spot := e.factor * e.spots[f.first] * math.Exp(-float64(f.side)*f.distance*h)
		first, second := f.piece.Derivatives(spot)
		at := contact{value: e.discount * f.piece.At(spot), first: e.discount * spot * first}
		at.second = at.first + e.discount*spot*spot*second + 2*f.c/(h*h)
		at.tilt = (e.curvature(f, spot*(1-float64(f.side)*h))/e.curvature(f, spot) - 1) / 2
		if f.uncovered {
			e.extendTangents(f.first+f.side, f.side, 2, f.distance+1, f.k, f.m, &at)
		} else {
			e.extendTangents(f.first, f.side, 1, f.distance, f.k, f.m, &at)
		}
		e.keepGhosts(f)
	}
}

// keepGhosts takes the tangents' ghosts from the nearest node, and leaves them there only if that is held.
func (e *earlyExercise) keepGhosts(f *exerciseBoundary) {
	for k := range e.tangents {
		nearest := &e.tangents[k].values[f.first-f.side]
		if f.tangentGhosts[k] = *nearest; f.distance <= 1 {
			*nearest = 0
		}
	}
}
