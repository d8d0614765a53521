package reference

import (
	"math"
	"slices"

	"boundless/internal/models"
)

// plane steps Heston's equation by the scheme of Hundsdorfer and Verwer, and raises an American to its payoff after each step.
type plane struct {
	model            models.Heston
	spots, variances []float64
	rows             []*solver
	rate, carry      float64
	// A node's three weights in S u_S and S^2 u_SS / 2, and a row's in rho xi v u_v and in the terms along the variance.
	slope, bend, mixed, along [][3]float64
	// These are by row and then by spot: the values, a stage's start, and the operator's parts on the values.
	u, start, inSpot, inVariance, whole [][]float64
	// fixed is true for the spots on or beyond a barrier.
	fixed []bool
	// carried holds an elimination's factors.
	carried []float64
}

// differences returns the three-point weights of the first two derivatives at a node.
func differences(nodes []float64, i int) (slope, curvature [3]float64) {
	down, up := nodes[i]-nodes[i-1], nodes[i+1]-nodes[i]
	below, above := 1/(down*(down+up)), 1/(up*(down+up))
	return [3]float64{-up * below, up*below - down*above, down * above}, [3]float64{2 * below, -2 * (below + above), 2 * above}
}

func (p *plane) lay() {
	n, m, h := len(p.spots), len(p.variances), p.model
	p.slope, p.bend, p.mixed, p.along = make([][3]float64, n), make([][3]float64, n), make([][3]float64, m), make([][3]float64, m)
	p.u, p.fixed, p.carried = make([][]float64, m), make([]bool, n), make([]float64, max(n, m))
	for _, array := range []*[][]float64{&p.start, &p.inSpot, &p.inVariance, &p.whole} {
		for range m {
			*array = append(*array, make([]float64, n))
		}
	}
	for i := 1; i < n-1; i++ {
		slope, curvature := differences(p.spots, i)
		for k := range 3 {
			p.slope[i][k], p.bend[i][k] = p.spots[i]*slope[k], p.spots[i]*p.spots[i]*curvature[k]/2
		}
	}
	for j := 1; j < m-1; j++ {
		v := p.variances[j]
		slope, curvature := differences(p.variances, j)
		for k := range 3 {
			p.mixed[j][k], p.along[j][k] = h.Rho*h.Xi*v*slope[k], h.Xi*h.Xi*v*curvature[k]/2+h.Kappa*(h.Theta-v)*slope[k]
		}
	}
	up, down := h.Kappa*h.Theta/p.variances[1], h.Kappa*(p.variances[m-1]-h.Theta)/(p.variances[m-1]-p.variances[m-2])
	p.along[0], p.along[m-1] = [3]float64{0, -up, up}, [3]float64{down, -down, 0}
}

// spotWeights are a node's in the terms along the spot, with the discounting.
func (p *plane) spotWeights(j, i int) (below, own, above float64) {
	v, bend, slope := p.variances[j], &p.bend[i], &p.slope[i]
	return v*bend[0] + p.carry*slope[0], v*bend[1] + p.carry*slope[1] - p.rate, v*bend[2] + p.carry*slope[2]
}

func (p *plane) evaluate() {
	for j, own := range p.u {
		lower, upper, along, mixed := p.u[max(j-1, 0)], p.u[min(j+1, len(p.u)-1)], p.along[j], p.mixed[j]
		inSpot, inVariance, whole := p.inSpot[j], p.inVariance[j], p.whole[j]
		tilt := func(i int) float64 { return mixed[0]*lower[i] + mixed[1]*own[i] + mixed[2]*upper[i] }
		for i := range own {
			left, right := max(i-1, 0), min(i+1, len(own)-1)
			below, middle, above := p.spotWeights(j, i)
			inSpot[i], inVariance[i] = below*own[left]+middle*own[i]+above*own[right], along[0]*lower[i]+along[1]*own[i]+along[2]*upper[i]
			whole[i] = inSpot[i] + inVariance[i] + p.slope[i][0]*tilt(left) + p.slope[i][1]*tilt(i) + p.slope[i][2]*tilt(right)
		}
	}
}

