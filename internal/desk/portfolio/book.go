package portfolio

import (
	"fmt"
	"slices"
	"sort"
	"sync/atomic"

	"boundless/internal/engine"
	"boundless/internal/engine/pool"
	"boundless/internal/models"
)

// book is a request on its way to its result.
type book struct {
	*Request
	engine *engine.Engine
	ticket *pool.Ticket
	// holdings are the distinct options, in the order of their first positions. shares is the net of the underlying.
	holdings []*holding
	shares   float64
	// grid and families are set if there are scenarios.
	grid     grid
	families []*family
	// spent is the work done so far, in nanoseconds.
	spent  atomic.Int64
	result Result
}

// holding is all the positions in one option at one volatility or price.
type holding struct {
	// Position is the first of them, with the net of their units, and index its place in the request.
	Position
	index int
	// market has the holding's own model, and the dividends up to its expiry.
	market models.Market
	// inMarketModel is true if that model is the request's.
	inMarketModel bool
	// work is the least that today's value takes.
	work  float64
	today Unit
}

// guessedVolatility stands in for an implied one while the work is estimated.
const guessedVolatility = 0.3

func newBook(e *engine.Engine, ticket *pool.Ticket, request *Request) *book {
	b := &book{Request: request, engine: e, ticket: ticket}
	b.result.Estimated, b.result.Units = request.Method.Grid == nil, make([]*Unit, len(request.Positions))
	underlying := &Unit{
		Value:  models.Valuation{Price: request.Market.Assets[0].Spot, Greeks: models.Greeks{Known: request.Greeks, Deltas: models.Vector{1}}},
		Errors: models.Valuation{Greeks: models.Greeks{Known: request.Greeks}},
	}
	known := map[string]*holding{}
	for i, position := range request.Positions {
		if position.Contract == nil {
			b.shares, b.result.Units[i] = b.shares+position.Units, underlying
			continue
		}
		key := terms(*position.Contract) + fmt.Sprint(given(position.Volatility), given(position.Price))
		h := known[key]
		if h == nil {
			h = b.newHolding(position, i)
			known[key], b.holdings = h, append(b.holdings, h)
		} else {
			h.Units += position.Units
		}
		b.result.Units[i] = &h.today
	}
	if request.Scenarios != nil {
		b.grid = newGrid(request.Scenarios, request.Market.Assets[0].Spot)
		b.formFamilies()
	}
	return b
}

// terms is a text that only equal contracts share.
func terms(c models.Contract) string {
	barrier := given(c.Barrier)
	c.Barrier = nil
	return fmt.Sprint(c.Payoff.Name(), c, barrier)
}

func given[T any](value *T) any {
	if value == nil {
		return nil
	}
	return *value
}

func (b *book) newHolding(position Position, index int) *holding {
	h := &holding{Position: position, index: index, market: *b.Market.Clone()}
	switch {
	case h.Volatility != nil:
		h.setVolatility(*h.Volatility)
	case h.Price != nil:
		h.setVolatility(guessedVolatility)
	default:
		h.inMarketModel = true
	}
	asset, expiry := &h.market.Assets[0], h.Contract.Expiry
	count := sort.Search(len(asset.Dividends), func(i int) bool { return models.Later(asset.Dividends[i].Time, expiry) })
	if asset.Dividends = asset.Dividends[:count]; count > 0 && asset.Dividends[count-1].Time > expiry { // by rounding alone
		asset.Dividends = slices.Clone(asset.Dividends)
		for i := range asset.Dividends {
			asset.Dividends[i].Time = min(asset.Dividends[i].Time, expiry)
		}
	}
	return h
}

// setVolatility puts a constant in the place of the market's volatility. A fractional order stays.
func (h *holding) setVolatility(volatility float64) {
	if fractional, ok := h.market.Model.(models.Fractional); ok {
		h.market.Model = models.Fractional{Diffusion: models.Flat(volatility), Order: fractional.Order}
	} else {
		h.market.Model = models.Flat(volatility)
	}
}

// request is the question about one unit of a holding today.
func (b *book) request(h *holding) *models.Request {
	request := &models.Request{Contract: *h.Contract, Market: h.market, Method: b.Method, Greeks: b.Greeks}
	if request.Method.Scheme == "" && request.Method.Grid == nil {
		request.Method.Scheme = models.SchemeAuto
	}
	return request
}

// scenarioSlack is how many times the usual default tolerance a scenario's is.
const scenarioSlack = 10

// scenarioRequest is the question about one unit in the scenarios, before any shift.
func (b *book) scenarioRequest(h *holding) *models.Request {
	request := b.request(h)
	request.Greeks, request.Method.Slack = b.Greeks&(models.Delta|models.Gamma), scenarioSlack
	return request
}
