package browser_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

func openSample(t *testing.T) *tab {
	t.Helper()
	page := openView(t, "chain")
	page.click("#sample")
	page.await("Done")
	return page
}

// quoteFile is in Cboe's layout, with Black-Scholes prices at a spot of 200, a volatility of 25% and a rate of 4%.
// The put of the first expiry at `dear` costs too much for a butterfly.
func quoteFile(expiries int, strikeStep, dear float64) string {
	var file strings.Builder
	file.WriteString("An index,Last: 200,Change: 1\n\"Date: January 4, 2027 at 4:00 PM EST\",Bid: 200\nDTE,Call Bid,Call Ask,Strike,Put Bid,Put Ask\n")
	for days := 30; days <= 30*expiries; days += 30 {
		for strike := 170.0; strike <= 230; strike += strikeStep {
			call, put := blackScholes(1, 200, strike, float64(days)/365, 0.25, 0.04), blackScholes(-1, 200, strike, float64(days)/365, 0.25, 0.04)
			if days == 30 && strike == dear {
				put++
			}
			fmt.Fprintf(&file, "%d,%.3f,%.3f,%g,%.3f,%.3f\n", days, call-0.02, call+0.02, strike, put-0.02, put+0.02)
		}
	}
	return file.String()
}

// bring drops a file on the page, or pastes its text if it has no name.
func (page *tab) bring(name, text string) {
	page.t.Helper()
	evaluate[chromedp.Void](page, `{
		const [name, text, data] = [%q, %q, new DataTransfer()];
		if (name) data.items.add(new File([text], name));
		else data.setData("text", text);
		const options = { bubbles: true, cancelable: true, dataTransfer: data, clipboardData: data };
		void document.body.dispatchEvent(name ? new DragEvent("drop", options) : new ClipboardEvent("paste", options));
	}`, name, text)
	page.until(fmt.Sprintf(`document.querySelector("#source-name").textContent === (%q || "Pasted quotes")`, name))
}

func TestSampleLeadsToSmileFitPositionAndPrice(t *testing.T) {
	page := openSample(t)
	page.strict.Store(true)
	page.wantNumber(`[data-fact="Quotes"]`, 250, 0)
	page.wantText("#smile-chart .u-legend", "Bid", "Ask", "Mid")
	page.wantText("#smile-note", "Forward 100.2")
	for _, chart := range []string{"#smile-chart", "#term-chart"} {
		if span := page.lineSpan(chart); span < 0.5 {
			t.Errorf("lines cross %.2f of %s", span, chart)
		}
	}
	if results := decode(t, page.runCurl("", ""))["results"].([]any); len(results) != 250 {
		t.Errorf("curl gets %d rows", len(results))
	}

	page.click("#fit")
	page.await("Done")
	page.reopen()
	page.wantText("#smile-chart .u-legend", "Model")
	page.wantText("#fitted", "(100.0%)", "no arbitrage")
	// The sample's SSVI surface has 24.0% at the first expiry's strike of 100.
	const atTheMoney = "#surface tbody tr:first-child > :nth-child(8)"
	page.wantNumber("#surface thead th:nth-child(8)", 100, 0)
	page.wantNumber(atTheMoney, 24, 0.2)
	page.click(`[aria-label="Surface"] button:last-child`)
	page.wantNumber(atTheMoney, 24, 2)

	theta := page.number(`.chain-row:has([aria-label="Buy the 100 call at 2.67"]) > :nth-child(2)`)
	page.click(`[aria-label="Buy the 100 call at 2.67"]`)
	page.press(strings.Repeat(kb.ArrowDown, 2) + kb.ArrowLeft)
	page.wantFocus(`[aria-label="Sell the 105 call at 0.56"]`)
	page.press(kb.Enter)
	page.wantText("#traded", "2 legs")
	page.visit("position")
	page.wantNumber("#price", 100*(2.64-0.575), 0.05)
	page.wantNumber(`[data-fact="Cost"]`, 267-56, 0)
	page.wantNumber(breakEvens, 102.11, 0)
	page.wantNumber("#leg-values tbody td:nth-child(7)", 100*theta, 0.06)
	if span := page.lineSpan("#profit-chart"); span < 0.6 || page.count("#scenarios td span") != 45 {
		t.Errorf("lines cross %.2f of the picture, and the scenarios are %q", span, page.text("#scenarios"))
	}

	page.visit("chain")
	page.click("#to-position")
	page.until(`document.querySelector("main > .position") !== null`)
	page.await("Done")
	page.wantNumber("#price", 100*(2.64-0.575), 4.5) // half the two spreads
	if got := page.value(field("model")) + page.value(`[aria-label="Volatility of leg 1"]`); got != "local_volatility" {
		t.Errorf("the legs are valued by %q", got)
	}

	page.visit("price")
	page.reopen()
	page.wantNumber("#price", 2.415, 0.025) // the quote of the put at 100
	if got := decode(t, page.runCurl("", ""))["price"].(float64); math.Abs(got-2.415) > 0.025 {
		t.Errorf("curl gets %v", got)
	}
	page.wantNoGaps()
}

