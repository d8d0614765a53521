package wire

import (
	"cmp"
	"math"
	"slices"

	"boundless/internal/api/jsonio"
	"boundless/internal/models"
)

// quotedPoint is a curve's point, with its fields in the request.
type quotedPoint struct {
	models.CurvePoint
	time, value field
}

// curve reads a curve's points in order of time. Both results are nil after any fault.
func curve[T any](r *reader, list field, shape shapeOf[T], fields func(*T) (*curvePoint, field)) (models.Curve, []quotedPoint) {
	if !r.list(list, 1) {
		return nil, nil
	}
	before := len(r.faults)
	points := make([]quotedPoint, 0, list.Len())
	objects(r, list, shape, func(_ int, item *T) {
		at, value := fields(item)
		points = append(points, quotedPoint{models.CurvePoint{Time: r.required(at.Time), Value: r.required(value)}, at.Time, value})
	})
	slices.SortStableFunc(points, func(a, b quotedPoint) int { return cmp.Compare(a.Time, b.Time) })
	sorted := make(models.Curve, len(points))
	for i, point := range points {
		if sorted[i] = point.CurvePoint; i > 0 && point.Time == points[i-1].Time {
			r.fail(point.time, "is %g, as in an earlier point; give each time once", point.Time)
		}
	}
	if len(r.faults) > before || r.full() {
		return nil, nil
	}
	return sorted, points
}

// checkExtension refuses a curve whose last forward, continued to expiry, takes its value out of range.
func (r *reader) checkExtension(list field, atExpiry float64, within *rule) {
	if math.Abs(atExpiry) > within.high*(1+roundingSlack) {
		r.fail(list, "reaches %s at expiry, as its last forward continues, and must stay %s; add a point at expiry",
			shown(atExpiry), within.interval())
	}
}

func (r *reader) rateCurve(list field, expiry float64) models.Curve {
	rates, points := curve(r, list, ratePointShape, func(p *ratePoint) (*curvePoint, field) { return &p.curvePoint, p.Rate })
	if rates != nil {
		r.checkExtension(list, (&models.Market{RateCurve: rates}).Interest(expiry)/expiry, points[0].value.rule)
	}
	return rates
}

func (r *reader) volatilityCurve(list field, expiry float64) models.Model {
	volatilities, points := curve(r, list, volatilityPointShape, func(p *volatilityPoint) (*curvePoint, field) { return &p.curvePoint, p.Volatility })
	if volatilities == nil {
		return nil
	}
	for i, later := range points[1:] {
		earlier := points[i]
		least := earlier.Value * math.Sqrt(earlier.Time/later.Time)
		if later.Value < least*(1-roundingSlack) {
			r.fail(later.value, "makes total variance fall from time %g to time %g, which is an arbitrage; it must be at least %s",
				earlier.Time, later.Time, shown(least))
		}
	}
	model := &models.BlackScholes{Curve: volatilities}
	r.checkExtension(list, math.Sqrt(model.Variance(expiry)/expiry), points[0].value.rule)
	return model
}

func (r *reader) surface(f field, _ float64) models.Model {
	if !r.is(f, jsonio.Object) {
		return nil
	}
	var s localVolatility
	surfaceShape.open(f.Value, &s)
	times, spots := r.axis(r.need(s.Times)), r.axis(r.need(s.Spots))
	var values [][]float64
	if rows := r.need(s.Values); r.oneEach(rows, len(times), "time") && r.list(rows, 1) {
		values = make([][]float64, rows.Len())
		for i, row := range rows.items {
			if r.oneEach(row, len(spots), "spot") {
				values[i] = r.numbers(row)
			}
		}
	}
	if r.finish(f.Value, surfaceShape.Shape); r.faults != nil {
		return nil
	}
	return models.NewSurface(times, spots, values)
}

func (r *reader) axis(list field) []float64 {
	knots := r.numbers(list)
	for i, item := range list.items {
		if i > 0 && knots != nil && knots[i] <= knots[i-1] {
			r.fail(item, "must be above the one before it, which is %g", knots[i-1])
		}
	}
	return knots
}
