package quotefile

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"boundless/internal/models"
)

// describe gives a quote in one line, leaving out what it lacks.
func describe(f *File, q Quote) string {
	if q.Fault != nil {
		return fmt.Sprintf("line %d [%s]", q.Line, q.Fault.Column)
	}
	words := []string{q.Root, map[models.Side]string{models.Call: "C", models.Put: "P"}[q.Side], fmt.Sprint(q.Strike)}
	if q.HasDate {
		format := time.DateOnly
		if q.Date.HasClock {
			format += " 15:04"
		}
		words = append(words, q.Date.In(f.Order, time.UTC).Format(format))
	}
	for i, value := range []float64{q.Years, q.Bid, q.Ask, q.Price, q.Volatility, q.Underlying} {
		if !math.IsNaN(value) {
			words = append(words, fmt.Sprintf("%c%.10g", "tbapvu"[i], value))
		}
	}
	return strings.TrimSpace(strings.Join(words, " "))
}

type reading struct {
	name, file string
	options    Options
	// want holds each quote's description, with "; " between them.
	want string
}

func checkReadings(t *testing.T, readings []reading) {
	t.Helper()
	for _, r := range readings {
		t.Run(r.name, func(t *testing.T) {
			f, err := Read([]byte(r.file), r.options, nil)
			if err != nil {
				t.Fatal(err)
			}
			var got []string
			for _, q := range f.Quotes {
				got = append(got, describe(f, q))
			}
			if got := strings.Join(got, "; "); got != r.want {
				t.Errorf("\n got %s\nwant %s", got, r.want)
			}
		})
	}
}

func columns(pairs ...string) Options {
	o := Options{Columns: map[string]string{}}
	for pair := range slices.Chunk(pairs, 2) {
		o.Columns[pair[0]] = pair[1]
	}
	return o
}

