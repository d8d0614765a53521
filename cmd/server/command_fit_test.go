package main

import (
	"bytes"
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"boundless/internal/api"
)

func runFit(stdin string, args ...string) (code int, out, errs string) {
	var stdout, stderr bytes.Buffer
	code = commands[1].run(args, terminal{strings.NewReader(stdin), &stdout, &stderr})
	return code, stdout.String(), stderr.String()
}

// These are the two commands of docs/smile.md.
func TestFitCommandLeadsToABarrierPrice(t *testing.T) {
	code, out, errs := runFit("", "../../samples/chain.csv", "--request", "@../../samples/request.json")
	var answer struct {
		Market json.RawMessage
		Fit    struct {
			Used   int `json:"quotes_used"`
			Within int `json:"within_spread"`
		}
	}
	if err := json.Unmarshal([]byte(out), &answer); code != exitOK || err != nil || !strings.HasPrefix(errs, "250 quotes") {
		t.Fatalf("exit %d, %v, and on standard error %q", code, err, errs)
	}
	if answer.Fit.Used < 80 || answer.Fit.Within < answer.Fit.Used*98/100 {
		t.Errorf("the fit is %+v", answer.Fit)
	}
	got := httptest.NewRecorder()
	api.New(api.Config{}).ServeHTTP(got, httptest.NewRequest(http.MethodPost, "/v1/price", strings.NewReader(
		`{"option": {"type": "put", "strike": 100, "expiry": 0.5, "barrier": {"knock": "out", "lower": 80}}, "market": `+string(answer.Market)+`}`)))
	if got.Code != http.StatusOK || strings.Contains(got.Body.String(), "tolerance_not_met") {
		t.Errorf("status %d: %s", got.Code, got.Body)
	}
}

func TestFitCommandRefusesAFileWithNothingToFit(t *testing.T) {
	code, out, errs := runFit("type,strike,expiry,bid,ask\ncall,200,2028-01-01,0,0.05\n",
		"-", "--exercise", "european", "--spot", "100", "--rate", "0", "--valuation-date", "2027-01-01")
	if code != exitFailure || out != "" || !strings.Contains(errs, "nothing to fit") {
		t.Errorf("exit %d with %q and %q", code, out, errs)
	}
}
