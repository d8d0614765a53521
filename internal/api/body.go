package api

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"slices"
	"strings"
	"time"

	"boundless/internal/api/wire"
	"boundless/internal/engine/pool"
)

// readBody returns the body, inflated if it is gzipped, whether or not a header says so.
func (s *Server) readBody(x *exchange) (body []byte, err error) {
	r := x.request
	coding := strings.ToLower(r.Header.Get("Content-Encoding"))
	gzipped := coding == "gzip" || coding == "x-gzip"
	switch {
	// Some clients put a character set there.
	case !gzipped && coding != "" && coding != "identity" && !strings.HasPrefix(coding, "utf"):
		x.Header().Set("Accept-Encoding", "gzip")
		return nil, newProblem(http.StatusUnsupportedMediaType, codeBadEncoding, "send the body as it is, or with Content-Encoding: gzip")
	case r.ContentLength > s.limits.BodyBytes:
		return nil, s.bodyTooLarge()
	}
	x.awaitClient(x.meter.Context, (*http.ResponseController).SetReadDeadline, func() {
		x.body, err = s.fill(x.meter, x.body[:0], r.Body, r.ContentLength, func(n int) error {
			x.meter.Moved(n)
			return nil
		})
	})
	switch {
	case err == nil:
	case errors.Is(context.Cause(x.alive), pool.ErrEvicted):
		return nil, pool.ErrEvicted
	case errors.Is(err, os.ErrDeadlineExceeded):
		return nil, newProblem(http.StatusRequestTimeout, codeSlowBody, "the body took too long to arrive")
	case errors.As(err, new(brokenSource)):
		return nil, newProblem(http.StatusBadRequest, codeBrokenBody, "the body broke off before its end")
	default:
		return nil, err
	}
	if x.bodyRead = true; gzipped && !isGzip(x.body) {
		return nil, newProblem(http.StatusBadRequest, codeBrokenBody, "Content-Encoding says gzip, but the body is not gzipped")
	}
	return s.inflate(x.meter, x.body)
}

func (s *Server) bodyTooLarge() error {
	return wire.TooLarge(fmt.Sprintf("the body is over the limit of %d bytes", s.limits.BodyBytes))
}

// brokenSource is the error of the reader that a buffer was being filled from.
type brokenSource struct{ error }

func (e brokenSource) Unwrap() error { return e.error }

// fill reads a source of that length, or of any if it is not positive, and reports each read to moved.
// The buffer grows only as bytes arrive, so that a client cannot reserve memory by promising a long body.
func (s *Server) fill(meter *pool.Meter, buffer []byte, source io.Reader, length int64, moved func(int) error) ([]byte, error) {
	// One spare byte lets the read that finds the end, or the excess, take place.
	most := int(s.limits.BodyBytes) + 1
	if length > 0 {
		most = int(length) + 1
	}
	for room := 0; ; {
		if len(buffer) == room {
			if room == most {
				return nil, s.bodyTooLarge()
			}
			larger := min(max(2*room, keptBytes), most)
			if larger > requestBytes/4 { // every request has paid for that much
				if err := meter.Hold(larger - room); err != nil {
					return nil, err
				}
			}
			if room = larger; cap(buffer) < room {
				buffer = enlarge(meter, buffer, room)
			}
		}
		n, err := source.Read(buffer[len(buffer):min(room, len(buffer)+4*pieceBytes)])
		buffer = buffer[:len(buffer)+n]
		switch {
		case int64(len(buffer)) > s.limits.BodyBytes:
			return nil, s.bodyTooLarge()
		case errors.Is(err, io.EOF):
			return buffer, nil
		case err != nil:
			return nil, brokenSource{err}
		}
		if err := moved(n); err != nil {
			return nil, err
		}
	}
}

// enlarge copies a buffer in pieces. One long copy cannot be preempted, and the collector would stop every request to wait for it.
func enlarge(meter *pool.Meter, buffer []byte, room int) []byte {
	const byteWork = 2 // with the faults of new pages
	larger := make([]byte, 0, room)
	for piece := range slices.Chunk(buffer, 4*pieceBytes) {
		larger = append(larger, piece...)
		meter.Count(byteWork * float64(len(piece)))
	}
	return larger
}

func isGzip(data []byte) bool { return bytes.HasPrefix(data, []byte("\x1f\x8b")) }

// inflate returns data as it is, unless it is gzipped.
func (s *Server) inflate(meter *pool.Meter, data []byte) (inflated []byte, err error) {
	const inflaterBytes, byteWork = 64 << 10, 3
	if !isGzip(data) {
		return data, nil
	}
	if err := meter.Hold(inflaterBytes); err != nil {
		return nil, err
	}
	source := &meteredReader{data: data, meter: meter, byteWork: 30} // these bytes can take long to read, and inflate to nothing
	inflater, err := gzip.NewReader(source)
	if err == nil {
		inflated, err = s.fill(meter, nil, inflater, 0, func(n int) error { return meter.Spend(byteWork * float64(n)) })
	}
	switch {
	case source.err != nil:
		return nil, source.err
	case inflater == nil || errors.As(err, new(brokenSource)):
		return nil, newProblem(http.StatusBadRequest, codeBrokenBody, "the gzipped body is damaged or cut short")
	case errors.As(err, new(wire.TooLarge)):
		return nil, wire.TooLarge(err.Error() + " once it is inflated")
	}
	return inflated, err
}

// meteredReader charges for each byte that is read from it.
type meteredReader struct {
	data     []byte
	meter    *pool.Meter
	byteWork float64
	err      error
}

func (r *meteredReader) Read(into []byte) (int, error) {
	n := copy(into, r.data)
	if r.data = r.data[n:]; n == 0 {
		return 0, io.EOF
	}
	if r.err = r.meter.Spend(r.byteWork * float64(n)); r.err != nil {
		return 0, r.err
	}
	return n, nil
}

// sendEarly answers before the body has been read, and then discards the
// body. Many clients read only after they have sent everything, and would
// otherwise see a reset connection in place of the answer.
func (s *Server) sendEarly(x *exchange) {
	const patience = 4 // times the limit on a body
	r, control := x.request, http.NewResponseController(x)
	if r.ProtoMajor > 1 || r.ContentLength > patience*s.limits.BodyBytes || r.Header.Get("Expect") != "" || control.EnableFullDuplex() != nil {
		x.send()
		return
	}
	x.Header().Set("Connection", "close")
	if x.send(); control.Flush() != nil {
		return
	}
	if x.meter != nil {
		x.meter.Trim(0)
	}
	// The connection closes either way. The pauses keep the discarding from taking a core.
	const piece, pause = 1 << 20, 5 * time.Millisecond
	for left := patience * s.limits.BodyBytes; left > 0; left -= piece {
		if _, err := io.CopyN(io.Discard, r.Body, piece); err != nil {
			return
		}
		time.Sleep(pause)
	}
}
