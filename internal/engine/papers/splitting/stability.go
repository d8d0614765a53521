package splitting

import (
	"math"

	"boundless/internal/models"
)

// stableSteps is the fewest time steps, to within a tenth, at which no wave
// grows on three assets. An axis's stiffness is its largest sigma^2 x^2 T / h^2.
// On two assets every number of steps is stable.
func stableSteps(correlations *models.Matrix, stiffness models.Vector) float64 {
	// Waves stop growing at a stiffness of 3 per step, whatever the correlations.
	low, high := 1.0, max(stiffness[0], stiffness[1], stiffness[2])/3+1
	if !wavesGrow(correlations, stiffness, low) {
		return low
	}
	for high > 1.1*low && !math.IsInf(high, 1) {
		if middle := math.Sqrt(low * high); wavesGrow(correlations, stiffness, middle) {
			low = middle
		} else {
			high = middle
		}
	}
	return math.Ceil(high)
}

// wavesGrow is von Neumann's test. A step multiplies the wave of angles t by
//
//	(1 - sum over pairs of rho s[a] s[b] / 3)^3 / product of (1 + m (1 - cos t))
//
// where m is the stiffness per step and s = sqrt(m) sin t.
func wavesGrow(correlations *models.Matrix, stiffness models.Vector, steps float64) bool {
	const angles = 14
	var slope, damping [models.MaxAssets][2*angles + 1]float64
	for k, total := range stiffness {
		perStep := total / steps
		// From the longest wave that matters to the one with the steepest central difference.
		longest := min(0.1, 0.3/math.Sqrt(perStep))
		damping[k][2*angles] = 1
		for i := range angles {
			angle := longest * math.Pow(math.Pi/2/longest, float64(i)/(angles-1))
			half := math.Sin(angle / 2)
			slope[k][i], damping[k][i] = math.Sqrt(perStep)*math.Sin(angle), 1+2*perStep*half*half
			slope[k][angles+i], damping[k][angles+i] = -slope[k][i], damping[k][i]
		}
	}
	for i, x := range slope[0][angles:] { // a wave and its mirror image grow alike
		for j, y := range slope[1] {
			for k, z := range slope[2] {
				sweep := math.Abs(1 - (correlations[0][1]*x*y+correlations[0][2]*x*z+correlations[1][2]*y*z)/3)
				if sweep*sweep*sweep > damping[0][angles+i]*damping[1][j]*damping[2][k] {
					return true
				}
			}
		}
	}
	return false
}
