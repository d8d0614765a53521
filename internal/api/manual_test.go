package api

import (
	"cmp"
	"encoding/json"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

var (
	shellFence = regexp.MustCompile("(?ms)^ *```(?:sh|bash|shell|console)\n(.*?)^ *```")
	// A curl command runs to the first line break that is neither quoted nor escaped.
	curlCommand = regexp.MustCompile(`(?s)\bcurl (?:'[^']*'|\\\n|[^'\n])*`)
	curlPath    = regexp.MustCompile(`(?:localhost|127\.0\.0\.1):\d+(/[\w/.-]*)`)
	curlData    = regexp.MustCompile(`(?:-d|--data|--data-binary|--json) +'([^']*)'`)
	curlHeader  = regexp.MustCompile(`-H +['"]([\w-]+): ([^'"]*)['"]`)
	curlPart    = regexp.MustCompile(`-F +(?:(\w+)=@(\S+)|'(\w+)=([^']*)')`)
	statusNote  = regexp.MustCompile(`# status (\d{3})`)
)

// TestManual sends every request that the README and docs/ show with curl. Each
// must succeed, batch items included, unless it ends in a comment such as "# status 422".
func TestManual(t *testing.T) {
	pages, _ := filepath.Glob("../../docs/*.md")
	readme, _ := filepath.Glob("../../README.md")
	s, sent := New(Config{}), 0
	for _, page := range append(readme, pages...) {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		for _, fence := range shellFence.FindAllStringSubmatch(strings.ReplaceAll(string(text), "\r\n", "\n"), -1) {
			for _, command := range curlCommand.FindAllString(fence[1], -1) {
				if runCurl(t, s, filepath.Base(page), command) {
					sent++
				}
			}
		}
	}
	if sent == 0 {
		t.Error("the manual shows no request")
	}
}

func group(pattern *regexp.Regexp, text string) string {
	if match := pattern.FindStringSubmatch(text); match != nil {
		return match[1]
	}
	return ""
}

// runCurl reports whether the command is one for the API that holds all that it sends.
func runCurl(t *testing.T, s *Server, page, command string) bool {
	t.Helper()
	path, body, method := group(curlPath, command), group(curlData, command), http.MethodPost
	var parts []string
	for _, part := range curlPart.FindAllStringSubmatch(command, -1) {
		if part[2] != "" {
			content, err := os.ReadFile("../../" + part[2])
			if err != nil {
				t.Fatalf("%s: %v", page, err)
			}
			part[4] = string(content)
		}
		parts = append(parts, part[1]+part[3], part[4])
	}
	switch {
	case parts != nil:
	case body != "" && path == "":
		t.Errorf("%s: no local route in %s", page, command)
		return false
	case body == "" && path == "/v1/schemes":
		method = http.MethodGet
	case body == "":
		return false
	}
	var headers []string
	for _, header := range curlHeader.FindAllStringSubmatch(command, -1) {
		headers = append(headers, header[1], header[2])
	}
	want, _ := strconv.Atoi(cmp.Or(group(statusNote, command), "200"))
	request := newRequest(method, path, body, headers...)
	if parts != nil {
		request = form(path, parts...)
	}
	got := serve(s, request)
	if got.Code != want || strings.Contains(got.Body.String(), `"error":{`) {
		t.Errorf("%s: %s\ngave status %d, want %d: %s", page, command, got.Code, want, got.Body)
		return true
	}
	conform(t, method, path, got)
	if route := mustSpec(t).Paths.Value(path).Post; route != nil && body != "" && want == http.StatusOK {
		var sent any
		_ = json.Unmarshal([]byte(body), &sent) // the server has read it
		if err := route.RequestBody.Value.Content["application/json"].Schema.Value.VisitJSON(sent); err != nil {
			t.Errorf("%s: the spec does not admit %s: %.300v", page, body, err)
		}
	}
	return true
}
