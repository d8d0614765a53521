package main

// deskRequest is a chain's, a fit's or a portfolio's.
func (d *dice) deskRequest(route string) object {
	d.spot, d.expiry = pick(d, 100, 100, 2e-5, d.between(1, 1000)), pick(d, 1, d.between(0.01, 3), d.between(1e-6, 30))
	request := object{"market": d.market(1)}
	d.maybe(0.3, request, "greeks", pick(d, []string{}, []string{"gamma"}, []string{"vanna", "decay"}))
	d.maybe(0.2, request, "method", d.method())
	if route == "portfolio" {
		request["positions"] = list(1+d.IntN(4), func() object {
			position := object{"quantity": d.between(-5, 5), "option": d.option(1)}
			d.maybe(0.3, position, "volatility", d.volatility())
			return position
		})
		shifts := func() []float64 { return list(1+d.IntN(3), func() float64 { return d.between(-0.3, 0.3) }) }
		request["scenarios"] = object{"spot_shifts": shifts(), "volatility_shifts": shifts(), "days": []float64{0, 365 * d.time()}}
		return request
	}
	expiries := []float64{d.expiry, d.time()}
	request["exercise"] = pick(d, "european", "american")
	d.maybe(0.3, request, "imply_yield", true)
	request["quotes"] = list(1+d.IntN(pick(d, 4, 60)), func() object {
		quote := object{"type": pick(d, "call", "put"), "strike": pick(d, d.spot, d.level()), "expiry": pick(d, expiries...)}
		for _, name := range []string{"bid", "ask", "price"} {
			d.maybe(0.5, quote, name, d.between(0, 0.3*d.spot))
		}
		d.maybe(0.3, quote, "volatility", d.volatility())
		return quote
	})
	return request
}
