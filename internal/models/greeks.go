package models

import (
	"fmt"
	"iter"
	"math"
	"math/bits"
)

// GreekSet is a set of sensitivities.
type GreekSet uint16

// The sensitivities. Correlation exists only with several assets, and those after it only with one.
const (
	Delta GreekSet = 1 << iota
	Gamma
	Theta
	Vega
	Rho
	Correlation
	Vanna
	Volga
	Charm
	DividendRho
	Decay

	// UsualGreeks are those that a request gets unless it names some.
	UsualGreeks = Delta | Gamma | Theta | Vega | Rho | Correlation
	AllGreeks   = UsualGreeks | Vanna | Volga | Charm | DividendRho | Decay
	// SpotGreeks come from the value around today's spots.
	SpotGreeks = Delta | Gamma | Theta
	// ParameterGreeks are first derivatives by a volatility, a rate, a yield or a correlation.
	ParameterGreeks = Vega | Rho | Correlation | DividendRho
)

// GreekNames are the names in the API, in the order of the bits.
var GreekNames = []string{"delta", "gamma", "theta", "vega", "rho", "correlation", "vanna", "volga", "charm", "dividend_rho", "decay"}

// Has reports whether the set holds any of these.
func (s GreekSet) Has(these GreekSet) bool { return s&these != 0 }

// Quantity names one number of an answer: a Greek in the assets I <= J, as far
// as it has any. The zero Quantity is the price.
type Quantity struct {
	Greek GreekSet
	I, J  int
}

func (q Quantity) String() string {
	if q.Greek == 0 {
		return "price"
	}
	name := GreekNames[bits.TrailingZeros16(uint16(q.Greek))]
	if q.J > 0 {
		return fmt.Sprintf("%s[%d][%d]", name, q.I, q.J)
	}
	return name
}

// Order is how many derivatives in the spot the quantity is worth, in its feel for a narrow feature.
func (q Quantity) Order() float64 {
	switch {
	case q.Greek == Charm:
		return 3
	case q.Greek.Has(Gamma | Theta | Vanna | Volga):
		return 2
	}
	return 1
}

// Quantities yields each distinct number of these Greeks on that many assets.
func (s GreekSet) Quantities(assets int) iter.Seq[Quantity] {
	return func(yield func(Quantity) bool) {
		for rest := s; rest != 0; rest &= rest - 1 {
			greek := rest & -rest
			for j := range assets {
				for i := range j + 1 {
					exists := j == 0
					switch greek {
					case Delta, Vega:
						exists = i == j
					case Gamma:
						exists = true
					case Correlation:
						exists = i < j
					}
					if exists && !yield(Quantity{greek, i, j}) {
						return
					}
				}
			}
		}
	}
}

// Greeks are plain derivatives of the price. With one asset, read index 0.
type Greeks struct {
	// Known says which of the fields hold a value.
	Known  GreekSet
	Deltas Vector
	Gammas Matrix
	// Theta is dV/dt per year, with all dates, curves and surfaces fixed in calendar time.
	Theta float64
	// Vegas and Rho are per 1.00 of volatility and of rate.
	Vegas Vector
	Rho   float64
	// Correlations[i][j] is the change per 1.00 of the correlation of assets i and j.
	Correlations Matrix
	// Vanna and Volga are the slopes of delta and vega by volatility, and Charm that of delta by time.
	Vanna, Volga, Charm float64
	// DividendRho is per 1.00 of yield. Decay is the change in value over the next calendar day, at the same spot.
	DividendRho, Decay float64
}

func (g *Greeks) field(greek GreekSet, i, j int) *float64 {
	switch greek {
	case Delta:
		return &g.Deltas[i]
	case Gamma:
		return &g.Gammas[i][j]
	case Theta:
		return &g.Theta
	case Vega:
		return &g.Vegas[i]
	case Rho:
		return &g.Rho
	case Correlation:
		return &g.Correlations[i][j]
	case Vanna:
		return &g.Vanna
	case Volga:
		return &g.Volga
	case Charm:
		return &g.Charm
	case DividendRho:
		return &g.DividendRho
	default:
		return &g.Decay
	}
}

// At returns one number.
func (g *Greeks) At(q Quantity) float64 { return *g.field(q.Greek, q.I, q.J) }

// Set writes one number, on both sides of a matrix, and marks its Greek as known.
func (g *Greeks) Set(q Quantity, value float64) {
	g.Known |= q.Greek
	*g.field(q.Greek, q.I, q.J), *g.field(q.Greek, q.J, q.I) = value, value
}

// Valuation is a price with its Greeks.
type Valuation struct {
	Price  float64
	Greeks Greeks
}

// Finite reports whether the price and every known Greek are.
func (v *Valuation) Finite(assets int) bool {
	for q := range v.Greeks.Known.Quantities(assets) {
		if !Finite(v.Greeks.At(q)) {
			return false
		}
	}
	return Finite(v.Price)
}

// Finite reports whether x is neither infinite nor NaN.
func Finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
