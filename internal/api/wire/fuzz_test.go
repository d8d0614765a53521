package wire

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"boundless/internal/models"
)

// FuzzRead checks that whatever is accepted meets the invariants of package
// models, and that whatever is refused is told why.
func FuzzRead(f *testing.F) {
	for _, row := range refusals {
		f.Add(row.text, uint8(row.question))
	}
	for _, text := range []string{
		document(call+`, "exercise": "bermudan", "exercise_times": [0.5, 0.25], "barrier": {"knock": "out", "lower": 80, "monitoring_times": [1]}`,
			`"spot": 100, "rate_curve": [{"time": 1, "rate": 0.02}], "volatility_curve": [{"time": 1, "volatility": 0.2}],
			"dividends": [{"time": 0.5, "amount": 1}, {"time": 0.25, "fraction": 0.1}]`),
		document(`"payoff": "custom", "points": [{"spot": 1, "value": 0}, {"spot": 2, "value": 1}], "expiry_date": "2028-01-01"`,
			noVol+`, "valuation_date": "2027-01-01", "local_volatility": {"times": [0], "spots": [1, 2], "values": [[0.1, 0.2]]}`),
		document(maxCall, trio+`, "correlations": [[1, 0.5, 0], [0.5, 1, 0], [0, 0, 1]]`, `"method": {"grid": {"step": 1}}`),
	} {
		f.Add(text, uint8(Price))
	}
	f.Fuzz(func(t *testing.T, text string, question uint8) {
		request, err := read(text, Question(question%4))
		if err == nil {
			if broken := brokenInvariant(&request.Request); broken != "" {
				t.Fatalf("accepted with %s: %+v", broken, request.Request)
			}
		}
		faults, _ := errors.AsType[models.Refusals](err)
		for _, fault := range faults {
			if fault.Detail == "" || !slices.Contains(models.RefusalCodes, fault.Code) || (strings.Contains(fault.Detail, "%!") && !strings.Contains(text, "%")) {
				t.Fatalf("%s is refused with %q", fault.Pointer, fault.Detail)
			}
		}
	})
}

func brokenInvariant(request *models.Request) string {
	contract, market := &request.Contract, &request.Market
	inLife := func(time float64) bool { return time > 0 && time <= contract.Expiry }
	schedule := func(times []float64) bool {
		return slices.IsSorted(times) && len(slices.Compact(slices.Clone(times))) == len(times) &&
			(len(times) == 0 || inLife(times[0]) && inLife(times[len(times)-1]))
	}
	spots := market.Spots()
	assets := len(market.Assets)
	printed := fmt.Sprint(*contract, contract.Barrier, *market, market.Model, request.Method, request.Method.Grid,
		contract.Payoff.Value(spots[:assets]))
	switch {
	case strings.Contains(printed, "NaN") || strings.Contains(printed, "Inf"):
		return "a number that is not finite"
	case slices.Min(spots[:assets]) <= 0:
		return "a spot that is not positive"
	case !schedule(contract.ExerciseTimes) || contract.ExerciseFrom > contract.Expiry:
		return "bad exercise times"
	case contract.Barrier != nil && (assets > 1 || !schedule(contract.Barrier.MonitoringTimes)):
		return "a bad barrier"
	case slices.ContainsFunc(market.Assets[0].Dividends, func(d models.Dividend) bool { return !inLife(d.Time) }):
		return "a dividend that does not count"
	case assets > 1 && !models.Semidefinite(market.Model.(*models.BlackScholes).Correlations):
		return "impossible correlations"
	default:
		return ""
	}
}
