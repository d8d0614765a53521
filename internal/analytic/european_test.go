package analytic

import (
	"math"
	"testing"

	"boundless/internal/engine/enginetest/draw"
	"boundless/internal/models"
)

// integrated is a one-asset price by quadrature. Each final return y counts
// with the given weight, and the payoff or weight has breaks at these spots.
func (p problem) integrated(weight func(y float64) float64, levels ...float64) float64 {
	asset, stdDev := p.Assets[0], math.Sqrt(p.Variance(p.Expiry))
	mean := p.Interest(p.Expiry) - asset.Yield*p.Expiry - stdDev*stdDev/2
	for _, dividend := range p.Assets[0].Dividends {
		mean += math.Log(1 - dividend.Fraction)
	}
	for _, piece := range p.Payoff.(models.Piecewise).AppendPieces(nil) {
		levels = append(levels, piece.From)
	}
	var breaks []float64
	for _, level := range levels {
		for _, offset := range []float64{0, -0.1, 0.1, -0.01, 0.01} {
			breaks = append(breaks, (math.Log(level/asset.Spot)-mean)/stdDev+offset)
		}
	}
	return math.Exp(-p.Interest(p.Expiry)) * integrateAcross(func(z float64) float64 {
		y := mean + stdDev*z
		return normal.Prob(z) * weight(y) * p.Payoff.Value([]float64{asset.Spot * math.Exp(y)})
	}, -12, 12+4*stdDev, breaks...)
}

func always(float64) float64 { return 1 }

// extreme draws a market from all of the range in which quadrature can follow, and a level near its forward.
func (d draws) extreme() (expiry, rate float64, asset draw.Stock, level float64) {
	expiry = d.logBetween(2e-6, 100)
	asset = draw.Stock{Spot: d.logBetween(2e-5, 1e5), Volatility: d.logBetween(0.005, min(5, 5/math.Sqrt(expiry)))}
	rate, asset.Yield = d.between(-1, 1)/max(1, expiry/3), d.between(-1, 1)/max(1, expiry/3)
	return expiry, rate, asset, asset.Spot * math.Exp((rate-asset.Yield)*expiry+d.between(-3, 3)*asset.Volatility*math.Sqrt(expiry))
}

func TestEuropeanAgainstQuadrature(t *testing.T) {
	d := newDraws()
	for range 200 {
		expiry, rate, asset, level := d.extreme()
		for _, payoff := range d.payoffs(level) {
			p := oneAsset(payoff, expiry, rate, asset)
			want := p.integrated(always)
			// Rounding the strike alone moves the price by this share of itself.
			conditioning := 1e-15 * (1 + math.Abs(math.Log(level))) / (asset.Volatility * math.Sqrt(expiry))
			size := math.Abs(want)
			if _, signed := payoff.(models.Custom); signed {
				size += level * math.Exp(-rate*expiry)
			}
			p.expect(t, "price", p.solve(t).Price, want, (2e-12+30*conditioning)*size+1e-25*payoff.Size([]float64{level}, 0))
		}
	}
}

func TestEuropeanGreeks(t *testing.T) {
	d := newDraws()
	for i := range 30 {
		for _, payoff := range d.payoffs(d.between(70, 140)) {
			p := oneAsset(payoff, d.between(0.1, 3), d.between(-0.1, 0.1), d.ordinaryAsset())
			if i%2 == 0 {
				p.Rate = 0
				p.RateCurve = models.Curve{{Time: 0.3, Value: -0.01}, {Time: 1, Value: 0.03}, {Time: 2, Value: 0.02}}
				p.Model = &models.BlackScholes{Curve: models.Curve{{Time: 0.4, Value: 0.35}, {Time: 0.9, Value: 0.25}, {Time: 1.7, Value: 0.3}}}
				p.Assets[0].Dividends = []models.Dividend{{Time: 0.05, Fraction: 0.03}, {Time: p.Expiry, Fraction: 0.1}}
				want := p.integrated(always)
				p.expect(t, "price", p.solve(t).Price, want, 1e-12*(1+math.Abs(want)))
			}
			p.expectBumpedGreeks(t)
		}
	}
}

func TestParityAtTheLimitsOfTheInputs(t *testing.T) {
	for _, expiry := range []float64{2e-6, 100} {
		for _, volatility := range []float64{1e-12, 5} {
			for _, rate := range []float64{-1, 0, 1} {
				asset := draw.Stock{Spot: 100, Volatility: volatility, Yield: -rate}
				call := oneAsset(models.Vanilla{Side: models.Call, Strike: 100}, expiry, rate, asset)
				put := oneAsset(models.Vanilla{Side: models.Put, Strike: 100}, expiry, rate, asset)
				want := 200 * math.Sinh(rate*expiry)
				call.expect(t, "call less put", call.solve(t).Price-put.solve(t).Price, want, 1e-13*(100+math.Abs(want)))
			}
		}
	}
}

// As the standard deviation s goes to 0, the gain at the money is S s Z.
func TestNarrowDistributionKeepsItsDigits(t *testing.T) {
	const s = 1e-13
	asset := draw.Stock{Spot: 1, Volatility: s}
	for power, want := range map[float64]float64{2: s * s / 2, 3: 2 * s * s * s * normal.Prob(0), 4: 1.5 * s * s * s * s} {
		p := oneAsset(models.Powered{Side: models.Put, Strike: 1, Exponent: power}, 1, 0, asset)
		p.expect(t, "price", p.solve(t).Price, want, 1e-11*want)
	}
	p := oneAsset(models.Vanilla{Side: models.Call, Strike: 1}, 1, 0, asset)
	p.expect(t, "gamma", p.solve(t).Greeks.Gammas[0][0], normal.Prob(0)/s, 1e-14/s)
}
