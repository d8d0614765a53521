package multi

import (
	"math"

	"boundless/internal/engine/kernel"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// rampRadius is the half-width, in nodes, over which a digital's jump is spread on a date.
const rampRadius = 1.75

// jumps is the obstacle of a digital. On a date each facet is a smooth ramp.
//
// An American is a one-touch. Near a facet its shortfall below the cash is a
// multiple of a known profile that vanishes on the facet: the distance, or a
// wedge's. A plain step would smear that profile, with an error of order h, so
// each node in reach of a facet is scaled by the profile over its smeared value.
type jumps struct {
	terms *models.Terms
	spots vector
	size  float64
	grid  *grid

	// normals point out of the paying region, and perNode is each asset's log per node along its own.
	normals matrix
	perNode vector
	// wedges[i] is where the two facets other than i meet.
	wedges [maxAxes]wedge

	// distances say by how many nodes node 0 is outside each facet.
	distances vector
	cash      float64
	touching  bool
}

func (j *jumps) setNormals(space *scheme.Workspace, loadings *matrix, american bool) {
	for i, loading := range loadings {
		j.normals[i] = scaled(unit(loading), -j.terms.Side)
	}
	if american {
		for i := range j.wedges {
			j.wedges[i].tabulate(space, j.normals[(i+1)%3], j.normals[(i+2)%3])
		}
	}
}

func (j *jumps) layOut(_ *scheme.Workspace, g *grid, perNode matrix) {
	j.grid = g
	for i, loading := range perNode {
		j.perNode[i] = length(loading)
	}
}

func (j *jumps) moveTo(now *moment) {
	j.cash, j.touching = j.terms.Amount/j.size*math.Exp(-now.interest), now.touching
	j.distances[2] = math.Inf(-1)
	for i := range j.terms.Assets {
		inside := j.terms.Side * (math.Log(j.spots[i]/max(j.terms.Strikes[i], 0)) + now.logs[i])
		if j.distances[i] = math.Inf(1); inside > 0 || j.perNode[i] > 0 {
			j.distances[i] = -inside / j.perNode[i]
		}
	}
}

// within returns the part of a row, of that length and with these distances at
// its first node, that is less than margin outside every facet.
func (j *jumps) within(first *vector, length int, margin float64) (from, to int) {
	lo, hi := 0.0, float64(length)
	for i := range j.terms.Assets {
		switch slope := j.normals[i][columnAxis]; {
		case slope < 0:
			lo = max(lo, math.Ceil((margin-first[i])/slope))
		case slope > 0:
			hi = min(hi, math.Ceil((margin-first[i])/slope))
		case first[i] >= margin:
			return 0, 0
		}
	}
	if !(lo < hi) {
		return 0, 0
	}
	return int(lo), int(hi)
}

func (j *jumps) raise(values []float64, plane, row, column int) {
	first := plus(j.distances, 1, onAxes(&j.normals, vector{float64(plane), float64(row), float64(column)}))
	outer, inner := rampRadius, -rampRadius
	if j.touching {
		outer, inner = wedgeRadius, 0
	}
	from, to := j.within(&first, len(values), outer)
	if from == to {
		return
	}
	paidFrom, paidTo := j.within(&first, len(values), inner)
	kernel.RaiseToConstant(values[paidFrom:paidTo], j.cash)
	along := vector{j.normals[0][columnAxis], j.normals[1][columnAxis], j.normals[2][columnAxis]}
	for at := from; at < to; at++ {
		if at >= paidFrom && at < paidTo {
			at = paidTo - 1
			continue
		}
		distances, paid := plus(first, float64(at), along), 1.0
		if j.touching {
			paid -= j.untouched(&distances)
		} else {
			for _, distance := range distances[:j.terms.Assets] {
				paid *= ramp(-distance / rampRadius)
			}
		}
		values[at] += paid * max(j.cash-values[at], 0)
	}
}

// ramp rises from 0 at -1 to 1 at +1. Its slope has no second moment, so it adds no variance.
func ramp(t float64) float64 {
	if t >= 1 {
		return 1
	}
	t2 := t * t
	return 0.5 + t*(45-t2*(50-21*t2))/32
}

// untouched is the factor on the shortfall of a node outside the paying region.
func (j *jumps) untouched(distances *vector) float64 {
	deepest := 2
	for i := range 2 {
		if distances[i] < distances[deepest] {
			deepest = i
		}
	}
	near, other := (deepest+1)%3, (deepest+2)%3
	if factor, ok := j.wedges[deepest].untouched(distances[near], distances[other], j.grid.neighbours); ok {
		return factor
	}
	if distances[other] > distances[near] {
		near, other = other, near
	}
	distance, normal := distances[near], j.normals[near]
	if distance <= 0 {
		return 0
	}
	pastEdge := distances[other] > dot(normal, j.normals[other])*distance+1e-9
	if pastEdge || distance >= math.Abs(normal[0])+math.Abs(normal[1])+math.Abs(normal[2]) {
		return 1
	}
	smeared := 0.0 // twice the mean of the positive part, less the mean itself
	for n := range j.grid.neighbours {
		neighbour := &j.grid.neighbours[n]
		smeared += neighbour.weight * math.Abs(distance+dot(normal, neighbour.offset))
	}
	return 2 * distance / (distance + smeared)
}
