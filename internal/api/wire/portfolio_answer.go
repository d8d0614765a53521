package wire

import (
	"errors"
	"fmt"
	"math"
	"time"

	"boundless/internal/api/jsonio"
	"boundless/internal/desk/portfolio"
	"boundless/internal/models"
)

// Warn adds warnings that are not about the body.
func (p *PortfolioRequest) Warn(warnings models.Warnings) { p.common.Warnings.Merge(warnings...) }

// Repoint makes a refusal of a position's expiry name the field that gave it.
func (p *PortfolioRequest) Repoint(err error) error {
	refusals, _ := errors.AsType[models.Refusals](err)
	for i := range refusals {
		var index int
		if _, other := fmt.Sscanf(refusals[i].Pointer+"\n", "/positions/%d/option/expiry\n", &index); other == nil && p.labels[index].dated {
			refusals[i].Pointer += "_date"
		}
	}
	return err
}

// AnswerBytes is about the length of the answer.
func (p *PortfolioRequest) AnswerBytes() int {
	const positionBytes, scenarioBytes = 500, 280
	return len(p.Positions)*positionBytes + p.Scenarios.Count()*scenarioBytes
}

// Write writes the answer. It calls wrote after every so many rows, and stops at its error.
func (p *PortfolioRequest) Write(w *jsonio.Writer, result *portfolio.Result, elapsed time.Duration, wrote func() error) error {
	const rowsAtATime = 256
	p.common.Begin(w)
	p.writeValue(w, 1, &result.Value, &result.Errors, result.Estimated)
	w.List("positions")
	for i, unit := range result.Units {
		if p.writePosition(w, i, unit, result.Estimated); (i+1)%rowsAtATime == 0 {
			if err := wrote(); err != nil {
				return err
			}
		}
	}
	w.EndList()
	if p.Scenarios != nil {
		w.List("scenarios")
		for i := range result.Scenarios {
			if p.writeScenario(w, &result.Scenarios[i], result); (i+1)%rowsAtATime == 0 {
				if err := wrote(); err != nil {
					return err
				}
			}
		}
		w.EndList()
	}
	w.Object("method")
	w.Strings("schemes", result.Schemes)
	w.Int("solves", result.Solves)
	w.EndObject()
	w.Seconds("elapsed_seconds", elapsed)
	p.Warn(result.Warnings)
	WriteWarnings(w, p.common.Warnings)
	w.EndObject()
	return wrote()
}

// writeValue writes a value and its Greeks for so many units.
func (p *PortfolioRequest) writeValue(w *jsonio.Writer, units float64, value, errors *models.Valuation, estimated bool) {
	if w.Float("value", units*value.Price); estimated {
		w.Float("error_estimate", math.Abs(units)*errors.Price)
	}
	if p.common.writeGreeks(w, "greeks", scaled(value.Greeks, units)); estimated {
		p.common.writeGreeks(w, "greek_errors", scaled(errors.Greeks, math.Abs(units)))
	}
}

func scaled(greeks models.Greeks, factor float64) *models.Greeks {
	for q := range greeks.Known.Quantities(1) {
		greeks.Set(q, factor*greeks.At(q))
	}
	return &greeks
}

func (p *PortfolioRequest) writePosition(w *jsonio.Writer, i int, unit *portfolio.Unit, estimated bool) {
	position := &p.Positions[i]
	w.Object("")
	p.labels[i].id.write(w, "id")
	if w.Float("price", unit.Value.Price); unit.Volatility != nil {
		w.Float("volatility", *unit.Volatility)
	}
	if position.Price != nil && estimated {
		w.Float("volatility_error", unit.VolatilityError)
	}
	if p.writeValue(w, position.Units, &unit.Value, &unit.Errors, estimated); p.labels[i].dated {
		w.Float("expiry", position.Contract.Expiry)
	}
	if unit.Scheme != "" {
		w.String("scheme", unit.Scheme)
	}
	w.EndObject()
}

func (p *PortfolioRequest) writeScenario(w *jsonio.Writer, s *portfolio.Scenario, result *portfolio.Result) {
	greeks := func(delta, gamma float64) {
		if p.Greeks.Has(models.Delta) {
			w.Float("delta", delta)
		}
		if p.Greeks.Has(models.Gamma) {
			w.Float("gamma", gamma)
		}
	}
	w.Object("")
	w.Float("days", s.Days)
	w.Float("volatility_shift", s.VolatilityShift)
	w.Float("spot_shift", s.SpotShift)
	w.Float("spot", s.Spot)
	w.Float("value", s.Value)
	w.Float("change", s.Value-result.Value.Price)
	if greeks(s.Delta, s.Gamma); result.Estimated {
		w.Float("error_estimate", s.ValueError)
	}
	if result.Estimated && p.Greeks.Has(models.Delta|models.Gamma) {
		w.Object("greek_errors")
		greeks(s.DeltaError, s.GammaError)
		w.EndObject()
	}
	w.EndObject()
}
