package api

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"boundless/internal/api/wire"
)

// variations are requests in which each value written as <one|other> must change the answer.
// The name before such a value is the field that it tests.
var variations = map[string][]string{
	"/v1/price": {
		`{"option": {"payoff": "autocallable", "expiry": 1, "notional": <100|50>, "initial_spots": <[100]|[110]>, "memory": true, "missed_coupons": <0.01|0.02>,
		             "observations": [{"time": <0.5|0.6>, "coupon": <0.02|0.03>, "coupon_level": <0.8|0.7>, "call_level": <1|0.9>, "call_coupon": <0.01|0.02>}],
		             "knock_in": {"level": <0.7|0.6>, "hit": <false|true>, "monitoring_count": <4|6>}, "put_strike": <1|0.9>, "final_coupon": <0.1|0.2>}, ` + plainMarket + `}`,
		`{"option": {"payoff": "autocallable", "expiry": 1, "notional": 100, "initial_spots": [100], "memory": <true|false>, "knock_in": {"level": 0.7},
		             "observations": [{"time": 0.5, "coupon": 0.02, "coupon_level": 0.8}, {"time": 1, "coupon": 0.02}]}, ` + plainMarket + `}`,
		`{"id": <"a"|"b">, "greeks": <["vega"]|["rho"]>, "greek_units": <"plain"|"trader">, "compare": <true|false>,
		  "option": {"type": <"call"|"put">, "payoff": <"vanilla"|"asset_or_nothing">, "strike": <100|101>, "expiry": <1|2>,
		             "exercise": <"european"|"american">},
		  "market": {"spot": <100|101>, "volatility": <0.3|0.2>, "rate": <0.03|0.04>, "dividend_yield": <0.05|0.02>},
		  "method": {"scheme": <"cone"|"adaptive">, "tolerance": <1e-3|1e-8>}}`,
		`{"option": {"type": "call", "payoff": "cash_or_nothing", "cash": <1|2>, "strike": 100, "expiry_date": <"2027-06-01"|"2027-07-01">,
		             "exercise": "bermudan", "exercise_dates": <["2027-03-01"]|["2027-04-01"]>},
		  "market": {"valuation_date": <"2027-01-01"|"2027-01-09">, "spot": 100, "volatility": 0.3, "rate": 0.03,
		             "dividends": [{"date": <"2027-02-01"|"2027-05-01">, "amount": <1|2>}, {"time": <0.1|0.3>, "fraction": <0.01|0.02>}]}}`,
		`{"option": {"type": "put", "payoff": "power", "power": <1|1.1>, "strike": 100, "expiry": 1, "exercise": "bermudan", "exercise_times": <[0.3]|[0.6]>},
		  "market": {"spot": 100, "rate_curve": [{"time": <0.5|0.2>, "rate": <0.03|0.04>}, {"time": 2, "rate": 0.06}],
		             "volatility_curve": [{"time": <0.5|0.2>, "volatility": <0.3|0.2>}, {"time": 2, "volatility": 0.4}]}}`,
		`{"option": {"type": "put", "strike": 120, "expiry": 1, "exercise": "american", "exercise_from": <0.1|0.6>},
		  "market": {"spot": 100, "rate": 0.05, "local_volatility": {"times": <[0, 1]|[0, 2]>, "spots": <[80, 120]|[70, 120]>,
		             "values": <[[0.3, 0.2], [0.2, 0.2]]|[[0.3, 0.2], [0.2, 0.3]]>}}, "greeks": [], "method": {"tolerance": 0.01}}`,
		`{"option": {"payoff": "custom", "points": [{"spot": <90|95>, "value": <0|1>}, {"spot": 110, "value": 5}], "expiry": 1,
		             "barrier": {"knock": <"out"|"in">, "lower": <80|85>, "upper": <130|140>, "rebate": <1|2>, "monitoring_times": <[0.5]|[0.7]>}}, ` + plainMarket + `}`,
		`{"option": {"type": "call", "payoff": "max", "strikes": <[100, 90]|[100, 95]>, "expiry": 1},
		  "market": {"rate": 0.03, "correlation": <0.5|0.2>, "assets": [{"spot": <100|101>, "volatility": <0.3|0.2>, "dividend_yield": <0.01|0.05>},
		             {"spot": <90|91>, "volatility": <0.2|0.3>, "dividend_yield": <0.02|0.04>}]}}`,
		`{"option": {"type": "call", "payoff": "basket", "weights": <[1, -1]|[1, -0.9]>, "strike": 5, "expiry": 1},
		  "market": {"rate": 0.03, "correlations": <[[1, 0.5], [0.5, 1]]|[[1, 0], [0, 1]]>, ` + twoAssets + `}}`,
		`{` + plainOption + `, "market": {"spot": 100, "volatility": 0.3, "rate": 0.03, "fractional_order": <0.9|0.7>}, "greeks": [],
		  "method": {"grid": {"step": <2|4>, "time_steps": <200|300>}}}`,
		`{"option": {"type": "put", "strike": 110, "expiry": 1, "exercise": "american", "exercise_from_date": <"2027-02-01"|"2027-06-01">,
		             "barrier": {"knock": "out", "upper": 130, "monitoring_dates": <["2027-03-01"]|["2027-09-01"]>}},
		  "market": {"valuation_date": "2027-01-01", "spot": 100, "rate": 0.05, "dividend_yield_curve": [{"date": <"2027-05-01"|"2027-08-01">, "yield": <0.01|0.02>},
		             {"time": 2, "yield": 0.03}], "local_volatility": {"dates": <["2027-01-01", "2027-07-01"]|["2027-01-01", "2028-01-01"]>,
		             "spots": [100], "values": [[0.3], [0.2]]}}, "greeks": [], "method": {"tolerance": 0.01}}`,
		`{` + plainOption + `, "market": {"spot": 100, "volatility": 0.3, "rate": 0.03, "underlying": <"future"|"spot">},
		  "method": {"greeks_by": <"bumps"|null>, "greek_tolerance": <1e-3|1e-8>}}`,
		`{` + plainOption + `, "market": {"spot": 100, "rate": 0.03, "heston": {"variance": <0.04|0.05>, "long_run_variance": <0.04|0.06>,
		  "mean_reversion": <1|2>, "volatility_of_variance": <0.3|0.5>, "correlation": <-0.5|0>}}, "greeks": [], "method": {"tolerance": 0.01}}`,
		`{"option": {"type": "put", "strike": 100, "expiry": 1, "barrier": {"knock": "out", "lower": 80, "from": <0.2|0.6>, "until": <0.7|0.8>}}, "greeks": [], ` + plainMarket + `}`,
		`{"option": {"type": "put", "strike": 100, "expiry": 1, "barrier": {"knock": "in", "lower": 80, "monitoring_count": <4|5>}}, "greeks": [], ` + plainMarket + `}`,
		`{"option": {"type": "put", "strike": 100, "expiry": 1,
		             "barrier": {"knock": "out", "lower": 80, "from_date": <"2027-02-01"|"2027-06-01">, "until_date": <"2027-07-01"|"2027-08-01">}},
		  "market": {"valuation_date": "2027-01-01", "spot": 100, "volatility": 0.3, "rate": 0.03}, "greeks": []}`,
		`{"option": {"payoff": "asset_or_nothing", "type": "call", "strike": 100, "expiry": 1}, "greeks": [], "method": {"tolerance": 0.5},
		  "market": {"spot": 100, "rate": 0.03, "volatility_range": {"lower": <0.2|0.1>, "upper": <0.3|0.4>, "side": <"bid"|"ask">}}}`,
		`{` + plainOption + `, "greeks": [], "method": {"tolerance": 0.1},
		  "market": {"spot": 100, "rate": 0.03, "volatility": 0.3, "transaction_costs": {"rate": <0.01|0.02>, "rehedge_interval": <0.02|0.1>, "side": <"bid"|"ask">}}}`,
		`{"option": {"payoff": "bond", "type": "put", "strike": 100, "expiry": 1,
		             "cash_flows": [{"time": <2|2.5>, "amount": <3|4>}, {"date": <"2030-01-01"|"2031-01-01">, "amount": 103}]},
		  "market": {"valuation_date": "2027-01-01", "rate": 0.03, "hull_white": {"mean_reversion": <0.05|0>, "volatility": <0.01|0.02>}}}`,
		`{"option": {"type": "put", "payoff": "average_price", "strike": 100, "expiry": 1, "average": <"arithmetic"|"geometric">,
		             "fixing_count": <4|5>, "past_fixings": <[90]|[95]>}, "greeks": [], ` + plainMarket + `}`,
		`{"option": {"type": "put", "payoff": "average_strike", "expiry": 1, "fixing_times": <[0.5, 1]|[0.5, 0.5, 1]>}, "greeks": [], ` + plainMarket + `}`,
		`{"option": {"type": "call", "payoff": "average_strike", "expiry": 1, "fixing_dates": <["2027-02-01"]|["2027-06-01"]>},
		  "market": {"valuation_date": "2027-01-01", "spot": 100, "volatility": 0.3, "rate": 0.03}, "greeks": []}`,
		callWith(`"method": {"scheme": "explicit", "grid": {"step": 2, "uniform_to": <110|130>, "safety": <0.9|0.5>}}`),
		callWith(`"method": {"scheme": "adaptive", "grid": {"step": 2, "growth": <0.05|0.1>, "domain": <300|200>}}`),
		`{` + maxCall + `, "method": {"scheme": "splitting", "grid": {"step": 5, "domain": 200, "boundary": <"linear"|"payoff_consistent">}}}`,
		`{` + maxCall + `, "method": {"scheme": "explicit", "grid": {"step": 5, "stencil": <"symmetric"|"forward">}}}`,
	},
	"/v1/implied-volatility": {`{` + plainOption + `, "market": {"spot": 100, "rate": 0.03}, "price": <13|14>,
		"method": {"tolerance": 0.1, "volatility_tolerance": <1e-2|1e-9>}}`},
	"/v1/portfolio": {`{"id": <"a"|"b">, "greeks": <["vega"]|["rho"]>, "greek_units": <"plain"|"trader">, "method": {"scheme": <"auto"|"cone">},
		"market": {"spot": 100, "rate": 0.03, "volatility": <0.3|0.2>},
		"positions": [{"id": <"1"|"2">, "quantity": <1|-1>, "multiplier": <100|10>, "volatility": <0.3|0.2>, ` + plainOption + `},
		              {"quantity": 2, "price": <13|14>, ` + plainOption + `}, {"quantity": 3, ` + plainOption + `}],
		"scenarios": {"spot_shifts": <[0.1]|[0.2]>, "volatility_shifts": <[0.1]|[0.2]>, "days": <[1]|[2]>}}`},
	"/v1/chain": {`{"id": <"a"|"b">, "exercise": <"american"|"european">, "imply_yield": <true|false>, "premium": <"money"|"underlying">,
		"expiry_time": <"16:00"|"09:00">, "time_zone": <"UTC"|"Asia/Tokyo">, "expiry_time_by_root": <{"X": "01:00"}|{"X": "02:00"}>,
		"date_order": <"mdy"|"dmy">, "volatility_unit": <"percent"|"fraction">, "greeks": <["vega"]|["rho"]>, "greek_units": <"plain"|"trader">,
		"method": {"scheme": <"auto"|"cone">}, "market": {"valuation_date": "2027-01-01", "rate": 0.03},
		"quotes": [{"symbol": <"X270319C00100000"|"X270319C00101000">, "bid": <4|4.1>, "ask": <5|5.1>, "underlying_price": <100|101>},
		           {"symbol": "X270319P00100000", "price": <4|4.1>, "underlying_price": 100},
		           {"id": <"1"|"2">, "type": "put", "strike": 90, "expiry_date": "03/04/2027", "volatility": <30|20>, "underlying_price": 100}]}`},
	"/v1/local-volatility": {`{"id": <"a"|"b">, "exercise": <"american"|"european">, "imply_yield": <true|false>,
		"greeks": <["vega"]|["rho"]>, "greek_units": <"plain"|"trader">, "method": {"scheme": <"auto"|"cone">, "tolerance": <1e-2|1e-5>},
		"market": {"spot": <100|101>, "rate": <0.03|0.04>, "dividends": [{"time": 2, "amount": <1|2>}]},
		"quotes": [{"type": "call", "strike": 100, "expiry": 0.2, "bid": <4|4.1>, "ask": <5|5.1>}, {"type": "put", "strike": 100, "expiry": 0.2, "price": <4|4.1>},
		           {"type": "put", "strike": 90, "expiry": 0.5, "volatility": <0.3|0.25>}]}`},
	"/v1/ladder":      {callWith(`"spots": <[90]|[95]>`)},
	"/v1/convergence": {callWith(`"levels": <2|3>`)},
}

