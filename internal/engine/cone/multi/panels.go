package multi

import (
	"math"
	"slices"
)

const (
	// panelWidth is the most standard deviations that one panel covers, along its axis or across a facet.
	panelWidth = 4.4
	// splitsPerLine bounds the work on a line whose panels never agree; their quadrature error is reported instead.
	splitsPerLine = 96
	// deepestSplit keeps one stubborn point from using them all.
	deepestSplit = 14
)

// kronrod is the half x >= 0 of the 21-point Gauss-Kronrod rule on [-1, 1], with
// the weights of the 10-point Gauss rule inside it. gonum has no embedded rule.
var kronrod = [...]struct{ x, weight, gauss float64 }{
	{0, 0.149445554002916905664936468389821, 0},
	{0.148874338981631210884826001129720, 0.147739104901338491374841515972068, 0.295524224714752870173892994651338},
	{0.294392862701460198131126603103866, 0.142775938577060080797094273138717, 0},
	{0.433395394129247190799265943165784, 0.134709217311473325928054001771707, 0.269266719309996355091226921569469},
	{0.562757134668604683339000099272694, 0.123491976262065851077958109831074, 0},
	{0.679409568299024406234327365114874, 0.109387158802297641899210590325805, 0.219086362515982043995534934228163},
	{0.780817726586416897063717578345042, 0.093125454583697605535065465083366, 0},
	{0.865063366688984510732096688423493, 0.075039674810919952767043140916190, 0.149451349150580593145776339657697},
	{0.930157491355708226001207180059508, 0.054755896574351996031381300244580, 0},
	{0.973906528517171720077964012084452, 0.032558162307964727478818972459390, 0.066671344308688137593568809893332},
	{0.995657163025808080735527280689003, 0.011694638867371874278064396062192, 0},
}

const panelPoints = 2*len(kronrod) - 1

// segment is a stretch of a line on which the inner sum is smooth, as a map from [0, 1].
type segment struct {
	start, length float64
	// eased crowds the points towards both ends, which makes a square root there smooth.
	eased bool
}

// at returns the position and its derivative.
func (s segment) at(t float64) (x, stretch float64) {
	if s.eased {
		return s.start + s.length*t*t*(3-2*t), s.length * 6 * t * (1 - t)
	}
	return s.start + s.length*t, s.length
}

// sumSpans adds the spans of an outer axis to its total.
func (p *projection) sumSpans(k int) {
	l := &p.lines[k]
	l.splitsLeft = splitsPerLine
	for _, s := range l.spans {
		l.breaks = append(l.breaks[:0], s.hi)
		eased := p.findBreaks(k, s.lo, s.hi)
		slices.Sort(l.breaks)
		from := s.lo
		for _, to := range l.breaks {
			panels := math.Ceil((to - from) / panelWidth)
			for i := 0.0; i < panels; i++ {
				p.sumPanel(k, segment{from, to - from, eased}, (i+0.5)/panels, 0.5/panels, 0)
			}
			from = to
		}
	}
}

// sumPanel adds one panel of a segment to the total of axis k, in halves if its two rules disagree.
func (p *projection) sumPanel(k int, s segment, middle, half float64, depth int) {
	if p.stopped != nil {
		return
	}
	l, r := &p.lines[k], &p.region
	var fine tally
	var coarse [maxTerms]float64
	for i := 1 - len(kronrod); i < len(kronrod); i++ {
		point := &kronrod[max(i, -i)]
		x, stretch := s.at(middle + math.Copysign(half*point.x, float64(i)))
		inner := p.sample(k, x)
		for t := range r.distinct[k] {
			part, weight := &inner[r.inner(k, t)], half*stretch*l.weightsHere[t]
			coarse[t] += point.gauss * weight * part.mass
			weight *= point.weight
			fine[t].mass += weight * part.mass
			fine[t].quadratureError += math.Abs(weight) * part.quadratureError
			if p.wantSlopes {
				fine[t].addSlopes(weight, &part.slopes)
				fine[t].moment += weight * part.mass * (x - r.summands[t].centre[k])
			}
		}
	}
	if p.stopped == nil {
		p.stopped = p.space.Spend(float64(panelPoints) * pointWork)
	}
	settled := true
	for t := range r.distinct[k] {
		gap := math.Abs(fine[t].mass - coarse[t])
		if gap > p.accuracy*max(1/l.stakes[t], fine[t].mass) && gap > fine[t].quadratureError {
			settled = false
		}
		fine[t].quadratureError += gap
	}
	if !settled && l.splitsLeft > 0 && depth < deepestSplit {
		l.splitsLeft--
		p.sumPanel(k, s, middle-half/2, half/2, depth+1)
		p.sumPanel(k, s, middle+half/2, half/2, depth+1)
		return
	}
	for t := range r.distinct[k] {
		l.total[t].mass += fine[t].mass
		l.total[t].quadratureError += fine[t].quadratureError
		l.total[t].moment += fine[t].moment
		l.total[t].addSlopes(1, &fine[t].slopes)
	}
}
