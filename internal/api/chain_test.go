package api

import (
	"bytes"
	"compress/gzip"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"mime/multipart"
	"net/http"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"boundless/internal/analytic"
)

const sampleRequest = `{"id": "XYZ", "exercise": "american", "expiry_time": "16:00", "time_zone": "America/New_York", "imply_yield": true,
	"market": {"spot": 100, "rate": 0.04, "valuation_date": "2026-09-21T16:00:00",
	"dividends": [{"date": "2026-11-06T09:30", "amount": 0.5}, {"date": "2027-02-05T09:30", "amount": 0.5}]}}`

func sampleQuotes(t testing.TB) string {
	t.Helper()
	text, err := os.ReadFile("../../samples/chain.csv")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// form builds a multipart request from names and contents in turn.
func form(path string, parts ...string) *http.Request {
	var body bytes.Buffer
	writer := multipart.NewWriter(&body)
	for pair := range slices.Chunk(parts, 2) {
		part, _ := writer.CreateFormFile(pair[0], "file")
		_, _ = part.Write([]byte(pair[1]))
	}
	_ = writer.Close()
	return newRequest(http.MethodPost, path, body.String(), "Content-Type", writer.FormDataContentType())
}

func upload(path, request, quotes string) *http.Request {
	return form(path, "quotes", quotes, "request", request)
}

type chainAnswer struct {
	Results []struct {
		ID, Status, Type, Scheme string
		Expiry, Price            float64
		Volatility               float64
		Implied                  float64 `json:"implied_volatility"`
		Bid                      float64 `json:"bid_volatility"`
		Ask                      float64 `json:"ask_volatility"`
		Greeks                   struct{ Delta, Vega float64 }
		Error                    struct {
			Pointer, Column string
			Line            int
		}
	}
	Expiries []struct {
		Forward float64
		Yield   float64 `json:"dividend_yield"`
	}
	Counts   map[string]int
	Columns  map[string]string
	Warnings []struct{ Code string }
}

func askChain(t *testing.T, request *http.Request) (answer chainAnswer) {
	t.Helper()
	got := serve(New(Config{}), request)
	expect(t, http.StatusOK, got)
	conform(t, http.MethodPost, "/v1/chain", got)
	if err := json.Unmarshal(got.Body.Bytes(), &answer); err != nil {
		t.Fatal(err)
	}
	return answer
}

func listed(fields, quotes string) *http.Request {
	return newRequest(http.MethodPost, "/v1/chain", `{"exercise": "european", `+fields+`, "quotes": [`+quotes+`]}`)
}

const datedMarket = `"market": {"spot": 100, "rate": 0.03, "valuation_date": "2027-01-01T00:00:00Z"}`

func TestSampleChainGivesBackItsBorrowCost(t *testing.T) {
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	_, _ = packer.Write([]byte(sampleQuotes(t)))
	_ = packer.Close()
	answer := askChain(t, upload("/v1/chain", sampleRequest, packed.String()))
	if len(answer.Results) != 250 || answer.Counts["ok"] < 200 || answer.Warnings != nil || answer.Columns["bid"] != "Bid" {
		t.Fatalf("%d results, counts %v, warnings %v, columns %v", len(answer.Results), answer.Counts, answer.Warnings, answer.Columns)
	}
	for i, e := range answer.Expiries {
		if math.Abs(e.Yield-0.005) > 0.001 {
			t.Errorf("expiry %d implies a yield of %g, want 0.005", i, e.Yield)
		}
	}
	for pair := range slices.Chunk(answer.Results, 2) {
		if call, put := pair[0], pair[1]; max(call.Bid, put.Bid) > min(call.Ask, put.Ask) {
			t.Errorf("the volatilities of %s and %s do not overlap", call.ID, put.ID)
		}
	}
}

func TestChainAsCSVMatchesJSON(t *testing.T) {
	quotes := "id,type,strike,expiry,price\n=cmd|x,call,100,2027-03-19,7\n\"a,\"\"b\",put,100,2027-03-19,x\n"
	answer := askChain(t, upload("/v1/chain", sampleRequest, quotes))
	byHeader := upload("/v1/chain", sampleRequest, quotes)
	byHeader.Header.Set("Accept", "application/json;q=0.5, text/csv")
	for _, request := range []*http.Request{upload("/v1/chain?format=csv", sampleRequest, quotes), byHeader} {
		got := serve(New(Config{}), request)
		table, err := csv.NewReader(got.Body).ReadAll()
		if err != nil || len(table) != 3 || got.Header().Get(headerWarnings) != "yield_not_implied" {
			t.Fatalf("%v in %q, with headers %v", err, table, got.Header())
		}
		cell := func(row int, name string) string { return table[row][slices.Index(table[0], name)] }
		vega, _ := strconv.ParseFloat(cell(1, "vega"), 64)
		if vega != answer.Results[0].Greeks.Vega || vega < 20 || cell(1, "expiry_date") != "2027-03-19T16:00:00-04:00" {
			t.Errorf("the first row is %q, and in JSON %+v", table[1], answer.Results[0])
		}
		if cell(1, "id") != "'=cmd|x" || cell(2, "id") != `a,"b` || !strings.HasPrefix(cell(2, "error"), `line 3, column "price"`) {
			t.Errorf("the texts are not kept as texts: %q", table[1:])
		}
	}
}

func TestColumnsOverrideTheHeaders(t *testing.T) {
	answer := askChain(t, upload("/v1/chain", `{"exercise": "european", "columns": {"price": "Mine"}, `+datedMarket+`}`,
		"type,strike,expiry,price,Mine\nput,100,2027-03-19,9,4\n"))
	if answer.Results[0].Price != 4 || answer.Columns["price"] != "Mine" {
		t.Errorf("got %+v from the columns %v", answer.Results, answer.Columns)
	}
}

func TestChainExpiryTimes(t *testing.T) {
	const newYork = `"expiry_time": "16:00", "time_zone": "America/New_York", "expiry_time_by_root": {"spx": "09:30", "NDX": "09:30"}, `
	for _, c := range []struct {
		fields, quote string
		hours         float64
		warned        bool
	}{
		{newYork, `"symbol": "SPXW270102C00100000"`, 24 + 21, false},
		{newYork, `"symbol": "SPX   270102C00100000"`, 24 + 14.5, false},
		{newYork, `"symbol": "SPXW270315C00100000"`, 73*24 + 20, false}, // summer time
		{newYork, `"symbol": "SPX", "type": "c", "strike": 100, "expiry_date": "2027-01-02"`, 24 + 14.5, false},
		{newYork, `"type": "c", "strike": 100, "expiry_date": "2027-01-02 13:00"`, 24 + 18, false},
		{newYork, `"type": "c", "strike": 100, "expiry_date": "2027-01-02T13:00+01:00"`, 24 + 12, false},
		{`"date_order": "dmy", `, `"type": "c", "strike": 100, "expiry_date": "03/01/2027"`, 48, true},
		{`"expiry_time": "08:00", `, `"symbol": "BTC-2JAN27-100-C"`, 32, true},
	} {
		answer := askChain(t, listed(c.fields+datedMarket, `{"price": 1, `+c.quote+`}`))
		if got := answer.Results[0].Expiry * 365 * 24; math.Abs(got-c.hours) > 1e-9 || (len(answer.Warnings) == 1) != c.warned {
			t.Errorf("%s: %g hours and warnings %v, want %g", c.quote, got, answer.Warnings, c.hours)
		}
	}
}

func TestBadQuoteSpoilsNoOther(t *testing.T) {
	const terms = `"type": "put", "strike": 100, "expiry": 1`
	for quote, pointer := range map[string]string{
		`7`: "", `{}`: "/type", `{"symbol": "what"}`: "/symbol", `{` + terms + `, "bid": -1}`: "/bid", `{` + terms + `, "volatility": 12}`: "/volatility",
		`{` + terms + `, "last": 3}`: "/last", `{"symbol": "X270319C00100000", "type": "put"}`: "/type",
		`{"type": "put", "strike": 100, "expiry_date": "03/04/2027"}`: "/expiry_date", `{"type": "put", "strike": 1, "expiry_date": "2227-01-01"}`: "/expiry",
	} {
		answer := askChain(t, listed(datedMarket, quote+`, {`+terms+`, "price": 9}`))
		if bad := answer.Results[0]; bad.Status != "invalid" || bad.Error.Pointer != "/quotes/0"+pointer || answer.Results[1].Status != "ok" {
			t.Errorf("%s gave %+v", quote, answer.Results)
		}
	}
}

func TestCoinPremiumsOnEachRowsFuture(t *testing.T) {
	answer := askChain(t, listed(`"premium": "underlying", "market": {"rate": 0, "underlying": "future"}`,
		`{"type": "call", "strike": 200, "expiry": 1, "price": 0.1, "underlying_price": 200}, {"type": "call", "strike": 200, "expiry": 1, "price": 0.1}`))
	// At the money a call is worth F * erf(volatility / sqrt(8)).
	if row := answer.Results[0]; row.Price != 20 || math.Abs(row.Implied-math.Sqrt(8)*math.Erfinv(0.1)) > 1e-12 || answer.Results[1].Status != "invalid" {
		t.Errorf("got %+v", answer.Results)
	}
}

func TestChainRefusals(t *testing.T) {
	const quote, file = `{"type": "put", "strike": 100, "expiry": 1, "price": 9}`, "type,strike,expiry,price\nput,100,2027-03-19,9\n"
	cut := upload("/v1/chain", sampleRequest, file)
	cut.Header.Set("Content-Type", "multipart/form-data; boundary=other")
	for _, c := range []struct {
		request *http.Request
		status  int
		mention string
	}{
		{listed(`"market": {"rate": 0}`, quote), 422, `"/market/spot"`},
		{listed(`"market": {"rate": 0, "spot": 1}`, `{"symbol": "X270319C00100000"}`), 422, `"/market/valuation_date"`},
		{listed(`"imply_yield": true, "market": {"rate": 0, "spot": 1, "underlying": "future"}`, quote), 422, `"/imply_yield"`},
		{listed(`"time_zone": "../../etc/passwd", `+datedMarket, quote), 422, `"/time_zone"`},
		{listed(`"expiry_time": "25:00", `+datedMarket, quote), 422, `"/expiry_time"`},
		{listed(`"columns": {"strike": "K"}, `+datedMarket, quote), 422, `"/columns"`},
		{listed(datedMarket, `{"type": "put", "strike": 100, "expiry_date": "2027-03-19 16:00"}`), 422, `"/time_zone"`},
		{listed(`"method": {"scheme": "analytic"}, "market": {"rate": 0, "spot": 100, "dividends": [{"time": 0.5, "amount": 1}]}`, quote), 422, `"/method/scheme"`},
		{listed(datedMarket, strings.Repeat("{},", 100_000)+"{}"), 413, "100000"},
		{upload("/v1/chain", sampleRequest, file+strings.Repeat("put,100,2027-03-19,9\n", 120_000)), 413, "100000"},
		{upload("/v1/chain", sampleRequest, strings.Replace(file, "2027-03-19", "03/04/2027", 1)), 422, `"/date_order"`},
		{upload("/v1/chain", sampleRequest, ""), 422, "empty"},
		{upload("/v1/chain?format=xml", sampleRequest, file), 400, "csv or json"},
		{form("/v1/chain", "quotes", file), 422, "part named request"},
		{form("/v1/chain", "file", file, "request", sampleRequest), 422, "as quotes"},
		{form("/v1/chain", "quotes", file, "quotes", file, "request", sampleRequest), 422, "two parts"},
		{cut, 400, "boundary"},
	} {
		if got := serve(New(Config{}), c.request); got.Code != c.status || !strings.Contains(got.Body.String(), c.mention) {
			t.Errorf("want %d and %s, got %d: %.300s", c.status, c.mention, got.Code, got.Body)
		}
	}
}

// BenchmarkChain shows how time and memory grow with the rows.
func BenchmarkChain(b *testing.B) {
	for _, exercise := range []string{"european", "american"} {
		for _, expiries := range []int{50, 500} {
			quotes := []byte("type,strike,years,price\n")
			for i := range expiries * 100 {
				strike, expiry := 75+float64(i%100)/2, 0.05+float64(i/100)/float64(expiries)
				timeValue := analytic.TimeValue(100, strike, (0.3-0.2*math.Log(strike/100))*math.Sqrt(expiry))
				quotes = fmt.Appendf(quotes, "call,%[1]g,%[2]g,%.3[3]f\nput,%[1]g,%[2]g,%.3[4]f\n", strike, expiry,
					timeValue+max(100-strike, 0), timeValue+max(strike-100, 0))
			}
			s, request := New(Config{}), `{"exercise": "`+exercise+`", "market": {"spot": 100, "rate": 0.04, "dividend_yield": 0.04}}`
			b.Run(fmt.Sprint(exercise, "/", 200*expiries), func(b *testing.B) {
				for b.ReportAllocs(); b.Loop(); {
					if got := serve(s, upload("/v1/chain", request, string(quotes))); got.Code != http.StatusOK {
						b.Fatal(got.Body)
					}
				}
			})
		}
	}
}
