package reference

import (
	"math"
	"slices"

	"boundless/internal/models"
)

// ofAsian values an Asian, with every Greek from differences at two widths, whose gap is its error.
func ofAsian(request *models.Request) Truth {
	price := func(r *models.Request) float64 { return asianPrice(r, 2) }
	truth := Truth{Valuation: models.Valuation{Price: price(request)}}
	truth.Errors.Price = math.Abs(truth.Price-asianPrice(request, 1.6)) + 1e-12*max(request.Market.Assets[0].Spot, truth.Price)
	asian, expiry := request.Contract.Payoff.(models.Asian), request.Contract.Expiry
	first := slices.Min(append([]float64{expiry}, asian.FixingTimes...))
	first = slices.Min(request.Market.AppendKnots([]float64{first}))
	for _, dividend := range request.Market.Assets[0].Dividends {
		first = min(first, dividend.Time)
	}
	type value = func(*models.Request) float64
	for q := range request.Greeks.Quantities(1) {
		difference := func(share float64) float64 {
			bySpot := func(f value) value {
				width := share * request.Market.Assets[0].Spot * min(request.Market.StdDev(0, expiry), 1) / 2
				return func(r *models.Request) float64 {
					up, down := *r, *r
					up.Market, down.Market = *r.Market.WithSpot(r.Market.Assets[0].Spot + width), *r.Market.WithSpot(r.Market.Assets[0].Spot - width)
					return (f(&up) - f(&down)) / (2 * width)
				}
			}
			byTime := func(f value) value {
				width := share * first
				return func(r *models.Request) float64 {
					return (4*f(r.Aged(width)) - f(r.Aged(2*width)) - 3*f(r)) / (2 * width)
				}
			}
			by := func(greek models.GreekSet, f value) value {
				return func(r *models.Request) float64 {
					return slope(r, models.Quantity{Greek: greek}, share, func(m *models.Market) float64 { return f(&models.Request{Contract: r.Contract, Market: *m}) })
				}
			}
			return map[models.GreekSet]value{
				models.Delta: bySpot(price), models.Gamma: bySpot(bySpot(price)), models.Theta: byTime(price), models.Charm: byTime(bySpot(price)),
				models.Vega: by(models.Vega, price), models.Vanna: by(models.Vega, bySpot(price)), models.Volga: by(models.Vega, by(models.Vega, price)),
				models.Rho: by(models.Rho, price), models.DividendRho: by(models.DividendRho, price),
				models.Decay: func(r *models.Request) float64 { return price(r.Aged(1.0/365)) - price(r) },
			}[q.Greek](request)
		}
		wide, narrow := difference(0.004), difference(0.002)
		truth.set(q, (4*narrow-wide)/3, math.Abs(narrow-wide))
	}
	return truth
}

// asianPrice is a closed form for a geometric average. For an arithmetic one it has so many nodes to a standard deviation.
func asianPrice(r *models.Request, density float64) float64 {
	asian, market, expiry := r.Contract.Payoff.(models.Asian), &r.Market, r.Contract.Expiry
	side, count := float64(asian.Side), float64(len(asian.FixingTimes)+len(asian.PastFixings))
	discount, spot := math.Exp(-market.Interest(expiry)), market.Assets[0].Spot
	forward := func(t float64) float64 { return market.Forward(t * (1 + models.SameMoment/10)) }
	if asian.Geometric {
		var mean, variance, covariance float64 // of the average's log, the last with the final spot's
		for _, past := range asian.PastFixings {
			mean += math.Log(past/spot) / count
		}
		for _, t := range asian.FixingTimes {
			mean, covariance = mean+(math.Log(forward(t)/spot)-market.Variance(t)/2)/count, covariance+market.Variance(t)/count
			for _, other := range asian.FixingTimes {
				variance += market.Variance(min(t, other)) / (count * count)
			}
		}
		average := spot * math.Exp(mean+variance/2)
		if !asian.AverageStrike {
			return discount * exchange(side, average, asian.Strike, variance)
		}
		return discount * exchange(side, forward(expiry), average, variance+market.Variance(expiry)-2*covariance)
	}

	accrued, times := 0.0, append([]float64{0}, asian.FixingTimes...)
	for _, past := range asian.PastFixings {
		accrued += past / count
	}
	var factors []factor
	for i, t := range times[1:] {
		factors = append(factors, factor{forward(t) / forward(times[i]), market.Variance(t) - market.Variance(times[i]), 1 / count})
	}
	if !asian.AverageStrike { // the fixings add up to S R1 (w + R2 (w + ...)), for the returns R
		slices.Reverse(factors)
		return discount * spot * nested(factors, side, (asian.Strike-accrued)/spot, density)
	}
	// With the share as numeraire, A / S(T) is ((accrued / (S R1) + w) / R2 + w ...) / Rn.
	last := times[len(times)-1]
	factors = append(factors, factor{forward(expiry) / forward(last), market.Variance(expiry) - market.Variance(last), 1 / count})
	for i := range factors {
		factors[i].mean = 1 / factors[i].mean
	}
	factors[0].added = accrued / spot
	return discount * forward(expiry) * nested(factors, -side, 1, density)
}

