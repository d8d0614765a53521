// Package wire is the JSON form of requests and answers. It checks a request
// once, and hands on values that meet the invariants stated in package models.
package wire

import (
	"bytes"
	"errors"
	"fmt"
	"sync"

	"boundless/internal/api/jsonio"
	"boundless/internal/models"
)

// Question is what a request asks about its contract.
type Question int

// The questions, one for each route that takes a contract.
const (
	Price Question = iota
	Implied
	Ladder
	Convergence
	Portfolio
	Chain
)

// inverts reports whether the answer holds implied volatilities.
func (q Question) inverts() bool { return q == Implied || q == Chain }

// Limits bounds the size of requests.
type Limits struct {
	Nesting, ListLength, LadderSpots, BatchItems int
	// InBatch is true for an item of a batch, whose refusal is kept shorter.
	InBatch bool
	// Meter, if set, is charged for the reading.
	Meter jsonio.Meter
}

// Values is the most JSON values in one request: room for several lists of full length.
func (l Limits) Values() int { return 1000 + 20*max(l.ListLength, l.LadderSpots) }

// TooLarge says that a body is over a limit.
type TooLarge string

func (e TooLarge) Error() string { return string(e) }

const longestID = 1024

// ID is a label that an answer echoes as it came: as text, or as a number. The zero ID is none.
type ID struct {
	Text string
	Kind jsonio.Kind
}

func (r *reader) id(f field) ID {
	if f.Take(); f.Kind() != jsonio.Number && !r.is(f, jsonio.String) {
		return ID{}
	}
	if len(f.Text()) > longestID {
		r.fail(f, models.CodeOutOfRange, "is %d bytes long, and the limit is %d", len(f.Text()), longestID)
		return ID{}
	}
	return ID{string(f.Text()), f.Kind()}
}

func (id ID) write(w *jsonio.Writer, key string) {
	switch id.Kind {
	case jsonio.String:
		w.String(key, id.Text)
	case jsonio.Number:
		w.Literal(key, id.Text)
	}
}

// Request is a checked request, with what only the API needs to know about it.
type Request struct {
	models.Request
	ID          ID
	TraderUnits bool
	// dated is true if a date gave the expiry.
	dated bool
	// Quote, Spots and Levels belong to Implied, Ladder and Convergence.
	Quote  float64
	Spots  []float64
	Levels int
	// Warnings are about the request itself.
	Warnings models.Warnings

	// These back the market in the common case, to save allocations.
	flat     models.BlackScholes
	oneAsset [1]models.Asset
}

// Read parses and checks a document into a zero request, with tree as its working memory.
// The error is models.Refusals, TooLarge, a *jsonio.SyntaxError or the meter's. After one, only the ID is of use.
func (r *Request) Read(tree *jsonio.Tree, document []byte, question Question, limits Limits) error {
	root, err := tree.Parse(document, jsonio.Limits{Nesting: limits.Nesting, Values: limits.Values(), Meter: limits.Meter})
	if errors.Is(err, jsonio.ErrTooManyValues) {
		err = TooLarge(fmt.Sprintf("the request holds more than %d values", limits.Values()))
	}
	if err != nil {
		return explain(err, document)
	}
	in := readers.Get().(*reader)
	defer in.release()
	in.limits, in.question, in.calendar.today.seconds, in.flat = limits, question, refused, &r.flat
	if in.is(field{Value: root}, jsonio.Object) {
		in.request(root, r)
	}
	r.Warnings = in.warnings
	return in.err()
}

var readers = sync.Pool{New: func() any { return new(reader) }}

func (r *reader) release() {
	*r = reader{}
	readers.Put(r)
}

// Repoint makes the engine's refusal of the expiry name the field that gave it.
func (r *Request) Repoint(err error) error {
	refusals, _ := errors.AsType[models.Refusals](err)
	for i := range refusals {
		if refusals[i].Pointer == "/option/expiry" && r.dated {
			refusals[i].Pointer += "_date"
		}
	}
	return err
}

// SplitBatch checks a batch, which is a list or an object that holds one, and returns its items, each a document for Read.
func SplitBatch(tree *jsonio.Tree, document []byte, limits Limits) ([][]byte, error) {
	depth := 2
	if bytes.HasPrefix(bytes.TrimLeft(document, " \t\r\n"), []byte("[")) {
		depth = 1
	}
	root, err := tree.Parse(document, jsonio.Limits{Nesting: limits.Nesting, Values: limits.BatchItems + maxFaults, Outline: depth, Meter: limits.Meter})
	var batch batchRequest
	list := &batch.Requests
	r := reader{limits: limits}
	switch {
	case errors.Is(err, jsonio.ErrTooManyValues):
	case err != nil:
		return nil, explain(err, document)
	case root.Kind() == jsonio.Array:
		list.Value = root
	case root.Kind() != jsonio.Object:
		r.fail(field{Value: root}, models.CodeWrongType, `a batch must be a list, or an object such as {"requests": [...]}, not %s`, root.Kind())
	default:
		batchShape.open(root, &batch)
		r.is(r.need(batch.Requests), jsonio.Array)
		r.finish(root, batchShape.Shape)
	}
	if err != nil || list.Len() > limits.BatchItems {
		return nil, TooLarge(fmt.Sprintf("the batch has more than %d requests; split it", limits.BatchItems))
	}
	if r.charge(list.Len()); r.err() != nil {
		return nil, r.err()
	}
	items := make([][]byte, list.Len())
	for i, item := range list.Children() {
		items[i] = item.Text()
		if item.Kind() == jsonio.String {
			// Its text has lost its quotes, and must not pass for a document.
			items[i] = []byte(`""`)
		}
	}
	return items, nil
}

