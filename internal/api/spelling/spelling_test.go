package spelling

import "testing"

func TestNearest(t *testing.T) {
	names := []string{"spot", "strike", "strikes", "rate", "dividend_yield", "volatility"}
	for name, want := range map[string]string{
		"sopt": "spot", "Strike": "strike", "stirke": "strike", "dividendYield": "dividend_yield", "volatilty": "volatility", "rates": "rate",
		"strike_px": "strike", "colour": "", "s": "", "": "", "notes": "",
	} {
		if got := Nearest(name, names); got != want {
			t.Errorf("the nearest to %q is %q, want %q", name, got, want)
		}
	}
}
