package wire

import (
	"math"
	"time"

	"boundless/internal/api/jsonio"
	"boundless/internal/models"
)

// WritePrice writes the answer to a Price request.
func (r *Request) WritePrice(w *jsonio.Writer, result *models.Result, elapsed time.Duration) {
	r.Begin(w)
	r.writeResult(w, result, elapsed)
}

// WriteImplied writes the answer to an Implied request.
func (r *Request) WriteImplied(w *jsonio.Writer, result *models.ImpliedResult, elapsed time.Duration) {
	r.Begin(w)
	w.Float("implied_volatility", result.Volatility)
	if result.Estimated {
		w.Float("volatility_error", result.VolatilityError)
	}
	r.writeResult(w, &result.Result, elapsed)
}

// WriteLadder writes the answer to a Ladder request.
func (r *Request) WriteLadder(w *jsonio.Writer, ladder *models.Ladder, elapsed time.Duration) {
	r.Begin(w)
	w.List("points")
	for _, point := range ladder.Points {
		w.Object("")
		w.Float("spot", point.Spot)
		w.Float("price", point.Price)
		w.Float("delta", point.Delta)
		w.Float("gamma", point.Gamma)
		if ladder.Estimated {
			w.Float("error_estimate", point.ErrorEstimate)
			w.Object("greek_errors")
			w.Float("delta", point.DeltaError)
			w.Float("gamma", point.GammaError)
			w.EndObject()
		}
		w.EndObject()
	}
	w.EndList()
	r.end(w, &ladder.Method, ladder.Warnings, elapsed)
}

// WriteStudy writes the answer to a Convergence request.
func (r *Request) WriteStudy(w *jsonio.Writer, study *models.Study, elapsed time.Duration) {
	r.Begin(w)
	w.List("levels")
	for _, level := range study.Levels {
		w.Object("")
		w.Int("nodes", level.Nodes)
		w.Int("time_steps", level.TimeSteps)
		w.Float("price", level.Price)
		if level.Error != nil {
			w.Float("error", *level.Error)
		}
		if level.Order != nil {
			w.Float("order", *level.Order)
		}
		w.Float("elapsed_seconds", level.ElapsedSeconds)
		w.EndObject()
	}
	w.EndList()
	w.Object("reference")
	w.Float("price", study.Reference)
	if study.Exact {
		w.String("source", "closed_form")
	} else {
		w.String("source", "finest_level")
	}
	w.EndObject()
	r.end(w, &study.Method, study.Warnings, elapsed)
}

// Begin opens an answer's object and echoes the id.
func (r *Request) Begin(w *jsonio.Writer) {
	w.Object("")
	r.ID.write(w, "id")
}

func (r *Request) writeResult(w *jsonio.Writer, result *models.Result, elapsed time.Duration) {
	w.Float("price", result.Price)
	if bond, ok := r.Contract.Payoff.(models.Bond); ok {
		w.Float("underlying_price", bond.Worth(&r.Market))
	}
	if result.Estimated {
		w.Float("error_estimate", result.ErrorEstimate)
	}
	r.writeGreeks(w, "greeks", &result.Greeks)
	if result.Estimated {
		r.writeGreeks(w, "greek_errors", &result.GreekErrors)
	}
	if exact := result.Analytic; exact != nil {
		w.Object("analytic")
		w.Float("price", exact.Price)
		r.writeGreeks(w, "greeks", &exact.Greeks)
		w.Float("error", math.Abs(result.Price-exact.Price))
		w.EndObject()
	}
	r.end(w, &result.Method, result.Warnings, elapsed)
}

// end writes what all answers close with.
func (r *Request) end(w *jsonio.Writer, method *models.MethodUsed, warnings models.Warnings, elapsed time.Duration) {
	if r.dated {
		w.Float("expiry", r.Contract.Expiry)
	}
	w.Object("method")
	w.String("scheme", method.Scheme)
	if method.Tolerance > 0 {
		w.Float("tolerance", method.Tolerance)
	}
	if method.GreekTolerance > 0 {
		w.Float("greek_tolerance", method.GreekTolerance)
	}
	if method.GreeksBy != "" {
		w.String("greeks_by", method.GreeksBy)
	}
	w.Int("nodes", method.Nodes)
	w.Int("time_steps", method.TimeSteps)
	w.Int("solves", method.Solves)
	w.EndObject()
	w.Seconds("elapsed_seconds", elapsed)
	r.Warnings.Merge(warnings...)
	WriteWarnings(w, r.Warnings)
	w.EndObject()
}

// WriteWarnings writes the list, unless it is empty.
func WriteWarnings(w *jsonio.Writer, warnings models.Warnings) {
	if len(warnings) == 0 {
		return
	}
	w.List("warnings")
	for _, warning := range warnings {
		w.Object("")
		w.String("code", warning.Code)
		w.String("message", warning.Message)
		w.EndObject()
	}
	w.EndList()
}

// divisor turns a plain Greek into the request's units: a trader's are per 1% and per calendar day.
func (r *Request) divisor(greek models.GreekSet) float64 {
	switch {
	case !r.TraderUnits || greek.Has(models.Delta|models.Gamma|models.Decay):
		return 1
	case greek.Has(models.Theta | models.Charm):
		return daysPerYear
	case greek == models.Volga:
		return 100 * 100
	default:
		return 100
	}
}

func (r *Request) writeGreeks(w *jsonio.Writer, key string, greeks *models.Greeks) {
	wanted, assets := r.Greeks&greeks.Known, len(r.Market.Assets)
	if wanted == 0 {
		return
	}
	w.Object(key)
	for bit, name := range models.GreekNames {
		switch greek := models.GreekSet(1) << bit; {
		case !wanted.Has(greek):
		case assets == 1 || greek.Has(models.Theta|models.Rho):
			w.Float(name, greeks.At(models.Quantity{Greek: greek})/r.divisor(greek))
		case greek == models.Delta:
			writeRow(w, "deltas", greeks.Deltas[:assets], 1)
		case greek == models.Gamma:
			writeMatrix(w, "gammas", &greeks.Gammas, assets, 1)
		case greek == models.Vega:
			writeRow(w, "vegas", greeks.Vegas[:assets], r.divisor(greek))
		default:
			writeMatrix(w, "correlations", &greeks.Correlations, assets, r.divisor(greek))
		}
	}
	w.Word("units", r.units())
	w.EndObject()
}

func (r *Request) units() string {
	if r.TraderUnits {
		return traderUnits
	}
	return unitNames[0]
}

func writeRow(w *jsonio.Writer, key string, values []float64, divisor float64) {
	w.List(key)
	for _, value := range values {
		w.Float("", value/divisor)
	}
	w.EndList()
}

func writeMatrix(w *jsonio.Writer, key string, matrix *models.Matrix, assets int, divisor float64) {
	w.List(key)
	for i := range assets {
		writeRow(w, "", matrix[i][:assets], divisor)
	}
	w.EndList()
}
