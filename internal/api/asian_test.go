package api

import (
	"encoding/json"
	"fmt"
	"math"
	"net/http"
	"strings"
	"testing"
)

func TestContradictoryFixingsAndWatchesNameTheField(t *testing.T) {
	const asian, call = `"payoff": "average_price", "type": "call", "strike": 100, "expiry": 1, `, `"type": "call", "strike": 100, "expiry": 1, `
	const watch, flat = call + `"barrier": {"knock": "out", "lower": 80, `, `"volatility": 0.3`
	s := New(Config{})
	for _, c := range []struct{ option, market, scheme, pointer string }{
		{asian + `"average": "geometric"`, flat, "", "/option/fixing_times"},
		{asian + `"fixing_times": [0.5, 1.5]`, flat, "", "/option/fixing_times/1"},
		{asian + `"fixing_times": [0, 1]`, flat, "", "/option/fixing_times/0"},
		{asian + `"fixing_times": []`, flat, "", "/option/fixing_times"},
		{asian + `"fixing_times": [1], "fixing_count": 4`, flat, "", "/option/fixing_count"},
		{asian + `"fixing_count": 0`, flat, "", "/option/fixing_count"},
		{asian + `"fixing_count": 2.5`, flat, "", "/option/fixing_count"},
		{asian + `"fixing_count": 1e9`, flat, "", "/option/fixing_count"},
		{asian + `"fixing_count": 4, "past_fixings": [100, 0]`, flat, "", "/option/past_fixings/1"},
		{asian + `"fixing_count": 4, "exercise": "american"`, flat, "", "/option/exercise"},
		{asian + `"fixing_count": 4, "barrier": {"knock": "out", "lower": 80}`, flat, "", "/option/barrier"},
		{asian + `"fixing_count": 4`, flat + `, "dividends": [{"time": 0.5, "amount": 1}]`, "", "/market/dividends"},
		{asian + `"fixing_count": 4, "average": "geometric"`, `"local_volatility": {"times": [0], "spots": [100], "values": [[0.3]]}`, "auto", "/market/local_volatility"},
		{asian + `"fixing_count": 4`, flat, "analytic", "/method/scheme"},
		{asian + `"fixing_count": 4`, flat, "implicit", "/method/scheme"},
		{`"payoff": "average_strike", "fixing_count": 4, ` + call + `"average": "arithmetic"`, flat, "", "/option/strike"},
		{call + `"fixing_count": 4`, flat, "", "/option/fixing_count"},
		{watch + `"from": 0.6, "until": 0.4}`, flat, "", "/option/barrier/until"},
		{watch + `"until": 0}`, flat, "", "/option/barrier/until"},
		{watch + `"until": 2}`, flat, "", "/option/barrier/until"},
		{watch + `"from": 1}`, flat, "", "/option/barrier/from"},
		{watch + `"from": 0.5, "monitoring_count": 4}`, flat, "", "/option/barrier/from"},
		{watch + `"monitoring_times": [1], "monitoring_count": 4}`, flat, "", "/option/barrier/monitoring_count"},
		{watch + `"monitoring_count": 0}`, flat, "", "/option/barrier/monitoring_count"},
		{watch + `"from": 0.5}`, flat, "cone", "/method/scheme"},
		{watch + `"from": 0.5}`, flat, "analytic", "/method/scheme"},
	} {
		body := fmt.Sprintf(`{"option": {%s}, "market": {"spot": 100, "rate": 0.03, %s}}`, c.option, c.market)
		if c.scheme != "" {
			body = fmt.Sprintf(`%s, "method": {"scheme": %q}}`, strings.TrimSuffix(body, "}"), c.scheme)
		}
		if got := post(s, "/v1/price", body); got.Code != http.StatusUnprocessableEntity || !strings.Contains(got.Body.String(), `"`+c.pointer+`"`) {
			t.Errorf("%s: status %d, want a refusal of %s: %s", body, got.Code, c.pointer, got.Body)
		}
	}
}

// Each scenario, 292 days on, is held against the contract that is left then, written out by hand.
func TestScenariosPassFixingsAndWindows(t *testing.T) {
	const asian, put = `"payoff": "average_strike", "type": "put", `, `"type": "put", "strike": 100, `
	s := New(Config{})
	for _, c := range []struct {
		today string
		left  [2]string // at spots of 80 and 110
	}{
		{asian + `"expiry": 1, "fixing_count": 4, "past_fixings": [95]`, [2]string{
			asian + `"expiry": 0.2, "fixing_count": 1, "past_fixings": [95, 80, 80, 80]`, asian + `"expiry": 0.2, "fixing_count": 1, "past_fixings": [95, 110, 110, 110]`,
		}},
		{asian + `"expiry": 0.5, "fixing_count": 2, "past_fixings": [95]`, [2]string{
			asian + `"expiry": 0, "fixing_times": [], "past_fixings": [95, 80, 80]`, asian + `"expiry": 0, "fixing_count": 0, "past_fixings": [95, 110, 110]`,
		}},
		{put + `"expiry": 1, "barrier": {"knock": "out", "lower": 90, "rebate": 3, "from": 0.3, "until": 0.6}`, [2]string{
			put + `"expiry": 0.2, "barrier": {"knock": "out", "lower": 90, "rebate": 3}`, put + `"expiry": 0.2`,
		}},
		{put + `"expiry": 1, "barrier": {"knock": "out", "lower": 90, "from": 0.9}`, [2]string{
			put + `"expiry": 0.2, "barrier": {"knock": "out", "lower": 90, "from": 0.1}`, put + `"expiry": 0.2, "barrier": {"knock": "out", "lower": 90, "from": 0.1}`,
		}},
	} {
		const market = `"market": {"spot": %g, "volatility": 0.3, "rate": 0.03}`
		var book struct {
			Scenarios []struct{ Spot, Value, Delta float64 }
		}
		got := post(s, "/v1/portfolio", fmt.Sprintf(`{`+market+`, "positions": [{"quantity": 1, "option": {%s}}],
			"scenarios": {"days": [1, 292], "spot_shifts": [-0.2, 0.1]}}`, 100.0, c.today))
		if err := json.Unmarshal(got.Body.Bytes(), &book); err != nil || len(book.Scenarios) != 4 {
			t.Fatalf("%v in %s", err, got.Body)
		}
		for i, scenario := range book.Scenarios[2:] {
			var want struct {
				Price  float64
				Greeks struct{ Delta float64 }
			}
			got = post(s, "/v1/price", fmt.Sprintf(`{`+market+`, "option": {%s}}`, scenario.Spot, c.left[i]))
			if err := json.Unmarshal(got.Body.Bytes(), &want); err != nil || got.Code != http.StatusOK {
				t.Fatalf("%v in %s", err, got.Body)
			}
			if math.Abs(scenario.Value-want.Price) > 1e-3 || math.Abs(scenario.Delta-want.Greeks.Delta) > 1e-3 {
				t.Errorf("%s: got %+v, want %+v", c.today, scenario, want)
			}
		}
	}
}
