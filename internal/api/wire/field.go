package wire

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"
	"unsafe"

	"github.com/go-playground/validator/v10"

	"boundless/internal/api/jsonio"
)

// field is a member of a wire type: the request's value, which may be absent, and what its tags say.
type field struct {
	jsonio.Value
	object jsonio.Value
	*rule
}

// item returns one of a list's values under the list's own rule.
func (f field) item(v jsonio.Value) field { return field{v, f.object, f.rule} }

// items yields a list's values.
func (f field) items(yield func(int, field) bool) {
	for i, v := range f.Children() {
		if !yield(i, f.item(v)) {
			return
		}
	}
}

// under returns the field with another rule, for a request that changes its range.
func (f field) under(other *rule) field { return field{f.Value, f.object, other} }

// pointer is the field's JSON Pointer, even if it is absent.
func (f field) pointer() string {
	if f.Exists() {
		return f.Pointer()
	}
	return f.object.Pointer() + "/" + f.name
}

// rule is what a field's tags say.
type rule struct {
	name, scope, hint, twin, advice string
	initials                        bool
	// tag is the validator's for one number. The rest repeats it for messages.
	tag               string
	low, high         float64
	openLow, openHigh bool
}

func newRule(tags reflect.StructTag) *rule {
	scope := tags.Get("scope")
	r := &rule{
		name: tags.Get("json"), scope: cmp.Or(scopes[scope], scope), hint: unitHints[tags.Get("unit")],
		tag: strings.ReplaceAll(tags.Get("validate"), "dive,", ""), twin: tags.Get("twin"), initials: tags.Get("initials") != "",
	}
	if advice := tags.Get("advice"); advice != "" {
		r.advice = "; " + advice
	}
	for bound := range strings.SplitSeq(r.tag, ",") {
		switch comparison, text, _ := strings.Cut(bound, "="); comparison {
		case "gt", "gte":
			r.low, _ = strconv.ParseFloat(text, 64)
			r.openLow = comparison == "gt"
		case "lt", "lte":
			r.high, _ = strconv.ParseFloat(text, 64)
			r.openHigh = comparison == "lt"
		}
	}
	return r
}

var ranges = validator.New()

// smallest is the least size of a number that is not 0.
const smallest = 1e-100

// refusal says why the rule does not admit a number, which the request wrote as text. It is empty if the rule does.
func (r *rule) refusal(number float64, text []byte) string {
	switch {
	case !r.admits(number):
		detail := fmt.Sprintf("must be %s, not %s", r.interval(), jsonio.Excerpt(text))
		if r.hint != "" && math.Abs(number) > r.high {
			detail += "; " + r.hint
		}
		return detail
	case math.Abs(number) < smallest && (number != 0 || underflows(text)):
		return fmt.Sprintf("is %s, too close to 0 to compute with; the least size is %g", jsonio.Excerpt(text), smallest)
	}
	return ""
}

// admits leaves out the validator for a number strictly inside the range, since a call costs as much as a small grid.
func (r *rule) admits(number float64) bool {
	return (number > r.low && number < r.high) || ranges.Var(number, r.tag) == nil
}

// underflows reports whether a text that reads as 0 has a digit other than 0 before its exponent.
func underflows(text []byte) bool {
	first := bytes.IndexAny(text, "123456789eE")
	return first >= 0 && text[first] <= '9'
}

func (r *rule) interval() string {
	switch {
	case r.openLow:
		return fmt.Sprintf("above %g and at most %g", r.low, r.high)
	case r.openHigh:
		return fmt.Sprintf("at least %g and below %g", r.low, r.high)
	default:
		return fmt.Sprintf("from %g to %g", r.low, r.high)
	}
}

// Shape lists the fields of one kind of object.
type Shape struct {
	// Name is that of its schema in openapi.yaml.
	Name  string
	home  string
	rules []*rule
	// marks tell most names apart in one comparison.
	marks []uint32
}

func mark[T string | []byte](name T) uint32 {
	if len(name) == 0 {
		return 0
	}
	return uint32(len(name))<<16 | uint32(name[0])<<8 | uint32(name[len(name)-1])
}

// index returns the place of the field of that name, or -1.
func (s *Shape) index(name []byte) int {
	own := mark(name)
	for i, other := range s.marks {
		if other == own && s.rules[i].name == string(name) {
			return i
		}
	}
	return -1
}

// shapes holds every Shape, in the order of declaration.
var shapes []*Shape

// Shapes returns every kind of object that a request can hold.
func Shapes() []*Shape { return shapes }

// Names returns the names of the fields.
func (s *Shape) Names() []string {
	names := make([]string, len(s.rules))
	for i, r := range s.rules {
		names[i] = r.name
	}
	return names
}

// shapeOf is the Shape of the wire type T.
type shapeOf[T any] struct{ *Shape }

// describe reads the tags of T, which must be made of fields alone.
func describe[T any](name, home string) shapeOf[T] {
	s := &Shape{Name: name, home: home}
	for _, member := range reflect.VisibleFields(reflect.TypeFor[T]()) {
		if member.Type == reflect.TypeFor[field]() {
			s.rules, s.marks = append(s.rules, newRule(member.Tag)), append(s.marks, mark(member.Tag.Get("json")))
		}
	}
	if reflect.TypeFor[T]().Size() != uintptr(len(s.rules))*unsafe.Sizeof(field{}) {
		panic("wire: " + name + " holds something that is no field")
	}
	shapes = append(shapes, s)
	return shapeOf[T]{s}
}

// open binds an object's members to the fields of a wire type. A null counts as absent.
func (s shapeOf[T]) open(object jsonio.Value, into *T) {
	// describe has checked that T is laid out as this many fields. Reflection here would cost more than a price.
	fields := unsafe.Slice((*field)(unsafe.Pointer(into)), len(s.rules))
	for i, r := range s.rules {
		fields[i] = field{object: object, rule: r}
	}
	var seen uint64 // a bit for each field, so that a repeated one stays untaken
	for _, member := range object.Children() {
		if i := s.index(member.Key()); i >= 0 && seen>>i&1 == 0 {
			if seen |= 1 << i; member.Kind() == jsonio.Null {
				member.Take()
			} else {
				fields[i].Value = member
			}
		}
	}
}
