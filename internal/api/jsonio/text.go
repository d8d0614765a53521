package jsonio

import (
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// plain marks the bytes that stand for themselves in a string.
var plain = func() (table [256]bool) {
	for c := ' '; c < utf8.RuneSelf; c++ {
		table[c] = c != '"' && c != '\\'
	}
	return table
}()

// text reads the string whose opening quote is at the offset. Its content is
// of use only if kept.
func (p *parser) text(quote int, kept bool) (span, int) {
	source, at := p.source, quote+1
	for at < len(source) && plain[source[at]] {
		at++
	}
	if peek(source, at) == '"' {
		return span{int32(quote + 1), int32(at)}, at + 1
	}
	return p.escapedText(quote+1, kept)
}

func (p *parser) escapedText(at int, kept bool) (span, int) {
	source, start := p.source, len(p.unescaped)
	for peek(source, at) != '"' {
		letter, size := utf8.DecodeRune(source[at:])
		switch {
		case at >= p.paid && p.charge(at) == failed:
			return span{}, failed
		case size == 0 || letter < ' ':
			return span{}, p.expected(at, "a closing quote")
		case letter == utf8.RuneError && size == 1:
			return span{}, p.fail(at, "this byte is not UTF-8; send the body as UTF-8 or UTF-16")
		case letter == '\\':
			if letter, size = unescape(source[at:]); size == 0 {
				return span{}, p.fail(at, `this is no JSON escape; write a backslash as \\`)
			}
		}
		if kept {
			p.unescaped = utf8.AppendRune(p.unescaped, letter)
		}
		at += size
	}
	return span{int32(len(source) + start), int32(len(source) + len(p.unescaped))}, at + 1
}

// unescape decodes the escape at the start of text. The size is 0 if there is none.
func unescape(text []byte) (letter rune, size int) {
	if i := strings.IndexByte(`"\/bfnrt`, peek(text, 1)); i >= 0 {
		return rune("\"\\/\b\f\n\r\t"[i]), 2
	}
	first, ok := codeUnit(text)
	if !ok {
		return 0, 0
	}
	if second, ok := codeUnit(text[codeUnitSize:]); ok {
		if pair := utf16.DecodeRune(first, second); pair != utf8.RuneError {
			return pair, 2 * codeUnitSize
		}
	}
	return first, codeUnitSize
}

const codeUnitSize = len(`\u0000`)

func codeUnit(text []byte) (rune, bool) {
	if len(text) < codeUnitSize || text[0] != '\\' || text[1] != 'u' {
		return 0, false
	}
	unit, err := strconv.ParseUint(string(text[2:codeUnitSize]), 16, 16)
	return rune(unit), err == nil
}
