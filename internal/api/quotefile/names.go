package quotefile

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"boundless/internal/api/spelling"
	"boundless/internal/models"
)

// field is what a column feeds.
type field int

const (
	idField field = iota
	symbolField
	rootField
	typeField
	strikeField
	expiryField
	daysField
	underlyingField
	bidField
	askField
	priceField
	volatilityField
	fieldCount
)

var fieldNames = [fieldCount]string{"id", "symbol", "root", "type", "strike", "expiry_date", "days_to_expiry",
	"underlying_price", "bid", "ask", "price", "volatility"}

// These fields of Options.Columns also say how the column is to be read.
const (
	yearsName       = "expiry"
	thousandthsName = "strike_thousandths"
)

// ofOneSide is true of the fields that a call and a put never share.
func (f field) ofOneSide() bool { return f >= bidField && f <= volatilityField }

// headers lists each field's folded headers in tiers, best first. A column of a better tier is read and the
// others are not. Columns of one tier mean the same, so they have to agree.
var headers = [fieldCount][]string{
	idField: {"id", "quoteid"},
	symbolField: {"contractsymbol optionsymbol occsymbol osisymbol instrumentname contractname optionticker detailsticker",
		"localsymbol occ osi optioncode contractid", "symbol", "instrument", "contract", "ticker", "option"},
	rootField: {"root optionroot rootsymbol", "tradingclass"},
	typeField: {"optiontype callput putcall cpflag right cp pc callorput putorcall opttype optiontyp optntp optionright",
		"contracttype detailscontracttype", "type", "side", "flag"},
	strikeField: {"strike strikeprice exerciseprice strikes strikepr strkpric detailsstrikeprice", "k"},
	expiryField: {"expirationtimestamp expirytimestamp expireunix expirydatetime expirationdatetime expirydate expirationdate " +
		"expiredate expdate exdate maturitydate expirydt xprydt detailsexpirationdate lasttradedateorcontractmonth " +
		"expiration expiry expires exp", "maturity",
		"yearstoexpiry yearstoexpiration yearstomaturity timetoexpiry timetoexpiration timetomaturity years tte ttm tau", "t"},
	daysField: {"daystoexpiry daystoexpiration daystomaturity dte", "days"},
	underlyingField: {"underlyingprice", "forward forwardprice future futures futureprice futuresprice",
		"underlyinglast underlyinglastprice underlyingvalue undprice undrlygpric activeunderlyingprice underlyingassetprice",
		"activeunderlyingprice1545", "spot spotprice stockprice", "underlying"},
	bidField: {"bid bidprice bestbid bestbidprice bidpx pxbid lastquotebid", "bid1545", "bideod"},
	askField: {"ask askprice bestask bestaskprice askpx pxask lastquoteask offer offerprice bestoffer bestofferprice", "ask1545", "askeod"},
	priceField: {"price optionprice marketprice premium", "mark markprice", "mid midprice midpoint pxmid lastquotemidpoint",
		"last lastsale lastprice ltp lasttradeprice lasttradedprice latest pxlast", "close closeprice closingprice dayclose clspric",
		"settle settlement settleprice settlementprice settlepr sttlmpric"},
	volatilityField: {"iv impliedvolatility impliedvol implvol implvolatility impvol ivol markiv", "midiv ivmid greeksmidiv",
		"impliedvolatility1545", "volatility sigma", "vol"},
}

// lastPriceTier is the first tier of prices that may be stale.
const lastPriceTier = 3

// meaning is a header's place in headers.
type meaning struct {
	field      field
	tier, rank int
}

var meanings = func() map[string]meaning {
	all := map[string]meaning{}
	for f, tiers := range headers {
		for tier, names := range tiers {
			for rank, name := range strings.Fields(names) {
				all[name] = meaning{field(f), tier, rank}
			}
		}
	}
	return all
}()

var (
	// units may end a header, as in "Strike (USD)".
	units = strings.Fields("usd eur gbp inr btc eth pct percent utc years")
	// sideWords may start or end a header, as in "C_BID" or "Bid (Put)".
	sideWords = strings.Fields("calls call ce c puts put pe p")
)

// fold keeps a header's letters and digits, less the ".1" that pandas adds to a repeated one.
func fold(header string) string {
	const longest = 128
	if len(header) > longest {
		return ""
	}
	return spelling.Fold(width.Fold.String(strings.TrimSuffix(header, ".1")))
}

// splitHeader returns a header's name in headers if it has one, and the side that it names.
func splitHeader(header string) (name string, side models.Side) {
	if strings.EqualFold(header, "Price~") { // Barchart's
		return "underlyingprice", 0
	}
	folded := fold(header)
	if name, ok := knownName(folded); ok {
		return name, 0
	}
	for _, word := range sideWords {
		rest, found := strings.CutPrefix(folded, word)
		if !found {
			rest, found = strings.CutSuffix(folded, word)
		}
		if !found {
			continue
		}
		// PT is no put's T, and Output no put's Out.
		name, known := knownName(rest)
		if known = known && (len(name) > 2 || name == "iv"); known || (len(word) > 2 && hasWord(header, word)) {
			return name, parseSide(word)
		}
	}
	return folded, 0
}

func hasWord(header, word string) bool {
	return slices.Contains(strings.FieldsFunc(strings.ToLower(header), func(c rune) bool { return !unicode.IsLetter(c) }), word)
}

func isPercent(header string) bool {
	return strings.Contains(header, "%") || strings.HasSuffix(fold(header), "percent") || strings.HasSuffix(fold(header), "pct")
}

func knownName(folded string) (string, bool) {
	if _, ok := meanings[folded]; ok {
		return folded, true
	}
	for _, unit := range units {
		if name, found := strings.CutSuffix(folded, unit); found {
			if _, ok := meanings[name]; ok {
				return name, true
			}
		}
	}
	return folded, false
}

// parseSide returns 0 for what is neither a call nor a put.
func parseSide(text string) models.Side {
	for range 2 {
		switch text {
		case "call", "Call", "CALL", "C", "c", "CE", "ce", "calls", "calloption", "calloptions":
			return models.Call
		case "put", "Put", "PUT", "P", "p", "PE", "pe", "puts", "putoption", "putoptions":
			return models.Put
		}
		text = fold(text)
	}
	return 0
}
