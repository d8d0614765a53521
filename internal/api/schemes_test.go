package api

import (
	"encoding/json"
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"

	"boundless/internal/api/wire"
	"boundless/internal/models"
)

type listedScheme struct {
	Name   string
	Covers []struct {
		Assets               int
		Features, Exclusions []string
	}
}

func listedSchemes(t *testing.T, s *Server) []listedScheme {
	t.Helper()
	var listing struct{ Schemes []listedScheme }
	if err := json.Unmarshal(get(s, "/v1/schemes").Body.Bytes(), &listing); err != nil {
		t.Fatal(err)
	}
	return listing.Schemes
}

// alteredPut holds the fields that replace those of a plain put. A null removes one.
type alteredPut struct{ option, market string }

// priceBy returns the status of the put on a scheme, and the scheme that the answer names.
func (v alteredPut) priceBy(t *testing.T, s *Server, scheme string) (status int, ran string) {
	t.Helper()
	merged := func(plain, changes string) (fields map[string]any) {
		for _, members := range []string{plain, changes} {
			if err := json.Unmarshal([]byte("{"+members+"}"), &fields); err != nil {
				t.Fatal(err)
			}
		}
		return fields
	}
	model := `"volatility": 0.3`
	if scheme == models.SchemeADI && !strings.Contains(v.market, "volatility") && !strings.Contains(v.market, "fractional_order") {
		model = `"heston": {"variance": 0.09, "long_run_variance": 0.09, "mean_reversion": 2, "volatility_of_variance": 0.3, "correlation": -0.5}`
	}
	body, err := json.Marshal(map[string]any{
		"option": merged(`"type": "put", "strike": 100, "expiry": 1`, v.option),
		"market": merged(`"spot": 100, "rate": 0.03, `+model, v.market),
		"greeks": []string{}, "method": map[string]any{"scheme": scheme, "tolerance": 0.05},
	})
	if err != nil {
		t.Fatal(err)
	}
	got := post(s, "/v1/price", string(body))
	var answer struct {
		Code   string
		Method struct{ Scheme string }
	}
	if err := json.Unmarshal(got.Body.Bytes(), &answer); err != nil || (got.Code != http.StatusOK && answer.Code != models.CodeUnsupported) {
		t.Fatalf("%s on %+v: %s", scheme, v, got.Body)
	}
	return got.Code, answer.Method.Scheme
}

func TestSchemesListEveryChoiceButAuto(t *testing.T) {
	names := []string{models.SchemeAuto}
	for _, scheme := range listedSchemes(t, New(Config{})) {
		names = append(names, scheme.Name)
	}
	if want := slices.Sorted(slices.Values(wire.Choices()["Scheme"])); !slices.Equal(slices.Sorted(slices.Values(names)), want) {
		t.Errorf("auto and the listed schemes are %v, and a request takes %v", names, want)
	}
}

func TestSchemesPriceTheFeaturesTheyListAndNoOthers(t *testing.T) {
	features := map[string]alteredPut{
		"american":             {option: `"exercise": "american"`},
		"bermudan":             {option: `"exercise": "bermudan", "exercise_times": [0.5]`},
		"barrier":              {option: `"barrier": {"knock": "out", "lower": 80}`},
		"dividends":            {market: `"dividends": [{"time": 0.5, "amount": 1}]`},
		"rate_curve":           {market: `"rate": null, "rate_curve": [{"time": 1, "rate": 0.03}]`},
		"dividend_yield_curve": {market: `"dividend_yield_curve": [{"time": 1, "yield": 0.01}]`},
		"volatility_curve":     {market: `"volatility": null, "volatility_curve": [{"time": 1, "volatility": 0.3}]`},
		"local_volatility":     {market: `"volatility": null, "local_volatility": {"times": [0], "spots": [80, 120], "values": [[0.35, 0.25]]}`},
		"fractional_order":     {market: `"fractional_order": 0.9`},
	}
	s := New(Config{})
	for _, scheme := range listedSchemes(t, s) {
		if len(scheme.Covers) == 0 {
			continue // analytic, which says what it prices in words
		}
		for _, name := range slices.Sorted(maps.Keys(features)) {
			listed := scheme.Covers[0].Assets == 1 && slices.Contains(scheme.Covers[0].Features, name)
			if status, ran := features[name].priceBy(t, s, scheme.Name); listed != (ran == scheme.Name) {
				t.Errorf("%s with %s: listed is %v, but the status is %d from %q", scheme.Name, name, listed, status, ran)
			}
		}
	}
}

func TestExclusionsAreRefusedAndAutoFindsAWayRound(t *testing.T) {
	s := New(Config{})
	exclusions := map[string]string{}
	for _, scheme := range listedSchemes(t, s) {
		if len(scheme.Covers) > 0 {
			exclusions[scheme.Name] = strings.Join(scheme.Covers[0].Exclusions, "; ")
		}
	}
	const knockIn, american = `"barrier": {"knock": "in", "lower": 90}`, `"exercise": "american", "expiry": 100`
	for _, row := range []struct {
		scheme, words   string
		inside, outside alteredPut
		// instead is auto's choice for the excluded contract, or empty if no scheme prices it.
		instead string
	}{
		{"cone", "knock-in", alteredPut{option: knockIn}, alteredPut{option: knockIn + `, "exercise": "american"`}, "implicit"},
		{"cone", "above 25", alteredPut{american, `"volatility": 2.4`}, alteredPut{american, `"volatility": 2.6`}, ""},
		{"cone", "below 1e-7", alteredPut{american, `"volatility": 2e-8`}, alteredPut{american, `"volatility": 5e-9`}, ""},
		{"implicit", "above 5", alteredPut{`"expiry": 25`, `"volatility": 0.99`}, alteredPut{`"expiry": 25`, `"volatility": 1.01`}, "analytic"},
		{"implicit", "below 0.00001", alteredPut{market: `"volatility": 2e-5`}, alteredPut{market: `"volatility": 5e-6`}, "analytic"},
	} {
		if !strings.Contains(exclusions[row.scheme], row.words) {
			t.Errorf("%s does not exclude %q: %s", row.scheme, row.words, exclusions[row.scheme])
		}
		if status, ran := row.inside.priceBy(t, s, row.scheme); ran != row.scheme {
			t.Errorf("%s, just short of %q: status %d from %q", row.scheme, row.words, status, ran)
		}
		if status, _ := row.outside.priceBy(t, s, row.scheme); status != http.StatusUnprocessableEntity {
			t.Errorf("%s, %q: status %d", row.scheme, row.words, status)
		}
		if _, ran := row.outside.priceBy(t, s, models.SchemeAuto); ran != row.instead {
			t.Errorf("%s, %q: auto ran %q, want %q", row.scheme, row.words, ran, row.instead)
		}
	}
}
