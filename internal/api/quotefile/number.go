package quotefile

import (
	"math"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// number is a cell's value, and what the cell shows of the file's way of writing numbers.
type number struct {
	value float64
	// decimalMark is the one that the cell uses or implies, or 0. If the cell is ambiguous, as 1,234 is,
	// it is the mark that value takes for decimal.
	decimalMark        byte
	ambiguous, percent bool
}

// under returns the value in a column with this decimal mark.
func (n number) under(decimalMark byte) float64 {
	if n.ambiguous && n.decimalMark != decimalMark {
		return math.Round(1000 * n.value)
	}
	return n.value
}

// exactDigits is how many a float64 holds exactly, so that one division rounds correctly.
const exactDigits = 15

var powersOfTen = [exactDigits + 1]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

func parseNumber(text string) (number, bool) {
	if n, ok := parsePlain(text); ok {
		return n, true
	}
	return parseFormatted(text)
}

// parsePlain reads a few digits with any decimal mark, which most cells are.
func parsePlain(text string) (number, bool) {
	if len(text) == 0 || len(text) > exactDigits {
		return number{}, false
	}
	digits, mark := 0, -1
	for i := range len(text) {
		switch c := text[i]; {
		case isDigit(c):
			digits = 10*digits + int(c-'0')
		case (c == '.' || c == ',') && mark < 0 && i+1 < len(text):
			mark = i
		default:
			return number{}, false
		}
	}
	if mark < 0 {
		return number{value: float64(digits)}, true
	}
	return number{value: float64(digits) / powersOfTen[len(text)-mark-1], decimalMark: text[mark], ambiguous: couldBeThousands(text, mark)}, true
}

func couldBeThousands(text string, mark int) bool {
	return len(text)-mark == 4 && mark >= 1 && mark <= 3 && text[0] != '0'
}

var currencies = strings.Fields("US$ USD EUR GBP CHF INR JPY")

// parseFormatted reads a number with a sign, a currency, a percent sign, an exponent or groups of thousands.
func parseFormatted(text string) (n number, ok bool) {
	const longest = 64
	if len(text) > longest {
		return n, false
	}
	text, n.percent = strings.CutSuffix(width.Fold.String(text), "%")
	text, sign := cutSign(trimCurrency(text))
	text, exponent := trimCurrency(text), ""
	if at := strings.IndexAny(text, "eE"); at >= 0 {
		text, exponent = text[:at], text[at:]
	}
	whole, fraction := text, ""
	if at := strings.LastIndexAny(text, ".,"); at >= 0 {
		if n.decimalMark = text[at]; strings.IndexByte(text, text[at]) < at {
			n.decimalMark = '.' + ',' - text[at] // only the other mark can repeat
		} else {
			whole, fraction = text[:at], text[at+1:]
			n.ambiguous = exponent == "" && !n.percent && couldBeThousands(text, at)
		}
	}
	if whole, ok = ungroup(whole); !ok || !allDigits(fraction) || strings.Contains(exponent, "_") {
		return n, false
	}
	value, err := strconv.ParseFloat(whole+"."+fraction+exponent, 64)
	if value != 0 {
		n.value = sign * value
	}
	return n, err == nil
}

func trimCurrency(text string) string {
	for _, code := range currencies {
		text = strings.TrimSuffix(strings.TrimPrefix(text, code), code)
	}
	return strings.TrimFunc(text, func(c rune) bool { return unicode.IsSpace(c) || c == '\'' || unicode.Is(unicode.Sc, c) })
}

func cutSign(text string) (rest string, sign float64) {
	for _, around := range [][2]string{{"-", ""}, {"−", ""}, {"", "-"}, {"(", ")"}} {
		if rest, found := strings.CutPrefix(text, around[0]); found && strings.HasSuffix(rest, around[1]) {
			return strings.TrimSuffix(rest, around[1]), -1
		}
	}
	return strings.TrimPrefix(text, "+"), 1
}

// ungroup drops the separators from 1,234,567, 1 234 or India's 12,34,567.
func ungroup(whole string) (string, bool) {
	at := strings.IndexAny(whole, ".,'’ \u00a0\u202f\u2009")
	if at < 0 {
		return whole, allDigits(whole)
	}
	groups := strings.Split(whole, string([]rune(whole[at:])[0]))
	for i, group := range groups {
		shortest := 2
		if i == 0 {
			shortest = 1
		} else if i == len(groups)-1 {
			shortest = 3
		}
		if len(group) < shortest || len(group) > 3 || !allDigits(group) {
			return "", false
		}
	}
	return strings.Join(groups, ""), whole[0] != '0'
}

func allDigits(text string) bool {
	for i := range len(text) {
		if !isDigit(text[i]) {
			return false
		}
	}
	return true
}

// isNone is true of the ways to write that there is no value.
func isNone(text string) bool {
	if text == "" || isDigit(text[0]) || len(text) > len("#N/A N/A") {
		return text == ""
	}
	switch strings.ToLower(text) {
	case "-", "--", "---", "–", "—", "−", ".", "$-", "$ -", "n/a", "na", "n.a.", "#n/a", "#n/a n/a", "<na>", "nan", "nat", "null", "none", "<empty>", `\n`:
		return true
	}
	return false
}
