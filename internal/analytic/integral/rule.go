package integral

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/integrate/quad"
)

// rule is one level's discretisation, for an expiry of 1.
//
// The square of the boundary's depth is a polynomial in the root of the time to
// expiry, which is 0 at expiry and has its values at Chebyshev's other nodes. From
// a node at tau, an integral runs over the lags tau sin^2(angle), which tames both of its ends.
type rule struct {
	// nodes are padded to whole vectors with copies of the last. Arrays over nodes and points have a row of lanes for each point.
	nodes, lanes int
	roots        []float64
	// lags, rootLags and weights are the quadrature's.
	lags, rootLags, weights []float64
	// basis[j] is the weight of node j in the value at each point, and toSeries[j] in each of Chebyshev's coefficients.
	basis, toSeries [][]float64
	// angles and shares are a Gauss-Legendre rule on [0, 1] for the price's own integral, and sines and cosines those of its quarter turn.
	angles, shares, sines, cosines []float64
}

// sizes are each level's nodes, points for the boundary, and points for the price.
var sizes = [...][3]int{{4, 5, 16}, {6, 7, 24}, {8, 10, 32}, {12, 15, 40}, {16, 22, 56}, {24, 32, 80}, {32, 48, 120}, {48, 72, 176}}

var rules = func() (all [len(sizes)]func() *rule) {
	for level, size := range sizes {
		all[level] = sync.OnceValue(func() *rule { return newRule(size[0], size[1], size[2]) })
	}
	return all
}()

func legendre(count int) (points, weights []float64) {
	points, weights = make([]float64, count), make([]float64, count)
	quad.Legendre{}.FixedLocations(points, weights, 0, 1)
	return points, weights
}

func newRule(nodes, points, pricePoints int) *rule {
	r := &rule{nodes: nodes, lanes: (nodes + 7) &^ 7, basis: make([][]float64, nodes), toSeries: make([][]float64, nodes)}
	for i := range r.lanes {
		r.roots = append(r.roots, (1-math.Cos(math.Pi*float64(min(i+1, nodes))/float64(nodes)))/2)
	}
	for j := range nodes {
		for k := range nodes + 1 {
			weight := 2 / float64(nodes) * math.Cos(math.Pi*float64(k*(nodes-1-j))/float64(nodes))
			if j == nodes-1 {
				weight /= 2
			}
			if k == 0 || k == nodes {
				weight /= 2
			}
			r.toSeries[j] = append(r.toSeries[j], weight)
		}
	}
	angles, shares := legendre(points)
	for k, angle := range angles {
		sine, cosine := math.Sincos(angle * math.Pi / 2)
		for _, root := range r.roots {
			r.lags, r.rootLags = append(r.lags, root*root*sine*sine), append(r.rootLags, root*sine)
			r.weights = append(r.weights, root*root*math.Pi*sine*cosine*shares[k])
			for j, series := range r.toSeries {
				r.basis[j] = append(r.basis[j], chebyshev(series, 2*root*cosine-1))
			}
		}
	}
	r.angles, r.shares = legendre(pricePoints)
	for _, angle := range r.angles {
		sine, cosine := math.Sincos(angle * math.Pi / 2)
		r.sines, r.cosines = append(r.sines, sine), append(r.cosines, cosine)
	}
	return r
}

// series writes Chebyshev's coefficients of the polynomial with these values at the nodes.
func (r *rule) series(coefficients, values []float64) {
	clear(coefficients)
	for j, weights := range r.toSeries {
		for k, weight := range weights {
			coefficients[k] += weight * values[j]
		}
	}
}

func chebyshev(coefficients []float64, x float64) float64 {
	var last, older float64
	for k := len(coefficients) - 1; k > 0; k-- {
		last, older = 2*x*last-older+coefficients[k], last
	}
	return x*last - older + coefficients[0]
}
