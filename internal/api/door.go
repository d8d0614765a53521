package api

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"boundless/internal/api/jsonio"
	"boundless/internal/models"
)

// handler sets the exchange's reply, or returns the error to answer with. It charges x.meter with
// whatever grows with its input, and never touches the connection. The body is inflated, and nil for a GET.
type handler func(x *exchange, body []byte) error

// door is what every route but the probes goes through. It finds out who asks,
// opens the meter, reads the body, and sends the reply or the problem. The route reads these query parameters.
func (s *Server) door(route string, handle handler, parameters ...string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		x := w.(*exchange) // ServeHTTP is the router's only caller
		x.route = route
		stop, err := s.admit(x)
		defer stop()
		var body []byte
		if err == nil && x.request.Method == http.MethodPost {
			body, err = s.readBody(x)
		}
		if err == nil {
			x.noteQuery(parameters)
			err = s.work(x, handle, body)
		}
		if err != nil {
			s.refuse(x, err)
		} else {
			x.send()
		}
	}
}

// What any request takes beside its headers: its goroutine, its buffers, a small model and its plan.
const requestBytes, requestWork = 16 << 10, 5_000

// admit opens the meter of a request that may be served. The caller must stop its deadline.
func (s *Server) admit(x *exchange) (stop context.CancelFunc, err error) {
	r, share := x.request, ""
	stop = func() {}
	if keys := s.keys.Load(); len(keys.digests) > 0 && x.prices() {
		found, err := keys.holder(r.Header.Get("Authorization"))
		if err != nil {
			return stop, err
		}
		x.holder, share = found, found.label
	} else {
		share = shareOf(s.clientAddress(r))
	}
	allowed, err := s.deadline(r)
	if err != nil {
		return stop, err
	}
	const fieldBytes = 100 // of a map's entry
	sent, fields := len(r.Method)+len(r.RequestURI)+len(r.Host), 0
	for name, values := range r.Header {
		for _, value := range values {
			sent, fields = sent+len(name)+len(value)+len(": \r\n"), fields+1
		}
	}
	if int64(sent) > s.limits.HeaderBytes {
		return stop, newProblem(http.StatusRequestHeaderFieldsTooLarge, codeTooLarge, "the headers are over the limit of %d bytes", s.limits.HeaderBytes)
	}

	parent := r.Context()
	if x.mayHalfClose() {
		parent = context.Background() // see work
	}
	x.alive, x.cancel = context.WithCancelCause(parent)
	ctx, stop := context.WithDeadline(x.alive, x.start.Add(allowed))
	if x.meter = s.engine.Pool().Open(ctx, x.cancel, share); !x.conn.Serves(x.meter.Requests) {
		return stop, errConnectionsFull
	}
	return stop, x.meter.Keep(requestBytes + sent + fields*fieldBytes)
}

// prices reports whether the route is one of the API proper.
func (x *exchange) prices() bool { return strings.HasPrefix(x.route, "/v1/") }

// mayHalfClose reports whether net/http's cancellation may mean only that the client has sent all that it had.
func (x *exchange) mayHalfClose() bool { return x.conn != nil && x.request.ProtoMajor == 1 }

// deadline is the server's, or the client's if that is shorter.
func (s *Server) deadline(r *http.Request) (time.Duration, error) {
	given := r.Header[headerTimeout]
	if len(given) == 0 {
		return s.limits.Deadline, nil
	}
	seconds, err := strconv.ParseFloat(given[0], 64)
	if err != nil || !(seconds > 0) {
		return 0, newProblem(http.StatusBadRequest, codeBadHeader, "the %s header must be a positive number of seconds, such as 0.25", headerTimeout)
	}
	return time.Duration(min(seconds, s.limits.Deadline.Seconds()) * float64(time.Second)), nil
}

func (x *exchange) noteQuery(parameters []string) {
	if x.request.URL.RawQuery == "" {
		return
	}
	for pair := range strings.SplitSeq(x.request.URL.RawQuery, "&") {
		name, _, _ := strings.Cut(pair, "=")
		if name, _ = url.QueryUnescape(name); pair != "" && !slices.Contains(parameters, name) {
			x.warnings.Warn(models.WarnQueryIgnored, fmt.Sprintf("this route does not read %q from the URL; its fields go in the body", jsonio.Excerpt([]byte(name))))
			return
		}
	}
}

// work runs the handler and packs its reply, and stops if the client leaves.
func (s *Server) work(x *exchange, handle handler, body []byte) error {
	x.conn.Work(x.prices())
	defer x.conn.Rest()
	if x.mayHalfClose() {
		defer context.AfterFunc(x.request.Context(), x.cancelIfGone)()
	}
	err := x.meter.Spend(requestWork)
	if err == nil {
		err = handle(x, body)
	}
	if errors.Is(err, context.Canceled) && x.alive.Err() != nil {
		err = context.Cause(x.alive)
	}
	if x.dropInput(); err == nil {
		x.compress()
	}
	return err
}

// cancelIfGone runs once the client has stopped sending. Under TLS no byte can go
// ahead of the answer to find out whether it still listens, so it gets a moment's grace.
func (x *exchange) cancelIfGone() {
	const grace = 100 * time.Millisecond
	if x.request.TLS != nil {
		time.Sleep(grace)
	} else if !x.conn.Gone(x.alive.Done()) {
		return
	}
	x.cancel(context.Canceled)
}

// awaitClient runs a transfer. If ctx ends first, cut sets the deadline that interrupts it.
func (x *exchange) awaitClient(ctx context.Context, cut func(*http.ResponseController, time.Time) error, transfer func()) {
	x.meter.Await()
	defer x.meter.Resume()
	done := make(chan struct{})
	stop := context.AfterFunc(ctx, func() {
		_ = cut(http.NewResponseController(x), time.Now()) // without deadlines, the transfer runs to its end
		close(done)
	})
	if transfer(); !stop() {
		<-done // the deadline must not fall on the connection's next request
		if x.status == 0 && x.request.ProtoMajor == 1 {
			x.Header().Set("Connection", "close")
		}
	}
}
