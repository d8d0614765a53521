package scheme

import "math"

// Convergence says how a plan's levels approach the truth.
//
// With r[l] the reading at level l, the extrapolated value is
//
//	e[l] = r[l] + (r[l] - r[l-1]) / (Ratio - 1),  e[0] = r[0]
//
// and from the third level on its error is estimated as
//
//	Safety * max(|e[l] - e[l-1]|, |e[l-1] - e[l-2]| / Decay) + Truncation + Noise
//
// The older difference guards against two levels that agree by luck.
type Convergence struct {
	// Name says to which contracts the constants were fitted. bench/fit reports under it.
	Name string
	// Ratio is the factor by which the leading error falls per level. With 0 nothing is extrapolated.
	Ratio float64
	// Decay is the most by which the error of e is trusted to fall per level.
	// FirstDecay, if set, stands in for it at the third level, whose older difference is from a value that was not extrapolated.
	Decay, FirstDecay float64
	Safety            float64
	// Roughness is how many times more a Greek feels the price's Truncation than their sizes at the money suggest.
	Roughness float64
}

// Differences is how a central difference of exact values converges, as its width narrows by the root of 2.
var Differences = Convergence{Name: "differences of exact values", Ratio: 2, Decay: 4, Safety: 2}

// LevelsToEstimate is how many levels an error estimate needs.
const LevelsToEstimate = 3

// Sequence follows one output from level to level.
type Sequence struct {
	// Reading is the extrapolated one.
	Reading
	// Change is the larger of the two differences in Convergence's formula.
	Change float64
	// Levels counts the readings.
	Levels     int
	raw        Reading
	lastChange float64
}

// Add takes in the next level's reading.
func (s *Sequence) Add(raw Reading, c *Convergence) {
	best := raw
	best.Truncation += raw.Unresolved
	if s.Levels > 0 {
		if c.Ratio != 0 {
			gain := 1 / (c.Ratio - 1)
			best.Value += gain * (raw.Value - s.raw.Value)
			best.Noise += gain * (raw.Noise + s.raw.Noise)
		}
		change := math.Abs(best.Value - s.Value)
		decay := c.Decay
		if s.Levels == 2 {
			decay = max(decay, c.FirstDecay)
		}
		s.Change, s.lastChange = max(change, s.lastChange/decay), change
	}
	s.Reading, s.raw = best, raw
	s.Levels++
}

// Estimate is the error estimate.
func (s *Sequence) Estimate(c *Convergence) float64 {
	return c.Safety*s.Change + s.Truncation + s.Noise
}

// Settled reports whether a finer level is needless, or useless because noise dominates.
func (s *Sequence) Settled(c *Convergence, tolerance float64) bool {
	estimate := s.Estimate(c)
	return s.Levels >= LevelsToEstimate && (estimate <= tolerance || (s.Noise >= tolerance/2 && estimate <= 2*s.Noise))
}
