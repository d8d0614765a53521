package jsonio

import (
	"bytes"
	"errors"
	"fmt"
	"unicode/utf8"
)

// Limits bounds the work and memory of Parse.
type Limits struct {
	// Nesting is the most lists and objects that may enclose a value.
	Nesting int
	// Values is the most values that the tree may hold.
	Values int
	// Outline, if positive, keeps only values enclosed at most that many times.
	// Deeper ones are checked, and can be parsed later from their ancestor's Text.
	Outline int
	// Meter, if set, is charged as the parse goes, and its error ends it.
	Meter Meter
}

// Meter is a request's account: see pool.Ticket.
type Meter interface {
	// Spend charges work, in nanoseconds, and Hold memory.
	Spend(work float64) error
	Hold(bytes int) error
}

const (
	// byteWork is that of parsing a byte, and stride how many are charged at a time.
	byteWork = 4
	stride   = 16 << 10
)

// ErrTooManyValues means that a document is over Limits.Values.
var ErrTooManyValues = errors.New("too many values")

// SyntaxError says where a document stops being JSON. Lines and columns count from 1.
type SyntaxError struct {
	Line, Column int
	Reason       string
	// Trailing is the first byte after a whole value, if that is the fault.
	Trailing byte
}

func (e *SyntaxError) Error() string {
	return fmt.Sprintf("line %d, column %d: %s", e.Line, e.Column, e.Reason)
}

// Parse reads one UTF-8 document of under 1 GiB (RFC 8259) and returns its root.
// The tree refers to source, which must stay unchanged while the tree is in use.
func (t *Tree) Parse(source []byte, limits Limits) (Value, error) {
	t.source, t.unescaped, t.nodes = source, t.unescaped[:0], t.nodes[:0]
	if limits.Outline == 0 {
		limits.Outline = limits.Nesting
	}
	p := parser{Tree: t, limits: limits}
	end := p.value(skipSpace(source, 0), 0, 0, span{})
	if end != failed {
		end = p.charge(end)
	}
	if end != failed {
		if end = skipSpace(source, end); end < len(source) {
			p.expected(end, "the end of the document")
			if syntax, ok := errors.AsType[*SyntaxError](p.err); ok {
				syntax.Trailing = source[end]
			}
		}
	}
	if p.err != nil {
		return Value{}, p.err
	}
	return Value{tree: t}, nil
}

// parser descends recursively. Each method takes the offset at which something
// starts and returns the offset just after it, or failed with err set.
type parser struct {
	*Tree
	limits Limits
	err    error
	// paid is the offset up to which work has been charged, and held the memory that has.
	paid, held int
}

// charge pays for the next bytes after an offset, and for what the tree has grown by.
func (p *parser) charge(at int) int {
	from := p.paid
	if p.paid = min(at+stride, len(p.source)+1); p.limits.Meter == nil {
		return at
	}
	const spare = 1.25 // append's
	held := int(spare * float64(len(p.nodes)*NodeBytes+len(p.unescaped)))
	if p.err = p.limits.Meter.Hold(held - p.held); p.err == nil {
		p.held, p.err = held, p.limits.Meter.Spend(byteWork*float64(p.paid-from))
	}
	if p.err != nil {
		return failed
	}
	return at
}

const failed = -1

func skipSpace(source []byte, at int) int {
	for at < len(source) {
		if c := source[at]; c > ' ' || (c != ' ' && c != '\n' && c != '\r' && c != '\t') {
			break
		}
		at++
	}
	return at
}

// peek returns the byte at an offset, or 0 past the end.
func peek(source []byte, at int) byte {
	if uint(at) < uint(len(source)) {
		return source[at]
	}
	return 0
}

func (p *parser) value(at, depth int, parent int32, key span) int {
	if at >= p.paid && p.charge(at) == failed {
		return failed
	}
	index, kept := int32(len(p.nodes)), depth <= p.limits.Outline
	if kept {
		if len(p.nodes) >= p.limits.Values {
			p.err = ErrTooManyValues
			return failed
		}
		p.nodes = append(p.nodes, node{parent: parent, key: key})
	}
	var kind Kind
	var text span
	var end int
	switch c := peek(p.source, at); {
	case c == '-' || isDigit(c):
		kind, end = Number, p.number(at)
	case c == '"':
		kind = String
		text, end = p.text(at, kept)
	case c == '{':
		kind, end = Object, p.children(at, depth+1, index, '}')
	case c == '[':
		kind, end = Array, p.children(at, depth+1, index, ']')
	default:
		kind, end = p.literal(at)
	}
	if kind != String {
		text = span{int32(at), int32(end)}
	}
	if kept {
		p.nodes[index].kind, p.nodes[index].text = kind, text
	}
	return end
}

