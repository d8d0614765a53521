package quotefile

import (
	"errors"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"boundless/internal/api/datetext"
)

const plainHeader = "type,strike,expiry,price\n"

func TestWaysToSaveOneTable(t *testing.T) {
	const file = "Type,Strike,Expiry Date,Bid,Ask\ncall,4300,2027-03-19,12.5,13.125\nput,4300,2027-03-19,,0.5\n"
	replace := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(file) }
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(replace(",", "\t"))
	var readings []reading
	for name, file := range map[string]string{
		"UTF-16 with tabs":  wide,
		"code page":         "Soci\xe9t\xe9\n" + replace("12.5", "12.5\xa0\x80"),
		"Windows line ends": "\ufeff" + replace("\n", "\r\n"),
		"Mac line ends":     replace("\n", "\r"),
		"decimal commas":    "sep=;\n" + replace(",", ";", ".", ",", "4300", "4.300"),
		"quoted commas":     replace("12.5", `"12,5"`, "13.125", `"13,125"`, "0.5", `"0,5"`),
		"thousands":         replace("4300", `"4,300"`),
		"spaced thousands":  replace("4300", "4\u202f300"),
		"currency":          replace("4300", `"$4,300.00"`, "Bid", "Bid (USD)", ",,", ",N/A,"),
		"exponents":         replace("4300", "4.3E+03", "0.5", "5e-1"),
		"full width":        replace("4300", "４３００", "call", "ｃａｌｌ"),
		"all quoted":        strings.TrimSuffix(`"`+replace(",", `", "`, "\n", "\"\n\""), `"`),
		"kept as text":      replace("2027-03-19", `="2027-03-19"`),
		"Markdown":          "```\n" + replace(",", " | ", "Ask\n", "Ask\n---|---|---|---|---\n") + "```",
		"titles":            "\"Options of XYZ\nSymbol,XYZ\nSymbol,Bid,Ask\nXYZ,1,2\n\n" + file,
		"units and totals":  replace("Ask\n", "Ask\n,$,,$,$\n") + "Total,8600,,12.5,13.625\n,,,,\nSource: XYZ, Inc.\n",
		"repeated header":   replace("\nput", "\n  \nTYPE,STRIKE,EXPIRY DATE,BID,ASK\nput"),
		"note on two lines": replace("Ask", "Ask,Note", "13.125", "13.125,\"a, \"\"b\"\"\nc\""),
		"stray quotes":      replace("Ask", "Ask,Note", "13.125", `13.125,"a`, "0.5", `0.5,b"`),
		"date serials":      replace("2027-03-19", "46465"),
		"Unix midnight":     replace("2027-03-19", "1805414400"),
		"midnight":          replace("2027-03-19", "3/19/2027 0:00"),
		"float dates":       replace("2027-03-19", "20270319.0"),
		"French months":     replace("2027-03-19", "ven. 19 mars 2027"),
	} {
		readings = append(readings, reading{name: name, file: file, want: "C 4300 2027-03-19 b12.5 a13.125; P 4300 2027-03-19 a0.5"})
	}
	checkReadings(t, readings)
}

