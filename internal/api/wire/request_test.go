package wire

import (
	"errors"
	"reflect"
	"strings"
	"testing"

	"boundless/internal/api/jsonio"
	"boundless/internal/models"
)

var testLimits = Limits{Nesting: 16, ListLength: 12, LadderSpots: 3, BatchItems: 3}

const (
	call      = `"type": "call", "strike": 100, "expiry": 1`
	maxCall   = call + `, "payoff": "max"`
	noVol     = `"spot": 100, "rate": 0.03`
	flat      = noVol + `, "volatility": 0.3`
	stock     = `{"spot": 100, "volatility": 0.3}`
	pair      = `"rate": 0, "assets": [` + stock + `, ` + stock + `]`
	trio      = `"rate": 0, "assets": [` + stock + `, ` + stock + `, ` + stock + `]`
	twoAssets = pair + `, "correlation": 0.5`
)

// document builds a request from the insides of its option and market, and any further fields.
func document(option, market string, more ...string) string {
	return "{" + strings.Join(append([]string{`"option": {` + option + `}, "market": {` + market + "}"}, more...), ", ") + "}"
}

func read(text string, question Question) (*Request, error) {
	request := new(Request)
	return request, request.Read(new(jsonio.Tree), []byte(text), question, testLimits)
}

func mustRead(t *testing.T, text string, question Question) *Request {
	t.Helper()
	request, err := read(text, question)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return request
}

func same(t *testing.T, got, want any) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func warningCodes(request *Request) (codes []string) {
	for _, warning := range request.Warnings {
		codes = append(codes, warning.Code)
	}
	return codes
}

func TestPayoffs(t *testing.T) {
	for _, row := range []struct {
		option, market string
		want           models.Payoff
	}{
		{`"type": " PUT", "strike": 9E1, "cash": null`, flat, models.Vanilla{Side: models.Put, Strike: 90}},
		{`"type": "call", "payoff": "Cash_Or_Nothing", "strike": 90, "cash": 5`, flat,
			models.CashOrNothing{Side: models.Call, Strikes: []float64{90}, Cash: 5}},
		{`"type": "put", "payoff": "asset_or_nothing", "strike": 90`, flat, models.AssetOrNothing{Side: models.Put, Strike: 90}},
		{`"type": "call", "payoff": "power", "strike": 1e24, "power": 12`, flat, models.Power{Side: models.Call, Strike: 1e24, Exponent: 12}},
		{`"type": "put", "payoff": "powered", "strike": 90, "power": 0.5`, flat, models.Powered{Side: models.Put, Strike: 90, Exponent: 0.5}},
		{`"payoff": "custom", "points": [{"spot": 1, "value": -2}, {"spot": 1, "value": 3}]`, flat,
			models.Custom{Points: []models.PayoffPoint{{Spot: 1, Value: -2}, {Spot: 1, Value: 3}}}},
		{`"type": "call", "payoff": "max", "strike": 90`, twoAssets, models.Max{Side: models.Call, Strikes: []float64{90, 90}}},
		{`"type": "put", "payoff": "min", "strikes": [90, 0]`, twoAssets, models.Min{Side: models.Put, Strikes: []float64{90, 0}}},
		{`"type": "call", "payoff": "basket", "strike": -5, "weights": [9e7, -1]`, twoAssets,
			models.Basket{Side: models.Call, Weights: []float64{9e7, -1}, Strike: -5}},
	} {
		same(t, mustRead(t, document(row.option+`, "expiry": 1`, row.market), Price).Contract.Payoff, row.want)
	}
}

func TestDatesCountActual365ToTheSecond(t *testing.T) {
	request := mustRead(t, document(
		`"type": "put", "strike": 1, "expiry_date": "2029-01-01T01:00:01+01:00", "exercise": "bermudan",
		 "exercise_dates": ["2028-03-14 00:00:00z", "2028-01-01", "2028-03-14T05:30:00+0530", "2028-03-13 19:00:00.5-05"]`,
		flat+`, "valuation_date": "2028-01-01", "dividends": [{"date": "2028-05-26", "fraction": 0.1}]`), Price)
	same(t, request.Contract.Expiry, (366*86400+1.0)/(365*86400)) // 2028 is a leap year
	same(t, request.Contract.ExerciseTimes, []float64{0.2})
	same(t, request.Market.Assets[0].Dividends, []models.Dividend{{Time: 0.4, Fraction: 0.1}})
	same(t, warningCodes(request), []string{models.WarnExerciseIgnored})
}

func TestDividendsAreSortedAndThoseOutsideTheLifeWarn(t *testing.T) {
	request := mustRead(t, document(call, flat+`, "dividends": [{"time": 1, "amount": 1}, {"time": 0, "amount": 2},
		{"time": 0.5, "amount": 3}, {"time": 0.5, "amount": 3}, {"time": 1.01, "amount": 4}, {"time": 0.1, "amount": 0}]`), Price)
	same(t, request.Market.Assets[0].Dividends, []models.Dividend{{Time: 0.5, Amount: 3}, {Time: 0.5, Amount: 3}, {Time: 1, Amount: 1}})
	same(t, warningCodes(request), []string{models.WarnDividendIgnored})
}

