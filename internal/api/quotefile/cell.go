package quotefile

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// AppendCell appends text as a cell of a comma-separated file. An apostrophe goes before a sign that would start a
// formula: at the start, and after a semicolon, tab or line end, where some spreadsheets split a cell despite its quotes.
func AppendCell(dst []byte, text string) []byte {
	const breaks, signs = ";\t\r\n", "=+-@＝＋－＠"
	quoted := strings.ContainsAny(text, `,"`+breaks)
	if quoted {
		dst = append(dst, '"')
	}
	if first, _ := utf8.DecodeRuneInString(strings.TrimSpace(text)); text != "" &&
		(text[0] == '\t' || text[0] == '\r' || strings.ContainsRune(signs, first)) {
		dst = append(dst, '\'')
	}
	if !quoted {
		return append(dst, text...)
	}
	afterBreak := false
	for _, c := range text {
		if afterBreak && strings.ContainsRune(signs, c) {
			dst = append(dst, '\'')
		}
		if c == '"' {
			dst = append(dst, '"')
		}
		dst = utf8.AppendRune(dst, c)
		afterBreak = strings.ContainsRune(breaks, c) || (afterBreak && (c == '"' || unicode.IsSpace(c)))
	}
	return append(dst, '"')
}
