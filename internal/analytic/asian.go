package analytic

import (
	"math"

	"boundless/internal/models"
)

// fixingWork is about the time that one fixing adds to Price, in nanoseconds.
const fixingWork = 60

// hasAsianFormula reports whether the average is lognormal.
func hasAsianFormula(asian models.Asian, market *models.Market) bool {
	return asian.Geometric && market.Model.Name() == models.ModelBlackScholes && !market.Assets[0].HasCashDividend()
}

// geometricAsian is Black's formula on the average (Kemna and Vorst, 1990), or on its ratio to the final spot.
func geometricAsian(asian models.Asian, market *models.Market, expiry float64) (models.Valuation, error) {
	if !hasAsianFormula(asian, market) {
		return models.Valuation{}, noClosedForm("an arithmetic average")
	}
	spot, law := market.Assets[0].Spot, asian.GeometricLaw(market, expiry)
	// The numeraire holds that power of the spot.
	side, strike, logNumeraire, power := float64(asian.Side), asian.Strike, -market.Interest(expiry), 0.0
	if asian.AverageStrike {
		side, strike, logNumeraire, power = -side, spot, logNumeraire+market.LogForward(expiry), 1
	}
	forward, paid := spot*math.Exp(logNumeraire+law.Level+law.Growth), strike*math.Exp(logNumeraire)

	// first and second are F dV/dF and F^2 d2V/dF2, by the forward F.
	var price, first, second float64
	if stdDev := math.Sqrt(law.Variance); stdDev >= smallestStdDev {
		d := (math.Log(spot/strike)+law.Level+law.Growth)/stdDev + stdDev/2
		first, second = side*forward*cumulative(side*d), forward*density(d)/stdDev
		price = first - side*paid*cumulative(side*(d-stdDev))
	} else if side*(forward-paid) > 0 {
		price, first = side*(forward-paid), side*forward
	}

	g := models.Greeks{Known: (models.SpotGreeks | models.ParameterGreeks) & market.Greeks()}
	g.Deltas[0] = (power*price + law.Power*first) / spot
	g.Gammas[0][0] = law.Power * ((2*power-1+law.Power)*first + law.Power*second) / spot / spot
	g.Theta = market.Theta(&models.Vector{spot}, price, &g)
	g.Vegas[0] = first*law.GrowthByVolatility + second*law.VarianceByVolatility/2
	g.DividendRho, g.Rho = -first*law.GrowthByCarry-power*expiry*price, -expiry*price
	if !market.Assets[0].Future {
		g.Rho -= g.DividendRho
	}
	return models.Valuation{Price: price, Greeks: g}, nil
}
