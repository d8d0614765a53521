// Package lattice does high-order calculus on equally spaced nodes.
//
// Positions and derivatives are in units of the spacing. The eight-node
// functions work on the nodes -3 ... 4 around the cell from node 0 to node 1.
package lattice

// Width is the number of nodes around a cell, and Below how many of them lie below node 0.
const (
	Width = 8
	Below = Width/2 - 1
)

// Weights returns the eight Lagrange basis functions at theta: the weights that interpolate there.
func Weights(theta float64) [Width]float64 {
	a, b, c, d := theta+3, theta+2, theta+1, theta
	e, f, g, h := theta-1, theta-2, theta-3, theta-4
	ab, cd, ef, gh := a*b, c*d, e*f, g*h
	left, right := ab*cd, ef*gh
	return [Width]float64{
		b * cd * right * (-1.0 / 5040), a * cd * right * (1.0 / 720),
		ab * d * right * (-1.0 / 240), ab * c * right * (1.0 / 144),
		left * f * gh * (-1.0 / 144), left * e * gh * (1.0 / 240),
		left * ef * h * (-1.0 / 720), left * ef * g * (1.0 / 5040),
	}
}

// Interpolate returns the polynomial through eight values at theta; values[Below] is node 0.
// It is Everett's formula, in the even central differences at nodes 0 and 1.
func Interpolate(values []float64, theta float64) float64 {
	u := values[:Width]
	side := func(t, centre, near, middle, far float64) float64 {
		second := near - 2*centre
		fourth := middle - 2*centre - 4*second
		sixth := far - 2*centre - 9*second - 6*fourth
		square := t * t
		return t * (centre + (square-1)*(second*(1.0/6)+(square-4)*(fourth*(1.0/120)+(square-9)*sixth*(1.0/5040))))
	}
	return side(1-theta, u[3], u[2]+u[4], u[1]+u[5], u[0]+u[6]) + side(theta, u[4], u[3]+u[5], u[2]+u[6], u[1]+u[7])
}

// MaxPoints is the most values that Uniform takes.
const MaxPoints = 10

// Reach is how many nodes Central reads on each side.
const Reach = 4

// Central returns the first two derivatives, to eighth order, at the middle of nine values.
func Central(values []float64) (first, second float64) {
	u := values[:2*Reach+1]
	odd := [Reach]float64{4.0 / 5, -1.0 / 5, 4.0 / 105, -1.0 / 280}
	even := [Reach]float64{8.0 / 5, -1.0 / 5, 8.0 / 315, -1.0 / 560}
	for k := range Reach {
		above, below := u[Reach+1+k]-u[Reach], u[Reach-1-k]-u[Reach]
		first += odd[k] * (above - below)
		second += even[k] * (above + below)
	}
	return first, second
}

// Uniform returns the value and first two derivatives at x of the polynomial
// through values at the nodes 0, 1, 2 and so on.
func Uniform(ys []float64, x float64) (value, first, second float64) {
	var p Polynomial
	p.Fit(ys)
	return p.Derivatives(x)
}

// Polynomial is in Newton's form on the nodes 0, 1, 2 and so on.
type Polynomial struct {
	coefficients [MaxPoints]float64
	count        int
}

var inverseFactorials = [MaxPoints]float64{1, 1, 1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040, 1.0 / 40320, 1.0 / 362880}

// Fit makes it pass through these values.
func (p *Polynomial) Fit(ys []float64) {
	p.count = copy(p.coefficients[:], ys)
	differences := p.coefficients[:p.count]
	for order := 1; order < len(differences); order++ {
		for i := len(differences) - 1; i >= order; i-- {
			differences[i] -= differences[i-1]
		}
	}
	for i := range differences {
		differences[i] *= inverseFactorials[i]
	}
}

// At evaluates it.
func (p *Polynomial) At(x float64) (value float64) {
	for i := p.count - 1; i >= 0; i-- {
		value = value*(x-float64(i)) + p.coefficients[i]
	}
	return value
}

// Derivatives returns its value and first two derivatives.
func (p *Polynomial) Derivatives(x float64) (value, first, second float64) {
	for i := p.count - 1; i >= 0; i-- {
		offset := x - float64(i)
		second = second*offset + 2*first
		first = first*offset + value
		value = value*offset + p.coefficients[i]
	}
	return value, first, second
}
