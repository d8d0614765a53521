package reference

import (
	"math"
	"math/rand/v2"

	"boundless/internal/models"
)

// simulateNote follows the terms along paths from date to date, which is exact in law. Its error is four standard errors.
func simulateNote(note *models.Autocallable, expiry float64, market *models.Market, effort Effort) Truth {
	assets, dates := len(market.Assets), noteDates(note, expiry, market)
	var factor models.Matrix // Cholesky's
	for i := range assets {
		for j := range i + 1 {
			rest := market.Model.Correlation(i, j)
			for k := range j {
				rest -= factor[i][k] * factor[j][k]
			}
			if i == j {
				factor[i][i] = math.Sqrt(max(rest, 0))
			} else if factor[j][j] > 0 {
				factor[i][j] = rest / factor[j][j]
			}
		}
	}
	means, stdDevs, discounts, last := make([]models.Vector, len(dates)), make([]models.Vector, len(dates)), make([]float64, len(dates)), 0.0
	for k, date := range dates {
		for i := range assets {
			mean, variance := logStep(market, i, last, date.time)
			means[k][i], stdDevs[k][i] = mean, math.Sqrt(max(variance, 0))
		}
		discounts[k], last = math.Exp(-market.Interest(date.time)), date.time
	}
	random := rand.New(rand.NewPCG(1, 2))
	path := func() (paid float64) {
		spots, missed, hit, worst := market.Spots(), note.MissedCoupons, note.KnockIn.Hit, 0.0
		for k := range dates {
			var draws models.Vector
			worst = math.Inf(1)
			for i := range assets {
				draws[i] = random.NormFloat64()
				move := 0.0
				for j := range i + 1 {
					move += factor[i][j] * draws[j]
				}
				spots[i] *= math.Exp(means[k][i] + stdDevs[k][i]*move)
				for _, dividend := range dates[k].dividends {
					spots[i] = dividend.After(spots[i])
				}
				worst = min(worst, spots[i]/note.InitialSpots[i])
			}
			hit = hit || (dates[k].watched && worst <= note.KnockIn.Level)
			o := &dates[k].observation
			if o.Pays && worst >= o.CouponLevel {
				paid, missed = paid+discounts[k]*(o.Coupon+missed), 0
			} else if o.Pays && note.Memory {
				missed += o.Coupon
			}
			if o.Calls && worst >= o.CallLevel {
				return paid + discounts[k]*(1+o.CallCoupon)
			}
		}
		if hit {
			return paid + discounts[len(dates)-1]*min(worst/note.PutStrike, 1)
		}
		return paid + discounts[len(dates)-1]*(1+note.FinalCoupon)
	}
	count := max(math.Floor(effort.Updates/float64(len(dates)*assets)), 1000)
	var sum, squares float64
	for range int(count) {
		paid := note.Notional * path()
		sum, squares = sum+paid, squares+paid*paid
	}
	mean := sum / count
	// The second term is for outcomes too rare to have been drawn.
	spread := 4*math.Sqrt(max(squares/count-mean*mean, 0)/count) + 5*note.Notional/count
	return Truth{Valuation: models.Valuation{Price: mean}, Errors: models.Valuation{Price: spread}}
}
