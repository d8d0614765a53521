package wire

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"boundless/internal/api/jsonio"
	"boundless/internal/api/quotefile"
	"boundless/internal/desk/chain"
	"boundless/internal/models"
)

type quote struct {
	ID              field `json:"id"`
	Symbol          field `json:"symbol"`
	Type            field `json:"type"             initials:"yes"`
	Strike          field `json:"strike"           validate:"gte=1e-30,lte=1e30"`
	Expiry          field `json:"expiry"           validate:"gte=-1000,lte=100" unit:"years" twin:"expiry_date"`
	ExpiryDate      field `json:"expiry_date"`
	Bid             field `json:"bid"              validate:"gte=0,lte=1e30"`
	Ask             field `json:"ask"              validate:"gte=0,lte=1e30"`
	Price           field `json:"price"            validate:"gte=0,lte=1e30"`
	Volatility      field `json:"volatility"       validate:"gte=0,lte=20" unit:"volatility"`
	UnderlyingPrice field `json:"underlying_price" validate:"gte=1e-30,lte=1e30"`
}

var quoteShape = describe[quote]("Quote", "")

// rowReader turns a chain's quotes, from a list or a file, into its rows. A fault in one spoils no other.
type rowReader struct {
	*reader
	out   *ChainRequest
	clock expiryClock
	// spot is the market's. ownSpots is true once a row has brought its own.
	spot              float64
	hasSpot, ownSpots bool
	// coins is true if prices are fractions of the underlying's.
	coins      bool
	lastExpiry float64
}

func (r *reader) rowReader(fields *chainRequest, out *ChainRequest) *rowReader {
	return &rowReader{reader: r, out: out, clock: r.expiryClock(fields), coins: r.name(fields.Premium, premiumNames) == "underlying"}
}

// reserve makes room for the rows, and reports whether reading may go on.
func (r *rowReader) reserve(count int) bool {
	if count > chain.MaxQuotes {
		r.stopped = errTooManyQuotes
	} else if r.stopped == nil && r.limits.Meter != nil {
		r.stopped = r.limits.Meter.Hold(count * rowBytes)
	}
	if r.stopped == nil {
		r.out.Chain.Quotes, r.out.labels = make([]chain.Quote, 0, count), make([]label, 0, count)
	}
	return r.stopped == nil
}

// add keeps a row, once it has passed the checks that both sources share. blame places a fault of one of its fields.
func (r *rowReader) add(q chain.Quote, l label, blame func(field string, refusal models.Refusal) *rowFault) {
	if r.ownSpots = r.ownSpots || q.Spot > 0; r.hasSpot {
		q.Spot = r.spot
	}
	if l.fault == nil {
		if field, code, detail := r.check(&q); field != "" {
			l.fault = blame(field, models.Refusal{Code: code, Detail: detail})
		}
	}
	if r.coins {
		q.Bid, q.Ask, q.Price = q.Bid*q.Spot, q.Ask*q.Spot, q.Price*q.Spot
	}
	if q.Unreadable = l.fault != nil; q.Live() {
		r.lastExpiry = max(r.lastExpiry, q.Expiry)
	}
	r.out.Chain.Quotes, r.out.labels = append(r.out.Chain.Quotes, q), append(r.out.labels, l)
}

