package api

import (
	"encoding/json"
	"math"
	"net/http"
	"regexp"
	"strings"
	"testing"
)

var combinedProducts = map[string]string{
	"european":          callTerms,
	"bermudan":          `"type": "put", "strike": 100, "expiry": 1, "exercise": "bermudan", "exercise_times": [0.5, 1]`,
	"power":             callTerms + `, "payoff": "power", "power": 1.1`,
	"window":            callTerms + `, "barrier": {"knock": "out", "lower": 90, "from": 0.25, "until": 0.6}`,
	"counted knock-in":  callTerms + `, "barrier": {"knock": "in", "lower": 90, "monitoring_count": 4}`,
	"american knock-in": callTerms + `, "exercise": "american", "barrier": {"knock": "in", "lower": 90}`,
	"asian":             callTerms + `, "payoff": "average_price", "fixing_count": 4`,
	"bond":              bondTerms,
	"note": `"payoff": "autocallable", "expiry": 1, "notional": 100, "initial_spots": [100], "knock_in": {"level": 0.7},
		"observations": [{"time": 0.5, "call_level": 1, "call_coupon": 0.04}]`,
}

// combinedModels holds markets by their law: those of one law must give one price.
var combinedModels = func() map[string][]string {
	flat := func(rest string) []string {
		market := `"spot": 100, "rate": 0.03, ` + rest
		return []string{
			market + `"volatility": 0.3`,
			market + `"volatility_range": {"lower": 0.3, "upper": 0.3, "side": "ask"}`,
			market + `"volatility": 0.3, "transaction_costs": {"rate": 0, "rehedge_interval": 0.02, "side": "bid"}`,
			market + `"local_volatility": {"times": [0, 1], "spots": [50, 200], "values": [[0.3, 0.3], [0.3, 0.3]]}`,
			market + `"heston": {"variance": 0.09, "long_run_variance": 0.09, "mean_reversion": 1, "volatility_of_variance": 0, "correlation": 0}`,
		}
	}
	return map[string][]string{
		"flat":       flat(""),
		"future":     flat(`"underlying": "future", `),
		"dividend":   flat(`"dividends": [{"time": 0.4, "fraction": 0.05}], `),
		"too narrow": {`"spot": 100, "rate": 0.03, "volatility": 1e-6`},
		"short rate": {ratesMarket},
	}
}()

var adviceOfSchemes = regexp.MustCompile(`; use (\w+(?: or \w+)*)$`)

type combinedAnswer struct {
	Price    float64
	Estimate float64 `json:"error_estimate"`
	Errors   []struct{ Pointer, Detail string }
}

func priceCombination(t *testing.T, s http.Handler, option, market, scheme string) (answer combinedAnswer) {
	t.Helper()
	got := post(s, "/v1/price", requestOf(option, market, `, "greeks": [], "method": {"tolerance": 0.05, "scheme": "`+scheme+`"}`))
	refused := got.Code == http.StatusUnprocessableEntity
	if err := json.Unmarshal(got.Body.Bytes(), &answer); err != nil || refused != (answer.Errors != nil) || (!refused && got.Code != http.StatusOK) {
		t.Fatalf("%s on {%s} gave status %d: %s", scheme, market, got.Code, got.Body)
	}
	return answer
}

func TestEveryProductModelAndSchemeAgreesOrIsRefusedWithSoundAdvice(t *testing.T) {
	s := New(Config{})
	for product, option := range combinedProducts {
		t.Run(product, func(t *testing.T) {
			priced := 0
			for _, markets := range combinedModels {
				var prices []combinedAnswer
				for _, market := range markets {
					prices = append(prices, priceOnEveryScheme(t, s, option, market)...)
				}
				for _, p := range prices {
					if first := prices[0]; math.Abs(p.Price-first.Price) > p.Estimate+first.Estimate {
						t.Errorf("%+v and %+v differ, under the law of {%s}", p, first, markets[0])
					}
				}
				priced += len(prices)
			}
			if priced < 2 {
				t.Errorf("only %d combinations have a price", priced)
			}
		})
	}
}

// priceOnEveryScheme returns the answers that have a price, and follows the advice of the others.
func priceOnEveryScheme(t *testing.T, s http.Handler, option, market string) (prices []combinedAnswer) {
	t.Helper()
	schemes, answers := []string{"analytic", "auto", "cone", "implicit", "adi"}, map[string]combinedAnswer{}
	for _, scheme := range schemes {
		answers[scheme] = priceCombination(t, s, option, market, scheme)
	}
	for _, scheme := range schemes {
		answer := answers[scheme]
		if answer.Errors == nil {
			prices = append(prices, answer)
			continue
		}
		fault := answer.Errors[0]
		advice := adviceOfSchemes.FindStringSubmatch(fault.Detail)
		if advice == nil {
			if answers["auto"].Errors == nil {
				t.Errorf("%s on {%s} names no scheme, though auto has a price: %s", scheme, market, fault.Detail)
			}
			continue
		}
		for other := range strings.SplitSeq(advice[1], " or ") {
			if second := answers[other].Errors; second != nil {
				t.Errorf("on {%s}, %q leads to %q", market, fault.Detail, second[0].Detail)
			}
		}
	}
	return prices
}

func TestAChainUnderHullWhiteIsNotAskedForASpot(t *testing.T) {
	got := post(New(Config{}), "/v1/chain", `{"market": {`+ratesMarket+`}, "exercise": "european", "quotes": [{`+callTerms+`, "price": 9}]}`)
	if text := got.Body.String(); !strings.Contains(text, "/market/hull_white") || strings.Contains(text, "/market/spot") {
		t.Errorf("want a refusal of hull_white alone: %s", text)
	}
}
