package page

import (
	"regexp"
	"strings"
	"testing"
)

func TestReferenceLinksOnlyToFilesServedHere(t *testing.T) {
	links := regexp.MustCompile(`\b(?:href|src)="([^"]+)"`).FindAllStringSubmatch(string(get(t, "/docs").Content), -1)
	if len(links) == 0 {
		t.Fatal("the reference loads nothing")
	}
	for _, link := range links {
		if file := get(t, "/"+strings.TrimPrefix(link[1], "./")); file.Type == "" {
			t.Errorf("%s has no type", link[1])
		}
	}
}
