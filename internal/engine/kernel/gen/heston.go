package main

func init() {
	define("heston",
		definition{
			Signature: "HestonRow(dst, base, own, first, second, third, bendBelow, bendAbove, slopeBelow, slopeAbove []float64, " +
				"perBase, variance, slope1, slope2, slope3, level1, level2, level3 float64)",
			Doc: `HestonRow adds a nine-point operator to a multiple of base, along the spot at one
				variance. It bends the own row, and takes the slope of one mix of three rows and
				the level of another. Those four rows begin one node early.`,
			Formula: `
				left := fma(slope1, first[i], fma(slope2, second[i], slope3*third[i]))
				middle := fma(slope1, first[i+1], fma(slope2, second[i+1], slope3*third[i+1]))
				level := fma(level1, first[i+1], fma(level2, second[i+1], fma(level3, third[i+1], perBase*base[i])))
				right := fma(slope1, first[i+2], fma(slope2, second[i+2], slope3*third[i+2]))
				sloped := fma(slopeBelow[i], left-middle, fma(slopeAbove[i], right-middle, level))
				bend := fma(bendBelow[i], own[i]-own[i+1], bendAbove[i]*(own[i+2]-own[i+1]))
				dst[i] = fma(variance, bend, sloped)`,
		},
		definition{
			Signature: "EliminateLanes(row, onward, lastRow, lastOnward, variance []float64, bendBelow, bendAbove, driftBelow, driftAbove, decay float64)",
			Doc: `EliminateLanes takes many tridiagonal systems one row forward, each at its own variance.
				The solution is then row plus onward times the next row's. The small constant keeps
				tails out of the subnormal range.`,
			Formula: `
				down := fma(variance[i], bendBelow, driftBelow)
				up := fma(variance[i], bendAbove, driftAbove)
				pivot := 1 / fma(-down, lastOnward[i], decay+down+up)
				partial := fma(fma(down, lastRow[i], row[i]), pivot, 1e-200)
				row[i] = partial
				onward[i] = up * pivot`,
		},
		definition{
			Signature: "RenewMultiplier(multiplier, rhs, values, change, obstacle []float64, dt, gain float64)",
			Doc: `RenewMultiplier moves the multiplier by gain times the depth at which a predicted
				change leaves the values below the obstacle, and the step's right side with it.`,
			Formula: `
				renewed := max(fma(gain, obstacle[i]-(values[i]+change[i]), multiplier[i]), 0)
				source := fma(dt, renewed-multiplier[i], rhs[i])
				multiplier[i] = renewed
				rhs[i] = source`,
		},
		definition{
			Signature: "ExerciseSplit(values, multiplier, change, obstacle []float64, dt, perDt float64)",
			Doc: `ExerciseSplit ends a step that had the multiplier as a source. It holds the values at or
				above the obstacle, and renews the multiplier (Ikonen and Toivanen, 2004).`,
			Formula: `
				held := fma(-dt, multiplier[i], values[i]+change[i])
				values[i] = max(held, obstacle[i])
				multiplier[i] = max((obstacle[i]-held)*perDt, 0)`,
		},
	)
}
