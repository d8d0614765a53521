package api

import (
	"net/http"
	"strings"
	"testing"
)

func TestContradictoryNotesAreRefusedByField(t *testing.T) {
	const note = `{"option": {"payoff": "autocallable", "expiry": 1, "notional": 100, "initial_spots": [100], "knock_in": {"level": 0.6},
		"observations": [{"time": 0.5, "call_level": 1}, {"time": 1, "coupon": 0.02}]}, ` + plainMarket + `}`
	s := New(Config{})
	expect(t, http.StatusOK, post(s, "/v1/price", note))
	for _, c := range []struct{ old, changed, pointer string }{
		{`"level": 0.6`, `"level": 60`, "/option/knock_in/level"},
		{`"level": 0.6`, `"level": 0.6, "monitoring_count": 4, "monitoring_times": [1]`, "/option/knock_in/monitoring_count"},
		{`"level": 0.6`, `"level": 0.6, "monitoring_times": [2]`, "/option/knock_in/monitoring_times/0"},
		{`"knock_in": {"level": 0.6},`, ``, "/option/knock_in"},
		{`"call_level": 1`, `"call_level": 95`, "/option/observations/0/call_level"},
		{`"call_level": 1`, `"call_coupon": 0.1`, "/option/observations/0/call_coupon"},
		{`"coupon": 0.02`, `"coupon_level": 0.7`, "/option/observations/1/coupon_level"},
		{`"time": 1`, `"time": 0.5`, "/option/observations/1/time"},
		{`"time": 1`, `"time": 1.5`, "/option/observations/1/time"},
		{`"time": 0.5`, `"time": 0`, "/option/observations/0/time"},
		{`[100]`, `[100, 50]`, "/option/initial_spots"},
		{`"notional": 100`, `"notional": 100, "put_strike": 80`, "/option/put_strike"},
		{`"notional": 100`, `"notional": 100, "missed_coupons": 0.02`, "/option/missed_coupons"},
		{`"notional": 100`, `"notional": 100, "strike": 100`, "/option/strike"},
		{`"notional": 100`, `"notional": 100, "exercise": "american"`, "/option/exercise"},
		{`"notional": 100`, `"notional": 100, "barrier": {"knock": "in", "lower": 60}`, "/option/barrier"},
		{`"payoff": "autocallable"`, `"type": "put", "strike": 100`, "/option/knock_in"},
	} {
		got := post(s, "/v1/price", strings.Replace(note, c.old, c.changed, 1))
		if got.Code != http.StatusUnprocessableEntity || !strings.Contains(got.Body.String(), `"`+c.pointer+`"`) {
			t.Errorf("%s gave status %d, and should name %s: %s", c.changed, got.Code, c.pointer, got.Body)
		}
	}
}
