// Package root finds where a function of one variable changes sign.
package root

import "math"

// Between returns a point within that distance of a sign change of f, which
// takes the values atA and atB, of opposite signs, at a and b. It is the
// Illinois method, which halves the bracket where a value is not finite.
func Between(f func(float64) float64, a, b, atA, atB, within float64) float64 {
	const mostTrials = 64
	for range mostTrials {
		next := b - atB*(b-a)/(atB-atA)
		if math.IsInf(atB-atA, 0) {
			next = (a + b) / 2
		}
		if !(math.Abs(next-b) > within) {
			break
		}
		atNext := f(next)
		if (atNext > 0) != (atB > 0) {
			a, atA = b, atB
		} else {
			atA /= 2
		}
		b, atB = next, atNext
	}
	return b
}
