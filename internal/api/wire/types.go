package wire

// The wire types list every field that a request can hold. Their tags are:
//
//	json      the field's name
//	validate  the range of its number, or after "dive" of each number in its list;
//	          for a date, the range of its years from the valuation date
//	unit      the hint for a number above that range: see unitHints
//	scope     the refusal where the field has no meaning: see scopes
//	twin      the field that takes the same time as a date
//	initials  set if a choice may be given by its first letter
//	advice    ends the refusal of a wrong choice
//
// The ranges are far wider than any market's, and narrow enough that products
// and squares of the numbers stay within float64. Rules across fields are code.

type priceRequest struct {
	ID         field `json:"id"`
	Option     field `json:"option"`
	Market     field `json:"market"`
	Greeks     field `json:"greeks"`
	GreekUnits field `json:"greek_units"`
	Method     field `json:"method"`
	Compare    field `json:"compare"`
}

type impliedRequest struct {
	priceRequest
	Price field `json:"price" validate:"gte=-1e100,lte=1e100"`
}

type ladderRequest struct {
	priceRequest
	Spots field `json:"spots" validate:"dive,gte=1e-30,lte=1e30"`
}

type convergenceRequest struct {
	priceRequest
	Levels field `json:"levels" validate:"gte=2,lte=16"`
}

type batchRequest struct {
	Requests field `json:"requests"`
}

type option struct {
	Payoff           field `json:"payoff"`
	Type             field `json:"type"           initials:"yes"                          scope:"notCustom" advice:"exercise and payoff take the other terms"`
	Strike           field `json:"strike"         validate:"gte=0,lte=1e100"              scope:"notCustom"`
	Strikes          field `json:"strikes"        validate:"dive,gte=0,lte=1e100"         scope:"applies only to the max, min and cash_or_nothing payoffs"`
	Cash             field `json:"cash"           validate:"gt=0,lte=1e100"               scope:"applies only to the cash_or_nothing payoff"`
	Power            field `json:"power"          validate:"gt=0,lte=100"                 scope:"applies only to the power and powered payoffs"`
	Weights          field `json:"weights"        validate:"dive,gte=-1e30,lte=1e30"      scope:"applies only to the basket payoff"`
	Points           field `json:"points"                                                 scope:"applies only to the custom payoff"`
	CashFlows        field `json:"cash_flows"                                             scope:"applies only to the bond payoff"`
	Average          field `json:"average"                                                scope:"asian"`
	FixingTimes      field `json:"fixing_times"   validate:"dive,gte=0,lte=100"           unit:"years" twin:"fixing_dates" scope:"asian"`
	FixingDates      field `json:"fixing_dates"   validate:"dive,gte=0,lte=100"           scope:"asian"`
	FixingCount      field `json:"fixing_count"   validate:"gte=0,lte=1e9"                scope:"asian"`
	PastFixings      field `json:"past_fixings"   validate:"dive,gte=1e-30,lte=1e30"      scope:"asian"`
	Expiry           field `json:"expiry"         validate:"gte=0,lte=100"                unit:"years" twin:"expiry_date"`
	ExpiryDate       field `json:"expiry_date"    validate:"gte=0,lte=100"`
	Exercise         field `json:"exercise"       initials:"yes"`
	ExerciseTimes    field `json:"exercise_times" validate:"dive,gte=0,lte=100"           unit:"years" twin:"exercise_dates" scope:"bermudan"`
	ExerciseDates    field `json:"exercise_dates" validate:"dive,gte=0,lte=100"           scope:"bermudan"`
	ExerciseFrom     field `json:"exercise_from"  validate:"gte=0,lte=100"                unit:"years" twin:"exercise_from_date" scope:"american"`
	ExerciseFromDate field `json:"exercise_from_date" validate:"gte=0,lte=100"            scope:"american"`
	Barrier          field `json:"barrier"                                                scope:"oneAsset"`
	Notional         field `json:"notional"       validate:"gte=1e-30,lte=1e30"          scope:"note"`
	InitialSpots     field `json:"initial_spots"  validate:"dive,gte=1e-30,lte=1e30"     scope:"note"`
	Observations     field `json:"observations"                                           scope:"note"`
	Memory           field `json:"memory"                                                 scope:"note"`
	MissedCoupons    field `json:"missed_coupons" validate:"gte=0,lte=5"                  unit:"coupon" scope:"note"`
	KnockIn          field `json:"knock_in"                                               scope:"note"`
	PutStrike        field `json:"put_strike"     validate:"gte=1e-6,lte=5"               unit:"level" scope:"note"`
	FinalCoupon      field `json:"final_coupon"   validate:"gte=0,lte=5"                  unit:"coupon" scope:"note"`
}

