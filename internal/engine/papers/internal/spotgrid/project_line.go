package spotgrid

import (
	"math"

	"boundless/internal/models"
)

// gaussPoint is a point and weight of a Gauss-Legendre rule on [0, 1].
type gaussPoint struct{ at, weight float64 }

var (
	gaussTwo   = []gaussPoint{{0.5 - math.Sqrt(1.0/12), 0.5}, {0.5 + math.Sqrt(1.0/12), 0.5}}
	gaussThree = []gaussPoint{{0.5 - math.Sqrt(0.15), 5.0 / 18}, {0.5, 8.0 / 18}, {0.5 + math.Sqrt(0.15), 5.0 / 18}}
)

// projectLine applies Project to a line that holds the payoff at the nodes.
func (m *Mesh) projectLine(line, nodes []float64, pieces []models.Piece) {
	for i := range len(nodes) - 1 {
		from, to := nodes[i], nodes[i+1]
		p := models.PieceAt(pieces, from)
		if pieces[p].Affine() && (p+1 == len(pieces) || pieces[p+1].From > to) {
			continue
		}
		defect, width := cellDefect(pieces[p:], from, to), to-from
		line[i] += (defect[0] - defect[1]) * width / cellWidth(nodes, i)
		line[i+1] += defect[1] * width / cellWidth(nodes, i+1)

		// The hat functions leave this multiple of h^3 times the curvature of
		// whatever the values are summed against. It swings with a jump's place in the cell.
		swing := defect[0]/12 + (defect[1]-defect[2])/2
		switch m.Cusp {
		case from:
			subtractCurvature(line, nodes, i+1, swing)
		case to:
			subtractCurvature(line, nodes, i, swing)
		default:
			subtractCurvature(line, nodes, i, swing/2)
			subtractCurvature(line, nodes, i+1, swing/2)
		}
	}
}

// subtractCurvature takes a multiple of the second difference at node i from any sum over the cells.
func subtractCurvature(line, nodes []float64, i int, multiple float64) {
	if i == 0 || i == len(nodes)-1 {
		return
	}
	line[i-1] -= multiple * (nodes[i] - nodes[i-1]) / cellWidth(nodes, i-1)
	line[i] += 2 * multiple
	line[i+1] -= multiple * (nodes[i+1] - nodes[i]) / cellWidth(nodes, i+1)
}

func cellWidth(nodes []float64, i int) float64 {
	return (nodes[min(i+1, len(nodes)-1)] - nodes[max(i-1, 0)]) / 2
}

// moments holds the integrals of a function times 1, t and t^2, as t runs from 0 to 1 over an interval.
type moments [3]float64

// within returns the same integrals for an outer variable that is start + length t.
func (m moments) within(start, length float64) moments {
	size := math.Abs(length)
	return moments{size * m[0], size * (start*m[0] + length*m[1]), size * (start*start*m[0] + length*(2*start*m[1]+length*m[2]))}
}

// cellDefect returns the moments of the payoff minus its linear interpolant. The first piece is in force at from.
func cellDefect(pieces []models.Piece, from, to float64) moments {
	left, right := pieces[0].At(from), pieces[models.PieceAt(pieces, to)].At(to)
	defect := moments{-(left + right) / 2, -(left + 2*right) / 6, -(left + 3*right) / 12}
	for p := 0; p < len(pieces) && pieces[p].From < to; p++ {
		start, end := max(from, pieces[p].From), to
		if p+1 < len(pieces) {
			end = min(to, pieces[p+1].From)
		}
		for n, moment := range pieceMoments(pieces[p], start, end).within((start-from)/(to-from), (end-start)/(to-from)) {
			defect[n] += moment
		}
	}
	return defect
}

func pieceMoments(piece models.Piece, start, end float64) (m moments) {
	// Quadrature fails near a power's singular point, and the antiderivative cancels far from it.
	const nearWidths = 16
	width := end - start
	first, last := math.Abs(start-piece.Origin), math.Abs(end-piece.Origin)
	if piece.Affine() || first >= nearWidths*width {
		for _, point := range gaussThree {
			value := point.weight * piece.At(start+point.at*width)
			m = moments{m[0] + value, m[1] + point.at*value, m[2] + point.at*point.at*value}
		}
		return m
	}
	// In widths from the origin, the distance is d = first +- t.
	first, last = first/width, last/width
	for n := range m {
		power := piece.Power + float64(n+1)
		m[n] = math.Abs(math.Pow(last, power)-math.Pow(first, power)) / power
	}
	sign := math.Copysign(1, last-first)
	m = m.within(-sign*first, sign)
	for n := range m {
		m[n] = piece.Constant/float64(n+1) + piece.Scale*math.Pow(width, piece.Power)*m[n]
	}
	return m
}
