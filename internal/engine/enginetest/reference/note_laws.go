package reference

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"

	"boundless/internal/models"
)

// product is a signed share of the paths, on which the assets are independent. Those below
// a level are all less those above it, so the paths still alive are always a sum of products.
type product struct {
	sign, missed float64
	// masses[asset] is the chance at each node.
	masses [][]float64
}

// laws carries products from date to date by Nyström's method, on Gauss panels in the log of the performance that end on every level.
type laws struct {
	note           *models.Autocallable
	market         *models.Market
	nodes, weights []float64
	points         int
	products       []product
	// moves holds the transitions so far, which even dates use again.
	moves []*move
}

// move has, for each node, the chances to reach it from the nodes from first on.
type move struct {
	mean, variance float64
	first          []int
	rows           [][]float64
}

// carryNote returns the price of a note on independent assets, on the panels that suit the market base.
func carryNote(note *models.Autocallable, expiry float64, market, base *models.Market, points int) float64 {
	dates := noteDates(note, expiry, market)
	carry := func(watching bool) (paid, alive, recovered float64) {
		own := slices.DeleteFunc(slices.Clone(dates), func(d noteDate) bool {
			return !watching && d.observation.Time == 0 && d.time < dates[len(dates)-1].time
		})
		l := laws{note: note, market: market, points: points}
		l.layPanels(own, base)
		paid = l.run(own, watching)
		return paid, l.above(0), l.recovered()
	}
	// The knocked-in paths are all, less those that the watch lets through.
	paid, _, recovered := carry(false)
	spots := market.Spots()
	if !note.KnockIn.HitBy(0, note.Worst(spots[:len(market.Assets)])) {
		_, safe, needless := carry(true)
		recovered += (1+note.FinalCoupon)*safe - needless
	}
	return note.Notional * (paid + math.Exp(-market.Interest(expiry))*recovered)
}

func (l *laws) layPanels(dates []noteDate, base *models.Market) {
	const stdDevs, panelStdDevs = 7, 3
	low, high, width := math.Inf(1), math.Inf(-1), 0.5
	for i, asset := range base.Assets {
		last, start := 0.0, math.Log(asset.Spot/l.note.InitialSpots[i])
		for _, date := range dates {
			mean, variance := logStep(base, i, 0, date.time)
			_, own := logStep(base, i, last, date.time)
			low, high = min(low, start+mean-stdDevs*math.Sqrt(variance)), max(high, start+mean+stdDevs*math.Sqrt(variance))
			width, last = min(width, panelStdDevs*math.Sqrt(own)), date.time
		}
	}
	ends := []float64{low, high, math.Log(l.note.KnockIn.Level), math.Log(l.note.PutStrike)}
	for _, o := range l.note.Observations {
		ends = append(ends, math.Log(o.CouponLevel), math.Log(o.CallLevel))
	}
	ends = slices.DeleteFunc(ends, func(end float64) bool { return end < low || end > high })
	slices.Sort(ends)
	nodes, weights := make([]float64, l.points), make([]float64, l.points)
	for i, end := range ends[1:] {
		count := math.Ceil((end - ends[i]) / width)
		for k := range int(count) {
			from := ends[i] + (end-ends[i])*float64(k)/count
			quad.Legendre{}.FixedLocations(nodes, weights, from, from+(end-ends[i])/count)
			slices.Sort(nodes) // the weights are symmetric
			l.nodes, l.weights = append(l.nodes, nodes...), append(l.weights, weights...)
		}
	}
}

// run carries the paths to expiry, and returns what they are paid on the way.
func (l *laws) run(dates []noteDate, watching bool) (paid float64) {
	l.products = []product{{sign: 1, missed: l.note.MissedCoupons, masses: make([][]float64, len(l.market.Assets))}}
	last := 0.0
	for _, date := range dates {
		for asset := range l.market.Assets {
			l.diffuse(asset, last, date.time, watching && l.note.KnockIn.Continuous)
		}
		for i := 0; i < len(l.products) && watching && date.watched; i++ {
			l.products[i] = l.cut(l.products[i], l.note.KnockIn.Level)
		}
		o, discount := date.observation, math.Exp(-l.market.Interest(date.time))
		for i := range len(l.products) {
			if p := &l.products[i]; o.Pays {
				high := l.cut(*p, o.CouponLevel)
				if paid += discount * (o.Coupon + p.missed) * high.chance(); l.note.Memory && !watching {
					p.missed += o.Coupon
					l.products = append(l.products, product{-high.sign, p.missed, slices.Clone(high.masses)}, product{high.sign, 0, high.masses})
				}
			}
		}
		if o.Calls {
			paid += discount * (1 + o.CallCoupon) * l.above(o.CallLevel)
			for _, p := range l.products {
				called := l.cut(p, o.CallLevel)
				l.products = append(l.products, product{-called.sign, p.missed, called.masses})
			}
		}
		l.merge()
		last = date.time
	}
	return paid
}