const (
	twoAssets = `"assets": [{"spot": 100, "volatility": 0.3}, {"spot": 100, "volatility": 0.3}]`
	maxCall   = `"option": {"type": "call", "payoff": "max", "strike": 100, "expiry": 0.1}, "greeks": [],
		"market": {"rate": 0.03, "correlation": -0.2, ` + twoAssets + `}`
)

var (
	variation = regexp.MustCompile(`"(\w+)": <([^|]*)\|([^>]*)>`)
	// container matches a field that holds objects, whose own fields are then varied.
	container = regexp.MustCompile(`"(\w+)": \[?\{`)
	timing    = regexp.MustCompile(`"elapsed_seconds":[^,}]*`)
)

// vary takes the other value at the variation of that index, and the first at all others.
func vary(template string, index int) string {
	at := -1
	return variation.ReplaceAllStringFunc(template, func(match string) string {
		parts := variation.FindStringSubmatch(match)
		if at++; at == index {
			parts[2] = parts[3]
		}
		return fmt.Sprintf("%q: %s", parts[1], parts[2])
	})
}

func TestEveryRequestFieldChangesTheAnswer(t *testing.T) {
	s, tested := New(Config{}), map[string]bool{"requests": true, "columns": true} // see TestColumnsOverrideTheHeaders
	answer := func(path, body string) string {
		got := post(s, path, body)
		if got.Code != http.StatusOK || !json.Valid(got.Body.Bytes()) {
			t.Fatalf("%s\ngave status %d: %s", body, got.Code, got.Body)
		}
		return timing.ReplaceAllString(got.Body.String(), "")
	}
	for _, path := range slices.Sorted(maps.Keys(variations)) {
		for _, template := range variations[path] {
			usual := answer(path, vary(template, -1))
			for i, match := range variation.FindAllStringSubmatch(template, -1) {
				if tested[match[1]] = true; answer(path, vary(template, i)) == usual {
					t.Errorf("%s changes nothing in %s", match[0], strings.Join(strings.Fields(template), " "))
				}
			}
			for _, match := range container.FindAllStringSubmatch(template, -1) {
				tested[match[1]] = true
			}
		}
	}
	for _, shape := range wire.Shapes() {
		for _, name := range shape.Names() {
			if !tested[name] {
				t.Errorf("no variation tries %s.%s", shape.Name, name)
			}
		}
	}
}
