package api

import (
	"context"
	"fmt"
	"net/http"
	"net/netip"
	"strings"
	"testing"
	"time"

	"go.uber.org/zap"
	"go.uber.org/zap/zaptest/observer"

	"boundless/internal/engine"
	"boundless/internal/engine/pool"
	"boundless/internal/models"
)

func TestKeysGuardOnlyThePricingRoutes(t *testing.T) {
	core, logs := observer.New(zap.DebugLevel)
	s := New(Config{APIKeys: []Key{{"first-secret", "rates"}, {"second-secret", "equities"}}, Logger: zap.New(core)})
	for header, status := range map[string]int{
		"Bearer first-secret": 200, "bearer  second-secret": 200,
		"": 401, "Bearer": 401, "Bearer first-secre": 401, "Basic first-secret": 401, "first-secret": 401,
	} {
		got := post(s, "/v1/price", plainCall, "Authorization", header)
		if expect(t, status, got); (status == 401) != (got.Header().Get("WWW-Authenticate") != "") {
			t.Errorf("%q: the challenge does not fit status %d", header, status)
		} else if strings.Contains(got.Header().Get("WWW-Authenticate"), "invalid_token") != (header == "Bearer first-secre") {
			t.Errorf("%q: the challenge is %s", header, got.Header().Get("WWW-Authenticate"))
		}
	}
	expect(t, 401, get(s, "/v1/schemes"))
	for _, path := range []string{"/healthz", "/readyz", "/metrics", "/openapi.yaml", "/"} {
		if status := get(s, path).Code; status != 200 {
			t.Errorf("%s: status %d without a key", path, status)
		}
	}
	if logs.FilterField(zap.String("key", "equities")).Len() != 1 || !strings.Contains(get(s, "/metrics").Body.String(), `boundless_key_requests_total{code="200",key="rates"} 1`) {
		t.Error("the log or the metrics do not name the keys")
	}
	if logged := fmt.Sprint(logs.All()); logs.Len() == 0 || strings.Contains(logged, "-secre") {
		t.Errorf("the log is empty or holds a key: %s", logged)
	}
}

func TestCORS(t *testing.T) {
	const desk, allow = "https://desk.example.com", "Access-Control-Allow-Origin"
	s := New(Config{CORSOrigins: []string{desk}, APIKeys: []Key{{"key", "desk"}}})
	preflight := serve(s, newRequest(http.MethodOptions, "/v1/price", "", "Origin", desk,
		"Access-Control-Request-Method", "POST", "Access-Control-Request-Headers", "authorization,traceparent,x-timeout-seconds"))
	if preflight.Code != 200 || preflight.Header().Get(allow) != desk {
		t.Errorf("preflight: status %d with %v", preflight.Code, preflight.Header())
	}
	if got := post(s, "/v1/price", plainCall, "Origin", desk).Header().Get(allow); got != desk {
		t.Errorf("a page cannot read its 401: %q", got)
	}
	if got := get(s, "/healthz", "Origin", "https://other.example.com").Header().Get(allow); got != "" {
		t.Errorf("another origin is allowed: %q", got)
	}
	if got := get(New(Config{}), "/healthz", "Origin", desk).Header().Get(allow); got != "" {
		t.Errorf("an origin is allowed by default: %q", got)
	}
}

func TestRequestIDIsCleanedEchoedAndLogged(t *testing.T) {
	core, logs := observer.New(zap.InfoLevel)
	s := New(Config{Logger: zap.New(core)})
	got := post(s, "/v1/price", "{}", headerRequestID, "desk-7 \"<é>\x1b"+strings.Repeat("x", 200))
	want := "desk-7" + strings.Repeat("x", 122)
	if echoed := got.Header().Get(headerRequestID); echoed != want || expect(t, 422, got).RequestID != want {
		t.Errorf("got %q and %s", echoed, got.Body)
	}
	first, second := post(s, "/v1/price", plainCall, headerRequestID, "<>"), get(s, "/healthz")
	if id := first.Header().Get(headerRequestID); len(id) != 16 || id == second.Header().Get(headerRequestID) {
		t.Errorf("made the id %q", id)
	}
	if logs.Len() != 1 || logs.FilterField(zap.String("request_id", want)).Len() != 1 {
		t.Errorf("want the refusal logged and no success, got %v", logs.All())
	}
}

// heavyCall is seconds of work.
var heavyCall = callWith(`"method": {"scheme": "explicit", "grid": {"step": 0.25}}`)

func TestDeadline(t *testing.T) {
	s := New(Config{})
	for path, body := range map[string]string{"/v1/price": heavyCall, "/v1/price/batch": batchOf(heavyCall, plainCall)} {
		got := post(s, path, body, headerTimeout, "0.002")
		expect(t, 504, got)
		conform(t, http.MethodPost, path, got)
	}
	expect(t, 504, post(New(Config{Limits: Limits{Deadline: 2 * time.Millisecond}}), "/v1/price", heavyCall, headerTimeout, "1e300"))
	expect(t, 200, post(s, "/v1/price", plainCall, headerTimeout, "20"))
	for _, bad := range []string{"0", "-1", "NaN", "250ms"} {
		expect(t, 400, post(s, "/v1/price", plainCall, headerTimeout, bad))
	}
}

