package implicit

import (
	"boundless/internal/engine/kernel"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// sharedBuffers is how many arrays of the mesh's length an operator, a solver and a policy borrow.
const sharedBuffers = 17 + policyBuffers

// tinyVolatility stands in for 0, so that a harmonic mean exists.
const tinyVolatility = 1e-30

// operator is the pricing equation's right side on a mesh:
//
//	L u = variance S^2 u''/2 + carry S u' - rate u
type operator struct {
	nodes []float64
	// bend weighs a neighbour in S^2 u''/2, and slope in S u'. Both are 0 at the ends.
	bendBelow, bendAbove, slopeBelow, slopeAbove []float64
	// shareBelow is the part of a node's cell that lies below it.
	shareBelow []float64
	// power is that of the spot with which the value grows at the top node.
	power float64

	// The rest holds in the current period.
	start, end, rate, carry float64
	variance                []float64
	// Under a surface the volatility runs from early at the start to late at the end. varies is true if they differ.
	early, late, sigma []float64
	varies             bool

	// The rows of 1 - dt L are diagonal u[i] - below u[i-1] - above u[i+1].
	below, above, diagonal []float64
}

func (o *operator) lay(space *scheme.Workspace, nodes []float64, power float64) {
	*o = operator{nodes: nodes, power: power}
	for _, array := range []*[]float64{
		&o.bendBelow, &o.bendAbove, &o.slopeBelow, &o.slopeAbove, &o.shareBelow,
		&o.variance, &o.early, &o.late, &o.sigma, &o.below, &o.above, &o.diagonal,
	} {
		*array = space.Floats(len(nodes))
	}
	for i := 1; i < len(nodes)-1; i++ {
		down, up := (nodes[i]-nodes[i-1])/nodes[i], (nodes[i+1]-nodes[i])/nodes[i]
		o.bendBelow[i], o.bendAbove[i], o.shareBelow[i] = 1/(down*(down+up)), 1/(up*(down+up)), down/(down+up)
		o.slopeBelow[i], o.slopeAbove[i] = -up*o.bendBelow[i], down*o.bendAbove[i]
	}
}

// enter sets the coefficients of a period.
func (o *operator) enter(market *models.Market, start, end float64) {
	rate, yield := market.Rates(0, start, end)
	o.start, o.end, o.rate, o.carry, o.varies = start, end, rate, rate-yield, false
	surface := market.Surface()
	if surface == nil {
		if diffusion, known := market.Model.(models.Diffusion); known { // else a policy sets the variance
			kernel.Line(o.variance, o.nodes, diffusion.ForwardVariance((start+end)/2), 0)
		}
		return
	}
	surface.Fill(o.early, o.nodes, surface.After(start))
	surface.Fill(o.late, o.nodes, surface.Before(end))
	for i := range o.early {
		o.early[i], o.late[i] = max(o.early[i], tinyVolatility), max(o.late[i], tinyVolatility)
		o.varies = o.varies || o.early[i] != o.late[i]
	}
	o.setVariance(end)
}

// setVariance takes the harmonic mean over each cell. Flux is continuous where
// the volatility is rough, so that mean, and no other, is what a path feels.
func (o *operator) setVariance(t float64) {
	share, last := min(max((t-o.start)/(o.end-o.start), 0), 1), len(o.nodes)-1
	kernel.Combine(o.sigma, o.early, o.late, 1-share, share)
	kernel.HarmonicVariance(o.variance[1:last], o.sigma, o.shareBelow[1:])
	o.variance[last] = o.sigma[last] * o.sigma[last]
}

// assemble writes the rows of 1 - dt L at time t.
func (o *operator) assemble(t, dt float64) {
	if o.varies {
		o.setVariance(t)
	}
	kernel.ImplicitRows(o.below, o.above, o.diagonal, o.variance, o.bendBelow, o.bendAbove, o.slopeBelow, o.slopeAbove, dt, dt*o.carry, 1+dt*o.rate)
	last := len(o.nodes) - 1
	growth := dt * o.power * (o.carry + (o.power-1)*o.variance[last]/2)
	o.diagonal[last] = max(o.diagonal[last]-growth, o.diagonal[last]/2)
}
