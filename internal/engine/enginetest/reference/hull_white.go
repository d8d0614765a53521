package reference

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/integrate/quad"

	"boundless/internal/models"
)

// bondOption values an option on a bond under Hull-White by quadrature from date to date, with no
// grid of differences. The state x is the short rate less today's forward for that time, and each
// step takes the bond that matures at its end as the unit of money.
func bondOption(request *models.Request) (truth Truth) {
	price := func(m *models.Market) float64 { return rollBack(&request.Contract, m, 10) }
	truth.Price = price(&request.Market)
	truth.Errors.Price = math.Abs(truth.Price-rollBack(&request.Contract, &request.Market, 8)) + 1e-12*request.Contract.Payoff.Size(nil, 0)
	for q := range (request.Greeks & (models.Vega | models.Rho)).Quantities(1) {
		wide, narrow := slope(request, q, 4e-3, price), slope(request, q, 2e-3, price)
		truth.set(q, (4*narrow-wide)/3, math.Abs(narrow-wide))
	}
	return truth
}

// rollBack takes so many Gauss points on each panel.
func rollBack(contract *models.Contract, market *models.Market, points int) float64 {
	const reach = 8.0 // standard deviations
	bond, model := contract.Payoff.(models.Bond), market.Model.(models.HullWhite)
	a := max(model.MeanReversion, 1e-30)
	loading := func(years float64) float64 { return -math.Expm1(-a*years) / a }
	variance := func(years float64) float64 { return model.Sigma * model.Sigma * loading(2*years) / 2 }
	// zero returns the price at t of 1 paid at maturity.
	zero := func(t, maturity float64) func(x float64) float64 {
		b := loading(maturity - t)
		logPrice := market.Interest(t) - market.Interest(maturity) - b*b*variance(t)/2
		return func(x float64) float64 { return math.Exp(logPrice - b*x) }
	}
	times := slices.Compact(slices.Concat([]float64{0}, contract.ExerciseTimes, []float64{contract.Expiry}))
	maturity := max(contract.Expiry, bond.CashFlows[len(bond.CashFlows)-1].Time)
	nodes, weights := make([]float64, points), make([]float64, points)
	quad.Legendre{}.FixedLocations(nodes, weights, 0, 1)
	slices.Sort(nodes) // the weights are symmetric

	held, width := func(float64) float64 { return 0 }, math.Inf(1)
	for k := len(times) - 1; k > 0; k-- {
		t, gap := times[k], times[k]-times[k-1]
		var amounts []float64
		var prices []func(float64) float64
		for _, flow := range bond.CashFlows {
			if flow.Time > t*(1+1e-12) {
				amounts, prices = append(amounts, flow.Amount), append(prices, zero(t, flow.Time))
			}
		}
		taken := func(x float64) (worth float64) {
			for j, price := range prices {
				worth += amounts[j] * price(x)
			}
			return float64(bond.Side) * (worth - bond.Strike)
		}
		stdDev := math.Sqrt(variance(gap))
		end := reach*math.Sqrt(variance(t)) + variance(t)*(loading(maturity-t)+loading(t))
		edges := panels(end, 2*min(stdDev, width), func(x float64) bool { return taken(x) > held(x) })
		var states, masses []float64
		for i, right := range edges[1:] {
			for j, node := range nodes {
				x := edges[i] + node*(right-edges[i])
				states, masses = append(states, x), append(masses, weights[j]*(right-edges[i])*max(taken(x), held(x)))
			}
		}
		discount, pull, keep := zero(times[k-1], t), loading(gap)*variance(times[k-1]), math.Exp(-a*gap)
		band := reach*stdDev + stdDev*stdDev*loading(maturity-t)
		width, held = stdDev/keep, func(x float64) (sum float64) {
			mean := keep * (x + pull)
			for i := sort.SearchFloat64s(states, mean-band); i < len(states) && states[i] < mean+band; i++ {
				z := (states[i] - mean) / stdDev
				sum += masses[i] * math.Exp(-z*z/2)
			}
			return discount(x) * sum / (stdDev * math.Sqrt(2*math.Pi))
		}
	}
	return held(0)
}

// panels cuts the states from -end to end into parts of at most that width, and again wherever the holder's choice changes.
func panels(end, width float64, exercises func(x float64) bool) []float64 {
	count := math.Ceil(2 * end / width)
	edges, was := []float64{-end}, exercises(-end)
	for i := 1.0; i <= count; i++ {
		low, right := edges[len(edges)-1], end*(2*i/count-1)
		if exercises(right) != was {
			for high := right; high-low > 1e-9*width; {
				if middle := (low + high) / 2; exercises(middle) == was {
					low = middle
				} else {
					high = middle
				}
			}
			edges, was = append(edges, low), !was
		}
		edges = append(edges, right)
	}
	return edges
}
