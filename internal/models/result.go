package models

import (
	"slices"
	"strings"
)

// Result is the answer to a Request. Every number in it is finite.
type Result struct {
	Valuation
	// ErrorEstimate is the price's, and GreekErrors holds each Greek's. A hand-set grid has none, and Estimated is then false.
	ErrorEstimate float64
	GreekErrors   Greeks
	Estimated     bool
	// Analytic is set when the request asked to compare and a closed form exists.
	Analytic *Valuation
	Method   MethodUsed
	Warnings
}

// MethodUsed says how a result was reached.
type MethodUsed struct {
	Scheme string
	// Tolerance is the one in force, or 0 with a hand-set grid.
	Tolerance float64
	// GreekTolerance is the one in force and GreeksBy one of the ways, if there are Greeks.
	GreekTolerance float64
	GreeksBy       string
	// Nodes and TimeSteps describe the finest grid, and Solves counts every
	// grid that ran. All are 0 where none was needed.
	Nodes, TimeSteps, Solves int
}

// Warning is something that the caller should know about an answer.
type Warning struct{ Code, Message string }

// Warnings holds at most one warning of each code.
type Warnings []Warning

// Has reports whether there is a warning of that code.
func (w Warnings) Has(code string) bool {
	return slices.ContainsFunc(w, func(warning Warning) bool { return warning.Code == code })
}

// Merge adds warnings. The message of one whose code is there already joins the first's.
func (w *Warnings) Merge(others ...Warning) {
	for _, other := range others {
		if i := slices.IndexFunc(*w, func(own Warning) bool { return own.Code == other.Code }); i < 0 {
			*w = append(*w, other)
		} else if own := &(*w)[i]; !strings.Contains(own.Message, other.Message) {
			own.Message += "; " + other.Message
		}
	}
}

// Warn adds a warning, unless there is one of its code.
func (w *Warnings) Warn(code, message string) {
	if !w.Has(code) {
		*w = append(*w, Warning{code, message})
	}
}

// The warning codes.
const (
	WarnToleranceNotMet  = "tolerance_not_met"
	WarnNoClosedForm     = "no_closed_form"
	WarnDividendIgnored  = "dividend_ignored"
	WarnPoorGrid         = "poor_grid"
	WarnLinearBoundary   = "linear_boundary"
	WarnGridNotUsed      = "grid_not_used"
	WarnGreekUndefined   = "greek_undefined"
	WarnFieldUnused      = "field_unused"
	WarnExerciseIgnored  = "exercise_time_ignored"
	WarnGreeksNotMet     = "greek_tolerance_not_met"
	WarnDateWithoutTime  = "date_without_time"
	WarnLooksLikePercent = "looks_like_percent"
	WarnQueryIgnored     = "query_ignored"
	WarnYieldNotImplied  = "yield_not_implied"
)

// WarningCodes lists them.
var WarningCodes = []string{
	WarnToleranceNotMet, WarnGreeksNotMet, WarnNoClosedForm, WarnDividendIgnored, WarnExerciseIgnored, WarnFieldUnused, WarnGreekUndefined,
	WarnGridNotUsed, WarnPoorGrid, WarnLinearBoundary, WarnDateWithoutTime, WarnLooksLikePercent, WarnQueryIgnored, WarnYieldNotImplied,
}

// ImpliedResult is the volatility that gives a quoted price, and the result at that volatility.
type ImpliedResult struct {
	// VolatilityError is its estimate, where Result.Estimated is true.
	Volatility, VolatilityError float64
	Result
}

// LadderPoint is the value at one spot of the first asset, with its derivatives in that spot.
type LadderPoint struct {
	Spot, Price, Delta, Gamma float64
	// These estimate the errors of the three, where Ladder.Estimated is true.
	ErrorEstimate, DeltaError, GammaError float64
}

// Finite reports whether every number is.
func (p *LadderPoint) Finite() bool {
	return Finite(p.Price + p.Delta + p.Gamma + p.ErrorEstimate + p.DeltaError + p.GammaError)
}

// Ladder is a contract's value over a range of spots, in the order asked for.
type Ladder struct {
	Points    []LadderPoint
	Estimated bool
	Method    MethodUsed
	Warnings
}

// StudyLevel is one unextrapolated grid of a convergence study.
type StudyLevel struct {
	Nodes, TimeSteps int
	Price            float64
	// Error is the distance from the reference. It is nil on the level that is the reference.
	Error *float64
	// Order is log2 of the previous level's error over this one's, or nil where that is undefined.
	Order          *float64
	ElapsedSeconds float64
}

// Study shows a scheme converging, with the spacing h halved at each level.
type Study struct {
	Levels []StudyLevel
	// Reference is the closed form's price if Exact, and else the finest level's.
	Reference float64
	Exact     bool
	Method    MethodUsed
	Warnings
}
