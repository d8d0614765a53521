package integral

import (
	"math"

	"boundless/internal/engine/kernel"
)

// boundary solves the smooth-pasting equation at a rule's nodes. With d = d1 from
// the boundary at tau to itself a lag s earlier, and v = sigma sqrt(s), that is
//
//	exp(-q tau) N(d(tau)) + integral of exp(-q s) (q N(d) - n(d) (r / B - q) / v) ds = 0
//
// Newton's method runs on the log of its positive part over its negative one, which is nearly linear.
type boundary struct {
	Put
	*rule
	memory []float64
	// start is the boundary at expiry, and depths are ln(start / B) at the nodes.
	start, logStart float64
	depths          []float64

	// These have an entry for each lane of each point.
	weight, perStdDev, drift, own, squared, depth, d, growth, cumulative, density, ratio, first, second, ones []float64
	// sums is room for adding up their rows.
	sums []float64
	// These have one for each lane. Those named last are of the term outside the integral.
	held, lost, lastD, lastCumulative, lastDensity, lastDiscount, residual []float64
	// jacobian is by rows, and in factored form after a step.
	jacobian []float64
}

// take hands out the boundary's own memory.
func (b *boundary) take(count int) []float64 {
	if used := len(b.memory); used+count > cap(b.memory) {
		b.memory = make([]float64, 0, 2*(used+count))
	}
	b.memory = b.memory[:len(b.memory)+count]
	return b.memory[len(b.memory)-count:]
}

// begin takes up a rule, from the last one's series or else from a guess.
func (b *boundary) begin(r *rule, series []float64) {
	b.rule = r
	for _, array := range [...]*[]float64{
		&b.weight, &b.perStdDev, &b.drift, &b.own, &b.squared, &b.depth, &b.d, &b.growth, &b.cumulative, &b.density, &b.ratio, &b.first, &b.second, &b.ones,
	} {
		*array = b.take(len(r.lags))
	}
	for _, array := range [...]*[]float64{&b.depths, &b.held, &b.lost, &b.lastD, &b.lastCumulative, &b.lastDensity, &b.lastDiscount, &b.residual} {
		*array = b.take(r.lanes)
	}
	b.sums, b.jacobian = b.take(len(r.lags)+r.lanes), b.take(r.nodes*r.nodes)
	clear(b.sums[:r.lanes])
	clear(b.lastD)
	kernel.Line(b.ones, r.lags, 1, 0)
	kernel.Exp(b.weight, r.lags, -b.Yield)
	kernel.BoundaryLags(b.weight, b.perStdDev, b.drift, r.weights, r.rootLags, 1/b.StdDev, (b.Rate-b.Yield)/b.StdDev+b.StdDev/2)
	for i, root := range r.roots {
		b.lastDiscount[i] = root * root
		switch {
		case i >= r.nodes:
		case series == nil:
			b.depths[i] = b.guess(root)
		default:
			b.depths[i] = math.Sqrt(max(chebyshev(series, 2*root-1), root*root*chebyshev(series, 1)/25))
		}
	}
	kernel.Exp(b.lastDiscount, b.lastDiscount, -b.Yield)
}

// sum adds up the rows of two arrays' products. The result lasts until the next sum.
func (b *boundary) sum(x, y []float64) []float64 {
	kernel.MulAdd(b.sums[b.lanes:], x, y, b.sums)
	return b.sums[len(x):]
}

// spread repeats a value for each lane in every row.
func (b *boundary) spread(rows, lanes []float64) {
	copy(rows, lanes[:b.nodes])
	for i := b.nodes; i < b.lanes; i++ {
		rows[i] = rows[i-1]
	}
	kernel.Line(rows[b.lanes:], rows, 0, 1)
}

// evaluate finds both sides of the equation at the current depths.
func (b *boundary) evaluate() {
	b.spread(b.own, b.depths)
	clear(b.squared)
	for j, basis := range b.basis {
		kernel.Combine(b.squared, basis, b.squared, b.depths[j]*b.depths[j], 1)
	}
	kernel.BoundaryDistance(b.d, b.depth, b.squared, b.own, b.drift, b.perStdDev)
	kernel.Exp(b.growth, b.depth, 1)
	kernel.Normal(b.cumulative, b.density, b.d)
	kernel.BoundaryTerms(b.first, b.second, b.weight, b.perStdDev, b.cumulative, b.density, b.growth, b.Rate/b.start, b.Yield)
	copy(b.held, b.sum(b.first, b.ones))
	copy(b.lost, b.sum(b.second, b.ones))
	for i, root := range b.roots[:b.nodes] {
		b.lastD[i] = (b.logStart-b.depths[i]+(b.Rate-b.Yield)*root*root)/(b.StdDev*root) + b.StdDev*root/2
	}
	kernel.Normal(b.lastCumulative, b.lastDensity, b.lastD)
	kernel.MulAdd(b.held, b.lastDiscount, b.lastCumulative, b.held)
}

