package wire

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"boundless/internal/api/jsonio"
	"boundless/internal/api/spelling"
	"boundless/internal/desk/portfolio"
	"boundless/internal/models"
)

type portfolioRequest struct {
	ID         field `json:"id"`
	Market     field `json:"market"`
	Positions  field `json:"positions"`
	Scenarios  field `json:"scenarios"`
	Greeks     field `json:"greeks"`
	GreekUnits field `json:"greek_units"`
	Method     field `json:"method"`
}

type position struct {
	ID         field `json:"id"`
	Quantity   field `json:"quantity"   validate:"gte=-1e15,lte=1e15"`
	Multiplier field `json:"multiplier" validate:"gt=0,lte=1e15"`
	Option     field `json:"option"`
	Volatility field `json:"volatility" validate:"gte=0,lte=5"          unit:"volatility" scope:"needs an option; with none the position is the underlying, which is worth market.spot"`
	Price      field `json:"price"      validate:"gte=-1e100,lte=1e100"                   scope:"needs an option; with none the position is the underlying, which is worth market.spot"`
}

type scenarios struct {
	SpotShifts       field `json:"spot_shifts"       validate:"dive,gt=-1,lte=1000"  unit:"rate"`
	VolatilityShifts field `json:"volatility_shifts" validate:"dive,gte=-5,lte=5"    unit:"rate"`
	Days             field `json:"days"              validate:"dive,gte=0,lte=36500"`
}

var (
	portfolioShape = describe[portfolioRequest]("PortfolioRequest", "")
	positionShape  = describe[position]("Position", "")
	scenariosShape = describe[scenarios]("Scenarios", "")
)

// PortfolioRequest is a checked portfolio, with what only the API needs to know about it.
type PortfolioRequest struct {
	portfolio.Request
	// common holds the id, the units of the Greeks and the warnings, as for any request.
	common Request
	labels []positionLabel
}

// positionLabel is what the answer echoes of a position.
type positionLabel struct {
	id ID
	// dated is true if a date gave the expiry.
	dated bool
}

// Read is like Request.Read.
func (p *PortfolioRequest) Read(tree *jsonio.Tree, document []byte, limits Limits) error {
	const positionValues = 40
	values := limits.Values() + positionValues*portfolio.MaxPositions + portfolio.MaxScenarios
	root, err := tree.Parse(document, jsonio.Limits{Nesting: limits.Nesting, Values: values, Meter: limits.Meter})
	if errors.Is(err, jsonio.ErrTooManyValues) {
		err = TooLarge(fmt.Sprintf("the request holds more than %d values; split the portfolio", values))
	}
	if err != nil {
		return explain(err, document)
	}
	r := &reader{limits: limits, question: Portfolio, assets: 1, flat: &p.common.flat}
	if r.calendar.today.seconds = refused; r.is(field{Value: root}, jsonio.Object) {
		var fields portfolioRequest
		portfolioShape.open(root, &fields)
		r.portfolio(&fields, p)
		r.finish(root, portfolioShape.Shape)
	}
	p.common.Warnings, p.common.Market, p.common.Greeks = r.warnings, p.Market, p.Greeks
	return r.err()
}

func (r *reader) portfolio(fields *portfolioRequest, out *PortfolioRequest) {
	out.common.ID = r.id(fields.ID)
	m, spot := &r.quoted, refused
	hasMarket := r.is(r.need(fields.Market), jsonio.Object)
	if hasMarket {
		marketShape.open(fields.Market.Value, m)
		r.setCalendar(m.ValuationDate)
		spot = peek(m.Spot)
	}
	r.ownVolatilities = true
	furthest := r.positions(r.need(fields.Positions), spot, out)
	if hasMarket && m.Assets.Exists() {
		r.fail(m.Assets, models.CodeNotApplicable, "does not apply to a portfolio, which is on one underlying; give its spot in market, and send one request for each")
	} else if hasMarket {
		out.Market.Assets = make([]models.Asset, 1)
		r.market(m, &furthest, &out.Market)
		r.finish(fields.Market.Value, marketShape.Shape)
	}
	if r.is(fields.Scenarios, jsonio.Object) {
		out.Scenarios = r.scenarios(fields.Scenarios)
	}
	out.Greeks = r.greeks(fields.Greeks, &out.Market)
	r.method(fields.Method, out.Greeks, &out.Method)
	if out.Method.VolatilityTolerance > 0 && !slices.ContainsFunc(out.Positions, func(p portfolio.Position) bool { return p.Price != nil }) {
		r.warn(models.WarnFieldUnused, "/method/volatility_tolerance does nothing here: no position has a price")
	}
	out.common.TraderUnits = r.name(fields.GreekUnits, unitNames) == traderUnits
}

