package wire

import (
	"errors"
	"fmt"
	"time"
	_ "time/tzdata" // the container has no zone files
	"unsafe"

	"boundless/internal/api/jsonio"
	"boundless/internal/api/quotefile"
	"boundless/internal/desk/chain"
	"boundless/internal/models"
)

type chainRequest struct {
	ID               field `json:"id"`
	Market           field `json:"market"`
	Quotes           field `json:"quotes"`
	Exercise         field `json:"exercise"            initials:"yes"`
	ExpiryTime       field `json:"expiry_time"`
	ExpiryTimeByRoot field `json:"expiry_time_by_root"`
	TimeZone         field `json:"time_zone"`
	ImplyYield       field `json:"imply_yield"`
	Premium          field `json:"premium"`
	Columns          field `json:"columns"             scope:"file"`
	DateOrder        field `json:"date_order"`
	VolatilityUnit   field `json:"volatility_unit"`
	Greeks           field `json:"greeks"`
	GreekUnits       field `json:"greek_units"`
	Method           field `json:"method"`
}

var (
	chainShape = describe[chainRequest]("ChainRequest", "at the top level of a request to /v1/chain")

	premiumNames        = []string{"money", "underlying"}
	dateOrderNames      = []string{"mdy", "dmy"}
	volatilityUnitNames = []string{"fraction", "percent"}
)

// ChainRequest is a checked chain, with what only the API needs to know about it.
type ChainRequest struct {
	// Request holds the id, the units and the warnings.
	Request
	Chain chain.Request
	// ForFit is set before Read. A fit keeps the dividends after its last expiry, for the market that it returns, and has no Greeks unless it is asked.
	ForFit bool
	// labels go with the quotes.
	labels []label
	// columns are those read from a file.
	columns []quotefile.Column
	// today is the valuation in seconds since 1970, or NaN. Dates are written in zone.
	today float64
	zone  *time.Location
}

// label is what an answer says of a row that the engine does not.
type label struct {
	id ID
	// fault is set if the row cannot be read.
	fault *rowFault
}

// rowFault points into the request, or at a line and a column of its file.
type rowFault struct {
	models.Refusal
	line   int
	column string
}

// quoteValues is the most JSON values that a chain's quote is allowed on average.
const quoteValues = 12

// Read parses and checks a chain's request, and its quote file unless that is nil.
// The errors are those of Request.Read. The result holds nothing of the tree or the document.
func (c *ChainRequest) Read(tree *jsonio.Tree, document, file []byte, limits Limits) error {
	root, err := tree.Parse(document, jsonio.Limits{Nesting: limits.Nesting, Values: limits.Values() + quoteValues*chain.MaxQuotes, Meter: limits.Meter})
	if errors.Is(err, jsonio.ErrTooManyValues) {
		err = errTooManyQuotes
	}
	if err != nil {
		return explain(err, document)
	}
	in := readers.Get().(*reader)
	defer in.release()
	in.limits, in.question, in.assets, in.calendar.today.seconds, in.flat = limits, Chain, 1, refused, &c.flat
	in.forFit = c.ForFit
	if in.is(field{Value: root}, jsonio.Object) {
		in.chain(root, file, c)
	}
	c.Warnings, c.today, c.zone = in.warnings, in.calendar.today.seconds, in.calendar.zone
	return in.err()
}

var errTooManyQuotes = TooLarge(fmt.Sprintf("the chain has more than %d quotes; split it by expiry", chain.MaxQuotes))

// Bytes is the memory that the request holds.
func (c *ChainRequest) Bytes() int {
	const dateBytes = 24
	bytes := len(c.labels)*rowBytes + c.Dates()*dateBytes
	if surface := c.Market.Surface(); surface != nil {
		bytes += dateBytes * len(surface.Times) * len(surface.Spots)
	}
	for _, l := range c.labels {
		if bytes += len(l.id.Text); l.fault != nil {
			bytes += int(unsafe.Sizeof(*l.fault)) + len(l.fault.Detail) + len(l.fault.Pointer)
		}
	}
	return bytes
}

const rowBytes = int(unsafe.Sizeof(chain.Quote{}) + unsafe.Sizeof(label{}))

func (r *reader) chain(root jsonio.Value, file []byte, out *ChainRequest) {
	var fields chainRequest
	chainShape.open(root, &fields)
	out.ID = r.id(fields.ID)
	exercise := models.Exercise(max(r.choice(r.need(fields.Exercise), exerciseNames[:models.Bermudan]), 0))

	// The quotes need the market's date and spot, and the market their last expiry.
	m, hasMarket := &r.quoted, r.is(r.need(fields.Market), jsonio.Object)
	rows := r.rowReader(&fields, out)
	if hasMarket {
		marketShape.open(fields.Market.Value, m)
		r.setCalendar(m.ValuationDate)
		rows.spot, rows.hasSpot = r.number(m.Spot), m.Spot.Exists()
	}
	if file != nil {
		rows.fromFile(file, &fields)
	} else {
		rows.fromList(&fields)
	}
	if hasMarket {
		out.Contract.Exercise, out.Contract.Expiry, out.Market.Assets = exercise, rows.lastExpiry, out.oneAsset[:]
		r.chainMarket(m, rows, out)
		r.finish(fields.Market.Value, marketShape.Shape)
	}
	implyYield := r.flag(fields.ImplyYield)
	if implyYield && out.oneAsset[0].Future {
		r.fail(fields.ImplyYield, models.CodeNotApplicable, "does not apply to a future, whose price holds all yields already; leave it out")
	}
	if !r.forFit || fields.Greeks.Exists() {
		out.Greeks = r.greeks(fields.Greeks, &out.Market)
	}
	if r.method(fields.Method, out.Greeks, &out.Method); out.Method.Scheme == "" && out.Method.Grid == nil {
		out.Method.Scheme = models.SchemeAuto
	}
	out.TraderUnits = r.name(fields.GreekUnits, unitNames) == traderUnits
	r.finish(root, chainShape.Shape)

	c := &out.Chain
	c.Market, c.Exercise, c.ImplyYield, c.Greeks, c.Method = out.Market, exercise, implyYield, out.Greeks, out.Method
}

func (r *reader) chainMarket(m *market, rows *rowReader, out *ChainRequest) {
	if !rows.hasSpot && !rows.ownSpots && !m.Assets.Exists() && !m.HullWhite.Exists() && (out.labels != nil || r.faults == nil) {
		r.fail(m.Spot, models.CodeRequired, "is required, unless the quotes bring their own underlying_price")
	}
	out.Chain.Priced = m.Volatility.Exists() || m.VolatilityCurve.Exists() || m.LocalVolatility.Exists()
	r.ownVolatilities = true
	if r.market(m, &out.Contract, &out.Market); rows.hasSpot && !m.Assets.Exists() {
		out.Market.Assets[0].Spot = rows.spot
	}
}

// ChainFlags returns the names of the single-valued fields of a chain's request, of its market and of its method.
func ChainFlags() (request, market, method []string) {
	return []string{"id", "exercise", "expiry_time", "time_zone", "imply_yield", "premium", "date_order", "volatility_unit", "greek_units"},
		[]string{"valuation_date", "underlying", "spot", "rate", "dividend_yield", "volatility", "fractional_order"},
		[]string{"scheme", "tolerance", "greek_tolerance", "volatility_tolerance", "greeks_by"}
}