// The rows are invented, under headers in each vendor's style.
func TestVendorsFiles(t *testing.T) {
	const pair = "C 100 2027-03-19 b5.1 a5.3; P 100 2027-03-19 b4.1 a4.3"
	const rooted = "XYZ C 100 2027-03-19 b5.1 a5.3; XYZ P 100 2027-03-19 b4.1 a4.3"
	const call = "XYZ C 100 2027-03-19 b5.1 a5.3"
	checkReadings(t, []reading{
		{name: "Cboe", want: rooted, file: `
XYZ Inc,Last: 101,Change: 1
"Date: March 1, 2027,Bid: 100.9,Ask: 101.1
Expiration Date,Calls,Last Sale,Bid,Ask,IV,Strike,Puts,Last Sale,Bid,Ask,IV
Fri Mar 19 2027,XYZ270319C00100000,9,5.1,5.3,0.3,100.00,XYZ270319P00100000,9,4.1,4.3,"0.3"`},
		{name: "Cboe's old table", want: rooted, file: `XYZ (XYZ INC),101.00,+1.00,
Mar 01 2027 @ 14:03 ET,Bid,100.9,Ask,101.1,Size,1x1,Vol,100,
Calls,Last Sale,Net,Bid,Ask,Vol,Open Int,Puts,Last Sale,Net,Bid,Ask,Vol,Open Int,
27 Mar 100.00 (XYZ2719C100-E),9,0,5.1,5.3,7,7,27 Mar 100.00 (XYZ2719O100-E),9,0,4.1,4.3,7,7,`},
		{name: "Cboe DataShop", want: call + " u101", file: `underlying_symbol,quote_date,root,expiration,strike,option_type,close,bid_size_1545,bid_1545,ask_1545,underlying_bid_1545,active_underlying_price_1545,bid_eod,ask_eod
^XYZ,2027-03-01,XYZ,2027-03-19,100.000,C,9,7,5.1,5.3,100.9,101,6.1,6.3`},
		{name: "Yahoo's page", want: "XYZ C 100 2027-03-19 b5.1 a5.3; XYZ P 1000 2027-03-19 a899", file: "Calls\nIn The Money\n" +
			"Contract Name\tLast Trade Date (EDT)\tStrike\tLast Price\tBid\tAsk\t% Change\tImplied Volatility\n" +
			"XYZ270319C00100000\t3/1/2027 3:59 PM\t100.00\t9\t5.10\t5.30\t+1.00%\t30.00%\nPuts\nIn The Money\n" +
			"Contract Name\tLast Trade Date (EDT)\tStrike\tLast Price\tBid\tAsk\t% Change\tImplied Volatility\n" +
			"XYZ270319P01000000\t3/1/2027 3:59 PM\t1,000.00\t9\t-\t899.00\t-\t0.00%\n"},
		{name: "yfinance", want: "XYZ C 100 2027-03-19 b0 a0", file: `,contractSymbol,lastTradeDate,strike,lastPrice,bid,ask,impliedVolatility
0,XYZ270319C00100000,2027-03-01 16:20:02+00:00,100.0,9.0,0.0,0.0,1e-05`},
		{name: "Deribit's API", want: "BTC C 70000 2027-03-19 08:00 b0.05 a0.06 p0.055 u69000.5", file: `instrument_name,kind,expiration,expiration_timestamp,last,mid_price,mark_price,bid_price,ask_price,underlying_price,mark_iv
BTC-19MAR27-70000-C,option,2027-03-19,1805443200000,0.09,0.054,0.055,0.05,0.06,69000.5,55`},
		{name: "Deribit's export", want: "XRP_USDC P 0.625 2027-03-05 a0.06 p0.055", file: `Instrument,Volume,IV Bid,Bid,Mark,Ask,IV Ask
XRP_USDC-5MAR27-0d625-P,7,-,-,0.055,0.06,61`},
		{name: "Nasdaq", want: pair, file: `Calls,,,,Puts
Exp. Date,Last,Bid,Ask,Strike,Last,Bid,Ask
"March 19, 2027",,,,,,,
Mar 19,--,5.10,5.30,100.00,--,4.10,4.30`},
		{name: "NSE", options: columns("expiry_date", "19-Mar-2027"), want: "C 21000 2027-03-19 b1205.1 a1215.3; P 21000 2027-03-19 a4.3", file: `CALLS,,PUTS
,"OI
","IV
",LTP,BID QTY,BID,ASK,ASK QTY,STRIKE,BID QTY,BID,ASK,ASK QTY,LTP,IV,OI,
,"1,23,456",12.5,9,50,"1,205.10","1,215.30",50,"21,000.00",-,-,4.30,50,9,13.5,7,`},
		{name: "NSE's daily file", want: "NIFTY P 21000 2027-03-19 p4.2", file: `INSTRUMENT,SYMBOL,EXPIRY_DT,STRIKE_PR,OPTION_TYP,CLOSE,SETTLE_PR,TIMESTAMP,
OPTIDX,NIFTY,19-Mar-2027,21000,PE,4.2,4.25,01-MAR-2027,`},
		{name: "Barchart", want: call + " p5.2 u101", file: `Symbol,Price~,"Exp Date",Type,Strike,Bid,Mid,Ask,Last,IV,Time
XYZ,101,"03/19/27 (m)",Call,100.00,5.1,5.2,5.3,N/A,30.00%,03/01/27
"Downloaded from Barchart.com as of 03-01-2027 04:00pm CST"`},
		{name: "Barchart side by side", options: columns("expiry_date", "2027-03-19"), want: pair, file: `Type,Last,Bid,Ask,Strike,Type,Last,Bid,Ask
Call,9,5.1,5.3,100,Put,9,4.1,4.3`},
		{name: "OptionMetrics with symbols", want: call, file: `secid,date,symbol,exdate,last_date,cp_flag,strike_price,best_bid,best_offer,impl_volatility
7,20270301,XYZ 270319C100000,20270319,20270226,C,100000,5.1,5.3,-99.99`},
		{name: "OptionMetrics with none", options: columns("strike_thousandths", "strike_price"), want: call, file: `ticker,exdate,cp_flag,strike_price,best_bid,best_offer
XYZ,19MAR2027,C,100000,5.1,5.3`},
		{name: "OptionMetrics rescaled", want: call, file: "ticker,exdate,cp_flag,strike_price,best_bid,best_offer\nXYZ,20270319,C,100,5.1,5.3"},
		{name: "OptionsDX", want: "C 100 2027-03-19 20:00 b5.1 a5.3 u101; P 100 2027-03-19 20:00 b4.1 a4.3 u101",
			file: `[QUOTE_UNIXTIME], [UNDERLYING_LAST], [EXPIRE_DATE], [EXPIRE_UNIX], [DTE], [C_IV], [C_LAST], [C_SIZE], [C_BID], [C_ASK], [STRIKE], [P_BID], [P_ASK], [P_LAST], [STRIKE_DISTANCE]
1803934800, 101.000000, 2027-03-19, 1805486400, 18.000000, 0.3, 9, 1 x 1, 5.100000, 5.300000, 100.000000, 4.100000, 4.300000, 9, 1`},
		{name: "Interactive Brokers", want: "XYZ C 100 2027-03-19 a5.3", file: `conId,symbol,lastTradeDateOrContractMonth,strike,right,localSymbol,bid,ask,close
7,XYZ,20270319,100.0,C,XYZ   270319C00100000,-1.0,5.3,nan`},
		{name: "thinkorswim", want: pair + "; C 100 2027-04-16 b6 a7; P 100 2027-04-16 b0.05 a0.1", file: `Stock quote and option quote for XYZ on 3/1/27 16:00:00

UNDERLYING
LAST,LX,Net Chng,BID,BX,ASK,AX,Size
101,Q,+1,100.9,Q,101.1,Q,1 x 1

19 MAR 27  (18)  100
,,LAST,LX,BID,BX,ASK,AX,Exp,Strike,BID,BX,ASK,AX,LAST,LX,,
,,9,C,5.10,C,5.30,C,19 MAR 27,100,4.10,C,4.30,C,9,C,,

16 APR 27  (46)  100 (Weeklys)
,,LAST,LX,BID,BX,ASK,AX,Exp,Strike,BID,BX,ASK,AX,LAST,LX,,
,,9,C,6,C,7,C,16 APR 27,100,.05,C,.10,C,<empty>,C,,`},
		{name: "Schwab", want: "XYZ P 100 2027-03-19 20:00 b4.1 a4.3 p4.2", file: `putCall,symbol,bid,ask,last,mark,volatility,strikePrice,expirationDate,daysToExpiration,lastTradingDay
PUT,XYZ   270319P00100000,4.1,4.3,9,4.2,-999,100,2027-03-19T20:00:00.000+00:00,18,1805500800000`},
		{name: "Tradier", want: call, file: `symbol,type,last,bid,ask,underlying,strike,bid_date,expiration_date,expiration_type,option_type,root_symbol
XYZ270319C00100000,option,null,5.1,5.3,XYZ,100,1803934800000,2027-03-19,standard,call,XYZ`},
		{name: "Polygon", want: call + " u101", file: `day.close,details.contract_type,details.expiration_date,details.strike_price,details.ticker,last_quote.ask,last_quote.bid,underlying_asset.price
9,call,2027-03-19,100,O:XYZ270319C00100000,5.3,5.1,101`},
		{name: "brokers' symbols", want: "XYZ C 100.5 2027-03-19 p1; XYZ P 100 2027-03-19 p2; XYZ P 1000 2027-03-19 p3; line 5 [Symbol]",
			file: "Symbol,Mark\n.XYZ270319C100.5,1\nXYZ 03/19/2027 100.00 P,2\n\"XYZ|20270319|1,000.00P\",3\nXYZ 270319C100000,4"},
	})
}

func TestColumnsSayWhatWasRead(t *testing.T) {
	f, err := Read([]byte("ID,T,K,Call Bid,Call Ask,Put Bid,Put Ask,Call IV,Call Last\nx,0.5,100,1,2,3,4,0.2,9"), Options{}, nil)
	if err != nil {
		t.Fatal(err)
	}
	want := []Column{{"id", "ID"}, {"strike", "K"}, {"expiry", "T"}, {"bid", "Call Bid"}, {"ask", "Call Ask"}, {"bid", "Put Bid"}, {"ask", "Put Ask"}}
	if !slices.Equal(f.Columns, want) || f.Quotes[1].ID != "x" {
		t.Errorf("got %v and id %q, want %v", f.Columns, f.Quotes[1].ID, want)
	}
}
