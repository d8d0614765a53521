package wire

import "strings"

// synonyms are names from textbooks and other pricers that no spelling distance would find.
var synonyms = map[string]string{
	"s": "spot", "s0": "spot", "underlying": "spot", "k": "strike", "t": "expiry", "maturity": "expiry",
	"expiration": "expiry", "r": "rate", "q": "dividend_yield", "sigma": "volatility", "iv": "volatility",
	"style": "exercise", "side": "type", "right": "type", "steps": "time_steps", "alpha": "fractional_order",
}

func (s *Shape) has(name string) bool {
	_, known := s.index[name]
	return known
}

// unknown is the refusal for a name that the shape does not have.
func (s *Shape) unknown(name string) string {
	for _, other := range shapes {
		if other.home != "" && other.has(name) {
			return "is not a field here; it belongs " + other.home
		}
	}
	name = strings.ToLower(name)
	suggestion := synonyms[name]
	if !s.has(suggestion) {
		suggestion = nearest(name, s.Names())
	}
	return `is not a known field; the nearest is "` + suggestion + `"`
}

// nearest returns the candidate that is spelled most like name. One that
// contains it, or that it contains, beats one that is merely as short.
func nearest(name string, candidates []string) string {
	score := func(candidate string) float64 {
		distance := float64(editDistance(name, candidate)) / float64(max(len(name), len(candidate)))
		if len(name) > 2 && (strings.Contains(name, candidate) || strings.Contains(candidate, name)) {
			return distance / 3
		}
		return distance
	}
	best, bestScore := "", 2.0
	for _, candidate := range candidates {
		if candidateScore := score(candidate); candidateScore < bestScore {
			best, bestScore = candidate, candidateScore
		}
	}
	return best
}

// editDistance is Levenshtein's, over bytes.
func editDistance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0] = i + 1
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
