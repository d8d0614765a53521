package jsonio

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"testing"
)

func TestRoundedNumbersReadBack(t *testing.T) {
	d := rand.New(rand.NewPCG(1, 1))
	numbers := []float64{0, 1, -1, 0.1, 100, 1e-4, 9.99999999999e-5, 0.99999999999, 999999999.99, 1e9, 5e-324, 1e-290, math.MaxFloat64}
	for range 20000 {
		numbers = append(numbers, d.NormFloat64()*math.Pow(10, 30*d.Float64()-20), math.Pow(10, -300*d.Float64()))
	}
	for _, number := range numbers {
		var back float64
		if text := AppendRounded(nil, number); json.Unmarshal(text, &back) != nil || math.Abs(back-number) > 6e-10*math.Abs(number) {
			t.Fatalf("%v is written as %s", number, text)
		}
	}
}
