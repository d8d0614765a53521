package jsonio

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"
	"unicode/utf8"
)

// Writer builds one document and places its commas. The zero value is ready.
//
// Every method that writes a value takes its key, which is not escaped.
// The key is empty for the root and for the items of a list.
type Writer struct {
	text      []byte
	notFinite bool
}

// Reset empties the writer and keeps its memory.
func (w *Writer) Reset() { w.text, w.notFinite = w.text[:0], false }

// Grow makes room for so many more bytes.
func (w *Writer) Grow(bytes int) { w.text = slices.Grow(w.text, bytes) }

// Bytes returns the document so far, which is good until the next write.
func (w *Writer) Bytes() []byte { return w.text }

// Finite reports whether every number was finite. If not, the document must not be sent.
func (w *Writer) Finite() bool { return !w.notFinite }

func (w *Writer) key(key string) {
	text := w.text
	if n := len(text); n > 0 && text[n-1] != '{' && text[n-1] != '[' {
		text = append(text, ',')
	}
	if key != "" {
		text = append(append(append(text, '"'), key...), '"', ':')
	}
	w.text = text
}

// Object opens an object.
func (w *Writer) Object(key string) {
	w.key(key)
	w.text = append(w.text, '{')
}

// EndObject closes an object.
func (w *Writer) EndObject() { w.text = append(w.text, '}') }

// List opens a list.
func (w *Writer) List(key string) {
	w.key(key)
	w.text = append(w.text, '[')
}

// EndList closes a list.
func (w *Writer) EndList() { w.text = append(w.text, ']') }

// Comma ends a document that is to be an item of a list written elsewhere.
func (w *Writer) Comma() { w.text = append(w.text, ',') }

// EndLine ends the document with a line break, for the sake of terminals.
func (w *Writer) EndLine() { w.text = append(w.text, '\n') }

// Float writes the shortest text that reads back as the same number.
func (w *Writer) Float(key string, number float64) {
	w.key(key)
	w.notFinite = w.notFinite || !(math.Abs(number) <= math.MaxFloat64)
	w.text = AppendFloat(w.text, number)
}

// Rounded writes a number as AppendRounded does.
func (w *Writer) Rounded(key string, number float64) {
	if w.key(key); math.Abs(number) <= math.MaxFloat64 {
		w.text = AppendRounded(w.text, number)
	} else {
		w.notFinite = true
	}
}

// Word writes text of the service's own, which needs no escape.
func (w *Writer) Word(key, word string) {
	w.key(key)
	w.text = append(append(append(w.text, '"'), word...), '"')
}

// Seconds writes a duration, in less time than Float would.
func (w *Writer) Seconds(key string, duration time.Duration) {
	w.Int(key, int(duration/time.Second))
	point := len(w.text)
	w.text = strconv.AppendInt(w.text, int64(time.Second+duration%time.Second), 10)
	w.text[point] = '.'
	w.text = bytes.TrimSuffix(bytes.TrimRight(w.text, "0"), []byte("."))
}

// Int writes a whole number.
func (w *Writer) Int(key string, number int) {
	w.key(key)
	w.text = strconv.AppendInt(w.text, int64(number), 10)
}

// Literal writes text that is JSON already.
func (w *Writer) Literal(key, text string) {
	w.key(key)
	w.text = append(w.text, text...)
}

// Bool writes true or false.
func (w *Writer) Bool(key string, value bool) {
	w.key(key)
	w.text = strconv.AppendBool(w.text, value)
}

// String writes text. Markup is escaped too, so that the document is inert wherever it is pasted.
func (w *Writer) String(key, value string) {
	w.key(key)
	text := w.text
	text = append(text, '"')
	for _, letter := range value {
		switch {
		case letter == '"' || letter == '\\':
			text = append(text, '\\', byte(letter))
		case letter < ' ' || letter == '<' || letter == '>' || letter == '\u2028' || letter == '\u2029':
			text = fmt.Appendf(text, `\u%04x`, letter)
		default:
			text = utf8.AppendRune(text, letter)
		}
	}
	text = append(text, '"')
	w.text = text
}

// Strings writes a list of texts.
func (w *Writer) Strings(key string, values []string) {
	w.List(key)
	for _, value := range values {
		w.String("", value)
	}
	w.EndList()
}
