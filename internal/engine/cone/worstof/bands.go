package worstof

import (
	"cmp"
	"math"
	"slices"

	"boundless/internal/engine/schedule"
)

// blend is a constant and a weighted sum of a sheet's layers.
type blend struct {
	constant float64
	weights  [sheetLayers]float64
}

func (b blend) plus(factor float64, other blend) blend {
	return blend{b.constant + factor*other.constant, [...]float64{b.weights[0] + factor*other.weights[0], b.weights[1] + factor*other.weights[1]}}
}

// band is the values of W from one level of a date to the next. In it the events make each layer a blend of the old ones.
// The product of two projected steps is not the projection of their product, so all of a date's events act at once.
type band struct {
	level, raise float64
	// corner is where the band begins on each axis, and change how each layer's blend differs from that in the band below.
	corner point
	change [sheetLayers]blend
}

// findBands sets those of a step.
func (r *rollback) findBands(st *step) {
	r.bands = append(r.bands[:0], band{})
	for _, event := range st.events {
		if trigger := event.Trigger; trigger.Lower > 0 {
			r.bands = append(r.bands, band{level: trigger.Lower, raise: st.raise})
		} else if !slices.ContainsFunc(r.bands, func(b band) bool { return b.level == trigger.Upper }) {
			r.bands = append(r.bands, band{level: trigger.Upper})
		}
	}
	slices.SortStableFunc(r.bands, func(a, b band) int { return cmp.Compare(a.level, b.level) })
	discount := math.Exp(-r.market.Interest(st.time))
	var below [sheetLayers]blend
	for i := range r.bands {
		b := &r.bands[i]
		if b.corner = r.place(b.level, st.time, b.raise); i > 0 {
			b.corner = higher(b.corner, r.bands[i-1].corner)
		}
		inside := math.Nextafter(b.level, math.Inf(1))
		if i+1 < len(r.bands) && r.bands[i+1].level == b.level {
			continue // it is empty
		}
		own := r.blends(st.events, inside, discount)
		for k := range own {
			b.change[k] = own[k].plus(-1, below[k])
		}
		below = own
	}
}

// blends returns what the events make of each layer, where the worst performer is at that spot.
func (r *rollback) blends(events schedule.Events, spot, discount float64) [sheetLayers]blend {
	blends, first := [...]blend{{weights: [...]float64{1, 0}}, {weights: [...]float64{0, 1}}}, r.sheet.layers[0]
	for _, event := range events {
		own, trigger, unit := &blends[event.Layer-first], event.Trigger, blend{constant: discount}
		if !trigger.Hit(spot) {
			continue
		}
		if trigger.Source != schedule.NoSource {
			unit = blends[trigger.Source-first]
		}
		if event.Kind == schedule.Replace {
			*own = blend{}
		}
		*own = own.plus(trigger.Amount, unit)
	}
	return blends
}
