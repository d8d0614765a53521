package api

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"boundless/internal/api/jsonio"
	"boundless/internal/api/wire"
	"boundless/internal/engine/pool"
	"boundless/internal/models"
)

// statusClientLeft is nginx's code for a request whose client did not wait. Only logs and metrics see it.
const statusClientLeft = 499

// The codes of the problems that name no field. Those that do have their first field's.
const (
	codeMalformedJSON = "malformed_json"
	codeBrokenBody    = "broken_body"
	codeBadHeader     = "bad_header"
	codeUnauthorized  = "unauthorized"
	codeNotFound      = "not_found"
	codeWrongMethod   = "method_not_allowed"
	codeSlowBody      = "slow_body"
	codeTooLarge      = "too_large"
	codeBadEncoding   = "unsupported_encoding"
	codeClientLeft    = "client_left"
	codeInternal      = "internal_error"
	codeOverloaded    = "overloaded"
	codeUnavailable   = "unavailable"
	codeDeadline      = "deadline_passed"
)

var problemCodes = []string{
	codeMalformedJSON, codeBrokenBody, codeBadHeader, codeUnauthorized, codeNotFound, codeWrongMethod, codeSlowBody,
	codeTooLarge, codeBadEncoding, codeClientLeft, codeInternal, codeOverloaded, codeUnavailable, codeDeadline,
}

// problem is an error as RFC 9457 words it.
type problem struct {
	status       int
	code, detail string
	faults       models.Refusals
}

func newProblem(status int, code, format string, args ...any) *problem {
	return &problem{status: status, code: code, detail: fmt.Sprintf(format, args...)}
}

func (p *problem) Error() string { return p.detail }

const errConnectionsFull pool.Overload = "connections"

var (
	errNoKey     = newProblem(http.StatusUnauthorized, codeUnauthorized, "send a valid API key in the header Authorization: Bearer KEY")
	errBadKey    = newProblem(http.StatusUnauthorized, codeUnauthorized, "this key is not valid; send a valid API key in the header Authorization: Bearer KEY")
	errDraining  = newProblem(http.StatusServiceUnavailable, codeUnavailable, "this replica is shutting down")
	errNotFinite = errors.New("the answer holds a number that is not finite")
	errPanic     = errors.New("panic")
)

// problemFor says what a client is told about an error. Of an unforeseen one it is told nothing.
func problemFor(err error) *problem {
	if known, ok := errors.AsType[*problem](err); ok {
		return known
	}
	if refusal, ok := errors.AsType[*models.Refusal](err); ok {
		return &problem{http.StatusUnprocessableEntity, refusal.Code, refusal.Error(), models.Refusals{*refusal}}
	}
	switch faults, _ := errors.AsType[models.Refusals](err); {
	case faults != nil:
		return &problem{http.StatusUnprocessableEntity, faults[0].Code, faults.Error(), faults}
	case errors.As(err, new(*jsonio.SyntaxError)):
		return newProblem(http.StatusBadRequest, codeMalformedJSON, "the body cannot be read as JSON: %v", err)
	case errors.As(err, new(wire.TooLarge)), errors.As(err, new(pool.TooLarge)):
		return newProblem(http.StatusRequestEntityTooLarge, codeTooLarge, "%v", err)
	case errors.Is(err, pool.ErrQueueFull):
		return newProblem(http.StatusServiceUnavailable, codeOverloaded, "the server has no room for this much work now; try again shortly")
	case errors.Is(err, pool.ErrEvicted):
		return newProblem(http.StatusServiceUnavailable, codeOverloaded,
			"the server ran short of memory, and this request had stalled or its client held more than its share; try again shortly")
	case errors.As(err, new(pool.Overload)):
		return newProblem(http.StatusServiceUnavailable, codeOverloaded, "the server holds too many requests; try again shortly")
	case errors.Is(err, context.DeadlineExceeded):
		return newProblem(http.StatusGatewayTimeout, codeDeadline, "the deadline passed; ask for a looser tolerance, fewer Greeks, a smaller batch or more time")
	case errors.Is(err, context.Canceled):
		return newProblem(statusClientLeft, codeClientLeft, "the client left")
	default:
		return newProblem(http.StatusInternalServerError, codeInternal, "the server failed; its log has the cause under this request_id")
	}
}

func (p *problem) write(w *jsonio.Writer, key, requestID string) {
	title := http.StatusText(p.status)
	if p.status == statusClientLeft {
		title = "Client Closed Request"
	}
	w.Object(key)
	w.String("type", "about:blank")
	w.String("title", title)
	w.Int("status", p.status)
	w.String("code", p.code)
	w.String("detail", p.detail)
	if p.faults != nil {
		w.List("errors")
		for _, fault := range p.faults {
			w.Object("")
			w.String("pointer", fault.Pointer)
			w.String("code", fault.Code)
			w.String("detail", fault.Detail)
			if fault.Code == models.CodeBelowFloor || fault.Code == models.CodeAboveCeiling {
				w.Float("floor", fault.Floor)
				w.Float("ceiling", fault.Ceiling)
			}
			w.EndObject()
		}
		w.EndList()
	}
	w.String("request_id", requestID)
	w.EndObject()
}

// refuse answers the request with the problem for err.
func (s *Server) refuse(x *exchange, err error) {
	x.failure = err
	p := problemFor(err)
	switch {
	case p.status == http.StatusServiceUnavailable:
		x.Header().Set("Retry-After", "1")
	case p == errNoKey:
		x.Header().Set("WWW-Authenticate", `Bearer realm="boundless"`)
	case p == errBadKey:
		x.Header().Set("WWW-Authenticate", `Bearer realm="boundless", error="invalid_token"`)
	}
	x.dropInput()
	x.out.Reset()
	p.write(&x.out, "", x.id)
	x.out.EndLine()
	x.reply = reply{status: p.status, contentType: typeProblem, whole: x.out.Bytes()}
	// net/http disposes of a short unread body by itself.
	if length := x.request.ContentLength; !x.bodyRead && (length < 0 || length > pool.SmallRequest) {
		s.sendEarly(x)
	} else {
		x.send()
	}
}