type barrier struct {
	Knock           field `json:"knock"`
	Lower           field `json:"lower"            validate:"gte=1e-30,lte=1e30"`
	Upper           field `json:"upper"            validate:"gte=1e-30,lte=1e30"`
	Rebate          field `json:"rebate"           validate:"gte=0,lte=1e100"`
	MonitoringTimes field `json:"monitoring_times" validate:"dive,gte=0,lte=100" unit:"years" twin:"monitoring_dates"`
	MonitoringDates field `json:"monitoring_dates" validate:"dive,gte=0,lte=100"`
	MonitoringCount field `json:"monitoring_count" validate:"gte=1,lte=1e9"`
	From            field `json:"from"             validate:"gte=0,lte=100"      unit:"years" twin:"from_date"`
	FromDate        field `json:"from_date"        validate:"gte=0,lte=100"`
	Until           field `json:"until"            validate:"gte=0,lte=100"      unit:"years" twin:"until_date"`
	UntilDate       field `json:"until_date"       validate:"gte=0,lte=100"`
}

type payoffPoint struct {
	Spot  field `json:"spot"  validate:"gte=0,lte=1e30"`
	Value field `json:"value" validate:"gte=-1e100,lte=1e100"`
}

type market struct {
	ValuationDate      field `json:"valuation_date"`
	Underlying         field `json:"underlying"       advice:"its price goes in spot"`
	Rate               field `json:"rate"             validate:"gte=-1,lte=1"       unit:"rate"`
	RateCurve          field `json:"rate_curve"`
	Spot               field `json:"spot"             validate:"gte=1e-30,lte=1e30"                   scope:"perAsset"`
	DividendYield      field `json:"dividend_yield"   validate:"gte=-1,lte=1"       unit:"rate"       scope:"perAsset"`
	DividendYieldCurve field `json:"dividend_yield_curve"                                             scope:"oneAsset"`
	Dividends          field `json:"dividends"                                                        scope:"oneAsset"`
	Volatility         field `json:"volatility"       validate:"gte=0,lte=5"        unit:"volatility" scope:"perAsset"`
	VolatilityCurve    field `json:"volatility_curve"                                                 scope:"oneAsset"`
	LocalVolatility    field `json:"local_volatility"                                                 scope:"oneAsset"`
	Heston             field `json:"heston"                                                           scope:"oneAsset"`
	FractionalOrder    field `json:"fractional_order" validate:"gt=0,lte=1"                           scope:"oneAsset"`
	VolatilityRange    field `json:"volatility_range"                                                 scope:"oneAsset"`
	TransactionCosts   field `json:"transaction_costs"                                                scope:"oneAsset"`
	HullWhite          field `json:"hull_white"`
	Assets             field `json:"assets"`
	Correlation        field `json:"correlation"      validate:"gte=-1,lte=1"           unit:"correlation" scope:"several"`
	Correlations       field `json:"correlations"     validate:"dive,dive,gte=-1,lte=1" unit:"correlation" scope:"several"`
}

type asset struct {
	Spot          field `json:"spot"           validate:"gte=1e-30,lte=1e30"`
	Volatility    field `json:"volatility"     validate:"gte=0,lte=5"  unit:"volatility"`
	DividendYield field `json:"dividend_yield" validate:"gte=-1,lte=1" unit:"rate"`
}

// The times of market data may run on past the longest expiry.

type dividend struct {
	Time     field `json:"time"     validate:"gte=-1000,lte=1000" unit:"years" twin:"date"`
	Date     field `json:"date"     validate:"gte=-1000,lte=1000"`
	Amount   field `json:"amount"   validate:"gte=0,lte=1e100"`
	Fraction field `json:"fraction" validate:"gte=0,lt=1" unit:"rate"`
}

type curvePoint struct {
	Time field `json:"time" validate:"gte=0,lte=1000" unit:"years" twin:"date"`
	Date field `json:"date" validate:"gte=0,lte=1000"`
}

type yieldPoint struct {
	curvePoint
	Yield field `json:"yield" validate:"gte=-1,lte=1" unit:"rate"`
}

type ratePoint struct {
	curvePoint
	Rate field `json:"rate" validate:"gte=-1,lte=1" unit:"rate"`
}

type volatilityPoint struct {
	curvePoint
	Volatility field `json:"volatility" validate:"gte=0,lte=5" unit:"volatility"`
}

