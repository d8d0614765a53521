package api

import (
	"fmt"
	"math"
	"net/http"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

// plainTolerance is the default tolerance of plainCall.
const plainTolerance = 1e-5

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %v, want %v within %g", what, got, want, tolerance)
	}
}

func TestPriceReadsWhatPeopleSend(t *testing.T) {
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(plainCall)
	s := New(Config{})
	for name, request := range map[string]*http.Request{
		"no content type": newRequest(http.MethodPost, "/v1/price", plainCall),
		"curl -d":         newRequest(http.MethodPost, "/v1/price", plainCall, "Content-Type", "application/x-www-form-urlencoded"),
		"byte-order mark": newRequest(http.MethodPost, "/v1/price", "\ufeff\r\n"+plainCall+"\r\n"),
		"UTF-16":          newRequest(http.MethodPost, "/v1/price", utf16),
		"nulls":           newRequest(http.MethodPost, "/v1/price", callWith(`"id": null, "method": null, "greeks": null`)),
	} {
		near(t, name, expect(t, 200, serve(s, request)).Price, plainPrice, plainTolerance)
	}
}

func TestMarkupInAnIDStaysText(t *testing.T) {
	got := post(New(Config{}), "/v1/price", callWith(`"id": "\ucf5c <b>\"x\""`))
	if id := *expect(t, 200, got).ID; id != `콜 <b>"x"` || strings.Contains(got.Body.String(), "<") {
		t.Errorf("the id came back as %q in %s", id, got.Body)
	}
}

func TestBatchKeepsOrderAndIsolatesFailures(t *testing.T) {
	items := make([]string, 300)
	for i := range items {
		// A price scales with the unit of money.
		items[i] = strings.ReplaceAll(plainCall, "100", fmt.Sprint(i))
		items[i] = fmt.Sprintf(`{"id": "%d", %s`, i, items[i][1:])
	}
	results := expect(t, 200, post(New(Config{}), "/v1/price/batch", batchOf(append(items, `"{}"`)...))).Results
	if len(results) != len(items)+1 {
		t.Fatalf("%d results", len(results))
	}
	for i, result := range results[:len(items)] {
		if *result.ID != fmt.Sprint(i) {
			t.Fatalf("result %d has id %s", i, *result.ID)
		}
		near(t, "price", result.Price, plainPrice*float64(i)/100, plainTolerance*float64(i)/100)
	}
	if failed := decode(t, results[0].Error); failed.Status != 422.0 || failed.Errors[0].Pointer != "/market/spot" {
		t.Errorf("a spot of 0 gave %s", results[0].Error)
	}
	if failed := decode(t, results[len(items)].Error); !strings.Contains(failed.Detail, "must be an object, not text") {
		t.Errorf("an item in quotes gave %q", failed.Detail)
	}
}

func TestEmptyBatch(t *testing.T) {
	if got := post(New(Config{}), "/v1/price/batch", batchOf()).Body.String(); got != `{"results":[],"failed":0}`+"\n" {
		t.Errorf("got %s", got)
	}
}

func TestImpliedVolatility(t *testing.T) {
	quote := func(price float64) string {
		return fmt.Sprintf(`{%s, "market": {"spot": 100, "rate": 0.03}, "price": %v}`, plainOption, price)
	}
	s := New(Config{})
	near(t, "volatility", expect(t, 200, post(s, "/v1/implied-volatility", quote(plainPrice))).Implied, 0.3, 1e-6)
	results := expect(t, 200, post(s, "/v1/implied-volatility/batch", batchOf(quote(1), quote(plainPrice)))).Results
	near(t, "volatility in a batch", results[1].Implied, 0.3, 1e-6)
	if pointer := decode(t, results[0].Error).Errors[0].Pointer; pointer != "/price" {
		t.Errorf("a quote under the bound points at %s", pointer)
	}
}

func TestLadderKeepsTheOrderOfItsSpots(t *testing.T) {
	points := expect(t, 200, post(New(Config{}), "/v1/ladder", callWith(`"spots": [120, 80, 100]`))).Points
	if len(points) != 3 || points[0].Spot != 120 || points[1].Spot != 80 {
		t.Fatalf("got %+v", points)
	}
	near(t, "price", points[2].Price, plainPrice, plainTolerance)
	near(t, "delta", points[2].Delta, 0.598706, 1e-4) // N(0.25)
}

