package api

import (
	"bytes"
	"cmp"
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"math"
	"net/http"
	"net/http/httptest"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"go.yaml.in/yaml/v4"

	"boundless"
)

var update = flag.Bool("update", false, "rewrite the example answers in openapi.yaml from the server's")

// exampleDigits is how many digits of a number an example shows, and so how many are held against the server.
const exampleDigits = 6

// TestExamplesAreTheServersAnswers sends each example request that has an example answer of the same name.
func TestExamplesAreTheServersAnswers(t *testing.T) {
	spec, err := openapi3.NewLoader().LoadFromData(boundless.OpenAPI) // unchecked, so that -update can mend it
	if err != nil {
		t.Fatal(err)
	}
	s, rewritten := New(Config{}), map[string]string{}
	for route, item := range spec.Paths.Map() {
		for method, operation := range item.Operations() {
			content := operation.Responses.Status(http.StatusOK).Value.Content
			media := content["application/json"]
			if media == nil {
				for _, media := range content { // the example of a page or a document is a line of it
					if line, _ := media.Example.(string); line == "" || !strings.Contains(get(s, route).Body.String(), line) {
						t.Errorf("%s does not hold its example %q", route, line)
					}
				}
				continue
			}
			if len(media.Examples) == 0 {
				t.Errorf("%s has no example answer", route)
			}
			for name, answer := range media.Examples {
				summary, body := exampleRequest(t, operation, name)
				got := serve(s, newRequest(method, route, body))
				expect(t, http.StatusOK, got)
				if *update {
					rewritten[path.Base(answer.Ref)] = exampleText(t, summary, got.Body.Bytes())
				} else if where := differs(t, answer.Value.Value, got); where != "" {
					t.Errorf("%s, example %s: %s; if the server is right, run this test with -update", route, name, where)
				}
			}
		}
	}
	if *update {
		rewriteExamples(t, rewritten)
	}
}

func TestExamplesAreTheServersProblems(t *testing.T) {
	s := New(Config{})
	for name, got := range map[string]*httptest.ResponseRecorder{
		"NotJSON":      post(s, "/v1/price", `{"price": NaN}`),
		"Unauthorized": post(New(Config{APIKeys: []Key{{"key", "desk"}}}), "/v1/price", plainCall),
		"TooLarge":     post(s, "/v1/price/batch", batchOf(slices.Repeat([]string{"{}"}, 10_001)...)),
		"Refused":      post(s, "/v1/price", strings.Replace(plainCall, "0.3", "30", 1)),
	} {
		example := mustSpec(t).Components.Responses[name].Value.Content["application/problem+json"].Example
		if where := differs(t, example, got); where != "" {
			t.Errorf("%s: %s", name, where)
		}
	}
}

func exampleRequest(t *testing.T, operation *openapi3.Operation, name string) (summary, body string) {
	t.Helper()
	if operation.RequestBody == nil {
		return operation.Summary, ""
	}
	request := operation.RequestBody.Value.Content["application/json"].Examples[name]
	if request == nil {
		t.Fatalf("%s has an example answer %s, and no request of that name", operation.OperationID, name)
	}
	text, _ := json.Marshal(request.Value.Value)
	return request.Value.Summary, string(text)
}

// differs names the first place where an answer departs from its example.
func differs(t *testing.T, example any, got *httptest.ResponseRecorder) string {
	t.Helper()
	var answer any
	if err := json.Unmarshal(got.Body.Bytes(), &answer); err != nil {
		t.Fatal(err)
	}
	return difference("", example, answer)
}

func difference(pointer string, example, answer any) (where string) {
	switch want := example.(type) {
	case map[string]any:
		if got, ok := answer.(map[string]any); ok {
			for _, name := range slices.Concat(slices.Sorted(maps.Keys(want)), slices.Sorted(maps.Keys(got))) {
				if varies := name == "elapsed_seconds" || name == "request_id"; !varies || want[name] == nil || got[name] == nil {
					where = cmp.Or(where, difference(pointer+"/"+name, want[name], got[name]))
				}
			}
			return where
		}
	case []any:
		if got, ok := answer.([]any); ok && len(got) == len(want) {
			for i := range want {
				where = cmp.Or(where, difference(pointer+"/"+strconv.Itoa(i), want[i], got[i]))
			}
			return where
		}
	case float64:
		const rounding = 1e-9 // processors that fuse multiplications differ by less
		if got, ok := answer.(float64); ok && math.Abs(got-want) <= rounding+math.Abs(want)*math.Pow10(1-exampleDigits) {
			return ""
		}
	default:
		if example == answer {
			return ""
		}
	}
	return fmt.Sprintf("%s is %.200v in the example, and %.200v in the answer", pointer, fmt.Sprint(example), fmt.Sprint(answer))
}

// exampleText lays an answer out as the YAML of an example, in the server's order of fields.
func exampleText(t *testing.T, summary string, answer []byte) string {
	t.Helper()
	var document yaml.Node
	if err := yaml.Load(fmt.Appendf(nil, `{"summary": %q, "value": %s}`, summary, answer), &document); err != nil {
		t.Fatal(err)
	}
	restyle(&document)
	text, err := yaml.Dump(&document, yaml.WithIndent(2), yaml.WithLineWidth(100))
	if err != nil {
		t.Fatal(err)
	}
	return "      " + strings.ReplaceAll(strings.TrimSpace(string(text)), "\n", "\n      ") + "\n"
}

// restyle rounds numbers, drops needless quotes, and keeps on one line only what nests no further.
func restyle(node *yaml.Node) {
	switch {
	case node.Kind != yaml.ScalarNode:
		node.Style = yaml.FlowStyle
	case node.Style == 0 && strings.ContainsAny(node.Value, ".e"):
		if x, err := strconv.ParseFloat(node.Value, 64); err == nil {
			x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', exampleDigits, 64), 64)
			node.Value, node.Tag = strconv.FormatFloat(x, 'f', -1, 64), ""
		}
	case !strings.ContainsAny(node.Value, ":,"):
		node.Style = 0
	}
	for _, child := range node.Content {
		if restyle(child); child.Kind != yaml.ScalarNode {
			node.Style = 0
		}
	}
}

// rewriteExamples replaces components/examples, which ends the file.
func rewriteExamples(t *testing.T, examples map[string]string) {
	t.Helper()
	const heading = "\n  examples:\n"
	before, _, _ := bytes.Cut(boundless.OpenAPI, []byte(heading))
	text := append(bytes.Clone(before), heading...)
	for _, name := range slices.Sorted(maps.Keys(examples)) {
		text = fmt.Appendf(text, "    %s:\n%s", name, examples[name])
	}
	if err := os.WriteFile("../../openapi.yaml", text, 0o600); err != nil {
		t.Fatal(err)
	}
}
