package worstof

import (
	"math"

	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// axes is how many a grid has. Two assets take the last two, so that rows are long, and the first has one node.
const axes = models.MaxNoteAssets

// point is a place on each axis, and offset a count of nodes along each.
type (
	point  [axes]float64
	offset [axes]int
)

// leastVolatility stands in for a lower one, so that the asset has an axis.
const leastVolatility = 1e-5

// frame ties the axes to a market. An asset's log is its drift and its volatility times its place z, which is 0 today.
type frame struct {
	market *models.Market
	// first is the axis of the first asset.
	first int
	// logs are those of the assets' performances today, counted in the first one's money as the schedule's levels are.
	logs, volatilities models.Vector
	lines              []line
	// pad is how far a blur reads past the ends of a row.
	pad int
}

func newFrame(problem *scheme.Problem, market *models.Market) *frame {
	f, initial := &frame{market: market, first: axes - len(market.Assets)}, problem.Schedule.InitialSpots
	for a, asset := range market.Assets {
		f.logs[a], f.volatilities[a] = math.Log(asset.Spot/initial[a]*initial[0]), max(market.Volatility(a), leastVolatility)
	}
	f.lines, _ = decompose(market, 2*longestLine) // a bump may need longer ones than the plan's market
	for _, l := range f.lines {
		f.pad = max(f.pad, blurReach*l.along[axes-1], -blurReach*l.along[axes-1])
	}
	return f
}

// centre is the log of an asset's performance at z = 0.
func (f *frame) centre(asset int, t float64) float64 {
	return f.logs[asset] + f.market.Growth(asset, t) - f.volatilities[asset]*f.volatilities[asset]*t/2
}

// place returns where each asset has that level at time t, moved up by raise. It is -Inf on an axis with no asset.
func (f *frame) place(level, t, raise float64) point {
	z, log := point{math.Inf(-1)}, math.Log(level)
	for a := range f.market.Assets {
		z[f.first+a] = (log-f.centre(a, t))/f.volatilities[a] + raise
	}
	return z
}

// higher returns the corner of the places that lie above both.
func higher(a, b point) point { return point{max(a[0], b[0]), max(a[1], b[1]), max(a[2], b[2])} }

// binding drops from a corner the lower level of two assets with a correlation of 1. They are always at the
// same place, so it never binds, and the product of the two projected steps would be of first order.
// With parallel, it leaves those whose volatilities differ: as the level moves their places cross, and gamma feels that.
func (f *frame) binding(corner point, parallel bool) point {
	z := corner[f.first:]
	for a := range z {
		for b := range a {
			if f.market.Model.Correlation(a, b) != 1 || (parallel && f.volatilities[a] != f.volatilities[b]) {
				continue
			}
			// Which of two equal ones is dropped must not change with rounding.
			if z[a] > z[b]+1e-9 {
				z[b] = math.Inf(-1)
			} else {
				z[a] = math.Inf(-1)
			}
		}
	}
	return corner
}

// line is a direction of the lattice, with the variance per year of the motion along it.
type line struct {
	along    offset
	variance float64
}

// longestLine is the most nodes that a line may advance along one axis.
const longestLine = 4

// decompose writes the correlation matrix as the sum of variance * along * along' over at most six lines, with no
// negative variance. It is Selling's reduction to an obtuse superbase, and reports false if that needs too long a line.
func decompose(market *models.Market, longest int) (lines []line, ok bool) {
	const rounding = 1e-11
	first := axes - len(market.Assets)
	product := func(u, v offset) (sum float64) {
		for i := range axes {
			for j := range axes {
				if min(i, j) >= first {
					sum += float64(u[i]*v[j]) * market.Model.Correlation(i-first, j-first)
				} else if i == j {
					sum += float64(u[i] * v[j])
				}
			}
		}
		return sum
	}
	// Each row names two vectors of the superbase, and then the other two.
	pairs := [...][4]int{{0, 1, 2, 3}, {0, 2, 1, 3}, {0, 3, 1, 2}, {1, 2, 0, 3}, {1, 3, 0, 2}, {2, 3, 0, 1}}
	base := [4]offset{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {-1, -1, -1}}
	for range 100 {
		acute, most, short := -1, rounding, true
		var found []line
		for k, p := range pairs {
			u, v := base[p[2]], base[p[3]]
			l := line{offset{u[1]*v[2] - u[2]*v[1], u[2]*v[0] - u[0]*v[2], u[0]*v[1] - u[1]*v[0]}, -product(base[p[0]], base[p[1]])}
			if -l.variance > most {
				acute, most = k, -l.variance
			}
			if l.variance > rounding && (first == 0 || l.along[0] == 0) {
				found = append(found, l)
				for _, nodes := range l.along {
					short = short && max(nodes, -nodes) <= longest
				}
			}
		}
		if !short {
			break
		}
		if lines = found; acute < 0 {
			return lines, true
		}
		p := pairs[acute]
		for i, part := range base[p[0]] {
			base[p[0]][i], base[p[2]][i], base[p[3]][i] = -part, base[p[2]][i]+part, base[p[3]][i]+part
		}
	}
	return lines, false
}

// thinnest is the least standard deviation of one asset's Brownian motion given the others, as a share of its own.
func thinnest(market *models.Market) float64 {
	x, y, z := market.Model.Correlation(0, 1), 0.0, 0.0
	if len(market.Assets) > 2 {
		y, z = market.Model.Correlation(0, 2), market.Model.Correlation(1, 2)
	}
	determinant := 1 + 2*x*y*z - x*x - y*y - z*z
	if determinant <= 0 {
		return 0
	}
	return math.Sqrt(determinant / (1 - min(x*x, y*y, z*z)))
}
