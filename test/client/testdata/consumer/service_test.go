package consumer

import (
	"bytes"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"
)

func TestProblemsAreTyped(t *testing.T) {
	request := PriceRequest{Option: oneYearCall(100), Market: market(100)}
	request.Market.Volatility = new(30.0)
	answer, err := service(t).PriceWithResponse(t.Context(), nil, request)
	requireStatus(t, http.StatusUnprocessableEntity, answer, err)
	if fields := answer.ApplicationproblemJSON422.Errors; len(fields) != 1 || fields[0].Pointer != "/market/volatility" {
		t.Errorf("got %+v, want the volatility alone", fields)
	}

	answer, err = service(t).PriceWithBodyWithResponse(t.Context(), nil, "application/json", strings.NewReader("{"))
	requireStatus(t, http.StatusBadRequest, answer, err)
	if detail := answer.ApplicationproblemJSON400.Detail; !strings.Contains(detail, "line 1") {
		t.Errorf("%q does not say where the JSON breaks", detail)
	}

	answer, err = connect(t, "wrong").PriceWithResponse(t.Context(), &PriceParams{XRequestId: new("desk-8")}, request)
	requireStatus(t, http.StatusUnauthorized, answer, err)
	if id := answer.ApplicationproblemJSON401.RequestId; id != "desk-8" {
		t.Errorf("the problem names the request %q", id)
	}
}

func TestListSchemes(t *testing.T) {
	answer, err := service(t).ListSchemesWithResponse(t.Context())
	requireStatus(t, http.StatusOK, answer, err)

	var names []Scheme
	for _, scheme := range answer.JSON200.Schemes {
		names = append(names, scheme.Name)
		for _, cover := range scheme.Covers {
			if slices.ContainsFunc(cover.Payoffs, func(p Payoff) bool { return !p.Valid() }) ||
				slices.ContainsFunc(cover.Features, func(f Feature) bool { return !f.Valid() }) {
				t.Errorf("%s lists a name that the client does not know: %+v", scheme.Name, cover)
			}
		}
	}
	want := []Scheme{SchemeCone, SchemeImplicit, SchemeExplicit, SchemeSaulyev, SchemeAdaptive, SchemeSplitting, SchemeAdi, SchemeAnalytic}
	if !slices.Equal(names, want) || answer.JSON200.Limits.BatchItems != 10_000 {
		t.Errorf("got the schemes %v and the limits %+v", names, answer.JSON200.Limits)
	}
}

func TestProbes(t *testing.T) {
	client := connect(t, "")
	health, err := client.GetHealthWithResponse(t.Context())
	requireStatus(t, http.StatusOK, health, err)
	readiness, err := client.GetReadinessWithResponse(t.Context())
	requireStatus(t, http.StatusOK, readiness, err)
	if health.JSON200.Status != "ok" || readiness.JSON200.Status != "ok" {
		t.Errorf("got %s and %s", health.Body, readiness.Body)
	}
}

func TestDocuments(t *testing.T) {
	generatedFrom, err := os.ReadFile("openapi.yaml")
	if err != nil {
		t.Fatal(err)
	}
	holding := func(want string) func(response, error) {
		return func(got response, err error) {
			t.Helper()
			requireStatus(t, http.StatusOK, got, err)
			if !bytes.Contains(got.GetBody(), []byte(want)) {
				t.Errorf("the document lacks %.60q", want)
			}
		}
	}
	client := connect(t, "")
	holding(string(generatedFrom))(client.GetSpecificationWithResponse(t.Context()))
	holding("API reference")(client.GetReferenceWithResponse(t.Context()))
	holding("Boundless: option pricing")(client.GetPricingPageWithResponse(t.Context()))
	holding(`route="/docs"`)(client.GetMetricsWithResponse(t.Context()))
}