func TestDepartedClientIsNoServerError(t *testing.T) {
	ctx, leave := context.WithCancel(t.Context())
	leave()
	request := newRequest(http.MethodPost, "/v1/price/batch", batchOf(heavyCall)).WithContext(ctx)
	expect(t, statusClientLeft, serve(New(Config{}), request))
}

func TestClientBehindTrustedProxies(t *testing.T) {
	s := New(Config{TrustedProxies: []netip.Prefix{netip.MustParsePrefix("10.0.0.0/8")}})
	for _, row := range [][3]string{
		{"192.0.2.1:9", "198.51.100.7", "192.0.2.1"}, {"10.0.0.1:9", "203.0.113.9, 198.51.100.7, 10.0.0.2", "198.51.100.7"},
		{"10.0.0.1:9", "junk", "10.0.0.1"}, {"[::ffff:10.0.0.1]:9", "[2001:db8::1]:443", "2001:db8::1"},
	} {
		request := newRequest(http.MethodGet, "/", "", "X-Forwarded-For", row[1])
		if request.RemoteAddr = row[0]; s.clientAddress(request).String() != row[2] {
			t.Errorf("%v: got %v", row, s.clientAddress(request))
		}
	}
}

func TestWorkWithNoGridKeepsToTheDeadline(t *testing.T) {
	dividends := strings.Repeat(`{"time": 0.5, "amount": 0.001},`, 3000)
	for i := range 3000 {
		dividends = strings.Replace(dividends, `0.5,`, fmt.Sprint(float64(i+1)/3001, " ,"), 1)
	}
	body := `{"option": {"type": "put", "payoff": "powered", "power": 2, "strike": 100, "expiry": 1, "exercise": "american"}, "spots": [90, 95, 100],
		"market": {"spot": 100, "volatility": 0, "rate": 0.03, "dividends": [` + strings.TrimSuffix(dividends, ",") + `]}}`
	expect(t, 504, post(New(Config{}), "/v1/ladder", body, headerTimeout, "0.02"))
}

func TestOverloadAsksForARetry(t *testing.T) {
	core, logs := observer.New(zap.InfoLevel)
	s := New(Config{Logger: zap.New(core)})
	defer func() {
		for range 99 {
			post(s, "/full", "")
		}
		if logs.Len() > 10 || !strings.Contains(get(s, "/metrics").Body.String(), `boundless_key_load_refusals_total{key="anonymous",reason="queue"} 100`) {
			t.Errorf("100 refusals are not all counted, or have %d lines in the log", logs.Len())
		}
	}()
	s.post("/full", func(*exchange, []byte) error { return fmt.Errorf("heavy lane: %w", pool.ErrQueueFull) })
	got := post(s, "/full", "")
	expect(t, 503, got)
	conform(t, http.MethodPost, "/v1/price", got)
}

func TestPanicCostsOneRequestOrItem(t *testing.T) {
	core, logs := observer.New(zap.ErrorLevel)
	s := New(Config{Logger: zap.New(core), Engine: engine.New(engine.Config{Observe: func(stats engine.SolveStats) {
		if stats.Scheme == models.SchemeAnalytic {
			panic("an inner detail")
		}
	}})})
	cursed := callWith(`"id": "cursed", "method": {"scheme": "analytic"}`)
	got := post(s, "/v1/price", cursed)
	expect(t, 500, got)
	conform(t, http.MethodPost, "/v1/price", got)

	batch := post(s, "/v1/price/batch", batchOf(plainCall, cursed, plainCall))
	results := expect(t, 200, batch).Results
	near(t, "the item after the panic", results[2].Price, plainPrice, plainTolerance)
	if *results[1].ID != "cursed" || decode(t, results[1].Error).Status != 500.0 {
		t.Errorf("got %s", batch.Body)
	}
	if strings.Contains(got.Body.String()+batch.Body.String(), "inner detail") || strings.Count(fmt.Sprint(logs.All()), "inner detail") != 2 {
		t.Errorf("the cause belongs in the log alone, which has %v", logs.All())
	}
}

func TestConfigValidate(t *testing.T) {
	if err := (Config{APIKeys: []Key{{"key", "desk"}}}).Validate(); err != nil {
		t.Error(err)
	}
	err := Config{Limits: Limits{BodyBytes: 1 << 40, Nesting: -1}, APIKeys: []Key{{}}}.Validate()
	for _, want := range []string{"BodyBytes must be at most", "Nesting must be positive", "key is empty"} {
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q is missing from: %v", want, err)
		}
	}
}
