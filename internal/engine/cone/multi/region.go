package multi

import (
	"cmp"
	"math"
	"slices"

	"boundless/internal/models"
)

// terminalLaw is the joint law of the assets at expiry.
type terminalLaw struct {
	spots vector
	// drifts are the means of ln(Si(T) / Si), and stdDevs their standard deviations.
	drifts, stdDevs vector
	// directions are zero for an asset that does not move.
	directions matrix
	// prepaid is today's value of each asset delivered at expiry, and discount that of cash.
	prepaid  vector
	discount float64
}

func newTerminalLaw(market *models.Market, expiry float64) terminalLaw {
	interest := market.Interest(expiry)
	o := terminalLaw{spots: market.Spots(), directions: directions(market), discount: math.Exp(-interest)}
	for i, asset := range market.Assets {
		o.stdDevs[i] = market.StdDev(i, expiry)
		o.drifts[i] = market.Growth(i, expiry) - o.stdDevs[i]*o.stdDevs[i]/2
		o.prepaid[i] = asset.Spot * math.Exp(market.Growth(i, expiry)-interest)
	}
	// Rounding would hide the moves of an asset this much quieter than another.
	still := 1e-10 * slices.Max(o.stdDevs[:])
	for i, stdDev := range o.stdDevs {
		if stdDev <= still {
			o.directions[i] = vector{}
		}
	}
	return o
}

// summand is one term of what a region pays: an asset, or cash. Each runs on a
// lattice that drifts with its own numeraire, so that nothing on it grows.
type summand struct {
	asset  int     // -1 for cash
	value  float64 // today's value of the term, were it sure to be paid
	centre vector  // where its lattice is centred at expiry
}

// region is a set on which the payoff is affine in the spots, with axes chosen
// to suit its facets. Axis 0 is the outermost of the nested sums.
type region struct {
	axes     int
	loadings matrix // per asset: the change in its log per unit of each axis
	facets   []facet
	summands []summand
	// distinct[k] is the number of summands, or 1 if their centres agree from axis k on.
	distinct [models.MaxAssets + 1]int
	// folded is true if the kink may turn tangent, or nearly, to the innermost axis.
	folded bool
	// recrossed is true if a line of the innermost axis may cross a basket's kink more than once.
	recrossed bool
	// pivot is the asset that an extreme pays, if it owns axis 0 and there are more axes; else -1.
	pivot int
}

// regionCount is the number of regions on which the payoff is not zero.
func regionCount(t *models.Terms) int {
	if t.Shape == models.ShapeExtreme {
		return t.Assets
	}
	return 1
}

// layOut makes r the payoff's region of that index, reusing its lists.
func (r *region) layOut(t *models.Terms, index int, o *terminalLaw) {
	r.facets, r.summands, r.folded, r.pivot = r.facets[:0], r.summands[:0], false, -1
	switch t.Shape {
	case models.ShapeBasket:
		r.setAxes(r.basketAxes(t, o), o)
		r.addFacet(t.BasketGain(), false, o)
		r.setSummands(t.BasketGain(), o)
	case models.ShapeExtreme:
		// Once the paying asset is known, the other facets are flat.
		r.setAxes(assetAxes(index, o), o)
		if r.axes > 1 && o.directions[index] != (vector{}) {
			r.pivot = index
		}
		r.addFacet(t.Gain(index, t.Side), false, o)
		for other := range t.Assets {
			if other != index {
				r.addFacet(t.Lead(index, other), index < other, o)
			}
		}
		r.setSummands(t.Gain(index, t.Side), o)
	case models.ShapeDigital:
		r.setAxes(digitalAxes(t, o), o)
		for i := range t.Assets {
			r.addFacet(t.Gain(i, t.Side), false, o)
		}
		r.setSummands(models.Affine{Constant: t.Amount}, o)
	}
}

// assetAxes gives the outermost axis to one asset, and each further one to what is new in the next.
func assetAxes(first int, o *terminalLaw) basis {
	var b basis
	b.extend(o.directions[first])
	for _, direction := range o.directions {
		b.extend(direction)
	}
	return b
}

// digitalAxes gives the outer axes, on four or five assets, to the least likely to end in the money.
// The others' facets then seldom cut, which leaves the Korobov rule a smoother function.
func digitalAxes(t *models.Terms, o *terminalLaw) (b basis) {
	if t.Assets <= maxAxes {
		return assetAxes(0, o)
	}
	inside := func(i int) float64 {
		return t.Side * (math.Log(o.prepaid[i]/o.discount/t.Strikes[i])/o.stdDevs[i] - o.stdDevs[i]/2)
	}
	order := everyAsset
	slices.SortStableFunc(order[:t.Assets], func(i, j int) int { return cmp.Compare(inside(i), inside(j)) })
	for _, i := range order {
		b.extend(o.directions[i])
	}
	return b
}

// basketAxes makes the innermost axis one along which every term of the basket
// rises, so that each line crosses the kink once. The next takes what is left
// of the basket's gradient. On four or five assets the gradient itself is innermost,
// which leaves the Korobov rule the least to do.
func (r *region) basketAxes(t *models.Terms, o *terminalLaw) basis {
	var room [models.MaxAssets]vector
	rising, gradient := room[:0], vector{}
	for i, weight := range t.Weights {
		if weight != 0 && o.directions[i] != (vector{}) {
			rising = append(rising, scaled(o.directions[i], math.Copysign(1, weight)))
			gradient = plus(gradient, weight*o.prepaid[i]*o.stdDevs[i], o.directions[i])
		}
	}
	var b basis
	common, cosine := unit(gradient), length(unit(gradient))
	if t.Assets <= maxAxes {
		common, cosine = commonDirection(rising)
	}
	if cosine > 1e-6 {
		b.extend(common)
	}
	r.folded = cosine < 0.25
	r.recrossed = slices.ContainsFunc(rising, func(direction vector) bool { return dot(direction, common) < 0 })
	for _, direction := range rising {
		if b.count == 0 {
			b.extend(direction)
		}
	}
	if b.count+1 < len(rising) {
		b.extend(unit(gradient))
	}
	for _, direction := range rising {
		b.extend(direction)
	}
	slices.Reverse(b.axes[:b.count])
	return b
}

func (r *region) setAxes(b basis, o *terminalLaw) {
	r.axes = max(b.count, 1)
	for i, direction := range o.directions {
		r.loadings[i] = scaled(b.coordinates(direction), o.stdDevs[i])
	}
}

func (r *region) setSummands(pays models.Affine, o *terminalLaw) {
	for i, slope := range pays.Slopes {
		if slope != 0 {
			r.summands = append(r.summands, summand{i, slope * o.prepaid[i], r.loadings[i]})
		}
	}
	if pays.Constant != 0 || len(r.summands) == 0 {
		r.summands = append(r.summands, summand{asset: -1, value: pays.Constant * o.discount})
	}
	r.distinct[r.axes] = 1
	for k := r.axes - 1; k >= 0; k-- {
		r.distinct[k] = r.distinct[k+1]
		for _, summand := range r.summands {
			if k == 0 || summand.centre[k] != r.summands[0].centre[k] {
				r.distinct[k] = len(r.summands)
			}
		}
	}
}

// window returns the stretch of a direction that is within reach of some summand's centre.
func (r *region) window(direction vector, reach float64) (lo, hi float64) {
	lo, hi = math.Inf(1), math.Inf(-1)
	for _, summand := range r.summands {
		centre := dot(summand.centre, direction)
		lo, hi = min(lo, centre-reach), max(hi, centre+reach)
	}
	return lo, hi
}
