package api

import (
	"encoding/json"
	"fmt"
	"math"
	"net/http"
	"slices"
	"strings"
	"testing"

	"boundless/internal/engine/enginetest"
)

const fitRoute = "/v1/local-volatility"

type fitAnswer struct {
	Market json.RawMessage
	Fit    struct {
		Used   int     `json:"quotes_used"`
		Within int     `json:"within_spread"`
		RMS    float64 `json:"rms_volatility_error"`
		Max    float64 `json:"max_volatility_error"`
	}
	Results []struct {
		Type                  string
		Strike, Expiry, Price float64
		Used                  bool
		Implied               float64  `json:"implied_volatility"`
		ModelPrice            *float64 `json:"model_price"`
		ModelVolatility       float64  `json:"model_volatility"`
		Within                bool     `json:"within_spread"`
		Greeks, Error         map[string]any
	}
	Arbitrage []struct {
		Kind string
		IDs  []any
		Rows []int
	}
}

func fitOf(t *testing.T, s *Server, body string) (answer fitAnswer) {
	t.Helper()
	got := post(s, fitRoute, body)
	expect(t, http.StatusOK, got)
	conform(t, http.MethodPost, fitRoute, got)
	if err := json.Unmarshal(got.Body.Bytes(), &answer); err != nil {
		t.Fatal(err)
	}
	if again := post(s, fitRoute, body); again.Body.String() != got.Body.String() {
		t.Error("the same request gave other bytes")
	}
	return answer
}

// priceIn sends an option and a market to /v1/price.
func priceIn(t *testing.T, s *Server, market []byte, side string, strike, expiry float64, exercise string, tolerance float64) float64 {
	t.Helper()
	return expect(t, http.StatusOK, post(s, "/v1/price", fmt.Sprintf(
		`{"option": {"type": %q, "strike": %v, "expiry": %v, "exercise": %q}, "market": %s, "greeks": [], "method": {"tolerance": %v}}`,
		side, strike, expiry, exercise, market, tolerance))).Price
}

// forwardIn is a market's discounted forward, by parity.
func forwardIn(t *testing.T, s *Server, market []byte, expiry float64) float64 {
	t.Helper()
	return priceIn(t, s, market, "call", 100, expiry, "european", 1e-5) - priceIn(t, s, market, "put", 100, expiry, "european", 1e-5)
}

func TestAFittedMarketPricesAsTheFitSays(t *testing.T) {
	const (
		known = `"spot": 100, "valuation_date": "2027-01-04T16:00:00-05:00", "rate_curve": [{"time": 0.3, "rate": 0.05}, {"time": 2, "rate": 0.04}],
			"dividends": [{"time": 0.2, "amount": 1}, {"time": 0.6, "fraction": 0.01}, {"time": 1.4, "amount": 2}]`
		spread = 0.02
	)
	s := New(Config{})
	truth := []byte(`{` + known + `, "dividend_yield": 0.015, "local_volatility": {"times": [0], "spots": [60, 125], "values": [[0.45, 0.12]]}}`)
	for _, exercise := range []string{"european", "american"} {
		var quotes []string
		for _, expiry := range []float64{0.1, 0.5, 1} {
			for strike := 85.0; strike <= 115; strike += 5 {
				for _, side := range []string{"call", "put"} {
					price := priceIn(t, s, truth, side, strike, expiry, exercise, 1e-4)
					quotes = append(quotes, fmt.Sprintf(`{"type": %q, "strike": %v, "expiry": %v, "bid": %v, "ask": %v}`,
						side, strike, expiry, max(price-spread/2, 0), price+spread/2))
				}
			}
		}
		answer := fitOf(t, s, fmt.Sprintf(`{"exercise": %q, "imply_yield": true, "market": {%s}, "quotes": [%s]}`, exercise, known, strings.Join(quotes, ",")))
		if answer.Fit.Used != 21 || answer.Fit.Within != 21 || answer.Fit.Max > 1e-3 || answer.Fit.RMS > answer.Fit.Max || len(answer.Arbitrage) > 0 {
			t.Errorf("%s: %+v, %+v", exercise, answer.Fit, answer.Arbitrage)
		}
		for _, r := range answer.Results {
			what := fmt.Sprint(exercise, r.Type, r.Strike, r.Expiry)
			enginetest.Near(t, what, *r.ModelPrice, priceIn(t, s, answer.Market, r.Type, r.Strike, r.Expiry, exercise, spread/100), spread/10)
			if !r.Within || r.Greeks != nil {
				t.Errorf("%s: %+v", what, r)
			}
		}
		// The hidden yield is found, even from Americans under a skew. It goes on, as does the late dividend.
		enginetest.Near(t, exercise+" forward", forwardIn(t, s, answer.Market, 1), forwardIn(t, s, truth, 1), 0.01)
		enginetest.Near(t, exercise+" later forward", forwardIn(t, s, answer.Market, 2), forwardIn(t, s, truth, 2), 0.02)
		expect(t, http.StatusOK, post(s, "/v1/price", fmt.Sprintf(`{"option": {"type": "put", "strike": 100, "expiry_date": "2027-06-18"}, "market": %s}`, answer.Market)))
	}
}

