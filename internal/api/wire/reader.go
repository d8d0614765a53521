package wire

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"boundless/internal/api/jsonio"
	"boundless/internal/models"
)

// A refusal names at most so many bad fields. A batch of refused items would otherwise be a hundred times its body's size.
const maxFaults, maxItemFaults = 100, 10

// reader turns JSON values into checked ones, and notes every fault on the way.
//
// Reading goes on after a fault, so that one refusal names them all. A bad
// number reads as NaN: comparisons with it are false, so that a check between
// two fields is silent when one of them has been refused already.
type reader struct {
	limits Limits
	faults models.Refusals
	// stopped is the meter's error.
	stopped  error
	warnings models.Warnings
	calendar calendar
	question Question
	// forFit is ChainRequest.ForFit.
	forFit bool
	// assets is the market's count, or unknownAssets. advised counts the unknown fields so far.
	assets, advised int
	// listed is the last shape whose fields a refusal has listed.
	listed *Shape
	// ownVolatilities is true if every option brings its own, so that the market needs none.
	ownVolatilities bool
	// flat is room for a constant volatility.
	flat *models.BlackScholes
	// terms and quoted are the fields of the option and of the market last read.
	terms  option
	quoted market
}

var refused = math.NaN()

func (r *reader) full() bool {
	return len(r.faults) >= maxFaults || (r.limits.InBatch && len(r.faults) >= maxItemFaults) || r.stopped != nil
}

// err is the outcome of the reading so far.
func (r *reader) err() error {
	if r.stopped != nil || r.faults == nil {
		return r.stopped
	}
	return r.faults
}

// charge pays for checking and keeping so many values, and reports whether reading may go on.
func (r *reader) charge(values int) bool {
	const valueWork, valueBytes = 150, 24
	if meter := r.limits.Meter; meter != nil && r.stopped == nil {
		if r.stopped = meter.Hold(values * valueBytes); r.stopped == nil {
			r.stopped = meter.Spend(float64(values * valueWork))
		}
	}
	return r.stopped == nil
}

// roundingSlack is the relative error forgiven in numbers that a client has computed.
const roundingSlack = 1e-12

// shown rounds a computed number for a message.
func shown(number float64) string { return strconv.FormatFloat(number, 'g', 8, 64) }

// fail notes a fault of a field, which may be absent.
func (r *reader) fail(f field, code, format string, args ...any) {
	const faultValues = 20 // as which a fault is charged
	if f.Take(); !r.full() && r.charge(faultValues+f.object.Len()) {
		r.faults = append(r.faults, models.Refusal{Pointer: f.pointer(), Code: code, Detail: fmt.Sprintf(format, args...)})
	}
}

func (r *reader) warn(code, format string, args ...any) {
	r.warnings.Merge(models.Warning{Code: code, Message: fmt.Sprintf(format, args...)})
}

// is reports whether f is there and of the wanted kind. Any other kind is a fault.
func (r *reader) is(f field, want jsonio.Kind) bool {
	f.Take()
	kind := f.Kind()
	if kind != want && kind != jsonio.Absent {
		r.wrongKind(f, want)
	}
	return kind == want
}

func (r *reader) wrongKind(f field, want jsonio.Kind) {
	switch {
	case f.Pointer() != "":
		r.fail(f, models.CodeWrongType, "must be %s, not %s", want, f.Kind())
	case f.Kind() == jsonio.Array && r.question <= Implied:
		r.fail(f, models.CodeWrongType, "the request must be an object; a list of them goes to this route's /batch")
	default:
		r.fail(f, models.CodeWrongType, "the request must be %s, not %s", want, f.Kind())
	}
}

// need returns a field that its object must have.
func (r *reader) need(f field) field {
	if !f.Exists() {
		r.fail(f, models.CodeRequired, "is required")
	}
	return f
}

// either returns whichever of two fields the object has, and whether that is the other. It must have exactly one.
func (r *reader) either(f, other field) (given field, isOther bool) {
	if !f.Exists() && !other.Exists() {
		r.fail(f, models.CodeRequired, "is required, or else %s", other.name)
	}
	return r.atMostOne(f, other)
}

func (r *reader) atMostOne(f, other field) (given field, isOther bool) {
	switch {
	case !f.Exists() && other.Exists():
		return other, true
	case other.Exists():
		r.fail(f, models.CodeConflict, "cannot be given with %s; keep one of them", other.name)
		r.fail(other, models.CodeConflict, "cannot be given with %s; keep one of them", f.name)
	}
	return f, false
}

// excuse takes fields unread, when a fault elsewhere hides whether they apply.
func excuse(fields ...field) {
	for _, f := range fields {
		f.Take()
	}
}

// finish refuses every member that was not read, so that no field is ever ignored.
func (r *reader) finish(object jsonio.Value, shape *Shape) {
	if object.AllTaken() {
		return
	}
	var seen uint64 // a bit for each of the shape's fields
	for _, member := range object.Children() {
		i := shape.index(member.Key())
		switch f := (field{Value: member}); {
		case r.full():
			return
		case i < 0:
			r.fail(f, models.CodeUnknownField, "%s", r.unknown(member, object, shape))
			continue
		case seen>>i&1 != 0:
			r.fail(f, models.CodeRepeated, "is given more than once; keep one")
		case !member.Taken() && member.Kind() != jsonio.Null:
			r.fail(f, models.CodeNotApplicable, "%s", shape.rules[i].scope)
		}
		seen |= 1 << i
	}
}

