package spotgrid

import (
	"math"
	"sort"

	"boundless/internal/models"
)

// OnNode is the fraction of a spacing within which a spot counts as lying on a node.
const OnNode = 1e-7

// Reading is a value with its first and second derivatives in the spots.
type Reading struct {
	Value  float64
	Deltas models.Vector
	Gammas models.Matrix
}

// Probe holds the weights that read one axis at one spot.
type Probe struct {
	// First and Count give the nodes that are read.
	First, Count int
	// Value, Slope and Curvature weigh those nodes for u, u' and u''.
	Value, Slope, Curvature [4]float64
}

// NewProbe reads a spot on a node by three-point differences, as the papers
// do, and any other by the cubic through the four nearest nodes.
func NewProbe(nodes []float64, spot float64) Probe {
	above := min(max(sort.SearchFloat64s(nodes, spot), 1), len(nodes)-1)
	probe := Probe{First: above - 2, Count: 4}
	for _, i := range [...]int{above - 1, above} {
		if math.Abs(spot-nodes[i]) <= OnNode*(nodes[above]-nodes[above-1]) {
			probe = Probe{First: i - 1, Count: 3}
		}
	}
	probe.First = min(max(probe.First, 0), len(nodes)-probe.Count)
	used := nodes[probe.First : probe.First+probe.Count]
	for i, own := range used {
		// The product rule, one linear factor of the Lagrange polynomial at a time.
		value, slope, curvature := 1.0, 0.0, 0.0
		for j, other := range used {
			if j != i {
				gap := own - other
				factor := (spot - other) / gap
				value, slope, curvature = value*factor, slope*factor+value/gap, curvature*factor+2*slope/gap
			}
		}
		probe.Value[i], probe.Slope[i], probe.Curvature[i] = value, slope, curvature
	}
	return probe
}

// Read interpolates the values at the spots.
func (m *Mesh) Read(values []float64, spots models.Vector) Reading {
	var probes [MaxAxes]Probe
	for k, nodes := range m.Axes {
		probes[k] = NewProbe(nodes, spots[k])
	}
	return ReadProbes(probes[:len(m.Axes)], func(i, j, k int) float64 {
		return values[i*m.Strides[0]+j*m.Strides[1]+k*m.Strides[2]]
	})
}

// ReadProbes applies one probe per axis to values that are kept in any order.
func ReadProbes(probes []Probe, value func(i, j, k int) float64) Reading {
	single := Probe{Count: 1, Value: [4]float64{1}}
	all := [MaxAxes]Probe{single, single, single}
	copy(all[:], probes)

	var reading Reading
	for i := range all[0].Count {
		for j := range all[1].Count {
			for k := range all[2].Count {
				reading.add(&all, position{i, j, k}, value(all[0].First+i, all[1].First+j, all[2].First+k))
			}
		}
	}
	return reading
}

// add takes in the value u of one node.
func (r *Reading) add(probes *[MaxAxes]Probe, at position, u float64) {
	var plain [MaxAxes]float64
	for a := range plain {
		plain[a] = probes[a].Value[at[a]]
	}
	r.Value += u * plain[0] * plain[1] * plain[2]
	for a := range plain {
		b, c := (a+1)%3, (a+2)%3
		slope := u * probes[a].Slope[at[a]]
		r.Deltas[a] += slope * plain[b] * plain[c]
		r.Gammas[a][a] += u * probes[a].Curvature[at[a]] * plain[b] * plain[c]
		r.Gammas[a][b] += slope * probes[b].Slope[at[b]] * plain[c]
		r.Gammas[b][a] = r.Gammas[a][b]
	}
}
