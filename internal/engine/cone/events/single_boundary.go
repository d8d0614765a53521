package events

import (
	"math"

	"boundless/internal/engine/kernel"
)

// single reports whether exercise is known to fill one whole side of the
// exercise boundary being followed, as for a vanilla with no barrier or negative rate.
func (e *earlyExercise) single() bool {
	return len(e.boundaries) == 1 && e.payoff.Vanilla && !e.triggered &&
		e.rate >= 0 && e.yield >= 0 && float64(e.boundaries[0].side)*e.payoff.Line.Scale < 0
}

// marchSingle is the stepper's loop for a lone exercise boundary under one volatility, where most
// of an American's time goes. It skips the exercised side, and starts each fit
// from the place that the exercise boundary's speed predicts. It takes steps until the
// count is reached or the exercise boundary does anything unusual, and leaves the level as
// step would.
func (e *earlyExercise) marchSingle(until int, atZero float64) {
	st, f, line := e.stage, &e.boundaries[0], &e.payoff.Line
	side, h, weight := f.side, st.h, st.weight
	spots, perVariance, yield := e.spots, h*h/e.variance, e.yield
	for e.steps < until && f.first-4 >= e.low && f.first+4 <= e.high {
		first, values, next := f.first, e.values, e.next
		low, high := e.low+1, first
		if side > 0 {
			low, high = first+1, e.high
		}
		kernel.Diffuse(next[low:high], values[low-1:], weight)
		next[first] = values[first] + weight*(f.ghost+values[first+side]-2*values[first])
		e.advance(atZero)
		constant, slope := e.discount*line.Constant, e.discount*line.Scale*e.factor

		// The same fit as solveShape's, with the prediction as its first guess.
		a := f.distance + f.speed
		node := first
		if a < 0.5 {
			node, a = first+side, a+1
		}
		x := -float64(side) * a * h
		c := perVariance * (e.rate*constant + yield*slope*spots[node]*(1+x*(1+x*(0.5+x*(1.0/6)))))
		perRoot := 1 / math.Sqrt(c)
		move, bend, twist := improveShape(a,
			perRoot*math.Sqrt(next[node]-(constant+slope*spots[node])),
			perRoot*math.Sqrt(next[node+side]-(constant+slope*spots[node+side])),
			perRoot*math.Sqrt(next[node+2*side]-(constant+slope*spots[node+2*side])))
		a += move
		if !(math.Abs(move) < 0.03 && a > 0.45 && a < 2.4 && bend > leastBend && bend < mostBend) {
			e.fillExercised(first)
			e.follow(0)
			return
		}
		if a > 1.5 {
			node, a = node-side, a-1
			next[node] = constant + slope*spots[node] + c*premiumShape(a, bend, twist)
		}
		f.first, f.distance, f.speed = node, a, f.speed+move
		f.c, f.k, f.m = c, bend, twist
		f.ghost = constant + slope*spots[node-side] + c*premiumShape(a-1, bend, twist)
	}
	e.fillExercised(f.first)
	if f.distance > 1 {
		e.values[f.first-side] = f.ghost
	}
}

// fillExercised writes the payoff on the nodes behind that one, which marchSingle skips.
func (e *earlyExercise) fillExercised(first int) {
	low, high := first+1, e.high+1
	if e.boundaries[0].side > 0 {
		low, high = e.low, first
	}
	line := &e.payoff.Line
	kernel.Line(e.values[low:high], e.spots[low:], e.discount*line.Constant, e.discount*line.Scale*e.factor)
}