// number reads a number within its field's range. An absent one is NaN too.
func (r *reader) number(f field) float64 {
	number := peek(f)
	if math.IsNaN(number) {
		r.noNumber(f)
		return refused
	}
	f.Take()
	if detail := f.refusal(number, f.Text()); detail != "" {
		r.fail(f, models.CodeOutOfRange, "%s", detail)
		return refused
	}
	return number + 0 // turns -0 into 0
}

// peek returns a field's number, which may be in quotes, or else NaN.
func peek(f field) float64 {
	switch f.Kind() {
	case jsonio.Number:
		return f.Float()
	case jsonio.String:
		text := bytes.TrimSpace(f.Text())
		if len(bytes.Trim(text, "0123456789+-.eE")) == 0 {
			if number, err := strconv.ParseFloat(string(text), 64); err == nil || errors.Is(err, strconv.ErrRange) {
				return number
			}
		}
	}
	return refused
}

func (r *reader) noNumber(f field) {
	switch {
	case f.Kind() != jsonio.String:
		r.is(f, jsonio.Number)
	case f.twin != "" && isDate(f.Value):
		r.fail(f, models.CodeWrongType, "is in years; give a date in %s, with market.valuation_date", f.twin)
	case f.hint != "":
		r.fail(f, models.CodeWrongType, "must be a number, not %q; %s", jsonio.Excerpt(f.Text()), f.hint)
	default:
		r.fail(f, models.CodeWrongType, "must be a number, with no unit or separator, not %q", jsonio.Excerpt(f.Text()))
	}
}

func (r *reader) required(f field) float64 { return r.number(r.need(f)) }

// optional reads a number that defaults to 0.
func (r *reader) optional(f field) float64 {
	if !f.Exists() {
		return 0
	}
	return r.number(f)
}

// count reads a whole number, or returns 0.
func (r *reader) count(f field) int {
	number := r.number(f)
	if number > math.Floor(number) {
		r.fail(f, models.CodeInvalidValue, "must be a whole number, not %s", jsonio.Excerpt(f.Text()))
	}
	if number != math.Floor(number) {
		return 0
	}
	return int(number)
}

func (r *reader) flag(f field) bool {
	if f.Kind() == jsonio.String {
		return r.choice(f, []string{"false", "true"}) == 1
	}
	return r.is(f, jsonio.Bool) && string(f.Text()) == "true"
}

// list reports whether f is a list of at least that many items, and within the limit.
func (r *reader) list(f field, least int) bool {
	switch {
	case !r.is(f, jsonio.Array):
	case f.Len() < least:
		r.fail(f, models.CodeInvalidValue, "has %d items, and needs at least %d", f.Len(), least)
	case f.Len() > r.limits.ListLength:
		r.fail(f, models.CodeOutOfRange, "has %d items, and the limit is %d", f.Len(), r.limits.ListLength)
	default:
		return r.charge(f.Len())
	}
	return false
}

// numbers reads a list of at least one number, or returns nil.
func (r *reader) numbers(f field) []float64 {
	if !r.list(f, 1) {
		return nil
	}
	numbers := make([]float64, f.Len())
	for i, item := range f.items {
		numbers[i] = r.number(item)
	}
	return numbers
}

// objects opens each object of a list in turn, and finishes it after read has taken its fields.
func objects[T any](r *reader, list field, shape shapeOf[T], read func(index int, item *T)) {
	var fields T
	for i, item := range list.items {
		if r.is(item, jsonio.Object) {
			shape.open(item.Value, &fields)
			read(i, &fields)
			r.finish(item.Value, shape.Shape)
		}
	}
}

// oneEach checks that a list has one item for each of count things, if that count is known.
func (r *reader) oneEach(f field, count int, thing string) bool {
	if f.Kind() == jsonio.Array && f.Len() != count && count > 0 {
		r.fail(f, models.CodeInvalidValue, "has %d items, and needs %d: one for each %s", f.Len(), count, thing)
		return false
	}
	return true
}

// unknownChoice is what choice returns for a value that it has refused.
const unknownChoice = -1

// choice returns the position among names of a text in any letter case, and 0 if f is absent.
func (r *reader) choice(f field, names []string) int {
	if f.Take(); !f.Exists() {
		return 0
	}
	if f.Kind() != jsonio.String {
		r.fail(f, models.CodeWrongType, "must be one of %s, not %s%s", strings.Join(names, ", "), f.Kind(), f.advice)
		return unknownChoice
	}
	text := bytes.TrimSpace(f.Text())
	position := slices.IndexFunc(names, func(name string) bool {
		return (len(name) == len(text) || (len(text) == 1 && f.initials)) && strings.EqualFold(name[:len(text)], string(text))
	})
	if position < 0 {
		r.fail(f, models.CodeInvalidValue, "must be one of %s, not %q%s", strings.Join(names, ", "), jsonio.Excerpt(text), f.advice)
		return unknownChoice
	}
	return position
}

// name returns the chosen one of names, or "" if f is absent or refused.
func (r *reader) name(f field, names []string) string {
	if position := r.choice(f, names); f.Exists() && position != unknownChoice {
		return names[position]
	}
	return ""
}
