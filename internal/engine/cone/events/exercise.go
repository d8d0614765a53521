package events

import (
	"math"

	"boundless/internal/engine/kernel"
	"boundless/internal/engine/profile"
)

// earlyExercise holds the values on a grid at or above the payoff.
type earlyExercise struct {
	*grid
	fixed  *fixedBoundaries
	payoff *profile.Payoff
	// triggered is true if the layer has a barrier of any kind.
	triggered bool
	// active is true while the holder may exercise.
	active bool
	// obstacle is room for the payoff at the nodes.
	obstacle   []float64
	boundaries []exerciseBoundary
}

// fillObstacle writes the payoff at the current nodes into obstacle, and -Inf where exercise is worthless.
func (e *earlyExercise) fillObstacle() {
	paid, start := e.payoff, e.low
	if paid.Vanilla {
		kernel.Line(e.obstacle[start:e.high+1], e.spots[start:], e.discount*paid.Line.Constant, e.discount*paid.Line.Scale*e.factor)
		return
	}
	for k := range paid.Pieces {
		piece := &paid.Pieces[k]
		end := int(min(max(math.Ceil((paid.Starts[k+1]-e.origin)/e.stage.h), float64(start)), float64(e.high+1)))
		switch {
		case paid.Worthless(k):
			kernel.Line(e.obstacle[start:end], e.spots[start:], math.Inf(-1), 0)
		case piece.Affine():
			kernel.Line(e.obstacle[start:end], e.spots[start:], e.discount*piece.Constant, e.discount*piece.Scale*e.factor)
		default:
			for node := start; node < end; node++ {
				e.obstacle[node] = e.discount * piece.At(e.factor*e.spots[node])
			}
		}
		start = end
	}
}

// raiseToPayoff exercises at every node where that pays.
func (e *earlyExercise) raiseToPayoff() {
	e.fillObstacle()
	kernel.RaiseTo(e.values[e.low:e.high+1], e.obstacle[e.low:], 1)
}

// atLeastPayoff returns a node's value once the holder has had the chance to exercise.
func (e *earlyExercise) atLeastPayoff(node int, value float64) float64 {
	if !e.active {
		return value
	}
	return max(value, e.discount*e.payoff.At(e.factor*e.spots[node]))
}

// taken reports whether a value is no more than the payoff, up to rounding.
func (e *earlyExercise) taken(value, payoff float64) bool {
	return value-payoff <= rounding*math.Abs(value)+e.slack()
}

// rounding is the relative error below which a value counts as the payoff.
const rounding = 1e-12

func (e *earlyExercise) slack() float64 {
	return rounding * e.discount * math.Abs(e.payoff.Line.Constant)
}

// exercisedAt reports whether the holder exercises at y on the current level.
func (e *earlyExercise) exercisedAt(y, spot float64) bool {
	position := (y - e.origin) / e.stage.h
	if !e.active || !(position >= float64(e.low) && position < float64(e.high)) {
		return false
	}
	for _, f := range e.boundaries {
		if inside := float64(f.side) * (position - f.position()); math.Abs(inside) < 1 {
			return inside <= 0
		}
	}
	low, high := e.fixed.alive()
	paid := e.payoff.PieceAt(spot)
	if paid.Scale == 0 && paid.Constant == 0 && !e.payoff.Signed {
		return false
	}
	for _, node := range [2]int{int(position), int(position) + 1} {
		if node < low || node > high || !e.taken(e.values[node], e.discount*paid.At(e.factor*e.spots[node])) {
			return false
		}
	}
	return true
}

// besideBoundary returns the value at y from the curve of an exercise boundary within two nodes
// on the holding side. Its error vanishes with the premium over the payoff,
// which a polynomial's can exceed, so that every level would seem exercised.
func (e *earlyExercise) besideBoundary(y, spot float64) (value float64, ok bool) {
	position := (y - e.origin) / e.stage.h
	for _, f := range e.boundaries {
		if distance := float64(f.side) * (position - f.position()); distance > 0 && distance < f.distance+1 {
			return e.discount*f.piece.At(spot) + f.c*premiumShape(distance, f.k, f.m), true
		}
	}
	return 0, false
}

// unfollowedPremium bounds the error at y from an exercise boundary close by that
// no exercise boundary follows. Levels may agree on such a spot being exercised when it is not.
func (e *earlyExercise) unfollowedPremium(y float64, followed []boundary) float64 {
	const reach = 2 // nodes
	node := int(math.Round((y - e.origin) / e.stage.h))
	low, high := e.fixed.alive()
	if !e.active || node-reach < low || node+reach > high {
		return 0
	}
	for _, b := range followed {
		if max(b.first-node, node-b.first) <= reach+2 {
			return 0
		}
	}
	exercised, premium := false, 0.0
	for i := node - reach; i <= node+reach; i++ {
		paid := e.atLeastPayoff(i, math.Inf(-1))
		exercised = exercised || (paid != 0 && e.taken(e.values[i], paid))
		premium = max(premium, e.values[i]-paid)
	}
	if !exercised {
		return 0
	}
	return premium / 4
}
