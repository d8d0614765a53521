// Package spotgrid holds what the papers' schemes share. All of them work on
// grids in the spot S, and so need the same difference weights, starting
// values, read-out and checks on size.
package spotgrid

// MaxAxes is the most assets that the papers' schemes take.
const MaxAxes = 3

// Mesh is a product of one to three axes, and says where each node's value is kept.
type Mesh struct {
	// Axes holds each asset's nodes: at least four, strictly ascending.
	Axes [][]float64
	// The value at node (i, j, k) has the index i*Strides[0] + j*Strides[1] + k*Strides[2].
	Strides [MaxAxes]int
	// Cusp, if not 0, is a node of a one-asset mesh at which the spot's density
	// at expiry may have a kink. Project takes no difference across it.
	Cusp float64
}

// NewMesh returns the dense mesh on these axes, in which the last is contiguous.
func NewMesh(axes ...[]float64) Mesh {
	mesh := Mesh{Axes: axes}
	for k, stride := len(axes)-1, 1; k >= 0; k-- {
		mesh.Strides[k] = stride
		stride *= len(axes[k])
	}
	return mesh
}

// Len is the length of a slice that holds every node's value.
func (m *Mesh) Len() int {
	last := 0
	for k, nodes := range m.Axes {
		last += (len(nodes) - 1) * m.Strides[k]
	}
	return last + 1
}

// position is a node's number on each axis.
type position = [MaxAxes]int

// each visits every node but the top `spare` ones of each axis, with its index.
func (m *Mesh) each(spare int, visit func(at position, index int)) {
	count := position{1, 1, 1}
	for k, nodes := range m.Axes {
		count[k] = len(nodes) - spare
	}
	for i := range count[0] {
		for j := range count[1] {
			for k := range count[2] {
				visit(position{i, j, k}, i*m.Strides[0]+j*m.Strides[1]+k*m.Strides[2])
			}
		}
	}
}

// cell returns the interval of spots that lie nearer to node i than to any other.
func cell(nodes []float64, i int) (from, to float64) {
	return (nodes[max(i-1, 0)] + nodes[i]) / 2, (nodes[i] + nodes[min(i+1, len(nodes)-1)]) / 2
}
