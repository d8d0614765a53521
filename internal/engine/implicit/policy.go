package implicit

import (
	"math"

	"boundless/internal/engine/mesh"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// policyBuffers is how many arrays of the mesh's length a policy borrows.
const policyBuffers = 2

// policyWork is that of one node in one round of policy iteration, in nanoseconds, and usualRounds how many a step takes.
const policyWork, usualRounds = 14, 1.5

// policy chooses each node's variance by the sign of gamma.
type policy struct {
	model           models.TwoVolatilities
	convex, concave []float64
	// negligible is the residual that a step may leave, and residual the sum of those
	// that they did. By the maximum principle that bounds what they do to the value.
	negligible, residual float64
}

// enter sets the two variances of a period. Where the drift would give a neighbour a
// negative weight, each is raised just enough to prevent that, which keeps the step monotone.
func (p *policy) enter(o *operator) {
	convex, concave := p.model.At(1), p.model.At(-1)
	for i := 1; i < len(o.nodes)-1; i++ {
		least := max(-o.carry*o.slopeBelow[i]/o.bendBelow[i], -o.carry*o.slopeAbove[i]/o.bendAbove[i])
		p.convex[i], p.concave[i] = max(convex*convex, least), max(concave*concave, least)
		o.variance[i] = p.convex[i]
	}
	o.variance[len(o.nodes)-1] = convex * convex
}

// improve gives each node the variance that suits these values. It returns the largest residual that the old ones had in a step of dt.
func (p *policy) improve(o *operator, u []float64, over span, dt float64) (residual float64) {
	const rounding = 2e-15
	for i := over.low + 1; i < over.high; i++ {
		bend, best := o.bend(u, i), p.concave[i]
		if bend > 0 {
			best = p.convex[i]
		}
		if best != o.variance[i] && math.Abs(bend) > rounding*math.Abs(u[i])*(o.bendBelow[i]+o.bendAbove[i]) {
			residual, o.variance[i] = max(residual, math.Abs(dt*bend*(best-o.variance[i]))), best
		}
	}
	return residual
}

// monotoneMarch sets up a solve's policy, and returns what stands in for march.
func (s *stepper) monotoneMarch(run scheme.Run) func(*mesh.Period, int) error {
	const share = 1e-4 // of the tolerance, for the residuals of all steps together
	o, steps := &s.operator, float64(s.plan.Cost(run.Level).TimeSteps)
	s.policy = policy{convex: s.space.Floats(len(o.nodes)), concave: s.space.Floats(len(o.nodes)), negligible: share * s.plan.problem.DomainTolerance / steps}
	s.policy.model, _ = run.Market.Model.(models.TwoVolatilities)
	return s.eulerSteps
}

// prepareReading gives each node the variance of readingVolatility.
func (p *policy) prepareReading(o *operator, u []float64) {
	convex, concave := p.readingVolatility(1), p.readingVolatility(-1)
	for i := 1; i < len(u)-1; i++ {
		if o.variance[i] = concave * concave; o.bend(u, i) > 0 {
			o.variance[i] = convex * convex
		}
	}
}

// readingVolatility is the one by whose square gamma is multiplied for interpolation, which takes
// the kink out of it where it has that sign. A reading divides by it again, so it is kept clear of 0.
func (p *policy) readingVolatility(gamma float64) float64 {
	_, higher := p.model.Bounds()
	return max(p.model.At(gamma), higher/10)
}

// bend is S^2 gamma / 2 at a node.
func (o *operator) bend(u []float64, i int) float64 {
	return o.bendBelow[i]*(u[i-1]-u[i]) + o.bendAbove[i]*(u[i+1]-u[i])
}

// eulerSteps takes the one layer through a period in so many backward Euler steps.
// Each iterates on the variances, and solves any exercise exactly for each choice of them.
func (s *stepper) eulerSteps(period *mesh.Period, count int) error {
	l, o := &s.layers[0], &s.operator
	s.policy.enter(o)
	s.policy.improve(o, l.values, l.span, 0)
	time := period.Time
	if s.plan.nonlinear.jumps {
		time = period.TimeAfterJump
	}
	for taken, now := 1, period.End; taken <= count; taken++ {
		next := time(taken, count)
		copy(l.rhs, l.values)
		residual := math.Inf(1)
		for round := 0; round < mostPolicies && residual > s.policy.negligible; round++ {
			o.assemble(next, now-next)
			s.solver.factored = span{}
			solves := s.solve(l, l.rhs, l.obstacle, func(of *layer) []float64 { return of.values })
			residual = s.policy.improve(o, l.values, l.span, now-next)
			if err := s.space.Spend(policyWork * float64(solves*len(o.nodes))); err != nil {
				return err
			}
		}
		s.policy.residual, now = s.policy.residual+residual, next
	}
	s.policy.prepareReading(o, l.values)
	return nil
}
