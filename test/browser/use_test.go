package browser_test

import (
	"flag"
	"io"
	"net/http"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"boundless/internal/api"
)

var screenshot = flag.Bool("screenshot", false, "retake docs/page.png")

func TestKeyboardAlonePricesAPut(t *testing.T) {
	page := openPricing(t)
	for range 20 {
		if page.press(kb.Tab); page.count(field("/option/type")+":focus") == 1 {
			break
		}
	}
	page.press(kb.ArrowDown + kb.Tab + kb.Enter)
	page.await("Done")
	page.wantNumber("#price", putPrice, shownTolerance)

	unnamed := evaluate[[]string](page, `[...document.querySelectorAll("input, select, textarea, button")]
		.filter((each) => !each.labels.length && !each.ariaLabel && !(each.matches("button") && each.textContent))
		.map((each) => each.outerHTML)`)
	if len(unnamed) > 0 {
		t.Errorf("a screen reader has no name for %q", unnamed)
	}
}

func TestLongWorkShowsProgressAndCancelHangsUp(t *testing.T) {
	service := api.New(api.Config{})
	var stall atomic.Bool
	arrived, hungUp := make(chan struct{}, 1), make(chan struct{}, 1)
	page := open(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !stall.Load() {
			service.ServeHTTP(w, r)
			return
		}
		_, _ = io.Copy(io.Discard, r.Body) // net/http watches for a hang-up only once the body is read
		arrived <- struct{}{}
		<-r.Context().Done()
		hungUp <- struct{}{}
	}))
	page.await("Done")
	expect := func(event chan struct{}, what string) {
		t.Helper()
		select {
		case <-event:
		case <-time.After(patience):
			t.Fatalf("the server never saw %s", what)
		}
	}

	stall.Store(true)
	for _, cancel := range []func(){func() { page.click("#cancel") }, func() { page.press(kb.Escape) }} {
		page.click("#submit")
		expect(arrived, "the request")
		page.wantText("#status", "Pricing")
		page.until(`document.querySelector("#progress").checkVisibility() && document.querySelector("#clock").textContent !== ""`)
		cancel()
		page.await("Cancelled")
		expect(hungUp, "the page hang up")
	}
	stall.Store(false)
	page.click("#submit")
	page.await("Done")
}

func TestAPIKeyIsAskedForAndKeptOutOfTheCurlLine(t *testing.T) {
	const key = "key-for-the-browser-test"
	page := open(t, api.New(api.Config{APIKeys: []api.Key{{Secret: key, Label: "desk"}}}))
	page.await("Failed")
	page.wantText("#problem", "API key")
	page.wantFocus("#api-key")
	page.press("wrong" + kb.Enter)
	page.await("Failed")

	page.fill("#api-key", key+kb.Enter)
	page.await("Done")
	page.wantNumber("#price", callPrice, shownTolerance)
	page.wantPlots()
	if strings.Contains(page.text("body"), key) || !slices.Contains(page.curlArguments(), "Authorization: Bearer from-the-shell") {
		t.Errorf("want the key taken from the shell: %s", page.text("#curl"))
	}
}

func TestBalancersErrorPageIsExplained(t *testing.T) {
	service := api.New(api.Config{})
	page := open(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodPost {
			http.Error(w, "<html>Bad Gateway</html>", http.StatusBadGateway)
			return
		}
		service.ServeHTTP(w, r)
	}))
	page.await("Failed")
	page.wantText("#problem", "status 502")
}

func TestPagesFitAPhone(t *testing.T) {
	const width = 360
	page := openPricing(t)
	fits := func(what string) {
		t.Helper()
		if got := evaluate[int](page, `document.documentElement.scrollWidth`); got > width {
			t.Errorf("%s is %d pixels wide, want %d", what, got, width)
		}
	}
	page.do(chromedp.EmulateViewport(width, 740))
	for _, example := range []string{"American put with dividends", "Spread call on two assets"} {
		page.choose("#preset", example)
		page.await("Done")
		page.wantPlots()
		fits(example)
	}
	page.do(chromedp.Navigate(page.origin + "/docs"))
	fits("the reference")
}

func TestReferenceIsLinkedAndStyled(t *testing.T) {
	page := openPricing(t)
	page.click(`nav a[href="docs"]`)
	page.do(chromedp.WaitVisible(chromedp.CSS(".contents")))
	page.click(`.contents a[href="#Market"]`)
	page.wantText(":target", "volatility_curve", "at most 20")
	if layout := evaluate[string](page, `getComputedStyle(document.querySelector(".reference")).display`); layout != "grid" {
		t.Errorf("the style sheet did not load: the layout is %q", layout)
	}
}

func TestRetakeScreenshot(t *testing.T) {
	if !*screenshot {
		t.Skip("pass -screenshot to retake docs/page.png")
	}
	page := openPricing(t)
	page.await("Done")
	page.click("#submit") // the first answer's times include the server's warming up
	page.await("Done")
	height := evaluate[int64](page, `scrollTo(0, 0), Math.floor(document.querySelector(".tables").getBoundingClientRect().top)`)
	page.do(chromedp.EmulateViewport(1360, height))
	if err := os.WriteFile("../../docs/page.png", run(page, chromedp.CaptureScreenshot()), 0o644); err != nil {
		t.Fatal(err)
	}
}
