package multi

import (
	"math"

	"boundless/internal/models"
)

// A kink that runs along a line of nodes is sampled at the same offset all the
// way, and its error jumps about from grid to grid. One that crosses the lattice
// at an irrational slope meets every offset equally, and the errors cancel.

// rotationsTried is the number of candidates for the lattice's orientation.
const rotationsTried = 48

// obliqueRotation returns the grid's axes, in the space of the assets'
// directions, that keep these unit normals furthest from the lattice's own directions.
func obliqueRotation(assets int, normals []vector) matrix {
	var best matrix
	least := math.Inf(1)
	for n := 1.0; n <= rotationsTried; n++ {
		axes := planeRotation(n / rotationsTried * math.Pi / 2)
		if assets == 3 {
			axes = spaceRotation(n)
		}
		total := 0.0
		for _, normal := range normals {
			total += aliasing(onAxes(&axes, normal), assets)
		}
		if total < least {
			best, least = axes, total
		}
	}
	return best
}

func onAxes(axes *matrix, v vector) vector {
	return vector{dot(axes[0], v), dot(axes[1], v), dot(axes[2], v), dot(axes[3], v), dot(axes[4], v)}
}

// planeRotation leaves the plane axis outside the space of two assets.
func planeRotation(angle float64) matrix {
	sin, cos := math.Sincos(angle)
	return matrix{{0, 0, 1}, {cos, sin}, {-sin, cos}}
}

// spaceRotation is the nth of a sequence that spreads evenly over all orientations.
func spaceRotation(n float64) matrix {
	point := func(turn, height float64) vector {
		z := 2*math.Mod(n*height, 1) - 1
		sin, cos := math.Sincos(2 * math.Pi * n * turn)
		return vector{cos * math.Sqrt(1-z*z), sin * math.Sqrt(1-z*z), z}
	}
	first := point(math.Phi, math.Sqrt2)
	second := unit(cross(first, point(math.Sqrt(3), math.Sqrt(7))))
	return matrix{first, second, cross(first, second)}
}

// aliasing measures the sampling error of a kink with that normal. Each short
// wave vector of the lattice adds to it, the more the nearer it lies to the normal.
func aliasing(normal vector, assets int) (sum float64) {
	span, planes := 4.0, 0.0
	if assets == 3 {
		span, planes = 2, 2
	}
	for a := -planes; a <= planes; a++ {
		for b := -span; b <= span; b++ {
			for c := 0.0; c <= span; c++ {
				sum += waveAliasing(vector{a, b, c}, normal)
			}
		}
	}
	return sum
}

func waveAliasing(wave, normal vector) float64 {
	square, along := dot(wave, wave), dot(wave, normal)
	if square == 0 {
		return 0
	}
	miss := 0.004 + square - along*along
	return 1 / (square * miss * miss)
}

// gradient is the function's change per standard deviation at these spots.
func gradient(f *models.Affine, o *terminalLaw, spots vector) (gradient vector) {
	for i, slope := range f.Slopes {
		gradient = plus(gradient, slope*spots[i]*o.stdDevs[i], o.directions[i])
	}
	return gradient
}

// zeroNear returns spots at which the function is 0, reached by raising its
// positive terms and lowering its negative ones alike; or these, if there are none.
func zeroNear(f *models.Affine, spots vector) vector {
	var sum exponentialSum
	sum.add(toSignedLog(f.Constant), 0)
	for i, slope := range f.Slopes {
		sum.add(toSignedLog(slope*spots[i]), math.Copysign(1, slope))
	}
	if roots, _ := sum.roots(-20, 20); roots.count > 0 {
		for i, slope := range f.Slopes {
			spots[i] *= math.Exp(math.Copysign(1, slope) * roots.at[0])
		}
	}
	return spots
}

// kinkNormals returns the unit normals, near the spot, of the payoff's kinks and so of the exercise boundaries.
func kinkNormals(t *models.Terms, o *terminalLaw) (normals []vector) {
	for _, kink := range t.Kinks() {
		if normal := unit(gradient(&kink, o, zeroNear(&kink, o.spots))); math.Abs(length(normal)-1) < 1e-6 {
			normals = append(normals, normal)
		}
	}
	return normals
}
