package api

import (
	"encoding/json"
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/go-chi/chi/v5"

	"boundless"
	"boundless/internal/api/wire"
	"boundless/internal/models"
)

// loadSpec closes every object, so that an answer with a field that the spec lacks fails to match.
var loadSpec = sync.OnceValues(func() (*openapi3.T, error) {
	loader := openapi3.NewLoader()
	spec, err := loader.LoadFromData(boundless.OpenAPI)
	if err != nil {
		return nil, err
	}
	for _, schema := range spec.Components.Schemas {
		if len(schema.Value.Properties) > 0 && schema.Value.AdditionalProperties.Schema == nil {
			schema.Value.AdditionalProperties.Has = new(false)
		}
	}
	return spec, spec.Validate(loader.Context) // checks every example against its schema too
})

func mustSpec(t testing.TB) *openapi3.T {
	t.Helper()
	spec, err := loadSpec()
	if err != nil {
		t.Fatal(err)
	}
	return spec
}

// conform holds an answer against what the spec says of its route and status.
func conform(t testing.TB, method, path string, got *httptest.ResponseRecorder) (body any) {
	t.Helper()
	responses := mustSpec(t).Paths.Value(path).GetOperation(method).Responses
	response := responses.Status(got.Code)
	if response == nil {
		if response = responses.Default(); response == nil {
			t.Fatalf("%s has no status %d in the spec", path, got.Code)
		}
	}
	for name := range response.Value.Headers {
		if got.Header().Get(name) == "" {
			t.Errorf("%s: status %d lacks the header %s", path, got.Code, name)
		}
	}
	mediaType := got.Header().Get("Content-Type")
	media := response.Value.Content.Get(mediaType)
	if media == nil {
		t.Fatalf("%s: the spec has no %q for status %d", path, mediaType, got.Code)
	}
	if !strings.HasSuffix(mediaType, "json") {
		return nil
	}
	if err := json.Unmarshal(got.Body.Bytes(), &body); err != nil {
		t.Fatalf("%s: %v in %s", path, err, got.Body)
	}
	if err := media.Schema.Value.VisitJSON(body); err != nil {
		t.Fatalf("%s: %.200s does not match the spec: %.300v", path, got.Body, err)
	}
	return body
}

func sameNames(t *testing.T, what string, inCode, inSpec []string) {
	t.Helper()
	for _, name := range inCode {
		if !slices.Contains(inSpec, name) {
			t.Errorf("%s: %s is in the code and not in the spec", what, name)
		}
	}
	for _, name := range inSpec {
		if !slices.Contains(inCode, name) {
			t.Errorf("%s: %s is in the spec and not in the code", what, name)
		}
	}
}

