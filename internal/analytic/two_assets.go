package analytic

import (
	"math"

	"boundless/internal/models"
)

// pair is the law of two assets at expiry.
type pair struct {
	spots       [2]float64
	growths     [2]float64 // log(forward / spot)
	stdDevs     [2]float64
	prepaid     [2]float64 // what each asset, delivered at expiry, is worth now
	discount    float64
	correlation correlation
	// ratioStdDev is that of log(S1/S2).
	ratioStdDev float64
	// onKink records that the price has no derivatives at these spots.
	onKink bool
}

func newPair(market *models.Market, expiry float64) *pair {
	interest := market.Interest(expiry)
	p := &pair{discount: math.Exp(-interest), correlation: newCorrelation(market.Model.Correlation(0, 1))}
	for i, asset := range market.Assets {
		p.spots[i] = asset.Spot
		p.growths[i] = interest - asset.Yield*expiry
		p.stdDevs[i] = market.Volatility(i) * math.Sqrt(expiry)
		p.prepaid[i] = asset.Spot * math.Exp(-asset.Yield*expiry)
	}
	p.ratioStdDev = math.Hypot(p.stdDevs[0]-p.correlation.rho*p.stdDevs[1], p.correlation.complement*p.stdDevs[1])
	return p
}

func twoAssets(contract *models.Contract, market *models.Market) (models.Valuation, error) {
	p := newPair(market, contract.Expiry)
	var e exposure
	var err error
	switch payoff := contract.Payoff.(type) {
	case models.Max:
		e, err = p.rainbow(float64(payoff.Side), 1, payoff.Strikes)
	case models.Min:
		e, err = p.rainbow(float64(payoff.Side), -1, payoff.Strikes)
	case models.Basket:
		e, err = p.exchange(payoff)
	case models.CashOrNothing:
		e, err = p.digital(payoff)
	default:
		err = noClosedForm("the " + payoff.Name() + " payoff on two assets")
	}
	if p.onKink {
		return models.Valuation{Price: e.value}, err
	}
	return e.valuation(market, contract.Expiry), err
}

// score returns d such that a normal variable is positive with probability N(d),
// and the derivative of d in the mean. A certain outcome is an infinite d that
// does not move.
func (p *pair) score(mean, stdDev float64) (d, slope float64) {
	switch {
	case stdDev > 0:
		return mean / stdDev, 1 / stdDev
	case mean > 0:
		return math.Inf(1), 0
	}
	p.onKink = p.onKink || mean == 0
	return math.Inf(-1), 0
}

// inTheMoney scores side * (Si - strike) > 0. The tilt is -1/2 under the
// risk-neutral measure, and 1/2 with the asset as numeraire.
func (p *pair) inTheMoney(i int, side, strike, tilt float64) (d, slope float64) {
	stdDev := p.stdDevs[i]
	d, slope = p.score(side*(p.growths[i]-logRatio(strike, p.spots[i])+tilt*stdDev*stdDev), stdDev)
	return d, side * slope
}

// checkDigits refuses a value that is tiny beside the amounts whose
// probabilities it sums, for those are good only to an absolute 1e-15.
func checkDigits(gross, size float64) error {
	if gross > 1e4*size {
		return noClosedForm("two assets at rates or yields so negative that the formula cancels")
	}
	return nil
}

// rainbow is Stulz's formula for the larger (rank 1) or smaller (rank -1) asset.
// The payoff is continuous, so each delta is just the chance that its asset is
// the one delivered.
func (p *pair) rainbow(side, rank float64, strikes []float64) (exposure, error) {
	var e exposure
	strike := strikes[0]
	if strike != strikes[1] {
		return e, noClosedForm("max or min with unequal strikes")
	}
	lead := logRatio(p.spots[0], p.spots[1]) + (p.growths[0] - p.growths[1])
	var exercised [2]float64
	for i, logForwardRatio := range [2]float64{lead, -lead} {
		a, aSlope := p.inTheMoney(i, side, strike, 0.5)
		b, bSlope := p.score(rank*(logForwardRatio+p.ratioStdDev*p.ratioStdDev/2), p.ratioStdDev)
		c := newCorrelation(0)
		if other := p.stdDevs[1-i]; p.ratioStdDev > 0 {
			c.rho = side * rank * (p.stdDevs[i] - p.correlation.rho*other) / p.ratioStdDev
			c.complement = p.correlation.complement * other / p.ratioStdDev
		} else if lead == 0 && i == 0 {
			b = math.Inf(1) // the two always end level: deliver the first
		}
		amount := side * p.prepaid[i]
		switching := amount * rank * bSlope * c.slope(b, a)
		e.delta[i] = amount * c.cumulative(a, b)
		e.gamma[i][i] = amount*aSlope*c.slope(a, b) + switching
		e.gamma[0][1] -= switching / 2 // both assets give the same figure
		exercised[i], _ = p.inTheMoney(i, side, strike, -0.5)
	}
	e.gamma[1][0] = e.gamma[0][1]

	chance := p.correlation.cumulative(exercised[0], exercised[1])
	if side == rank { // either asset in the money will do
		chance = cumulative(exercised[0]) + cumulative(exercised[1]) - chance
	}
	e.value = e.delta[0] + e.delta[1] - side*strike*p.discount*chance
	return e, checkDigits(max(p.prepaid[0], p.prepaid[1], strike*p.discount), max(p.spots[0], p.spots[1], strike, e.value))
}

// exchange is Margrabe's formula.
func (p *pair) exchange(payoff models.Basket) (exposure, error) {
	var e exposure
	w := payoff.Weights
	if payoff.Strike != 0 || w[0]*w[1] >= 0 {
		return e, noClosedForm("a basket, unless its strike is 0 and its weights have opposite signs")
	}
	received, given := 0, 1
	if float64(payoff.Side)*w[0] < 0 {
		received, given = 1, 0
	}
	long, short := math.Abs(w[received])*p.prepaid[received], math.Abs(w[given])*p.prepaid[given]
	d, slope := p.score(logRatio(long, short), p.ratioStdDev)
	e.delta[received] = long * cumulative(d+p.ratioStdDev/2)
	e.delta[given] = -short * cumulative(d-p.ratioStdDev/2)
	e.value = e.delta[0] + e.delta[1]
	gamma := long * density(d+p.ratioStdDev/2) * slope
	e.gamma = [2][2]float64{{gamma, -gamma}, {-gamma, gamma}}
	return e, nil
}

func (p *pair) digital(payoff models.CashOrNothing) (exposure, error) {
	var d, slope [2]float64
	for i, strike := range payoff.Strikes {
		d[i], slope[i] = p.inTheMoney(i, float64(payoff.Side), strike, -0.5)
	}
	c, amount := p.correlation, payoff.Cash*p.discount
	if c.complement == 0 && d[1] == c.rho*d[0] && math.Abs(d[0]) < certain {
		p.onKink = true
	}
	e := exposure{value: amount * c.cumulative(d[0], d[1])}
	joint := amount * c.density(d[0], d[1])
	for i := range d {
		e.gamma[i][1-i] = joint * (slope[0] * slope[1])
		if math.Abs(d[i]) < certain {
			e.delta[i] = amount * c.slope(d[i], d[1-i]) * slope[i]
			e.gamma[i][i] = -e.delta[i]*(d[i]*slope[i]+1) - c.rho*joint*slope[i]*slope[i]
		}
	}
	return e, checkDigits(math.Abs(amount), max(math.Abs(payoff.Cash), math.Abs(e.value)))
}
