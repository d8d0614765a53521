package wire

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"boundless/internal/api/jsonio"
	"boundless/internal/models"
)

// maxFaults is the most bad fields that one refusal names.
const maxFaults = 100

// Faults names the bad fields of a request.
type Faults []models.Refusal

func (f Faults) Error() string {
	first := strings.TrimSpace(f[0].Pointer + " " + f[0].Detail)
	if len(f) > 1 {
		return fmt.Sprintf("%s (and %d more)", first, len(f)-1)
	}
	return first
}

// reader turns JSON values into checked ones, and notes every fault on the way.
//
// Reading goes on after a fault, so that one refusal names them all. A bad
// number reads as NaN: comparisons with it are false, so that a check between
// two fields is silent when one of them has been refused already.
type reader struct {
	limits   Limits
	faults   Faults
	warnings []models.Warning
	calendar calendar
	question Question
	// terms are the fields of the option last read.
	terms option
}

var refused = math.NaN()

func (r *reader) full() bool { return len(r.faults) >= maxFaults }

// roundingSlack is the relative error forgiven in numbers that a client has computed.
const roundingSlack = 1e-12

// shown rounds a computed number for a message.
func shown(number float64) string { return strconv.FormatFloat(number, 'g', 8, 64) }

// fail notes a fault of a field, which may be absent.
func (r *reader) fail(f field, format string, args ...any) {
	if f.Take(); !r.full() {
		r.faults = append(r.faults, models.Refusal{Pointer: f.pointer(), Detail: fmt.Sprintf(format, args...)})
	}
}

func (r *reader) warn(code, format string, args ...any) {
	r.warnings = append(r.warnings, models.Warning{Code: code, Message: fmt.Sprintf(format, args...)})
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
	if want == jsonio.Number && f.Kind() == jsonio.String {
		text := jsonio.Excerpt(f.Text())
		if _, err := strconv.ParseFloat(text, 64); err == nil {
			r.fail(f, "must be a number, not text: write %s without quotes", text)
			return
		}
	}
	subject := ""
	if f.Pointer() == "" {
		subject = "the request "
	}
	r.fail(f, "%smust be %s, not %s", subject, want, f.Kind())
}

// need returns a field that its object must have.
func (r *reader) need(f field) field {
	if !f.Exists() {
		r.fail(f, "is required")
	}
	return f
}

// either returns whichever of two fields the object has, and whether that is the other. It must have exactly one.
func (r *reader) either(f, other field) (given field, isOther bool) {
	if !f.Exists() && !other.Exists() {
		r.fail(f, "is required, or else %s", other.name)
	}
	return r.atMostOne(f, other)
}

func (r *reader) atMostOne(f, other field) (given field, isOther bool) {
	switch {
	case !f.Exists() && other.Exists():
		return other, true
	case other.Exists():
		r.fail(f, "cannot be given with %s; keep one of them", other.name)
		r.fail(other, "cannot be given with %s; keep one of them", f.name)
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
	var seen uint64 // a bit for each of the shape's fields
	for _, member := range object.Children() {
		i, known := shape.index[string(member.Key())]
		switch f := (field{Value: member}); {
		case r.full():
			return
		case !known:
			r.fail(f, "%s", shape.unknown(jsonio.Excerpt(member.Key())))
			continue
		case seen>>i&1 != 0:
			r.fail(f, "is given more than once; keep one")
		case !member.Taken() && member.Kind() != jsonio.Null:
			r.fail(f, "%s", shape.rules[i].scope)
		}
		seen |= 1 << i
	}
}

// number reads a number within its field's range. An absent one is NaN too.
func (r *reader) number(f field) float64 {
	if !r.is(f, jsonio.Number) {
		return refused
	}
	number := f.Float()
	if detail := f.refusal(number, f.Text()); detail != "" {
		r.fail(f, "%s", detail)
		return refused
	}
	return number + 0 // turns -0 into 0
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
		r.fail(f, "must be a whole number, not %s", jsonio.Excerpt(f.Text()))
	}
	if number != math.Floor(number) {
		return 0
	}
	return int(number)
}

func (r *reader) flag(f field) bool { return r.is(f, jsonio.Bool) && string(f.Text()) == "true" }

// list reports whether f is a list of at least that many items, and within the limit.
func (r *reader) list(f field, least int) bool {
	switch {
	case !r.is(f, jsonio.Array):
	case f.Len() < least:
		r.fail(f, "has %d items, and needs at least %d", f.Len(), least)
	case f.Len() > r.limits.ListLength:
		r.fail(f, "has %d items, and the limit is %d", f.Len(), r.limits.ListLength)
	default:
		return true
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
		r.fail(f, "has %d items, and needs %d: one for each %s", f.Len(), count, thing)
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
		r.fail(f, "must be one of %s, not %s", strings.Join(names, ", "), f.Kind())
		return unknownChoice
	}
	text := bytes.TrimSpace(f.Text())
	position := slices.IndexFunc(names, func(name string) bool {
		return len(name) == len(text) && strings.EqualFold(name, string(text))
	})
	if position < 0 {
		r.fail(f, "must be one of %s, not %q", strings.Join(names, ", "), jsonio.Excerpt(text))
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
