package main

func init() {
	define("worstof",
		definition{
			Signature: "Blur(dst, down4, down3, down2, down1, own, up1, up2, up3, up4 []float64, centre, near, second, third, far float64)",
			Doc:       "Blur applies a symmetric stencil of nine nodes, which may lie along any line through a grid.",
			Formula: `
				outer := fma(third, down3[i]+up3[i], far*(down4[i]+up4[i]))
				dst[i] = flush(fma(centre, own[i], fma(near, down1[i]+up1[i], fma(second, down2[i]+up2[i], outer))))`,
		},
		definition{
			Signature: "AddMasked(dst, mask, a, b []float64, constant, weightA, weightB float64)",
			Doc:       "AddMasked adds a constant and two weighted rows, as far as a mask lets them through.",
			Formula:   `dst[i] = fma(mask[i], fma(weightA, a[i], fma(weightB, b[i], constant)), dst[i])`,
		},
	)
}