// merge adds up the products of one asset that have missed the same.
func (l *laws) merge() {
	if len(l.market.Assets) > 1 {
		return
	}
	var merged []product
	for _, p := range l.products {
		i := slices.IndexFunc(merged, func(m product) bool { return m.missed == p.missed })
		if i < 0 {
			i, merged = len(merged), append(merged, product{1, p.missed, [][]float64{make([]float64, len(l.nodes))}})
		}
		floats.AddScaled(merged[i].masses[0], p.sign, p.masses[0])
	}
	l.products = merged
}

// diffuse moves one asset on. With bridged, it drops the paths that touch the knock-in on the way.
func (l *laws) diffuse(asset int, from, to float64, bridged bool) {
	mean, variance := logStep(l.market, asset, from, to)
	level, reach := math.Log(l.note.KnockIn.Level), 7.5*math.Sqrt(variance)
	chance := func(start float64, node int) float64 {
		end := l.nodes[node]
		density := math.Exp(-(end-start-mean)*(end-start-mean)/(2*variance)) / math.Sqrt(2*math.Pi*variance)
		if bridged {
			density *= -math.Expm1(-2 * max(start-level, 0) * max(end-level, 0) / variance)
		}
		return l.weights[node] * density
	}
	m := &move{mean: mean, variance: variance}
	if i := slices.IndexFunc(l.moves, func(old *move) bool { return math.Abs(old.mean-mean)+math.Abs(old.variance-variance) < 1e-10*variance }); i >= 0 {
		m = l.moves[i]
	} else if from > 0 {
		l.moves = append(l.moves, m)
		for node, end := range l.nodes {
			first := sort.SearchFloat64s(l.nodes, end-mean-reach)
			row := slices.Clone(l.nodes[first:sort.SearchFloat64s(l.nodes, end-mean+reach)])
			for k, start := range row {
				row[k] = chance(start, node)
			}
			m.first, m.rows = append(m.first, first), append(m.rows, row)
		}
	}
	for _, p := range l.products {
		next := make([]float64, len(l.nodes))
		for node := range next {
			if from == 0 {
				next[node] = chance(math.Log(l.market.Assets[asset].Spot/l.note.InitialSpots[asset]), node)
			} else {
				next[node] = floats.Dot(m.rows[node], p.masses[asset][m.first[node]:][:len(m.rows[node])])
			}
		}
		p.masses[asset] = next
	}
}

// cut returns the part of a product in which every asset is above a level.
func (l *laws) cut(p product, level float64) product {
	p.masses = slices.Clone(p.masses)
	for i := range p.masses {
		p.masses[i] = slices.Clone(p.masses[i])
		clear(p.masses[i][:sort.SearchFloat64s(l.nodes, math.Log(level))])
	}
	return p
}

func (p product) chance() float64 {
	chance := p.sign
	for _, masses := range p.masses {
		chance *= floats.Sum(masses)
	}
	return chance
}

// above is the chance that the note is alive with W above a level.
func (l *laws) above(level float64) (chance float64) {
	for _, p := range l.products {
		chance += l.cut(p, level).chance()
	}
	return chance
}

// recovered is the mean of min(W / put strike, 1) over the paths that are alive: each asset's, where the others are above it.
func (l *laws) recovered() (mean float64) {
	// shares[a][b] is the part of node b's mass that the panel's polynomial puts above node a.
	unit, weights := make([]float64, l.points), make([]float64, l.points)
	quad.Legendre{}.FixedLocations(unit, weights, 0, 1)
	slices.Sort(unit)
	shares := make([][]float64, l.points)
	for a := range unit {
		for b := range unit {
			shares[a] = append(shares[a], quad.Fixed(func(x float64) float64 {
				basis := 1 / weights[b]
				for c := range unit {
					if c != b {
						basis *= (x - unit[c]) / (unit[b] - unit[c])
					}
				}
				return basis
			}, unit[a], 1, l.points, nil, 0))
		}
	}
	for _, p := range l.products {
		var higher models.Vector // each asset's mass in the panels above
		for first := len(l.nodes) - l.points; first >= 0; first -= l.points {
			for a := range unit {
				for worst := range p.masses {
					part := p.sign * p.masses[worst][first+a] * min(math.Exp(l.nodes[first+a])/l.note.PutStrike, 1)
					for i, masses := range p.masses {
						if i != worst {
							part *= higher[i] + floats.Dot(shares[a], masses[first:first+l.points])
						}
					}
					mean += part
				}
			}
			for i, masses := range p.masses {
				higher[i] += floats.Sum(masses[first : first+l.points])
			}
		}
	}
	return mean
}
