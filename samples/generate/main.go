// Command generate writes samples/chain.csv: the American options of an invented stock, XYZ,
// in the market of samples/request.json with a borrow cost of 0.5%.
//
// The volatilities are Gatheral and Jacquier's SSVI surface, which has no arbitrage.
package main

//go:generate go run . ../chain.csv

import (
	"context"
	"fmt"
	"log"
	"math"
	"os"
	"strings"
	"time"

	"boundless/internal/engine"
	"boundless/internal/models"
)

var today = time.Date(2026, time.September, 21, 20, 0, 0, 0, time.UTC)

// at is a moment in New York, whose offset is that many hours behind UTC.
func at(year int, month time.Month, day, hour, minute, behind int) time.Time {
	return time.Date(year, month, day, hour+behind, minute, 0, 0, time.UTC)
}

func years(t time.Time) float64 { return t.Sub(today).Hours() / (365 * 24) }

func volatility(logMoneyness, expiry float64) float64 {
	const correlation, curvature = -0.6, 0.8
	variance := 0.07*expiry - 0.003*(1-math.Exp(-5*expiry))
	x := curvature / math.Sqrt(variance) * logMoneyness
	return math.Sqrt(variance / 2 * (1 + correlation*x + math.Sqrt((x+correlation)*(x+correlation)+1-correlation*correlation)) / expiry)
}

func main() {
	market := models.Market{Rate: 0.04, Assets: []models.Asset{{Spot: 100, Yield: 0.005, Dividends: []models.Dividend{
		{Time: years(at(2026, time.November, 6, 9, 30, 5)), Amount: 0.5}, {Time: years(at(2027, time.February, 5, 9, 30, 5)), Amount: 0.5},
	}}}}
	text, e := []byte("Symbol,Expiration,Type,Strike,Bid,Ask\n"), engine.New(engine.Config{})
	for _, date := range []time.Time{
		at(2026, time.October, 16, 16, 0, 4), at(2026, time.November, 20, 16, 0, 5), at(2026, time.December, 18, 16, 0, 5),
		at(2027, time.January, 15, 16, 0, 5), at(2027, time.March, 19, 16, 0, 4),
	} {
		request := models.Request{Market: *market.Clone(), Contract: models.Contract{Expiry: years(date), Exercise: models.American}}
		request.Market.DropDividendsAfter(years(date))
		for strike := 70.0; strike <= 130; strike += 2.5 {
			request.Market.Model = models.Flat(volatility(math.Log(strike/market.Forward(years(date))), years(date)))
			for i, side := range []models.Side{models.Call, models.Put} {
				request.Contract.Payoff = models.Vanilla{Side: side, Strike: strike}
				result, err := e.Price(context.Background(), &request)
				if err != nil {
					log.Fatal(err)
				}
				name, cents := [...]string{"call", "put"}[i], 100*result.Price
				half := 0.7071 + cents/141 // no round number, so that rounding cannot tip a price that is one
				text = fmt.Appendf(text, "XYZ%s%s%08.0f,%s,%s,%g,%.2f,%.2f\n", date.Format("060102"), strings.ToUpper(name[:1]), 1000*strike,
					date.Format(time.DateOnly), name, strike, max(math.Floor(cents-half), 0)/100, math.Ceil(cents+half)/100)
			}
		}
	}
	if err := os.WriteFile(os.Args[1], text, 0o600); err != nil {
		log.Fatal(err)
	}
}