func (r *reader) request(root jsonio.Value, out *Request) {
	switch r.question {
	case Price:
		var fields priceRequest
		priceShape.open(root, &fields)
		r.priceRequest(&fields, out)
		r.finish(root, priceShape.Shape)
	case Implied:
		var fields impliedRequest
		impliedShape.open(root, &fields)
		r.priceRequest(&fields.priceRequest, out)
		out.Quote = r.number(r.need(fields.Price))
		r.finish(root, impliedShape.Shape)
	case Ladder:
		var fields ladderRequest
		ladderShape.open(root, &fields)
		r.priceRequest(&fields.priceRequest, out)
		r.ladder(r.need(fields.Spots), out)
		r.finish(root, ladderShape.Shape)
	case Convergence:
		var fields convergenceRequest
		convergenceShape.open(root, &fields)
		r.priceRequest(&fields.priceRequest, out)
		out.Levels = r.count(r.need(fields.Levels))
		r.finish(root, convergenceShape.Shape)
	}
}

func (r *reader) priceRequest(fields *priceRequest, out *Request) {
	out.ID = r.id(fields.ID)

	// The option and the market depend on each other: the market says what day
	// it is and how many assets there are, and the option which dividends count.
	hasOption, hasMarket := r.is(r.need(fields.Option), jsonio.Object), r.is(r.need(fields.Market), jsonio.Object)
	m := &r.quoted
	if hasMarket {
		marketShape.open(fields.Market.Value, m)
		r.setCalendar(m.ValuationDate)
		r.assets = countAssets(m.Assets)
	}
	out.Contract.Expiry = refused
	if hasOption {
		r.option(fields.Option, r.assets, &out.Contract)
		out.dated = r.terms.ExpiryDate.Exists()
	}
	if hasMarket {
		out.Market.Assets = out.oneAsset[:]
		r.market(m, &out.Contract, &out.Market)
		r.finish(fields.Market.Value, marketShape.Shape)
		r.checkPower(&out.Contract, out.Market.Assets[0].Spot)
	}
	switch out.Greeks = r.greeks(fields.Greeks, &out.Market); r.question {
	case Ladder:
		r.fixGreeks(fields.Greeks, out, models.Delta|models.Gamma, "a ladder gives delta and gamma only")
	case Convergence:
		r.fixGreeks(fields.Greeks, out, 0, "a convergence study gives prices only")
	}
	r.method(fields.Method, out.Greeks, &out.Method)
	out.TraderUnits = r.name(fields.GreekUnits, unitNames) == traderUnits
	out.Compare = r.flag(fields.Compare)
}

const traderUnits = "trader"

var unitNames = []string{"plain", traderUnits}

func (r *reader) greeks(v field, market *models.Market) models.GreekSet {
	possible := models.AllGreeks
	if r.assets != unknownAssets && len(market.Assets) == r.assets {
		possible = market.Greeks()
	}
	if !r.list(v, 0) {
		return possible & models.UsualGreeks
	}
	var wanted models.GreekSet
	for _, item := range v.items {
		if bit := r.choice(item, models.GreekNames); bit != unknownChoice {
			wanted |= 1 << bit
			switch {
			case possible.Has(1 << bit):
			case r.assets > 1:
				r.fail(item, models.CodeNotApplicable, "%s", scopes["oneAsset"])
			case 1<<bit == models.Correlation:
				r.fail(item, models.CodeNotApplicable, severalOnly)
			default:
				r.fail(item, models.CodeNotApplicable, "does not exist in this market")
			}
		}
	}
	return wanted
}

// fixGreeks sets the Greeks of a route that always gives the same ones. Any
// price request may be sent there, so asking for more earns only a warning.
func (r *reader) fixGreeks(asked field, out *Request, given models.GreekSet, reason string) {
	if asked.Exists() && out.Greeks&^given != 0 {
		r.warn(models.WarnFieldUnused, "/greeks asks for more than this route answers: %s", reason)
	}
	out.Greeks = given
}

func (r *reader) ladder(spots field, out *Request) {
	if out.Compare {
		r.warn(models.WarnFieldUnused, `/compare adds nothing to a ladder; ask for a second one with "scheme": "analytic"`)
		out.Compare = false
	}
	switch {
	case !r.is(spots, jsonio.Array):
	case spots.Len() == 0 || spots.Len() > r.limits.LadderSpots:
		r.fail(spots, models.CodeOutOfRange, "has %d items, and needs from 1 to %d", spots.Len(), r.limits.LadderSpots)
	default:
		out.Spots = make([]float64, spots.Len())
		for i, spot := range spots.items {
			out.Spots[i] = r.number(spot)
			if r.faults == nil {
				r.checkPower(&out.Contract, out.Spots[i])
			}
		}
	}
}

// Choices returns the values of every enumeration, under its name in openapi.yaml.
func Choices() map[string][]string {
	return map[string][]string{
		"OptionType": sideNames, "Payoff": payoffNames, "Exercise": exerciseNames, "Knock": knockNames, "Average": averageNames, "QuoteSide": quoteSideNames,
		"Greek": models.GreekNames, "GreekUnits": unitNames,
		"Underlying": underlyingNames, "GreeksBy": greeksByNames, "Scheme": schemeNames, "Boundary": boundaryNames, "Stencil": stencilNames,
		"Premium": premiumNames, "DateOrder": dateOrderNames, "VolatilityUnit": volatilityUnitNames,
	}
}
