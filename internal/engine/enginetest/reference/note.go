package reference

import (
	"math"
	"slices"

	"boundless/internal/models"
)

// noteDate is a time at which something happens to a note.
type noteDate struct {
	time        float64
	observation models.Observation
	watched     bool
	dividends   []models.Dividend
}

// noteDates lists them in order, with the market's knots, and with expiry last.
func noteDates(note *models.Autocallable, expiry float64, market *models.Market) (dates []noteDate) {
	times := slices.Concat(note.KnockIn.Times, market.AppendKnots(nil), []float64{expiry})
	for _, o := range note.Observations {
		times = append(times, o.Time)
	}
	for _, d := range market.Assets[0].Dividends {
		times = append(times, d.Time)
	}
	slices.Sort(times)
	for _, t := range times {
		same := func(other float64) bool { return math.Abs(other-t) < 1e-11*t }
		if t > expiry || (len(dates) > 0 && same(dates[len(dates)-1].time)) {
			continue
		}
		date := noteDate{time: t, watched: note.KnockIn.Continuous || slices.ContainsFunc(note.KnockIn.Times, same)}
		if i := slices.IndexFunc(note.Observations, func(o models.Observation) bool { return same(o.Time) }); i >= 0 {
			date.observation = note.Observations[i]
		}
		date.dividends = slices.DeleteFunc(slices.Clone(market.Assets[0].Dividends), func(d models.Dividend) bool { return !same(d.Time) })
		dates = append(dates, date)
	}
	return dates
}

// logStep returns the mean and the variance of the change in an asset's log from one time to another.
func logStep(market *models.Market, asset int, from, to float64) (mean, variance float64) {
	variance = math.Pow(market.StdDev(asset, to), 2) - math.Pow(market.StdDev(asset, from), 2)
	return market.Growth(asset, to) - market.Growth(asset, from) - variance/2, variance
}

// ofNote values a note under Black-Scholes. On independent assets with no dividend on a date it carries their laws forward,
// and gives deltas, gammas, vegas and rho by differences. Otherwise it simulates the price, unless the watch is continuous.
func ofNote(request *models.Request, note *models.Autocallable, effort Effort) (Truth, bool) {
	market, expiry := &request.Market, request.Contract.Expiry
	if market.Model.Name() != models.ModelBlackScholes {
		return Truth{}, false
	}
	independent := len(market.Assets[0].Dividends) == 0
	for i := range market.Assets {
		for j := range i {
			independent = independent && market.Model.Correlation(i, j) == 0
		}
	}
	if !independent {
		return simulateNote(note, expiry, market, effort), !note.KnockIn.Continuous
	}
	const coarse, fine = 8, 10 // points to a panel
	price := func(m *models.Market) float64 { return carryNote(note, expiry, m, market, coarse) }
	centre := price(market)
	truth := Truth{Valuation: models.Valuation{Price: carryNote(note, expiry, market, market, fine)}}
	truth.Errors.Price = math.Abs(truth.Price-centre) + 1e-10*note.Notional

	// A bump is small against the first period's spread, and against the way to a continuous level.
	width := func(i int) float64 {
		width := market.StdDev(i, noteDates(note, expiry, market)[0].time) / 20
		if gap := math.Abs(math.Log(note.KnockIn.Level * note.InitialSpots[i] / market.Assets[i].Spot)); note.KnockIn.Continuous {
			width = min(width, gap/4)
		}
		return width * market.Assets[i].Spot
	}
	wanted := models.Delta | models.Gamma | models.Vega | models.Rho
	if len(market.Assets) > 1 {
		wanted = models.Delta | models.Gamma // each price is dear
	}
	known := map[models.Vector]float64{{}: centre}
	for q := range (request.Greeks & wanted).Quantities(len(market.Assets)) {
		difference := func(share float64) float64 {
			moved := func(iSteps, jSteps float64) float64 {
				var shifts models.Vector
				shifts[q.I] += iSteps * share * width(q.I)
				shifts[q.J] += jSteps * share * width(q.J)
				if _, done := known[shifts]; !done {
					m := market.Clone()
					for i := range m.Assets {
						m.Assets[i].Spot += shifts[i]
					}
					known[shifts] = price(m)
				}
				return known[shifts]
			}
			switch area := share * share * width(q.I) * width(q.J); {
			case q.Greek == models.Delta:
				return (moved(1, 0) - moved(-1, 0)) / (2 * share * width(q.I))
			case q.Greek != models.Gamma:
				return slope(request, q, share/100, price)
			case q.I == q.J:
				return (moved(1, 0) - 2*centre + moved(-1, 0)) / area
			default:
				return (moved(1, 1) + moved(-1, -1) - moved(1, 0) - moved(-1, 0) - moved(0, 1) - moved(0, -1) + 2*centre) / (2 * area)
			}
		}
		wide, narrow := difference(1), difference(0.5)
		truth.set(q, (4*narrow-wide)/3, math.Abs(narrow-wide)/3)
	}
	return truth, true
}
