package events

import "math"

// exerciseBoundary is a boundary where exercise gives way to holding.
//
// The value leaves the payoff g there with the same slope, and the pricing
// equation fixes its curvature. At a distance x, in nodes,
//
//	value - g = c (x + k x^2 + m x^3)^2,   c = h^2 (-Lg) / sigma^2
//
// where -Lg is the rate at which waiting loses money. Three stepped nodes give the
// exerciseBoundary's place, k and m, and with them the nearest node to fifth order.
type exerciseBoundary struct {
	boundary
	// speed is the last step's change in the distance to a fixed node.
	speed float64
	// c, k and m are those of the last fit.
	c, k, m float64
	// uncovered is true if that fit set the first node, which had lain too close to be stepped.
	uncovered bool
}

// Outside these bounds on k the nodes do not lie on such a curve: the exercise boundary
// is moving too fast for the grid, and the plain maximum takes over.
const (
	leastBend = -0.2
	mostBend  = 1.0
)

// follow fits the exercise boundaries from that index on, and forgets those that do not fit.
func (e *earlyExercise) follow(from int) {
	count := len(e.boundaries)
	for i := len(e.boundaries) - 1; i >= from; i-- {
		if f := &e.boundaries[i]; !e.fit(f) {
			e.values[f.first] = e.atLeastPayoff(f.first, e.values[f.first])
			last := len(e.boundaries) - 1
			e.boundaries[i], e.boundaries = e.boundaries[last], e.boundaries[:last]
		}
	}
	// A fixed boundary takes over from an exercise boundary that has reached it.
	if len(e.boundaries) < count && from == 0 && len(e.fixed.boundaries) > 0 {
		e.fixed.impose(true)
	}
}

// inherit carries the last stage's exercise boundaries to the new nodes, on which a narrow band might not show.
func (e *earlyExercise) inherit(old *snapshot) {
	for _, b := range old.boundaries {
		position := (old.origin + b.position()*old.spacing() - e.origin) / e.stage.h
		if b.piece != nil && position > 2 && position < float64(e.high-2) {
			b.first = b.side * int(math.Ceil(float64(b.side)*position+0.5))
			b.distance = float64(b.side) * (float64(b.first) - position)
			e.boundaries = append(e.boundaries, exerciseBoundary{boundary: b})
		}
	}
}

// find looks for exercise boundaries that are not being followed.
func (e *earlyExercise) find() {
	if e.single() {
		return
	}
	low, high := e.fixed.alive()
	if high-low < 4 {
		return
	}
	if e.oneSided() && len(e.boundaries) == 0 {
		e.findSingle()
		return
	}
	e.fillObstacle()
	known := len(e.boundaries)
	values, obstacle := e.values[low:high+1], e.obstacle[low:high+1]
	was, slack := e.taken(values[0], obstacle[0]), e.slack()
	for i, value := range values {
		if (value-obstacle[i] <= rounding*math.Abs(value)+slack) == was {
			continue
		}
		f := exerciseBoundary{boundary: boundary{side: 1, first: low + i, distance: 0.5}}
		if !was {
			f.side, f.first = -1, f.first-1
		}
		was = !was
		f.piece = e.payoff.PieceAt(e.factor * e.spots[f.first-f.side])
		if !e.crowded(&f) {
			e.boundaries = append(e.boundaries, f)
		}
	}
	// All are listed before any is fitted, so that the two exercise boundaries of a narrow band see each other.
	e.follow(known)
}

// crowded reports whether an exercise boundary is already followed where a new exercise boundary would be.
func (e *earlyExercise) crowded(f *exerciseBoundary) bool {
	const nodes = 3
	for _, other := range e.boundaries {
		if other.side == f.side && max(other.first-f.first, f.first-other.first) <= nodes {
			return true
		}
	}
	return false
}

// fit places an exercise boundary from its first three nodes, and sets the nodes nearer to it.
func (e *earlyExercise) fit(f *exerciseBoundary) bool {
	low, high := e.fixed.alive()
	side, h, wasFirst, wasDistance := f.side, e.stage.h, f.first, f.distance
	paid := func(node int) float64 {
		if f.piece.Affine() {
			return e.discount * (f.piece.Constant + f.piece.Scale*e.factor*e.spots[node])
		}
		return e.discount * f.piece.At(e.factor*e.spots[node])
	}
	for range 3 {
		if f.first-3 < e.low || f.first+3 > e.high || min(f.first, f.first+2*side) < low || max(f.first, f.first+2*side) > high {
			return false
		}
		x := -float64(side) * f.distance * h
		spot := e.factor * e.spots[f.first] * (1 + x*(1+x*(0.5+x*(1.0/6))))
		c := e.discount * h * h * e.curvature(f, spot)
		nearer, further := e.values[f.first]-paid(f.first), e.values[f.first+side]-paid(f.first+side)
		if !(c > 0 && further > nearer) {
			return false
		}
		var distance, bend, twist float64
		if nearer > 0 {
			perC, furthest := 1/c, e.values[f.first+2*side]-paid(f.first+2*side)
			distance, bend, twist = solveShape(math.Sqrt(nearer*perC), math.Sqrt(further*perC), math.Sqrt(furthest*perC))
		}
		if distance < 0.5 {
			e.values[f.first] = max(e.values[f.first], paid(f.first))
			f.first, f.distance = f.first+side, distance+1
			continue
		}
		if distance > 2.5 || bend < leastBend || bend > mostBend || !e.roomFor(f, spot) {
			return false
		}
		first := f.first
		if distance > 1.5 {
			first, distance = first-side, distance-1
		}
		// Behind the exercise boundary lies exercise, or else close by a fixed boundary or the other exercise boundary of a band.
		behind, nearest := first-2*side, first-side
		gap := e.gapBehind(f, float64(first)-float64(side)*distance)
		if gap <= 0 || (math.IsInf(gap, 1) && e.values[behind]-paid(behind) > 0.01*c) {
			return false
		}
		shared := gap < 1-distance
		if f.uncovered = first != f.first; f.uncovered {
			e.values[first] = paid(first) + c*premiumShape(distance, bend, twist)
		}
		f.c, f.k, f.m = c, bend, twist
		f.speed = distance - float64(side*(first-wasFirst)) - wasDistance
		f.first, f.distance, f.ghost = first, distance, paid(nearest)+c*premiumShape(distance-1, bend, twist)
		if distance > 1 {
			e.values[nearest] = f.ghost
		} else if !shared {
			e.values[nearest] = paid(nearest)
		}
		return true
	}
	return false
}

