package browser_test

import (
	"math"
	"testing"
)

const breakEvens = `[data-fact="Break-evens"]`

func TestPositionTypedByHandIsValuedAndDrawn(t *testing.T) {
	page := openView(t, "position")
	page.click(`[data-preset="Collar"]`)
	page.click(`[aria-label="Remove leg 3"]`)
	page.click(field("/legs") + " > button")
	page.choose(field("/exercise"), "European")
	page.choose(`[aria-label="Type of leg 3"]`, "Call")
	for cell, typed := range map[string]string{
		"Price paid of leg 1": "98",
		"Strike of leg 2":     "95", "Price paid of leg 2": "2",
		"Quantity of leg 3": "-1", "Strike of leg 3": "110", "Price paid of leg 3": "0.5", "Volatility of leg 3": "25%",
	} {
		page.fill(`[aria-label="`+cell+`"]`, typed)
	}
	page.fill(field("/day"), "10d")
	page.await("Done")
	page.reopen()

	const cost = 100 * (98 + 2 - 0.5)
	value := func(spot, days, shift float64) float64 {
		years := (30 - days) / 365
		return 100 * (spot + blackScholes(-1, spot, 95, years, 0.3+shift, 0.04) - blackScholes(1, spot, 110, years, 0.25+shift, 0.04))
	}
	page.wantNumber("#price", value(100, 0, 0), 0.01)
	page.wantNumber("#greeks td", (value(100.01, 0, 0)-value(99.99, 0, 0))/0.02, 0.01)
	page.wantNumber(breakEvens, 99.5, 0)
	page.wantNumber(`[data-fact="Best"]`, 11000-cost, 0)
	page.wantNumber(`[data-fact="Worst"]`, 9500-cost, 0)
	page.wantText("#profit-chart .u-legend", "Today", "In 10 days", "At expiry")

	const corner = "#scenarios tbody tr:first-child td:last-child"
	spot := page.number("#scenarios thead th:last-child small")
	page.wantText("#scenarios tbody th", "+10 points")
	page.wantNumber(corner, value(spot, 0, 0.1)-cost, 0.51)
	page.click(`[aria-label="Day of the scenarios"] button:last-child`)
	page.wantNumber(corner, value(spot, 10, 0.1)-cost, 0.51)
	if got := decode(t, page.runCurl("", ""))["value"].(float64); math.Abs(got-value(100, 0, 0)) > 0.01 {
		t.Errorf("curl gets %v", got)
	}

	page.fill(`[aria-label="Strike of leg 2"]`, "-5")
	page.await("Failed")
	page.wantText(complaintAt("/legs"), "Strike of leg 2: must be")
}

func TestEveryPresetDrawsItsBreakEvens(t *testing.T) {
	page := openView(t, "position")
	page.strict.Store(true)
	for preset, want := range map[string]int{"Call spread": 1, "Put spread": 1, "Straddle": 2, "Iron condor": 2, "Collar": 1, "Calendar": 2} {
		page.click(`[data-preset="` + preset + `"]`)
		page.await("Done")
		page.wantNumber(`[data-fact="Profit so far"]`, 0, 0)
		page.wantNoGaps()
		if got := evaluate[int](page, `document.querySelector(%q).textContent.match(/[\d.]+/g)?.length ?? 0`, breakEvens); got != want {
			t.Errorf("%s breaks even at %s, want %d spots", preset, page.text(breakEvens), want)
		}
	}
}
