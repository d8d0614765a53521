package api

import (
	"context"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"net/http"
	"runtime/debug"
	"strings"
	"sync"
	"time"

	"boundless/internal/api/jsonio"
	"boundless/internal/api/listener"
	"boundless/internal/api/wire"
	"boundless/internal/engine/pool"
	"boundless/internal/models"
)

// The service's own headers, in net/http's spelling.
const (
	headerRequestID = "X-Request-Id"
	headerTimeout   = "X-Timeout-Seconds"
)

// Header values that are shared between answers, to save an allocation each.
var (
	typeJSON    = []string{"application/json"}
	typeProblem = []string{"application/problem+json"}
	noSniff     = []string{"nosniff"}
)

// exchange is one request in progress. As its http.ResponseWriter, it notes the status.
type exchange struct {
	http.ResponseWriter
	request   *http.Request
	conn      *listener.Conn
	id, route string
	holder    *holder
	start     time.Time
	status    int
	// failure is the error that was answered, for the log.
	failure error

	// meter is the request's account and its context. It is nil for a probe, and before admission.
	meter *pool.Meter
	// alive ends when the client leaves or the request is evicted. It outlasts the deadline.
	alive  context.Context
	cancel context.CancelCauseFunc
	// bodyRead is true once the body has been read to its end.
	bodyRead bool
	// warnings are about the URL.
	warnings models.Warnings
	reply    reply
	*scratch
}

// scratch is the reusable memory for one request or batch item.
type scratch struct {
	body    []byte
	tree    jsonio.Tree
	request wire.Request
	out     jsonio.Writer
}

var scratches = sync.Pool{New: func() any { return new(scratch) }}

func borrowScratch() *scratch { return scratches.Get().(*scratch) }

// keptBytes is the largest buffer that is reused, so that idle memory does not follow the largest request.
const keptBytes = 32 << 10

// dropInput lets go of the body and its tree.
func (s *scratch) dropInput() {
	s.request = wire.Request{}
	if s.tree.Release(); cap(s.body) > keptBytes {
		s.body = nil
	}
}

func (s *scratch) release() {
	s.dropInput()
	if s.out.Reset(); cap(s.out.Bytes()) > keptBytes {
		s.out = jsonio.Writer{}
	}
	scratches.Put(s)
}

// ServeHTTP gives every request an id, a measurement and a net under any panic.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	x := &exchange{
		ResponseWriter: w, request: r, conn: listener.From(r.Context()), id: requestID(r.Header), route: unmatchedRoute,
		holder: s.anonymous, start: time.Now(), scratch: borrowScratch(),
	}
	header := w.Header()
	header[headerRequestID] = []string{x.id}
	header["X-Content-Type-Options"] = noSniff
	if x.conn.Begin(); x.conn.Spare() {
		header.Set("Connection", "close")
	}
	if path := r.URL.Path; strings.HasPrefix(path, "/v1/") || path == "/healthz/" || path == "/readyz/" || path == "/metrics/" {
		r.URL.Path = strings.TrimRight(path, "/")
	}
	s.metrics.inFlight.Add(1)
	defer s.finish(x)
	s.router.ServeHTTP(x, r)
}

// finish must be deferred directly, to recover.
func (s *Server) finish(x *exchange) {
	cause, begun := recover(), x.status != 0
	if cause != nil {
		if x.failure = panicError(cause); !begun {
			s.refuse(x, x.failure)
		}
	}
	if x.meter != nil {
		x.holder.work.Add(x.meter.Close().Seconds())
		x.cancel(context.Canceled)
	}
	x.conn.End()
	x.release()
	elapsed := time.Since(x.start)
	s.metrics.inFlight.Add(-1)
	s.metrics.observeRequest(x.route, x.request.Method, x.status, elapsed)
	s.record(x, elapsed)
	if cause != nil && begun {
		panic(http.ErrAbortHandler) // half an answer must not pass for a whole one
	}
}

func panicError(cause any) error { return fmt.Errorf("%w: %v\n%s", errPanic, cause, debug.Stack()) }

func (x *exchange) WriteHeader(status int) {
	x.status = status
	x.ResponseWriter.WriteHeader(status)
}

// Unwrap serves http.ResponseController.
func (x *exchange) Unwrap() http.ResponseWriter { return x.ResponseWriter }

// requestID returns the client's id without anything that could disturb a header or a log, or a new one.
func requestID(header http.Header) string {
	const longest = 128
	if given := header[headerRequestID]; len(given) > 0 {
		clean := strings.Map(func(c rune) rune {
			if c >= 'a' && c <= 'z' || c >= 'A' && c <= 'Z' || c >= '0' && c <= '9' || strings.ContainsRune("-_.:/+=", c) {
				return c
			}
			return -1
		}, given[0])
		if clean != "" {
			return clean[:min(len(clean), longest)]
		}
	}
	var random [8]byte
	var digits [16]byte
	binary.LittleEndian.PutUint64(random[:], rand.Uint64())
	hex.Encode(digits[:], random[:])
	return string(digits[:])
}
