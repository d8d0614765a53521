package european

import (
	"math"
	"sort"

	"boundless/internal/engine/cone/internal/lattice"
	"boundless/internal/engine/kernel"
	"boundless/internal/models"
)

// projection puts a payoff on the nodes x = centre + (i - middle) h so that kinks and jumps cost no order.
type projection struct {
	payoff          *shape
	values          []float64
	spot, centre, h float64
	middle          int
	// ownCentre and ownH are those of the unbumped market.
	ownCentre, ownH float64
}

func (p *projection) position(x float64) float64 { return (x-p.centre)/p.h + float64(p.middle) }

func (p *projection) x(position float64) float64 { return p.centre + (position-float64(p.middle))*p.h }

// cell is the last node below x in the unbumped market, so that no bump moves a kink into another cell.
func (p *projection) cell(x float64) float64 {
	return math.Floor((x-p.ownCentre)/p.ownH) + float64(p.middle)
}

// sample takes each branch at its nodes, and corrects the eight nodes around
// each kink. It leaves out the returned level, the payoff at the centre, so that
// a grid far narrower than the spot loses no digits. growth is scratch.
func (p *projection) sample(growth []float64) (level float64) {
	s := p.payoff
	central := p.spot * math.Exp(p.centre)
	level = s.pieces[sort.SearchFloat64s(s.starts, p.centre)-1].At(central)
	if s.exponential {
		fillExpm1(growth, p.middle, s.power*p.h)
		central = power(central, s.power)
	}
	branch := func(piece *models.Piece, node int) float64 {
		if s.exponential {
			return (piece.Constant + piece.Scale*central - level) + piece.Scale*central*growth[node]
		}
		return s.at(piece, p.spot, p.x(float64(node))) - level
	}
	end := len(p.values)
	for k := len(s.pieces) - 1; k >= 0; k-- {
		piece, start := &s.pieces[k], int(min(max(p.cell(s.starts[k])+1, 0), float64(end)))
		if s.exponential {
			kernel.Line(p.values[start:end], growth[start:end], branch(piece, p.middle), piece.Scale*central)
		} else {
			for node := start; node < end; node++ {
				p.values[node] = branch(piece, node)
			}
		}
		end = start
	}
	for k := 1; k < len(s.pieces); k++ {
		lattice.CorrectInCell(p.values, p.cell(s.starts[k]), p.position(s.starts[k]), func(node int) float64 {
			return branch(&s.pieces[k], node) - branch(&s.pieces[k-1], node)
		})
	}
	return level
}

// fillExpm1 sets values[i] = expm1((i - middle) * rate), doubling the filled part outwards.
func fillExpm1(values []float64, middle int, rate float64) {
	values[middle] = 0
	// expm1(a + b) = expm1(b) + exp(b) expm1(a)
	// The first few come one by one, as a call costs more than they do.
	above, up := values[middle:], math.Expm1(rate)
	down, seeds := -up/(1+up), min(16, middle+1, len(above))
	for i := 1; i < seeds; i++ {
		above[i], values[middle-i] = up+(1+up)*above[i-1], down+(1+down)*values[middle-i+1]
	}
	up, down = up+(1+up)*above[seeds-1], down+(1+down)*values[middle-seeds+1]
	for done, jump := seeds, up; done < len(above); done, jump = 2*done, jump*(2+jump) {
		kernel.Line(above[done:min(2*done, len(above))], above, jump, 1+jump)
	}
	for done, jump := seeds, down; done <= middle; done, jump = 2*done, jump*(2+jump) {
		count := min(done, middle+1-done)
		kernel.Line(values[middle+1-done-count:middle+1-done], values[middle+1-count:], jump, 1+jump)
	}
}

// integrate projects the payoff by quadrature.
func (p *projection) integrate() {
	s := p.payoff
	for k := range s.pieces {
		piece := &s.pieces[k]
		if piece.Scale == 0 && piece.Constant == s.offset {
			continue
		}
		part := lattice.Integrand{
			At:    func(position float64) float64 { return s.at(piece, p.spot, p.x(position)) },
			Start: p.position(s.starts[k]), End: math.Inf(1), Finest: 0.5 / (s.power * p.h),
		}
		if k+1 < len(s.pieces) {
			part.End = p.position(s.starts[k+1])
		}
		if piece.Origin != 0 {
			part.Finest = lattice.Singular
		}
		part.AddTo(p.values)
	}
}
