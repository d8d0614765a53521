package quotefile

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"strings"
	"testing"
)

var errSpent = errors.New("spent")

// account is a meter whose limits apply where they are not 0.
type account struct {
	work, mostWork   float64
	bytes, mostBytes int
}

func (a *account) Spend(work float64) error {
	if a.work += work; a.mostWork > 0 && a.work > a.mostWork {
		return errSpent
	}
	return nil
}

func (a *account) Hold(bytes int) error {
	if a.bytes += bytes; a.mostBytes > 0 && a.bytes > a.mostBytes {
		return errSpent
	}
	return nil
}

// cboeTable has two quotes a row.
func cboeTable(rows int) []byte {
	side := "Last Sale,Net,Bid,Ask,Volume,IV,Delta,Gamma,Open Interest"
	file := fmt.Appendf(nil, "Expiration Date,Calls,%s,Strike,Puts,%[1]s\n", side)
	for i := range rows {
		strike := 1000 + 5*i
		cells := fmt.Sprintf("%08d,12.35,0.25,%.1f,%.1f,17,0.1812,0.4321,0.0012,1234", 1000*strike, 0.7*float64(i), 0.7*float64(i+1))
		file = fmt.Appendf(file, "Fri Mar 19 2027,XYZW270319C%s,%d.00,XYZW270319P%[1]s\n", cells, strike)
	}
	return file
}

func TestLimitOnQuotes(t *testing.T) {
	file := append(cboeTable(1000), "Downloaded on 1 March 2027"...)
	if f, err := Read(file, Options{MaxQuotes: 2000}, nil); err != nil || len(f.Quotes) != 2000 {
		t.Errorf("at the limit: %v", err)
	}
	for _, most := range []int{1999, 1000} {
		var meter account
		if _, err := Read(file, Options{MaxQuotes: most}, &meter); err == nil || !strings.Contains(err.Error(), fmt.Sprint("more than ", most)) {
			t.Errorf("limit %d: got %v", most, err)
		}
		if most == 1000 && meter.bytes > 2*len(file) {
			t.Errorf("held %d bytes for a file of %d that is far past the limit", meter.bytes, len(file))
		}
	}
}

func TestMeterEndsTheReading(t *testing.T) {
	file := cboeTable(2000)
	var whole account
	if _, err := Read(file, Options{}, &whole); err != nil {
		t.Fatal(err)
	}
	for _, meter := range []account{{mostWork: whole.work / 2}, {mostBytes: whole.bytes / 2}} {
		if _, err := Read(file, Options{}, &meter); !errors.Is(err, errSpent) || meter.work > 0.6*whole.work {
			t.Errorf("got %v after %g of %g ns", err, meter.work, whole.work)
		}
	}
}

func TestRowsAreNotAllocated(t *testing.T) {
	allocations := func(rows int) float64 {
		file := cboeTable(rows)
		return testing.AllocsPerRun(2, func() { _, _ = Read(file, Options{}, nil) })
	}
	if few, many := allocations(10), allocations(2000); many > few+20 {
		t.Errorf("%g allocations for 10 rows, %g for 2000", few, many)
	}
}

// Each is a start, a part that repeats, and an end.
var oddFiles = [][3]string{
	{"", ",", ""}, {"", "\"", ""}, {"", "\n", ""}, {"", "bid,", ""}, {"", "a;b\tc,d|\n", ""}, {"", ",\"\n", ""},
	{plainHeader, "\"a,", ""}, {plainHeader, "\"\"\"\n", ""}, {plainHeader, "1\n", "C,1,1,1"}, {plainHeader, "x\n", "C,1,1,1"},
	{plainHeader, "C,x,y,z\n", ""}, {plainHeader + "C,1,1,", "9", ""}, {plainHeader, plainHeader, ""},
}

func TestMeterCoversTheMemoryKept(t *testing.T) {
	for _, parts := range oddFiles {
		file := []byte(parts[0] + strings.Repeat(parts[1], 20_000/len(parts[1])) + parts[2])
		var meter account
		var before, after runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&before)
		f, _ := Read(file, Options{}, &meter)
		runtime.GC()
		runtime.ReadMemStats(&after)
		runtime.KeepAlive(f)
		if kept := int(after.HeapAlloc) - int(before.HeapAlloc); kept > meter.bytes+64<<10 {
			t.Errorf("%q: kept %d bytes and held %d", parts, kept, meter.bytes)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(cboeTable(3))
	f.Add([]byte("sep=;\r\nType;Strike;Expiry;IV\r\nP;4.300;03/04/27;12,5%\r\nC;\"1\n\";13/04/27;-"))
	f.Add([]byte("CALLS,,PUTS\nExp,Mid,K,Mid\n19 March 2027\nMar 19,$1,\"1,000\",2\nTotal,1,2,3"))
	f.Add([]byte("symbol\tstrike_price\texdate\tbid\nX 270319C1000\t1000\t46465\t1\nBTC-5MAR27-1d5-P\t\t\t2\n(X2719O10-E)\t\t\t"))
	f.Fuzz(func(t *testing.T, file []byte) {
		const most = 50
		read, err := Read(file, Options{MaxQuotes: most}, nil)
		if err != nil {
			if refusal, ok := errors.AsType[*Error](err); !ok || refusal.Field == "" || len(refusal.Message) > 10_000 {
				t.Fatalf("refused with %v", err)
			}
			return
		}
		if len(read.Quotes) == 0 || len(read.Quotes) > most {
			t.Fatalf("%d quotes", len(read.Quotes))
		}
		line := 2
		for _, q := range read.Quotes {
			sound := math.Abs(float64(q.Side)) == 1 && q.Strike > 0 && q.HasDate == math.IsNaN(q.Years) && !math.IsInf(q.Years, 0)
			for _, value := range []float64{q.Strike, q.Bid, q.Ask, q.Price, q.Volatility, q.Underlying} {
				sound = sound && (math.IsNaN(value) || (value >= 0 && value <= math.MaxFloat64))
			}
			if q.Line < line || (q.Fault == nil && !sound) {
				t.Fatalf("after line %d: %+v", line, q)
			}
			line = q.Line
		}
	})
}

func BenchmarkRead(b *testing.B) {
	const rows = 9000
	file := cboeTable(rows)
	b.ReportAllocs()
	for b.Loop() {
		if _, err := Read(file, Options{}, nil); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(2*rows*b.N), "ns/quote")
}
