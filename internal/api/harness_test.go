package api

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

const (
	plainOption = `"option": {"type": "call", "strike": 100, "expiry": 1}`
	plainMarket = `"market": {"spot": 100, "volatility": 0.3, "rate": 0.03}`
	plainCall   = "{" + plainOption + ", " + plainMarket + "}"
	// plainPrice is the Black-Scholes formula's value of plainCall.
	plainPrice = 13.283308397880909
)

// callWith returns plainCall with more top-level fields.
func callWith(fields string) string { return strings.TrimSuffix(plainCall, "}") + ", " + fields + "}" }

func batchOf(items ...string) string { return `{"requests": [` + strings.Join(items, ",") + "]}" }

// newRequest takes headers as names and values in turn.
func newRequest(method, path, body string, headers ...string) *http.Request {
	request := httptest.NewRequest(method, path, strings.NewReader(body))
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	return request
}

func serve(s http.Handler, request *http.Request) *httptest.ResponseRecorder {
	recorder := httptest.NewRecorder()
	s.ServeHTTP(recorder, request)
	return recorder
}

func post(s http.Handler, path, body string, headers ...string) *httptest.ResponseRecorder {
	return serve(s, newRequest(http.MethodPost, path, body, headers...))
}

func get(s http.Handler, path string, headers ...string) *httptest.ResponseRecorder {
	return serve(s, newRequest(http.MethodGet, path, "", headers...))
}

// decoded holds the fields of any answer that the tests look at.
type decoded struct {
	ID       *string
	Price    float64
	Implied  float64 `json:"implied_volatility"`
	Greeks   map[string]any
	Analytic *decoded
	Warnings []struct{ Code, Message string }
	Points   []struct{ Spot, Price, Delta float64 }
	Levels   []struct{ Error float64 }
	Results  []decoded
	// Error is a batch item's problem, or the distance from a closed form.
	Error json.RawMessage

	Status any
	Detail string
	Code   string
	Failed int
	Errors []struct {
		Pointer, Code, Detail string
		Floor, Ceiling        float64
	}
	RequestID string `json:"request_id"`
}

func decode(t testing.TB, text []byte) decoded {
	t.Helper()
	var answer decoded
	if err := json.Unmarshal(text, &answer); err != nil {
		t.Fatalf("%v in %s", err, text)
	}
	return answer
}

// expect checks an answer's status and media type, and decodes it.
func expect(t testing.TB, status int, got *httptest.ResponseRecorder) decoded {
	t.Helper()
	if got.Code != status {
		t.Fatalf("status %d, want %d: %.600s", got.Code, status, got.Body)
	}
	wantType := "application/problem+json"
	if status == http.StatusOK {
		wantType = "application/json"
	}
	if gotType := got.Header().Get("Content-Type"); gotType != wantType {
		t.Fatalf("Content-Type %q, want %q", gotType, wantType)
	}
	return decode(t, got.Body.Bytes())
}
