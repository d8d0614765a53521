package analytic

import (
	"math"
	"math/cmplx"
	"slices"

	"boundless/internal/models"
)

const (
	// panelTurn is how far the integrand's log may move in one panel. The Gauss rule is exact to rounding well past it.
	panelTurn = 16
	// faded is the log of the size at which the characteristic function no longer counts.
	faded = -36
	// The work, in nanoseconds, on the characteristic function at one node, and on one corner of the payoff there.
	momentWork, cornerWork = 220, 40
	// mostFourierWork bounds an integral, which cannot be interrupted.
	mostFourierWork = 3e7
)

// corner is a spot at which a payoff of straight lines bends or jumps.
type corner struct {
	// moneyness is the log of the forward over that spot. jump and kink are as breakBetween gives them.
	moneyness, jump, kink float64
}

// fourier is a European under Heston, as Lewis's (2001) integral along z = 1/2 + iu.
//
// With F the forward and m(z) the mean of (S / F)^z, the means of min(S, K) / K and of 1{S > K}
// are the integrals over u > 0 of the real parts of (F / K)^z m(z) / pi, over z (1 - z) and over z.
// The payoff is its first piece's constant, its last piece's slope times S, and a sum of those two.
type fourier struct {
	model           models.Heston
	expiry, forward float64
	constant, slope float64
	corners         []corner
	// panels[k] is how many Gauss panels the integral takes over octave(k).
	panels []int
	work   float64
}

// octave returns a range of u. Each is as long as its distance from the poles at i/2 and -i/2.
func octave(k int) (from, to float64) {
	if to = math.Ldexp(0.5, k); k == 0 {
		return 0, to
	}
	return to / 2, to
}

func newFourier(contract *models.Contract, market *models.Market, model models.Heston) (*fourier, error) {
	payoff, ok := contract.Payoff.(models.Piecewise)
	if contract.Barrier != nil {
		return nil, noClosedForm("a barrier under heston")
	}
	var pieces []models.Piece
	if ok {
		pieces = payoff.AppendPieces(nil)
	}
	if !ok || slices.ContainsFunc(pieces, func(p models.Piece) bool { return !p.Affine() }) {
		return nil, noClosedForm("the " + contract.Payoff.Name() + " payoff under heston")
	}
	f := &fourier{model: model, expiry: contract.Expiry, forward: market.Forward(contract.Expiry), constant: pieces[0].Constant, slope: pieces[len(pieces)-1].Scale}
	farthest := 0.0
	for i, piece := range pieces[1:] {
		c := corner{moneyness: logRatio(f.forward, piece.From)}
		c.jump, c.kink = breakBetween(pieces[i], piece)
		f.corners, farthest = append(f.corners, c), max(farthest, math.Abs(c.moneyness))
	}
	if f.certain() {
		return f, nil
	}
	for last, _ := model.LogMoment(0.5, f.expiry); len(f.panels) == 0 || !(real(last) < faded); {
		from, to := octave(len(f.panels))
		next, _ := model.LogMoment(complex(0.5, to), f.expiry)
		panels := math.Floor((cmplx.Abs(next-last)+farthest*(to-from))/panelTurn) + 1
		if f.work += panels * float64(len(legendreNodes)*(momentWork+cornerWork*len(f.corners))); !(f.work < mostFourierWork) {
			return nil, noClosedForm("heston where its characteristic function fades this slowly")
		}
		f.panels, last = append(f.panels, int(panels)), next
	}
	return f, nil
}

// certain reports whether the final spot is known.
func (f *fourier) certain() bool { return f.expiry == 0 || f.model.Deterministic(f.expiry) }

// hestonTerms are a payoff's mean V and its derivatives, with D = S d/dS and v today's variance.
type hestonTerms struct {
	// V, D V and S^2 d2V/dS2
	value, delta, gamma float64
	// dV/dv, D dV/dv and d2V/dv2
	byVariance, cross, byVarianceTwice float64
}

func (f *fourier) integrate() hestonTerms {
	t := hestonTerms{value: f.constant + f.slope*f.forward, delta: f.slope * f.forward}
	for k, panels := range f.panels {
		from, to := octave(k)
		width := (to - from) / float64(panels)
		for panel := range panels {
			for i, node := range legendreNodes {
				z := complex(0.5, from+width*(float64(panel)+node))
				logMoment, perVariance := f.model.LogMoment(z, f.expiry)
				var term complex128
				for _, c := range f.corners {
					term += cmplx.Exp(logMoment+z*complex(c.moneyness, 0)) * (complex(c.jump, 0)*(z-1) + complex(c.kink, 0))
				}
				term *= complex(width*legendreWeights[i]/math.Pi, 0)
				t.gamma += real(term)
				term /= z * (z - 1)
				t.value, t.delta = t.value+real(term), t.delta+real(term*z)
				term *= perVariance
				t.byVariance, t.cross, t.byVarianceTwice = t.byVariance+real(term), t.cross+real(term*z), t.byVarianceTwice+real(term*perVariance)
			}
		}
	}
	return t
}

// hestonEuropean values a payoff of straight lines on the final spot.
func hestonEuropean(contract *models.Contract, market *models.Market, model models.Heston) (models.Valuation, error) {
	f, err := newFourier(contract, market, model)
	if err != nil {
		return models.Valuation{}, err
	}
	if f.certain() {
		return atForward(contract.Payoff.(models.Piecewise), market, contract.Expiry), nil
	}
	t, spot, discount := f.integrate(), market.Assets[0].Spot, math.Exp(-market.Interest(f.expiry))
	// Theta comes from the pricing equation.
	diffusion := t.gamma/2 + model.Rho*model.Xi*t.cross + model.Xi*model.Xi*t.byVarianceTwice/2
	theta := market.ShortRate(0)*t.value - market.Carry(0, 0)*t.delta - model.Kappa*(model.Theta-model.V0)*t.byVariance - model.V0*diffusion
	local := models.HestonLocal{
		Value: discount * t.value, Delta: discount * t.delta / spot, Gamma: discount * t.gamma / spot / spot, Theta: discount * theta,
		ByVariance: discount * t.byVariance, Cross: discount * t.cross / spot, ByVarianceTwice: discount * t.byVarianceTwice,
	}
	v := models.Valuation{Price: local.Value, Greeks: local.Greeks(model)}
	market.SetEuropeanRhos(spot, f.expiry, v.Price, &v.Greeks)
	return v, nil
}

// hestonWork is about the time that hestonEuropean takes, in nanoseconds.
func hestonWork(contract *models.Contract, market *models.Market, model models.Heston) float64 {
	const layOutWork = 5000
	if f, err := newFourier(contract, market, model); err == nil {
		return layOutWork + f.work
	}
	return layOutWork
}
