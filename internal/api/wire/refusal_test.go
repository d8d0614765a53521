package wire

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"boundless/internal/models"
)

// refusals pairs bad requests with exactly the pointers that they earn, and a phrase from the details.
var refusals = []struct {
	question         Question
	text             string
	pointers, phrase string
}{
	{Price, `[]`, "", "the request must be an object"},
	{Price, `{"id": [7], "compare": "yes"}`, "/id /option /market /compare", "must be text"},
	{Price, document(`"type": "cal", "strike": -1`, `"spot": "1,000", "volatility": 30, "rate": null`),
		"/option/type /option/strike /option/expiry /market/spot /market/volatility /market/rate", "30% is 0.3"},
	{Price, document(call, `"spot": 1e999, "volatility": 1e-200, "rate": 1e-999`), "/market/spot /market/volatility /market/rate", "1e-999, too close to 0"},
	{Price, document(call+`, "strike": 90`, flat), "/option/strike", "more than once"},
	{Price, document(call+`, "cash": null, "cash": null`, flat), "/option/cash", "more than once"},
	{Price, document(call, flat+`, "dividendYield": null`), "/market/dividendYield", `"dividend_yield"`},
	{Price, document(call, noVol+`, "vol": 0.3`), "/market/volatility /market/vol", `use "volatility"`},
	{Price, document(call+`, "maturity": 1`, flat), "/option/maturity", `"expiry"`},
	{Price, document(call, flat, `"tolerance": 0.01`), "/tolerance", "belongs in method"},
	{Price, document(call, flat, `"spots": [1]`), "/spots", "/v1/ladder"},
	{Price, document(call, flat, `"id": "`+strings.Repeat("x", 1025)+`"`), "/id", "1024"},
	{Price, document(call, flat, `"greeks": ["zeta", null, "correlation"], "greek_units": 1`), "/greeks/0 /greeks/1 /greeks/2 /greek_units", "market.assets"},

	{Price, document(call+`, "power": 2, "cash": 1, "weights": [], "strikes": [1]`, flat),
		"/option/power /option/cash /option/weights /option/strikes", "only to the basket"},
	{Price, document(call+`, "payoff": "digital", "cash": 1`, flat), "/option/payoff", "cash_or_nothing"},
	{Price, document(call+`, "payoff": "powered"`, flat), "/option/power", "required"},
	{Price, document(call+`, "payoff": "power", "power": 60`, flat), "/option/power", "unit of money"},
	{Price, document(call+`, "payoff": "custom", "points": [{"spot": 2, "value": 0}, {"spot": 1, "value": 0}]`, flat),
		"/option/type /option/strike /option/points/1/spot", "ascending"},
	{Price, document(`"expiry": 1, "payoff": "custom", "points": [{"spot": 1, "value": 0}, {"spot": 1, "value": 1}, {"spot": 1}]`, flat),
		"/option/points/2/spot /option/points/2/value", "third time"},
	{Price, document(maxCall, flat+`, "correlation": 0`), "/option/payoff /market/correlation", "market.assets"},
	{Price, document(call, twoAssets), "/option/payoff", "max, min, basket"},
	{Price, document(maxCall+`, "strikes": [1, 2]`, twoAssets), "/option/strike /option/strikes", "keep one"},
	{Price, document(call+`, "payoff": "basket", "weights": [1]`, twoAssets), "/option/weights", "one for each asset"},
	{Price, document(call+`, "payoff": "basket", "weights": [0, 0]`, twoAssets), "/option/weights", "all be 0"},

	{Price, document(call+`, "exercise_times": [1], "exercise_from": 0`, flat), "/option/exercise_times /option/exercise_from", "bermudan"},
	{Price, document(call+`, "exercise": "bermudan"`, flat), "/option/exercise_times", "exercise_dates"},
	{Price, document(call+`, "exercise": "bermudan", "exercise_times": [-1, 2]`, flat), "/option/exercise_times/0 /option/exercise_times/1", "after expiry"},
	{Price, document(call+`, "exercise": "american", "exercise_from": 2`, flat+`, "fractional_order": 0.5`),
		"/option/exercise_from /market/fractional_order", "European"},
	{Price, document(call+`, "barrier": {}`, flat), "/option/barrier /option/barrier/knock", "needs a level"},
	{Price, document(call+`, "barrier": {"knock": "out", "lower": 9, "upper": 9, "monitoring_times": [0]}`, flat),
		"/option/barrier/upper /option/barrier/monitoring_times", "above lower"},
	{Price, document(maxCall+`, "barrier": {"knock": "out", "lower": 9}`, twoAssets+`, "spot": 1, "dividends": []`),
		"/option/barrier /market/spot /market/dividends", "one asset only"},

	{Price, document(`"type": "put", "strike": 1, "expiry_date": "2027-03-19"`, flat+`, "dividends": [{"date": "2027-01-01", "amount": 1}]`),
		"/market/valuation_date", "/option/expiry_date is a date"},
	{Price, document(`"type": "put", "strike": 1, "expiry_date": "2027-03-19"`, flat+`, "valuation_date": "2027-03-19T09:00:00Z"`),
		"/option/expiry_date", "midnight UTC"},
	{Price, document(`"type": "put", "strike": 1, "expiry_date": "2027-02-30"`, flat+`, "valuation_date": "2027-01-01T09:00:00"`),
		"/option/expiry_date /market/valuation_date", "no time zone"},
	{Price, document(call, flat+`, "dividends": [{"time": 0.5, "amount": 1, "fraction": 0.1}, {"fraction": 1}, 3]`),
		"/market/dividends/0/amount /market/dividends/0/fraction /market/dividends/1/time /market/dividends/1/fraction /market/dividends/2", "below 1"},
	{Price, document(call, flat+`, "dividends": [0`+strings.Repeat(",0", 12)+`]`), "/market/dividends", "limit is 12"},

	{Price, document(call, flat+`, "rate_curve": [], "volatility_curve": []`),
		"/market/rate /market/rate_curve /market/volatility /market/volatility_curve", "keep one"},
	{Price, document(call, noVol+`, "volatility_curve": [{"time": 4, "volatility": 0.1}, {"time": 1, "volatility": 0.4}]`),
		"/market/volatility_curve/0/volatility", "at least 0.2"},
	{Price, document(call, noVol+`, "volatility_curve": [{"time": 1, "volatility": 0.1}, {"time": 1, "volatility": 0.4}]`),
		"/market/volatility_curve/1/time", "each time once"},
	{Price, document(call, `"spot": 1, "volatility": 0, "rate_curve": [{"time": 0.01, "rate": 0}, {"time": 0.0101, "rate": 0.5}]`),
		"/market/rate_curve", "add a point at expiry"},
	{Price, document(call, noVol+`, "local_volatility": {"times": [1, 0], "spots": [1], "values": [[0.1, 0.1], [20]]}`),
		"/market/local_volatility/times/1 /market/local_volatility/values/0 /market/local_volatility/values/1/0", "one for each spot"},

	{Price, document(maxCall, pair), "/market/correlation", "correlations"},
	{Price, document(maxCall, `"rate": 0, "correlation": 0, "assets": [`+stock+`]`), "/market/assets", "2 to 5"},
	{Price, document(maxCall, `"rate": 0, "correlation": 0, "assets": [`+strings.Repeat(stock+",", 5)+stock+`]`), "/market/assets", "2 to 5"},
	{Price, document(maxCall, `"rate": 0, "correlation": -0.26, "assets": [`+strings.Repeat(stock+",", 4)+stock+`]`), "/market/correlation", "-0.25 for 5"},
	{Price, document(maxCall, `"rate": 0, "correlations": [[1, -0.4, -0.4, -0.4], [-0.4, 1, -0.4, -0.4], [-0.4, -0.4, 1, -0.4], [-0.4, -0.4, -0.4, 1]], "assets": [`+
		strings.Repeat(stock+",", 3)+stock+`]`), "/market/correlations", "eigenvalue is -0.2"},
	{Price, document(maxCall, trio+`, "correlation": -0.6`), "/market/correlation", "-0.5"},
	{Price, document(maxCall, pair+`, "correlations": [[1, 0.5], [0.4, 0.9]]`), "/market/correlations/1/0 /market/correlations/1/1", "symmetric"},
	{Price, document(maxCall, trio+`, "correlations": [[1, 0.8, 0.8], [0.8, 1, 0], [0.8, 0, 1]]`), "/market/correlations", "from 0.28 to 1"},

	{Price, document(call, flat, `"method": {"scheme": "magic", "tolerance": 0}`), "/method/scheme /method/tolerance", "above 0"},
	{Price, document(call, flat, `"method": {"tolerance": 1, "grid": {}}`), "/method/tolerance /method/grid", "keep one"},
	{Price, document(call, flat, `"method": {"grid": {"time_steps": 2.5, "step": 0, "safety": 1.5, "domain": "far"}}`),
		"/method/grid/time_steps /method/grid/step /method/grid/safety /method/grid/domain", "at most 1, not 1.5"},

	{Price, document(call, flat+`, "underlying": "future", "dividend_yield": 0, "dividends": []`, `"greeks": ["dividend_rho"]`),
		"/market/dividend_yield /market/dividends /greeks/0", "to a future"},
	{Price, document(maxCall, twoAssets, `"greeks": ["vanna"]`), "/greeks/0", "one asset only"},
	{Price, document(call, noVol+`, "volatility": 6`), "/market/volatility", "sqrt(expiry) is at most 2"},
	{Price, document(call, flat+`, "dividend_yield_curve": [{"time": 0.5, "yield": 2.1}]`), "/market/dividend_yield_curve/0/yield", "-1 to 1"},
	{Price, document(call, flat+`, "dividend_yield_curve": [{"time": 0.001, "yield": 20}]`), "/market/dividend_yield_curve", "add a point"},
	{Price, document(call, noVol+`, "local_volatility": {"times": [1, 1, 1], "spots": [1], "values": [[1], [1], [1]]}`), "/market/local_volatility/times/2", "third time"},
	{Price, document(call, flat, `"method": {"greek_tolerance": 0.1, "grid": {}, "greeks_by": "tangents"}`), "/method/greek_tolerance /method/grid /method/greeks_by", "leave it out"},

	{Price, document(`"type": "C", "strike": 1, "dte": 30`, flat), "/option/expiry /option/dte", `"expiry", in years`},
	{Price, document(`"type": "C", "strike": 1, "expiration": "2027-03-19"`, flat), "/option/expiry /option/expiration", `"expiry_date", with market.valuation_date`},
	{Price, document(`"type": "C", "strike": 1, "expiry": "2027-03-19"`, flat), "/option/expiry", "expiry_date"},
	{Price, document(`"type": "C", "strike": 1, "expiry_date": "03/04/2027"`, flat+`, "valuation_date": "2027-01-01"`), "/option/expiry_date", "2027-03-04 or 2027-04-03"},
	{Price, document(call, flat+`, "foreign_rate": 0.01`), "/market/foreign_rate", `"dividend_yield"`},
	{Price, document(call, flat+`, "smile": []`), "/market/smile", "/v1/local-volatility"},
	{Price, document(call, flat+`, "sigma": 0.3`), "/market/sigma", "leave it out"},
	{Price, document(call, flat+`, "colour": 1`), "/market/colour", "the fields here are valuation_date"},
	{Price, document(call, flat, `"method": {"steps": 100}`), "/method/steps", `"time_steps" in method.grid`},
	{Implied, document(call, noVol+`, "iv": 0.3`, `"price": 1`), "/market/iv", "must be left out"},

	{Implied, document(call, flat), "/market/volatility /price", "left out"},
	{Implied, document(call+`, "payoff": "asset_or_nothing"`, noVol, `"price": 1`), "/option/payoff", "vanilla"},
	{Implied, document(call, twoAssets, `"price": 1`), "/market/assets", "one asset"},
	{Ladder, document(call, flat, `"spots": [1, 2, 3, 4]`), "/spots", "1 to 3"},
	{Ladder, document(call, flat, `"spots": [1, 0]`), "/spots/1", "from 1e-30"},
	{Ladder, document(call+`, "payoff": "power", "power": 10`, flat, `"spots": [1e20]`), "/option/power", "1e+20"},
	{Convergence, document(call, flat, `"levels": 2.5`), "/levels", "whole number"},
	{Convergence, document(call, flat), "/levels", "required"},
}

