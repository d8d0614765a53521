package client_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"boundless"
	"boundless/internal/api"
)

// tools is where `npm ci` puts the packages that package.json pins.
func tools(t *testing.T) string {
	t.Helper()
	folder, _ := filepath.Abs("../../node_modules")
	if _, err := os.Stat(filepath.Join(folder, "openapi-typescript")); err != nil {
		t.Fatalf("%v; run `npm ci` in the repository's root", err)
	}
	return folder
}

// TestTypeScriptClient compiles testdata/typescript and the spec's examples against generated types, and calls the service.
func TestTypeScriptClient(t *testing.T) {
	server := httptest.NewServer(api.New(api.Config{}))
	defer server.Close()

	project := t.TempDir()
	if err := os.CopyFS(project, os.DirFS("testdata/typescript")); err != nil {
		t.Fatal(err)
	}
	if err := os.Symlink(tools(t), filepath.Join(project, "node_modules")); err != nil {
		t.Fatal(err)
	}
	for name, content := range map[string][]byte{"openapi.yaml": boundless.OpenAPI, "examples.ts": typedExamples(t), "package.json": []byte(`{"type": "module"}`)} {
		if err := os.WriteFile(filepath.Join(project, name), content, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	node := func(args ...string) string {
		t.Helper()
		command := exec.CommandContext(t.Context(), "node", args...)
		command.Dir, command.Env = project, append(os.Environ(), "SERVICE_URL="+server.URL, "REDOCLY_TELEMETRY=off")
		output, err := command.CombinedOutput()
		if err != nil {
			t.Fatalf("%s: %v\n%s", command, err, output)
		}
		return string(output)
	}
	node("node_modules/.bin/openapi-typescript", "openapi.yaml", "-o", "boundless.ts")
	node("node_modules/.bin/tsc", "--strict", "--skipLibCheck", "--module", "nodenext", "--target", "es2022", "call.ts", "required.ts", "examples.ts")
	if got, want := node("call.js"), "13.2833 dividend_ignored out_of_range\n"; got != want {
		t.Errorf("the client printed %q, want %q", got, want)
	}
}

// typedExamples is a module in which each example of the spec must have the type of its request or answer.
func typedExamples(t *testing.T) []byte {
	t.Helper()
	document, err := openapi3.NewLoader().LoadFromData(boundless.OpenAPI)
	if err != nil {
		t.Fatal(err)
	}
	source := []byte(`import type { operations } from "./boundless.js";` + "\n")
	add := func(id, part string, content openapi3.Content) {
		for _, example := range content["application/json"].Examples {
			value, _ := json.Marshal(example.Value.Value)
			source = fmt.Appendf(source, `(%s) satisfies operations[%q]%s["content"]["application/json"];`+"\n", value, id, part)
		}
	}
	for _, item := range document.Paths.Map() {
		if post := item.Post; post != nil {
			add(post.OperationID, `["requestBody"]`, post.RequestBody.Value.Content)
			add(post.OperationID, `["responses"][200]`, post.Responses.Status(200).Value.Content)
		}
	}
	return source
}

func TestEmbeddedViewerIsThePinnedRelease(t *testing.T) {
	for _, name := range []string{"swagger-ui-bundle.js", "swagger-ui.css"} {
		released, err := os.ReadFile(filepath.Join(tools(t), "swagger-ui-dist", name))
		if err != nil {
			t.Fatal(err)
		}
		if embedded, _ := os.ReadFile("../../internal/api/page/reference/swagger-ui/" + name); !bytes.Equal(embedded, released) {
			t.Errorf("%s differs from that of package.json's swagger-ui-dist; the README.txt beside it says how to update it", name)
		}
	}
}
