package splitting

import (
	"boundless/internal/engine/kernel"
	"boundless/internal/engine/papers/internal/spotgrid"
)

// faceRule says how the nodes on the faces of the grid get their values.
type faceRule int

const (
	// evolvingFaces drops the derivatives across a face and keeps those along it.
	// It is what a linear extrapolation amounts to where there is no drift.
	evolvingFaces faceRule = iota
	// linearFaces folds a linear extrapolation into each sweep's matrix.
	linearFaces
	// consistentFaces gives each sweep the faces that the one before left, and
	// extrapolates along the diagonal where far faces meet.
	consistentFaces
)

// refill extrapolates the faces from the nodes inside.
func (rule faceRule) refill(mesh *spotgrid.Mesh, u []float64) {
	if rule == evolvingFaces {
		return
	}
	for k, nodes := range mesh.Axes {
		stride := mesh.Strides[k]
		top := (len(nodes) - 1) * stride
		for base := 0; base < len(u); base += top + stride {
			line := u[base:]
			if stride == 1 {
				line[0], line[top] = 2*line[1]-line[2], 2*line[top-1]-line[top-2]
				continue
			}
			kernel.Extrapolate(line[:stride], line[stride:], line[2*stride:])
			kernel.Extrapolate(line[top:][:stride], line[top-stride:], line[top-2*stride:])
		}
	}
	if rule == consistentFaces {
		mendCorners(mesh, u)
	}
}

// mendCorners redoes the face nodes that lie within one node of two or three
// far faces, stepping back along all those axes at once. A kink that runs into the
// corner, as the maximum's does, is then followed and not crossed. Only nodes off
// the far faces are read, so the order of the axes does not matter.
func mendCorners(mesh *spotgrid.Mesh, u []float64) {
	for a := range mesh.Axes {
		for b := range a {
			strideA, strideB := mesh.Strides[a], mesh.Strides[b]
			corner := (len(mesh.Axes[a])-1)*strideA + (len(mesh.Axes[b])-1)*strideB
			count, stride := 1, 0 // of the third axis, along which the corner is an edge
			if len(mesh.Axes) == 3 {
				count, stride = len(mesh.Axes[3-a-b]), mesh.Strides[3-a-b]
			}
			for i := range count {
				back := strideA + strideB
				if i >= count-2 {
					back += stride
				}
				top := corner + i*stride
				for _, node := range [...]int{top, top - strideA, top - strideB} {
					u[node] = 2*u[node-back] - u[node-2*back]
				}
			}
		}
	}
}