// step takes one of Newton's, and returns the largest relative change in a depth.
func (b *boundary) step() (change float64) {
	n := b.nodes
	b.evaluate()
	for i := range n {
		b.residual[i] = b.held[i] / b.lost[i]
	}
	b.spread(b.ratio, b.residual)
	kernel.BoundarySlopes(b.first, b.second, b.weight, b.perStdDev, b.d, b.density, b.growth, b.depth, b.squared, b.ratio, b.Rate/b.start, b.Yield)
	for j, basis := range b.basis {
		for i, slope := range b.sum(b.second, basis)[:n] {
			b.jacobian[i*n+j] = slope * b.depths[j]
		}
	}
	for i, slope := range b.sum(b.first, b.ones)[:n] {
		b.jacobian[i*n+i] += slope - b.lastDiscount[i]*b.lastDensity[i]/(b.StdDev*b.roots[i])
		b.residual[i] = -b.held[i] * math.Log(b.residual[i])
	}
	factor(b.jacobian, n)
	solve(b.jacobian, b.residual[:n])
	for i, move := range b.residual[:n] {
		share := move / b.depths[i]
		b.depths[i], change = b.depths[i]*(1+min(max(share, -0.5), 0.7)), max(change, math.Abs(share))
	}
	return change
}

// converge steps until the next change would be below that share, and reports whether it got there.
func (b *boundary) converge(within float64) bool {
	const mostSteps = 30
	for range mostSteps {
		if change := b.step(); change*change < within {
			return true
		} else if math.IsNaN(change) {
			break
		}
	}
	return false
}

// slopes differentiates the depths by each parameter, at the last step's Jacobian.
func (b *boundary) slopes(startSlopes *[parameters]float64) (slopes [parameters][]float64) {
	b.evaluate()
	for p := range slopes {
		slopes[p] = b.take(b.nodes)
	}
	for i, root := range b.roots[:b.nodes] {
		mass, stdDev := b.lastDiscount[i]*b.lastDensity[i], b.StdDev*root
		byStart := mass / stdDev
		by := [parameters]float64{mass * (stdDev - b.lastD[i]), byStart * root * root, -root * root * (byStart + b.lastDiscount[i]*b.lastCumulative[i])}
		for k := i; k < len(b.lags); k += b.lanes {
			mass, inverse := b.weight[k]*b.density[k]*b.perStdDev[k], b.growth[k]/b.start
			loss, lag := b.Rate*inverse-b.Yield, b.lags[k]
			byLog := mass * (b.Yield + b.d[k]*b.perStdDev[k]*loss)
			stdDev := b.StdDev * b.rootLags[k]
			by[ByStdDev] += byLog*stdDev*(stdDev-b.d[k]) + mass*loss
			by[ByRate] += byLog*lag - mass*inverse
			by[ByYield] += mass*(1+lag*loss) - byLog*lag + b.weight[k]*b.cumulative[k]*(1-lag*b.Yield)
			byStart += mass * b.Rate * inverse
		}
		by[ByStdDev] /= b.StdDev
		for p := range slopes {
			slopes[p][i] = -by[p] - byStart*startSlopes[p]
		}
	}
	for p := range slopes {
		solve(b.jacobian, slopes[p])
	}
	return slopes
}

// factor overwrites a matrix by its LU factors, with the pivots inverted. A node depends
// mostly on itself and on earlier ones, so no rows need swapping. At this size a library's call would cost more than the work.
func factor(matrix []float64, n int) {
	for k := range n {
		pivot := matrix[k*n+k : (k+1)*n]
		pivot[0] = 1 / pivot[0]
		for i := k + 1; i < n; i++ {
			row := matrix[i*n+k:][:len(pivot)]
			scale := row[0] * pivot[0]
			for j := 1; j < len(row); j++ {
				row[j] -= scale * pivot[j]
			}
			row[0] = scale
		}
	}
}

func solve(factors, x []float64) {
	n := len(x)
	for i := range x {
		for j, weight := range factors[i*n:][:i] {
			x[i] -= weight * x[j]
		}
	}
	for i := n - 1; i >= 0; i-- {
		row := factors[i*n:][:n]
		for j := i + 1; j < n; j++ {
			x[i] -= row[j] * x[j]
		}
		x[i] *= row[i]
	}
}
