package spotgrid

// Difference is a way to take the first derivative on uneven nodes.
// On even nodes the two agree.
type Difference int

const (
	// ThreePoint is exact for parabolas (lee-2022, heo-2019, jeong-2014).
	ThreePoint Difference = iota
	// TwoPoint is the slope between the two neighbours (jeong-2018).
	TwoPoint
)

// Weights returns, per year, the A and C of
//
//	variance/2 x^2 u'' + drift x u' = A (u[i-1] - u[i]) + C (u[i+1] - u[i])
//
// at x = nodes[i]. Both are 0 at the first node and at the last.
func (d Difference) Weights(nodes []float64, i int, variance, drift float64) (below, above float64) {
	if i == 0 || i == len(nodes)-1 {
		return 0, 0
	}
	// Spacings are taken relative to x, whose square may overflow.
	x := nodes[i]
	down, up := (x-nodes[i-1])/x, (nodes[i+1]-x)/x
	dragDown, dragUp := drift*up, drift*down
	if d == TwoPoint {
		dragDown, dragUp = dragUp, dragDown
	}
	return (variance - dragDown) / (down * (down + up)), (variance + dragUp) / (up * (down + up))
}
