package wire

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"boundless/internal/api/datetext"
	"boundless/internal/api/jsonio"
	"boundless/internal/api/spelling"
)

// job says which field does the work of a name from a textbook or another pricer, and what else to know. Either may be empty.
type job struct{ field, note string }

// jobs are under the names as spelling.Fold leaves them.
var jobs = func() map[string]job {
	all := map[string]job{}
	for names, j := range map[string]job{
		"s s0 underlyingprice spotprice stockprice stock assetprice":     {"spot", ""},
		"k x strikeprice exerciseprice":                                  {"strike", ""},
		"t tau ttm tte maturity expiration timetoexpiry timetomaturity":  {"expiry", ""},
		"dte days daystoexpiry daystoexpiration daystomaturity":          {"expiry", "in years: days / 365"},
		"expirationdate maturitydate":                                    {"expiry_date", "with market.valuation_date"},
		"today asof asofdate evaluationdate pricingdate tradedate":       {"valuation_date", ""},
		"r riskfreerate riskfree interestrate domesticrate rd":           {"rate", ""},
		"q yield div divyield dividendrate borrow borrowrate borrowcost": {"dividend_yield", ""},
		"dividend":                                  {"dividend_yield", `for a yield, or "dividends" for a list of payments`},
		"foreignrate rf":                            {"dividend_yield", "for an FX option's foreign rate"},
		"yieldcurve discountcurve":                  {"rate_curve", ""},
		"borrowcurve foreignratecurve":              {"dividend_yield_curve", ""},
		"sigma vol iv impliedvolatility impliedvol": {"volatility", ""},
		"f forward future futures forwardprice futureprice futuresprice": {"underlying", `set to "future", with its price in "spot"`},
		"style exercisestyle exercisetype american":                      {"exercise", "set to european, american or bermudan"},
		"side right optiontype putcall callput cp kind":                  {"type", "set to call or put"},
		"steps n":                             {"time_steps", "with no tolerance"},
		"alpha":                               {"fractional_order", ""},
		"tol accuracy precision":              {"tolerance", ""},
		"premium marketprice optionprice mid": {"price", ""},
		"quantity qty contracts size position multiplier legs": {"", "a price is for one unit, and /v1/portfolio takes positions with a quantity"},
		"smile skew surface volsurface volatilitysurface volatilitysmile": {
			"", "/v1/local-volatility fits quotes or implied volatilities, and returns a market to price in",
		},
		"symbol ticker": {"", `a request names no security, and "id" at its top level is echoed`},
	} {
		for name := range strings.FieldsSeq(names) {
			all[name] = j
		}
	}
	return all
}()

// mostAdvice is how many unknown fields of one request get a search for what was meant.
const mostAdvice = 8

// unknown is the refusal of a member that its object's shape does not have.
func (r *reader) unknown(member, object jsonio.Value, shape *Shape) string {
	const refusal = "is not a known field"
	if r.advised++; r.advised > mostAdvice {
		return refusal
	}
	const searchValues = 50 // as which the search is charged
	r.charge(searchValues)
	written := jsonio.Excerpt(member.Key())
	if advice := portfolioAdvice(written, shape); r.question == Portfolio && advice != "" {
		return advice
	}
	j, found := jobs[spelling.Fold(written)]
	switch {
	case homeOf(written) != nil && (!found || !shape.has(j.field)):
		j = job{field: written}
	case !found:
		if j.field = spelling.Nearest(written, shape.Names()); j.field == "" {
			if r.listed == shape {
				return refusal
			}
			r.listed = shape
			return refusal + "; the fields here are " + strings.Join(shape.Names(), ", ")
		}
	}
	if j.field == "expiry" && isDate(member) {
		j = jobs["expirationdate"]
	}
	home := shape
	if !shape.has(j.field) {
		home = homeOf(j.field)
	}
	if home == nil {
		return strings.TrimSuffix(refusal+"; "+j.note, "; ")
	}
	advice := fmt.Sprintf("%s; use %q", refusal, j.field)
	if home != shape {
		if advice += " " + home.home; j.field == written {
			advice = "is not a field here; it belongs " + home.home
		}
	}
	for _, other := range object.Children() {
		if home == shape && string(other.Key()) == j.field {
			return fmt.Sprintf("%s; leave it out, as %q is given", refusal, j.field)
		}
	}
	if j.note != "" {
		advice += ", " + j.note
	}
	if condition := r.condition(home.rules[home.index([]byte(j.field))]); condition != "" {
		advice += ", but that " + condition
	}
	return advice
}

// condition says what might keep this request from taking a field, so that advice leads to no second refusal.
func (r *reader) condition(of *rule) string {
	switch {
	case r.question == Implied && strings.Contains(of.name, "volatility") && marketShape.has(of.name):
		return leaveOutVolatility
	case of.scope == scopes["notCustom"], of.scope == severalOnly && r.assets > 1:
		return ""
	case of.scope == scopes["oneAsset"] || of.scope == scopes["perAsset"]:
		if r.assets <= 1 {
			return ""
		}
	}
	return of.scope
}

func (s *Shape) has(name string) bool {
	return s.index([]byte(name)) >= 0
}

// homeOf returns the first shape that has a field of that name and says where it is, or nil.
func homeOf(name string) *Shape {
	for _, shape := range shapes {
		if shape.home != "" && shape.has(name) {
			return shape
		}
	}
	return nil
}

func isDate(v jsonio.Value) bool {
	_, ok := datetext.Parse(jsonio.Excerpt(v.Text()))
	return ok
}

// explain names the format of a document that is not JSON, if that is a well-known one.
func explain(err error, document []byte) error {
	syntax, ok := errors.AsType[*jsonio.SyntaxError](err)
	if !ok {
		return err
	}
	const looked = 4 << 10
	start := bytes.TrimSpace(document[:min(len(document), looked)])
	switch line, _, _ := bytes.Cut(start, []byte("\n")); {
	case len(start) == 0:
		syntax.Reason += "; the body is empty"
	case start[0] == '{' && syntax.Trailing == '{':
		syntax.Reason += `; this looks like JSON Lines: send the requests as one list, to a batch route such as /v1/price/batch`
	case start[0] == '{' || start[0] == '[' || start[0] == '\'':
	case bytes.HasPrefix(start, []byte("--")):
		syntax.Reason += "; this looks like a multipart form, which only /v1/chain and /v1/local-volatility take"
	case bytes.ContainsAny(line, ",;\t") && !bytes.Contains(line, []byte("{")):
		syntax.Reason += "; this looks like CSV: /v1/chain takes a quote file, as the part named quotes of a form"
	case start[0] == '@':
		syntax.Reason += "; this looks like a file's name, not its content"
	}
	return syntax
}