func TestChosenFileTakesItsOwnMarketAndShowsItsArbitrage(t *testing.T) {
	folder := t.TempDir()
	const name = `<img src=x>it's "odd"; a,b.csv`
	if err := os.WriteFile(filepath.Join(folder, name), []byte(quoteFile(2, 5, 190)+"30,<b>x</b>,2,240,40,41\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	page := openSample(t)
	page.do(chromedp.SetUploadFiles(chromedp.CSS("#file"), []string{filepath.Join(folder, name)}))
	page.until(`document.querySelector("#source-name").textContent.endsWith(".csv")`)
	page.await("Done")
	page.wantText("#source-name", name)
	if spot, dividends := page.value(field("/market/spot")), page.count(field("/market/dividends")+" tbody tr"); spot != "200" || dividends != 0 {
		t.Errorf("the spot is %s, with %d of the sample's dividends", spot, dividends)
	}
	page.click("#reading summary")
	page.wantText("#reading", "<b>x</b>")
	if page.count("main img, main b") != 0 {
		t.Error("the file became markup")
	}
	page.choose(field("/exercise"), "European")
	page.await("Done")
	page.wantNumber(`.chain-row:has([aria-label^="Buy the 210 call"]) > :nth-child(5)`, 25, 0.05)
	if results := decode(t, page.runCurl("", folder))["results"].([]any); len(results) != 54 {
		t.Errorf("curl gets %d rows", len(results))
	}

	page.click("#fit")
	page.await("Done")
	page.click("#arbitrage summary")
	page.wantText("#arbitrage", "190 put")
	page.wantText("#smile-chart .u-legend", "Arbitrage")
	page.wantText(`.chain-row:has(.arbitrage [aria-label^="Buy the 190 put"]) .strike`, "⚠")

	evaluate[chromedp.Void](page, `void (HTMLAnchorElement.prototype.click = function () { window.saved = this.download; })
		|| void (URL.createObjectURL = (blob) => void blob.text().then((text) => (window.table = text)))`)
	page.click("#download")
	page.until(`window.table !== undefined`)
	if saved := evaluate[string](page, `saved + "\n" + table`); strings.Count(saved, "\n") != 56 || !strings.Contains(saved, "implied_volatility") {
		t.Errorf("the download is %s", saved)
	}
}

func TestPastedQuotesAreExplainedAtTheirField(t *testing.T) {
	page := openView(t, "chain")
	page.fill(field("/market/spot"), "100")
	page.bring("", "type\tstrike\texpiry\tprice\tid\ncall\t100\t2020-03-20\t5\t$(echo END)\ncall\t100\t2099-03-20\t60\t\n")
	page.await("Failed")
	page.wantText(complaintAt("/market/valuation_date"), "expired")
	page.fill(field("/market/valuation_date"), "2020-01-02")
	page.await("Done")
	page.wantText("#chain-table", "20 Mar 2020", "5.00")
	if output := page.runCurl("", ""); !strings.Contains(output, `"$(echo END)"`) {
		t.Errorf("curl gets %s", output)
	}
}

func TestLongChainKeepsFewRowsAndTheSmileFollowsItsScroll(t *testing.T) {
	page := openView(t, "chain")
	page.choose(field("/exercise"), "European")
	page.bring("long.csv", quoteFile(31, 0.5, 0))
	page.await("Done")
	page.wantNumber(`[data-fact="Quotes"]`, 31*121*2, 0)
	evaluate[int](page, `document.querySelector("#chain-table").scrollTop = 1e7`)
	page.until(`document.querySelector("#expiry").value.includes("930d")`)
	page.wantNumber(".chain-body .chain-row:last-child .strike", 230, 0)
	if rows := page.count(".chain-row"); rows > 50 {
		t.Errorf("%d rows are in the document", rows)
	}
}