func TestConvergenceShowsTheErrorFalling(t *testing.T) {
	levels := expect(t, 200, post(New(Config{}), "/v1/convergence", callWith(`"levels": 3`))).Levels
	if len(levels) != 3 || levels[2].Error >= levels[0].Error/4 {
		t.Errorf("got %+v", levels)
	}
}

func TestSchemesStateTheLimitsInForce(t *testing.T) {
	body := get(New(Config{Limits: Limits{BatchItems: 7}}), "/v1/schemes").Body.String()
	for _, want := range []string{`"batch_items":7`, `"body_bytes":33554432`, `{"name":"cone"`, `{"name":"analytic"`, `"formulas":["`} {
		if !strings.Contains(body, want) {
			t.Errorf("%s is missing from %s", want, body)
		}
	}
}

func TestUnknownRoutesAndMethodsAreProblems(t *testing.T) {
	s := New(Config{})
	for target, want := range map[string]string{
		"/v1/prices": "/v1/price,", "/v1/implied_volatility": "/v1/implied-volatility,", "/api/v1/ladder": "/v1/ladder", "/price/batch": "/v1/price/batch", "/health": "/healthz",
		"/assets/": "no such file", "/assets/js": "no such file", "/assets/%2e%2e/index.html": "no such file",
	} {
		if got := expect(t, 404, get(s, target)); !strings.Contains(got.Detail, want) {
			t.Errorf("%s: got %q, want %q in it", target, got.Detail, want)
		}
	}
	expect(t, 404, serve(s, newRequest("BREW", "/coffee", "")))
	for _, row := range [][3]string{{"GET", "/v1/price", "POST"}, {"POST", "/healthz", "GET, HEAD"}, {"BREW", "/v1/ladder", "POST"}} {
		got := serve(s, newRequest(row[0], row[1], ""))
		if expect(t, 405, got); got.Header().Get("Allow") != row[2] {
			t.Errorf("%s allows %q, want %q", row[1], got.Header().Get("Allow"), row[2])
		}
	}
}

func TestDrainFailsReadinessAlone(t *testing.T) {
	s := New(Config{})
	expect(t, 200, get(s, "/readyz"))
	s.Drain()
	conform(t, http.MethodGet, "/readyz", get(s, "/readyz"))
	statuses := []int{get(s, "/readyz").Code, get(s, "/healthz").Code, post(s, "/v1/price", plainCall).Code}
	if !slices.Equal(statuses, []int{503, 200, 200}) {
		t.Errorf("got %v", statuses)
	}
}

func TestMetricsTakeNoLabelFromARequest(t *testing.T) {
	s := New(Config{})
	post(s, "/v1/price", plainCall)
	post(s, "/v1/price/batch", batchOf(plainCall, plainCall))
	serve(s, newRequest("MADEUP", "/madeup", ""))
	get(s, "/assets/madeup")
	body := get(s, "/metrics").Body.String()
	for _, want := range []string{
		`boundless_http_request_duration_seconds_count{code="200",method="POST",route="/v1/price"} 1`,
		`boundless_http_request_duration_seconds_count{code="404",method="OTHER",route="unmatched"} 1`,
		`boundless_solve_duration_seconds_count{assets="1",scheme="cone"} 3`,
		`boundless_grid_nodes_count{assets="1",scheme="cone"} 3`,
		`boundless_grid_time_steps_count{assets="1",scheme="cone"} 3`,
		"boundless_http_requests_in_flight 1", "boundless_http_buffered_bytes ", "boundless_build_info{", "go_goroutines",
	} {
		if !strings.Contains(body, want) {
			t.Errorf("%s is missing", want)
		}
	}
	if strings.Contains(strings.ToLower(body), "madeup") {
		t.Error("a label quotes a request")
	}
}

func TestUnchangedFileIsNotSentAgain(t *testing.T) {
	s := New(Config{})
	tag := get(s, "/").Header().Get("ETag")
	if own, other := get(s, "/", "If-None-Match", tag).Code, get(s, "/docs", "If-None-Match", tag).Code; own != 304 || other != 200 {
		t.Errorf("its own tag gave status %d, and another file's %d", own, other)
	}
}

