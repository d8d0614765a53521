package reference

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"boundless/internal/models"
)

// European prices a contract by conditioning: given the other assets, the last
// is lognormal and the payoff is piecewise linear in it, which has a closed form.
// The others are integrated adaptively, to about that absolute error.
func European(contract *models.Contract, market *models.Market, within float64) float64 {
	c := conditioning{payoff: contract.Payoff, spots: make([]float64, len(market.Assets))}
	var factor models.Matrix
	var logs models.Vector
	interest := market.Interest(contract.Expiry)
	for i, asset := range market.Assets {
		stdDev := market.StdDev(i, contract.Expiry)
		logs[i] = math.Log(asset.Spot) + interest - asset.Yield*contract.Expiry - stdDev*stdDev/2
		for j := range i + 1 {
			rest := market.Model.Correlation(i, j)
			for k := range j {
				rest -= factor[i][k] * factor[j][k]
			}
			if j == i && rest > 1e-14 {
				factor[i][j] = math.Sqrt(rest)
			} else if j < i && factor[j][j] > 0 {
				factor[i][j] = rest / factor[j][j]
			}
			c.loadings[i][j] = stdDev * factor[i][j]
		}
	}
	if payoff, ok := contract.Payoff.(models.Piecewise); ok && len(market.Assets) == 1 {
		return math.Exp(-interest) * meanOfOne(payoff, logs[0], c.loadings[0][0], within*math.Exp(interest))
	}
	return math.Exp(-interest) * c.mean(0, logs, within*math.Exp(interest))
}

// meanOfOne integrates any payoff on one asset, piece by piece.
func meanOfOne(payoff models.Piecewise, log, stdDev, within float64) (mean float64) {
	pieces := payoff.AppendPieces(nil)
	for k, piece := range pieces {
		from, to := max((math.Log(piece.From)-log)/stdDev, -12), 12+piece.Power*stdDev
		if k+1 < len(pieces) {
			to = min(to, (math.Log(pieces[k+1].From)-log)/stdDev)
		}
		f := func(z float64) float64 { return distuv.UnitNormal.Prob(z) * piece.At(math.Exp(log+stdDev*z)) }
		for ; from < to; from++ {
			mean += adapt(f, from, min(from+1, to), lobatto(f, from, min(from+1, to)), within/500, 40)
		}
	}
	return mean
}

type conditioning struct {
	payoff   models.Payoff
	loadings models.Matrix
	spots    []float64
}

// mean is the expected payoff given the assets before this one.
func (c *conditioning) mean(asset int, logs models.Vector, within float64) float64 {
	if asset == len(c.spots)-1 {
		return c.meanOverLast(logs[asset], c.loadings[asset][asset])
	}
	integrand := func(z float64) float64 {
		moved := logs
		for i := range moved {
			moved[i] += c.loadings[i][asset] * z
		}
		c.spots[asset] = math.Exp(moved[asset])
		density := distuv.UnitNormal.Prob(z)
		return density * c.mean(asset+1, moved, within/(50*density))
	}
	lo, hi := -7.5, 7.5
	for _, loading := range c.loadings {
		lo, hi = min(lo, loading[asset]-7.5), max(hi, loading[asset]+7.5)
	}
	// A digital may pay on a narrow band alone, which then begins at this asset's strike.
	if p, ok := c.payoff.(models.CashOrNothing); ok && c.loadings[asset][asset] > 0 {
		if edge := (math.Log(p.Strikes[asset]) - logs[asset] + 1e-13*float64(p.Side)) / c.loadings[asset][asset]; p.Side == models.Call {
			lo = max(lo, min(edge, hi))
		} else {
			hi = min(hi, max(edge, lo))
		}
	}
	panels := 400.0
	if len(c.spots) == 3 {
		panels = 24
	}
	sum, width := 0.0, (hi-lo)/panels
	for i := 0.0; i < panels; i++ {
		from := lo + i*width
		sum += adapt(integrand, from, from+width, lobatto(integrand, from, from+width), within/50, 40)
	}
	return sum
}

func (c *conditioning) meanOverLast(log, stdDev float64) (mean float64) {
	last := len(c.spots) - 1
	value := func(spot float64) float64 {
		c.spots[last] = spot
		return c.payoff.Value(c.spots)
	}
	if stdDev == 0 {
		return value(math.Exp(log))
	}
	above := func(level, shift float64) float64 {
		return distuv.UnitNormal.CDF((log-math.Log(level))/stdDev + shift)
	}
	var room [models.MaxAssets + 1]float64
	forward, from := math.Exp(log+stdDev*stdDev/2), 0.0
	for _, to := range append(c.kinks(room[:0]), math.Inf(1)) {
		third := (min(to, 4*from+4*forward+c.spots[0]) - from) / 3
		if third <= 1e-13*from {
			continue
		}
		first := value(from + third)
		slope := (value(from+2*third) - first) / third
		chance := above(from, 0) - above(to, 0)
		mean += (first-slope*(from+third))*chance + slope*forward*(above(from, stdDev)-above(to, stdDev))
		from = to
	}
	return mean
}

// kinks lists, ascending, the last asset's spots at which the payoff may bend or jump.
func (c *conditioning) kinks(kinks []float64) []float64 {
	last := len(c.spots) - 1
	var strikes []float64
	switch p := c.payoff.(type) {
	case models.Max:
		strikes = p.Strikes
	case models.Min:
		strikes = p.Strikes
	case models.CashOrNothing:
		return append(kinks, p.Strikes[last])
	case models.Basket:
		if p.Weights[last] == 0 {
			return kinks
		}
		rest := p.Strike
		for i, spot := range c.spots[:last] {
			rest -= p.Weights[i] * spot
		}
		return append(kinks, rest/p.Weights[last])
	}
	kinks = append(kinks, strikes[last])
	for i, spot := range c.spots[:last] {
		kinks = append(kinks, strikes[last]+spot-strikes[i])
	}
	slices.Sort(kinks)
	return kinks
}

// adapt halves a panel, whose integral is about whole, until its halves agree with it.
func adapt(f func(float64) float64, lo, hi, whole, within float64, depth int) float64 {
	middle := (lo + hi) / 2
	left, right := lobatto(f, lo, middle), lobatto(f, middle, hi)
	if depth == 0 || math.Abs(left+right-whole) <= max(within, 1e-13*math.Abs(whole)) {
		return left + right
	}
	return adapt(f, lo, middle, left, within, depth-1) + adapt(f, middle, hi, right, within, depth-1)
}

// lobatto is the five-point rule. It samples the ends, so no jump can hide beside one.
func lobatto(f func(float64) float64, lo, hi float64) float64 {
	middle, half := (lo+hi)/2, (hi-lo)/2
	inner := half * math.Sqrt(3.0/7)
	return half * (9*(f(lo)+f(hi)) + 49*(f(middle-inner)+f(middle+inner)) + 64*f(middle)) / 90
}
