package api

import (
	"encoding/json"
	"math"
	"net/http"
	"strings"
	"testing"
)

func portfolioOf(positions, rest string) string {
	return `{` + plainMarket + `, "positions": [` + positions + `]` + rest + `}`
}

func repeated(item string, count int) string { return strings.Repeat(item+",", count-1) + item }

func TestPortfolioScalesEachPosition(t *testing.T) {
	got := post(New(Config{}), "/v1/portfolio", portfolioOf(`{"id": 7, "quantity": -2, "multiplier": 100, `+plainOption+`}, {"quantity": 50}`,
		`, "greeks": ["gamma", "vega"], "greek_units": "trader", "scenarios": {"days": [0, 365], "spot_shifts": [0, 0.1]}`))
	var answer struct {
		Value     float64
		Greeks    map[string]any
		Positions []struct {
			ID           int
			Price, Value float64
			Greeks       struct{ Vega float64 }
		}
		Scenarios []map[string]any
	}
	if err := json.Unmarshal(got.Body.Bytes(), &answer); err != nil || got.Code != http.StatusOK {
		t.Fatalf("%v in %s", err, got.Body)
	}
	vega := math.Exp(-0.25*0.25/2) / math.Sqrt(2*math.Pi) // of plainCall, per 1%
	short, expired := answer.Positions[0], answer.Scenarios[3]
	for name, pair := range map[string][2]float64{
		"id": {float64(short.ID), 7}, "price": {short.Price, plainPrice}, "position": {short.Value, -200 * plainPrice}, "whole": {answer.Value, 5000 - 200*plainPrice},
		"position's vega": {short.Greeks.Vega, -200 * vega}, "net vega": {answer.Greeks["vega"].(float64), -200 * vega},
		"no change": {answer.Scenarios[0]["change"].(float64), 0}, "change at expiry": {expired["change"].(float64), 5500 - 2000 - answer.Value},
	} {
		if math.Abs(pair[0]-pair[1]) > 1e-9 {
			t.Errorf("%s is %v, want %v", name, pair[0], pair[1])
		}
	}
	if expired["delta"] != nil || expired["gamma"] == nil {
		t.Errorf("want gamma alone in %v", expired)
	}
}

func TestPortfolioRefusalsNameTheField(t *testing.T) {
	const share, call = `{"quantity": 1}`, `{"quantity": 1, ` + plainOption
	s := New(Config{})
	for _, c := range []struct{ body, pointer, detail string }{
		{portfolioOf(``, ``), "/positions", "from 1 to 10000"},
		{portfolioOf(repeated(share, 10_001), ``), "/positions", "from 1 to 10000"},
		{portfolioOf(share, `, "scenarios": {"days": [`+repeated("1", 317)+`], "spot_shifts": [`+repeated("0", 316)+`]}`), "/scenarios", "limit is 100000"},
		{portfolioOf(share, `, "scenarios": {"spot_shifts": [0, -10]}`), "/scenarios/spot_shifts/1", "10% is -0.1"},
		{portfolioOf(share, `, "scenarios": {"days": [-1]}`), "/scenarios/days/0", "from 0"},
		{portfolioOf(share, `, "days": [1]`), "/days", "belongs in scenarios"},
		{portfolioOf(`{`+plainOption+`}`, ``), "/positions/0/quantity", "required"},
		{portfolioOf(`{"quantity": 1, "qty": 1}`, ``), "/positions/0/qty", `use "quantity"`},
		{portfolioOf(`{"quantity": 1, "price": 99}`, ``), "/positions/0/price", "needs an option"},
		{portfolioOf(call+`, "price": 9, "volatility": 0.2}`, ``), "/positions/0/volatility", "cannot be given with price"},
		{portfolioOf(share+`,`+call+`, "price": 1}`, ``), "/positions/1/price", "no volatility gives"},
		{portfolioOf(`{"quantity": 1, "option": {"type": "put", "strike": 9, "expiry": 1, "exercise": "american"}}`, `, "method": {"scheme": "saulyev"}`),
			"/method/scheme", "for /positions/0"},
		{`{"market": {"spot": 100, "rate": 0}, "positions": [` + call + `, "volatility": 0.2}, ` + call + `}]}`, "/market/volatility", "required"},
		{`{"market": {"rate": 0, ` + twoAssets + `}, "positions": [` + share + `]}`, "/market/assets", "one underlying"},
		{`{"market": {"spot": 100, "rate": 0, "valuation_date": "2027-01-01"}, "positions": [{"quantity": 1, "price": 5,
			"option": {"type": "call", "strike": 99, "expiry_date": "2027-01-01"}}]}`, "/positions/0/option/expiry_date", "is now"},
	} {
		if first := expect(t, http.StatusUnprocessableEntity, post(s, "/v1/portfolio", c.body)).Errors[0]; first.Pointer != c.pointer || !strings.Contains(first.Detail, c.detail) {
			t.Errorf("%.200s\ngave %+v, want %q at %s", c.body, first, c.detail, c.pointer)
		}
	}
}

func TestPortfolioWarnsOnceAndCountsItsSize(t *testing.T) {
	s := New(Config{})
	position := `{"quantity": 1, "volatility": 0.2, "option": {"type": "call", "strike": 100, "expiry_date": "2027-01-09"}}`
	warnings := expect(t, http.StatusOK, post(s, "/v1/portfolio", `{"positions": [`+repeated(position, 40)+`], "scenarios": {"days": [1, 2, 3]},
		"market": {"spot": 100, "rate": 0.03, "valuation_date": "2027-01-01T15:00Z", "dividends": [{"time": 0.5, "amount": 1}]}}`)).Warnings
	if len(warnings) != 1 || warnings[0].Code != "date_without_time" || strings.Count(warnings[0].Message, "/positions/") != 1 {
		t.Errorf("got the warnings %v", warnings)
	}
	for _, line := range []string{"boundless_portfolio_positions_sum 40\n", "boundless_portfolio_scenarios_sum 3\n"} {
		if !strings.Contains(get(s, "/metrics").Body.String(), line) {
			t.Errorf("the metrics lack %q", line)
		}
	}
}
