package lattice

import (
	"math"

	"boundless/internal/engine/kernel"
)

// StepCorrection projects a kink or a jump onto the nodes.
//
// Let smooth branches gL and gR meet at theta in [0, 1], with gL sampled up to
// node 0 and gR from node 1. Sums over such samples converge slowly and
// erratically. Adding c[k] * (gR - gL) at node k - Below makes every sum against
// a smooth weight match the integral to eighth order.
//
// c is the Euler-Maclaurin remainder for the polynomial through the eight
// nodes. With t measured from the cell's middle and B the Bernoulli polynomials,
// the monomial t^k contributes (B[k+1](1/2) - t^(k+1)) / (k + 1).
func StepCorrection(theta float64) [Width]float64 {
	t := theta - 0.5
	square := t * t
	var correction [Width]float64
	// Mirrored nodes share their coefficients, up to the sign of the even powers of t.
	for k := range Width / 2 {
		p := &stepPolynomials[k]
		even := p[0] + square*(p[2]+square*(p[4]+square*(p[6]+square*p[8])))
		odd := t * (p[1] + square*(p[3]+square*(p[5]+square*p[7])))
		correction[k], correction[Width-1-k] = odd+even, odd-even
	}
	return correction
}

// Correct applies StepCorrection to sampled values for a kink at position,
// where difference gives gR - gL at a node. Nodes off the grid are skipped.
func Correct(values []float64, position float64, difference func(node int) float64) {
	CorrectInCell(values, math.Floor(position), position, difference)
}

// CorrectInCell is Correct for samples that change branch after the node cell,
// which may be a little off the kink's own. Holding the cell fixed makes the
// result a smooth function of the position.
func CorrectInCell(values []float64, cell, position float64, difference func(node int) float64) {
	if !(position > -Width && position < float64(len(values)+Width)) {
		return
	}
	for k, c := range StepCorrection(position - cell) {
		if node := int(cell) - Below + k; uint(node) < uint(len(values)) {
			values[node] += c * difference(node)
		}
	}
}

// FourSteps takes four explicit steps of that weight at once. src begins four nodes early.
func FourSteps(dst, src []float64, weight float64) {
	w, c := weight, 1-2*weight
	ww, cc := w*w, c*c
	kernel.DiffuseFourTimes(dst, src, cc*cc+12*cc*ww+6*ww*ww, 4*c*w*(cc+3*ww), 6*cc*ww+4*ww*ww, 4*c*w*ww, ww*ww)
}

// stepPolynomials[k][n] is the coefficient of t^n in the correction at the k-th node.
var stepPolynomials = func() (polynomials [Width / 2][Width + 1]float64) {
	bernoulliAtHalf := [Width + 1]float64{2: -1.0 / 12, 4: 7.0 / 240, 6: -31.0 / 1344, 8: 127.0 / 3840}
	for k := range polynomials {
		for power, coefficient := range basisPolynomial(k) {
			integral := coefficient / float64(power+1)
			polynomials[k][power+1] = -integral
			polynomials[k][0] += integral * bernoulliAtHalf[power+1]
		}
	}
	return polynomials
}()

// basisPolynomial expands the k-th Lagrange basis function in powers of t.
func basisPolynomial(k int) [Width]float64 {
	coefficients := [Width]float64{1}
	for other := range Width {
		if other == k {
			continue
		}
		root, scale := float64(other-Below)-0.5, 1/float64(k-other)
		for power := Width - 1; power > 0; power-- {
			coefficients[power] = scale * (coefficients[power-1] - root*coefficients[power])
		}
		coefficients[0] *= -scale * root
	}
	return coefficients
}
