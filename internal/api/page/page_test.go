package page

import (
	"io/fs"
	"mime"
	"path"
	"regexp"
	"strings"
	"testing"
)

func get(t *testing.T, target string) *File {
	t.Helper()
	file, err := Lookup(target)
	if file == nil {
		t.Fatalf("%s is not served: %v", target, err)
	}
	return file
}

func assets(t *testing.T) []string {
	t.Helper()
	var targets []string
	err := fs.WalkDir(embedded, "assets", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			targets = append(targets, "/"+name)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return targets
}

func TestEveryFileHasItsTypeAndThePolicy(t *testing.T) {
	for _, target := range append(assets(t), "/", "/docs") {
		file := get(t, target)
		if _, _, err := mime.ParseMediaType(file.Type); err != nil {
			t.Errorf("%s: %v; add its extension to contentTypes", target, err)
		}
		got := file.Policy
		if !strings.HasPrefix(got, "default-src 'none';") || strings.Contains(got, "unsafe") {
			t.Errorf("%s: the policy %q is not strict", target, got)
		}
	}
}

// Starting from the pricing page, every link and import must be served here, and every asset must be reached.
func TestPagesUseExactlyTheEmbeddedFiles(t *testing.T) {
	link := regexp.MustCompile(`(?:\b(?:href|src)=|\} from )"([^"#]+)"`)
	reached := map[string]bool{"/docs": true, "/openapi.yaml": true, "/assets/vendor/uPlot.LICENSE.txt": true}
	var visit func(target string)
	visit = func(target string) {
		if reached[target] {
			return
		}
		reached[target] = true
		for _, match := range link.FindAllStringSubmatch(string(get(t, target).Content), -1) {
			visit(path.Join(path.Dir(target), match[1]))
		}
	}
	visit("/")
	for _, target := range assets(t) {
		if !reached[target] {
			t.Errorf("no page uses %s", target)
		}
	}
}
