package reference

import (
	"math"
	"slices"

	"boundless/internal/models"
)

// mesh is the coarsest grid for a contract. Finer ones split its cells and steps evenly.
type mesh struct {
	// spots has a node on today's spot, on every level and on every knot of a surface.
	spots []float64
	// times are today, every date and every knot; steps counts those between two of them.
	times []float64
	steps []int
	// fresh is true for a time at which the value gets a new kink.
	fresh []bool
}

func newMesh(contract *models.Contract, market *models.Market) *mesh {
	m := new(mesh)
	m.cutTime(contract, market)
	m.placeNodes(contract, market)
	return m
}

func (m *mesh) cutTime(contract *models.Contract, market *models.Market) {
	dates := append([]float64{contract.Expiry, contract.ExerciseFrom}, contract.ExerciseTimes...)
	for _, d := range market.Assets[0].Dividends {
		dates = append(dates, d.Time)
	}
	if b := contract.Barrier; b != nil {
		dates = append(append(dates, b.MonitoringTimes...), b.Window.From, b.Window.Until)
	}
	m.times = slices.DeleteFunc(append(market.AppendKnots([]float64{0}), dates...), func(t float64) bool { return t > contract.Expiry })
	slices.Sort(m.times)
	m.times = slices.Compact(m.times)
	for i, t := range m.times[1:] {
		share := max((t-m.times[i])/contract.Expiry, (market.Variance(t)-market.Variance(m.times[i]))/market.Variance(contract.Expiry))
		m.steps, m.fresh = append(m.steps, 3+int(24*math.Sqrt(share))), append(m.fresh, slices.Contains(dates, t))
	}
}

func (m *mesh) placeNodes(contract *models.Contract, market *models.Market) {
	spot, expiry := market.Assets[0].Spot, contract.Expiry
	typical, widest := market.StdDev(0, expiry), math.Sqrt(market.Variance(expiry))
	levels, power := []float64{spot}, 1.0
	for _, piece := range contract.Payoff.(models.Piecewise).AppendPieces(nil) {
		levels, power = append(levels, piece.From), max(power, piece.Power)
	}
	drift := 0.0
	for _, t := range m.times {
		drift = max(drift, math.Abs(market.Growth(0, t)))
	}
	reach := 7*widest + drift + widest*widest/2
	bottom, top := spot*math.Exp(-min(reach, 25)), spot*math.Exp(min(reach+(power-1)*widest*widest, 25))
	if len(market.Assets[0].Dividends) > 0 {
		bottom = min(bottom, spot/2) / 50
	}
	if b := contract.Barrier; b != nil {
		levels = append(levels, b.Lower, b.Upper)
	}
	levels = slices.DeleteFunc(levels, func(s float64) bool { return s <= bottom || s >= top })
	fixed := append([]float64{bottom, top}, levels...)
	if surface := market.Surface(); surface != nil {
		for _, knot := range surface.Spots {
			if knot > bottom && knot < top && !slices.ContainsFunc(levels, func(s float64) bool { return math.Abs(s/knot-1) < 1e-6 }) {
				fixed = append(fixed, knot)
			}
		}
	}
	slices.Sort(fixed)
	fixed = slices.Compact(fixed)

	// The spacing, in the log, grows with the distance from the nearest level.
	core := min(typical, 1) / math.Sqrt(float64(min(len(m.times), 50)))
	spacing := func(s float64) float64 {
		nearest := math.Inf(1)
		for _, level := range levels {
			nearest = min(nearest, math.Abs(math.Log(s/level)))
		}
		return min((core+nearest/2)/8, 0.5/power)
	}
	m.spots = []float64{0}
	for i, end := range fixed[1:] {
		logs := []float64{0}
		for s := fixed[i]; s < end; s = fixed[i] * math.Exp(logs[len(logs)-1]) {
			logs = append(logs, logs[len(logs)-1]+spacing(s))
		}
		for _, y := range logs[:len(logs)-1] {
			m.spots = append(m.spots, fixed[i]*math.Pow(end/fixed[i], y/logs[len(logs)-1]))
		}
	}
	m.spots = append(m.spots, top)
}

// nodes splits every cell in so many parts.
func (m *mesh) nodes(parts int) (spots []float64) {
	for i, end := range m.spots[1:] {
		for k := range parts {
			spots = append(spots, m.spots[i]+(end-m.spots[i])*float64(k)/float64(parts))
		}
	}
	return append(spots, m.spots[len(m.spots)-1])
}
