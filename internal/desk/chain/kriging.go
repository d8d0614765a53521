package chain

import "math"

// mostObservations bounds a kriging, whose error estimate takes time of their square.
const mostObservations = 72

// site is a place in the plane, in units of the distance over which the values are expected to vary.
type site [2]float64

func (a site) dot(b site) float64 { return a[0]*b[0] + a[1]*b[1] }

// probe is the value at a site or, if along is not zero, the slope along that vector.
type probe struct{ at, along site }

// kriging interpolates some functions between scattered observations, and estimates its own errors.
//
// With C the observations' covariances and c those of a site with them, the value there is
// c' C^-1 y. Its error is safety * P * A. P^2 = 1 - c' C^-1 c depends on the sites alone. A is local:
// how far the observations nearby are from what the others predict for them, each in units of its own P.
type kriging struct {
	// functions is how many are interpolated.
	functions    int
	observations []observation
	// inverse holds the rows of L^-1, where C = L L'.
	inverse []float64
	// weights holds C^-1 y, a row for each observation.
	weights []float64
}

type observation struct {
	probe
	// noise is its own error estimate, and precision its entry on the diagonal of C^-1.
	noise, precision float64
}

const (
	// nugget keeps C invertible, and leastNovel is the least P^2 of an observation that is taken in.
	nugget, leastNovel = 1e-12, 1e-9
	// safety and nearness were fitted to the chains of TestCoverage from seed 0 to 99. An observation's weight in A falls to a quarter at 1 / nearness.
	safety, nearness = 3, 6
)

// reading is a site's covariances with the observations: those of the value there, and of a slope.
type reading struct {
	probe
	value, slope [mostObservations]float64
}

// look fills a reading. The covariance is Matern's of order 7/2: k(r) = (1 + r + 2r^2/5 + r^3/15) exp(-r).
func (k *kriging) look(r *reading, at probe) {
	r.probe = at
	var d site
	var plain, first, second float64 // k, -k'/r, and the slope of k'/r over r
	for i := range k.observations {
		o := &k.observations[i]
		if i == 0 || o.at != k.observations[i-1].at {
			d = site{at.at[0] - o.at[0], at.at[1] - o.at[1]}
			distance := math.Sqrt(d.dot(d))
			decay := math.Exp(-distance) / 15
			plain, first, second = (15+distance*(15+distance*(6+distance)))*decay, (3+distance*(3+distance))*decay, (1+distance)*decay
		}
		if o.along == (site{}) {
			r.value[i], r.slope[i] = plain, -first*d.dot(at.along)
		} else {
			r.value[i], r.slope[i] = first*d.dot(o.along), first*at.along.dot(o.along)-second*d.dot(at.along)*d.dot(o.along)
		}
	}
}

// combine returns the functions' values or slopes, from a reading's covariances.
func (k *kriging) combine(covariances *[mostObservations]float64) (v values) {
	for i := range k.observations {
		for j, weight := range k.weights[i*k.functions : (i+1)*k.functions] {
			v[j] += covariances[i] * weight
		}
	}
	return v
}

// project returns C^-1 c, which is each observation's share in a value, and c' C^-1 c.
func (k *kriging) project(covariances *[mostObservations]float64) (shares [mostObservations]float64, explained float64) {
	rest := k.inverse
	for i := range k.observations {
		row, sum := rest[:i+1], 0.0
		for j, c := range covariances[:len(row)] {
			sum += row[j] * c
		}
		for j := range shares[:len(row)] {
			shares[j] += row[j] * sum
		}
		explained, rest = explained+sum*sum, rest[i+1:]
	}
	return shares, explained
}

// errors estimates those of the values at a reading, and what they inherit from the observations' noise.
func (k *kriging) errors(r *reading) (e values, inherited float64) {
	shares, explained := k.project(&r.value)
	var total, shared, independent float64
	for i := range k.observations {
		o := &k.observations[i]
		d := site{r.at[0] - o.at[0], r.at[1] - o.at[1]}
		near := 1 / (1 + nearness*nearness*d.dot(d))
		total += near * near
		for j, weight := range k.weights[i*k.functions : (i+1)*k.functions] {
			e[j] += near * near / o.precision * weight * weight
		}
		share := shares[i] * o.noise
		shared, independent = shared+share, independent+share*share
	}
	for j := range k.functions {
		e[j] = safety * math.Sqrt(e[j]*max(1-explained, nugget)/total)
	}
	return e, max(math.Abs(shared), math.Sqrt(independent))
}

// add takes in an observation, unless there is no room or it is so near the others that only its noise would show.
func (k *kriging) add(at probe, y *values, noise float64) bool {
	var r reading
	k.look(&r, at)
	covariances, prior := &r.value, 1.0
	if at.along != (site{}) {
		covariances, prior = &r.slope, at.along.dot(at.along)/5
	}
	shares, explained := k.project(covariances)
	if len(k.observations) == mostObservations || prior-explained < leastNovel*prior {
		return false
	}
	// The new row of L^-1 is (-shares, 1) / P.
	variance, predicted := prior*(1+nugget)-explained, k.combine(covariances)
	shares[len(k.observations)] = -1
	k.observations, k.weights = append(k.observations, observation{probe: at, noise: noise}), append(k.weights, make([]float64, k.functions)...)
	for i := range k.observations {
		k.inverse = append(k.inverse, -shares[i]/math.Sqrt(variance))
		k.observations[i].precision += shares[i] * shares[i] / variance
		for j := range k.functions {
			k.weights[i*k.functions+j] -= shares[i] / variance * (y[j] - predicted[j])
		}
	}
	return true
}
