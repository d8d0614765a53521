package jsonio

import (
	"bytes"
	"math"
	"strconv"
)

// AppendFloat appends the shortest text that reads back as the same number, which must be finite.
func AppendFloat(text []byte, number float64) []byte {
	switch size := math.Abs(number); {
	case size == 0: // also -0, which would only puzzle
		return append(text, '0')
	case size >= 1e-4 && size < 1e15:
		return strconv.AppendFloat(text, number, 'f', -1, 64)
	default:
		return strconv.AppendFloat(text, number, 'e', -1, 64)
	}
}

// AppendRounded appends a finite number to ten digits or so, in a third of AppendFloat's time.
func AppendRounded(text []byte, number float64) []byte {
	size := math.Abs(number)
	if size < 1e-290 || size >= 1e9 {
		return AppendFloat(text, number)
	}
	if number < 0 {
		text = append(text, '-')
	}
	// 1233 / 4096 is log10(2), so size has 10 or 11 digits before the point once it is shifted.
	shift := 9 - (int(math.Float64bits(size)>>52)-1023)*1233>>12
	var room [20]byte
	digits := strconv.AppendUint(room[:0], uint64(size*math.Pow10(shift)+0.5), 10)
	whole := len(digits) - shift
	significant := bytes.TrimRight(digits, "0")
	switch {
	case whole >= len(significant):
		return append(text, digits[:whole]...)
	case whole > 0:
		return append(append(append(text, digits[:whole]...), '.'), significant[whole:]...)
	case whole > -4:
		return append(append(text, "0.000"[:2-whole]...), significant...)
	}
	if text = append(text, significant[0]); len(significant) > 1 {
		text = append(append(text, '.'), significant[1:]...)
	}
	return strconv.AppendInt(append(text, 'e'), int64(whole-1), 10)
}
