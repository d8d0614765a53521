package main

func init() {
	define("cone",
		definition{
			Signature: "Diffuse(dst, src []float64, weight float64)",
			Doc:       "Diffuse takes one explicit step of the heat equation.",
			Formula: `
				curvature := fma(-2, src[i+1], src[i]+src[i+2])
				dst[i] = fma(weight, curvature, src[i+1])`,
		},
		definition{
			Signature: "DiffuseFourTimes(dst, src []float64, centre, near, second, third, far float64)",
			Doc:       "DiffuseFourTimes takes four steps of Diffuse at once, given the weights that they add up to.",
			Formula: `
				outer := fma(third, src[i+1]+src[i+7], far*(src[i]+src[i+8]))
				inner := fma(near, src[i+3]+src[i+5], second*(src[i+2]+src[i+6]))
				dst[i] = fma(centre, src[i+4], inner+outer)`,
		},
		definition{
			Signature: "DiffuseAboveLine(dst, src, spots []float64, weight, constant, slope float64)",
			Doc:       "DiffuseAboveLine is Diffuse with a floor that is linear in the spot.",
			Formula: `
				curvature := fma(-2, src[i+1], src[i]+src[i+2])
				held := fma(weight, curvature, src[i+1])
				dst[i] = max(held, fma(slope, spots[i], constant))`,
		},
		definition{
			Signature: "DiffuseLocal(dst, src, base, trend []float64, elapsed, downVar, downDrift, upVar, upDrift float64)",
			Doc: `DiffuseLocal takes one explicit step under a volatility that differs by node
				and is linear in time.`,
			Formula: `
				sigma := fma(elapsed, trend[i], base[i])
				variance := sigma * sigma
				down := fma(variance, downVar, downDrift)
				up := fma(variance, upVar, upDrift)
				dst[i] = fma(up, src[i+2]-src[i+1], fma(down, src[i]-src[i+1], src[i+1]))`,
		},
		definition{
			Signature: "DiffuseTangent(dst, src, values []float64, weight, farBelow, below, centre, above, farAbove float64)",
			Doc:       "DiffuseTangent is Diffuse with a source that is a stencil on the values, which begin two nodes early.",
			Formula: `
				held := fma(weight, fma(-2, src[i+1], src[i]+src[i+2]), src[i+1])
				outer := fma(farBelow, values[i], farAbove*values[i+4])
				inner := fma(below, values[i+1], fma(above, values[i+3], centre*values[i+2]))
				dst[i] = held + (inner + outer)`,
		},
		definition{
			Signature: "DiffuseWithVegaAndRho(next, nextVega, nextRho, values, vega, rho []float64, " +
				"weight, vegaSecond, vegaFourth, vegaFirst, rhoSecond, rhoFirst, rhoDecay float64)",
			Doc: `DiffuseWithVegaAndRho steps the values, which begin two nodes early, and two tangents with them.
				Each source is given by its weights on the values' central differences.`,
			Formula: `
				second := fma(-2, values[i+2], values[i+1]+values[i+3])
				first := values[i+3] - values[i+1]
				fourth := fma(-4, second, fma(-2, values[i+2], values[i]+values[i+4]))
				vegaSource := fma(vegaFourth, fourth, fma(vegaSecond, second, vegaFirst*first))
				rhoSource := fma(rhoSecond, second, fma(rhoFirst, first, rhoDecay*values[i+2]))
				next[i] = fma(weight, second, values[i+2])
				nextVega[i] = fma(weight, fma(-2, vega[i+1], vega[i]+vega[i+2]), vega[i+1]+vegaSource)
				nextRho[i] = fma(weight, fma(-2, rho[i+1], rho[i]+rho[i+2]), rho[i+1]+rhoSource)`,
		},
		definition{
			Signature: "ZeroWhereTaken(dst, values, floor []float64, slack float64)",
			Doc:       "ZeroWhereTaken clears dst where a value is within the slack of its floor.",
			Formula:   `dst[i] = dst[i] * min(max((values[i]-floor[i]-slack)*1e300, 0), 1)`,
		},
		definition{
			Signature: "LogOfRest(dst, whole []float64, part, scale float64)",
			Doc:       "LogOfRest is scale * ln(1 - part/whole), to rounding where the part is under a ninth.",
			Formula: `
				z := part / fma(-2, whole[i], part)
				s := z * z
				series := fma(s, fma(s, fma(s, fma(s, fma(s, 0.18181818181818182, 0.2222222222222222), 0.2857142857142857), 0.4), 0.6666666666666666), 2)
				dst[i] = scale * z * series`,
		},
		definition{
			Signature: "LogOfSum(dst, whole []float64, part, scale float64)",
			Doc:       "LogOfSum is scale * ln(1 + part/whole), to rounding where the part is under 1.5 times the whole.",
			Formula: `
				root := sqrt(sqrt(sqrt(1 + part/whole[i])))
				z := (root - 1) / (root + 1)
				s := z * z
				series := fma(s, fma(s, fma(s, fma(s, fma(s, 0.18181818181818182, 0.2222222222222222), 0.2857142857142857), 0.4), 0.6666666666666666), 2)
				dst[i] = 8 * scale * z * series`,
		},
		definition{
			Signature: "LagrangeWeights(w0, w1, w2, w3, w4, w5, w6, w7, theta []float64)",
			Doc:       "LagrangeWeights interpolates at theta from the nodes -3 to 4.",
			Formula: `
				p := theta[i] * (theta[i] - 1)
				inner := (p - 2) * (p - 6)
				outer := p * (p - 12)
				first := p * inner * 0.0001984126984126984
				second := outer * (p - 2) * 0.001388888888888889
				third := outer * (p - 6) * 0.004166666666666667
				fourth := inner * (p - 12) * 0.006944444444444444
				w0[i] = first * (4 - theta[i])
				w1[i] = second * (theta[i] - 3)
				w2[i] = third * (2 - theta[i])
				w3[i] = fourth * (theta[i] - 1)
				w4[i] = fourth * (0 - theta[i])
				w5[i] = third * (theta[i] + 1)
				w6[i] = second * (-2 - theta[i])
				w7[i] = first * (theta[i] + 3)`,
		},
		definition{
			Signature: "Line(dst, x []float64, constant, slope float64)",
			Doc:       "Line evaluates a straight line.",
			Formula:   `dst[i] = fma(slope, x[i], constant)`,
		},
		definition{
			Signature: "RaiseTo(dst, floor []float64, scale float64)",
			Doc:       "RaiseTo lifts values to a scaled floor.",
			Formula:   `dst[i] = max(dst[i], scale*floor[i])`,
		},
	)
}
