package browser_test

import (
	"encoding/json"
	"maps"
	"os"
	"os/exec"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/getkin/kin-openapi/openapi3"

	"boundless"
)

// complaintAt selects the errors under the form's input for a JSON Pointer.
func complaintAt(pointer string) string { return ".field:has(" + field(pointer) + ") .field-errors" }

// curlArguments has a real shell read the curl line, and returns the words that curl would get.
func (page *tab) curlArguments() []string {
	page.t.Helper()
	output := page.runCurl(`API_KEY=from-the-shell; curl() { printf '%s\0' "$@"; }; `, "")
	return strings.Split(strings.TrimSuffix(output, "\x00"), "\x00")
}

// runCurl has a shell run the page's command after a preamble, in a folder, and returns what it prints.
func (page *tab) runCurl(preamble, folder string) string {
	page.t.Helper()
	script := preamble + evaluate[string](page, `document.querySelector("#curl").textContent`)
	shell := exec.CommandContext(page.t.Context(), "sh")
	shell.Stdin, shell.Dir, shell.Env = strings.NewReader(script), folder, append(os.Environ(), "no_proxy=*")
	output, err := shell.Output()
	if err != nil {
		page.t.Fatalf("%v: %.1000s", err, script)
	}
	return string(output)
}

func decode(t *testing.T, text string) map[string]any {
	t.Helper()
	var object map[string]any
	if err := json.Unmarshal([]byte(text), &object); err != nil {
		t.Fatalf("%v: %.1000s", err, text)
	}
	return object
}

// request returns the body in the curl line.
func (page *tab) request() map[string]any {
	page.t.Helper()
	arguments := page.curlArguments()
	return decode(page.t, arguments[len(arguments)-1])
}

// paste puts a request in the JSON editor.
func (page *tab) paste(request string) {
	page.t.Helper()
	page.click("#edit-json")
	evaluate[chromedp.Void](page, `{
		const editor = document.querySelector("#request-json");
		editor.value = %q;
		editor.dispatchEvent(new Event("input", { bubbles: true }));
	}`, request)
}

func TestBadFieldShowsItsMessageUntilMended(t *testing.T) {
	page := openView(t, "numerics")
	volatility := field("/market/volatility")
	page.fill(volatility, "30")
	page.click("#submit")
	page.await("Failed")
	page.wantText(complaintAt("/market/volatility"), "from 0 to 5")
	page.wantFocus(volatility + `[aria-invalid="true"]`)
	if price := page.text("#price"); price != "" {
		t.Errorf("the old price %s is still shown", price)
	}

	page.fill(volatility, "0,3"+kb.Enter)
	page.await("Failed")
	page.wantText(complaintAt("/market/volatility"), "“0,3” is not a number")

	page.fill(volatility, "0.3"+kb.Enter)
	page.await("Done")
	if left := page.text("#problem") + page.text(complaintAt("/market/volatility")); left != "" || page.count("[aria-invalid]") > 0 {
		t.Errorf("a complaint is left: %q", left)
	}
}

func TestBadCellOfAListIsNamed(t *testing.T) {
	page := openView(t, "numerics")
	page.choose("#preset", "American put with dividends")
	const cell = `[aria-label="Cash of dividend 2"]`
	page.fill(cell, "-1"+kb.Enter)
	page.await("Failed")
	page.wantText(complaintAt("/market/dividends"), "Cash of dividend 2: must be")
	page.wantFocus(cell)

	page.click(`[aria-label="Remove dividend 2"]`)
	page.click("#submit")
	page.await("Done")
}

func TestIdStaysTextOnThePageAndInTheShell(t *testing.T) {
	const id = `<img src=x onerror=alert(1)><b>it's</b> "$(echo a)" ` + "`echo b` \\ !! é"
	page := openView(t, "numerics")
	images := page.count("img")
	page.fill(field("/id"), id+kb.Enter)
	page.await("Done")
	if shown := page.text(`[data-fact="Id"]`); shown != id {
		t.Errorf("the id is shown as %q", shown)
	}
	if page.count("img") != images || page.count("b") != 0 {
		t.Error("the id became markup")
	}
	if words := page.curlArguments(); len(words) != 3 || words[0] != page.origin+"/v1/price" || page.request()["id"] != id {
		t.Errorf("the shell reads the curl line as %q", words)
	}
	page.click("#copy")
	page.until(`document.querySelector("#copied").textContent === "Copied"`)
}