func TestMonitoringTimesAreSortedDistinctAndForgiveRounding(t *testing.T) {
	request := mustRead(t, document(call+`, "barrier": {"knock": "IN", "lower": 80, "upper": 120, "rebate": 2,
		"monitoring_times": [1.0000000000000002, 0.5, 0.5]}`, flat), Price)
	same(t, request.Contract.Barrier, &models.Barrier{KnockIn: true, Lower: 80, Upper: 120, Rebate: 2, MonitoringTimes: []float64{0.5, 1}})
}

func TestCurvesAndSurfaces(t *testing.T) {
	market := mustRead(t, document(call, `"spot": 1, "rate_curve": [{"time": 2, "rate": -0.01}, {"time": 1, "rate": 0.02}],
		"volatility_curve": [{"time": 1, "volatility": 0.4}, {"time": 4, "volatility": 0.2}]`), Price).Market
	same(t, market.RateCurve, models.Curve{{Time: 1, Value: 0.02}, {Time: 2, Value: -0.01}})
	same(t, market.VolatilityCurve(), models.Curve{{Time: 1, Value: 0.4}, {Time: 4, Value: 0.2}}) // flat total variance

	market = mustRead(t, document(call, noVol+`, "local_volatility": {"times": [0, 1], "spots": [90], "values": [[0.1], [0.2]]}`), Price).Market
	same(t, market.Surface(), models.NewSurface([]float64{0, 1}, []float64{90}, [][]float64{{0.1}, {0.2}}))
}

func TestCorrelations(t *testing.T) {
	same(t, mustRead(t, document(maxCall, trio+`, "correlation": -0.5`), Price).Market.Model.(*models.BlackScholes).Correlations,
		models.Matrix{{1, -0.5, -0.5}, {-0.5, 1, -0.5}, {-0.5, -0.5, 1}})
	estimated := `, "correlations": [[0.9999999999999999, 0.3], [0.30000000000000004, 1.0000000000000002]]`
	same(t, mustRead(t, document(maxCall, pair+estimated), Price).Market.Model.(*models.BlackScholes).Correlations, models.Matrix{{1, 0.3}, {0.3, 1}})
}

func TestGreeks(t *testing.T) {
	same(t, mustRead(t, document(call, flat), Price).Greeks, models.UsualGreeks&^models.Correlation)
	same(t, mustRead(t, document(maxCall, twoAssets), Price).Greeks, models.UsualGreeks)
	same(t, mustRead(t, document(call, flat, `"greeks": []`), Price).Greeks, models.GreekSet(0))
	for name, want := range map[string]models.GreekSet{
		"Delta": models.Delta, "gamma": models.Gamma, "theta": models.Theta, "vega": models.Vega, "rho": models.Rho, "correlation": models.Correlation,
	} {
		same(t, mustRead(t, document(maxCall, twoAssets, `"greeks": ["`+name+`"]`), Price).Greeks, want)
	}
}

func TestGrid(t *testing.T) {
	request := mustRead(t, document(call, flat, `"method": {"scheme": "Adaptive", "grid": {"time_steps": 1e3, "step": 0.5,
		"uniform_to": 110, "safety": 1, "growth": 0, "domain": 300, "boundary": "linear", "stencil": "forward"}}`), Price)
	same(t, request.Method, models.Method{Scheme: "adaptive", Grid: &models.Grid{
		TimeSteps: 1000, Step: 0.5, UniformTo: 110, Safety: 1, Growth: new(0.0), Domain: 300, Boundary: "linear", Stencil: "forward",
	}})
	same(t, mustRead(t, document(call, flat, `"method": {"grid": {"growth": null}}`), Price).Method.Grid, &models.Grid{})
}

func TestLadderWarnsOfWhatItCannotGive(t *testing.T) {
	request := mustRead(t, document(call, flat, `"spots": [2, 1], "greeks": ["delta"]`), Ladder)
	same(t, request.Spots, []float64{2, 1})
	same(t, warningCodes(request), []string(nil))
	request = mustRead(t, document(call, flat, `"spots": [1], "greeks": ["vega"], "compare": true`), Ladder)
	same(t, warningCodes(request), []string{models.WarnFieldUnused})
}

func TestSplitBatch(t *testing.T) {
	split := func(text string) ([][]byte, error) { return SplitBatch(new(jsonio.Tree), []byte(text), testLimits) }
	items, _ := split(`{"requests": [{"a": [1]}, "{}", null]}`)
	same(t, items, [][]byte{[]byte(`{"a": [1]}`), []byte(`""`), []byte("null")})
	for _, text := range []string{`7`, `{}`, `{"requests": {}}`, `{"requests": [], "request": 1}`} {
		if _, err := split(text); !errors.As(err, new(models.Refusals)) {
			t.Errorf("%s: got %v, want faults", text, err)
		}
	}
	for _, count := range []int{4, 4000} {
		if _, err := split(`{"requests": [0` + strings.Repeat(",0", count-1) + `]}`); !errors.As(err, new(TooLarge)) {
			t.Errorf("%d items: got %v, want TooLarge", count, err)
		}
	}
}
