package smile

import (
	"math"
	"slices"

	"boundless/internal/desk/chain"
	"boundless/internal/engine/pool"
	"boundless/internal/models"
)

const (
	// longestExpiry is that of any contract.
	longestExpiry = 100
	// A yield that has been seen for less than trustedTime, in years, is mostly noise.
	trustedTime = 1.0 / 12
)

// marketOf returns one market in which each expiry has its forward. If that takes a yield curve of its own, it has a point at each.
func marketOf(ticket *pool.Ticket, request *chain.Request, expiries []chain.Expiry) (market models.Market, ownCurve bool, err error) {
	given := &request.Market.Assets[0]
	market = *request.Market.WithSpot(expiries[0].Spot)
	if !request.ImplyYield && !(given.Future && given.Spot == 0) &&
		!slices.ContainsFunc(expiries, func(e chain.Expiry) bool { return e.Spot != expiries[0].Spot }) {
		return market, false, nil
	}
	asset := &market.Assets[0]
	asset.Future, asset.Yield, asset.YieldCurve = false, 0, nil
	for _, e := range expiries {
		const mostSteps, dividendWork = 30, 100
		if err := ticket.Spend(float64(mostSteps * dividendWork * (1 + len(asset.Dividends)))); err != nil {
			return market, false, err
		}
		asset.YieldCurve = append(asset.YieldCurve, models.CurvePoint{Time: e.Years, Value: e.Yield})
		point := &asset.YieldCurve[len(asset.YieldCurve)-1]
		// One step is exact unless cash is paid on the way.
		for step := 0; step < mostSteps && e.Forward > 0; step++ {
			gap := math.Log(max(market.Forward(e.Years)/e.Forward, 0.5))
			if point.Value = boundedYield(point.Value+gap/e.Years, e.Years); math.Abs(gap) < 1e-13 {
				break
			}
		}
	}
	return market, true, nil
}

// extended adds a point at the longest expiry. Without it the forward yield between the last two expiries, which
// is the noisiest of all, would hold for ever. The mean yield holds instead or, after a short chain, more of the request's.
func extended(curve models.Curve, request *models.Market) models.Curve {
	last := curve[len(curve)-1]
	if last.Time >= longestExpiry {
		return curve
	}
	_, given := request.Rates(0, 0, longestExpiry)
	onward := given + (last.Value-given)*min(last.Time/trustedTime, 1)
	mean := (last.Value*last.Time + min(max(onward, -1), 1)*(longestExpiry-last.Time)) / longestExpiry
	return append(curve, models.CurvePoint{Time: longestExpiry, Value: boundedYield(mean, longestExpiry)})
}
