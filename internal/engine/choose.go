package engine

import (
	"fmt"
	"slices"
	"strings"

	"boundless/internal/engine/asian"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// features ties each scheme.Feature to the field that brings it.
var features = []struct {
	feature scheme.Feature
	pointer string
	present func(*models.Request) bool
}{
	{scheme.American, "/option/exercise", func(r *models.Request) bool { return r.Contract.Exercise == models.American }},
	{scheme.Bermudan, "/option/exercise", func(r *models.Request) bool { return r.Contract.Exercise == models.Bermudan }},
	{scheme.Barrier, "/option/barrier", func(r *models.Request) bool { return r.Contract.Barrier != nil }},
	{scheme.BarrierWindow, "/option/barrier", hasWindow},
	{scheme.Dividends, "/market/dividends", func(r *models.Request) bool { return len(r.Market.Assets[0].Dividends) > 0 }},
	{scheme.RateCurve, "/market/rate_curve", func(r *models.Request) bool { return r.Market.RateCurve != nil }},
	{scheme.YieldCurve, "/market/dividend_yield_curve", func(r *models.Request) bool {
		return r.Market.Assets[0].YieldCurve != nil && !r.Market.Assets[0].Future
	}},
	{scheme.VolatilityCurve, "/market/volatility_curve", func(r *models.Request) bool { return r.Market.VolatilityCurve() != nil }},
}

func hasWindow(r *models.Request) bool {
	return r.Contract.Barrier != nil && !r.Contract.Barrier.Window.Whole()
}

// defaultScheme names the grid for a request that names no scheme.
func defaultScheme(request *models.Request) string {
	contract := &request.Contract
	switch {
	case request.Market.Model.Name() == models.ModelFractional:
		return models.SchemeSaulyev
	case request.Market.Model.Name() == models.ModelHeston:
		return models.SchemeADI
	case hasWindow(request):
		return models.SchemeImplicit
	case request.Market.Model.Name() == models.ModelVolatilityRange, request.Market.Model.Name() == models.ModelTransactionCosts:
		return models.SchemeImplicit
	case request.Method.Grid != nil:
	case request.Market.Surface() != nil, contract.Barrier != nil && contract.Barrier.KnockIn && contract.Exercise != models.European:
		return models.SchemeImplicit
	}
	return models.SchemeCone
}

// choice is a scheme with its coverage of a request.
type choice struct {
	*offer
	coverage *scheme.Coverage
	// rival, if there is one, takes over where it is cheaper.
	rival *offer
}

func (e *Engine) named(name string) *offer {
	if index := slices.IndexFunc(e.schemes, func(s offer) bool { return s.info.Name == name }); index >= 0 {
		return &e.schemes[index]
	}
	return nil
}

// choose returns the request's scheme, or a refusal that names one that would do.
func (j *job) choose(request *models.Request) (choice, error) {
	e := j.engine
	if err := asian.Admit(request); err != nil {
		return choice{}, err
	}
	name, grid := request.Method.Scheme, request.Method.Grid
	var c choice
	switch auto := name == models.SchemeAuto; {
	case auto && grid != nil:
		return choice{}, models.RefuseAs(models.CodeConflict, "/method/grid", "auto chooses by the tolerance; leave out the grid, or name its scheme")
	case auto || name == "":
		if name = defaultScheme(request); name == models.SchemeImplicit {
			// Under a surface the cone converges too slowly where an exercise boundary can meet a barrier.
			if request.Contract.Barrier == nil || request.Contract.Exercise != models.American {
				c.rival = e.named(models.SchemeCone)
			}
		} else if auto {
			c.rival = e.named(models.SchemeImplicit)
		}
		if c.rival != nil {
			if _, gap := covering(&c.rival.info, request); gap != nil {
				c.rival = nil
			}
		}
	}
	switch c.offer = e.named(name); {
	case c.offer == nil:
		return choice{}, models.Refuse("/method/scheme", "there is no scheme %q", name)
	case name == models.SchemeAnalytic && grid != nil:
		return choice{}, models.Refuse("/method/grid", "analytic runs no grid; leave it out, or choose a grid scheme")
	case name == models.SchemeAnalytic: // each formula says for itself what stands in its way
		return choice{offer: c.offer, coverage: new(scheme.Coverage)}, nil
	}
	coverage, gap := covering(&c.info, request)
	if gap != nil {
		return choice{}, j.redirect(request, name, gap.Pointer, name+" does not price "+gap.Detail)
	}
	if grid != nil {
		for _, field := range grid.Fields() {
			if !slices.Contains(coverage.GridFields, field) {
				return choice{}, models.Refuse("/method/grid/"+field, "%s on %s takes only %s",
					name, assetCount(coverage.Assets), strings.Join(coverage.GridFields, ", "))
			}
		}
	}
	c.coverage = coverage
	return c, nil
}

// covering returns the scheme's coverage of the request, or what it lacks.
func covering(info *scheme.Info, request *models.Request) (*scheme.Coverage, *models.Refusal) {
	assets := len(request.Market.Assets)
	index := slices.IndexFunc(info.Covers, func(c scheme.Coverage) bool { return c.Assets == assets })
	if index < 0 {
		return nil, &models.Refusal{Pointer: "/market/assets", Detail: "contracts on " + assetCount(assets)}
	}
	for i, c := range info.Covers { // a model may have a coverage of its own
		if c.Assets == assets && c.Models[0] == request.Market.Model.Name() {
			index = i
			break
		}
	}
	coverage := &info.Covers[index]
	if payoff := request.Contract.Payoff.Name(); !slices.Contains(coverage.Payoffs, payoff) {
		return nil, &models.Refusal{Pointer: "/option/payoff", Detail: payoff + " on " + assetCount(assets)}
	}
	if model := request.Market.Model.Name(); !slices.Contains(coverage.Models, model) {
		return nil, &models.Refusal{Pointer: "/market/" + model, Detail: model + " on " + assetCount(assets)}
	}
	for _, f := range features {
		if f.present(request) && !slices.Contains(coverage.Features, f.feature) {
			return nil, &models.Refusal{Pointer: f.pointer, Detail: string(f.feature) + " on " + assetCount(assets)}
		}
	}
	return coverage, nil
}

func assetCount(assets int) string {
	if assets == 1 {
		return "one asset"
	}
	return fmt.Sprintf("%d assets", assets)
}