func (r *rowReader) check(q *chain.Quote) (field, code, detail string) {
	const longest, least, most = 100, 1e-30, 1e30
	switch {
	case q.Expiry > longest:
		return "expiry", models.CodeOutOfRange, fmt.Sprintf("is more than %d years away", longest)
	case !(q.Strike >= least && q.Strike <= most):
		return "strike", models.CodeOutOfRange, fmt.Sprintf("must be from %g to %g", least, most)
	case q.Expiry <= 0:
	case math.IsNaN(q.Spot) && !r.hasSpot:
		return "underlying_price", models.CodeRequired, "is required, as the market has no spot"
	case q.Spot < least || q.Spot > most:
		return "underlying_price", models.CodeOutOfRange, fmt.Sprintf("must be from %g to %g", least, most)
	case q.Bid > most || q.Ask > most || q.Price > most:
		return "price", models.CodeOutOfRange, fmt.Sprintf("must be at most %g", most)
	case math.IsNaN(q.Quoted()) && q.Volatility > models.HighestVolatility(q.Expiry):
		return "volatility", models.CodeOutOfRange, fmt.Sprintf("must be at most %.3g, not %g; %s", models.HighestVolatility(q.Expiry), q.Volatility, unitHints["volatility"])
	}
	return "", "", ""
}

func (r *rowReader) fromFile(content []byte, fields *chainRequest) {
	if fields.Quotes.Exists() {
		r.fail(fields.Quotes, models.CodeConflict, "cannot be given with a quote file; keep one of them")
	}
	options := quotefile.Options{DateOrder: r.clock.order, VolatilityUnit: r.name(fields.VolatilityUnit, volatilityUnitNames), MaxQuotes: chain.MaxQuotes}
	if r.members(fields.Columns) {
		options.Columns = map[string]string{}
		for _, item := range fields.Columns.items {
			if r.is(item, jsonio.String) {
				options.Columns[string(item.Key())] = string(item.Text())
			}
		}
	}
	file, err := quotefile.Read(content, options, r.limits.Meter)
	if refusal, ok := errors.AsType[*quotefile.Error](err); ok && refusal.TooLong {
		err = TooLarge(refusal.Message)
	} else if ok {
		code := models.CodeInvalidValue
		if refusal.Field == "date_order" || refusal.Field == "volatility_unit" {
			code = models.CodeAmbiguous
		}
		r.faults = append(r.faults, models.Refusal{Pointer: "/" + refusal.Field, Code: code, Detail: refusal.Message})
		return
	}
	if r.stopped = cmp.Or(r.stopped, err); r.stopped != nil || !r.reserve(len(file.Quotes)) {
		return
	}
	r.clock.order, r.out.columns = file.Order, file.Columns
	for i := range file.Quotes {
		const batch = 256 // rows that are charged at once, as a value each
		if i%batch == 0 && !r.charge(batch) {
			return
		}
		r.fileRow(&file.Quotes[i])
	}
}

func (r *rowReader) fileRow(row *quotefile.Quote) {
	q := chain.Quote{Side: row.Side, Strike: row.Strike, Expiry: row.Years, Spot: row.Underlying, Bid: row.Bid, Ask: row.Ask, Price: row.Price, Volatility: row.Volatility}
	if row.HasDate {
		q.Expiry = r.yearsToExpiry(&r.clock, row.Date, row.Root)
	}
	var l label
	if row.ID != "" {
		l.id = ID{strings.Clone(row.ID[:min(len(row.ID), longestID)]), jsonio.String} // a copy lets the file go
	}
	if fault := row.Fault; fault != nil {
		l.fault = &rowFault{models.Refusal{Code: models.CodeInvalidValue, Detail: fault.Message}, row.Line, fault.Column}
	}
	r.add(q, l, func(field string, refusal models.Refusal) *rowFault {
		fault := &rowFault{refusal, row.Line, field}
		if i := slices.IndexFunc(r.out.columns, func(c quotefile.Column) bool { return strings.HasPrefix(c.Field, field) }); i >= 0 {
			fault.column = r.out.columns[i].Header
		}
		return fault
	})
}

