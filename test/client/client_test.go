// Package client_test checks openapi.yaml the way a user meets it: a module of
// its own, testdata/consumer, generates a typed client and calls the service.
package client_test

import (
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"boundless"
	"boundless/internal/api"
)

const apiKey = "key-for-the-client-test"

func TestGeneratedClientCallsEveryRoute(t *testing.T) {
	service := api.New(api.Config{APIKeys: []api.Key{{Secret: apiKey, Label: "desk"}}})
	var called sync.Map
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		called.Store(r.Method+" "+r.URL.Path, true)
		service.ServeHTTP(w, r)
	}))
	defer server.Close()

	module := t.TempDir()
	if err := os.CopyFS(module, os.DirFS("testdata/consumer")); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(module, "openapi.yaml"), boundless.OpenAPI, 0o600); err != nil {
		t.Fatal(err)
	}
	runGo := func(args ...string) {
		t.Helper()
		command := exec.CommandContext(t.Context(), "go", args...)
		command.Dir = module
		command.Env = append(os.Environ(), "GOWORK=off", "SERVICE_URL="+server.URL, "SERVICE_KEY="+apiKey)
		output, err := command.CombinedOutput()
		t.Logf("%s\n%s", command, output)
		if err != nil {
			t.Fatal(err)
		}
	}
	runGo("tool", "oapi-codegen", "-package", "consumer", "-generate", "types,client", "-o", "client.go", "openapi.yaml")
	runGo("test", "-count=1", "-v", ".")

	document, err := openapi3.NewLoader().LoadFromData(boundless.OpenAPI)
	if err != nil {
		t.Fatal(err)
	}
	for path, item := range document.Paths.Map() {
		for method := range item.Operations() {
			if _, ok := called.Load(method + " " + path); !ok {
				t.Errorf("testdata/consumer never calls %s %s", method, path)
			}
		}
	}
}