// boundedList is like list, with a limit of its own.
func (r *reader) boundedList(f field, most int) bool {
	if r.is(f, jsonio.Array) && (f.Len() == 0 || f.Len() > most) {
		r.fail(f, models.CodeOutOfRange, "has %d items, and needs from 1 to %d", f.Len(), most)
		return false
	}
	return f.Kind() == jsonio.Array && r.charge(f.Len())
}

// positions returns a contract with the last of their expiries, and early exercise if any has it. The market must serve that.
func (r *reader) positions(list field, spot float64, out *PortfolioRequest) (furthest models.Contract) {
	if !r.boundedList(list, portfolio.MaxPositions) {
		return furthest
	}
	out.Positions, out.labels = make([]portfolio.Position, list.Len()), make([]positionLabel, list.Len())
	objects(r, list, positionShape, func(i int, fields *position) {
		const positionValues = 16
		r.charge(positionValues)
		p := &out.Positions[i]
		if out.labels[i].id, p.Units = r.id(fields.ID), r.required(fields.Quantity); fields.Multiplier.Exists() {
			p.Units *= r.number(fields.Multiplier)
		}
		if !r.is(fields.Option, jsonio.Object) {
			if fields.Option.Exists() {
				excuse(fields.Volatility, fields.Price)
			}
			return
		}
		// Of each warning only the first position's is kept, so that many do not swell the answer.
		earlier := r.warnings
		r.warnings = nil
		r.optionPosition(fields, spot, p)
		for _, warning := range r.warnings {
			earlier.Warn(warning.Code, warning.Message)
		}
		r.warnings, out.labels[i].dated = earlier, r.terms.ExpiryDate.Exists()
		furthest.Expiry, furthest.Exercise = max(furthest.Expiry, p.Contract.Expiry), max(furthest.Exercise, p.Contract.Exercise)
	})
	return furthest
}

func (r *reader) optionPosition(fields *position, spot float64, out *portfolio.Position) {
	out.Contract = new(models.Contract)
	if r.option(fields.Option, 1, out.Contract); spot > 0 {
		r.checkPower(out.Contract, spot)
	}
	switch given, priced := r.atMostOne(fields.Volatility, fields.Price); {
	case priced:
		out.Price = new(r.number(given))
	case given.Exists():
		out.Volatility = new(r.volatility(given, out.Contract.Expiry))
	default:
		r.ownVolatilities = false
	}
}

func (r *reader) scenarios(f field) *portfolio.Scenarios {
	var fields scenarios
	scenariosShape.open(f.Value, &fields)
	out := &portfolio.Scenarios{SpotShifts: r.steps(fields.SpotShifts), VolatilityShifts: r.steps(fields.VolatilityShifts), Days: r.steps(fields.Days)}
	if out.Count() > portfolio.MaxScenarios {
		r.fail(f, models.CodeOutOfRange, "has %d combinations of days, volatility shifts and spot shifts, and the limit is %d", out.Count(), portfolio.MaxScenarios)
	}
	for _, shift := range fields.VolatilityShifts.items {
		if number := peek(shift); math.Abs(number) > 1 {
			r.warnPercent(shift, number)
			break
		}
	}
	r.finish(f.Value, scenariosShape.Shape)
	return out
}

// steps reads one of the scenarios' lists, which is [0] if it is left out.
func (r *reader) steps(list field) []float64 {
	if !r.boundedList(list, portfolio.MaxScenarios) {
		return []float64{0}
	}
	steps := make([]float64, list.Len())
	for i, item := range list.items {
		if number := peek(item); item.openLow && number <= item.low {
			r.fail(item, models.CodeOutOfRange, "must be above -1, not %g; it is a fraction of the spot, so a fall of 10%% is -0.1", number)
		} else {
			steps[i] = r.number(item)
		}
	}
	return steps
}

// portfolioAdvice says what was meant by a name that is unknown where it stands, if a portfolio has a place for it.
func portfolioAdvice(written string, shape *Shape) string {
	switch name := spelling.Fold(written); {
	case shape == portfolioShape.Shape && slices.Contains([]string{"legs", "position", "options", "trades", "holdings"}, name):
		return `is not a known field; use "positions"`
	case shape == positionShape.Shape && slices.Contains([]string{"qty", "contracts", "size", "position", "amount", "lots", "shares"}, name):
		return `is not a known field; use "quantity", negative for a short position`
	case shape == portfolioShape.Shape && scenariosShape.has(written):
		return "is not a field here; it belongs in scenarios"
	case shape == portfolioShape.Shape && written == "compare":
		return "is not a field here; /v1/price compares one option with its closed form"
	case positionShape.has(written) && (shape != portfolioShape.Shape || written != "volatility"):
		return "is not a field here; it belongs in a position"
	}
	return ""
}
