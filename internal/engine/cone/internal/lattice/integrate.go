package lattice

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
)

// gauss is the eight-point Gauss-Legendre rule on [0, 1].
var gauss = func() (rule struct{ nodes, weights [8]float64 }) {
	quad.Legendre{}.FixedLocations(rule.nodes[:], rule.weights[:], 0, 1)
	return rule
}()

// Singular is the Integrand.Finest that suits a fractional power at an end.
const Singular = 1e-9

// Integrand is a function of the position that is smooth between Start and End, which may be infinite.
type Integrand struct {
	At         func(position float64) float64
	Start, End float64
	// Finest is the shortest scale on which it can change next to an end.
	Finest float64
}

// AddTo adds to each node the integral of the function against the node's eight-point Lagrange basis function.
func (f *Integrand) AddTo(values []float64) {
	first, last := float64(-Width/2), float64(len(values)+Below)
	for cell := math.Floor(max(f.Start, first)); cell < min(f.End, last); cell++ {
		f.addPart(values, cell, max(cell, f.Start), min(cell+1, f.End))
	}
}

// addPart covers from ... to within one cell, in parts that halve towards the ends.
func (f *Integrand) addPart(values []float64, cell, from, to float64) {
	length := to - from
	if middle := from + length/2; length > min(from-f.Start, f.End-to) && length > f.Finest && from < middle && middle < to {
		f.addPart(values, cell, from, middle)
		f.addPart(values, cell, middle, to)
		return
	}
	lowest := int(cell) - Below
	for i, node := range gauss.nodes {
		position := from + node*length
		mass := gauss.weights[i] * length * f.At(position)
		for k, weight := range Weights(position - cell) {
			if uint(lowest+k) < uint(len(values)) {
				values[lowest+k] += mass * weight
			}
		}
	}
}
