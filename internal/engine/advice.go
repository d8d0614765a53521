package engine

import (
	"errors"
	"strings"

	"boundless/internal/models"
)

const schemePointer = "/method/scheme"

// advised adds to a scheme's refusal of itself the schemes that would do. It returns any other error as it is.
func (j *job) advised(request *models.Request, refuser *offer, err error) error {
	if refusal, ok := errors.AsType[*models.Refusal](err); ok && refusal.Pointer == schemePointer {
		return j.redirect(request, refuser.info.Name, schemePointer, refusal.Detail)
	}
	return err
}

// redirect refuses a request that the named scheme cannot price, for that reason. It names only the schemes
// that plan it, since a coverage has exclusions. If there is none, the fault is the contract's or the market's:
// at the field that a plan objects to, or else at the pointer.
func (j *job) redirect(request *models.Request, refuser, pointer, reason string) error {
	if err := j.plan(request); err != nil {
		return err
	}
	refining := *request
	refining.Method.Grid = nil // it was set for the scheme that refuses
	var able []string
	var objection error
	for i := range j.engine.schemes {
		other := &j.engine.schemes[i]
		if _, gap := covering(&other.info, request); gap != nil || other.info.Name == refuser {
			continue
		}
		_, err := j.prepareOn(other, &refining, nil)
		if err == nil {
			able = append(able, other.info.Name)
		} else if refusal, ok := errors.AsType[*models.Refusal](err); ok && objection == nil && !strings.HasPrefix(refusal.Pointer, "/method") {
			objection = err
		}
	}
	switch {
	case able != nil:
		return models.Refuse(schemePointer, "%s; use %s", reason, strings.Join(able, " or "))
	case objection != nil:
		return objection
	}
	return models.Refuse(pointer, "%s, and no other scheme prices this combination; /v1/schemes lists what each does", reason)
}
