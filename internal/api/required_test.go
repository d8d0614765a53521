package api

import (
	"encoding/json"
	"maps"
	"net/http"
	"slices"
	"testing"
)

// TestSpecRequiresNoMoreThanTheServer takes requests that use every field, and leaves out one field at a time.
// The spec must admit each whole request, and the server must refuse whatever the spec does not admit.
func TestSpecRequiresNoMoreThanTheServer(t *testing.T) {
	s, refused := New(Config{}), 0
	for route, templates := range variations {
		schema := mustSpec(t).Paths.Value(route).Post.RequestBody.Value.Content["application/json"].Schema.Value
		for _, template := range templates {
			var request any
			if err := json.Unmarshal([]byte(vary(template, -1)), &request); err != nil {
				t.Fatal(err)
			}
			if err := schema.VisitJSON(request); err != nil {
				t.Errorf("the spec does not admit %s: %.300v", vary(template, -1), err)
				continue
			}
			withoutEachField(request, func(name string) {
				if schema.VisitJSON(request) == nil {
					return
				}
				refused++
				body, _ := json.Marshal(request)
				if got := post(s, route, string(body)); got.Code != http.StatusUnprocessableEntity {
					t.Errorf("the spec requires %s, but %s gave status %d", name, body, got.Code)
				}
			})
		}
	}
	if refused == 0 {
		t.Error("the spec requires nothing")
	}
}

// withoutEachField takes each field out of a value in turn, at any depth, for the length of one call.
func withoutEachField(value any, try func(name string)) {
	switch value := value.(type) {
	case []any:
		for _, item := range value {
			withoutEachField(item, try)
		}
	case map[string]any:
		for _, name := range slices.Sorted(maps.Keys(value)) {
			member := value[name]
			delete(value, name)
			try(name)
			value[name] = member
			withoutEachField(member, try)
		}
	}
}
