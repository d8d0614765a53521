package models

import (
	"math"
	"slices"
	"sort"
)

// CurvePoint quotes a zero rate or an implied volatility for the period up to Time.
type CurvePoint struct{ Time, Value float64 }

// Curve is at least one point, in strictly ascending order of time, none
// before 0. The first value holds before the first point, forwards are flat
// between points, and the last forward continues.
type Curve []CurvePoint

// accrue returns the total (value * time, or value^2 * time if squared) at t, and its slope just after t.
func (c Curve) accrue(t float64, squared bool) (total, slope float64) {
	level := func(p CurvePoint) float64 {
		if squared {
			return p.Value * p.Value
		}
		return p.Value
	}
	next := min(sort.Search(len(c), func(i int) bool { return c[i].Time > t }), len(c)-1)
	if next == 0 {
		return level(c[0]) * t, level(c[0])
	}
	left, right := c[next-1], c[next]
	start := level(left) * left.Time
	slope = (level(right)*right.Time - start) / (right.Time - left.Time)
	return start + slope*(t-left.Time), slope
}

// The next four serve a rate that has a curve, or else is the constant flat.

func (c Curve) total(flat, t float64) float64 {
	if c == nil {
		return flat * t
	}
	total, _ := c.accrue(t, false)
	return total
}

func (c Curve) forward(flat, t float64) float64 {
	if c == nil {
		return flat
	}
	_, slope := c.accrue(t, false)
	return slope
}

func (c Curve) mean(flat, from, to float64) float64 {
	if c == nil {
		return flat
	}
	// Within one forward the slope is exact, where a difference over a short time is not.
	if early := c.forward(0, from); early == c.forward(0, to-(to-from)*1e-9) && early == c.forward(0, (from+to)/2) &&
		math.Abs(c.total(0, to)-c.total(0, from)-early*(to-from)) < 1e-14 {
		return early
	}
	return (c.total(0, to) - c.total(0, from)) / (to - from)
}

func (c Curve) moved(flat, shift float64) (Curve, float64) {
	if c == nil {
		return nil, flat + shift
	}
	return c.shifted(shift), 0
}

// aged returns the curve with the same forwards, seen from that many years on.
func (c Curve) aged(years float64, squared bool) (aged Curve) {
	if c == nil {
		return nil
	}
	past, _ := c.accrue(years, squared)
	add := func(t float64) {
		total, _ := c.accrue(t, squared)
		value := (total - past) / (t - years)
		if squared {
			value = math.Sqrt(max(value, 0))
		}
		aged = append(aged, CurvePoint{t - years, value})
	}
	for _, point := range c {
		if point.Time > years*(1+1e-9) {
			add(point.Time)
		}
	}
	if aged == nil {
		add(years + 1)
	}
	return aged
}

func (c Curve) shifted(shift float64) Curve {
	moved := slices.Clone(c)
	for i := range moved {
		moved[i].Value += shift
	}
	return moved
}

// Lowest returns the smallest quoted value.
func (c Curve) Lowest() float64 {
	lowest := c[0].Value
	for _, point := range c {
		lowest = min(lowest, point.Value)
	}
	return lowest
}
