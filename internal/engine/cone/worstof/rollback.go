package worstof

import (
	"math"

	"boundless/internal/engine/cone/internal/lattice"
	"boundless/internal/engine/kernel"
	"boundless/internal/engine/schedule"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

// sheetLayers is the most layers on one sheet.
const sheetLayers = 2

// rollback carries one sheet from expiry to today. Values are in today's money.
type rollback struct {
	*frame
	grid
	sheet         *sheet
	schedule      *schedule.Schedule
	space         *scheme.Workspace
	values, spare [sheetLayers][]float64
	masks         [axes][]float64
	bands         []band
}

func (r *rollback) run(stages []stage) error {
	length := int(room(stages, r.frame.pad))
	for k := range r.sheet.layers {
		r.values[k], r.spare[k] = r.space.Floats(length), r.space.Floats(length)
	}
	r.grid = grid{stages[0].box, r.frame.pad}
	for i := range stages {
		st := &stages[i]
		if err := r.moveTo(&st.box); err != nil {
			return err
		}
		for k := range st.steps {
			if err := r.apply(&st.steps[k], i == 0 && k == 0); err != nil {
				return err
			}
			if err := r.diffuse(st.steps[k].gap); err != nil {
				return err
			}
		}
	}
	return nil
}

// moveTo interpolates the layers onto another box, an axis at a time.
func (r *rollback) moveTo(to *box) (err error) {
	for axis, count := range to.count {
		r.masks[axis] = append(r.masks[axis][:0], make([]float64, count)...)
	}
	for axis := r.first; axis < axes; axis++ {
		if r.h == to.h && r.low[axis] == to.low[axis] && r.count[axis] == to.count[axis] {
			continue
		}
		old := r.grid
		for k := range r.sheet.layers {
			if r.grid, err = old.resample(r.space, r.spare[k], r.values[k], to, axis); err != nil {
				return err
			}
		}
		r.values, r.spare = r.spare, r.values
	}
	r.h = to.h
	return nil
}

// apply rewrites the layers by a step's events. At expiry they act on the payoffs.
func (r *rollback) apply(st *step, atExpiry bool) error {
	if len(st.events) == 0 && !atExpiry {
		return nil
	}
	r.findBands(st)
	for k := range r.sheet.layers {
		clear(r.spare[k][:r.start(r.count[0], r.count[1])+r.count[2]])
		for i := range r.bands {
			corner, change := r.bands[i].corner, r.bands[i].change[k]
			if atExpiry {
				if err := r.addPayoffs(r.spare[k], corner, &change, st.time); err != nil {
					return err
				}
			}
			if err := r.addAbove(r.spare[k], corner, change); err != nil {
				return err
			}
		}
	}
	r.values, r.spare = r.spare, r.values
	return nil
}

// addAbove adds a blend of the layers to dst, wherever every asset is above a corner.
func (r *rollback) addAbove(dst []float64, corner point, b blend) error {
	if b == (blend{}) {
		return nil
	}
	for axis, z := range r.binding(corner, false) {
		r.above(r.masks[axis], axis, z)
	}
	first, last := r.values[0], r.values[len(r.sheet.layers)-1]
	for i, outer := range r.masks[0] {
		for j, inner := range r.masks[1] {
			if share := outer * inner; share != 0 {
				at := r.start(i, j)
				kernel.AddMasked(dst[at:][:r.count[2]], r.masks[2], first[at:], last[at:], share*b.constant, share*b.weights[0], share*b.weights[1])
			}
		}
		if err := r.space.Spend(r.passWork() / float64(r.count[0])); err != nil {
			return err
		}
	}
	return nil
}

// diffuse takes the layers back by that many years.
func (r *rollback) diffuse(years float64) error {
	for _, l := range r.lines {
		variance := l.variance * years / (r.h * r.h)
		passes := math.Ceil(variance / widestBlur)
		weights := blurWeights(variance / passes)
		for range int(passes) {
			for k := range r.sheet.layers {
				if err := r.blur(r.space, r.spare[k], r.values[k], l.along, &weights); err != nil {
					return err
				}
			}
			r.values, r.spare = r.spare, r.values
		}
	}
	return nil
}

// read returns that multiple of a layer's value today, and adds the same of its deltas and gammas.
func (r *rollback) read(layer int, weight float64, greeks *models.Greeks) float64 {
	at := func(node offset) float64 {
		return weight * r.values[layer][r.start(node[0]-r.low[0], node[1]-r.low[1])+node[2]-r.low[2]]
	}
	// along differentiates by an asset's log, around a node.
	along := func(asset int, node offset, of func(offset) float64) (first, second float64) {
		var values [2*lattice.Reach + 1]float64
		for k := range values {
			node[r.first+asset] = k - lattice.Reach
			values[k] = of(node)
		}
		first, second = lattice.Central(values[:])
		width := r.h * r.volatilities[asset]
		return first / width, second / (width * width)
	}
	for a, asset := range r.market.Assets {
		first, second := along(a, offset{}, at)
		delta, gamma := lattice.InSpot(asset.Spot, first, second)
		greeks.Deltas[a], greeks.Gammas[a][a] = greeks.Deltas[a]+delta, greeks.Gammas[a][a]+gamma
		for b := range a {
			mixed, _ := along(b, offset{}, func(node offset) float64 {
				slope, _ := along(a, node, at)
				return slope
			})
			greeks.Gammas[a][b] += mixed / (asset.Spot * r.market.Assets[b].Spot)
			greeks.Gammas[b][a] = greeks.Gammas[a][b]
		}
	}
	return at(offset{})
}