// factor turns a sum into (sum + added) times a lognormal number with that mean, and that variance of its log.
type factor struct{ mean, variance, added float64 }

// nested returns the mean of max(s(sum - strike), 0) after all the factors. It carries the law of the sum
// by the trapezoidal rule in its log, which converges faster than any power, and takes the last factor exactly.
func nested(factors []factor, side, strike, density float64) (value float64) {
	if len(factors) > 0 && factors[len(factors)-1].variance <= 0 { // what is certain at the end moves the strike
		last := factors[len(factors)-1]
		return last.mean * nested(factors[:len(factors)-1], side, strike/last.mean-last.added, density)
	}
	if len(factors) == 0 {
		return max(-side*strike, 0)
	}
	sums, chances, last := []float64{0}, []float64{1}, factors[len(factors)-1]
	for k, f := range factors[:len(factors)-1] {
		for i := range sums {
			sums[i] = (sums[i] + f.added) * f.mean
		}
		if f.variance > 0 && sums[0] > 0 {
			next := factors[k+1+slices.IndexFunc(factors[k+1:], func(f factor) bool { return f.variance > 0 })]
			sums, chances = diffuse(sums, chances, f.variance, math.Sqrt(min(f.variance, next.variance, 0.25))/density)
		}
	}
	for i, sum := range sums {
		value += chances[i] * exchange(side, (sum+last.added)*last.mean, strike, last.variance)
	}
	return value
}

// diffuse multiplies ascending sums by a lognormal number of mean 1, and returns their law on logs that are h apart.
func diffuse(sums, chances []float64, variance, h float64) (moved, law []float64) {
	stdDev := math.Sqrt(variance)
	reach := 8.5*stdDev + variance
	lowest := math.Log(sums[0]) - reach
	law = make([]float64, int((math.Log(sums[len(sums)-1])+reach-lowest)/h)+2)
	for i, sum := range sums {
		centre := math.Log(sum) - lowest
		node := int(max(centre-reach, 0) / h)
		z, step := (float64(node)*h-centre+variance/2)/stdDev, h/stdDev
		// The density at each node follows from the last by two products.
		chance, ratio, decay := chances[i]*step*math.Exp(-z*z/2)/math.Sqrt(2*math.Pi), math.Exp(-z*step-step*step/2), math.Exp(-step*step)
		for ; float64(node)*h < centre+reach; node++ {
			law[node], chance, ratio = law[node]+chance, chance*ratio, ratio*decay
		}
	}
	first := slices.IndexFunc(law, func(chance float64) bool { return chance > 1e-20 })
	for law[len(law)-1] < 1e-30 {
		law = law[:len(law)-1]
	}
	for node := first; node < len(law); node++ {
		moved = append(moved, math.Exp(lowest+float64(node)*h))
	}
	return moved, law[first:]
}

// exchange is the mean of max(s(X - Y), 0), for lognormal numbers with these means whose ratio's log has that variance.
func exchange(side, x, y, variance float64) float64 {
	if variance < 1e-14 || x <= 0 || y <= 0 {
		return max(side*(x-y), 0)
	}
	stdDev := math.Sqrt(variance)
	d := math.Log(x/y)/stdDev + stdDev/2
	return side * (x*math.Erfc(-side*d/math.Sqrt2) - y*math.Erfc(-side*(d-stdDev)/math.Sqrt2)) / 2
}
