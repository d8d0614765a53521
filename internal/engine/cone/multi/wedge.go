package multi

import (
	"math"

	"boundless/internal/engine/scheme"
)

const (
	// wedgeRadius is how near, in nodes, to the edge of a paying region the wedge's profile is used.
	wedgeRadius = 2.5
	// The profile is tabulated at wedgeDensity points per node, out to a step beyond that radius.
	wedgeDensity = 8
	wedgeHalf    = 35
	wedgeSide    = 2*wedgeHalf + 1
)

// wedge is the profile of a one-touch's shortfall around the edge where two
// facets meet: the harmonic function r^p cos(p angle) that vanishes on both.
// Its slope is infinite at the edge, so the distance is no stand-in for it.
type wedge struct {
	// forward bisects the outward normals and sideways separates them; the
	// widths are the lengths of the normals' sum and difference.
	forward, sideways           vector
	forwardWidth, sidewaysWidth float64
	// profile covers the half with y >= 0. It is nil if the facets are parallel or one is missing.
	profile []float64
}

func (w *wedge) tabulate(space *scheme.Workspace, first, second vector) {
	sum, difference := plus(first, 1, second), plus(first, -1, second)
	*w = wedge{forward: unit(sum), sideways: unit(difference), forwardWidth: length(sum), sidewaysWidth: length(difference)}
	if min(length(first), length(second), w.forwardWidth, w.sidewaysWidth) < 1e-4 {
		return
	}
	power := math.Pi / (math.Pi + math.Acos(dot(first, second)))
	w.profile = space.Floats(wedgeSide * (wedgeHalf + 1))
	for at := range w.profile {
		x, y := float64(at%wedgeSide-wedgeHalf), float64(at/wedgeSide)
		w.profile[at] = math.Pow(x*x+y*y, power/2) * math.Cos(power*math.Atan2(y, x))
	}
}

// at interpolates the profile, which is 0 inside the paying region.
func (w *wedge) at(x, y float64) float64 {
	x, y = x*wedgeDensity+wedgeHalf, math.Abs(y)*wedgeDensity
	column, row := int(x), int(y)
	x, y = x-float64(column), y-float64(row)
	cell := w.profile[row*wedgeSide+column:][:wedgeSide+2]
	below := cell[0] + x*(cell[1]-cell[0])
	above := cell[wedgeSide] + x*(cell[wedgeSide+1]-cell[wedgeSide])
	value := below + y*(above-below)
	return (value + math.Abs(value)) / 2
}

// untouched returns the profile over its value after a step, for a node at
// these distances outside the two facets, if that node is near their edge.
func (w *wedge) untouched(first, second float64, neighbours []neighbour) (factor float64, near bool) {
	x, y := (first+second)/w.forwardWidth, (first-second)/w.sidewaysWidth
	if w.profile == nil || !(x*x+y*y < wedgeRadius*wedgeRadius) {
		return 0, false
	}
	smeared := 0.0
	for n := range neighbours {
		neighbour := &neighbours[n]
		smeared += neighbour.weight * w.at(x+dot(w.forward, neighbour.offset), y+dot(w.sideways, neighbour.offset))
	}
	if smeared == 0 {
		return 0, true
	}
	return min(w.at(x, y)/smeared, 1), true
}
