package smile

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
)

const (
	// mostTrials bounds one minimisation, and longestStep a trial's change in any log.
	mostTrials, longestStep = 40, 1.0
	// A step that promises less than leastGain, in squared half-spreads, or than that share of the cost, is not taken.
	leastGain, leastShare = 0.02, 1e-3
)

// search is the state of Levenberg and Marquardt's method on one row.
type search struct {
	row   *row
	terms []term
	// solved are the logs for which that many levels of the calls are up to date.
	solved []float64
	levels int
	// searched is true once the logs are more than a guess.
	searched bool
	// misfits and slopes are the targets', at the logs last tried.
	misfits, slopes []float64
	// hessian and gradient are half of the cost's, by Gauss and Newton's rule, and factor is room for a Cholesky factor.
	hessian, gradient, factor []float64
}

func (s *search) begin(r *row, terms []term) {
	n := len(r.spots)
	*s = search{
		row: r, terms: terms, misfits: make([]float64, len(r.targets)), slopes: make([]float64, len(r.targets)),
		hessian: make([]float64, n*n), gradient: make([]float64, n), factor: make([]float64, n*n),
	}
}

// minimise moves the row's logs to the least cost nearby, and leaves them as those last tried.
func (f *fitter) minimise(loss loss) error {
	cost, err := f.try(f.row.logs, loss)
	if err != nil {
		return err
	}
	damping, moved := 0.0, true
	f.searched = true
	for range mostTrials {
		if moved {
			if err := f.linearise(loss); err != nil {
				return err
			}
		}
		logs, promised := f.step(damping)
		if logs != nil && promised < max(leastGain, leastShare*cost) {
			break
		}
		tried := math.Inf(1)
		if logs != nil {
			if tried, err = f.try(logs, loss); err != nil {
				return err
			}
		}
		if gain := cost - tried; gain > promised/2 {
			damping /= 5
		} else if !(gain > promised/8) {
			damping = max(5*damping, cost/float64(len(f.gradient))/4)
		}
		if moved = tried < cost; moved {
			f.row.logs, cost = logs, tried
		}
	}
	if !moved {
		_, err = f.try(f.row.logs, loss)
	}
	return err
}

// try returns the cost of these logs.
func (f *fitter) try(logs []float64, loss loss) (cost float64, err error) {
	const targetWork = 200
	r := f.row
	if err := f.solve(logs, 2); err != nil {
		return 0, err
	}
	if err := f.spend(targetWork * float64(len(r.targets))); err != nil {
		return 0, err
	}
	for i := range r.targets {
		t := &r.targets[i]
		f.misfits[i], f.slopes[i] = t.misfit(extrapolate(f.end[0].Price(t.Vanilla), f.end[1].Price(t.Vanilla)))
		own, _ := loss(f.misfits[i], t.outlier)
		cost += own
	}
	for i := range f.terms {
		residual := f.terms[i].residual(logs)
		cost += f.terms[i].weight * residual * residual
	}
	return cost, nil
}

// linearise fills the hessian's upper triangle and the gradient at the row's logs, which must be those last tried.
func (f *fitter) linearise(loss loss) error {
	r, n := f.row, len(f.gradient)
	if err := f.spend(float64((len(r.targets) + n) * (100 + n*n/4))); err != nil {
		return err
	}
	clear(f.hessian)
	clear(f.gradient)
	hessian := symmetric(n, f.hessian)
	volatilities, vegas := r.surface(r.logs).Values[0], make([]float64, n)
	for i := range r.targets {
		t := &r.targets[i]
		_, weight := loss(f.misfits[i], t.outlier)
		f.end[0].Vegas(vegas, t.Vanilla)
		for k := range vegas {
			vegas[k] *= f.slopes[i] * volatilities[k]
			f.gradient[k] += weight * f.misfits[i] * vegas[k]
		}
		blas64.Syr(weight, blas64.Vector{N: n, Inc: 1, Data: vegas}, hessian)
	}
	for i := range f.terms {
		t := &f.terms[i]
		for a, c := range t.coefficients {
			f.gradient[t.first+a] += t.weight * t.residual(r.logs) * c
			for b := a; b < len(t.coefficients); b++ {
				f.hessian[(t.first+a)*n+t.first+b] += t.weight * c * t.coefficients[b]
			}
		}
	}
	return nil
}

// step returns the logs that the damped model leads to within their bounds, and the gain that
// it promises. It returns nil if the damping is too weak for a short step.
func (s *search) step(damping float64) (logs []float64, promised float64) {
	n, from := len(s.gradient), s.row.logs
	low, high := s.row.bounds()
	copy(s.factor, s.hessian)
	step := make([]float64, n)
	for k, slope := range s.gradient {
		s.factor[k*n+k] += damping
		if step[k] = -slope; from[k] <= low && slope > 0 || from[k] >= high && slope < 0 {
			s.factor[k*n+k], step[k] = 1e100, 0 // held at its bound
		}
	}
	factor, ok := lapack64.Potrf(symmetric(n, s.factor))
	if !ok {
		return nil, 0
	}
	lapack64.Potrs(factor, blas64.General{Rows: n, Cols: 1, Stride: 1, Data: step})
	logs = slices.Clone(from)
	shrink := min(longestStep/max(slices.Max(step), -slices.Min(step)), 1)
	for k := range logs {
		logs[k] = min(max(from[k]+shrink*step[k], low), high)
		step[k] = logs[k] - from[k]
	}
	for a := range n {
		curved := s.hessian[a*n+a] * step[a]
		for b := a + 1; b < n; b++ {
			curved += 2 * s.hessian[a*n+b] * step[b]
		}
		promised -= step[a] * (2*s.gradient[a] + curved)
	}
	if !(promised >= 0) {
		return nil, 0
	}
	return logs, promised
}

func symmetric(n int, upper []float64) blas64.Symmetric {
	return blas64.Symmetric{N: n, Stride: n, Data: upper, Uplo: blas.Upper}
}