func TestJSONIsSentAsTypedAndNeverTrimmedToFitTheForm(t *testing.T) {
	page := openView(t, "numerics")
	page.paste(`{"option": {"type": "PUT", "strike": 100, "expiry": 1}, "market": {"spot": 100, "volatility": 0.3, "rate": 0.03, "<i>": 1}}`)
	page.click("#submit")
	page.await("Failed")
	page.wantText("#problem", "/market/<i>")
	page.click("#edit-form")
	page.wantText("#editor-notice", "cannot show /market/<i>")

	page.paste(`{"option": {"type": "PUT", "strike": 100, "expiry": 1}, "market": {"spot": 100, "volatility": 0.3, "rate": 0.03}}`)
	page.click("#edit-form")
	page.wantText("#request-form", "Contract")
	page.click("#submit")
	page.await("Done")
	page.wantNumber("#price", putPrice, shownTolerance)
}

func loadSpec(t *testing.T) *openapi3.T {
	t.Helper()
	document, err := openapi3.NewLoader().LoadFromData(boundless.OpenAPI)
	if err != nil {
		t.Fatal(err)
	}
	return document
}

func TestFormHoldsTheExamplesOfTheSpec(t *testing.T) {
	page := openView(t, "numerics")
	for _, route := range []string{"/v1/price", "/v1/implied-volatility"} {
		for name, example := range loadSpec(t).Paths.Find(route).Post.RequestBody.Value.Content.Get("application/json").Examples {
			written, err := json.Marshal(example.Value.Value)
			if err != nil {
				t.Fatal(err)
			}
			page.paste(string(written))
			page.click("#edit-form")
			page.click("#submit")
			page.until(`document.querySelector("#curl").textContent !== ""`)
			if notice := page.text("#editor-notice"); notice != "" {
				t.Errorf("%s: %s", name, notice)
			}
			if words := page.curlArguments(); !reflect.DeepEqual(page.request(), decode(t, string(written))) || words[0] != page.origin+route {
				t.Errorf("%s left the form as %q, want %s to %s", name, words, written, route)
			}
		}
	}
}

// inputsOf adds the pointer of every field under a schema, and pointer=value for every value of an enumeration.
func inputsOf(schema *openapi3.Schema, pointer string, inputs map[string]bool) {
	if schema.Items != nil {
		schema = schema.Items.Value
	}
	for _, part := range schema.AllOf {
		inputsOf(part.Value, pointer, inputs)
	}
	for name, property := range schema.Properties {
		inputsOf(property.Value, pointer+"/"+name, inputs)
	}
	for _, value := range schema.Enum {
		inputs[pointer+"="+value.(string)] = true
	}
	if schema.Type != nil && !schema.Type.Is("object") {
		inputs[pointer] = true
	}
}

func TestFormReachesEveryFieldOfTheSpec(t *testing.T) {
	missing := map[string]bool{}
	inputsOf(loadSpec(t).Components.Schemas["ImpliedVolatilityRequest"].Value, "", missing)

	// Tries every option of every select, for one asset and for several, and notes the inputs that come into sight.
	reached := evaluate[[]string](openView(t, "numerics"), `{
		const form = document.querySelector("#request-form");
		const [reached, explored] = [new Set(), new Set()];
		const inSight = (selector) => [...form.querySelectorAll(selector)].filter((found) => found.checkVisibility());
		function pick(select, index) {
			select.selectedIndex = index;
			select.dispatchEvent(new Event("input", { bubbles: true }));
			for (const input of inSight("[data-pointer]")) {
				const { pointer, datePointer = pointer } = input.dataset;
				reached.add(pointer).add(datePointer).add(pointer + "=" + input.value);
				input.querySelectorAll("[data-key]").forEach(({ dataset }) => reached.add(pointer + "/" + dataset.key).add(pointer + "/" + dataset.dateKey));
				input.querySelectorAll(".check input").forEach((box) => reached.add(pointer + "=" + box.value));
			}
		}
		function explore(known) {
			const selects = inSight("select");
			for (const select of selects.filter((each) => !known.includes(each) && !explored.has(each))) {
				explored.add(select);
				for (const option of [...select.options].reverse().filter((each) => !each.disabled)) {
					pick(select, option.index);
					explore(selects);
				}
			}
		}
		form.querySelectorAll("details").forEach((section) => section.open = true);
		const assets = form.querySelector("select");
		for (const index of [0, 1]) {
			pick(assets, index);
			explored.clear();
			explore([assets]);
		}
		[...reached];
	}`)
	for _, input := range reached {
		delete(missing, input)
	}
	if len(missing) > 0 {
		t.Errorf("the form does not reach %v", slices.Sorted(maps.Keys(missing)))
	}
}
