package main

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"

	"boundless/bench/rig"
)

type object = map[string]any

// dice draws requests that are mostly valid, so that they reach the solvers,
// with a value at or past the edge of its range here and there.
type dice struct {
	*rand.Rand
	// wild is the chance that a number is an extreme one.
	wild         float64
	spot, expiry float64
}

var extremes = []float64{0, 5e-324, 1e-300, 1e-100, 1e-16, 1e-9, 1e-4, 0.999999999, 1, -1, 5, 100, 1e6, 1e15, 1e100, math.MaxFloat64}

func pick[T any](d *dice, choices ...T) T { return choices[d.IntN(len(choices))] }

func (d *dice) chance(p float64) bool { return d.Float64() < p }

func (d *dice) between(low, high float64) float64 {
	if d.chance(d.wild) {
		return pick(d, append(extremes[:len(extremes):len(extremes)], low, high)...)
	}
	return low + (high-low)*d.Float64()
}

func (d *dice) level() float64      { return d.between(0.5*d.spot, 1.6*d.spot) }
func (d *dice) time() float64       { return d.between(0, d.expiry) }
func (d *dice) volatility() float64 { return d.between(0.01, pick(d, 0.6, 0.6, 5)) }
func (d *dice) rate() float64       { return d.between(-1, 1) * pick(d, 0.1, 0.1, 1) }

func (d *dice) maybe(p float64, in object, name string, value any) {
	if d.chance(p) {
		in[name] = value
	}
}

func list[T any](n int, draw func() T) []T {
	values := make([]T, n)
	for i := range values {
		values[i] = draw()
	}
	return values
}

func (d *dice) rising(draw func() float64) []float64 {
	return slices.Sorted(slices.Values(list(2+d.IntN(pick(d, 3, 3, 40)), draw)))
}

// points is a list of objects whose key rises.
func (d *dice) points(key string, keys func() float64, name string, values func() float64) (points []object) {
	for _, at := range d.rising(keys) {
		points = append(points, object{key: at, name: values()})
	}
	return points
}

func randomRequest(random *rand.Rand) rig.Request {
	d := &dice{Rand: random}
	d.wild = pick(d, 0, 0.03, 0.15)
	route := pick(d, "price", "price", "price", "price", "implied-volatility", "ladder", "convergence")
	draw := d.request
	if d.chance(0.1) {
		route, draw = pick(d, "chain", "portfolio", "local-volatility"), d.deskRequest
	}
	next := func(*rand.Rand) rig.Request {
		body, err := json.Marshal(draw(route))
		if err != nil {
			body = []byte("1e999") // a product of extremes overflowed
		}
		return rig.Request{Path: "/v1/" + route, Body: body}
	}
	if (route == "price" || route == "implied-volatility") && d.chance(0.05) {
		next = rig.Batch(1+d.IntN(5), next)
	}
	request := next(random)
	if d.chance(0.1) {
		request.Body = d.damage(request.Body)
	}
	return request
}

// damage cuts, repeats or overwrites a stretch of the body.
func (d *dice) damage(body []byte) []byte {
	from := d.IntN(len(body))
	to := min(from+d.IntN(20), len(body))
	insert := pick(d, "", string(body[from:to])+string(body[from:to]), "null", "[[[[", `"\ud800`, "\x00\xff", "-", "e999", "{}")
	return slices.Concat(body[:from], []byte(insert), body[to:])
}

func (d *dice) request(route string) object {
	d.spot = pick(d, 100, 100, 100, 2e-5, 95_000, d.between(1, 1000))
	d.expiry = pick(d, 1, d.between(0.01, 3), d.between(0.01, 3), d.between(1e-6, 100))
	assets := pick(d, 1, 1, 1, 1, 1, 2, 2, 3)
	if route == "implied-volatility" {
		assets = 1
	}
	option, market := d.option(assets), d.market(assets)
	request := object{"option": option, "market": market}
	switch route {
	case "implied-volatility":
		for _, name := range []string{"volatility", "volatility_curve", "local_volatility"} {
			delete(market, name)
		}
		request["price"] = d.between(0, 0.5*d.spot)
	case "ladder":
		request["spots"] = d.rising(d.level)
	case "convergence":
		request["levels"] = pick(d, 2, 3, 4, 6, 1000)
	}
	d.maybe(0.4, request, "greeks", pick(d, []string{}, []string{"gamma"}, []string{"vega", "theta"}))
	d.maybe(0.1, request, "greek_units", "trader")
	d.maybe(0.1, request, "compare", true)
	d.maybe(0.4, request, "method", d.method())
	return request
}

