package spotgrid

import "boundless/internal/models"

// Sample sets the values to the payoff at the nodes, as the papers do, but for
// one thing: a jump is averaged over the cell in which it falls. That changes
// nothing for a jump midway between two nodes, and saves the others from an
// error of first order.
func (m *Mesh) Sample(values []float64, payoff models.Payoff) {
	m.start(values, payoff, sampleLine, func() {})
}

// Project sets the values so that a scheme's error is smooth in the spacing,
// wherever kinks and jumps fall. To the payoff f at each node it adds the mean,
// weighted by that node's hat function, of f minus its linear interpolant.
// Straight stretches are left as they are. What still depends on the position
// is of fourth order.
func (m *Mesh) Project(values []float64, payoff models.Payoff) {
	m.start(values, payoff, m.projectLine, func() { m.projectKinks(values, payoff) })
}

// start sets the values by the rule for a line where the payoff is made of
// payoffs on one asset. Any other it samples, and then mends.
func (m *Mesh) start(values []float64, payoff models.Payoff, rule func(line, nodes []float64, pieces []models.Piece), mend func()) {
	scale, factors := factorize(payoff, len(m.Axes))
	if factors == nil {
		spots := make([]float64, len(m.Axes))
		m.each(0, func(at position, index int) {
			for k, nodes := range m.Axes {
				spots[k] = nodes[at[k]]
			}
			values[index] = payoff.Value(spots)
		})
		mend()
		return
	}
	lines := [MaxAxes][]float64{{1}, {1}, {1}}
	for k, nodes := range m.Axes {
		lines[k] = make([]float64, len(nodes))
		pieces := factors[k].AppendPieces(nil)
		for i, x := range nodes {
			lines[k][i] = pieces[models.PieceAt(pieces, x)].At(x)
		}
		rule(lines[k], nodes, pieces)
	}
	m.each(0, func(at position, index int) {
		values[index] = scale * lines[0][at[0]] * lines[1][at[1]] * lines[2][at[2]]
	})
}

// factorize writes a payoff as scale times one factor per asset, if it has that form.
func factorize(payoff models.Payoff, assets int) (scale float64, factors []models.Piecewise) {
	switch payoff := payoff.(type) {
	case models.CashOrNothing:
		for k := range assets {
			factors = append(factors, models.CashOrNothing{Side: payoff.Side, Strikes: payoff.Strikes[k : k+1], Cash: 1})
		}
		return payoff.Cash, factors
	case models.Piecewise:
		return 1, []models.Piecewise{payoff}
	}
	return 0, nil
}

// sampleLine spreads each jump over its cell.
func sampleLine(line, nodes []float64, pieces []models.Piece) {
	i := 0
	for p := 1; p < len(pieces) && pieces[p].From < nodes[len(nodes)-1]; p++ {
		level := pieces[p].From
		from, to := cell(nodes, i)
		for ; to < level; from, to = cell(nodes, i) {
			i++
		}
		if level <= from {
			continue
		}
		share := (to - level) / (to - from)
		if nodes[i] >= level {
			share--
		}
		line[i] += share * (pieces[p].At(level) - pieces[p-1].At(level))
	}
}
