package deterministic

import (
	"slices"

	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// bondPlan values an option on a bond when rates follow their forwards: the holder takes the best of the dates.
type bondPlan struct {
	*plan
	bond models.Bond
}

// Cost implements scheme.Plan.
func (p *bondPlan) Cost(int) scheme.Cost {
	return scheme.Cost{Work: periodWork * float64(len(p.bond.CashFlows)+len(p.problem.Schedule.Dates))}
}

// Solve implements scheme.Plan.
func (p *bondPlan) Solve(space *scheme.Workspace, run scheme.Run, out scheme.Outputs) error {
	side, flows := float64(p.bond.Side), p.bond.CashFlows
	greeks := models.Greeks{Known: models.Vega | models.Rho}
	var price, delivered, rho float64
	for _, date := range slices.Backward(p.problem.Schedule.Dates) {
		for last := len(flows) - 1; last >= 0 && models.Later(flows[last].Time, date.Time); last-- {
			worth := flows[last].Worth(run.Market)
			delivered, rho, flows = delivered+worth, rho-flows[last].Time*worth, flows[:last]
		}
		strike := models.CashFlow{Time: date.Time, Amount: p.bond.Strike}.Worth(run.Market)
		if gain := side * (delivered - strike); gain > price {
			price, greeks.Rho = gain, side*(rho+date.Time*strike)
		}
	}
	out.Report(0, p.problem.Exactly(price), &greeks)
	return space.Spend(p.Cost(0).Work)
}
