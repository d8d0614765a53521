package shrinking

import (
	"math"
	"math/cmplx"
)

// Symbol is the factor by which one step with frozen weights multiplies a wave
// whose phase turns by x and by y from one node to the next on each axis. On
// the axes, a and b are sigma^2 S^2 dt / (2 h^2), and c is the cross weight.
type Symbol func(a, b, c, x, y complex128) complex128

// ForwardIsStable applies von Neumann's test to the forward stencil, at nodes
// whose a and b range from 0 up to these. It allows growth that stays harmless
// over so many steps.
func (s Symbol) ForwardIsStable(a, b, correlation float64, steps int) bool {
	const phases, harmless = 24, 10
	limit := math.Pow(harmless, 1/float64(steps))
	// With long time steps it is the long waves that grow, so the phases crowd near 0.
	var turns [2*phases + 1]complex128
	for n := range turns {
		share := float64(n-phases) / phases
		turns[n] = cmplx.Rect(1, math.Pi*share*math.Abs(share))
	}
	shares := [...]float64{0, 0.1, 0.25, 0.5, 0.75, 1}
	for _, first := range shares {
		for _, second := range shares {
			a, b := a*first, b*second
			c := 2 * correlation * math.Sqrt(a*b)
			for _, x := range turns[phases:] {
				for _, y := range turns {
					if g := s(complex(a, 0), complex(b, 0), complex(c, 0), x, y); !(real(g)*real(g)+imag(g)*imag(g) <= limit*limit) {
						return false
					}
				}
			}
		}
	}
	return true
}