func TestAFitGivesEachExpiryItsOwnFuture(t *testing.T) {
	s := New(Config{})
	const rows = `"quotes": [{"type": "put", "strike": 95, "expiry": 0.25, "volatility": 0.6, "underlying_price": 101},
		{"type": "call", "strike": 120, "expiry": 1, "volatility": 0.5, "underlying_price": 108}]}`
	answer := fitOf(t, s, `{"exercise": "european", "market": {"rate": 0.03, "underlying": "future"}, `+rows)
	for i, future := range []float64{101, 108} {
		r := answer.Results[i]
		enginetest.Near(t, "the future", forwardIn(t, s, answer.Market, r.Expiry), (future-100)*math.Exp(-0.03*r.Expiry), 1e-4)
		enginetest.Near(t, "the price", priceIn(t, s, answer.Market, r.Type, r.Strike, r.Expiry, "european", 1e-4), r.Price, 2e-3)
		enginetest.Near(t, "the volatility", r.ModelVolatility, r.Implied, 1e-4)
	}
	falling := fitOf(t, s, `{"exercise": "american", "market": {"rate": 0.03, "underlying": "future"}, "quotes": [
		{"type": "call", "strike": 100, "expiry": 0.25, "volatility": 0.3, "underlying_price": 100},
		{"type": "call", "strike": 100, "expiry": 0.5, "volatility": 0.3, "underlying_price": 90}]}`)
	if len(falling.Arbitrage) > 0 {
		t.Errorf("a call on a cheaper future may be cheaper, and yet: %+v", falling.Arbitrage)
	}
	one := fitOf(t, s, `{"exercise": "european", "market": {"spot": 100, "rate": 0.03, "underlying": "future"}, `+rows)
	enginetest.Near(t, "a lone future", forwardIn(t, s, one.Market, 1), 0, 1e-4)
}

func TestTheWildYieldOfAnExpiryDayDoesNotGoOn(t *testing.T) {
	s := New(Config{})
	answer := fitOf(t, s, `{"exercise": "european", "imply_yield": true, "market": {"spot": 100, "rate": 0}, "quotes": [
		{"type": "put", "strike": 100, "expiry": 1e-4, "price": 0.15}, {"type": "call", "strike": 100, "expiry": 1e-4, "price": 0.1}]}`)
	enginetest.Near(t, "today's forward", forwardIn(t, s, answer.Market, 1e-4), -0.05, 1e-4)
	enginetest.Near(t, "a year's", forwardIn(t, s, answer.Market, 1), 0, 1)
}

func TestAFitSaysWhichRowsItUsedAndWhichConflict(t *testing.T) {
	answer := fitOf(t, New(Config{}), `{"exercise": "european", "greeks": ["delta"], "market": {"spot": 100, "rate": 0}, "quotes": [
		{"type": "call", "strike": 105, "expiry": -1, "bid": 1, "ask": 2},
		{"type": "call", "expiry": 1},
		{"type": "call", "strike": 90, "expiry": 1, "bid": 13, "ask": 14},
		{"type": "call", "strike": 105, "expiry": 1, "bid": 5.8, "ask": 6, "id": "near"},
		{"type": "call", "strike": 106, "expiry": 1, "bid": 6.1, "ask": 6.3},
		{"type": "call", "strike": 110, "expiry": 1, "bid": 9, "ask": 4},
		{"type": "call", "strike": 120, "expiry": 1},
		{"type": "call", "strike": 200, "expiry": 1, "bid": 0, "ask": 0.05}]}`)
	for i, r := range answer.Results {
		if live := i > 1; r.Used != (i == 3 || i == 4) || (r.ModelPrice != nil) != live || (r.Greeks != nil) != live || (r.Error != nil) != (i == 1) {
			t.Errorf("row %d: %+v", i, r)
		}
	}
	if found := answer.Arbitrage; len(found) != 1 || found[0].Kind != "vertical" ||
		!slices.Equal(found[0].IDs, []any{"near", "4"}) || !slices.Equal(found[0].Rows, []int{3, 4}) {
		t.Errorf("the arbitrage is %+v", found)
	}
}

func TestFitRefusals(t *testing.T) {
	const quote = `{"type": "call", "strike": 110, "expiry": 1, "price": 4}`
	many := make([]string, 201)
	for i := range many {
		many[i] = fmt.Sprintf(`{"type": "call", "strike": 110, "expiry": %v, "price": 4}`, 1+float64(i)/100)
	}
	for _, c := range []struct{ market, quotes, pointer, phrase string }{
		{"", "", "/quotes", "nothing to fit"},
		{"", `{"type": "call", "strike": 110, "expiry": 0, "price": 4}`, "/quotes", "nothing to fit"},
		{"", `{"type": "call", "strike": 80, "expiry": 1, "price": 24}`, "/quotes", "out of the money"},
		{"", strings.Join(many, ","), "/quotes", "200 live expiries"},
		{`, "fractional_order": 0.9`, quote, "/market/fractional_order", "leave it out"},
	} {
		got := expect(t, http.StatusUnprocessableEntity, post(New(Config{}), fitRoute,
			`{"exercise": "european", "market": {"spot": 100, "rate": 0`+c.market+`}, "quotes": [`+c.quotes+`]}`))
		if got.Errors[0].Pointer != c.pointer || !strings.Contains(got.Errors[0].Detail, c.phrase) {
			t.Errorf("got %+v, want %s: %s", got.Errors, c.pointer, c.phrase)
		}
	}
}
