package chain

import (
	"math"

	"boundless/internal/models"
)

// regime interpolates between the solves of the rows that would, at no volatility, be exercised at the same time.
//
// Black's formula on that time's forward gives each price a proxy volatility. The true one is a smooth
// function of it and the strike, even beside the exercise boundary, where the proxy goes to 0.
type regime struct {
	black
	// ratio interpolates the log of the volatility over the proxy, from its values and slopes.
	ratio kriging
	// excess interpolates the Greeks less those of Black's formula at the proxy.
	excess kriging
}

// fewestSolves is how many solves a kriging needs before its estimate is trusted.
const fewestSolves = 5

// A site's coordinates are these multiples of the distance from the forward in standard deviations, and of the log of the proxy.
// They were chosen for the fewest solves; the estimates' coverage hardly depends on them.
const byDistance, byProxy = 0.7, 0.6

// regimesOf returns one for the expiry. An American has one for today too, and one for each dividend: a call's just before it, and a put's just after.
func regimesOf(s *strip) []regime {
	const mostDividends = 40
	regimes, dividends := []regime{{black: s.black}}, s.asset[0].Dividends
	if s.Exercise == models.European {
		return regimes
	}
	regimes = append(regimes, regime{black: newBlack(&s.market, s.side, s.expiry, 0, 0)})
	for i, d := range dividends[:min(len(dividends), mostDividends)] {
		if s.side == models.Put {
			i++
		}
		regimes = append(regimes, regime{black: newBlack(&s.market, s.side, s.expiry, d.Time, i)})
	}
	return regimes
}

// intrinsic is what exercise at the regime's time is worth today, at no volatility.
func (g *regime) intrinsic(strike float64) float64 {
	return max(g.sign*g.discount*(g.forward-strike), 0)
}

// probeAt places a row by its distance from the forward in standard deviations, and the log of its proxy, which the slope is by.
func (g *regime) probeAt(strike, proxy float64) probe {
	z := byDistance * math.Log(strike/g.forward) / (proxy * g.rootExpiry)
	return probe{site{z, byProxy * math.Log(proxy)}, site{-z, byProxy}}
}

// volatility returns the one that goes with a proxy, and the slope of its log by the proxy's.
func (g *regime) volatility(r *reading, strike, proxy float64) (volatility, slope float64) {
	g.ratio.look(r, g.probeAt(strike, proxy))
	return proxy * math.Exp(g.ratio.combine(&r.value)[0]), 1 + g.ratio.combine(&r.slope)[0]
}

// relativeError estimates that of the last volatility.
func (g *regime) relativeError(r *reading) float64 {
	if len(g.ratio.observations) < 2*fewestSolves {
		return math.Inf(1)
	}
	own, inherited := g.ratio.errors(r)
	const caution = 1.5 // a volatility's estimate is reported, and its solves are the cheap ones
	return caution*own[0] + inherited
}

// proxyFor finds the one that goes with a volatility. It is NaN if there is none, as beyond the exercise boundary.
func (g *regime) proxyFor(strike, volatility float64) float64 {
	const flattest, longestStep = 0.05, 0.3
	var r reading
	proxy := volatility
	for range 8 {
		found, slope := g.volatility(&r, strike, proxy)
		step := math.Log(volatility/found) / slope
		if !(slope > flattest) {
			break
		}
		if proxy *= math.Exp(min(max(step, -longestStep), longestStep)); math.Abs(step) < 1e-4 {
			return proxy
		}
	}
	return math.NaN()
}

// addExcess turns Black's Greeks at a proxy into the row's, and estimates their errors.
func (g *regime) addExcess(r *reading, p *point, strike, proxy float64) {
	g.excess.look(r, g.probeAt(strike, proxy))
	excess, gamma := g.excess.combine(&r.value), place(models.Gamma)
	p.errors, _ = g.excess.errors(r)
	excess[gamma], p.errors[gamma] = excess[gamma]/proxy, p.errors[gamma]/proxy
	p.values = p.values.plus(1, &excess)
}

// learn takes in a solve, with its Greeks if it has them all. It reports whether that added anything.
func (g *regime) learn(strike float64, p *point, greeks models.GreekSet) (added bool) {
	found := g.inverse(strike, p.values[price], p.volatility)
	if found.status != OK || p.errors[price] > (p.values[price]-g.intrinsic(strike))/4 || !(p.values[vega] > 4*p.errors[vega]) {
		return false
	}
	at, black := g.probeAt(strike, found.volatility), g.european(strike, found.volatility)
	g.ratio.functions = 1
	noise := p.errors[price] / (p.values[vega] * p.volatility)
	if added = g.ratio.add(probe{at: at.at}, &values{math.Log(p.volatility / found.volatility)}, noise); added {
		g.ratio.add(at, &values{black[vega]*found.volatility/(p.values[vega]*p.volatility) - 1}, 0)
	}
	if greeks == 0 {
		return added
	}
	excess := p.values.plus(-1, &black)
	excess[place(models.Gamma)] *= found.volatility
	g.excess.functions = place(greeks) + 1
	return g.excess.add(probe{at: at.at}, &excess, 0) || added
}
