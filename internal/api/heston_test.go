package api

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

func TestEveryRoutePricesOrRefusesHeston(t *testing.T) {
	const model = `"heston": {"variance": 0.04, "long_run_variance": 0.05, "mean_reversion": 2, "volatility_of_variance": 0.4, "correlation": -0.6}`
	const call, market = `"option": {"type": "call", "strike": 100, "expiry": 1`, `"market": {"spot": 100, "rate": 0.03, ` + model
	const plain = call + `}, ` + market + `}`
	s := New(Config{})
	for _, c := range []struct {
		path, body string
		status     int
		mention    string
	}{
		{"/v1/price", plain + `, "compare": true`, 200, `"analytic":{`},
		{"/v1/price", plain + `, "method": {"scheme": "auto"}`, 200, `"scheme":"analytic"`},
		{"/v1/price", plain + `, "method": {"grid": {"time_steps": 20}}`, 200, `"time_steps":20`},
		{"/v1/price", call + `, "exercise": "american"}, ` + market + `}, "greeks": [], "method": {"scheme": "auto"}`, 200, `"scheme":"adi"`},
		{"/v1/price", strings.Replace(plain, `"expiry": 1`, `"expiry": 0`, 1), 200, `"price":0`},
		{"/v1/price", strings.NewReplacer("0.04", "0", "0.05", "0").Replace(plain), 200, `"price":2.955`},
		{"/v1/ladder", plain + `, "spots": [90, 100, 110]`, 200, `"scheme":"adi"`},
		{"/v1/convergence", plain + `, "levels": 3`, 200, `"order":`},
		{"/v1/portfolio", market + `}, "positions": [{"quantity": 1, ` + call + `}}, {"quantity": 1, ` + call + `, "exercise": "american"}}],
			"scenarios": {"spot_shifts": [-0.1, 0], "volatility_shifts": [-0.3, 0.05], "days": [0, 30]}`, 200, `"adi"`},
		{"/v1/price", plain + `, "method": {"scheme": "cone"}`, 422, "does not price heston"},
		{"/v1/price", call + `, "barrier": {"knock": "out", "lower": 80}}, ` + market + `}, "method": {"scheme": "analytic"}`, 422, "barrier under heston"},
		{"/v1/price", call + `, "payoff": "power", "power": 2}, ` + market + `}`, 422, "does not price power"},
		{"/v1/price", call + `, "payoff": "average_price", "fixing_count": 4}, ` + market + `}`, 422, "Asian option under heston"},
		{"/v1/price", call + `, "payoff": "average_price", "average": "geometric", "fixing_count": 4}, ` + market + `}, "method": {"scheme": "analytic"}`, 422, "heston"},
		{"/v1/price", `"option": {"payoff": "autocallable", "expiry": 1, "notional": 100, "initial_spots": [100], "knock_in": {"level": 0.6}}, ` + market + `}`,
			422, "autocallable"},
		{"/v1/price", call + `}, ` + market + `, "volatility": 0.2}`, 422, "heston"},
		{"/v1/price", call + `}, ` + market + `, "fractional_order": 0.9}`, 422, "heston"},
		{"/v1/price", strings.Replace(plain, `, "correlation": -0.6`, "", 1), 422, "/market/heston/correlation"},
		{"/v1/implied-volatility", plain + `, "price": 10`, 422, "/market/heston"},
	} {
		answer := httptest.NewRecorder()
		s.ServeHTTP(answer, httptest.NewRequestWithContext(t.Context(), http.MethodPost, c.path, strings.NewReader("{"+c.body+"}")))
		if answer.Code != c.status || !strings.Contains(answer.Body.String(), c.mention) {
			t.Errorf("%s {%s}: want status %d and %s, got %d %s", c.path, c.body, c.status, c.mention, answer.Code, answer.Body)
		}
	}
}