func (d *dice) option(assets int) object {
	payoff := pick(d, "max", "min", "basket", "cash_or_nothing")
	if assets == 1 {
		payoff = pick(d, "vanilla", "vanilla", "vanilla", "cash_or_nothing", "asset_or_nothing", "power", "powered", "custom")
	}
	option := object{"payoff": payoff, "type": pick(d, "call", "put"), "strike": d.level(), "expiry": d.expiry}
	switch payoff {
	case "cash_or_nothing":
		option["cash"] = d.between(1, 100)
	case "power", "powered":
		option["power"] = d.between(0.1, pick(d, 3.0, 20))
	case "basket":
		option["weights"] = list(assets, func() float64 { return d.between(-1, 2) })
	case "custom":
		option = object{"payoff": payoff, "expiry": d.expiry, "points": d.points("spot", d.level, "value", d.level)}
	}
	switch d.IntN(8) {
	case 0, 1:
		option["exercise"] = "american"
		d.maybe(0.2, option, "exercise_from", d.time())
	case 2:
		option["exercise"], option["exercise_times"] = "bermudan", d.rising(d.time)
	}
	if assets == 1 && d.chance(0.2) {
		barrier := object{"knock": pick(d, "in", "out", "out")}
		d.maybe(0.7, barrier, "lower", d.spot*d.between(0.3, 1.02))
		d.maybe(0.7, barrier, "upper", d.spot*d.between(0.98, 3))
		d.maybe(0.3, barrier, "rebate", d.level())
		d.maybe(0.3, barrier, "monitoring_times", d.rising(d.time))
		option["barrier"] = barrier
	}
	return option
}

func (d *dice) market(assets int) object {
	asset := func() object {
		return object{"spot": d.level(), "volatility": d.volatility(), "dividend_yield": pick(d, 0, d.rate())}
	}
	if assets > 1 {
		return object{"assets": list(assets, asset), "rate": d.rate(), "correlation": pick(d, d.between(-0.5, 1), d.between(-1, 1), 1, -1, 0)}
	}
	market := asset()
	market["spot"], market["rate"] = d.spot, d.rate()
	switch d.IntN(14) {
	case 0:
		delete(market, "rate")
		market["rate_curve"] = d.points("time", d.time, "rate", d.rate)
	case 1:
		delete(market, "volatility")
		rising := d.volatility()
		market["volatility_curve"] = d.points("time", d.time, "volatility", func() float64 { rising *= d.between(1, 1.05); return rising })
	case 2:
		delete(market, "volatility")
		times, spots := d.rising(d.time), d.rising(d.level)
		values := list(len(times), func() []float64 { return list(len(spots), d.volatility) })
		market["local_volatility"] = object{"times": times, "spots": spots, "values": values}
	case 3:
		market["fractional_order"] = d.between(0.05, 1)
	}
	d.maybe(0.15, market, "dividends", d.points("time", d.time, "amount", func() float64 { return d.between(0, d.spot/10) }))
	d.maybe(0.05, market, "dividends", d.points("time", d.time, "fraction", func() float64 { return d.between(0, 0.1) }))
	return market
}

func (d *dice) method() object {
	name := pick(d, "cone", "cone", "explicit", "saulyev", "adaptive", "splitting", "analytic")
	method := object{"scheme": name}
	if d.chance(0.6) {
		d.maybe(0.6, method, "tolerance", d.spot*math.Pow(10, d.between(-9, -1)))
		return method
	}
	grid := object{}
	d.maybe(0.6, grid, "time_steps", pick(d, 1, 2, 3, 50, 1000, 20_000, 1<<31, 1<<62))
	if name != "cone" {
		d.maybe(0.7, grid, "step", d.spot*d.between(0.005, 0.1))
		for _, field := range []struct {
			name  string
			value any
		}{
			{"uniform_to", d.level()}, {"domain", 3 * d.level()}, {"safety", d.between(0.1, 1)}, {"growth", d.between(0, 1)},
			{"boundary", "linear"}, {"stencil", "forward"},
		} {
			d.maybe(0.1, grid, field.name, field.value)
		}
	}
	method["grid"] = grid
	return method
}
