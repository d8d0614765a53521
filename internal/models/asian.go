package models

import (
	"math"
	"slices"
)

// The Asian payoffs' names in the API.
const (
	PayoffAveragePrice  = "average_price"
	PayoffAverageStrike = "average_strike"
)

// Asian pays max(s(A - K), 0) at expiry, or max(s(S - A), 0) if the average is its strike.
// A is the equally weighted mean of the past fixings and of the spot at each fixing time.
type Asian struct {
	Side Side
	// Strike is 0 if AverageStrike is true.
	Strike                   float64
	AverageStrike, Geometric bool
	// FixingTimes do not descend, and lie in (0, expiry] unless that is 0. A time that comes twice counts twice.
	FixingTimes []float64
	// PastFixings are positive. The two lists are not both empty.
	PastFixings []float64
}

// Name implements Payoff.
func (a Asian) Name() string {
	if a.AverageStrike {
		return PayoffAverageStrike
	}
	return PayoffAveragePrice
}

// Value implements Payoff, with every fixing still to come at that spot.
func (a Asian) Value(spots []float64) float64 { return a.AtSteadySpot()(spots[0]) }

// AtSteadySpot returns Value as a function of the spot, which reads the past fixings only once.
func (a Asian) AtSteadySpot() func(spot float64) float64 {
	past, unit := float64(len(a.PastFixings))/float64(a.Fixings()), 1.0
	if past > 0 {
		unit = a.PastFixings[0] // so that the logs are small, and lose no digits
	}
	accrued, accruedLog := a.Accrued(), a.accruedLog(unit)
	return func(spot float64) float64 {
		average := accrued + (1-past)*spot
		if a.Geometric {
			average = spot * math.Exp(accruedLog+past*math.Log(unit/spot))
		}
		if a.AverageStrike {
			return max(float64(a.Side)*(spot-average), 0)
		}
		return max(float64(a.Side)*(average-a.Strike), 0)
	}
}

// Size implements Payoff.
func (Asian) Size(spots []float64, price float64) float64 { return max(spots[0], price) }

// Fixings counts them, past and to come.
func (a Asian) Fixings() int { return len(a.PastFixings) + len(a.FixingTimes) }

// Weight is that of one fixing in the average.
func (a Asian) Weight() float64 { return 1 / float64(a.Fixings()) }

// Accrued is what the past fixings add to an arithmetic average.
func (a Asian) Accrued() (sum float64) {
	for _, fixing := range a.PastFixings {
		sum += fixing
	}
	return sum / float64(a.Fixings())
}

// accruedLog is what they add to the log of a geometric average over that spot.
func (a Asian) accruedLog(spot float64) (sum float64) {
	for _, fixing := range a.PastFixings {
		sum += math.Log(fixing / spot)
	}
	return sum * a.Weight()
}

// Aged returns the payoff once the spot has stayed where it is for that many years.
func (a Asian) Aged(years, spot float64) Asian {
	left := remaining(a.FixingTimes, years)
	a.PastFixings = slices.Concat(a.PastFixings, slices.Repeat([]float64{spot}, len(a.FixingTimes)-len(left)))
	a.FixingTimes = left
	return a
}

// FixesBy reports whether the contract takes a fixing within that many years, and so has a past that depends on the spot.
func (c *Contract) FixesBy(years float64) bool {
	a, _ := c.Payoff.(Asian)
	return years > 0 && len(a.FixingTimes) > 0 && !Later(a.FixingTimes[0], years)
}

// Kept yields each fixing time with the share of the spot that proportional dividends have left by then.
// A fixing at a dividend's time comes after the drop.
func (a Asian) Kept(dividends []Dividend) func(yield func(t, kept float64) bool) {
	return func(yield func(t, kept float64) bool) {
		kept, due := 1.0, dividends
		for _, t := range a.FixingTimes {
			for ; len(due) > 0 && !Later(due[0].Time, t); due = due[1:] {
				kept *= 1 - due[0].Fraction
			}
			if !yield(t, kept) {
				return
			}
		}
	}
}

// GeometricLaw is the lognormal law of X, which is a geometric average G. For an average strike X is
// G / S(T) times today's spot, with the share as numeraire.
type GeometricLaw struct {
	// The mean of X is today's spot times exp(Level + Growth). Only Growth depends on rates and volatilities.
	Level, Growth float64
	// Variance is that of its log.
	Variance float64
	// Power is that of the spot to which G, or else G / S(T), is in proportion.
	Power float64
	// These are slopes by a parallel shift in the carry, and in the volatility.
	GrowthByCarry, GrowthByVolatility, VarianceByVolatility float64
}

// GeometricLaw needs BlackScholes and no cash dividend. The log of X takes each move of the spot's
// log times the weight of the fixings still to come, or that weight less 1 for an average strike.
func (a Asian) GeometricLaw(m *Market, expiry float64) GeometricLaw {
	weight, dividends := a.Weight(), m.Assets[0].Dividends
	law := GeometricLaw{Level: a.accruedLog(m.Assets[0].Spot)}
	// The spot's log drifts by convexity * variance.
	left, convexity := len(a.FixingTimes), -0.5
	if a.AverageStrike {
		left, convexity = -len(a.PastFixings), 0.5
		for _, dividend := range dividends {
			law.Level -= math.Log1p(-dividend.Fraction)
		}
	}
	law.Power = float64(left) * weight
	var start, growth, variance, accrued float64
	advance := func(t float64) {
		g, v, s, share := m.Growth(0, t), m.Variance(t), m.AccruedVolatility(0, t), float64(left)*weight
		perVariance := share * (convexity + share/2)
		law.Growth += share*(g-growth) + perVariance*(v-variance)
		law.Variance += share * share * max(v-variance, 0)
		law.GrowthByCarry += share * (t - start)
		law.GrowthByVolatility += 2 * perVariance * (s - accrued)
		law.VarianceByVolatility += 2 * share * share * (s - accrued)
		start, growth, variance, accrued, left = t, g, v, s, left-1
	}
	for t, kept := range a.Kept(dividends) {
		advance(t)
		law.Level += weight * math.Log(kept)
	}
	advance(expiry)
	return law
}