// gapBehind is the distance, in nodes, from an exercise boundary at that position back to
// the boundary at which the exercise ends again. It is +Inf if none is close.
func (e *earlyExercise) gapBehind(f *exerciseBoundary, position float64) float64 {
	for i := range e.boundaries {
		if other := &e.boundaries[i]; other.side != f.side {
			if gap := float64(f.side) * (position - other.position()); math.Abs(gap) < 3 {
				return gap
			}
		}
	}
	for i := range e.fixed.boundaries {
		if w := &e.fixed.boundaries[i]; w.side == f.side && (w.live || w.covered) {
			if gap := float64(f.side) * (position - w.position()); math.Abs(gap) < 3 {
				if !w.paysPayoff {
					return 0
				}
				return gap
			}
		}
	}
	return math.Inf(1)
}

// solveShape finds a, k and m such that x + k x^2 + m x^3 takes the three values at x = a, a + 1 and a + 2.
func solveShape(root0, root1, root2 float64) (a, k, m float64) {
	// With m = 0 the first two give a quadratic equation.
	excess, linear := root1-root0-1, 1-2*root0
	a = (math.Sqrt(linear*linear+4*(2+excess)*root0) - linear) / (4 + 2*excess)
	if a < 0.25 {
		return a, 0, 0
	}
	move, k, m := improveShape(a, root0, root1, root2)
	if !(math.Abs(move) < 0.3) {
		return a, excess / (2*a + 1), 0 // the third node is too far out to help
	}
	return a + move, k, m
}

// improveShape takes one Newton step from a guess a. At the right place
// k + m x = root/x^2 - 1/x is a straight line, and its second difference is 0.
func improveShape(a, root0, root1, root2 float64) (move, k, m float64) {
	line := func(root, inverse float64) (value, slope float64) {
		return (root*inverse - 1) * inverse, (1 - 2*root*inverse) * inverse * inverse
	}
	at0, slope0 := line(root0, 1/a)
	at1, slope1 := line(root1, 1/(a+1))
	at2, slope2 := line(root2, 1/(a+2))
	move = -(at0 - 2*at1 + at2) / (slope0 - 2*slope1 + slope2)
	at1, at2 = at1+move*slope1, at2+move*slope2
	m = at2 - at1
	return move, at1 - m*(a+move+1), m
}

// premiumShape is (value - g) / c at a distance x from an exercise boundary.
func premiumShape(x, k, m float64) float64 {
	x += (k + m*x) * x * x
	return x * x
}

// roomFor reports whether an exercise boundary at spot still lies on its piece,
// clear of its singular point and of any peak that the value touches.
func (e *earlyExercise) roomFor(f *exerciseBoundary, spot float64) bool {
	if e.payoff.Vanilla {
		return true
	}
	if f.piece.Singular() && math.Abs(spot-f.piece.Origin) < 5*e.stage.h*spot {
		return false
	}
	for i := range e.fixed.boundaries {
		if w := &e.fixed.boundaries[i]; w.live && w.side != f.side && !w.barrier && f.side*(w.first-f.first) >= 0 && f.side*(w.first-f.first) <= 2 {
			return false
		}
	}
	return e.payoff.PieceAt(spot) == f.piece
}

// curvature is -Lg / sigma^2 at spot: half the second derivative, in y, by which the value leaves the payoff.
func (e *earlyExercise) curvature(f *exerciseBoundary, spot float64) float64 {
	variance, yield := e.variance, e.yield
	if e.local.surface != nil {
		variance = e.local.varianceAt(f.position())
	}
	if f.piece.Affine() {
		return (e.rate*f.piece.Constant + yield*f.piece.Scale*spot) / variance
	}
	first, second := f.piece.Derivatives(spot)
	return (e.rate*f.piece.At(spot)-(e.rate-yield)*spot*first)/variance - spot*spot*second/2
}

// covers reports whether an exercise boundary that faces the same way lies among the nodes that a fixed boundary's polynomial would use.
func (e *earlyExercise) covers(w *fixedBoundary) bool {
	for i := range e.boundaries {
		f := &e.boundaries[i]
		if gap := float64(w.side) * (f.position() - w.position()); f.side == w.side && w.paysPayoff && gap > -1 && gap < 5 {
			return true
		}
	}
	return false
}
