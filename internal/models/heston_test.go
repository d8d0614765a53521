package models

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"
)

// riccati integrates the equations of LogMoment by Runge-Kutta steps, which know no branch cut.
func riccati(h Heston, z complex128, t float64) (logMoment, perVariance complex128) {
	const steps = 4000
	slope := func(b complex128) complex128 {
		return z*(z-1)/2 + (complex(h.Rho*h.Xi, 0)*z-complex(h.Kappa, 0))*b + complex(h.Xi*h.Xi/2, 0)*b*b
	}
	var integral, b complex128
	dt := complex(t/steps, 0)
	for range steps {
		b2 := b + dt/2*slope(b)
		b3 := b + dt/2*slope(b2)
		b4 := b + dt*slope(b3)
		integral, b = integral+dt/6*(b+2*b2+2*b3+b4), b+dt/6*(slope(b)+2*slope(b2)+2*slope(b3)+slope(b4))
	}
	return complex(h.Kappa*h.Theta, 0)*integral + complex(h.V0, 0)*b, b
}

func TestHestonMomentsSolveTheirRiccatiEquations(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	oneOf := func(values ...float64) float64 { return values[random.IntN(len(values))] }
	for range 300 {
		h := Heston{V0: 0.05, Theta: 0.08, Kappa: oneOf(0, 1e-9, 0.1, 3), Xi: oneOf(0, 1e-8, 0.3, 2), Rho: oneOf(-1, -0.7, 0, 0.9, 1)}
		expiry, z := oneOf(0.01, 1, 15), complex(0.5, 8*random.Float64())
		got, gotSlope := h.LogMoment(z, expiry)
		want, wantSlope := riccati(h, z, expiry)
		if !(cmplx.Abs(got-want)+cmplx.Abs(gotSlope-wantSlope) < 1e-6) {
			t.Errorf("%+v at %v over %g years: got %v and %v, want %v and %v", h, z, expiry, got, gotSlope, want, wantSlope)
		}
		power := oneOf(-3, -0.4, 1.3, 4)
		_, slope := riccati(h, complex(power, 0), expiry)
		if exploded := !(math.Abs(real(slope)) < 1e6); h.MomentExplodes(power, expiry) != exploded {
			t.Errorf("%+v over %g years: moment %g has the slope %v, but MomentExplodes is %v", h, expiry, power, slope, !exploded)
		}
	}
}
