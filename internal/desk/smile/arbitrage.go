package smile

import (
	"cmp"
	"math"
	"slices"

	"boundless/internal/models"
)

// The kinds of arbitrage.
const (
	Vertical  = "vertical"
	Butterfly = "butterfly"
	Calendar  = "calendar"
)

// Arbitrage is a set of quotes that no model can hold at once, even within their spreads.
// One of them is bid above the most that the asks of the others let it be worth.
type Arbitrage struct {
	Kind string
	// Quotes are indices into the problem's, by expiry and then by strike.
	Quotes []int
}

// offer is the range that a quote leaves for the price of the call, or of the put, of its strike.
type offer struct {
	quote            int
	strike, bid, ask float64
}

// book is the offers of one side of one expiry.
//
// Its strikes are signed, so that on either side the price falls as they rise: a put's is minus its own.
type book struct {
	*expiry
	offers []offer
	// hull is the lower convex hull of the asks, as far as it falls. No price that is convex and falling lies above it.
	hull []offer
}

// arbitrage lists what is wrong with the quotes. Each bid is listed at most once within its expiry, and once against later ones.
func (j *job) arbitrage() (found []Arbitrage, err error) {
	const offerWork = 10
	listed := map[[3]int]bool{}
	list := func(kind string, quotes ...int) {
		slices.SortFunc(quotes, j.compare)
		key := [3]int{-1, -1, -1}
		if copy(key[:], quotes); !listed[key] { // parity can show one fault on both sides
			listed[key], found = true, append(found, Arbitrage{kind, quotes})
		}
	}
	for _, side := range [...]models.Side{models.Call, models.Put} {
		books := make([]book, len(j.expiries))
		for k, e := range j.expiries {
			books[k] = j.book(e, side)
		}
		for k := range books {
			if err := j.spend(offerWork * float64((len(books[k].offers)+len(j.Market.Assets[0].Dividends))*(len(books)-k+20))); err != nil {
				return nil, err
			}
			j.checkStrikes(&books[k], list)
			if !j.OwnFutures || j.Exercise == models.European { // an American on a later future pays something else
				j.checkCalendar(books[k:], side, list)
			}
		}
	}
	slices.SortStableFunc(found, func(a, b Arbitrage) int { return j.compare(a.Quotes[0], b.Quotes[0]) })
	return found, nil
}

// book collects a side's offers. Where the forward is certain, a European strike that is
// quoted on the other side alone counts too, by parity.
func (j *job) book(e *expiry, side models.Side) book {
	b, quoted := book{expiry: e}, map[float64]bool{}
	parity := j.Exercise == models.European && !j.ImpliedForwards && !j.Market.Assets[0].HasCashDividend()
	for _, of := range [...]models.Side{side, -side} {
		for _, i := range e.quotes {
			q := &j.Quotes[i]
			if q.Side != of || !q.twoSided() && q.Price == 0 || of != side && (!parity || quoted[q.Strike]) {
				continue
			}
			o, shift := offer{i, float64(side) * q.Strike, q.Price, q.Price}, 0.0
			if q.twoSided() {
				o.bid, o.ask = q.Bid, q.Ask
			}
			if of == side {
				quoted[q.Strike] = true
			} else {
				shift = float64(side) * e.discount * (e.forward - q.Strike)
			}
			slack := q.PriceError + 1e-11*(e.forward+q.Strike) // the second is for rounding
			o.bid, o.ask = o.bid+shift-slack, o.ask+shift+slack
			b.offers = append(b.offers, o)
		}
	}
	slices.SortStableFunc(b.offers, func(a, b offer) int { return cmp.Or(cmp.Compare(a.strike, b.strike), cmp.Compare(a.ask, b.ask)) })
	for _, o := range b.offers {
		n := len(b.hull)
		if n > 0 && o.ask >= b.hull[n-1].ask {
			continue
		}
		for n > 1 && b.hull[n-1].ask > chord(b.hull[n-2], o, b.hull[n-1].strike) {
			n--
		}
		b.hull = append(b.hull[:n], o)
	}
	return b
}

// chord is the cost of the mix of two asks that pays at least what the option of a strike between them does.
func chord(left, right offer, strike float64) float64 {
	return left.ask + (right.ask-left.ask)*(strike-left.strike)/(right.strike-left.strike)
}

// cover returns the asks that dominate the option of a strike most cheaply, if that costs less than the bid.
// It prefers one ask to two.
func (b *book) cover(strike, bid float64) []int {
	right, exact := slices.BinarySearchFunc(b.hull, strike, func(o offer, strike float64) int { return cmp.Compare(o.strike, strike) })
	if exact {
		right++
	}
	switch {
	case right == 0:
		return nil
	case b.hull[right-1].ask < bid:
		return []int{b.hull[right-1].quote}
	case right < len(b.hull) && chord(b.hull[right-1], b.hull[right], strike) < bid:
		return []int{b.hull[right-1].quote, b.hull[right].quote}
	}
	return nil
}

// checkStrikes holds a book to what is true of Europeans and Americans alike: the price is convex in the
// strike, and falls with it no faster than the worth of the money, whenever that may be paid.
func (j *job) checkStrikes(b *book, list func(string, ...int)) {
	steepest := b.discount
	if j.Exercise == models.American {
		steepest = max(steepest, 1)
		for _, point := range j.Market.RateCurve {
			steepest = max(steepest, math.Exp(-j.Market.Interest(min(point.Time, b.time))))
		}
	}
	cheapest := offer{ask: math.Inf(1)} // of those further out of the money, with the difference of the strikes
	for _, o := range slices.Backward(b.offers) {
		cost := cheapest.ask + steepest*(cheapest.strike-o.strike)
		switch cover := b.cover(o.strike, o.bid); {
		case len(cover) == 1:
			list(Vertical, o.quote, cover[0])
		case cost < o.bid:
			list(Vertical, o.quote, cheapest.quote)
		case cover != nil:
			list(Butterfly, append(cover, o.quote)...)
		}
		if o.ask < cost {
			cheapest = o
		}
	}
}

// checkCalendar holds each bid of the first book against the nearest later book that covers it for less.
//
// An American is covered by a later one of its own strike. For a European, let the later forward be growth * S - paid
// when the spot at the first expiry is S. By Jensen's inequality a later call struck at growth * K - paid covers growth
// calls struck at K. So does a put, but for the dividends that a worthless asset does not pay.
func (j *job) checkCalendar(books []book, side models.Side, list func(string, ...int)) {
	first, m := &books[0], &j.Market
	open := slices.DeleteFunc(slices.Clone(first.offers), func(o offer) bool { return o.bid <= 0 })
	for k := 1; k < len(books); k++ {
		later := &books[k]
		growth, paid := math.Exp(m.Growth(0, later.time)-m.Growth(0, first.time)), 0.0
		for _, d := range m.Assets[0].Dividends {
			if d.Time > first.time && d.Time <= later.time {
				growth, paid = growth*(1-d.Fraction), paid*(1-d.Fraction)+d.Amount*math.Exp(m.Growth(0, later.time)-m.Growth(0, d.Time))
			}
		}
		open = slices.DeleteFunc(open, func(o offer) bool {
			strike, count := o.strike, 1.0
			if j.Exercise == models.European {
				if strike, count = growth*o.strike-float64(side)*paid, growth*later.discount/first.discount; float64(side)*strike <= 0 {
					return false
				}
				if side == models.Put {
					count *= strike / (growth * o.strike)
				}
			}
			cover := later.cover(strike, count*o.bid)
			if cover != nil {
				list(Calendar, append(cover, o.quote)...)
			}
			return cover != nil
		})
	}
}
