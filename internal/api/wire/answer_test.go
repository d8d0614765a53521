package wire

import (
	"testing"
	"time"

	"boundless/internal/api/jsonio"
	"boundless/internal/models"
)

func TestWritePrice(t *testing.T) {
	greeks := models.Greeks{
		Known: models.UsualGreeks, Deltas: models.Vector{1, 2}, Gammas: models.Matrix{{3, 4}, {4, 5}}, Theta: -730,
		Vegas: models.Vector{600, 700}, Rho: 800, Correlations: models.Matrix{{0, 900}, {900, 0}},
	}
	result := models.Result{Valuation: models.Valuation{Price: 10, Greeks: greeks}, Method: models.MethodUsed{Scheme: "cone", Nodes: 9, TimeSteps: 4, Solves: 1}}
	const end = `"method":{"scheme":"cone","nodes":9,"time_steps":4,"solves":1},"elapsed_seconds":0.5}`
	for request, want := range map[string]string{
		document(call, flat, `"id": ""`): `{"id":"","price":10,` +
			`"greeks":{"delta":1,"gamma":3,"theta":-730,"vega":600,"rho":800,"units":"plain"},`,
		document(call, flat, `"greeks": []`):       `{"price":10,`,
		document(call, flat, `"greeks": ["vega"]`): `{"price":10,"greeks":{"vega":600,"units":"plain"},`,
		document(maxCall, twoAssets, `"greek_units": "trader"`): `{"price":10,"greeks":{"deltas":[1,2],"gammas":[[3,4],[4,5]],` +
			`"theta":-2,"vegas":[6,7],"rho":8,"correlations":[[0,9],[9,0]],"units":"trader"},`,
	} {
		var w jsonio.Writer
		mustRead(t, request, Price).WritePrice(&w, &result, time.Second/2)
		same(t, string(w.Bytes()), want+end)
	}
}
