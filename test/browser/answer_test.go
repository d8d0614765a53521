package browser_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"
)

// Black-Scholes values of the first example: spot and strike 100, one year, volatility 0.3, rate 0.03.
const (
	callPrice = 13.283308398
	callTheta = -7.197641477
	putPrice  = 10.327861753
	// shownTolerance is the default tolerance, and as much again for the page's rounding.
	shownTolerance = 2e-5
)

const thetaRow = "#greeks tbody tr:nth-child(3)"

// lineSpan returns the share of a chart's width over which a coloured line is painted.
func (page *tab) lineSpan(chart string) float64 {
	page.t.Helper()
	return evaluate[float64](page, `{
		const canvas = document.querySelector(%q + " canvas") ?? document.createElement("canvas");
		const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
		const saturated = (at) => data[at + 3] > 128 && Math.max(...data.subarray(at, at + 3)) - Math.min(...data.subarray(at, at + 3)) > 60;
		const columns = new Set();
		for (let at = 0; at < data.length; at += 4) if (saturated(at)) columns.add((at / 4) %% canvas.width);
		columns.size / canvas.width;
	}`, chart)
}

func (page *tab) wantPlots() {
	page.t.Helper()
	for chart, least := range map[string]float64{"#value-chart": 0.6, "#delta-chart": 0.6, "#gamma-chart": 0.6, "#study-chart": 0.01} {
		if span := page.lineSpan(chart); span < least {
			page.t.Errorf("lines cross %.2f of %s, want %v or more; it says %q", span, chart, least, page.text(chart))
		}
	}
}

func TestFirstExampleShowsPriceGreeksAndPlots(t *testing.T) {
	page := openView(t, "numerics")
	page.await("Done")
	page.wantNumber("#price", callPrice, shownTolerance)
	page.wantText("#estimate", "±")
	page.wantNumber(`[data-fact="Closed form"]`, callPrice, shownTolerance)
	page.wantNumber(thetaRow+" td", callTheta, 1e-3)
	page.wantText(thetaRow, "Theta", "per year")

	page.wantPlots()
	page.wantText("#value-chart .u-legend", "13.283", "Payoff")
	page.wantText("#delta-chart .u-legend", "0.5987")
	page.wantText("#gamma-chart .u-legend", "0.01288")
	page.wantText("#study-chart .u-legend", "cone", "implicit", "explicit", "saulyev", "adaptive", "splitting")

	page.choose(field("/greek_units"), "Trader")
	page.click("#submit")
	page.await("Done")
	page.wantNumber(thetaRow+" td", callTheta/365, 1e-5)
	page.wantText(thetaRow, "per calendar day")
}

func TestEveryPapersExamplePricesAndPlots(t *testing.T) {
	page := openView(t, "numerics")
	for _, name := range page.examples(`optgroup[label="From the papers"]`) {
		t.Log(name)
		page.choose("#preset", name)
		page.await("Done")
		page.wantPlots()
		page.wantNoGaps()
		if strings.HasPrefix(name, "Heo 2019") {
			page.wantNumber("#price", 5.88205486745, 1e-6) // as printed in Table 6 of Lee 2022
		}
	}
}

func TestOnlyTheTickedGreeksAreShown(t *testing.T) {
	page := openView(t, "numerics")
	page.click(".section:has(" + field("/greeks") + ") summary")
	page.click(field("/greeks") + " label:first-child")
	page.click("#submit")
	page.await("Done")
	page.wantText("#greeks", "Gamma", "Theta", "Vega", "Rho")
	if strings.Contains(page.text("#greeks"), "Delta") {
		t.Error("delta is shown, and was not asked for")
	}
}

func TestFurtherGreeksAreShownOnceTicked(t *testing.T) {
	page := openView(t, "numerics")
	if greeks, named := page.request()["greeks"]; named {
		t.Errorf("the form names %v before anything is ticked", greeks)
	}
	page.click(".section:has(" + field("/greeks") + ") summary")
	page.click(field("/greeks") + " label:nth-last-child(2)")
	page.click("#submit")
	page.await("Done")
	const row, spotTimesDelta = "#greeks tbody tr:last-child", 59.8706
	page.wantText(row, "Dividend rho", "per 1.00 of yield")
	page.wantNumber(row+" td", -spotTimesDelta, 1e-3)
}

func TestRequestsWithDatesAndFuturesPassThroughTheFormAndPlot(t *testing.T) {
	const market = `"market": {"spot": 100, "rate": 0.03, "valuation_date": "2026-09-21", `
	page := openView(t, "numerics")
	for _, request := range []string{
		`{"option": {"type": "call", "strike": 100, "expiry": 0.5, "barrier": {"knock": "out", "upper": 130, "monitoring_dates": ["2026-12-18"]}}, ` +
			market + `"volatility": 0.3, "dividend_yield_curve": [{"date": "2027-03-19", "yield": 0.01}]}}`,
		`{"option": {"type": "put", "strike": 100, "expiry": 0.5, "exercise": "american", "exercise_from_date": "2026-12-18"}, ` +
			market + `"underlying": "future"}, "price": 8, "method": {"scheme": "auto", "volatility_tolerance": 0.001}}`,
	} {
		page.paste(request)
		want := decode(t, request)
		page.click("#edit-form")
		page.click("#submit")
		page.await("Done")
		if got := page.request(); page.text("#editor-notice") != "" || !reflect.DeepEqual(got, want) {
			t.Fatalf("the form holds %v, want %v: %s", got, want, page.text("#editor-notice"))
		}
		page.wantPlots()
		if warnings := page.text("#ladder-warnings"); warnings != "" {
			t.Errorf("the plots warn: %s", warnings)
		}
	}
}

func TestWarningsAreShown(t *testing.T) {
	page := openView(t, "numerics")
	page.choose(field("/option/exercise"), "Bermudan")
	page.choose(field("/option/type"), "Put")
	page.fill(field("/option/exercise_times"), "0.5"+kb.Enter)
	page.await("Done")
	page.wantText("#warnings", "no_closed_form")
}

func TestAnswerIsDimmedUntilAnEditIsPriced(t *testing.T) {
	page := openView(t, "numerics")
	if !evaluate[bool](page, `document.querySelector(%q).dispatchEvent(new Event("input", { bubbles: true }))
		&& document.querySelector(".outputs").inert`, field("/market/spot")) {
		t.Error("the old answer still looks current")
	}
	page.await("Done")
	if page.count(".outputs[inert]") != 0 {
		t.Error("the new answer looks old")
	}
}

func TestPlotSettingsShapeThePlots(t *testing.T) {
	page := openView(t, "numerics")
	page.fill(field("/spots/lowest"), "40")
	page.fill(field("/levels"), "2")
	page.fill(field("/spots/highest"), "160"+kb.Enter)
	page.await("Done")
	evaluate[int](page, `[...document.querySelectorAll(".tables details")].map((box) => box.open = true).length`)
	page.wantNumber("#ladder-table tbody tr:first-child th", 40, 0)
	page.wantNumber("#ladder-table tbody tr:last-child th", 160, 0)
	if rows := page.count("#study-table tbody tr"); rows != 2*6 {
		t.Errorf("the study has %d rows, want 2 for each of 6 schemes", rows)
	}

	page.fill(field("/spots/highest"), "30"+kb.Enter)
	page.await("Done")
	page.wantNumber("#price", callPrice, shownTolerance)
	page.wantText("#value-chart", "lowest spot must be")
}
