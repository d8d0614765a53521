package mesh

import (
	"math"

	"boundless/internal/engine/profile"
)

// Average is Project for a monotone scheme. A node whose cell holds a kink or a jump
// gets the cell's mean of what the other branches add to its own. That neither
// overshoots nor bends the wrong way, either of which would switch a volatility.
func Average(values, nodes []float64, p *profile.Profile) {
	// Segment k lies between ends k and k+1.
	ends := make([]float64, 1+len(p.Segments))
	for k := range p.Segments {
		ends[k+1] = p.Spot * math.Exp(p.Segments[k].To)
	}
	values[0] = p.AtZero
	for i, own := 1, 0; i < len(nodes); i++ {
		for ends[own+1] < nodes[i] {
			own++
		}
		low, high := (nodes[i-1]+nodes[i])/2, (nodes[i]+nodes[min(i+1, len(nodes)-1)])/2
		branch, first := &p.Segments[own].Branch, own
		values[i] = p.Value(branch, 0, nodes[i])
		for ends[first] > low {
			first--
		}
		for k := first; ends[k] < high; k++ {
			if k == own {
				continue
			}
			from, to := max(ends[k], low), min(ends[k+1], high)
			for _, g := range Gauss {
				spot := from + g.Node*(to-from)
				values[i] += g.Weight * (to - from) / (high - low) * (p.Value(&p.Segments[k].Branch, 0, spot) - p.Value(branch, 0, spot))
			}
		}
	}
}