func TestRefusalsNameEveryBadFieldAndNoOther(t *testing.T) {
	for _, row := range refusals {
		_, err := read(row.text, row.question)
		faults, _ := errors.AsType[models.Refusals](err)
		var pointers []string
		for _, fault := range faults {
			pointers = append(pointers, fault.Pointer)
		}
		want, details := strings.Split(row.pointers, " "), ""
		for _, fault := range faults {
			details += "\n" + fault.Detail
		}
		slices.Sort(pointers)
		slices.Sort(want)
		if !slices.Equal(pointers, want) || !strings.Contains(details, row.phrase) {
			t.Errorf("%.300s\ngot %q, want %q and the phrase %q in: %s", row.text, pointers, want, row.phrase, details)
		}
	}
}

func TestFaultsAndValuesAreBounded(t *testing.T) {
	_, err := read(document(call, flat, strings.Repeat(`"x": 0, `, 500)+`"x": 0`), Price)
	if faults, _ := errors.AsType[models.Refusals](err); len(faults) != maxFaults {
		t.Errorf("got %d faults, want %d", len(faults), maxFaults)
	}
	if _, err := read("[0"+strings.Repeat(",0", testLimits.Values())+"]", Price); !errors.As(err, new(TooLarge)) {
		t.Errorf("got %v, want TooLarge", err)
	}
}
