package events

import (
	"math"

	"boundless/internal/engine/cone/internal/lattice"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// roundingPerStep bounds the error that each step's rounding adds, as a share of the contract's size.
const roundingPerStep = 2e-16

// The shares of size * stdDev that a surface's roughness r leaves unresolved: one of r^2, and one of r (h / stdDev)^2.
// They are fitted to the family rough-surface, under "scheme": "cone".
const roughSquared, roughLinear = 1, 0.2

// reading is the value at one spot.
type reading struct {
	price, delta, gamma float64
	// tangents are in the order of the stepper's.
	tangents  [len(tangentGreeks)]float64
	exercised bool
	// unresolved is as in scheme.Reading.
	unresolved float64
}

// Solve implements scheme.Plan.
func (p *plan) Solve(space *scheme.Workspace, run scheme.Run, out scheme.Outputs) error {
	s, kept := scheme.Scratch[stepper](space), scheme.Scratch[[]reading](space)
	defer s.release()
	*kept = append((*kept)[:0], make([]reading, len(p.problem.Spots))...)
	readings, steps, tangents := *kept, 0, p.tangents&out.Greeks()&^run.Settled
	for i := range p.layers {
		if err := s.run(space, &p.layers[i], run.Level, run.Market, tangents); err != nil {
			return err
		}
		for k, spot := range p.problem.Spots {
			s.addTo(&readings[k], spot)
		}
		for _, st := range s.stages {
			steps += st.steps
		}
	}

	greeks := models.Greeks{}
	for k, r := range readings {
		spots := models.Vector{p.problem.Spots[k]}
		price := scheme.Reading{
			Value: r.price, Unresolved: r.unresolved, Width: s.stage.h / p.stdDev, Truncation: p.truncation * math.Exp2(-p.truncationOrder*float64(run.Level)),
			Noise: max(p.size, math.Abs(r.price)) * (p.noise + roundingPerStep*float64(steps)),
		}
		if rough, h := s.local.roughness, price.Width; rough > 0 {
			// What lies between the nodes changes with time, and shifts kinks and levels within their cells.
			price.Truncation += p.problem.Size() * p.stdDev * rough * (roughSquared*rough + roughLinear*h*h)
		}
		// A first period that was lent a variance v moves the price by about
		// S delta sqrt(v) where the value jumps at the spot, and not by a multiple of v.
		if first := &p.layers[0].periods[0]; first.padding > 0 {
			if blur := math.Abs(r.delta) * spots[0] * math.Sqrt(first.variance); blur > 10*math.Sqrt(first.padding)*p.size {
				price.Noise += 3 * blur
			}
		}
		greeks.Known, greeks.Deltas[0], greeks.Gammas[0][0], greeks.Theta = models.SpotGreeks, r.delta, r.gamma, 0
		if !r.exercised {
			greeks.Theta = run.Market.Theta(&spots, r.price, &greeks)
		}
		for i := range s.tangents {
			greeks.Set(models.Quantity{Greek: s.tangents[i].greek}, r.tangents[i])
		}
		out.Report(k, price, &greeks)
	}
	return nil
}

// addTo adds the layer's value today at a spot, with its delta and gamma.
func (s *stepper) addTo(r *reading, spot float64) {
	y := math.Log(spot / s.profile.Spot)
	var value, delta, gamma float64
	b := s.profile.SegmentAt(y)
	if run, onGrid := b.Smooth.(*run); onGrid {
		var first, second float64
		value, first, second = run.derivatives(y)
		// On a very fine grid a curvature this small is rounding alone.
		if h := s.stage.h; math.Abs(second-first)*h*h < 20*roundingPerStep*(math.Abs(value)+math.Abs(first)) {
			second = first
		}
		if delta, gamma = lattice.InSpot(spot, first, second); s.local.surface != nil { // gamma is as rough as the variance
			r.unresolved += 2 * s.local.gapNear((y-s.origin)/s.stage.h) * math.Abs(second-first) * s.stage.h * s.stage.h
		}
	} else {
		value = b.Piece.At(spot)
		delta, gamma = b.Piece.Derivatives(spot)
	}
	if e := &s.exercise; e.active {
		if held, ok := e.besideBoundary(y, spot); ok {
			value = held
		}
		piece := e.payoff.PieceAt(spot)
		paid := piece.At(spot)
		if r.exercised = e.exercisedAt(y, spot) || (paid > 0 && e.taken(value, paid)); r.exercised {
			value = paid
			delta, gamma = piece.Derivatives(spot)
		}
		r.unresolved += e.unfollowedPremium(y, s.snapshot.boundaries)
	}
	for k := len(s.tangents); k > 0 && !r.exercised && b.Smooth != nil; k-- {
		s.snapshot.choose(k)
		r.tangents[k-1] += s.layer.Weight * b.Smooth.At(y, spot)
	}
	s.snapshot.choose(0)
	r.price += s.layer.Weight * value
	r.delta += s.layer.Weight * delta
	r.gamma += s.layer.Weight * gamma
}
