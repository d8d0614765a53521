package main

func init() {
	define("implicit",
		definition{
			Signature: "Combine(dst, a, b []float64, weightA, weightB float64)",
			Doc:       "Combine forms a linear combination.",
			Formula:   `dst[i] = fma(weightA, a[i], weightB*b[i])`,
		},
		definition{
			Signature: "HarmonicVariance(dst, sigma, shareBelow []float64)",
			Doc: `HarmonicVariance is the harmonic mean of the variance over each node's cell, of
				which shareBelow lies below the node. The volatility is positive, linear
				between nodes, and begins one node early.`,
			Formula: `
				below := sigma[i] + sigma[i+1]
				above := sigma[i+1] + sigma[i+2]
				dst[i] = 0.5 * sigma[i+1] * below * above / fma(shareBelow[i], above-below, below)`,
		},
		definition{
			Signature: "ImplicitRows(below, above, diagonal, variance, bendBelow, bendAbove, slopeBelow, slopeAbove []float64, dt, drift, decay float64)",
			Doc: `ImplicitRows writes the rows of 1 - dt L, with the neighbours' weights positive.
				drift is dt times the carry, and decay is 1 + dt times the rate.`,
			Formula: `
				diffusion := dt * variance[i]
				down := fma(diffusion, bendBelow[i], drift*slopeBelow[i])
				up := fma(diffusion, bendAbove[i], drift*slopeAbove[i])
				below[i] = down
				above[i] = up
				diagonal[i] = decay + down + up`,
		},
	)
}
