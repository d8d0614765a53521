package smile

import (
	"reflect"
	"testing"

	"boundless/internal/models"
)

func TestArbitrageIsWhatNoModelCanHold(t *testing.T) {
	const call, put = models.Call, models.Put
	q := func(side models.Side, strike, expiry, bid, ask float64) Quote {
		return Quote{Vanilla: models.Vanilla{Side: side, Strike: strike}, Expiry: expiry, Bid: bid, Ask: ask}
	}
	market := func(rate, yield float64, dividends ...models.Dividend) models.Market {
		return models.Market{Rate: rate, Assets: []models.Asset{{Spot: 100, Yield: yield, Dividends: dividends}}}
	}
	plain, paying := market(0, 0), market(0, 0, models.Dividend{Time: 1.5, Amount: 10})
	one := func(kind string, quotes ...int) []Arbitrage { return []Arbitrage{{kind, quotes}} }
	for name, c := range map[string]struct {
		market             models.Market
		quotes             []Quote
		european, american []Arbitrage
	}{
		"a call that rises":   {plain, []Quote{q(call, 110, 1, 5.1, 5.2), q(call, 100, 1, 4.9, 5)}, one(Vertical, 1, 0), one(Vertical, 1, 0)},
		"a put that falls":    {plain, []Quote{q(put, 90, 1, 5.1, 5.2), q(put, 100, 1, 4.9, 5)}, one(Vertical, 0, 1), one(Vertical, 0, 1)},
		"spreads that touch":  {plain, []Quote{q(call, 100, 1, 4.9, 5), q(call, 110, 1, 5, 5.4)}, nil, nil},
		"a crossed quote":     {plain, []Quote{q(call, 100, 1, 4.9, 5), q(call, 110, 1, 6, 2)}, nil, nil},
		"wider than is paid":  {market(0.1, 0), []Quote{q(put, 150, 1, 49.9, 50), q(put, 160, 1, 59.9, 60)}, one(Vertical, 0, 1), nil},
		"a dear middle":       {plain, []Quote{q(call, 100, 1, 7, 8), q(call, 105, 1, 6.6, 7), q(call, 120, 1, 1, 2)}, one(Butterfly, 0, 1, 2), one(Butterfly, 0, 1, 2)},
		"concave mids alone":  {plain, []Quote{q(call, 100, 1, 7, 8), q(call, 105, 1, 6.4, 7), q(call, 120, 1, 1, 2)}, nil, nil},
		"across the forward":  {plain, []Quote{q(put, 90, 1, 2.9, 3), q(call, 100, 1, 8.5, 9), q(call, 110, 1, 2.9, 3)}, one(Butterfly, 0, 1, 2), nil},
		"a cheap later call":  {plain, []Quote{q(call, 100, 1, 8, 9), q(call, 100, 2, 7, 7.9)}, one(Calendar, 0, 1), one(Calendar, 0, 1)},
		"between two strikes": {plain, []Quote{q(put, 95, 1, 6, 7), q(put, 90, 2, 3, 4), q(put, 100, 2, 7, 7.9)}, one(Calendar, 0, 1, 2), one(Calendar, 0, 1, 2)},
		"after a dividend":    {paying, []Quote{q(call, 100, 1, 8, 9), q(call, 100, 2, 7, 7.9)}, nil, one(Calendar, 0, 1)},
		"less the dividend":   {paying, []Quote{q(call, 100, 1, 8, 9), q(call, 90, 2, 7, 7.9)}, one(Calendar, 0, 1), one(Calendar, 0, 1)},
		"a put and interest":  {market(0.1, 0), []Quote{q(put, 120, 1, 20, 21), q(put, 120, 2, 18, 19)}, nil, one(Calendar, 0, 1)},
		"a call and a yield":  {market(0, 0.1), []Quote{q(call, 80, 1, 20, 21), q(call, 80, 2, 18, 19)}, nil, one(Calendar, 0, 1)},
	} {
		for exercise, want := range map[models.Exercise][]Arbitrage{models.European: c.european, models.American: c.american} {
			ticket := shared.Pool().Enter(t.Context())
			j := &job{Problem: &Problem{Market: c.market, Exercise: exercise, Quotes: c.quotes}, ticket: ticket, budget: 1e9}
			if err := j.group(); err != nil {
				t.Fatal(err)
			}
			if got, err := j.arbitrage(); err != nil || !reflect.DeepEqual(got, want) {
				t.Errorf("%s, %v: got %v and %v, want %v", name, exercise, got, err, want)
			}
			ticket.Leave()
		}
	}
}
