package analytic

import (
	"math"

	"boundless/internal/models"
)

// lognormal is the law of one asset at expiry. Levels on it are returns:
// y = log(final spot / spot).
type lognormal struct {
	spot     float64
	growth   dual // log(forward / spot)
	stdDev   dual // of y
	interest dual // minus the log of the discount factor
}

func newLognormal(market *models.Market, expiry float64) lognormal {
	return lognormal{
		spot:     market.Assets[0].Spot,
		growth:   constant(market.LogForward(expiry)),
		stdDev:   constant(math.Sqrt(market.Variance(expiry))),
		interest: constant(market.Interest(expiry)),
	}
}

func (l *lognormal) variance() dual { return mul(l.stdDev, l.stdDev) }

// mean is that of y, under the measure that is weighted by exp(power * y).
func (l *lognormal) mean(power float64) dual { return add(l.growth, scale(power-0.5, l.variance())) }

// span returns the returns between which a piece is in force.
func (l *lognormal) span(pieces []models.Piece, i int) (from, to float64) {
	to = math.Inf(1)
	if i+1 < len(pieces) {
		to = logRatio(pieces[i+1].From, l.spot)
	}
	return logRatio(pieces[i].From, l.spot), to
}

// moment returns the discounted mean of exp(power * y) over from < y < to,
// counting only paths that touch the level mirror on the way. Every path touches
// 0. Any other mirror must have the spot and the whole interval on one side of
// it, so that the reflection principle applies.
func (l *lognormal) moment(power float64, from, to, mirror dual) dual {
	if from.Real >= to.Real {
		return dual{}
	}
	variance, mean := l.variance(), l.mean(power)
	reflection := div(scale(2, mirror), variance)
	logWeight := add(sub(scale(power, l.growth), l.interest), scale(power*(power-1)/2, variance))
	logWeight = add(logWeight, mul(reflection, mean))
	centre := add(scale(2, mirror), mean)

	// Take the difference of the two smaller tails.
	side := 1.0
	if from.Real+to.Real < 2*centre.Real {
		side = -1
	}
	beyond := func(level dual) dual {
		switch {
		case math.IsInf(side*level.Real, 1):
			return dual{}
		case math.IsInf(level.Real, 0):
			return exp(logWeight)
		}
		z := div(sub(level, l.mean(0)), l.stdDev)
		logPeak := sub(sub(scale(power, level), l.interest), scale(0.5, mul(z, z)))
		logPeak = sub(logPeak, mul(reflection, sub(mirror, level)))
		return weightedTail(logWeight, scale(side, div(sub(centre, level), l.stdDev)), logPeak)
	}
	return scale(side, sub(beyond(from), beyond(to)))
}

// plainMoment is moment over all paths, without derivatives.
func (l *lognormal) plainMoment(power, from, to float64) float64 {
	return l.moment(power, constant(from), constant(to), dual{}).Real
}
