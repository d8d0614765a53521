package models

import "gonum.org/v1/gonum/mat"

// Semidefinite reports whether these are valid correlations, but for rounding.
// It reads only the entries above the diagonal.
func Semidefinite(c Matrix) bool {
	const slack = 1e-12 // how far below 0 rounding may put the determinant, or an eigenvalue, of a singular matrix
	beyondThree := false
	for j := range c {
		for i := range j {
			if !(c[i][j]*c[i][j] <= 1) {
				return false
			}
			beyondThree = beyondThree || (j >= 3 && c[i][j] != 0)
		}
	}
	if beyondThree {
		return LeastEigenvalue(c) >= -slack
	}
	x, y, z := c[0][1], c[0][2], c[1][2]
	return 1+2*x*y*z-x*x-y*y-z*z >= -slack
}

// LeastEigenvalue is that of the symmetric matrix with these entries above a diagonal of ones.
func LeastEigenvalue(c Matrix) float64 {
	symmetric := mat.NewSymDense(MaxAssets, nil)
	for j := range c {
		symmetric.SetSym(j, j, 1)
		for i := range j {
			symmetric.SetSym(i, j, c[i][j])
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(symmetric, false) {
		return -1 // only entries that are not numbers get here
	}
	return eigen.Values(nil)[0]
}