func (r *rowReader) fromList(fields *chainRequest) {
	list, percent := fields.Quotes, r.name(fields.VolatilityUnit, volatilityUnitNames) == "percent"
	if !list.Exists() {
		r.fail(list, models.CodeRequired, "is required: a list, or a file as the part named quotes of a multipart form")
	}
	if !r.is(list, jsonio.Array) || !r.reserve(list.Len()) {
		return
	}
	var members quote
	for i, item := range list.items {
		if !r.charge(quoteValues / 2) {
			return
		}
		// The row's own faults are set apart from the request's.
		q, l, whole := chain.Quote{Strike: refused, Expiry: refused, Spot: refused, Bid: refused, Ask: refused, Price: refused}, label{}, r.faults
		var symbol quotefile.Symbol
		var dated bool
		if r.faults = nil; r.is(item, jsonio.Object) {
			quoteShape.open(item.Value, &members)
			l.id = r.id(members.ID)
			symbol, dated = r.contractOf(&members, &q, &l)
			r.prices(&members, percent, &q)
			r.finish(item.Value, quoteShape.Shape)
		}
		if r.faults != nil {
			l.fault = &rowFault{Refusal: r.faults[0]}
		}
		if r.faults = whole; dated {
			q.Expiry = r.yearsToExpiry(&r.clock, symbol.Date, symbol.Root)
		}
		r.add(q, l, func(field string, refusal models.Refusal) *rowFault {
			refusal.Pointer = "/quotes/" + strconv.Itoa(i) + "/" + field
			return &rowFault{Refusal: refusal}
		})
	}
}

// contractOf reads a quote's side, strike and expiry. Each that it lacks is its symbol's.
// If the expiry is a date, it is left in the symbol returned.
func (r *rowReader) contractOf(members *quote, q *chain.Quote, l *label) (symbol quotefile.Symbol, dated bool) {
	var known bool
	if r.is(members.Symbol, jsonio.String) {
		if !members.ID.Exists() {
			l.id = r.id(members.Symbol)
		}
		text := jsonio.Excerpt(members.Symbol.Text())
		if symbol, known = quotefile.ParseSymbol(text); !known {
			symbol = quotefile.Symbol{Root: strings.TrimSpace(text)}
		}
	}
	when, isDate := r.atMostOne(members.Expiry, members.ExpiryDate)
	if missing := !members.Type.Exists() || !members.Strike.Exists() || !when.Exists(); missing && !known && members.Symbol.Exists() {
		r.fail(members.Symbol, models.CodeInvalidValue, "must be an OCC symbol such as SPY270319P00450000, or Deribit's such as BTC-26MAR27-60000-C; or give type, strike and expiry")
	} else if missing && !known {
		r.need(members.Type)
		r.need(members.Strike)
		r.either(members.Expiry, members.ExpiryDate)
	}
	q.Side, q.Strike = symbol.Side, cmp.Or(symbol.Strike, refused)
	if side := r.name(members.Type, sideNames); side != "" {
		if q.Side = sides[side]; known && q.Side != symbol.Side {
			r.fail(members.Type, models.CodeConflict, "contradicts the symbol")
		}
	}
	if members.Strike.Exists() {
		if q.Strike = r.number(members.Strike); known && math.Abs(q.Strike-symbol.Strike) > 1e-3 {
			r.fail(members.Strike, models.CodeConflict, "contradicts the symbol, whose strike is %g", symbol.Strike)
		}
	}
	switch {
	case isDate:
		symbol.Date, dated = r.date(when, r.clock.order)
	case when.Exists():
		q.Expiry = r.number(when)
	default:
		dated = known
	}
	return symbol, dated
}

var sides = map[string]models.Side{"call": models.Call, "put": models.Put}

var percentVolatility = newRule(`json:"volatility" validate:"gte=0,lte=2000"`)

func (r *rowReader) prices(members *quote, percent bool, q *chain.Quote) {
	q.Bid, q.Ask, q.Price, q.Spot = r.number(members.Bid), r.number(members.Ask), r.number(members.Price), r.number(members.UnderlyingPrice)
	if percent {
		q.Volatility = r.number(members.Volatility.under(percentVolatility)) / 100
	} else {
		q.Volatility = r.number(members.Volatility)
	}
}
