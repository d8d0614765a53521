package models

import (
	"math"
	"sort"
)

// CashFlow is an amount paid at a time.
type CashFlow struct{ Time, Amount float64 }

// Worth is its value today.
func (c CashFlow) Worth(market *Market) float64 { return c.Amount * math.Exp(-market.Interest(c.Time)) }

// Bond pays max(s(B - K), 0), where B is the value of the cash flows strictly after the moment of exercise.
type Bond struct {
	Side Side
	// Strike is positive.
	Strike float64
	// CashFlows are at least one, in order of time.
	CashFlows []CashFlow
}

// Name implements Payoff.
func (Bond) Name() string { return "bond" }

// Value implements Payoff, with B as the spot.
func (b Bond) Value(spots []float64) float64 { return max(float64(b.Side)*(spots[0]-b.Strike), 0) }

// Size implements Payoff.
func (b Bond) Size([]float64, float64) float64 { return b.Strike }

// After returns the cash flows that exercise at t delivers.
func (b Bond) After(t float64) []CashFlow {
	return b.CashFlows[sort.Search(len(b.CashFlows), func(i int) bool { return Later(b.CashFlows[i].Time, t) }):]
}

// Worth is the value today of all the cash flows.
func (b Bond) Worth(market *Market) (worth float64) {
	for _, flow := range b.CashFlows {
		worth += flow.Worth(market)
	}
	return worth
}