type localVolatility struct {
	Times  field `json:"times"  validate:"dive,gte=0,lte=1000" unit:"years" twin:"dates"`
	Dates  field `json:"dates"  validate:"dive,gte=0,lte=1000"`
	Spots  field `json:"spots"  validate:"dive,gte=0,lte=1e30"`
	Values field `json:"values" validate:"dive,dive,gte=0,lte=5" unit:"volatility"`
}

type method struct {
	Scheme              field `json:"scheme"`
	Tolerance           field `json:"tolerance" validate:"gt=0,lte=1e100"`
	GreekTolerance      field `json:"greek_tolerance" validate:"gt=0,lte=1"`
	VolatilityTolerance field `json:"volatility_tolerance" validate:"gt=0,lte=1"`
	GreeksBy            field `json:"greeks_by" advice:"leave it out for the engine to choose"`
	Grid                field `json:"grid"`
}

// Whether a grid is stable and affordable is for its scheme to say.
type grid struct {
	TimeSteps field `json:"time_steps" validate:"gte=1,lte=1e9"`
	Step      field `json:"step"       validate:"gte=1e-40,lte=1e30"`
	UniformTo field `json:"uniform_to" validate:"gte=1e-30,lte=1e30"`
	Safety    field `json:"safety"     validate:"gt=0,lte=1"`
	Growth    field `json:"growth"     validate:"gte=0,lte=1000"`
	Domain    field `json:"domain"     validate:"gte=1e-30,lte=1e30"`
	Boundary  field `json:"boundary"`
	Stencil   field `json:"stencil"`
}

// Each shape has its schema's name in openapi.yaml, and says where its fields belong if that can be mistaken.
var (
	priceShape           = describe[priceRequest]("PriceRequest", "at the top level of a request")
	optionShape          = describe[option]("Option", "in option")
	marketShape          = describe[market]("Market", "in market")
	methodShape          = describe[method]("Method", "in method")
	gridShape            = describe[grid]("Grid", "in method.grid")
	barrierShape         = describe[barrier]("Barrier", "in option.barrier")
	impliedShape         = describe[impliedRequest]("ImpliedVolatilityRequest", "at the top level of a request to /v1/implied-volatility")
	ladderShape          = describe[ladderRequest]("LadderRequest", "at the top level of a request to /v1/ladder")
	convergenceShape     = describe[convergenceRequest]("ConvergenceRequest", "at the top level of a request to /v1/convergence")
	batchShape           = describe[batchRequest]("PriceBatchRequest", "at the top level of a request to a batch route")
	payoffPointShape     = describe[payoffPoint]("PayoffPoint", "")
	assetShape           = describe[asset]("Asset", "")
	dividendShape        = describe[dividend]("Dividend", "")
	ratePointShape       = describe[ratePoint]("RatePoint", "")
	yieldPointShape      = describe[yieldPoint]("YieldPoint", "")
	volatilityPointShape = describe[volatilityPoint]("VolatilityPoint", "")
	surfaceShape         = describe[localVolatility]("LocalVolatility", "")
)

const (
	severalOnly        = "needs market.assets, with two to five of them"
	leaveOutVolatility = "must be left out: the volatility is what this route finds"
)

// Some numbers have a wider range over a short time.
var (
	expiryDayVolatility = newRule(`validate:"gte=0,lte=20"`)
	shortYield          = newRule(`validate:"gte=-1e9,lte=1e9"`)
)

// scopes holds the refusals that several fields share. Any other scope tag is its own text.
var scopes = map[string]string{
	"note":      "applies only to the autocallable payoff",
	"notCustom": "does not apply to the custom payoff, whose points say what is paid",
	"asian":     "applies only to the average_price and average_strike payoffs",
	"bermudan":  `needs "exercise": "bermudan"`,
	"american":  `needs "exercise": "american"`,
	"oneAsset":  "is for one asset only, and this market has assets",
	"perAsset":  "cannot be given with assets; give it in each asset",
	"several":   severalOnly,
	"file":      "is for a quote file, and this request has a list of quotes",
}

// unitHints help those who sent a number in another unit.
var unitHints = map[string]string{
	"level":       "it is a fraction of the initial spot, so 65% is 0.65",
	"coupon":      "it is a fraction of the notional, so 8% is 0.08",
	"years":       "times are in years, so 30 days is 0.0822",
	"rate":        "it is a fraction, so 3% is 0.03",
	"volatility":  "it is a fraction, so 30% is 0.3",
	"correlation": "it is a fraction, so 50% is 0.5",
}
