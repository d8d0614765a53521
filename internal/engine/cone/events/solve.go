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
	// h is the grid's spacing, and gammaNoise bounds a gamma that was left out because rounding could have made it.
	h, gammaNoise float64
}

// Solve implements scheme.Plan.
func (p *plan) Solve(space *scheme.Workspace, run scheme.Run, out scheme.Outputs) error {
	s, kept := scheme.Scratch[stepper](space), scheme.Scratch[[]reading](space)
	defer s.release()
	*kept = append((*kept)[:0], make([]reading, p.problem.Points())...)
	readings, steps, tangents := *kept, 0, p.tangents&out.Greeks()&^run.Settled
	// Interpolation is much quicker than derivatives, which a surface and a padded period need for their errors.
	priceOnly := len(readings) > 1 && out.Greeks() == 0 && run.Market.Surface() == nil && p.layers[0].periods[0].padding == 0
	read := func(at origin) {
		discount, row := math.Exp(-run.Market.Interest(at.time)), readings[at.reading*len(p.problem.Spots):]
		for k, spot := range p.problem.Spots {
			s.addTo(&row[k], spot, p.places[k], discount, priceOnly)
		}
	}
	for i := range p.layers {
		if err := s.run(space, &p.layers[i], run.Level, run.Market, tangents, read); err != nil {
			return err
		}
		for _, st := range s.stages {
			steps += st.steps
		}
	}

	greeks := models.Greeks{}
	stdDev, truncation, wantsTheta := p.stdDev, p.truncation*math.Exp2(-p.truncationOrder*float64(run.Level)), out.Greeks().Has(models.Theta)
	for k := range readings {
		r, time, spots := &readings[k], k/len(p.problem.Spots), models.Vector{p.problem.Spots[k%len(p.problem.Spots)]}
		if time > 0 && k%len(p.problem.Spots) == 0 { // the truncation goes with what is left of the standard deviation
			left := math.Sqrt(p.stdDev*p.stdDev - p.problem.Market.Variance(p.problem.Later[time-1]))
			stdDev, truncation = left, truncation*min(left, 1)/min(stdDev, 1)
		}
		price := scheme.Reading{
			Value: r.price, Unresolved: r.unresolved, Width: r.h / stdDev, Truncation: truncation,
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
		if wantsTheta && !r.exercised {
			greeks.Theta = run.Market.Theta(&spots, r.price, &greeks)
		}
		for i := range s.tangents {
			greeks.Set(models.Quantity{Greek: s.tangents[i].greek}, r.tangents[i])
		}
		out.Report(k, price, &greeks)
		if greeks.Known.Has(models.Vega) && p.stillVega > 0 {
			out.AddNoise(k, models.Vega, p.stillVega*math.Abs(greeks.Vegas[0]))
		}
		if r.gammaNoise > 0 && !r.exercised {
			out.AddNoise(k, models.Gamma, r.gammaNoise)
		}
	}
	return nil
}

// addTo adds the layer's value at a spot, with its delta and gamma, in the money of the time that has that discount.
func (s *stepper) addTo(r *reading, spot, y, discount float64, priceOnly bool) {
	var value, delta, gamma float64
	b := s.profile.SegmentAt(y)
	if run, onGrid := b.Smooth.(*run); onGrid && priceOnly {
		value = run.At(y, spot)
	} else if onGrid {
		var first, second float64
		value, first, second = run.derivatives(y)
		// On a very fine grid a curvature this small is rounding alone.
		if noise := 20 * roundingPerStep * (math.Abs(value) + math.Abs(first)) / (s.stage.h * s.stage.h); math.Abs(second-first) < noise {
			r.gammaNoise, second = r.gammaNoise+noise/(spot*spot*discount), first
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
		paid := discount * piece.At(spot)
		if r.exercised = e.exercisedAt(y, spot) || (paid > 0 && e.taken(value, paid)); r.exercised {
			delta, gamma = piece.Derivatives(spot)
			value, delta, gamma = paid, discount*delta, discount*gamma
		}
		r.unresolved += e.unfollowedPremium(y, s.snapshot.boundaries) / discount
	}
	for k := len(s.tangents); k > 0 && !r.exercised && b.Smooth != nil; k-- {
		s.snapshot.choose(k)
		r.tangents[k-1] += s.layer.Weight * b.Smooth.At(y, spot)
	}
	s.snapshot.choose(0)
	weight := s.layer.Weight / discount
	r.price, r.delta, r.gamma, r.h = r.price+weight*value, r.delta+weight*delta, r.gamma+weight*gamma, s.stage.h
}
