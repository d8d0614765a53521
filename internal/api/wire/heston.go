package wire

import (
	"math"

	"boundless/internal/api/jsonio"
	"boundless/internal/models"
)

type heston struct {
	Variance             field `json:"variance"               validate:"gte=0,lte=25"`
	LongRunVariance      field `json:"long_run_variance"      validate:"gte=0,lte=25"`
	MeanReversion        field `json:"mean_reversion"         validate:"gte=0,lte=1000"`
	VolatilityOfVariance field `json:"volatility_of_variance" validate:"gte=0,lte=20"`
	Correlation          field `json:"correlation"            validate:"gte=-1,lte=1" unit:"correlation"`
}

var hestonShape = describe[heston]("Heston", "")

func (r *reader) heston(f field, _ float64) models.Model {
	if r.question == Chain {
		r.fail(f, models.CodeNotApplicable, "does not apply to a chain, whose volatilities are those of Black-Scholes; leave it out")
		return nil
	}
	if !r.is(f, jsonio.Object) {
		return nil
	}
	var h heston
	hestonShape.open(f.Value, &h)
	model := models.Heston{
		V0: r.variance(h.Variance), Theta: r.variance(h.LongRunVariance),
		Kappa: r.required(h.MeanReversion), Xi: r.required(h.VolatilityOfVariance), Rho: r.required(h.Correlation),
	}
	r.finish(f.Value, hestonShape.Shape)
	return model
}

// variance reads one, and warns where it is more likely a percentage.
func (r *reader) variance(f field) float64 {
	variance := r.required(f)
	if variance >= 4 {
		r.warn(models.WarnLooksLikePercent, "%s is read as the square of a volatility of %.4g%%; for 20%% write 0.04", f.Pointer(), 100*math.Sqrt(variance))
	}
	return variance
}
