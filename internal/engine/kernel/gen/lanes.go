package main

func init() {
	define("lanes",
		definition{
			Signature: "CombineFour(dst, a, b, c, d []float64, weightA, weightB, weightC, weightD float64)",
			Doc:       "CombineFour forms a linear combination. The sum waits for a last, so a recurrence goes there.",
			Formula:   `dst[i] = flush(fma(weightA, a[i], fma(weightB, b[i], fma(weightC, c[i], weightD*d[i]))))`,
		},
		definition{
			Signature: "SubstituteAbove(row, next, old, strike []float64, onward, perOld, perStrike, constant float64)",
			Doc:       "SubstituteAbove takes many tridiagonal systems one row back, each at or above an obstacle that is linear in its strike.",
			Formula:   `row[i] = max(fma(onward, next[i], row[i]), fma(perOld, old[i], fma(perStrike, strike[i], constant)))`,
		},
	)
}
