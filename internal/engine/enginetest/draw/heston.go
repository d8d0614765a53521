package draw

import (
	"math"

	"boundless/internal/models"
)

// HestonFamilies lists the kinds under Heston. About half of their contracts break the Feller condition.
func HestonFamilies() []Family {
	return []Family{
		family("heston-european", heston, straightPayoff, sometimes(rateCurve), sometimes(sometimes(future))),
		family("heston-european-edges", heston, hestonEdges, straightPayoff),
		family("heston-american", heston, american, sometimes(straightPayoff), sometimes(rateCurve), sometimes(lateStart), sometimes(fewDividends)),
		family("heston-bermudan", heston, fewExerciseDates, sometimes(straightPayoff)),
		family("heston-dividends", heston, sometimes(straightPayoff), fewDividends),
		family("heston-barrier", heston, sometimes(straightPayoff), barrier, sometimes(window), sometimes(knockIn), sometimes(american), sometimes(fewDividends)),
		family("heston-barrier-on-dates", heston, sometimes(straightPayoff), barrier, fewWatches, sometimes(knockIn), sometimes(american)),
	}
}

// heston draws parameters like those that are fitted to markets, and the strike anew.
func heston(d *dice, r *models.Request) {
	r.Market.Model = models.Heston{
		V0: d.logBetween(0.008, 0.4), Theta: d.logBetween(0.02, 0.2),
		Kappa: d.logBetween(0.4, 6), Xi: d.logBetween(0.15, 1.3), Rho: d.between(-0.92, 0.4),
	}
	r.Contract.Expiry = min(r.Contract.Expiry, d.between(1, 5))
	strike := r.Market.Assets[0].Spot * math.Exp(stdDev(r)*d.between(-1.5, 1.5))
	r.Contract.Payoff = models.Vanilla{Side: models.Side(d.oneOf(1, -1)), Strike: strike}
}

// hestonEdges takes one parameter to an end of its range, or far beyond what markets show.
func hestonEdges(d *dice, r *models.Request) {
	h := r.Market.Model.(models.Heston)
	switch d.IntN(6) {
	case 0:
		h.V0 = d.oneOf(0, 1e-4, 2)
	case 1:
		h.Theta = d.oneOf(0, 1e-3, 1)
	case 2:
		h.Kappa = d.oneOf(0, 0.02, 50)
	case 3:
		h.Xi = d.oneOf(0, 0.01, 3)
	case 4:
		h.Rho = d.oneOf(-1, -0.99, 0.9, 1)
	case 5:
		r.Contract.Expiry = d.oneOf(1.14e-4, 15, 30)
	}
	r.Market.Model = h
	strike := r.Market.Assets[0].Spot * math.Exp(stdDev(r)*d.between(-2.5, 2.5))
	r.Contract.Payoff = models.Vanilla{Side: models.Side(d.oneOf(1, -1)), Strike: strike}
}

// straightPayoff is anyPayoff without the powers.
func straightPayoff(d *dice, r *models.Request) {
	vanilla := r.Contract.Payoff
	anyPayoff(d, r)
	switch r.Contract.Payoff.(type) {
	case models.Power, models.Powered:
		r.Contract.Payoff = vanilla
	}
}

// The independent solver is slow on many dates, so these have few.

func fewExerciseDates(d *dice, r *models.Request) {
	r.Contract.Exercise, r.Contract.ExerciseTimes = models.Bermudan, d.dates(r.Contract.Expiry, int(d.oneOf(2, 4, 12)))
}

func fewWatches(d *dice, r *models.Request) {
	r.Contract.Barrier.MonitoringTimes = d.dates(r.Contract.Expiry, int(d.oneOf(1, 2, 4, 12)))
}

func fewDividends(d *dice, r *models.Request) {
	dividends(d, r)
	asset := &r.Market.Assets[0]
	asset.Dividends = asset.Dividends[:min(len(asset.Dividends), 4)]
}
