package spotgrid

import (
	"fmt"
	"strconv"
	"strings"

	"boundless/internal/models"
)

// Scale turns a hand-set grid's step, uniform_to or domain, which are the first asset's, into another asset's.
func Scale(market *models.Market, asset int) float64 {
	return market.Assets[asset].Spot / market.Assets[0].Spot
}

// Suggest is the end of a refusal that offers a sound grid. It writes the fields
// that are set as a request would, with every digit, so that they can be pasted.
func Suggest(grid models.Grid) string {
	values := map[string]any{
		"time_steps": grid.TimeSteps, "step": grid.Step, "uniform_to": grid.UniformTo, "safety": grid.Safety,
		"domain": grid.Domain, "boundary": strconv.Quote(grid.Boundary), "stencil": strconv.Quote(grid.Stencil),
	}
	if grid.Growth != nil {
		values["growth"] = *grid.Growth
	}
	fields := grid.Fields()
	for i, name := range fields {
		fields[i] = fmt.Sprintf("%q: %v", name, values[name])
	}
	return "this grid would work: {" + strings.Join(fields, ", ") + "}"
}
