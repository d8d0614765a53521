// Package browser_test drives the pricing page and the API reference in
// headless Chromium, against the real service on loopback.
package browser_test

import (
	"context"
	"flag"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"boundless/internal/api"
)

var chromium = flag.String("chromium", "chromium", "the browser to drive: a name on PATH, or a path")

// patience bounds one step. It is long because some examples run the papers' large grids.
const patience = 90 * time.Second

// browser is shared by all the tests, since it is slow to start. Each has a tab of its own.
var browser context.Context

func TestMain(m *testing.M) {
	flag.Parse()
	path, err := exec.LookPath(*chromium)
	if err != nil {
		log.Fatalf("%v; install Chromium, or name a browser with -chromium", err)
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("hide-scrollbars", true))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox) // Chromium does not start as root with its sandbox
	}
	allocator, release := chromedp.NewExecAllocator(context.Background(), options...)
	defer release()
	var quit context.CancelFunc
	browser, quit = chromedp.NewContext(allocator)
	defer quit()
	if err := chromedp.Do(browser); err != nil {
		log.Panicf("starting %s: %v", path, err)
	}
	m.Run()
}

// tab is one page in the browser. Any step that fails ends the test.
type tab struct {
	t      *testing.T
	ctx    context.Context
	origin string
	// strict makes a refusal from the API a failure too.
	strict *atomic.Bool
}

// open serves a handler and opens its page.
func open(t *testing.T, handler http.Handler) *tab {
	t.Helper()
	return openAt(t, handler, "/")
}

// openAt opens a link. The test fails if the page throws, or if the browser reports a breach of its content policy.
func openAt(t *testing.T, handler http.Handler, link string) *tab {
	t.Helper()
	strict := new(atomic.Bool)
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	ctx, closeTab := chromedp.NewContext(browser)
	messages := chromedp.Console(ctx)
	listened := make(chan struct{})
	go func() {
		defer close(listened)
		for message, err := range messages {
			// The browser logs every refusal from the API, and the tests ask for some.
			if err == nil && (strict.Load() || !strings.Contains(message.URL, "/v1/")) {
				t.Errorf("the browser's console: %s", message)
			}
		}
	}()
	t.Cleanup(func() {
		closeTab()
		<-listened
	})
	page := &tab{t: t, ctx: ctx, origin: server.URL, strict: strict}
	page.do(chromedp.EmulateViewport(1360, 960), chromedp.Navigate(server.URL+link))
	return page
}

// openView opens a view of the real service's page, and waits for its first answer but not for the plots.
func openView(t *testing.T, view string) *tab {
	t.Helper()
	page := openAt(t, api.New(api.Config{}), "/#"+view)
	page.until(`document.querySelector(".outputs:not([hidden]), #problem:not([hidden])") !== null`)
	return page
}

// visit follows the link to a view, and waits until it is idle.
func (page *tab) visit(view string) {
	page.t.Helper()
	page.click(`nav a[href="#` + view + `"]`)
	page.until(`document.querySelector("main > .` + view + `") !== null`)
	page.await("Done")
}

// reopen opens the page's URL as another user would, with nothing that the tab has kept.
func (page *tab) reopen() {
	page.t.Helper()
	page.until(`location.hash.includes("?")`)
	evaluate[chromedp.Void](page, `sessionStorage.clear()`)
	page.do(chromedp.Reload())
	page.await("Done")
}

func run[T any](page *tab, action chromedp.Action[T]) T {
	page.t.Helper()
	ctx, cancel := context.WithTimeout(page.ctx, patience)
	defer cancel()
	result, err := chromedp.Run(ctx, action)
	if err != nil {
		page.t.Fatal(err)
	}
	return result
}

// evaluate runs a script, made as by fmt.Sprintf.
func evaluate[T any](page *tab, script string, args ...any) T {
	page.t.Helper()
	return run(page, chromedp.Evaluate[T](fmt.Sprintf(script, args...)))
}

