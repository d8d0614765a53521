package wire

import (
	"boundless/internal/api/jsonio"
	"boundless/internal/models"
)

var (
	schemeNames = []string{
		models.SchemeCone, models.SchemeImplicit, models.SchemeExplicit, models.SchemeSaulyev,
		models.SchemeAdaptive, models.SchemeSplitting, models.SchemeADI, models.SchemeAnalytic, models.SchemeAuto,
	}
	greeksByNames = []string{models.ByBumps}
	boundaryNames = []string{models.BoundaryPayoffConsistent, models.BoundaryLinear}
	stencilNames  = []string{models.StencilSymmetric, models.StencilForward}
)

// method reads how to price, for a request that wants these Greeks.
func (r *reader) method(f field, greeks models.GreekSet, out *models.Method) {
	if !r.is(f, jsonio.Object) {
		return
	}
	var m method
	methodShape.open(f.Value, &m)
	out.Scheme, out.Tolerance = r.name(m.Scheme, schemeNames), r.optional(m.Tolerance)
	out.GreekTolerance, out.VolatilityTolerance = r.optional(m.GreekTolerance), r.optional(m.VolatilityTolerance)
	out.Bumps = r.name(m.GreeksBy, greeksByNames) != ""
	if r.is(m.Grid, jsonio.Object) {
		out.Grid = r.grid(m.Grid)
		for _, tolerance := range [...]field{m.Tolerance, m.GreekTolerance, m.VolatilityTolerance} {
			r.atMostOne(tolerance, m.Grid)
		}
	}
	unused := func(f field, reason string) {
		if f.Exists() {
			r.warn(models.WarnFieldUnused, "%s does nothing here: %s", f.Pointer(), reason)
		}
	}
	if greeks == 0 {
		unused(m.GreekTolerance, "the answer has no Greeks")
		unused(m.GreeksBy, "the answer has no Greeks")
	}
	if !r.question.inverts() && r.question != Portfolio {
		unused(m.VolatilityTolerance, "this route finds no volatility")
	}
	r.finish(f.Value, methodShape.Shape)
}

func (r *reader) grid(f field) *models.Grid {
	var g grid
	gridShape.open(f.Value, &g)
	out := &models.Grid{
		TimeSteps: r.count(g.TimeSteps), Step: r.optional(g.Step), UniformTo: r.optional(g.UniformTo),
		Safety: r.optional(g.Safety), Domain: r.optional(g.Domain),
		Boundary: r.name(g.Boundary, boundaryNames), Stencil: r.name(g.Stencil, stencilNames),
	}
	if g.Growth.Exists() {
		out.Growth = new(r.number(g.Growth))
	}
	r.finish(f.Value, gridShape.Shape)
	return out
}
