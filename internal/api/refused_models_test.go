package api

import (
	"encoding/json"
	"math"
	"net/http"
	"strings"
	"testing"
)

const (
	rangeMarket = `"spot": 100, "rate": 0.03, "volatility_range": {"lower": 0.2, "upper": 0.3, "side": "ask"}`
	costsMarket = `"spot": 100, "rate": 0.03, "volatility": 0.3, "transaction_costs": {"rate": 0.01, "rehedge_interval": 0.02, "side": "bid"}`
	ratesMarket = `"rate": 0.03, "hull_white": {"mean_reversion": 0.05, "volatility": 0.01}`
	callTerms   = `"type": "call", "strike": 100, "expiry": 1`
	bondTerms   = `"payoff": "bond", "type": "call", "strike": 100, "expiry": 1, "cash_flows": [{"time": 3, "amount": 104}, {"time": 0.5, "amount": 4}]`
)

func requestOf(option, market, rest string) string {
	return `{"option": {` + option + `}, "market": {` + market + `}` + rest + `}`
}

func TestTwoVolatilitiesAndHullWhiteAreRefusedByName(t *testing.T) {
	type refusal struct{ route, body, pointer, words string }
	changed := strings.NewReplacer(`"upper": 0.3`, `"upper": 0.1`, `"rate": 0.01`, `"rate": 0.03`, `"volatility": 0.01`, `"volatility": 1`, `"time": 3`, `"time": 30`).Replace
	rows := []refusal{
		{"price", requestOf(callTerms, changed(rangeMarket), ""), "/market/volatility_range/upper", "at least lower"},
		{"price", requestOf(callTerms, changed(costsMarket), ""), "/market/transaction_costs", "Leland number of 1.128"},
		{"price", requestOf(callTerms, rangeMarket+`, "volatility": 0.2`, ""), "/market/volatility_range", "cannot be given with"},
		{"price", requestOf(callTerms, rangeMarket+`, "transaction_costs": {}`, ""), "/market/transaction_costs", "constant volatility"},
		{"price", requestOf(bondTerms, costsMarket, ""), "/option/payoff", "needs market.hull_white"},
		{"price", requestOf(callTerms, ratesMarket, ""), "/market/hull_white", "bond"},
		{"price", requestOf(bondTerms, ratesMarket+`, "spot": 100`, ""), "/market/spot", "hull_white"},
		{"price", requestOf(bondTerms+`, "exercise": "american"`, ratesMarket, ""), "/option/exercise", "bermudan"},
		{"price", requestOf(bondTerms+`, "barrier": {"knock": "out", "lower": 90}`, ratesMarket, ""), "/option/barrier", "bond"},
		{"price", requestOf(bondTerms, ratesMarket, `, "greeks": ["delta"]`), "/greeks/0", "does not exist"},
		{"price", changed(requestOf(bondTerms, ratesMarket, "")), "/market/hull_white/volatility", "basis points"},
		{"price", requestOf(bondTerms, ratesMarket, `, "method": {"scheme": "implicit"}`), "/method/scheme", "use cone"},
		{"ladder", requestOf(bondTerms, ratesMarket, `, "spots": [100]`), "/market/hull_white", "needs a spot"},
	}
	for name, market := range map[string]string{"volatility_range": rangeMarket, "transaction_costs": costsMarket, "hull_white": ratesMarket} {
		quotes := `{"market": {` + market + `}, "exercise": "european", "quotes": [{` + callTerms + `, "price": 9}]}`
		rows = append(rows,
			refusal{"implied-volatility", requestOf(callTerms, market, `, "price": 9`), "/market/" + name, ""},
			refusal{"chain", quotes, "/market/" + name, "this route"},
			refusal{"local-volatility", quotes, "/market/" + name, "this route"},
			refusal{"price", requestOf(callTerms, market+`, "fractional_order": 0.9`, ""), "/market/fractional_order", name})
		book := refusal{"portfolio", `{"market": {` + market + `}, "positions": [{"quantity": 1, "option": {` + callTerms + `}}]}`, "/market/" + name, "do not add"}
		if market == ratesMarket {
			book.words = "needs a spot"
		} else {
			rows = append(rows,
				refusal{"price", requestOf(callTerms+`, "barrier": {"knock": "in", "lower": 90}`, market, ""), "/option/barrier/knock", name},
				refusal{"price", requestOf(callTerms, market+`, "dividends": [{"time": 0.5, "amount": 1}]`, ""), "/market/dividends", name},
				refusal{"price", requestOf(callTerms, market, `, "method": {"scheme": "cone"}`), "/method/scheme", "use implicit"},
				refusal{"price", requestOf(callTerms, market, `, "method": {"scheme": "analytic"}`), "/method/scheme", name})
		}
		rows = append(rows, book)
	}
	s := New(Config{})
	for _, row := range rows {
		got := post(s, "/v1/"+row.route, row.body)
		if text := got.Body.String(); got.Code != http.StatusUnprocessableEntity || !strings.Contains(text, `"pointer":"`+row.pointer+`"`) || !strings.Contains(text, row.words) {
			t.Errorf("%s %s\ngave status %d, want a refusal at %s that says %q: %s", row.route, row.body, got.Code, row.pointer, row.words, text)
		}
	}
}

func TestABondOptionsAnswerHasTheBondsPrice(t *testing.T) {
	got := post(New(Config{}), "/v1/price", requestOf(bondTerms, ratesMarket, `, "compare": true`))
	var answer struct {
		Underlying float64 `json:"underlying_price"`
		Estimate   float64 `json:"error_estimate"`
		Analytic   struct{ Price, Error float64 }
	}
	if err := json.Unmarshal(got.Body.Bytes(), &answer); err != nil {
		t.Fatal(err)
	}
	if want := 4*math.Exp(-0.015) + 104*math.Exp(-0.09); math.Abs(answer.Underlying-want) > 1e-12 || answer.Analytic.Price == 0 || answer.Analytic.Error > answer.Estimate {
		t.Errorf("want an underlying_price of %g, and a price within its estimate of the formula's: %s", want, got.Body)
	}
}
