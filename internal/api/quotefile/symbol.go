package quotefile

import (
	"regexp"
	"strconv"
	"strings"

	"boundless/internal/api/datetext"
	"boundless/internal/models"
)

// Symbol is what an option's symbol says of it.
type Symbol struct {
	Root   string
	Side   models.Side
	Strike float64
	Date   datetext.Date
}

const longestSymbol = 64

// ParseSymbol reads an OCC symbol (SPY230915P00450000, padded or not, with or without
// Polygon's O:) or Deribit's (BTC-13MAR26-61000-C). The root is returned in capitals.
func ParseSymbol(text string) (Symbol, bool) {
	if text = trim(text); len(text) > longestSymbol {
		return Symbol{}, false
	}
	if symbol, ok := parseOCC(text); ok {
		return symbol, true
	}
	text = strings.ToUpper(text)
	if symbol, ok := parseOCC(text); ok {
		return symbol, true
	}
	return parseDeribit(text)
}

// parseOCC reads a root, yymmdd, C or P, and the strike in eight digits of thousandths.
func parseOCC(text string) (s Symbol, ok bool) {
	const tail = len("230915P00450000")
	if len(text) <= tail {
		return s, false
	}
	root, rest := text[:len(text)-tail], text[len(text)-tail:]
	thousandths := wholeNumber(rest[7:])
	s.Root, s.Strike = strings.TrimRight(strings.TrimPrefix(root, "O:"), " \u00a0"), float64(thousandths)/1000
	s.Side = sideOfLetter(rest[6])
	s.Date, ok = parseYYMMDD(rest[:6])
	return s, ok && s.Side != 0 && thousandths > 0 && isRoot(s.Root)
}

// parseDeribit also reads the yymmdd of other coin exchanges. A d in the strike is its decimal point.
func parseDeribit(text string) (s Symbol, ok bool) {
	rest, side := cutLast(strings.TrimSuffix(text, "-USDT"))
	rest, strike := cutLast(rest)
	root, date := cutLast(rest)
	if s.Root = root; len(side) != 1 || len(date) < 6 || len(date) > 7 || !isRoot(root) {
		return s, false
	}
	if allDigits(date) {
		s.Date, ok = parseYYMMDD(date)
	} else {
		s.Date, ok = datetext.Parse(date)
	}
	s.Side, s.Strike = sideOfLetter(side[0]), plainStrike(strings.Replace(strike, "D", ".", 1))
	return s, ok && !s.Date.ShortYear && s.Side != 0 && s.Strike > 0
}

func cutLast(text string) (before, after string) {
	at := strings.LastIndexByte(text, '-')
	return text[:max(at, 0)], text[at+1:]
}

// vendorSymbol is a Symbol in any of the forms that files hold.
type vendorSymbol struct {
	Symbol
	// unscaled is true if the form leaves open whether Strike is in thousandths.
	unscaled bool
	// notOCC is true if the text had to be tried in the slower forms.
	notOCC bool
}

var (
	// .SPY230915P450 at thinkorswim, -SPY230915P450 at Fidelity, SPY 230915P450000 at OptionMetrics.
	shortSymbol = regexp.MustCompile(`^([.-]?)([A-Z][A-Z0-9./]*?) *(\d{6})([CP])([\d.]+)$`)
	// SPY 09/15/2023 450.00 P at Schwab, SPY|20230915|450.00P at Barchart.
	spelledSymbol = regexp.MustCompile(`^\$?([A-Z][A-Z0-9./]*)[ |](\d\d/\d\d/\d{4}|\d{8})[ |]([\d,.]+) ?W?([CP])$`)
	// 11 Jan 1075.00 (SPXW1128A1075-E) in Cboe's old tables: year, day, and a letter for both month and side.
	oldCboeSymbol = regexp.MustCompile(`\(([A-Z][A-Z0-9]*?)(\d\d)(\d\d)([A-X])([\d.]+)(?:-\w+)?\)$`)
)

func parseVendorSymbol(text string) (s vendorSymbol, ok bool) {
	if s.Symbol, ok = parseOCC(text); ok || len(text) > longestSymbol || !hasDigit(text) {
		return s, ok
	}
	s.notOCC = true
	if s.Symbol, ok = ParseSymbol(text); ok {
		return s, ok
	}
	if m := shortSymbol.FindStringSubmatch(text); m != nil {
		s.Symbol = Symbol{Root: m[2], Side: sideOfLetter(m[4][0]), Strike: plainStrike(m[5])}
		s.Date, ok = parseYYMMDD(m[3])
		s.unscaled = m[1] == "" && allDigits(m[5])
	} else if m := spelledSymbol.FindStringSubmatch(text); m != nil {
		s.Symbol = Symbol{Root: m[1], Side: sideOfLetter(m[4][0]), Strike: plainStrike(strings.ReplaceAll(m[3], ",", ""))}
		date := m[2]
		if !allDigits(date) {
			date = date[6:] + date[:2] + date[3:5]
		}
		s.Date, ok = datetext.Parse(date)
	} else if m := oldCboeSymbol.FindStringSubmatch(text); m != nil {
		letter := int(m[4][0] - 'A')
		s.Symbol = Symbol{Root: m[1], Side: sideOfLetter("CP"[letter/12]), Strike: plainStrike(m[5])}
		s.Date, ok = datetext.Day(2000+wholeNumber(m[2]), 1+letter%12, wholeNumber(m[3]))
	}
	return s, ok && s.Strike > 0
}

func parseYYMMDD(text string) (datetext.Date, bool) {
	n := wholeNumber(text)
	date, ok := datetext.Day(2000+n/10000, n/100%100, n%100)
	return date, ok && len(text) == 6
}

// wholeNumber reads a few digits, and returns 0 for anything else.
func wholeNumber(text string) (n int) {
	for i := range len(text) {
		if !isDigit(text[i]) {
			return 0
		}
		n = 10*n + int(text[i]-'0')
	}
	return n
}

// plainStrike reads digits with any decimal point, and returns 0 for anything else.
func plainStrike(text string) float64 {
	whole, fraction, _ := strings.Cut(text, ".")
	if strike, err := strconv.ParseFloat(text, 64); err == nil && allDigits(whole) && allDigits(fraction) {
		return strike
	}
	return 0
}

func sideOfLetter(letter byte) models.Side {
	switch letter {
	case 'C':
		return models.Call
	case 'P':
		return models.Put
	}
	return 0
}

func isRoot(text string) bool {
	const longest = 12
	for i := range len(text) {
		if c := text[i]; c-'A' >= 26 && !isDigit(c) && (i == 0 || strings.IndexByte("._/-", c) < 0) {
			return false
		}
	}
	return text != "" && len(text) <= longest
}
