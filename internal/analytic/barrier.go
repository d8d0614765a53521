package analytic

import (
	"math"

	"gonum.org/v1/gonum/num/hyperdual"

	"boundless/internal/models"
)

// smallestBarrierStdDev bounds the Greeks' relative rounding error, which is
// about 1e-16 over the standard deviation.
const smallestBarrierStdDev = 1e-7

func singleBarrier(contract *models.Contract, market *models.Market) (models.Valuation, error) {
	barrier, asset, expiry := contract.Barrier, market.Assets[0], contract.Expiry
	payoff, piecewise := contract.Payoff.(models.Piecewise)
	_, powered := payoff.(models.Powered)
	var obstacle string
	switch {
	case !barrier.Continuous():
		obstacle = "a barrier watched on dates"
	case !barrier.Window.Whole():
		obstacle = "a barrier with a window"
	case barrier.Lower > 0 && barrier.Upper > 0:
		obstacle = "a double barrier"
	case market.RateCurve != nil || asset.YieldCurve != nil || market.VolatilityCurve() != nil:
		obstacle = "a barrier with a rate, yield or volatility curve"
	case len(market.Assets[0].Dividends) > 0:
		obstacle = "a barrier with discrete dividends"
	case powered || !piecewise:
		obstacle = "a barrier on the " + contract.Payoff.Name() + " payoff"
	case market.Volatility(0)*math.Sqrt(expiry) < smallestBarrierStdDev:
		obstacle = "a barrier at almost no volatility"
	}
	if obstacle != "" {
		return models.Valuation{}, noClosedForm(obstacle)
	}

	pieces := payoff.AppendPieces(nil)
	value := func(move, volatility, rate, yield dual) dual {
		if asset.Future {
			yield = rate
		}
		law := lognormal{
			spot:     asset.Spot,
			growth:   scale(expiry, sub(rate, yield)),
			stdDev:   scale(math.Sqrt(expiry), volatility),
			interest: scale(expiry, rate),
		}
		return law.knocked(pieces, barrier, move)
	}
	volatility, rate, yield := constant(market.Volatility(0)), constant(market.Rate), constant(asset.Yield)
	inSpot := value(dual{E1mag: 1, E2mag: 1}, volatility, rate, yield)
	inMarket := value(dual{}, add(volatility, dual{E1mag: 1}), add(rate, dual{E2mag: 1}), yield)

	e := exposure{value: inSpot.Real, delta: [2]float64{inSpot.E1mag}, gamma: [2][2]float64{{inSpot.E1E2mag - inSpot.E1mag}}}
	form := e.valuation(market, expiry)
	// The path matters here, so these do not follow from delta and gamma.
	form.Greeks.DividendRho = value(dual{}, volatility, rate, add(yield, dual{E1mag: 1})).E1mag
	form.Greeks.Vegas[0], form.Greeks.Rho = inMarket.E1mag, inMarket.E2mag
	return form, nil
}

// knocked values a payoff under one barrier by the reflection principle. The log
// of the spot is shifted by move, which is 0 but carries derivatives.
func (l *lognormal) knocked(pieces []models.Piece, barrier *models.Barrier, move dual) dual {
	level := logRatio(max(barrier.Lower, barrier.Upper), l.spot)
	near, far := [2]float64{level, math.Inf(1)}, [2]float64{math.Inf(-1), level}
	if barrier.Upper > 0 {
		near, far = far, near
	}
	mirror := sub(constant(level), move)

	// paid is the value of (S/spot)^power between two returns, on the paths that
	// the barrier leaves alive. Those that end on its far side have all touched it.
	paid := func(knockIn bool, power, from, to float64) dual {
		within := func(side [2]float64, mirror dual) dual {
			low, high := constant(max(from, side[0])), constant(min(to, side[1]))
			return mul(exp(scale(power, move)), l.moment(power, sub(low, move), sub(high, move), mirror))
		}
		if knockIn {
			return add(within(far, dual{}), within(near, mirror))
		}
		return sub(within(near, dual{}), within(near, mirror))
	}

	var value dual
	for i, piece := range pieces {
		from, to := l.span(pieces, i)
		if piece.Constant != 0 {
			value = add(value, scale(piece.Constant, paid(barrier.KnockIn, 0, from, to)))
		}
		if piece.Scale != 0 {
			value = add(value, scale(piece.Scale*math.Pow(l.spot, piece.Power), paid(barrier.KnockIn, piece.Power, from, to)))
		}
	}
	switch {
	case barrier.Rebate == 0:
		return value
	case barrier.KnockIn:
		return add(value, scale(barrier.Rebate, paid(false, 0, near[0], near[1])))
	default:
		return add(value, scale(barrier.Rebate, l.touch(mirror)))
	}
}

// touch values 1 paid when the return first reaches level, if it does by expiry.
func (l *lognormal) touch(level dual) dual {
	// In standard deviations, with the expiry as the unit of time:
	side := math.Copysign(1, level.Real)
	distance := scale(side, div(level, l.stdDev))
	drift := scale(side, div(l.mean(0), l.stdDev)) // towards the level
	shortfall := sub(distance, drift)
	logPeak := sub(scale(-0.5, mul(shortfall, shortfall)), l.interest)
	// Taking the drift out of the measure leaves this rate of discount.
	decay := add(l.interest, scale(0.5, mul(drift, drift)))
	if decay.Real < 0.05 {
		return touchSeries(distance, decay, add(logPeak, decay))
	}

	root := hyperdual.Sqrt(scale(2, decay))
	slow, fast := sub(drift, root), add(drift, root)
	if drift.Real > 0 {
		slow = div(scale(-2, l.interest), fast) // the same, without cancellation
	}
	return add(
		weightedTail(mul(distance, slow), sub(root, distance), logPeak),
		weightedTail(mul(distance, fast), scale(-1, add(root, distance)), logPeak))
}

// touchSeries is touch as a power series in decay. The usual formula takes the
// root of decay, which a negative rate can make imaginary, and whose derivative
// is infinite at 0. With a the distance and E the exponential integral, it is
//
//	exp(a drift) a / sqrt(2 pi) * sum over n of (-decay)^n / n! * E(n + 1/2, a^2/2)
//
// and logPeak is a drift - a^2/2.
func touchSeries(distance, decay, logPeak dual) dual {
	z := scale(0.5, mul(distance, distance))
	var sum, integral dual // integral is a exp(z) E(n + 1/2, z)
	coefficient := constant(1)
	for n := 0.0; n < 20+3*math.Abs(decay.Real); n++ {
		switch {
		case z.Real >= 2:
			integral = mul(distance, scaledExpIntegral(n+0.5, z))
		case n == 0:
			integral = scale(2/density(0), weightedTail(z, scale(-1, distance), dual{}))
		default: // stable while z is small
			integral = scale(1/(n-0.5), sub(distance, mul(z, integral)))
		}
		sum = add(sum, mul(coefficient, integral))
		coefficient = scale(-1/(n+1), mul(coefficient, decay))
	}
	return scale(density(0), mul(exp(logPeak), sum))
}
