// Package spelling finds the name that someone meant.
package spelling

import (
	"strings"
	"unicode"
)

// Fold keeps a name's letters and digits, in lower case.
func Fold(name string) string {
	return strings.Map(func(c rune) rune {
		if unicode.IsLetter(c) || unicode.IsDigit(c) {
			return unicode.ToLower(c)
		}
		return -1
	}, name)
}

// Nearest returns the candidate that is spelled most like name, or "" if none
// is near: within a slip in every four letters, or with one beginning the other.
func Nearest(name string, candidates []string) (best string) {
	name = Fold(name)
	least := 0.3
	for _, candidate := range candidates {
		folded := Fold(candidate)
		shorter, longer := min(len(name), len(folded)), max(len(name), len(folded))
		score := float64(longer-shorter) / float64(longer)
		if shorter >= 3 && name[:shorter] == folded[:shorter] {
			score /= 2
		} else if score < least {
			score = float64(distance(name, folded)) / float64(longer)
		}
		if score < least {
			best, least = candidate, score
		}
	}
	return best
}

// distance counts the bytes to insert, delete, replace or swap with their neighbour.
func distance(a, b string) int {
	rows := make([]int, 3*(len(b)+1))
	older, last, row := rows[:len(b)+1], rows[len(b)+1:][:len(b)+1], rows[2*(len(b)+1):]
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		older, last, row = last, row, older
		row[0] = i + 1
		for j := range len(b) {
			if row[j+1] = min(last[j], last[j+1], row[j]) + 1; a[i] == b[j] {
				row[j+1] = last[j]
			} else if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
