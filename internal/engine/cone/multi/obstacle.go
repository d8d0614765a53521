package multi

import (
	"math"

	"boundless/internal/engine/kernel"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// moment says where the grid stands at one time.
type moment struct {
	// logs are ln(Si / today's Si) at node 0.
	logs vector
	// interest is minus the log of the discount factor.
	interest float64
	// touching is true if the holder may also exercise at any time during the step from now.
	touching bool
}

// obstacle is the value of exercise on the grid, discounted to today and in contract sizes.
type obstacle interface {
	// layOut prepares for a grid on which a node along axis k adds perNode[i][k] to the log of asset i.
	layOut(space *scheme.Workspace, g *grid, perNode matrix)
	moveTo(now *moment)
	// raise lifts a row's values, from that column on, to the value of exercise.
	raise(values []float64, plane, row, column int)
}

// gains is the obstacle of a payoff that is continuous in the spots.
type gains struct {
	terms *models.Terms
	spots vector
	size  float64

	grid *grid
	// perNode is as in layOut, and factors are each asset's growth to each of the grid's neighbours.
	perNode matrix
	factors [maxNeighbours]vector
	// longestSkip is how many nodes along a row a quadratic bounds the assets' growth for.
	longestSkip float64
	// onRidges is true if the ridges need raising at this time.
	onRidges bool
	// growth[i][k][j] is the factor on asset i at the jth node of axis k.
	growth          [maxAxes][maxAxes][]float64
	scales, strikes vector
	// carries are the scales one step later over those now, and laterStrikes the strikes then.
	carries, laterStrikes vector
}

func (g *gains) layOut(space *scheme.Workspace, grid *grid, perNode matrix) {
	g.grid, g.perNode = grid, perNode
	extent := &grid.extent
	g.longestSkip = 32
	for i := range g.growth {
		g.longestSkip = min(g.longestSkip, 1.5/math.Abs(perNode[i][columnAxis]))
		for n, neighbour := range grid.neighbours {
			g.factors[n][i] = math.Exp(dot(perNode[i], neighbour.offset))
		}
		for k := range maxAxes {
			factors := space.Floats(extent.count(k))
			for j := range factors {
				factors[j] = math.Exp(perNode[i][k] * float64(extent.lo[k]+j))
			}
			g.growth[i][k] = factors
		}
	}
}

func (g *gains) moveTo(now *moment) {
	t := g.terms
	g.onRidges = now.touching && t.HasRidges()
	cash := t.Side * math.Exp(-now.interest) / g.size
	g.laterStrikes = g.strikes
	for i := range t.Assets {
		later := g.scales[i]
		g.scales[i] = t.Side * t.Weights[i] * g.spots[i] / g.size * math.Exp(now.logs[i]-now.interest)
		g.carries[i], g.strikes[i] = later/g.scales[i], cash*t.Strikes[i]
	}
	switch {
	case t.Shape == models.ShapeBasket:
		g.strikes[0] = cash * t.Amount
	case t.Assets == 2: // a third gain that is never picked
		g.strikes[2] = t.Side * t.Pick * math.MaxFloat64
	}
}

func (g *gains) raise(values []float64, plane, row, column int) {
	origin := &g.grid.extent.lo
	plane, row, column = plane-origin[planeAxis], row-origin[rowAxis], column-origin[columnAxis]
	a, b, c := &g.growth[0], &g.growth[1], &g.growth[2]
	scaleA := g.scales[0] * a[planeAxis][plane] * a[rowAxis][row]
	scaleB := g.scales[1] * b[planeAxis][plane] * b[rowAxis][row]
	scaleC := g.scales[2] * c[planeAxis][plane] * c[rowAxis][row]
	rowA, rowB, rowC := a[columnAxis][column:], b[columnAxis][column:], c[columnAxis][column:]
	switch k := &g.strikes; {
	case g.terms.Shape == models.ShapeBasket:
		kernel.RaiseToBasket(values, rowA, rowB, rowC, scaleA, scaleB, scaleC, k[0])
	case g.terms.Side == g.terms.Pick:
		kernel.RaiseToHighest(values, rowA, rowB, rowC, scaleA, scaleB, scaleC, k[0], k[1], k[2])
	default:
		kernel.RaiseToLowest(values, rowA, rowB, rowC, scaleA, scaleB, scaleC, k[0], k[1], k[2])
		if g.onRidges {
			first := g.grid.index(plane+origin[planeAxis], row+origin[rowAxis], column+origin[columnAxis])
			for j := 0; j < len(values); {
				j += g.raiseOnRidge(&values[j], first+j, &vector{scaleA * rowA[j], scaleB * rowB[j], scaleC * rowC[j]})
			}
		}
	}
}

// raiseOnRidge lets the holder at one node exercise on touching a ridge, where
// two assets tie for the lowest gain; steps that jump over it would otherwise
// cost an error of order h. Beside an exercised ridge the time value is
// proportional to the lead of the lowest gain, and the neighbours on this side
// of the ridge give the ratio. Beside any other, the result is below holding.
//
// The node has that index, and its gains are amounts less the strikes. The
// result is how many nodes further the next one that may touch a ridge lies.
func (g *gains) raiseOnRidge(value *float64, index int, amounts *vector) (skip int) {
	low, lowest := 0, amounts[0]-g.strikes[0]
	for i := 1; i < g.terms.Assets; i++ {
		if gain := amounts[i] - g.strikes[i]; gain < lowest {
			low, lowest = i, gain
		}
	}
	lead, free := math.Inf(1), g.longestSkip
	for i := range g.terms.Assets {
		if i == low {
			continue
		}
		gap := amounts[i] - g.strikes[i] - lowest
		mine, other := &g.perNode[low], &g.perNode[i]
		along := math.Abs(amounts[i]*other[columnAxis] - amounts[low]*mine[columnAxis])
		oneStep := along + math.Abs(amounts[i]*other[rowAxis]-amounts[low]*mine[rowAxis]) +
			math.Abs(amounts[i]*other[planeAxis]-amounts[low]*mine[planeAxis])
		bend := math.Abs(amounts[i]*dot(*other, *other)) + math.Abs(amounts[low]*dot(*mine, *mine))
		if nodes := (gap - oneStep - 2*bend) / (along + g.longestSkip*bend); nodes < free {
			free = nodes
		}
		if gap < lead {
			lead = gap
		}
	}
	if free > 0 || lowest <= 0 {
		return 1 + int(max(free, 0))
	}
	later := vector{amounts[0] * g.carries[0], amounts[1] * g.carries[1], amounts[2] * g.carries[2]}
	timeValue, meanLead, touched := -lowest, 0.0, false
	for n := range g.grid.neighbours {
		neighbour, factors := &g.grid.neighbours[n], &g.factors[n]
		gain, ahead := later[low]*factors[low]-g.laterStrikes[low], math.Inf(1)
		for i := range g.terms.Assets {
			if gap := later[i]*factors[i] - g.laterStrikes[i] - gain; i != low && gap < ahead {
				ahead = gap
			}
		}
		if ahead > 0 {
			timeValue += neighbour.weight * g.grid.values[index+neighbour.shift]
			meanLead += neighbour.weight * ahead
		} else {
			timeValue += neighbour.weight * gain
			touched = true
		}
	}
	// The factor is the chance of not touching. Above 1, as where ridges meet, errors would grow.
	if touch := lowest + timeValue*min(lead/meanLead, 1); touched && touch > *value {
		*value = touch
	}
	return 1
}
