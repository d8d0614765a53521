package worstof

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"boundless/internal/engine/kernel"
)

// overshoot is -zeta(1/2) / sqrt(2 pi). A level watched every dt acts like a continuous one that lies
// overshoot * sqrt(dt) further away (Broadie, Glasserman and Kou, 1997).
const overshoot = 0.5825971579390107

// unevenShift is that distance for times whose gaps differ, such as weekdays, and how much it varies along them.
//
// A value that is knocked out below z = 0 on those dates, and has slope 1 far above, is z + shift there. The
// dates are stepped through twice: once to forget the first guess, and once to measure.
func unevenShift(times []float64, meanGap float64) (shift, spread float64) {
	const density, side = 4, 32 // nodes across a mean gap's standard deviation, and on each side of the level
	line := box{h: math.Sqrt(meanGap) / density, low: offset{-side}}
	var mask, places, excess, next [2 * side]float64 // excess is the value less z
	line.above(mask[:], 0, 0)
	for k := range places {
		places[k], excess[k] = float64(k-side)*line.h, overshoot*math.Sqrt(meanGap)
	}
	gaps := make([]float64, len(times)-1)
	shifts := make([]float64, len(gaps))
	for i := range gaps {
		gaps[i] = times[i+1] - times[i]
	}
	const top = 2*side - blurReach
	for range 2 {
		for i, gap := range slices.Backward(gaps) {
			for k, z := range places {
				excess[k] = mask[k]*(excess[k]+z) - z
			}
			passes := math.Ceil(gap / (line.h * line.h * widestBlur))
			w, u := blurWeights(gap/(line.h*line.h*passes)), excess[:]
			for range int(passes) {
				kernel.Blur(next[blurReach:top], u, u[1:], u[2:], u[3:], u[4:], u[5:], u[6:], u[7:], u[8:], w[0], w[1], w[2], w[3], w[4])
				copy(u[blurReach:top], next[blurReach:])
				for k := range blurReach {
					u[top+k] = u[top-1-k]
				}
			}
			shifts[i] = u[top]
		}
	}
	return stat.PopMeanStdDev(shifts, gaps)
}