func TestSpecHasEveryRoute(t *testing.T) {
	var inCode, inSpec []string
	err := chi.Walk(New(Config{}).router, func(method, route string, _ http.Handler, _ ...func(http.Handler) http.Handler) error {
		if method != http.MethodHead && route != "/assets/*" {
			inCode = append(inCode, method+" "+route)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	for path, item := range mustSpec(t).Paths.Map() {
		for method := range item.Operations() {
			inSpec = append(inSpec, method+" "+path)
		}
	}
	sameNames(t, "routes", inCode, inSpec)
}

func TestSpecHasEveryRequestFieldAndChoice(t *testing.T) {
	schemas := mustSpec(t).Components.Schemas
	for _, shape := range wire.Shapes() {
		sameNames(t, shape.Name, shape.Names(), slices.Collect(maps.Keys(schemas[shape.Name].Value.Properties)))
	}
	all := wire.Choices()
	all["WarningCode"], all["ErrorCode"] = models.WarningCodes, slices.Concat(models.RefusalCodes, problemCodes)
	for name, choices := range all {
		var listed []string
		for _, choice := range schemas[name].Value.Enum {
			listed = append(listed, choice.(string))
		}
		sameNames(t, name, choices, listed)
	}
}

func TestSpecExplainsEveryField(t *testing.T) {
	for name, schema := range mustSpec(t).Components.Schemas {
		for field, property := range schema.Value.Properties {
			value := property.Value
			if value.Description == "" || (value.Example == nil && !value.Type.Is("object")) {
				t.Errorf("%s.%s lacks a description or an example", name, field)
			}
			if value.Type.Is("number") && value.Format != "double" {
				t.Errorf("%s.%s would be a float32 in a generated client", name, field)
			}
		}
	}
}

// fieldSet holds the fields of the spec's objects, each by its schema and name.
type fieldSet map[*openapi3.Schema]map[string]bool

// add notes the fields that a value has, at any depth.
func (f fieldSet) add(schema *openapi3.Schema, value any) {
	switch value := value.(type) {
	case []any:
		for _, item := range value {
			f.add(schema.Items.Value, item)
		}
	case map[string]any:
		if f[schema] == nil {
			f[schema] = map[string]bool{}
		}
		for name, member := range value {
			f[schema][name] = true
			// A fit returns a market, which is a request's object, and has more fields than any one answer.
			if property := schema.Properties[name]; property != nil && name != "market" {
				f.add(property.Value, member)
			}
		}
	}
}

// TestAnswersMatchSpec sends the spec's own examples and some that draw the rarer
// fields. Every answer must match, and every field of an answer's schema must appear.
func TestAnswersMatchSpec(t *testing.T) {
	const (
		late = `"id": "x", "compare": true, "greeks": ["delta", "gamma", "theta", "vega", "rho", "vanna", "volga", "charm", "dividend_rho", "decay"],
			"option": {"type": "call", "strike": 100, "expiry_date": "2028-01-01"},
			"market": {"valuation_date": "2027-01-01", "spot": 100, "rate": 0.03, "dividends": [{"time": 2, "amount": 1}]`
		priced = "{" + late + `, "volatility": 0.3}`
		quoted = "{" + late + `}, "price": 13}`
	)
	bodies := map[string][]string{
		"/v1/price":                    {priced + "}"},
		"/v1/price/batch":              {batchOf(priced+"}", "{}")},
		"/v1/implied-volatility":       {quoted},
		"/v1/implied-volatility/batch": {batchOf(quoted, "{}", strings.Replace(quoted, "13}", "1}", 1))},
		"/v1/ladder":                   {priced + `, "spots": [100]}`},
		"/v1/convergence":              {priced + `, "levels": 3}`},
	}
	bodies["/v1/chain"] = []string{`{"id": "x", "exercise": "european", "market": {"spot": 1, "rate": 0}, "quotes": [{}]}`}
	bodies[fitRoute] = []string{`{"id": "x", "exercise": "european", "greeks": ["delta"], "market": {"spot": 1, "rate": 0}, "quotes": [{},
		{"id": "a", "type": "call", "strike": 1, "expiry": 1, "price": 0.1}, {"id": "b", "type": "call", "strike": 1.1, "expiry": 1, "price": 0.11}]}`}
	bond := requestOf(bondTerms, ratesMarket, "")
	bodies["/v1/price"], bodies["/v1/price/batch"] = append(bodies["/v1/price"], bond), append(bodies["/v1/price/batch"], batchOf(bond))
	s, seen := New(Config{}), fieldSet{}
	for path, item := range mustSpec(t).Paths.Map() {
		for method, operation := range item.Operations() {
			if operation.RequestBody == nil {
				bodies[path] = []string{""}
			} else {
				for _, example := range operation.RequestBody.Value.Content.Get("application/json").Examples {
					text, _ := json.Marshal(example.Value.Value)
					bodies[path] = append(bodies[path], string(text))
				}
			}
			var requests []*http.Request
			for _, body := range bodies[path] {
				requests = append(requests, newRequest(method, path+"?warn", body))
			}
			if operation.RequestBody != nil && operation.RequestBody.Value.Content["multipart/form-data"] != nil {
				requests = append(requests, upload(path, sampleRequest, sampleQuotes(t)+"not a date,x,y,z,1,2\n"))
			}
			for i, request := range requests {
				got := serve(s, request)
				if got.Code != http.StatusOK {
					t.Errorf("%s, request %d: status %d: %s", path, i, got.Code, got.Body)
				} else if answer := conform(t, method, path, got); answer != nil {
					seen.add(operation.Responses.Status(got.Code).Value.Content.Get("application/json").Schema.Value, answer)
				}
			}
		}
	}
	for name, schema := range mustSpec(t).Components.Schemas {
		if fields, answered := seen[schema.Value]; answered {
			sameNames(t, name, slices.Collect(maps.Keys(fields)), slices.Collect(maps.Keys(schema.Value.Properties)))
		}
	}
}

func TestProblemsMatchSpec(t *testing.T) {
	s := New(Config{APIKeys: []Key{{"key", "desk"}}, Limits: Limits{BodyBytes: 1000}})
	for path, item := range mustSpec(t).Paths.Map() {
		if item.Post == nil {
			continue
		}
		body := plainCall
		if strings.HasSuffix(path, "batch") {
			body = batchOf(body)
		}
		key := []string{"Authorization", "Bearer key"}
		for status, got := range map[int]*httptest.ResponseRecorder{
			400: post(s, path, "{", key...),
			401: post(s, path, body),
			413: post(s, path, body+strings.Repeat(" ", 1000), key...),
			415: post(s, path, body, append(key, "Content-Encoding", "br")...),
			422: post(s, path, "{}", key...),
		} {
			expect(t, status, got)
			conform(t, http.MethodPost, path, got)
		}
	}
}
