package analytic

import (
	"math"
	"testing"

	"boundless/internal/engine/enginetest/draw"
	"boundless/internal/models"
)

func TestBivariateNormalAgainstItsConditionalIntegral(t *testing.T) {
	d := newDraws()
	for i := range 1500 {
		a, b, rho := d.between(-6, 6), d.between(-6, 6), d.between(-1, 1)
		if i%2 == 0 { // near the ridge of an almost perfect correlation
			rho = float64(d.side()) * (1 - d.logBetween(1e-15, 0.2))
			b = math.Copysign(1, rho)*a + float64(d.side())*d.logBetween(1e-10, 1)
		}
		c := newCorrelation(rho)
		breaks := []float64{b / rho}
		for width := c.complement; width < 1; width *= 2 {
			breaks = append(breaks, b/rho-width, b/rho+width)
		}
		want := integrateAcross(func(x float64) float64 { return normal.Prob(x) * normal.CDF((b-rho*x)/c.complement) }, -9, a, breaks...)
		if got := c.cumulative(a, b); math.Abs(got-want) > 5e-15 || math.IsNaN(got) {
			t.Errorf("N(%v, %v; %v) = %v, want %v", a, b, rho, got, want)
		}
	}
}

func TestBivariateNormalAtTheOrigin(t *testing.T) {
	for _, rho := range []float64{-1, -0.999999, -0.93, -0.5, 0, 0.92, 0.99, 1 - 1e-15, 1} {
		c := newCorrelation(rho)
		if got, want := c.cumulative(0, 0), math.Atan2(c.complement, -rho)/(2*math.Pi); math.Abs(got-want) > 1e-15 {
			t.Errorf("N(0, 0; %v) = %v, want %v", rho, got, want)
		}
	}
}

const testStrike, testWeight = 100, 1.25

func (d draws) pairPayoffs() []models.Payoff {
	strikes, sign := []float64{testStrike, testStrike}, float64(d.side())
	return []models.Payoff{
		models.Max{Side: d.side(), Strikes: strikes},
		models.Min{Side: d.side(), Strikes: strikes},
		models.Basket{Side: d.side(), Weights: []float64{sign * testWeight, -sign}},
		models.CashOrNothing{Side: d.side(), Strikes: []float64{testStrike, testStrike * testWeight}, Cash: 100},
	}
}

// integratedTwice prices one of pairPayoffs by quadrature over two independent normals.
func (p problem) integratedTwice() float64 {
	var mean, stdDev [2]float64
	for i, asset := range p.Assets {
		stdDev[i] = p.Volatility(i) * math.Sqrt(p.Expiry)
		mean[i] = math.Log(asset.Spot/testStrike) + (p.Rate-asset.Yield)*p.Expiry - stdDev[i]*stdDev[i]/2
	}
	rho, shift := p.Model.Correlation(0, 1), math.Log(testWeight)
	shared, own := rho*stdDev[1], math.Sqrt(1-rho*rho)*stdDev[1]
	spots := make([]float64, 2)
	given := func(z float64) float64 {
		x, centre := mean[0]+stdDev[0]*z, mean[1]+shared*z
		spots[0] = testStrike * math.Exp(x)
		pays := func(w float64) float64 {
			spots[1] = testStrike * math.Exp(centre+own*w)
			return p.Payoff.Value(spots)
		}
		if own == 0 {
			return normal.Prob(z) * pays(0)
		}
		return normal.Prob(z) * integrateAcross(func(w float64) float64 { return normal.Prob(w) * pays(w) }, -8, 9,
			-centre/own, (shift-centre)/own, (x-centre)/own, (x+shift-centre)/own)
	}
	gap, closing := mean[1]-mean[0], stdDev[0]-shared
	return math.Exp(-p.Rate*p.Expiry) * integrateAcross(given, -9, 9,
		-mean[0]/stdDev[0], -mean[1]/shared, (shift-mean[1])/shared, gap/closing, (gap-shift)/closing)
}

func TestTwoAssetsAgainstQuadratureAndBumps(t *testing.T) {
	d := newDraws()
	for _, rho := range []float64{-1, -0.95, -0.4, 0.6, 0.96, 1} {
		for _, variant := range []string{"plain", "equal volatilities", "first certain", "second certain"} {
			for _, payoff := range d.pairPayoffs() {
				p := twoAsset(payoff, d.between(0.3, 3), d.between(-0.05, 0.1), rho, d.ordinaryAsset(), d.ordinaryAsset())
				switch variant {
				case "equal volatilities":
					draw.SetVolatility(&p.Market, 0, p.Volatility(1))
				case "first certain":
					draw.SetVolatility(&p.Market, 0, 0)
				case "second certain":
					draw.SetVolatility(&p.Market, 1, 0)
				}
				p.expect(t, "price", p.solve(t).Price, p.integratedTwice(), 1e-12*testStrike)
				p.expectBumpedGreeks(t)
			}
		}
	}
}

func TestSpotsOnAKinkGiveAPriceAndNoGreeks(t *testing.T) {
	asset := draw.Stock{Spot: testStrike, Volatility: 0.3}
	strikes := []float64{testStrike, testStrike}
	for _, side := range []models.Side{models.Call, models.Put} {
		digital := models.CashOrNothing{Side: side, Strikes: strikes, Cash: 1}
		for _, p := range []problem{
			twoAsset(models.Max{Side: side, Strikes: strikes}, 1, 0.03, 1, asset, asset),
			twoAsset(models.Min{Side: side, Strikes: strikes}, 1, 0.03, 1, asset, asset),
			twoAsset(models.Max{Side: side, Strikes: strikes}, 1, 0, 0.5, asset, draw.Stock{Spot: testStrike}),
			twoAsset(models.Min{Side: side, Strikes: strikes}, 1, 0, 0.5, asset, draw.Stock{Spot: testStrike}),
			twoAsset(digital, 1, 0.03, 1, asset, asset),
		} {
			form := p.solve(t)
			p.expect(t, "price", form.Price, p.integratedTwice(), 1e-12*testStrike)
			if form.Greeks.Known != 0 {
				t.Errorf("got Greeks on a kink: %v", p)
			}
		}
	}
}

func TestMaxPlusMinIsTwoVanillas(t *testing.T) {
	d := newDraws()
	for range 1000 {
		expiry, rate, side := d.logBetween(2e-6, 100), d.between(-0.05, 1), d.side()
		rho := max(-1, min(1, d.between(-1.2, 1.2)))
		var assets [2]draw.Stock
		want := 0.0
		for i := range assets {
			assets[i] = draw.Stock{Spot: d.between(90, 110), Volatility: d.logBetween(1e-3, 5), Yield: d.between(-0.05, 1)}
			want += oneAsset(models.Vanilla{Side: side, Strike: 100}, expiry, rate, assets[i]).solve(t).Price
		}
		best := twoAsset(models.Max{Side: side, Strikes: []float64{100, 100}}, expiry, rate, rho, assets[0], assets[1])
		worst := twoAsset(models.Min{Side: side, Strikes: []float64{100, 100}}, expiry, rate, rho, assets[0], assets[1])
		best.expect(t, "max plus min", best.solve(t).Price+worst.solve(t).Price, want, 1e-13*(100+want))
	}
}
