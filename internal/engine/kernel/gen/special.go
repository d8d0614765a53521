package main

import (
	"fmt"
	"strconv"
)

// horner spells the polynomial in x with these coefficients, the constant first.
func horner(x string, coefficients ...float64) string {
	text := strconv.FormatFloat(coefficients[0], 'g', -1, 64)
	if len(coefficients) == 1 {
		return text
	}
	return fmt.Sprintf("fma(%s, %s, %s)", x, horner(x, coefficients[1:]...), text)
}

// exponential spells the lines that set power to exp(256 y), for y up to 0.2 in size: Taylor's series, squared eight times.
var exponential = `
	series := ` + horner("y", 1, 1, 1.0/2, 1.0/6, 1.0/24, 1.0/120, 1.0/720, 1.0/5040, 1.0/40320, 1.0/362880, 1.0/3628800, 1.0/39916800) + `
	p2 := series * series
	p4 := p2 * p2
	p8 := p4 * p4
	p16 := p8 * p8
	p32 := p16 * p16
	p64 := p32 * p32
	p128 := p64 * p64
	power := p128 * p128`

// millsRatio is (x + 5) N(-x) / n(x) in t = (x - 5) / (x + 5): the interpolant of
// degree 16 at Chebyshev's points, for x from 0 to 10. Its relative error is 2e-14.
var millsRatio = horner("t",
	1.9280810471531646, -1.667866595188462, 1.241547061571496, -0.7859110756208324, 0.41364471577943085, -0.1732547310203278,
	0.05212550631725422, -0.007503330618191776, -0.0020000944675766783, 0.001366068079267713, -0.0001475459202986924,
	-0.00012348062622255637, 3.912550752708941e-05, 1.348173730246255e-06, -1.7434992674811355e-05, -7.649049983872241e-06, -1.1402419118897194e-06)

func init() {
	define("special",
		definition{
			Signature: "Exp(dst, x []float64, scale float64)",
			Doc:       "Exp is exp(scale x) to a relative 1e-13, with the exponent held to 50 in size.",
			Formula:   `y := min(max(scale*x[i], -50), 50) * 0.00390625` + exponential + "\ndst[i] = power",
		},
		definition{
			Signature: "Normal(cumulative, density, x []float64)",
			Doc:       "Normal is the standard normal distribution to a relative 1e-13. Beyond 10 standard deviations there is none of it.",
			Formula: `
				size := min(max(x[i], 0-x[i]), 10)
				y := size * size * -0.001953125` + exponential + `
				height := power * min((10-size)*1e300, 0.3989422804014327)
				per := 1 / (size + 5)
				t := fma(-10, per, 1)
				tail := height * per * ` + millsRatio + `
				positive := min(max(x[i]*1e300, 0), 1)
				cumulative[i] = fma(fma(-2, positive, 1), tail, positive)
				density[i] = height`,
		},
	)
	define("integral",
		definition{
			Signature: "BoundaryLags(weight, perStdDev, drift, share, rootLag []float64, perVolatility, driftRate float64)",
			Doc:       "BoundaryLags scales a quadrature to a market. weight arrives as the discount factor.",
			Formula: `
				scaled := weight[i] * share[i]
				perStdDev[i] = perVolatility / rootLag[i]
				drift[i] = driftRate * rootLag[i]
				weight[i] = scaled`,
		},
		definition{
			Signature: "BoundaryDistance(d, depth, squared, own, drift, perStdDev []float64)",
			Doc:       "BoundaryDistance is Black's d1 from a boundary at the depth own to one whose depth has that square.",
			Formula: `
				root := sqrt(max(squared[i], 1e-10*own[i]*own[i]))
				d[i] = fma(root-own[i], perStdDev[i], drift[i])
				depth[i] = root`,
		},
		definition{
			Signature: "BoundaryTerms(held, lost, weight, perStdDev, cumulative, density, growth []float64, earned, yield float64)",
			Doc:       "BoundaryTerms are the integrands of the two positive sides of the smooth-pasting equation.",
			Formula: `
				loss := density[i] * perStdDev[i] * fma(earned, growth[i], -yield)
				held[i] = weight[i] * max(yield, 0) * cumulative[i]
				lost[i] = weight[i] * fma(-min(yield, 0), cumulative[i], loss)`,
		},
		definition{
			Signature: "BoundarySlopes(byOwn, byEarlier, weight, perStdDev, d, density, growth, depth, squared, ratio []float64, earned, yield float64)",
			Doc:       "BoundarySlopes differentiates held - ratio * lost by the boundary's own depth, and by half the square of its depth at an earlier time.",
			Formula: `
				mass := weight[i] * density[i] * perStdDev[i]
				byD := mass * fma(ratio[i], fma(d[i]*perStdDev[i], fma(earned, growth[i], -yield), min(yield, 0)), max(yield, 0))
				byOwn[i] = 0 - byD
				byEarlier[i] = fma(-mass, ratio[i]*earned*growth[i], byD) * min(max(squared[i]*1e300, 0), 1) / depth[i]`,
		},
		definition{
			Signature: "Clenshaw(older, last, x []float64, coefficient float64)",
			Doc:       "Clenshaw is one step of the sum of a Chebyshev series.",
			Formula:   `older[i] = fma(x[i]+x[i], last[i], coefficient-older[i])`,
		},
	)
}
