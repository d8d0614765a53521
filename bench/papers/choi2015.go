package main

import (
	"fmt"
	"math"

	"boundless/internal/engine/papers/splitting"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

var (
	choiCorrelations = []float64{0.2, 0.5, 0.8}
	choiBoundaries   = []string{models.BoundaryLinear, models.BoundaryPayoffConsistent}
)

// choiGrid is the paper's grid of a row, in which h is halved from 2 and N doubled from 180.
func choiGrid(row int, boundary string) (label string, grid models.Grid) {
	grid = models.Grid{Step: math.Ldexp(2, -row), TimeSteps: 180 << row, Boundary: boundary}
	return fmt.Sprintf("`%s`, %g", boundary, grid.Step), grid
}

// choiTable lays out Table 1 or 2: three rows for each boundary, and three columns for each domain.
func choiTable(printed [6]string, measure func(*models.Request) float64) *table {
	t := newTable("boundary, h", "L = 160, ρ = 0.2", "0.5", "0.8", "L = 300, ρ = 0.2", "0.5", "0.8")
	for row, figures := range printed {
		label, grid := choiGrid(row%3, choiBoundaries[row/3])
		var values []float64
		for _, grid.Domain = range []float64{160, 300} {
			for _, correlation := range choiCorrelations {
				values = append(values, measure(maxCall(models.SchemeSplitting, 2, correlation, 1, grid)))
			}
		}
		t.pair(label, figures, values...)
	}
	return t
}

// ChoiErrors reruns Table 1.
func (l *lab) ChoiErrors() *table {
	return choiTable([6]string{
		"2.3930545 5.8624586 15.3996467 0.0422851 0.0409698 0.0612859",
		"2.2371132 5.9692506 18.3127686 0.0501792 0.0477070 0.0763009",
		"2.1712868 6.2847185 22.6034383 0.0530512 0.0501025 0.1011170",
		"1.2460393 1.2238070 0.9422444 0.0413479 0.0406781 0.0420729",
		"1.2936015 1.2443000 0.9134185 0.0491920 0.0478605 0.0474969",
		"1.3589632 1.3003881 0.9505281 0.0520435 0.0505581 0.0495902",
	}, l.choiRMSE)
}

// choiRMSE measures against choiFormula over the nodes from 70 to 130. The engine
// reads one node of a solve, so this runs the scheme's plan itself.
func (l *lab) choiRMSE(request *models.Request) float64 {
	var space scheme.Workspace
	space.Begin(l.ctx)
	axes, values, err := splitting.Surface(&space, scheme.NewProblem(request))
	l.note(request, err)
	var sum, count float64
	for index, value := range values {
		x, y := axes[0][index/len(axes[1])], axes[1][index%len(axes[1])]
		if min(x, y) >= 70 && max(x, y) <= 130 {
			sum, count = sum+math.Pow(value-l.choiFormula(*request, x, y), 2), count+1
		}
	}
	return math.Sqrt(sum / count)
}

// choiFormula is the closed form as the paper's listing has it: the price at a
// rate of 0, but with the term in the strike discounted.
func (l *lab) choiFormula(request models.Request, x, y float64) float64 {
	discount := math.Exp(-request.Market.Rate * request.Contract.Expiry)
	request.Market = *request.Market.Clone()
	request.Market.Rate, request.Market.Assets[0].Spot, request.Market.Assets[1].Spot = 0, x, y
	form := l.exact(&request)
	shares := x*form.Greeks.Deltas[0] + y*form.Greeks.Deltas[1]
	return shares - discount*(shares-form.Price)
}

// ChoiPrices reruns Table 2.
func (l *lab) ChoiPrices() *table {
	return choiTable([6]string{
		"21.37668 17.94798 10.18170 22.12432 20.33081 17.77331",
		"21.43003 17.87647 8.55308 22.13635 20.34217 17.77218",
		"21.45117 17.72268 6.21900 22.14078 20.34659 17.76964",
		"21.66787 19.80599 17.34698 22.12405 20.33106 17.78158",
		"21.65211 19.80128 17.35894 22.13609 20.34248 17.78379",
		"21.62693 19.77727 17.33704 22.14052 20.34700 17.78652",
	}, func(request *models.Request) float64 { return l.price(request).Price })
}

// byCorrelation measures a call on the maximum at each of the paper's correlations.
func byCorrelation(assets int, grid models.Grid, measure func(*models.Request) float64) (values []float64) {
	for _, correlation := range choiCorrelations {
		values = append(values, measure(maxCall(models.SchemeSplitting, assets, correlation, 1, grid)))
	}
	return values
}

// ChoiReferences checks the exact prices of Tables 2 and 3.
func (l *lab) ChoiReferences() *table {
	t := newTable("exact price", "ρ = 0.2", "0.5", "0.8")
	t.pair("two assets", "22.08152 20.28972 17.73092",
		byCorrelation(2, models.Grid{}, func(request *models.Request) float64 { return l.exact(request).Price })...)
	t.extra("", "r left out", "0.12345",
		byCorrelation(2, models.Grid{}, func(request *models.Request) float64 { return l.choiFormula(*request, 100, 100) })...)
	t.pair("three assets", "28.6121 25.1121 20.5212", byCorrelation(3, models.Grid{}, func(request *models.Request) float64 {
		request.Method = models.Method{Tolerance: 2e-5}
		return l.price(request).Price
	})...)
	return t
}

// ChoiThreeAssets reruns Table 3.
func (l *lab) ChoiThreeAssets() *table {
	t := newTable("boundary, h", "ρ = 0.2", "0.5", "0.8")
	for row, printed := range [...]string{
		"27.847160 24.326417 27.432632", "28.184661 24.903289 38.654425",
		"27.861416 24.230621 19.353496", "28.188749 24.599627 19.849670",
	} {
		if l.quick && row%2 == 1 {
			continue
		}
		label, grid := choiGrid(row%2, choiBoundaries[row/2])
		grid.Domain = 200
		t.pair(label, printed, byCorrelation(3, grid, func(request *models.Request) float64 { return l.price(request).Price })...)
	}
	return t
}

// ChoiPowered reruns the figures of section 3.2.
func (l *lab) ChoiPowered() *table {
	request := func(boundary string) *models.Request {
		return oneAsset(models.SchemeSplitting, powered, 1, models.Grid{Step: 1, TimeSteps: 3600, Domain: 150, Boundary: boundary})
	}
	linear, consistent := request(models.BoundaryLinear), request(models.BoundaryPayoffConsistent)
	t := newTable("", "`linear`", "`payoff_consistent`", "exact")
	t.pair("price", "534.590510 675.032810 676.758118", l.price(linear).Price, l.price(consistent).Price, l.exact(linear).Price)
	return t
}
