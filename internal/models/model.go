package models

// Model is the law by which a market moves. A scheme lists the models that it
// solves, and the engine refuses every other.
type Model interface {
	// Name is the model's name in the API.
	Name() string
	// Deterministic reports whether nothing is random from now to expiry.
	Deterministic(expiry float64) bool
	// Volatility is that of an asset's log today, at this spot.
	Volatility(asset int, spot float64) float64
	// Correlation is that of two assets' logs, and 1 for an asset with itself.
	Correlation(i, j int) float64
	// StdDev is the typical standard deviation of an asset's log at expiry, from this spot.
	StdDev(asset int, spot, expiry float64) float64
	// Bumped moves the parameter by which a vega or a correlation Greek is the
	// derivative. It reports false if that comes near the edge of the valid
	// models, where a central difference would mislead.
	Bumped(by Quantity, shift float64) (Model, bool)
	// Shifted moves every volatility by that much, though not below 0.
	Shifted(shift float64) Model
	// Aged returns the model as it stands in that many years, with its curves fixed in calendar time.
	Aged(years float64) Model
}

// Diffusion is a model whose volatility is a known function of time and spot.
type Diffusion interface {
	Model
	// Variance is the total variance of the first asset's log from now to t, and
	// ForwardVariance its slope just after t. Under local volatility both are upper bounds.
	Variance(t float64) float64
	ForwardVariance(t float64) float64
}

// The models' names in the API.
const (
	ModelBlackScholes    = "black_scholes"
	ModelLocalVolatility = "local_volatility"
	ModelFractional      = "fractional_order"
)

// Fractional is the time-fractional form of a diffusion on one asset.
type Fractional struct {
	Diffusion
	// Order is the alpha of the Caputo derivative, in (0, 1].
	Order float64
}

// Name implements Model.
func (Fractional) Name() string { return ModelFractional }

// Deterministic implements Model. Below order 1 the clock itself is random.
func (f Fractional) Deterministic(expiry float64) bool {
	return f.Order == 1 && f.Diffusion.Deterministic(expiry)
}

// Bumped implements Model.
func (f Fractional) Bumped(by Quantity, shift float64) (Model, bool) {
	bumped, inside := f.Diffusion.Bumped(by, shift)
	return Fractional{bumped.(Diffusion), f.Order}, inside
}

// Shifted implements Model.
func (f Fractional) Shifted(shift float64) Model {
	return Fractional{f.Diffusion.Shifted(shift).(Diffusion), f.Order}
}

// shiftedVolatility takes what rounding leaves of a volatility that the shift cancels for 0.
func shiftedVolatility(volatility, shift float64) float64 {
	if volatility+shift <= 1e-12*volatility {
		return 0
	}
	return volatility + shift
}

// Aged implements Model.
func (f Fractional) Aged(years float64) Model {
	return Fractional{f.Diffusion.Aged(years).(Diffusion), f.Order}
}