func (p *plane) step(of func(*solver) *state, dt float64, american bool) {
	for j, row := range p.rows {
		p.u[j] = of(row).values[0]
	}
	for i := range p.spots {
		_, p.fixed[i] = p.rows[0].atBarrier(of(p.rows[0]), i, american)
		for j := 0; p.fixed[i] && j < len(p.rows); j++ {
			edge, _ := p.rows[j].atBarrier(of(p.rows[j]), i, american)
			if p.start[j][i] = edge; of(p.rows[j]) == p.rows[j].live {
				p.u[j][i] = edge
			}
		}
	}
	if american {
		p.holdPeaks()
	}
	// Both stages correct an explicit step: first Euler's, and then Heun's.
	for stage := range 2 {
		p.evaluate()
		for j, u := range p.u {
			start, whole := p.start[j], p.whole[j]
			for i := range u {
				switch {
				case p.fixed[i]:
					u[i] = start[i]
				case stage == 0:
					start[i], u[i] = u[i]+dt/2*whole[i], u[i]+dt*whole[i]
				default:
					u[i] = start[i] + dt/2*whole[i]
				}
			}
		}
		p.correct((0.5 + math.Sqrt(3)/6) * dt)
	}
	for j := 0; american && j < len(p.rows); j++ {
		for i, paid := range p.rows[j].live.paid {
			if !p.fixed[i] && paid > p.u[j][i] {
				p.u[j][i] = paid
			}
		}
	}
}

// holdPeaks fixes each spot at which the payoff jumps or bends down, if the value rests on it at
// every variance and would fall. Raising it only after the step would be wrong by the root of the step.
func (p *plane) holdPeaks() {
	paid := p.rows[0].live.paid
	for _, piece := range p.rows[0].contract.Payoff.(models.Piecewise).AppendPieces(nil)[1:] {
		i, onNode := slices.BinarySearch(p.spots, piece.From)
		if !onNode || p.fixed[i] || paid[i] <= 0 {
			continue
		}
		rests := true
		for j, u := range p.u[1:] {
			below, own, above := p.spotWeights(j+1, i)
			rests = rests && u[i] <= paid[i] && below*u[i-1]+own*paid[i]+above*u[i+1] < 0
		}
		for j := 0; rests && j < len(p.u); j++ {
			p.fixed[i], p.start[j][i], p.u[j][i] = true, paid[i], paid[i]
		}
	}
}

// correct makes the terms along the spot implicit over dt, and then those along the variance.
func (p *plane) correct(dt float64) {
	for j, u := range p.u {
		value, carried := 0.0, 0.0
		for i := range u {
			if p.fixed[i] {
				value, carried = u[i], 0
			} else {
				below, own, above := p.spotWeights(j, i)
				pivot := 1 / (1 - dt*(own+below*carried))
				value, carried = (u[i]+dt*(below*value-p.inSpot[j][i]))*pivot, dt*above*pivot
			}
			u[i], p.carried[i] = value, carried
		}
		for i := len(u) - 2; i >= 0; i-- {
			u[i] += p.carried[i] * u[i+1]
		}
	}
	carried := 0.0
	for j, u := range p.u {
		along, lower := p.along[j], p.u[max(j-1, 0)]
		pivot := 1 / (1 - dt*(along[1]+along[0]*carried))
		for i := range u {
			if !p.fixed[i] {
				u[i] = (u[i] + dt*(along[0]*lower[i]-p.inVariance[j][i])) * pivot
			}
		}
		carried = dt * along[2] * pivot
		p.carried[j] = carried
	}
	for j := len(p.u) - 2; j >= 0; j-- {
		for i, upper := range p.u[j+1] {
			if !p.fixed[i] {
				p.u[j][i] += p.carried[j] * upper
			}
		}
	}
}
