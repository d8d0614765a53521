package portfolio

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"boundless/internal/models"
)

// family is the holdings that one contract's ladders serve. On a lognormal spot with no cash dividend, a vanilla of
// strike cK at the spot cS is worth c times that of strike K at S. So vanillas that differ only in strike are one family.
type family struct {
	// holding is the one that is solved. It has the highest strike, so that scaling never magnifies an error.
	*holding
	members []*holding
	// work is the least that all its scenarios take.
	work float64
}

// mostFamilySpots bounds the spots of a family's ladder, unless it has one member.
const mostFamilySpots = 1000

func (b *book) formFamilies() {
	open := map[string]*family{}
	for _, h := range b.holdings {
		if h.Units == 0 {
			continue
		}
		key := b.kinship(h)
		f := open[key]
		if key == "" || f == nil || (len(f.members)+1)*len(b.grid.spots) > mostFamilySpots {
			f = &family{holding: h}
			open[key], b.families = f, append(b.families, f)
		}
		if f.members = append(f.members, h); h.strike() > f.strike() {
			f.holding = h
		}
	}
}

// kinship is a text that the members of a family share. It is empty for a holding that does not scale, or that a formula serves.
func (b *book) kinship(h *holding) string {
	contract := *h.Contract
	vanilla, _ := contract.Payoff.(models.Vanilla)
	if vanilla.Strike == 0 || contract.Barrier != nil || h.Price != nil || b.Method.Grid != nil ||
		h.market.Model.Name() != models.ModelBlackScholes || h.market.Assets[0].HasCashDividend() ||
		(contract.Exercise == models.European && b.request(h).Method.Scheme == models.SchemeAuto) {
		return ""
	}
	contract.Payoff = models.Vanilla{Side: vanilla.Side}
	return terms(contract) + fmt.Sprint(given(h.Volatility))
}

// strike is 0 for anything but a vanilla.
func (h *holding) strike() float64 {
	vanilla, _ := h.Contract.Payoff.(models.Vanilla)
	return vanilla.Strike
}

// scale is the c that turns the solved contract into a member.
func (f *family) scale(member *holding) float64 {
	if member == f.holding {
		return 1
	}
	return member.strike() / f.strike()
}

// spots returns those at which the solved contract gives every member at these, ascending.
func (f *family) spots(wanted []float64) []float64 {
	if len(f.members) == 1 {
		return wanted
	}
	spots := make([]float64, 0, len(f.members)*len(wanted))
	for _, member := range f.members {
		scale := f.scale(member)
		for _, spot := range wanted {
			spots = append(spots, spot/scale)
		}
	}
	slices.Sort(spots)
	return slices.Compact(spots)
}

// live counts the ascending times that come before expiry.
func (h *holding) live(times []float64) int {
	return sort.Search(len(times), func(i int) bool { return !models.Later(h.Contract.Expiry, times[i]) })
}

// addLadder adds every member to the totals at these spots, from the solved contract's ladder after that many years.
func (f *family) addLadder(totals []Total, spots []float64, ladder []models.LadderPoint, years float64) {
	for _, member := range f.members {
		scale, at, unknown := f.scale(member), 0, 0.0
		if member.Price != nil {
			unknown = member.today.VolatilityError * member.greatestVega(years)
		}
		units, size := member.Units, math.Abs(member.Units)
		for i, spot := range spots {
			for scaled := spot / scale; ladder[at].Spot < scaled; {
				at++
			}
			point := &ladder[at]
			totals[i].add(Total{
				Value: units * scale * point.Price, Delta: units * point.Delta, Gamma: units * point.Gamma / scale,
				ValueError: size * (scale*point.ErrorEstimate + unknown), DeltaError: size * point.DeltaError, GammaError: size * point.GammaError / scale,
			})
		}
	}
}

// addExpired adds a holding that has expired to the totals of some days, each with these spots.
func (h *holding) addExpired(totals []Total, spots []float64) {
	if asian, ok := h.Contract.Payoff.(models.Asian); ok {
		h.addAveraged(asian, totals, spots)
		return
	}
	if note, ok := h.Contract.Payoff.(models.Autocallable); ok {
		h.addRedeemed(note, totals, spots)
		return
	}
	contract := h.Contract
	pieces := contract.Payoff.(models.Piecewise).AppendPieces(nil)
	for i, spot := range spots {
		var paid Total
		if barrier := contract.Barrier; barrier != nil && barrier.HitBy(contract.Expiry, spot) != barrier.KnockIn {
			paid.Value = h.Units * barrier.Rebate
		} else {
			delta, gamma := pieces[models.PieceAt(pieces, spot)].Derivatives(spot)
			paid = Total{Value: h.Units * contract.Payoff.Value(spots[i:i+1]), Delta: h.Units * delta, Gamma: h.Units * gamma}
		}
		paid.ValueError = sumRounding * math.Abs(paid.Value)
		for at := i; at < len(totals); at += len(spots) {
			totals[at].add(paid)
		}
	}
}

func (t *Total) add(other Total) {
	t.Value, t.Delta, t.Gamma = t.Value+other.Value, t.Delta+other.Delta, t.Gamma+other.Gamma
	t.ValueError, t.DeltaError, t.GammaError = t.ValueError+other.ValueError, t.DeltaError+other.DeltaError, t.GammaError+other.GammaError
}