func (page *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	page.t.Helper()
	run(page, chromedp.Steps(steps...))
}

// field selects the form's input for a JSON Pointer.
func field(pointer string) string { return fmt.Sprintf("[data-pointer=%q]", pointer) }

func (page *tab) click(selector string) {
	page.t.Helper()
	// In the middle of the screen, it is clear of the bars that stick to the edges.
	page.until(fmt.Sprintf(`document.querySelector(%q) !== null`, selector))
	evaluate[chromedp.Void](page, `void document.querySelector(%q).scrollIntoView({ block: "center" })`, selector)
	page.do(chromedp.Click(chromedp.CSS(selector)))
}

func (page *tab) press(keys string) {
	page.t.Helper()
	page.do(chromedp.KeyEvent(keys))
}

// fill types over what an input holds, and leaves the focus in it.
func (page *tab) fill(selector, text string) {
	page.t.Helper()
	evaluate[chromedp.Void](page, `{
		const input = document.querySelector(%q);
		input.closest("details")?.setAttribute("open", "");
		input.focus();
		input.select();
	}`, selector)
	page.press(kb.Backspace + text)
}

// choose picks the option of a select that has this text.
func (page *tab) choose(selector, text string) {
	page.t.Helper()
	evaluate[chromedp.Void](page, `{
		const select = document.querySelector(%q);
		[...select.options].find((option) => option.text === %q && !option.disabled).selected = true;
		for (const name of ["input", "change"]) select.dispatchEvent(new Event(name, { bubbles: true }));
	}`, selector, text)
}

// await waits until the page is idle, and checks its last word.
func (page *tab) await(outcome string) {
	page.t.Helper()
	page.until(`document.querySelector("#results")?.ariaBusy === "false"`)
	if got := page.text("#status"); got != outcome {
		page.t.Fatalf("the status is %q, want %q: %s", got, outcome, page.text("#problem"))
	}
}

func (page *tab) until(condition string) {
	page.t.Helper()
	run(page, chromedp.Poll[bool](condition, chromedp.WithPollingInterval(20*time.Millisecond), chromedp.WithPollingTimeout(0)))
}

// text returns what a reader sees in the first match: nothing, if it is missing or hidden.
func (page *tab) text(selector string) string {
	page.t.Helper()
	return evaluate[string](page, `(found => found?.checkVisibility() ? found.innerText : "")(document.querySelector(%q))`, selector)
}

func (page *tab) count(selector string) int {
	page.t.Helper()
	return evaluate[int](page, `document.querySelectorAll(%q).length`, selector)
}

func (page *tab) wantText(selector string, parts ...string) {
	page.t.Helper()
	got := page.text(selector)
	for _, part := range parts {
		if !strings.Contains(got, part) {
			page.t.Errorf("%s shows %q, want %q in it", selector, got, part)
		}
	}
}

func (page *tab) wantNumber(selector string, want, tolerance float64) {
	page.t.Helper()
	if got := page.number(selector); got < want-tolerance || got > want+tolerance {
		page.t.Errorf("%s shows %v, want %v within %v", selector, got, want, tolerance)
	}
}

// number reads a number as it is shown, without its separators and its percent sign.
func (page *tab) number(selector string) float64 {
	page.t.Helper()
	shown := page.text(selector)
	got, err := strconv.ParseFloat(strings.NewReplacer(",", "", "%", "").Replace(shown), 64)
	if err != nil {
		page.t.Fatalf("%s shows %q, want a number", selector, shown)
	}
	return got
}

// value returns what an input holds.
func (page *tab) value(selector string) string {
	page.t.Helper()
	return evaluate[string](page, `document.querySelector(%q).value`, selector)
}

func (page *tab) wantFocus(selector string) {
	page.t.Helper()
	if !evaluate[bool](page, `document.activeElement.matches(%q)`, selector) {
		page.t.Errorf("the focus is on %.200s, want %s", evaluate[string](page, `document.activeElement.outerHTML`), selector)
	}
}
