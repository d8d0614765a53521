// Package tail bounds the chance that a Brownian path strays far, by which the schemes size their domains.
package tail

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Beyond is the chance that a normal variable lies that many standard deviations from its mean, on either side.
func Beyond(stdDevs float64) float64 { return math.Erfc(stdDevs / math.Sqrt2) }

// Escape bounds the chance that a path ever gets that far: twice Beyond, by reflection, and so at most 4 density / stdDevs.
func Escape(stdDevs float64) float64 {
	return min(4/(math.Sqrt2*math.SqrtPi)*math.Exp(-stdDevs*stdDevs/2)/math.Abs(stdDevs), 2)
}

// Reach returns a number of standard deviations at which Beyond is at most that chance.
func Reach(chance float64) float64 { return math.Sqrt(-2 * math.Log(min(chance, 1))) }

// TightReach is the least such number, for grids on which every node is dear.
func TightReach(chance float64) float64 { return -mathext.NormalQuantile(min(chance, 1) / 2) }
