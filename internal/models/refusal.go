package models

import (
	"fmt"
	"strings"
)

// Refusal says that a request cannot be priced as it stands, and what would be right.
type Refusal struct {
	// Pointer names the field at fault as a JSON Pointer, such as /method/grid/step.
	Pointer string
	Detail  string
	// Code is one of RefusalCodes.
	Code string
	// Floor and Ceiling bound the prices that have an implied volatility. They go with CodeBelowFloor and CodeAboveCeiling.
	Floor, Ceiling float64
}

// The codes of refusals.
const (
	CodeRequired      = "required"
	CodeUnknownField  = "unknown_field"
	CodeRepeated      = "repeated_field"
	CodeWrongType     = "wrong_type"
	CodeOutOfRange    = "out_of_range"
	CodeInvalidValue  = "invalid_value"
	CodeAmbiguous     = "ambiguous"
	CodeConflict      = "conflict"
	CodeNotApplicable = "not_applicable"
	CodeUnsupported   = "unsupported"
	CodeUnsoundGrid   = "unsound_grid"
	CodeWorkLimit     = "work_limit"
	CodeBelowFloor    = "below_floor"
	CodeAboveCeiling  = "above_ceiling"
	CodeExpired       = "expired"
)

// RefusalCodes lists them.
var RefusalCodes = []string{
	CodeRequired, CodeUnknownField, CodeRepeated, CodeWrongType, CodeOutOfRange, CodeInvalidValue, CodeAmbiguous, CodeConflict,
	CodeNotApplicable, CodeUnsupported, CodeUnsoundGrid, CodeWorkLimit, CodeBelowFloor, CodeAboveCeiling, CodeExpired,
}

// Refuse returns a Refusal of what no scheme, or not this scheme or grid, can price.
func Refuse(pointer, format string, args ...any) error {
	if strings.HasPrefix(pointer, "/method/grid") {
		return RefuseAs(CodeUnsoundGrid, pointer, format, args...)
	}
	return RefuseAs(CodeUnsupported, pointer, format, args...)
}

// RefuseAs returns a Refusal with that code and a formatted detail.
func RefuseAs(code, pointer, format string, args ...any) *Refusal {
	return &Refusal{Pointer: pointer, Code: code, Detail: fmt.Sprintf(format, args...)}
}

func (r *Refusal) Error() string { return r.Pointer + ": " + r.Detail }

// Refusals names several bad fields of one request.
type Refusals []Refusal

func (r Refusals) Error() string {
	first := strings.TrimSpace(r[0].Pointer + " " + r[0].Detail)
	if len(r) > 1 {
		return fmt.Sprintf("%s (and %d more)", first, len(r)-1)
	}
	return first
}
