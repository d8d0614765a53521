package scheme

// Feature is something beyond a European payoff at constant parameters.
type Feature string

// The features, named as in /v1/schemes.
const (
	American        Feature = "american"
	Bermudan        Feature = "bermudan"
	Barrier         Feature = "barrier"
	BarrierWindow   Feature = "barrier_window"
	Dividends       Feature = "dividends"
	RateCurve       Feature = "rate_curve"
	YieldCurve      Feature = "dividend_yield_curve"
	VolatilityCurve Feature = "volatility_curve"
)

// OneAssetFeatures returns those that the cone and implicit both have.
func OneAssetFeatures() []Feature {
	return []Feature{American, Bermudan, Barrier, Dividends, RateCurve, YieldCurve, VolatilityCurve}
}

// Info describes a scheme to users. The engine refuses whatever it does not list.
type Info struct {
	Name string
	// Summary is a sentence on what the scheme is for.
	Summary string
	// Papers are the keys of the papers that it implements, such as jeong-2018.
	Papers []string
	Covers []Coverage
}

// Coverage is what a scheme prices on one number of assets.
type Coverage struct {
	Assets int
	// Models and Payoffs are names in the API.
	Models, Payoffs []string
	Features        []Feature
	// GridFields are the fields of method.grid that it takes.
	GridFields []string
	// Exclusions say in words which combinations of the above Plan refuses.
	Exclusions []string
	// Ladder is true if one solve can serve several Problem.Spots.
	Ladder bool
}

// Payoffs returns the names of all payoffs on that many assets.
func Payoffs(assets int) []string {
	if assets == 1 {
		return []string{"vanilla", "cash_or_nothing", "asset_or_nothing", "power", "powered", "custom"}
	}
	return []string{"max", "min", "basket", "cash_or_nothing"}
}
