package browser_test

import (
	"net/http"
	"testing"

	"github.com/chromedp/chromedp"

	"boundless/internal/api"
)

// openReference waits until the viewer has read the spec. The content policy keeps it from other hosts, and open fails on a breach.
func openReference(t *testing.T, handler http.Handler, path string) *tab {
	t.Helper()
	page := open(t, handler)
	page.do(chromedp.Navigate(page.origin + path))
	page.until(`document.querySelector("#search:enabled") !== null && document.querySelector(".opblock") !== null`)
	return page
}

func TestReferenceSearchesRoutesAndFields(t *testing.T) {
	page := openReference(t, api.New(api.Config{}), "/docs")
	page.fill("#search", "spot shifts")
	page.until(`document.querySelector("#operations-Pricing-price") === null`)
	page.wantText("#operations-Pricing-portfolio", "/v1/portfolio")
	if page.count("#model-Scenarios") != 1 || page.count("#model-PriceRequest") != 0 {
		t.Errorf("want the schema with spot_shifts, and not those without: %s", page.text(".models"))
	}
	page.fill("#search", "")
	page.until(`document.querySelector("#operations-Pricing-price") !== null && document.querySelector("#model-PriceRequest") !== null`)
}

func TestReferenceSendsEachRoutesExample(t *testing.T) {
	service, proxy := api.New(api.Config{}), http.NewServeMux()
	proxy.Handle("GET /desk/", http.StripPrefix("/desk", service))
	proxy.Handle("POST /desk/", http.StripPrefix("/desk", service))
	proxy.Handle("GET /", service) // so a request that loses the prefix fails
	page := openReference(t, proxy, "/desk/docs")
	page.do(chromedp.EmulateViewport(390, 740))
	routes := evaluate[[]string](page, `[...document.querySelectorAll(".opblock-post")].map((route) => "#" + route.id)`)
	if len(routes) == 0 {
		t.Fatal("the reference shows no route that takes a body")
	}
	press := func(selector string) {
		page.until(`document.querySelector("` + selector + `") !== null`)
		evaluate[chromedp.Void](page, `document.querySelector(%q).click()`, selector)
	}
	for _, route := range routes {
		press(route + " .opblock-summary-control")
		page.until(`document.querySelector("` + route + ` textarea")?.value.length > 0`)
		press(route + " .execute")
		page.until(`document.querySelector("` + route + ` .live-responses-table") !== null`)
		page.wantText(route+" .live-responses-table .response .response-col_status", "200")
		if width := evaluate[int](page, `document.documentElement.scrollWidth`); width > 390 {
			t.Errorf("%s is %d pixels wide on a phone", route, width)
		}
		press(route + " .opblock-summary-control")
	}
}

func TestReferenceUploadsAQuoteFile(t *testing.T) {
	page := openReference(t, api.New(api.Config{}), "/docs")
	page.click("#operations-Pricing-chain .opblock-summary-control")
	page.until(`document.querySelector(".body-param-content-type select") !== null`)
	evaluate[chromedp.Void](page, `{
		const select = document.querySelector(".body-param-content-type select");
		select.value = "multipart/form-data";
		select.dispatchEvent(new Event("change", { bubbles: true }));
	}`)
	page.until(`document.querySelector("input[type=file]") !== null`)
	evaluate[chromedp.Void](page, `{
		const dropped = new DataTransfer(), input = document.querySelector("input[type=file]");
		dropped.items.add(new File(["type,strike,expiry,price\ncall,100,2027-03-19,8\n"], "quotes.csv"));
		input.files = dropped.files;
		input.dispatchEvent(new Event("change", { bubbles: true }));
	}`)
	page.click(".execute")
	page.until(`document.querySelector(".live-responses-table") !== null`)
	page.wantText(".live-responses-table", "implied_volatility")
}