func TestWhatTheWholeFileSettles(t *testing.T) {
	const volatilities = "type,strike,expiry,iv\n"
	checkReadings(t, []reading{
		{name: "day first", file: plainHeader + "C,1,03/04/2027,1\nC,1,19/03/2027,1", want: "C 1 2027-04-03 p1; C 1 2027-03-19 p1"},
		{name: "month first", file: plainHeader + "C,1,03/04/27,1\nC,1,03/19/27,1", want: "C 1 2027-03-04 p1; C 1 2027-03-19 p1"},
		{name: "order by symbol", file: "symbol,expiry\nX270403C00001000,03/04/2027", want: "X C 1 2027-04-03"},
		{name: "order given", file: plainHeader + "C,1,03/04/2027,1\nC,1,03/19/2027,1", options: Options{DateOrder: datetext.DayFirst},
			want: "C 1 2027-04-03 p1; line 3 [expiry]"},
		{name: "mark by separator", file: "type;strike;expiry;price\nC;100;1;1,234", want: "C 100 t1 p1.234"},
		{name: "points with semicolons", file: "type;strike;expiry;price\nC;1,000;0.5;1.234", want: "C 1000 t0.5 p1.234"},
		{name: "percent by median", file: volatilities + "C,1,1,4\nC,1,1,20\nC,1,1,30\nC,1,1,0", want: "C 1 t1 v0.04; C 1 t1 v0.2; C 1 t1 v0.3; C 1 t1"},
		{name: "fraction by median", file: volatilities + "C,1,1,0.4\nC,1,1,9", want: "C 1 t1 v0.4; C 1 t1 v9"},
		{name: "percent by sign", file: volatilities + "C,1,1,4%", want: "C 1 t1 v0.04"},
		{name: "percent by header", file: "type,strike,expiry,IV (%)\nC,1,1,4", want: "C 1 t1 v0.04"},
		{name: "fraction given", file: volatilities + "C,1,1,6", options: Options{VolatilityUnit: "fraction"}, want: "C 1 t1 v6"},
		{name: "percent given", file: volatilities + "C,1,1,4", options: Options{VolatilityUnit: "percent"}, want: "C 1 t1 v0.04"},
		{name: "empty prices", file: "type,strike,expiry,bid,ask,iv\nC,1,1,,,25", want: "C 1 t1 v0.25"},
		{name: "last price alone", file: "type,strike,expiry,Last Sale,iv\nC,1,1,2,25", want: "C 1 t1 p2"},
		{name: "days", file: plainHeader + "C,1,73,1", options: columns("days_to_expiry", "expiry"), want: "C 1 t0.2 p1"},
		{name: "columns given", file: "type,X,strike,expiry,bid,ask,last\nC,7,8,1,1,2,3", options: columns("strike", "x", "bid", "", "ask", ""), want: "C 7 t1 p3"},
		{name: "a name that ends in put", file: "type,strike,expiry,Output\nC,1,1,2", options: columns("price", "Output"), want: "C 1 t1 p2"},
		{name: "strike in percent", file: "type,Strike %,K,expiry\nC,95,190,1", want: "C 190 t1"},
		{name: "a number among dates", file: plainHeader + "C,1,2027-03-19,1\nC,1,5,1\nC,1,2027-03-19,1", want: "C 1 2027-03-19 p1; line 3 [expiry]; C 1 2027-03-19 p1"},
		{name: "two encodings", file: "type,strike,expiry,price,root\nC,1,1,1\x80,é", want: "é C 1 t1 p1"},
		{name: "type given", file: "strike,expiry,price\n1,1,1", options: columns("type", "put"), want: "P 1 t1 p1"},
		{name: "rivals agree", file: "type,strike,Strike Price,expiry\nC,7,7.0,1", want: "C 7 t1"},
		{name: "prices under Call and Put", file: "T,K,Put,Call\n1,9,2,3", want: "C 9 t1 p3; P 9 t1 p2"},
		{name: "pandas' repeats", file: "Expiry,Bid,Ask,Strike,Bid.1,Ask.1\n1,1,2,9,3,4", want: "C 9 t1 b1 a2; P 9 t1 b3 a4"},
		{name: "puts labelled left", file: "Puts,,,Calls\nExpiry,Mid,Strike,Mid\n1,2,9,3", want: "C 9 t1 p3; P 9 t1 p2"},
		{name: "puts left by their prices", file: "Expiry,Mid,Strike,Mid\n1,1,8,4\n1,2,9,3", want: "C 8 t1 p4; P 8 t1 p1; C 9 t1 p3; P 9 t1 p2"},
		{name: "columns reversed", file: "Ask,Bid,Puts,Strike,Ask,Bid,Calls\n4,3,X270319P00009000,9,2,1,X270319C00009000",
			want: "X C 9 2027-03-19 b1 a2; X P 9 2027-03-19 b3 a4"},
	})
}

func TestABadRowSpoilsNoOther(t *testing.T) {
	var readings []reading
	for row, column := range map[string]string{
		"cal,1,1,1": "type", ",1,1,1": "type", "C,abc,1,1": "strike", "C,0,1,1": "strike", "C,,1,1": "strike", "C,1e999,1,1": "strike",
		"C,1,2027-02-30,1": "expiry", "C,1,1.80544E+12,1": "expiry", "C,1,,1": "expiry", "C,1,1,-1": "price", "C,1,1,(2)": "price",
		"C,1,1,inf": "price", "C,1,1,#VALUE!": "price", "C,1,1,5%": "price", "C,1,1,1.2.3": "price", "C,1,1,0x10": "price",
		`C,1,1,"1`: "price", "C,1,1": "price", "C,1,200,1,1": "", "some words": "",
	} {
		readings = append(readings, reading{name: row, file: "title\r\n" + plainHeader + "C,1,1,1\n\n" + row + "\nP,2,1,\"2\"",
			want: "C 1 t1 p1; line 5 [" + column + "]; P 2 t1 p2"})
	}
	checkReadings(t, readings)
}

