package browser_test

import (
	"math"
	"net/url"
	"strings"
	"testing"

	"boundless/internal/api"
)

// blackScholes is the value of a European call, or of a put if the sign is -1.
func blackScholes(sign, spot, strike, years, volatility, rate float64) float64 {
	normal := func(x float64) float64 { return math.Erfc(-sign*x/math.Sqrt2) / 2 }
	deviation := volatility * math.Sqrt(years)
	d1 := (math.Log(spot/strike)+rate*years)/deviation + deviation/2
	return sign * (spot*normal(d1) - strike*math.Exp(-rate*years)*normal(d1-deviation))
}

// examples lists the names in a part of the menu.
func (page *tab) examples(group string) []string {
	page.t.Helper()
	names := evaluate[[]string](page, `[...document.querySelectorAll(%q)].map((option) => option.text)`, "#preset "+group+" option")
	if len(names) == 0 {
		page.t.Fatalf("there is no example in %s", group)
	}
	return names
}

func (page *tab) wantNoGaps() {
	page.t.Helper()
	if shown := page.text("main"); strings.Contains(shown, "NaN") || strings.Contains(shown, "undefined") {
		page.t.Errorf("a value is missing:\n%s", shown)
	}
}

func TestEveryProductAndModelHasAnExampleThatPrices(t *testing.T) {
	missing := map[string]bool{}
	for _, payoff := range loadSpec(t).Components.Schemas["Payoff"].Value.Enum {
		missing[payoff.(string)] = true
	}
	for _, model := range []string{"local_volatility", "heston", "volatility_range", "transaction_costs", "hull_white"} {
		missing[model] = true
	}
	page := openView(t, "price")
	page.strict.Store(true)
	for _, name := range page.examples("optgroup") {
		t.Run(name, func(t *testing.T) {
			page := &tab{t: t, ctx: page.ctx}
			page.choose("#preset", name)
			page.await("Done")
			if price, notices := page.number("#price"), page.text("#editor-notice")+page.text("#warnings"); price <= 0 || notices != "" {
				t.Errorf("the price is %v, with %q", price, notices)
			}
			page.wantText("#estimate", "±")
			page.wantNoGaps()
			payoff := page.value(field("/option/payoff"))
			if span := page.lineSpan("#value-chart"); payoff != "bond" && span < 0.6 {
				t.Errorf("the value crosses %.2f of its plot, which says %q", span, page.text("#value-chart"))
			}
			delete(missing, payoff)
			for key := range page.request()["market"].(map[string]any) {
				delete(missing, key)
			}
		})
	}
	if len(missing) > 0 {
		t.Errorf("no example has %v", missing)
	}
}

func TestEditsInTradersUnitsRepriceAndStayInTheLink(t *testing.T) {
	page := openView(t, "price")
	page.wantNumber(thetaRow+" td", callTheta/365, 1e-5)
	page.wantText(thetaRow, "per calendar day", "±")
	for pointer, typed := range map[string]string{"/market/spot": "1,000", "/option/strike": "$1,050.5", "/option/expiry": "30d", "/market/volatility": "27.5%"} {
		page.fill(field(pointer), typed)
	}
	page.await("Done")
	want := blackScholes(1, 1000, 1050.5, 30.0/365, 0.275, 0.03)
	page.wantNumber("#price", want, 2e-4)
	if got := decode(t, page.runCurl("", ""))["price"].(float64); math.Abs(got-want) > 2e-4 {
		t.Errorf("curl gets %v, want %v", got, want)
	}

	page.reopen()
	page.wantNumber("#price", want, 2e-4)
	if got := page.value(field("/option/expiry")) + " " + page.value(field("/market/volatility")); got != "30d 27.5%" {
		t.Errorf("the link brings back %q", got)
	}
	page.click("#to-numerics")
	page.until(`document.querySelector("main > .numerics") !== null`)
	page.await("Done")
	page.wantNumber("#price", want, 2e-4)
}

func TestDateIsCountedFromNow(t *testing.T) {
	page := openView(t, "price")
	page.fill(field("/option/expiry"), evaluate[string](page, `new Date(Date.now() + 365 * 864e5).toISOString().slice(0, 19) + "Z"`))
	page.await("Done")
	page.wantNumber("#price", callPrice, 1e-4)
}

func TestImpliedVolatilityIsTheHeadline(t *testing.T) {
	page := openView(t, "price")
	page.choose(field("unknown"), "Implied volatility")
	page.fill(field("/price"), "9.4134034") // Black-Scholes at 20%
	page.await("Done")
	page.wantText("#answer h2", "Implied volatility")
	page.wantNumber("#price", 20, 1e-3)
	page.wantNumber(`[data-fact="Price"]`, 9.4134034, shownTolerance)

	page.fill(field("/price"), "1")
	page.await("Failed")
	page.wantFocus(field("/price") + "[aria-invalid]")
}

func TestSecondAssetKeepsWhatWasTypedAndGreeksAreMatrices(t *testing.T) {
	page := openView(t, "price")
	page.fill(field("/market/spot"), "104")
	page.choose(field("assets"), "Two to five")
	page.await("Done")
	if got := page.value(`[aria-label="Spot of asset 1"]`) + " " + page.value(`[aria-label="Volatility of asset 1"]`); got != "104 30%" {
		t.Errorf("the first asset has %q", got)
	}
	page.wantText("#asset-greeks table:nth-child(2) thead", "Gamma", "Asset 1", "Asset 2")
	if cells := page.count("#asset-greeks table:nth-child(2) td"); cells != 4 {
		t.Errorf("gamma has %d cells, want 2 by 2", cells)
	}
}

func TestOldAndDamagedLinksOpen(t *testing.T) {
	page := openView(t, "results")
	page.wantNumber("#price", callPrice, shownTolerance)

	page = openAt(t, api.New(api.Config{}), "/#position?state="+url.QueryEscape(`{"legs": [{"quan`))
	page.await("Failed")
	page.wantText("#problem", "link cannot be read")
	page.click(`[data-preset="Straddle"]`)
	page.await("Done")
}
