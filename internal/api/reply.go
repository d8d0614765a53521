package api

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/gzip"
	"context"
	"net/http"
	"strconv"
	"strings"
	"sync"
)

// reply is an answer that is ready to be sent.
type reply struct {
	// status is 200 unless set.
	status      int
	contentType []string
	// The body is whole, followed by any parts.
	whole []byte
	parts [][]byte
	// shared is true if the body is no memory of the request's own, and packed if it is as compressed as it will be.
	shared, packed bool
}

// pieceBytes is how much is written or compressed at a time.
const pieceBytes = 32 << 10

func (r *reply) length() int {
	length := len(r.whole)
	for _, part := range r.parts {
		length += len(part)
	}
	return length
}

// pieces yields the body, a little at a time.
func (r *reply) pieces(yield func([]byte) bool) {
	for i := -1; i < len(r.parts); i++ {
		rest := r.whole
		if i >= 0 {
			rest = r.parts[i]
		}
		for ; len(rest) > 0; rest = rest[min(len(rest), pieceBytes):] {
			if !yield(rest[:min(len(rest), pieceBytes)]) {
				return
			}
		}
	}
}

// replyJSON makes the exchange's own document the reply, and charges for it.
func (x *exchange) replyJSON() error {
	x.out.EndLine()
	x.reply = reply{contentType: typeJSON, whole: x.out.Bytes()}
	if length := len(x.out.Bytes()); length > requestBytes/4 {
		return x.meter.Hold(length)
	}
	return nil
}

// acceptsGzip reads Accept-Encoding.
func acceptsGzip(r *http.Request) bool {
	return weightOf(strings.Join(r.Header["Accept-Encoding"], ","), "gzip") > 0
}

// weightOf returns the q that a header such as Accept gives to a name, or 0 if it does not list it.
func weightOf(header, name string) float64 {
	for entry := range strings.SplitSeq(header, ",") {
		if listed, parameters, _ := strings.Cut(entry, ";"); strings.EqualFold(strings.TrimSpace(listed), name) {
			_, weight, _ := strings.Cut(strings.ToLower(parameters), "q=")
			if q, err := strconv.ParseFloat(strings.TrimSpace(weight), 64); err == nil {
				return q
			}
			return 1
		}
	}
	return 0
}

var packers = sync.Pool{New: func() any {
	packer, _ := gzip.NewWriterLevel(nil, gzip.BestSpeed) // fails only on a bad level
	return packer
}}

// compress gzips a long reply for a client that accepts it. Where there is no room for that, the reply stays as it is.
func (x *exchange) compress() {
	const long, packerBytes, byteWork = 4 << 10, 1 << 20, 10
	length := x.reply.length()
	if length < long || x.reply.packed {
		return
	}
	x.Header().Add("Vary", "Accept-Encoding")
	if !acceptsGzip(x.request) || x.meter.Hold(packerBytes+length/2) != nil || x.meter.Spend(0) != nil {
		return
	}
	packed, packer := bytes.NewBuffer(make([]byte, 0, length/3)), packers.Get().(*gzip.Writer)
	defer packers.Put(packer)
	defer packer.Reset(nil)
	packer.Reset(packed)
	for piece := range x.reply.pieces {
		if x.meter.Count(byteWork * float64(len(piece))); x.meter.Err() != nil {
			return
		}
		_, _ = packer.Write(piece) // a buffer takes everything
	}
	_ = packer.Close()
	x.Header().Set("Content-Encoding", "gzip")
	x.reply.whole, x.reply.parts, x.reply.shared = packed.Bytes(), nil, false
}

// gatherers join small parts, so that a batch is sent in a few system calls and never copied whole.
var gatherers = sync.Pool{New: func() any { return bufio.NewWriterSize(nil, pieceBytes) }}

// send writes the reply. While a client reads a long one, the request holds nothing else, and can be evicted.
func (x *exchange) send() {
	length, header := x.reply.length(), x.Header()
	if x.reply.contentType != nil {
		header["Content-Type"], header["Content-Length"] = x.reply.contentType, []string{strconv.Itoa(length)}
	}
	x.WriteHeader(cmp.Or(x.reply.status, http.StatusOK))
	if x.meter != nil {
		x.meter.Pause()
	}
	const buffered = 2 << 10 // net/http takes this much without blocking
	if x.meter == nil || length <= buffered {
		for piece := range x.reply.pieces {
			_, _ = x.Write(piece) // fails only if the client has left
		}
		return
	}
	if x.reply.shared {
		length = 0
	}
	x.meter.Trim(requestBytes + pieceBytes + length)
	x.awaitClient(x.alive, (*http.ResponseController).SetWriteDeadline, func() {
		gatherer := gatherers.Get().(*bufio.Writer)
		defer gatherers.Put(gatherer)
		defer gatherer.Reset(nil)
		gatherer.Reset(progress{x})
		for piece := range x.reply.pieces {
			if _, err := gatherer.Write(piece); err != nil {
				break
			}
		}
		if gatherer.Flush() != nil {
			x.failure = context.Cause(x.alive)
		}
	})
}

// progress tells the meter what the client has read.
type progress struct{ *exchange }

func (p progress) Write(data []byte) (int, error) {
	n, err := p.exchange.Write(data)
	p.meter.Moved(n)
	return n, err
}
