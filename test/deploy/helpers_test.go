package deploy

import (
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"strings"
	"testing"

	"boundless/bench/rig"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newRig(t *testing.T) *rig.Rig {
	r, err := rig.New()
	must(t, err)
	t.Cleanup(func() { must(t, r.Close()) })
	return r
}

func readFile(t *testing.T, path string) []byte {
	t.Helper()
	text, err := os.ReadFile(path)
	must(t, err)
	return text
}

// command runs a program to its end and returns its standard output.
func command(t *testing.T, program string, args ...string) string {
	t.Helper()
	var stderr strings.Builder
	c := exec.Command(program, args...)
	c.Stderr = &stderr
	output, err := c.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s%s", c, err, output, &stderr)
	}
	return strings.TrimSpace(string(output))
}

// expectPrice holds the server at url against the Black-Scholes formula.
func expectPrice(t *testing.T, url string) {
	t.Helper()
	const formula, defaultTolerance = 13.283308397881, 1e-5
	status, body, err := rig.Post(t.Context(), url, rig.Request{Path: rig.Quote.Path, Body: []byte(strings.Replace(rig.Quote.Template, "SPOT", "100", 1))})
	must(t, err)
	var answer struct{ Price float64 }
	if err := json.Unmarshal(body, &answer); err != nil || status != 200 || math.Abs(answer.Price-formula) > defaultTolerance {
		t.Fatalf("got %d, %s; want the price %v", status, body, formula)
	}
}
