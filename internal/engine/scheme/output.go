package scheme

import (
	"slices"

	"boundless/internal/models"
)

// Reading is one number from one grid.
type Reading struct {
	Value float64
	// Truncation is the error that a grid this fine may have even where the levels agree. It falls with the level.
	Truncation float64
	// Noise is the error that no level reveals or removes: that from rounding, and from clipping the domain.
	Noise float64
	// Unresolved is the size of any feature right at the spot that the grid is too
	// coarse to place, and Width its extent in standard deviations. Levels may
	// agree on the wrong side of it, and each derivative divides it by Width.
	Unresolved, Width float64
}

// Output is a quantity of the contract at one spot.
type Output struct {
	models.Quantity
	// Point is the index of the spot in Problem.Spots, counted on through each later time.
	Point int
	Reading
	// Given is true once a solve has set the reading.
	Given bool
}

// Outputs are in order of point. Every point has the same quantities, the price first.
type Outputs []Output

// AppendOutputs appends the price and these Greeks at each of so many points.
func AppendOutputs(outputs Outputs, points int, greeks models.GreekSet, assets int) Outputs {
	for point := range points {
		if point == 1 {
			outputs = slices.Grow(outputs, (points-1)*len(outputs))
		}
		outputs = append(outputs, Output{Point: point})
		for q := range greeks.Quantities(assets) {
			outputs = append(outputs, Output{Quantity: q, Point: point})
		}
	}
	return outputs
}

// At returns one point's outputs.
func (o Outputs) At(point int) Outputs {
	count := len(o) / (o[len(o)-1].Point + 1)
	return o[point*count:][:count]
}

// Greeks returns those that are asked for.
func (o Outputs) Greeks() (greeks models.GreekSet) {
	for _, output := range o.At(0) {
		greeks |= output.Greek
	}
	return greeks
}

// Report gives a point its price, and those of its Greeks that are known.
func (o Outputs) Report(point int, price Reading, greeks *models.Greeks) {
	own := o.At(point)
	own[0].Reading, own[0].Given = price, true
	for i := 1; i < len(own); i++ {
		if output := &own[i]; greeks.Known.Has(output.Greek) {
			output.Reading, output.Given = Reading{Value: greeks.At(output.Quantity)}, true
		}
	}
}

// AddNoise adds to that of a point's Greek, if it is asked for.
func (o Outputs) AddNoise(point int, greek models.GreekSet, noise float64) {
	own := o.At(point)
	for i := range own {
		if own[i].Greek == greek {
			own[i].Noise += noise
		}
	}
}
