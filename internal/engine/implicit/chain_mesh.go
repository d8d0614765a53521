package implicit

import (
	"math"
	"slices"
	"sort"

	"boundless/internal/engine/mesh"
	"boundless/internal/models"
)

// Horizon is an expiry, with the typical standard deviation of the spot's log until then.
type Horizon struct{ Time, StdDev float64 }

// ChainMesh is one family of nested grids for all the calls and puts on an asset.
// The error of a solve on it falls fourfold from level to level.
type ChainMesh struct {
	market   *models.Market
	horizons []Horizon
	// Nodes are level 0's. A surface converges best if its spots are among them.
	Nodes []float64
}

const (
	// chainDensity and chainSteps are level 0's nodes across a standard deviation, and its steps to a lone expiry.
	chainDensity, chainSteps = 8, 16
	// mostChainSteps bounds those of one period, whatever its drift.
	mostChainSteps = 256
)

// NewChainMesh lays out the grids for ascending horizons and a range of strikes.
// The market's model counts only for a surface's spots, which get a node each.
func NewChainMesh(market *models.Market, horizons []Horizon, lowest, highest float64) *ChainMesh {
	m := &ChainMesh{market: market, horizons: slices.Clone(horizons)}
	for i := range m.horizons {
		m.horizons[i].StdDev = max(m.horizons[i].StdDev, m.horizons[max(i-1, 0)].StdDev, narrowestStdDev)
	}
	spot, first := market.Assets[0].Spot, m.horizons[0]
	layout := mesh.Layout{Levels: []float64{spot}, Density: chainDensity, Widest: 0.5}
	// The foci follow the forward, each as wide as the spot has spread by then.
	last, dividends := spot, market.Assets[0].Dividends
	follow := func(t float64) {
		forward := max(market.Forward(t), spot/1000)
		low, high := min(last, forward), max(last, forward)
		width := max(min(m.stdDev(t), 1), first.StdDev/8, math.Log(high/low)/16)
		layout.Foci = append(layout.Foci, mesh.Focus{Low: low, High: high, Width: min(width, 1)})
		last, lowest, highest = forward, min(lowest, low), max(highest, high)
	}
	if len(dividends) > 0 && dividends[0].Time < first.Time {
		follow(dividends[0].Time)
	}
	for _, horizon := range m.horizons {
		follow(horizon.Time)
	}
	// The wings of a surface may have any volatility, and a graded mesh pays little for a wide margin.
	end := m.horizons[len(horizons)-1]
	reach := min(max(20*math.Sqrt(end.Time), 8*end.StdDev), 12)
	layout.Bottom, layout.Top = lowest*math.Exp(-min(reach, 3+2*end.StdDev)), highest*math.Exp(reach)
	if surface := market.Surface(); surface != nil {
		layout.Knots = surface.Spots
	}
	m.Nodes = layout.Nodes()
	return m
}

// stdDev interpolates the horizons' variance.
func (m *ChainMesh) stdDev(t float64) float64 {
	i := min(sort.Search(len(m.horizons), func(i int) bool { return m.horizons[i].Time >= t }), len(m.horizons)-1)
	var early Horizon
	if i > 0 {
		early = m.horizons[i-1]
	}
	late := m.horizons[i]
	share := (t - early.Time) / (late.Time - early.Time)
	return math.Sqrt((1-share)*early.StdDev*early.StdDev + share*late.StdDev*late.StdDev)
}

// driftSteps is how many steps of level 0 keep each one's drift under a node's width, and its growth small.
func (m *ChainMesh) driftSteps(start, end, stdDev float64) float64 {
	drift := math.Abs(m.market.Growth(0, end) - m.market.Growth(0, start))
	return min(max(chainDensity*drift/stdDev, 8*(drift+math.Abs(m.market.Interest(end)-m.market.Interest(start)))), mostChainSteps)
}

// under returns the market with that model.
func (m *ChainMesh) under(model models.Model) *models.Market {
	market := *m.market
	market.Model = model
	return &market
}

func (m *ChainMesh) count(level int) int { return mesh.Count(m.Nodes, 1<<level) }