func TestSpellingsWithOneMeaning(t *testing.T) {
	const body = `[{"id": 7, "compare": "true", "option": {"type": "c", "exercise": "E", "strike": " 1e2", "expiry_date": "19-Mar-2027"},
		"market": {"spot": "100", "volatility": ".3", "rate": 0.03, "valuation_date": 20260319}}, 1]`
	got := post(New(Config{}), "/v1/price/batch/", body).Body.String()
	for _, want := range []string{`{"id":7,"price":13.28330`, `"analytic":`, `"expiry":1,`, `"failed":1`} {
		if !strings.Contains(got, want) {
			t.Errorf("%s is missing from %s", want, got)
		}
	}
}

func TestWarningsOfTheRequest(t *testing.T) {
	dated := func(today, expiry string) string {
		return strings.NewReplacer(`"expiry": 1`, `"expiry_date": "`+expiry+`"`, `"spot"`, `"valuation_date": "`+today+`", "spot"`).Replace(plainCall)
	}
	for _, row := range [][3]string{
		{"?greeks=delta", plainCall, "query_ignored"},
		{"", dated("2027-01-04T15:00Z", "2027-02-01"), "date_without_time"},
		{"", dated("2027-01-04", "2027-01-04"), "date_without_time"},
		{"", dated("2027-01-04T15:00Z", "2027-02-05"), ""},
		{"", dated("2027-01-04", "2027-01-05"), ""},
		{"", strings.NewReplacer("0.03", "0.5", "0.3", "2.5").Replace(plainCall), "looks_like_percent"},
		{"", strings.NewReplacer("0.3", "4", `"expiry": 1`, `"expiry": 0.1`).Replace(plainCall), ""},
		{"", strings.NewReplacer("0.3", "6", `"expiry": 1`, `"expiry": 0.1`).Replace(plainCall), "looks_like_percent"},
		{"", callWith(`"greeks": [], "method": {"greek_tolerance": 0.1, "volatility_tolerance": 0.1}`), "field_unused"},
		{"", callWith(`"method": {"greek_tolerance": 1e-16}`), "greek_tolerance_not_met"},
	} {
		codes := ""
		for _, warning := range expect(t, 200, post(New(Config{}), "/v1/price"+row[0], row[1])).Warnings {
			codes += warning.Code
		}
		if codes != row[2] {
			t.Errorf("%s%s: got %q, want %q", row[0], row[1], codes, row[2])
		}
	}
}

func TestCodesOfARefusedQuote(t *testing.T) {
	refusal := func(option string, price float64) decoded {
		return expect(t, 422, post(New(Config{}), "/v1/implied-volatility", fmt.Sprintf(
			`{"option": {"type": "call", "strike": 80, %s}, "market": {"spot": 100, "rate": 0, "valuation_date": "2027-01-04"}, "price": %v}`, option, price)))
	}
	for price, code := range map[float64]string{19: "below_floor", 101: "above_ceiling"} {
		got := refusal(`"expiry": 1`, price)
		near(t, "floor", got.Errors[0].Floor, 20, 1e-9)
		if near(t, "ceiling", got.Errors[0].Ceiling, 98.89, 0.01); got.Code != code || got.Errors[0].Code != code {
			t.Errorf("a price of %v: got %+v", price, got)
		}
	}
	if got := refusal(`"expiry_date": "2027-01-04"`, 21).Errors; got[0].Code != "expired" || got[0].Pointer != "/option/expiry_date" || got[1].Pointer != "/price" {
		t.Errorf("got %+v", got)
	}
}

// The values are Black's formula, with d1 = 0.25 and d2 = -0.05.
func TestSecondOrderGreeksInTraderUnits(t *testing.T) {
	const density = 0.38666811680284924
	got := expect(t, 200, post(New(Config{}), "/v1/price", callWith(`"greek_units": "trader", "greeks": ["vanna", "volga", "charm", "dividend_rho"]`))).Greeks
	for name, want := range map[string]float64{
		"vanna": density * 0.05 / 0.3 / 100, "volga": -100 * density * 0.25 * 0.05 / 0.3 / 1e4, "charm": -density * (0.03/0.3 + 0.05/2) / 365, "dividend_rho": -0.5987063,
	} {
		near(t, name, got[name].(float64), want, 1e-3*math.Abs(want))
	}
}
