package wire

import (
	"boundless/internal/api/jsonio"
	"boundless/internal/models"
)

var (
	schemeNames = []string{
		models.SchemeCone, models.SchemeExplicit, models.SchemeSaulyev,
		models.SchemeAdaptive, models.SchemeSplitting, models.SchemeAnalytic,
	}
	boundaryNames = []string{models.BoundaryPayoffConsistent, models.BoundaryLinear}
	stencilNames  = []string{models.StencilSymmetric, models.StencilForward}
)

func (r *reader) method(f field, out *models.Method) {
	if !r.is(f, jsonio.Object) {
		return
	}
	var m method
	methodShape.open(f.Value, &m)
	out.Scheme, out.Tolerance = r.name(m.Scheme, schemeNames), r.optional(m.Tolerance)
	if r.is(m.Grid, jsonio.Object) {
		out.Grid = r.grid(m.Grid)
		r.atMostOne(m.Tolerance, m.Grid)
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