// children reads a list or an object, whose children lie at the given depth.
func (p *parser) children(at, depth int, parent int32, closer byte) int {
	if depth > p.limits.Nesting {
		return p.fail(at, fmt.Sprintf("lists and objects are nested more than %d deep", p.limits.Nesting))
	}
	source, kept := p.source, depth <= p.limits.Outline
	if at = skipSpace(source, at+1); peek(source, at) == closer {
		return at + 1
	}
	for previous := int32(0); ; {
		var key span
		if closer == '}' {
			if peek(source, at) != '"' {
				return p.expected(at, "a field name in double quotes")
			}
			if key, at = p.text(at, kept); at == failed {
				return failed
			}
			if at = skipSpace(source, at); peek(source, at) != ':' {
				return p.expected(at, "a colon")
			}
			at = skipSpace(source, at+1)
		}
		child := int32(len(p.nodes))
		if at = p.value(at, depth, parent, key); at == failed {
			return failed
		}
		if kept {
			if previous != 0 {
				p.nodes[previous].sibling = child
			}
			previous = child
			p.nodes[parent].length++
		}
		switch at = skipSpace(source, at); peek(source, at) {
		case ',':
			at = skipSpace(source, at+1)
		case closer:
			return at + 1
		default:
			return p.expected(at, "a comma or "+string(closer))
		}
	}
}

func (p *parser) literal(at int) (Kind, int) {
	for _, literal := range [...]struct {
		word string
		kind Kind
	}{{"null", Null}, {"true", Bool}, {"false", Bool}} {
		if end := at + len(literal.word); end <= len(p.source) && string(p.source[at:end]) == literal.word {
			return literal.kind, end
		}
	}
	return Absent, p.expected(at, "a value")
}

func isDigit(c byte) bool { return c-'0' <= 9 }

func (p *parser) number(at int) int {
	source := p.source
	if source[at] == '-' {
		at++
	}
	if peek(source, at) == '0' && isDigit(peek(source, at+1)) {
		return p.fail(at, "a number may not have a leading zero")
	}
	if at = p.digits(at); peek(source, at) == '.' {
		at = p.digits(at + 1)
	}
	if c := peek(source, at); c == 'e' || c == 'E' {
		if c = peek(source, at+1); c == '+' || c == '-' {
			at++
		}
		at = p.digits(at + 1)
	}
	return at
}

func (p *parser) digits(start int) int {
	source, at := p.source, start
	for at < len(source) && isDigit(source[at]) {
		at++
	}
	if at == start {
		return p.expected(at, "a digit")
	}
	return at
}

// habits are things that look like JSON to those who write them.
var habits = []struct{ start, advice string }{
	{"NaN", "JSON has no NaN"},
	{"Infinity", "JSON has no infinity"},
	{"'", "JSON uses double quotes"},
	{"“", "JSON uses straight double quotes"},
	{"/", "JSON has no comments"},
	{"#", "JSON has no comments"},
	{"None", "write null"},
	{"True", "write true"},
	{"False", "write false"},
	{"%", "write a fraction, such as 0.3 for 30%"},
	{".", "a number needs a digit before its point"},
}

func (p *parser) expected(at int, what string) int {
	rest := p.source[at:]
	if len(rest) == 0 {
		return p.fail(at, "expected "+what+", but the text ends")
	}
	found, _ := utf8.DecodeRune(rest)
	reason := fmt.Sprintf("expected %s, found %q", what, found)
	if (found == '}' || found == ']') && bytes.HasSuffix(bytes.TrimSpace(p.source[:at]), []byte(",")) {
		reason += "; remove the comma before it"
	}
	for _, habit := range habits {
		if bytes.HasPrefix(rest, []byte(habit.start)) {
			reason += "; " + habit.advice
		}
	}
	return p.fail(at, reason)
}

func (p *parser) fail(at int, reason string) int {
	before := p.source[:at]
	line := before[bytes.LastIndexByte(before, '\n')+1:]
	p.err = &SyntaxError{Line: 1 + bytes.Count(before, []byte("\n")), Column: 1 + utf8.RuneCount(line), Reason: reason}
	return failed
}
