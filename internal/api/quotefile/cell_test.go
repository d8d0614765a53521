package quotefile

import (
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestAppendCell(t *testing.T) {
	for text, want := range map[string]string{
		"": "", "BTC-19MAR27-1-C": "BTC-19MAR27-1-C", "a,b": `"a,b"`, `a"b`: `"a""b"`, "a\nb": "\"a\nb\"",
		"=1+1": "'=1+1", "+1": "'+1", "-1": "'-1", "@A1": "'@A1", " =1": "' =1", "＝1": "'＝1", "\tx": "\"'\tx\"",
		`=F("a",1)`: `"'=F(""a"",1)"`, "a;=1": `"a;'=1"`, "a\n @b": "\"a\n '@b\"",
	} {
		if got := string(AppendCell([]byte("x,"), text)); got != "x,"+want {
			t.Errorf("%q: got %s, want x,%s", text, got, want)
		}
	}
}

func TestDecimalsRoundAsStrconvDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		text := strconv.FormatFloat(random.Float64()*powersOfTen[random.IntN(8)], 'f', random.IntN(14), 64)
		want, _ := strconv.ParseFloat(text, 64)
		if got, ok := parseNumber(text); !ok || got.value != want {
			t.Fatalf("%s: got %v", text, got)
		}
	}
}

func TestParseSymbol(t *testing.T) {
	for text, want := range map[string]string{
		"XYZ270319P00450500": "XYZ P 450.5 2027-03-19", "XYZ   270319C00000500": "XYZ C 0.5 2027-03-19",
		" o:xyz1270319c00450000 ": "XYZ1 C 450 2027-03-19", "XY.B270319C00450000": "XY.B C 450 2027-03-19",
		"ETH-5MAR27-2000-P": "ETH P 2000 2027-03-05", "BTC-USD-270319-61000-C": "BTC-USD C 61000 2027-03-19",
		"": "", "XYZ": "", "270319P00450000": "", "XYZ270230P00450000": "", "XYZ270319X00450000": "", "XYZ270319P00000000": "",
		"XYZ270319P450": "", "=A270319P00450000": "", "BTC-19MAR27": "", "BTC-19MAR27-INF-C": "", "BTC-31FEB27-1-C": "",
	} {
		got, q := "", emptyQuote(0)
		if s, ok := ParseSymbol(text); ok {
			q.Root, q.Side, q.Strike, q.Date, q.HasDate = s.Root, s.Side, s.Strike, s.Date, true
			got = describe(&File{}, q)
		}
		if got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}
