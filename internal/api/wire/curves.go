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
func curve[T any](r *reader, list field, shape shapeOf[T], fields func(*T) (*curvePoint, field), read func(f field, time float64) float64) (models.Curve, []quotedPoint) {
	if !r.list(list, 1) {
		return nil, nil
	}
	before := len(r.faults)
	points := make([]quotedPoint, 0, list.Len())
	objects(r, list, shape, func(_ int, item *T) {
		at, value := fields(item)
		when, dated := r.either(at.Time, at.Date)
		time := r.time(when, dated)
		points = append(points, quotedPoint{models.CurvePoint{Time: time, Value: read(r.need(value), time)}, when, value})
	})
	slices.SortStableFunc(points, func(a, b quotedPoint) int { return cmp.Compare(a.Time, b.Time) })
	sorted := make(models.Curve, len(points))
	for i, point := range points {
		if sorted[i] = point.CurvePoint; i > 0 && point.Time == points[i-1].Time {
			r.fail(point.time, models.CodeInvalidValue, "is %g, as in an earlier point; give each time once", point.Time)
		}
	}
	if len(r.faults) > before || r.full() {
		return nil, nil
	}
	return sorted, points
}

// checkExtension refuses a curve whose last forward, continued to expiry, takes its value out of range.
func (r *reader) checkExtension(list field, points models.Curve, expiry, atExpiry, largest float64) {
	if expiry > points[len(points)-1].Time && math.Abs(atExpiry) > largest*(1+roundingSlack) {
		r.fail(list, models.CodeOutOfRange, "reaches %s at expiry, as its last forward continues, and must stay within %s; add a point at expiry",
			shown(atExpiry), shown(largest))
	}
}

func (r *reader) rateCurve(list field, expiry float64) models.Curve {
	rates, points := curve(r, list, ratePointShape, func(p *ratePoint) (*curvePoint, field) { return &p.curvePoint, p.Rate },
		func(f field, _ float64) float64 { return r.number(f) })
	if rates != nil {
		r.checkExtension(list, rates, expiry, (&models.Market{RateCurve: rates}).Interest(expiry)/expiry, points[0].value.high)
	}
	return rates
}

// yieldCurve admits a yield above 1 while yield * time is not, as quotes on expiry day can imply one.
func (r *reader) yieldCurve(list field, expiry float64) models.Curve {
	yields, _ := curve(r, list, yieldPointShape, func(p *yieldPoint) (*curvePoint, field) { return &p.curvePoint, p.Yield },
		func(f field, time float64) float64 {
			if !(math.Abs(peek(f))*time > 1+roundingSlack) {
				f = f.under(shortYield)
			}
			return r.number(f)
		})
	if yields != nil {
		r.checkExtension(list, yields, expiry, (&models.Market{RateCurve: yields}).Interest(expiry)/expiry, max(1, 1/expiry))
	}
	return yields
}

func (r *reader) volatilityCurve(list field, expiry float64) models.Model {
	volatilities, points := curve(r, list, volatilityPointShape, func(p *volatilityPoint) (*curvePoint, field) { return &p.curvePoint, p.Volatility },
		func(f field, time float64) float64 { return r.volatilityOver(f, min(time, expiry)) })
	if volatilities == nil {
		return nil
	}
	for i, later := range points[1:] {
		earlier := points[i]
		least := earlier.Value * math.Sqrt(earlier.Time/later.Time)
		if later.Value < least*(1-roundingSlack) {
			r.fail(later.value, models.CodeInvalidValue, "makes total variance fall from time %g to time %g, which is an arbitrage; it must be at least %s",
				earlier.Time, later.Time, shown(least))
		}
	}
	model := &models.BlackScholes{Curve: volatilities}
	r.checkExtension(list, volatilities, expiry, math.Sqrt(model.Variance(expiry)/expiry), models.HighestVolatility(expiry))
	return model
}

func (r *reader) surface(f field, _ float64) models.Model {
	if !r.is(f, jsonio.Object) {
		return nil
	}
	var s localVolatility
	surfaceShape.open(f.Value, &s)
	axis, dated := r.either(s.Times, s.Dates)
	times, spots := r.axis(axis, dated, 2), r.axis(r.need(s.Spots), false, 1)
	var values [][]float64
	if rows := r.need(s.Values); r.oneEach(rows, len(times), "time") && r.list(rows, 1) {
		values = make([][]float64, rows.Len())
		for i, row := range rows.items {
			if r.oneEach(row, len(spots), "spot") {
				values[i] = r.numbers(row)
			}
		}
	}
	if r.finish(f.Value, surfaceShape.Shape); r.err() != nil {
		return nil
	}
	return models.NewSurface(times, spots, values)
}

// axis reads ascending knots, of which each may come that often.
func (r *reader) axis(list field, dated bool, often int) []float64 {
	if !r.list(list, 1) {
		return nil
	}
	knots := make([]float64, list.Len())
	for i, item := range list.items {
		switch knots[i] = r.time(item, dated); {
		case i > 0 && knots[i] < knots[i-1], often == 1 && i > 0 && knots[i] == knots[i-1]:
			r.fail(item, models.CodeInvalidValue, "must be above the one before it, which is %g", knots[i-1])
		case i >= often && knots[i] == knots[i-often]:
			r.fail(item, models.CodeInvalidValue, "comes a third time; a time may come twice, for a jump")
		}
	}
	return knots
}
