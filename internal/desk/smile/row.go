package smile

import (
	"math"
	"slices"

	"boundless/internal/models"
)

// row is the local volatility from the expiry before to this one.
type row struct {
	*expiry
	// spots are the knots, places their moneyness, and logs the logs of the volatility there.
	spots, places, logs []float64
}

const (
	// mostKnots bounds a row's, and knotSpacing is the least between two, in moneyness.
	mostKnots, knotSpacing = 40, 0.1
	// highestVolatility and highestSpot are the most that a request's surface may hold.
	highestVolatility, highestSpot = 5.0, 1e30
	// lowestShare of the volatility at the money bounds the local one from below.
	lowestShare = 0.05
)

// moneyness counts standard deviations from the forward near it, and grows as their log in the wings.
func (e *expiry) moneyness(spot float64) float64 {
	return math.Asinh(math.Log(spot/e.forward) / e.stdDev())
}

// newRow spreads knots evenly in moneyness over the targets' strikes, each on a node.
func newRow(e *expiry, nodes []float64) *row {
	r := &row{expiry: e}
	low, high := e.moneyness(e.targets[0].Strike), e.moneyness(e.targets[len(e.targets)-1].Strike)
	gaps := min(math.Round((high-low)/knotSpacing), mostKnots-1)
	for k := range int(gaps) + 1 {
		spot := e.forward * math.Exp(e.stdDev()*math.Sinh(low+(high-low)*float64(k)/max(gaps, 1)))
		below, above, towardAbove := models.Bracket(nodes[1:], spot)
		r.spots = append(r.spots, nodes[1+below+int(math.Round(towardAbove))*(above-below)])
	}
	r.spots = slices.Compact(r.spots)
	for _, spot := range r.spots {
		r.places = append(r.places, e.moneyness(spot))
	}
	return r
}

// bounds are those of the logs.
func (r *row) bounds() (low, high float64) {
	return math.Log(lowestShare * r.volatility), math.Log(highestVolatility)
}

// logAt is flat beyond the knots.
func (r *row) logAt(moneyness float64) float64 {
	low, high, towardHigh := models.Bracket(r.places, moneyness)
	return r.logs[low] + towardHigh*(r.logs[high]-r.logs[low])
}

// surface holds these logs at all times.
func (r *row) surface(logs []float64) *models.Surface {
	values := make([]float64, len(logs))
	for k, log := range logs {
		values[k] = math.Exp(log)
	}
	return models.NewSurface([]float64{0}, r.spots, [][]float64{values})
}

// join puts the rows on one axis, which holds all their knots and so changes none of them. Each comes twice, for a jump at each expiry.
func (j *job) join(rows []*row) (*models.Surface, error) {
	const cellWork = 40
	if err := j.spend(float64(cellWork * len(rows) * (len(j.mesh.Nodes) + mostKnots))); err != nil {
		return nil, err
	}
	var times, spots []float64
	for _, r := range rows {
		spots = append(spots, r.spots...)
	}
	slices.Sort(spots)
	spots = slices.Compact(spots)
	var values [][]float64
	start := 0.0
	for _, r := range rows {
		own, filled := r.surface(r.logs), make([]float64, len(spots))
		own.Fill(filled, spots, own.After(0))
		for k, value := range filled { // seven digits halve the text
			scale := math.Pow10(6 - int(math.Floor(math.Log10(value))))
			filled[k] = math.Round(value*scale) / scale
		}
		times, values, start = append(times, start, r.time), append(values, filled, filled), r.time
	}
	return models.NewSurface(times, spots, values), nil
}