func TestSymbolAgainstColumns(t *testing.T) {
	var readings []reading
	for row, want := range map[string]string{
		"X270319C00100000,P,100,2027-03-19":   "line 2 [type]",
		"X270319C00100000,C,105,2027-03-19":   "line 2 [strike]",
		"X270319C00100000,C,100,2027-04-16":   "line 2 [expiry]",
		"X270312C00100000,C,100,2027-03-11":   "line 2 [expiry]",
		"X270319C00100000,,,":                 "X C 100 2027-03-19",
		"X270319C00033333,C,33.33,2027-03-19": "X C 33.33 2027-03-19",
		"X1270319C00100000,C,50,2027-03-19":   "X1 C 50 2027-03-19",
		"X270319C00100000,C,100,2027-03-18":   "X C 100 2027-03-18",
		"X140322C00100000,C,100,2014-03-21":   "X C 100 2014-03-21",
	} {
		readings = append(readings, reading{name: row, file: "symbol,type,strike,expiry\n" + row, want: want})
	}
	checkReadings(t, readings)
}

func TestRefusalsNameTheCauseAndTheField(t *testing.T) {
	for _, c := range []struct {
		file        string
		options     Options
		field, says string
	}{
		{file: " \n", field: "quotes", says: "empty"},
		{file: ",,\n,,", field: "quotes", says: "empty"},
		{file: plainHeader, field: "quotes", says: "no quotes"},
		{file: "symbol,bid,ask\n", field: "quotes", says: "no quotes"},
		{file: "PK\x03\x04...", field: "quotes", says: "xlsx"},
		{file: "\xd0\xcf\x11\xe0...", field: "quotes", says: "(xls)"},
		{file: "%PDF-1.7", field: "quotes", says: "PDF"},
		{file: "\x1f\x8b\x08", field: "quotes", says: "gzip"},
		{file: "\n<!DOCTYPE html>", field: "quotes", says: "HTML"},
		{file: `[ {"strike": 1}]`, field: "quotes", says: "JSON"},
		{file: "\x7fELF\x02\x01", field: "quotes", says: "not text"},
		{file: "title\nSymbol,Type,X,Bid\nXYZ,C,1,1", field: "columns", says: `strike, expiry_date, and none of option symbols; the columns on line 2 are "Symbol", "Type", "X", "Bid"`},
		{file: "Bid,Ask,Strike,Bid,Ask\n1,2,3,4,5", field: "columns", says: `{"expiry_date": `},
		{file: plainHeader + "C,1,1,1", options: columns("strik", "K"), field: "columns", says: `no field "strik"`},
		{file: plainHeader + "C,1,1,1", options: columns("strike", "K"), field: "columns/strike", says: `no column "K"`},
		{file: plainHeader + "C,1,1,1", options: columns("ask", "price", "bid", "price"), field: "columns/bid", says: "same column"},
		{file: plainHeader + "C,1,03/04/2027,1", field: "date_order", says: `"03/04/2027" on line 2`},
		{file: plainHeader + "C,1,03/04/2027,1\nC,1,13/04/2027,1\nC,1,04/13/2027,1", field: "date_order", says: "both kinds"},
		{file: plainHeader + "C,1,27/03/19,1\nC,1,27/04/02,1", field: "date_order", says: "two digits"},
		{file: plainHeader + "C,1,30,1\nC,1,7,1", field: "columns/expiry", says: "days or years"},
		{file: "type\tstrike\texpiry\tprice\nC\t1,234\t1\t1", field: "quotes", says: `"1,234" on line 2`},
		{file: "type,strike,expiry,bid,best_bid\nC,1,1,1,1\nC,1,1,1,2", field: "columns/bid", says: "line 3"},
		{file: "type,strike,expiry,bid,bid\nC,1,1,1,2", field: "columns/bid", says: "rename"},
		{file: "type,strike,expiry,expiration\nC,1,2027-03-19,2027-04-16", field: "columns/expiry_date", says: "could both be"},
		{file: "exdate,cp_flag,strike_price\n20270319,C,102500", field: "columns/strike", says: "times 1000"},
		{file: plainHeader + "C,1,1,1\ntype,price,expiry,strike\nC,1,1,1", field: "quotes", says: "line 3 starts a table"},
		{file: "type,strike,expiry,iv\nC,1,1,20%", options: Options{VolatilityUnit: "fraction"}, field: "volatility_unit", says: "%"},
		{file: plainHeader, options: Options{VolatilityUnit: "points"}, field: "volatility_unit", says: "fraction or percent"},
	} {
		_, err := Read([]byte(c.file), c.options, nil)
		if refusal, ok := errors.AsType[*Error](err); !ok || refusal.Field != c.field || !strings.Contains(refusal.Message, c.says) {
			t.Errorf("%q: got %v, want %s: ...%s...", c.file, err, c.field, c.says)
		}
	}
}
