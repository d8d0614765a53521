package shrinking

import (
	"math"
	"slices"
	"sort"

	"boundless/internal/engine/kernel"
	"boundless/internal/engine/papers/internal/spotgrid"
	"boundless/internal/models"
)

// rowsInUse counts the surface's rows that matter up to expiry.
func rowsInUse(surface *models.Surface, expiry float64) int {
	return min(sort.SearchFloat64s(surface.Times, expiry)+1, len(surface.Times))
}

// eachStretch splits the times from start to end at the surface's rows. For each
// stretch it gives the length, the two rows and how far its ends are from the first to the second.
func eachStretch(times []float64, start, end float64, visit func(length float64, early, late int, from, to float64)) {
	next := sort.Search(len(times), func(i int) bool { return times[i] > start })
	for ; start < end; next++ {
		if next == len(times) {
			visit(end-start, next-1, next-1, 0, 0)
			return
		}
		stop := min(end, times[next])
		if next == 0 {
			visit(stop-start, 0, 0, 0, 0)
		} else if gap := times[next] - times[next-1]; gap > 0 { // else the rows jump
			visit(stop-start, next-1, next, (start-times[next-1])/gap, (stop-times[next-1])/gap)
		}
		start = stop
	}
}

// squareWeights returns the weights of e^2, e l and l^2 in the mean of
// ((1 - w) e + w l)^2 as w runs between two values.
func squareWeights(from, to float64) (early, mixed, late float64) {
	mean, meanSquare := (from+to)/2, (from*from+from*to+to*to)/3
	return 1 - 2*mean + meanSquare, 2 * (mean - meanSquare), meanSquare
}

// span is a range of spots.
type span struct{ from, to float64 }

// neighbourhood returns the spots at which the surface has a real say in the price.
func (t *Task) neighbourhood(asset *Asset) span {
	const stdDevs = 3
	width, shift := stdDevs*asset.Highest*math.Sqrt(t.Clock), asset.Drift*t.Clock
	return span{asset.Spot * math.Exp(min(shift, 0)-width), asset.Spot * math.Exp(max(shift, 0)+width)}
}

// columns returns the first and the last of the surface's spots that shape it over the span.
func (s span) columns(surface *models.Surface) (first, last int) {
	first, _, _ = models.Bracket(surface.Spots, s.from)
	_, last, _ = models.Bracket(surface.Spots, s.to)
	return first, last
}

// calmestVolatility returns the least, over the span, of the root mean square volatility up to expiry.
func calmestVolatility(surface *models.Surface, expiry float64, near span) float64 {
	first, last := near.columns(surface)
	least := math.Inf(1)
	for j := first; j <= last; j++ {
		low, high, share := models.Bracket(surface.Spots, min(max(surface.Spots[j], near.from), near.to))
		at := func(row int) float64 { return (1-share)*surface.Values[row][low] + share*surface.Values[row][high] }
		variance := 0.0
		eachStretch(surface.Times, 0, expiry, func(length float64, early, late int, from, to float64) {
			a, b, c := squareWeights(from, to)
			variance += length * (a*at(early)*at(early) + b*at(early)*at(late) + c*at(late)*at(late))
		})
		least = min(least, variance)
	}
	return math.Sqrt(least / expiry)
}

// surfaceStep returns the widest spacing, in the log of the spot, that sees the
// surface's shape. Two levels finer, a node lies in every gap over which the
// volatility changes noticeably, and several in one where it changes much.
func surfaceStep(surface *models.Surface, expiry float64, near span, typical float64) float64 {
	const noticeable, mostChangePerNode = 0.002, 0.25
	first, last := near.columns(surface)
	step := math.Inf(1)
	for _, row := range surface.Values[:rowsInUse(surface, expiry)] {
		for j := first; j < last; j++ {
			gap := (surface.Spots[j+1] - surface.Spots[j]) / min(surface.Spots[j+1], near.to)
			if change := math.Abs(row[j+1]-row[j]) / max(min(row[j], row[j+1]), typical); change > noticeable {
				step = min(step, gap*min(4, mostChangePerNode/change))
			}
		}
	}
	return step
}

// localWeights follows a surface through time. A step takes the exact mean of
// the variance over its length, so no row of the surface can fall between steps.
type localWeights struct {
	times []float64
	// rows holds the surface's rows at the nodes.
	rows     [][]float64
	variance []float64
	// A weight is the variance times perVariance's, plus fromDrift's.
	perVariance, fromDrift Line
	expiry, dt             float64
}

func (g *grid) newLocalWeights(steps int) *localWeights {
	surface, nodes, stepScale := g.market.Surface(), g.axes[0], g.task.StepScale(steps)
	w := &localWeights{
		times: surface.Times[:rowsInUse(surface, g.task.Expiry)], variance: g.space.Floats(len(nodes)),
		perVariance: g.weigh(nodes, stepScale, 0), fromDrift: g.weigh(nodes, 0, g.frame.Drifts[0]*stepScale),
		expiry: g.task.Expiry, dt: g.task.Expiry / float64(steps),
	}
	// A row has kinks as a custom payoff has, and is put on the nodes in the same way.
	ascending := g.space.Floats(len(nodes))
	g.layout.Axes[0].Fill(ascending)
	mesh, last := spotgrid.NewMesh(ascending), len(surface.Spots)-1
	points := make([]models.PayoffPoint, last+3)
	for _, values := range surface.Values[:len(w.times)] {
		points[0] = models.PayoffPoint{Spot: surface.Spots[0] - max(surface.Spots[0], 1), Value: values[0]}
		for j, value := range values {
			points[j+1] = models.PayoffPoint{Spot: surface.Spots[j], Value: value}
		}
		points[last+2] = models.PayoffPoint{Spot: 2*surface.Spots[last] + 1, Value: values[last]}
		row := g.space.Floats(len(nodes))
		if g.smooth {
			mesh.Project(row, models.Custom{Points: points})
		} else {
			mesh.Sample(row, models.Custom{Points: points})
		}
		if g.layout.Mirrored {
			slices.Reverse(row)
		}
		w.rows = append(w.rows, row)
	}
	return w
}

// set writes the first so many weights of the step that ends at a time level.
func (w *localWeights) set(line *Line, level, count int) {
	variance, start := w.variance[:count], w.expiry-float64(level)*w.dt
	end := start + w.dt
	clear(variance)
	eachStretch(w.times, start, end, func(length float64, early, late int, from, to float64) {
		a, b, c := squareWeights(from, to)
		share := length / (end - start)
		kernel.AddSquares(variance, w.rows[early], w.rows[late], share*a, share*b, share*c)
	})
	kernel.MulAdd(line.Below[:count], variance, w.perVariance.Below, w.fromDrift.Below)
	kernel.MulAdd(line.Above[:count], variance, w.perVariance.Above, w.fromDrift.Above)
}
