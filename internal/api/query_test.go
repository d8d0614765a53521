package api

import (
	"strings"
	"testing"

	"boundless/internal/api/wire"
)

func TestARouteWarnsOnlyOfQueryParametersThatItDoesNotRead(t *testing.T) {
	s := New(Config{})
	s.post("/dated", s.single(wire.Price), "date")
	for query, ignored := range map[string]bool{"?date=today": false, "?d%61te": false, "?date=today&greeks=delta": true} {
		got := post(s, "/dated"+query, plainCall)
		expect(t, 200, got)
		if warned := strings.Contains(got.Body.String(), "query_ignored"); warned != ignored {
			t.Errorf("%s is answered with %s", query, got.Body)
		}
	}
}
