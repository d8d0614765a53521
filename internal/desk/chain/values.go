package chain

import (
	"math/bits"

	"boundless/internal/models"
)

// values holds a price and its Greeks, or their errors, each at its place.
type values [12]float64

// The places of the price and of vega.
const price, vega = 0, 4

func place(greek models.GreekSet) int { return bits.Len16(uint16(greek)) }

func valuesOf(priced float64, greeks *models.Greeks) (v values) {
	v[price] = priced
	for q := range greeks.Known.Quantities(1) {
		v[place(q.Greek)] = greeks.At(q)
	}
	return v
}

// plus returns v + weight * other.
func (v values) plus(weight float64, other *values) values {
	for i := range v {
		v[i] += weight * other[i]
	}
	return v
}
