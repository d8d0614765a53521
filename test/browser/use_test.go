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
	page := openView(t, "numerics")
	for range 20 {
		if page.press(kb.Tab); page.count(field("/option/type")+":focus") == 1 {
			break
		}
	}
	page.press(kb.ArrowDown + kb.Tab + kb.Enter)
	page.await("Done")
	page.wantNumber("#price", putPrice, shownTolerance)

	page.wantNames()
}

// wantNames checks that a screen reader has a name for each input.
func (page *tab) wantNames() {
	page.t.Helper()
	unnamed := evaluate[[]string](page, `[...document.querySelectorAll("input, select, textarea, button")]
		.filter((each) => !each.labels.length && !each.ariaLabel && !(each.matches("button") && each.textContent))
		.map((each) => each.outerHTML)`)
	if len(unnamed) > 0 {
		page.t.Errorf("a screen reader has no name for %q", unnamed)
	}
}

func TestLongWorkShowsProgressAndCancelHangsUp(t *testing.T) {
	service := api.New(api.Config{})
	var stall atomic.Bool
	arrived, hungUp := make(chan struct{}, 1), make(chan struct{}, 1)
	page := openAt(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !stall.Load() {
			service.ServeHTTP(w, r)
			return
		}
		_, _ = io.Copy(io.Discard, r.Body) // net/http watches for a hang-up only once the body is read
		arrived <- struct{}{}
		<-r.Context().Done()
		hungUp <- struct{}{}
	}), "/#price")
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
	page := openAt(t, api.New(api.Config{APIKeys: []api.Key{{Secret: key, Label: "desk"}}}), "/#numerics")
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
		t.Errorf("want the key taken from the shell: %q", page.curlArguments())
	}
}

func TestBalancersErrorPageIsExplained(t *testing.T) {
	service := api.New(api.Config{})
	page := openAt(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodPost {
			http.Error(w, "<html>Bad Gateway</html>", http.StatusBadGateway)
			return
		}
		service.ServeHTTP(w, r)
	}), "/#price")
	page.await("Failed")
	page.wantText("#problem", "status 502")
}

func TestPagesFitAPhone(t *testing.T) {
	const width = 360
	page := openView(t, "numerics")
	fits := func(what string) {
		t.Helper()
		if got := evaluate[int](page, `document.documentElement.scrollWidth`); got > width {
			t.Errorf("%s is %d pixels wide, want %d", what, got, width)
		}
	}
	page.do(chromedp.EmulateViewport(width, 740))
	page.visit("price")
	for _, example := range []string{"American put with dividends", "Spread call on two assets"} {
		page.choose("#preset", example)
		page.await("Done")
		fits(example)
		if bottom := evaluate[float64](page, `document.querySelector("#price").getBoundingClientRect().bottom + scrollY`); bottom > 300 {
			t.Errorf("the price of %s ends %v pixels down the page", example, bottom)
		}
	}
	page.visit("chain")
	page.click("#sample")
	page.await("Done")
	page.click("#fit")
	page.await("Done")
	for _, view := range []string{"chain", "position", "numerics"} {
		page.visit(view)
		page.wantNames()
		fits(view)
	}
	page.do(chromedp.Navigate(page.origin + "/docs"))
	fits("the reference")
}

func TestReferenceIsLinked(t *testing.T) {
	page := openView(t, "chain")
	page.click(`nav a[href="docs"]`)
	page.do(chromedp.WaitVisible(chromedp.CSS("#search")))
}

func TestRetakeScreenshot(t *testing.T) {
	if !*screenshot {
		t.Skip("pass -screenshot to retake docs/page.png")
	}
	page := openSample(t)
	page.click("#fit")
	page.await("Done")
	height := evaluate[int64](page, `scrollTo(0, 0), Math.floor(document.querySelector("#chain-table").getBoundingClientRect().top) + 420`)
	page.do(chromedp.EmulateViewport(1360, height))
	page.until(`document.querySelector(".outputs").getAnimations({ subtree: true }).length === 0`)
	if err := os.WriteFile("../../docs/page.png", run(page, chromedp.CaptureScreenshot()), 0o644); err != nil {
		t.Fatal(err)
	}
}
