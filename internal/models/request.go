package models

// The schemes' names in the API.
const (
	SchemeCone      = "cone"
	SchemeExplicit  = "explicit"
	SchemeSaulyev   = "saulyev"
	SchemeAdaptive  = "adaptive"
	SchemeSplitting = "splitting"
	SchemeImplicit  = "implicit"
	SchemeADI       = "adi"
	SchemeAnalytic  = "analytic"
	// SchemeAuto stands for whichever is cheapest.
	SchemeAuto = "auto"
)

// The ways in which the Greeks by a parameter are found.
const (
	ByBumps    = "bumps"
	ByTangents = "tangents"
	ByFormula  = "formula"
)

// Request is one checked pricing question.
type Request struct {
	Contract Contract
	Market   Market
	Method   Method
	Greeks   GreekSet
	// Compare asks for the closed form beside the grid's answer.
	Compare bool
}

// Dates counts the entries of the request's lists, each of which a plan must provide for.
func (r *Request) Dates() int {
	contract, first := &r.Contract, &r.Market.Assets[0]
	count := len(contract.ExerciseTimes) + len(first.Dividends) + len(first.YieldCurve) + len(r.Market.RateCurve) + len(r.Market.VolatilityCurve())
	if contract.Barrier != nil {
		count += len(contract.Barrier.MonitoringTimes)
	}
	if bond, ok := contract.Payoff.(Bond); ok {
		count += len(bond.CashFlows)
	}
	if note, ok := contract.Payoff.(Autocallable); ok {
		count += 3*len(note.Observations) + len(note.KnockIn.Times) // an observation has several events
	}
	if asian, ok := contract.Payoff.(Asian); ok {
		count += asian.Fixings()
	}
	if custom, ok := contract.Payoff.(Custom); ok {
		count += len(custom.Points)
	}
	if surface := r.Market.Surface(); surface != nil {
		count += len(surface.Times)
	}
	return count
}

// Aged returns the request as it stands in that many years, at the same spots.
func (r *Request) Aged(years float64) *Request {
	aged := *r
	if b := r.Contract.Barrier; b.HitBy(years, r.Market.Assets[0].Spot) && b.Window.Until > 0 { // the hit outlasts the window
		aged.Contract = *r.Contract.AfterHit()
	}
	aged.Contract, aged.Market = *aged.Contract.Aged(years), *r.Market.Aged(years)
	if note, worst, ok := r.Note(); ok {
		aged.Contract = note.Aged(r.Contract.Expiry, years, worst)
	}
	if asian, ok := r.Contract.Payoff.(Asian); ok {
		aged.Contract.Payoff = asian.Aged(years, r.Market.Assets[0].Spot)
	}
	aged.Market.DropDividendsAfter(aged.Contract.Expiry)
	return &aged
}

// Method says how to price.
type Method struct {
	// Scheme is empty for the default.
	Scheme string
	// Tolerance is the largest acceptable error in the price, or 0 for the default.
	Tolerance float64
	// Slack, if above 1, multiplies the default tolerance.
	Slack float64
	// GreekTolerance is the relative error allowed in a Greek, or 0 for the default.
	GreekTolerance float64
	// VolatilityTolerance is the error allowed in an implied volatility, or 0 to let Tolerance decide.
	VolatilityTolerance float64
	// Bumps asks for every Greek by a parameter from bumped reruns.
	Bumps bool
	// Grid fixes the grid by hand; it is nil when the engine refines.
	Grid *Grid
}

// Grid is a grid set by hand. A zero or nil field was left out, and is derived.
type Grid struct {
	TimeSteps int
	// Step is the spacing h, in units of spot.
	Step float64
	// UniformTo is the spot at which the fine uniform zone ends.
	UniformTo float64
	// Safety is the fraction s of the explicit stability limit to use.
	Safety float64
	// Growth is the rate p at which the adaptive grid's spacing grows; it may be 0.
	Growth *float64
	// Domain is the spot at which the grid ends.
	Domain   float64
	Boundary string
	Stencil  string
}

// The values of Grid.Boundary and Grid.Stencil.
const (
	BoundaryPayoffConsistent = "payoff_consistent"
	BoundaryLinear           = "linear"
	StencilSymmetric         = "symmetric"
	StencilForward           = "forward"
)

// Fields returns the API names of the fields that are set.
func (g *Grid) Fields() []string {
	var names []string
	for _, field := range []struct {
		name string
		set  bool
	}{
		{"time_steps", g.TimeSteps != 0}, {"step", g.Step != 0}, {"uniform_to", g.UniformTo != 0},
		{"safety", g.Safety != 0}, {"growth", g.Growth != nil}, {"domain", g.Domain != 0},
		{"boundary", g.Boundary != ""}, {"stencil", g.Stencil != ""},
	} {
		if field.set {
			names = append(names, field.name)
		}
	}
	return names
}
