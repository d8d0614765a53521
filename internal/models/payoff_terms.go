package models

import (
	"math"
	"slices"
)

// Shape is the form of a payoff on several assets.
type Shape int

// The shapes, with s the side.
const (
	// ShapeExtreme pays max(s * the highest or lowest of Si - Ki, 0).
	ShapeExtreme Shape = iota
	// ShapeBasket pays max(s * (sum wi Si - K), 0).
	ShapeBasket
	// ShapeDigital pays cash if s * (Si - Ki) > 0 for every asset.
	ShapeDigital
)

// Terms is any payoff on several assets, in the one form that solvers read.
type Terms struct {
	Shape  Shape
	Assets int
	Side   float64
	// Pick is +1 for an extreme that takes the highest asset and -1 for the lowest.
	Pick    float64
	Strikes Vector
	// Weights are 1 except in a basket.
	Weights Vector
	// Amount is a basket's strike or a digital's cash.
	Amount float64
}

// TermsOf returns the terms of a payoff, if it is defined on several assets.
func TermsOf(payoff Payoff) (t Terms, ok bool) {
	var strikes []float64
	switch p := payoff.(type) {
	case Max:
		t, strikes = Terms{Shape: ShapeExtreme, Side: float64(p.Side), Pick: 1}, p.Strikes
	case Min:
		t, strikes = Terms{Shape: ShapeExtreme, Side: float64(p.Side), Pick: -1}, p.Strikes
	case CashOrNothing:
		t, strikes = Terms{Shape: ShapeDigital, Side: float64(p.Side), Amount: p.Cash}, p.Strikes
	case Basket:
		t = Terms{Shape: ShapeBasket, Side: float64(p.Side), Amount: p.Strike}
		t.Assets = copy(t.Weights[:], p.Weights)
	}
	for i, strike := range strikes {
		t.Assets, t.Strikes[i], t.Weights[i] = i+1, strike, 1
	}
	return t, t.Assets > 0
}

// HasRidges reports whether the payoff is the lowest of several gains, and so peaks where two tie.
func (t *Terms) HasRidges() bool { return t.Shape == ShapeExtreme && t.Side != t.Pick }

// Bound exceeds the payoff's size at these spots. It is affine in them, so it bounds a mean too.
func (t *Terms) Bound(spots Vector) float64 {
	if t.Shape == ShapeDigital {
		return math.Abs(t.Amount)
	}
	bound := math.Abs(t.Amount) + slices.Max(t.Strikes[:])
	for i, weight := range t.Weights {
		bound += math.Abs(weight) * spots[i]
	}
	return bound
}

// Affine is Constant + the sum of Slopes[i] * Si.
type Affine struct {
	Slopes   Vector
	Constant float64
}

// At evaluates the function.
func (f *Affine) At(spots Vector) float64 {
	value := f.Constant
	for i, slope := range f.Slopes {
		value += slope * spots[i]
	}
	return value
}

// Gain is sign * (Si - Ki).
func (t *Terms) Gain(i int, sign float64) Affine {
	gain := Affine{Constant: -sign * t.Strikes[i]}
	gain.Slopes[i] = sign
	return gain
}

// Lead is positive where an extreme prefers asset i to asset j.
func (t *Terms) Lead(i, j int) Affine {
	lead := Affine{Constant: t.Pick * (t.Strikes[j] - t.Strikes[i])}
	lead.Slopes[i], lead.Slopes[j] = t.Pick, -t.Pick
	return lead
}

// BasketGain is side * (sum wi Si - K).
func (t *Terms) BasketGain() Affine {
	gain := Affine{Constant: -t.Side * t.Amount}
	for i, weight := range t.Weights {
		gain.Slopes[i] = t.Side * weight
	}
	return gain
}

// Kinks returns the functions on whose zeros the payoff bends or jumps.
func (t *Terms) Kinks() (kinks []Affine) {
	if t.Shape == ShapeBasket {
		return []Affine{t.BasketGain()}
	}
	for i := range t.Assets {
		kinks = append(kinks, t.Gain(i, 1))
		for j := range i {
			if t.Shape == ShapeExtreme {
				kinks = append(kinks, t.Lead(i, j))
			}
		}
	}
	return kinks
}
