// Package jsonio reads JSON into a flat, reusable tree and writes it by appending.
//
// It stands in for encoding/json because a refusal needs what that package
// drops (repeated keys, the pointer to a value, a number's own text), and
// because a plain price takes less time than a reflective decode of its request.
package jsonio

import (
	"iter"
	"strconv"
	"strings"
)

// Kind is the type of a value.
type Kind uint8

// The kinds. Absent is that of the zero Value.
const (
	Absent Kind = iota
	Null
	Bool
	Number
	String
	Array
	Object
)

// String names the kind as a message to a user would.
func (k Kind) String() string {
	return [...]string{"nothing", "null", "true or false", "a number", "text", "a list", "an object"}[k]
}

// span is a range of Tree.source or, counting on past its end, of Tree.unescaped.
type span struct{ start, end int32 }

// node is one value. Its first child, if it has one, is the next node.
type node struct {
	kind                    Kind
	taken                   bool
	parent, sibling, length int32
	key, text               span
}

// NodeBytes is the memory that a tree needs for each value.
const NodeBytes = 32

// Tree is one parsed document. The zero value is ready for Parse, which reuses its memory.
type Tree struct {
	source    []byte
	unescaped []byte
	nodes     []node
}

// Release lets go of the document, and of the tree's own memory if it has grown large.
func (t *Tree) Release() {
	const keptBytes = 64 << 10
	t.source = nil
	if cap(t.nodes)*NodeBytes+cap(t.unescaped) > keptBytes {
		*t = Tree{}
	}
}

func (t *Tree) bytes(s span) []byte {
	if end := int32(len(t.source)); s.end > end {
		return t.unescaped[s.start-end : s.end-end]
	}
	return t.source[s.start:s.end]
}

// Value is a place in a Tree, good until the next Parse. The zero Value is absent.
type Value struct {
	tree  *Tree
	index int32
}

func (v Value) node() *node { return &v.tree.nodes[v.index] }

// Exists reports whether there is a value here.
func (v Value) Exists() bool { return v.tree != nil }

// Kind returns the value's type.
func (v Value) Kind() Kind {
	if v.tree == nil {
		return Absent
	}
	return v.node().kind
}

// Text returns a string's content, or any other value as it was written.
func (v Value) Text() []byte { return v.tree.bytes(v.node().text) }

// Key returns the name under which an object holds the value.
func (v Value) Key() []byte { return v.tree.bytes(v.node().key) }

// Float returns a number's value, which is infinite if it is beyond float64.
func (v Value) Float() float64 {
	text := v.Text()
	if number, ok := shortDecimal(text); ok {
		return number
	}
	// The parser has checked the syntax, and a range error comes with the infinity.
	number, _ := strconv.ParseFloat(string(text), 64)
	return number
}

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14}

// shortDecimal reads a number such as 102.75. Up to 15 digits and their power
// of ten are both exact in a float64, so their quotient is correctly rounded.
func shortDecimal(text []byte) (number float64, ok bool) {
	if len(text) > len(powersOfTen) {
		return 0, false
	}
	digits, decimals := int64(0), 0
	for i, c := range text {
		switch {
		case isDigit(c):
			digits = 10*digits + int64(c-'0')
		case c == '.':
			decimals = len(text) - 1 - i
		default:
			return 0, false
		}
	}
	return float64(digits) / powersOfTen[decimals], true
}

// Len counts the children of a list or an object.
func (v Value) Len() int {
	if v.tree == nil {
		return 0
	}
	return int(v.node().length)
}

// first returns the index of the first child, or 0, the root's, if there is none.
func (v Value) first() int32 {
	if v.Len() == 0 {
		return 0
	}
	return v.index + 1
}

// Children yields the items of a list or the members of an object, in order.
func (v Value) Children() iter.Seq2[int, Value] {
	return func(yield func(int, Value) bool) {
		for i, at := 0, v.first(); at != 0; i, at = i+1, v.tree.nodes[at].sibling {
			if !yield(i, Value{v.tree, at}) {
				return
			}
		}
	}
}

// Take marks a value as read, if there is one.
func (v Value) Take() {
	if v.tree != nil {
		v.node().taken = true
	}
}

// AllTaken reports whether Take has been called on every child.
func (v Value) AllTaken() bool {
	at := v.first()
	for at != 0 && v.tree.nodes[at].taken {
		at = v.tree.nodes[at].sibling
	}
	return at == 0
}

// Taken reports whether Take has been called.
func (v Value) Taken() bool { return v.node().taken }

var pointerEscapes = strings.NewReplacer("~", "~0", "/", "~1")

// Pointer returns the value's JSON Pointer (RFC 6901).
func (v Value) Pointer() string {
	if v.index == 0 {
		return ""
	}
	parent := Value{v.tree, v.node().parent}
	if parent.Kind() == Object {
		return parent.Pointer() + "/" + pointerEscapes.Replace(Excerpt(v.Key()))
	}
	position := 0
	for i, child := range parent.Children() {
		if child == v {
			position = i
			break
		}
	}
	return parent.Pointer() + "/" + strconv.Itoa(position)
}

// Excerpt returns text from a request, cut short enough to quote in a message.
func Excerpt(text []byte) string {
	const longest = 64
	if len(text) <= longest {
		return string(text)
	}
	return strings.ToValidUTF8(string(text[:longest]), "") + "..."
}
