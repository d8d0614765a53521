// Package portfolio values positions on one underlying: today with their Greeks, and over a grid of scenarios.
//
// Equal positions become one holding, and holdings that differ only in scale one family. The work is
// estimated first, and the limit is shared out by those estimates and never by a clock. Sums are taken
// in a fixed order. So a request has the same answer on any number of cores.
package portfolio

import (
	"context"
	"slices"

	"boundless/internal/engine"
	"boundless/internal/models"
)

// The most that one request may hold.
const (
	MaxPositions = 10_000
	MaxScenarios = 100_000
)

// Request is a checked portfolio.
type Request struct {
	// Market has one asset, with the dividends up to the last expiry. Its model's volatility is read only for a position that needs it.
	Market    models.Market
	Method    models.Method
	Greeks    models.GreekSet
	Positions []Position
	// Scenarios is nil if none is wanted.
	Scenarios *Scenarios
}

// Position is a number of units of one option, or of the underlying.
type Position struct {
	// Units is the quantity times the multiplier.
	Units float64
	// Contract is nil for the underlying.
	Contract *models.Contract
	// At most one of Volatility and Price is set. With neither, the option is priced in the market's model.
	Volatility, Price *float64
}

// Scenarios stands for every combination of its lists, none of which is empty.
type Scenarios struct {
	// Days are calendar days forward.
	Days []float64
	// VolatilityShifts are added to every volatility. The spot is multiplied by 1 + its shift, which is above -1.
	VolatilityShifts, SpotShifts []float64
}

// Count is the number of combinations.
func (s *Scenarios) Count() int {
	if s == nil {
		return 0
	}
	return len(s.Days) * len(s.VolatilityShifts) * len(s.SpotShifts)
}

// Result is the answer to a Request. Every number in it is finite.
type Result struct {
	// Value and Errors are those of the whole. Errors add up by size, as none is known to offset another.
	Value, Errors models.Valuation
	// Estimated is false on a hand-set grid, which has no errors.
	Estimated bool
	// Units holds, for each position, what one unit of it is worth. Equal positions share an entry.
	Units []*Unit
	// Scenarios has the days outermost and the spots innermost.
	Scenarios []Scenario
	// Schemes are all that ran, in the order of their names, and Solves counts their grids.
	Schemes []string
	Solves  int
	models.Warnings
}

// Unit is one unit of a position today.
type Unit struct {
	Value, Errors models.Valuation
	// Volatility is the constant one in force, or that of a curve to expiry. It is nil under a surface and for the underlying.
	Volatility *float64
	// VolatilityError is that of an implied volatility.
	VolatilityError float64
	// Scheme is empty for the underlying.
	Scheme string
}

// Scenario is the whole portfolio at one spot, volatility shift and day.
type Scenario struct {
	Days, VolatilityShift, SpotShift, Spot float64
	Total
}

// Total is a value with its delta and gamma, as far as those are wanted, and the errors of the three.
type Total struct {
	Value, Delta, Gamma                float64
	ValueError, DeltaError, GammaError float64
}

// Value answers a request. It fails as the engine does, with a refusal that points into the portfolio.
func Value(ctx context.Context, e *engine.Engine, request *Request) (*Result, error) {
	ticket := e.Pool().Enter(ctx)
	defer ticket.Leave()
	const positionWork, positionBytes = 3000, 2 << 10
	if err := ticket.Hold(len(request.Positions) * positionBytes); err != nil {
		return nil, err
	}
	if err := ticket.Spend(float64(len(request.Positions) * positionWork)); err != nil {
		return nil, err
	}
	b := newBook(e, ticket, request)
	if err := b.estimate(); err != nil {
		return nil, err
	}
	if err := b.valueToday(); err != nil {
		return nil, err
	}
	if err := b.valueScenarios(); err != nil {
		return nil, err
	}
	slices.Sort(b.result.Schemes)
	return &b.result, nil
}
