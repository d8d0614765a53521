package api

import (
	"bytes"
	"context"
	"net/http"
	"strings"
	"time"

	"boundless/internal/api/jsonio"
	"boundless/internal/api/wire"
	"boundless/internal/desk/chain"
	"boundless/internal/engine/pool"
	"boundless/internal/models"
)

// headerWarnings lists the codes of the warnings that go with a CSV answer, which has no place for them.
const headerWarnings = "X-Warnings"

var typeCSV = []string{"text/csv; charset=utf-8"}

// readChain reads a chain from a form or from JSON, and lets go of the body.
func (s *Server) readChain(x *exchange, body []byte, request *wire.ChainRequest) error {
	document, file, err := s.splitForm(x, body)
	if err != nil {
		return err
	}
	if err := request.Read(&x.tree, document, file, s.limits.wire(x.meter)); err != nil {
		return err
	}
	request.Warnings.Merge(x.warnings...)
	x.dropInput()
	x.meter.Trim(requestBytes + request.Bytes())
	return nil
}

func (s *Server) chain(x *exchange, body []byte) error {
	start := time.Now()
	csv, err := wantsCSV(x.request)
	if err != nil {
		return err
	}
	request := new(wire.ChainRequest)
	if err := s.readChain(x, body, request); err != nil {
		return err
	}
	// The answer's memory is reserved first, so that a lack of it shows before the work is done.
	const usualRowBytes = 400
	if err := x.meter.Keep(len(request.Chain.Quotes) * usualRowBytes); err != nil {
		return err
	}
	answer, err := chain.Solve(x.meter, s.engine, &request.Chain)
	if err != nil {
		return err
	}
	s.metrics.observeChain(answer)
	request.Warnings.Merge(answer.Warnings...)
	x.Header().Add("Vary", "Accept")
	if csv {
		x.reply = reply{contentType: typeCSV, whole: request.AppendHeader(nil)}
		x.reply.parts, err = s.writeRows(x.meter, len(answer.Results), usualRowBytes, func(work *scratch, from, to int) ([]byte, error) {
			work.body = request.AppendLines(work.body[:0], answer, from, to)
			return work.body, nil
		})
		for _, warning := range request.Warnings {
			x.Header().Add(headerWarnings, warning.Code)
		}
		return err
	}
	return s.replyWithRows(x, len(answer.Results), usualRowBytes, request.BeginAnswer,
		func(w *jsonio.Writer, from, to int) { request.WriteResults(w, answer, from, to) },
		func(w *jsonio.Writer) { request.EndAnswer(w, answer, time.Since(start)) })
}

// replyWithRows answers with a JSON document that holds a long list. Room for rows of that size has been kept.
func (s *Server) replyWithRows(x *exchange, count, rowBytes int, begin func(*jsonio.Writer), rows func(w *jsonio.Writer, from, to int), end func(*jsonio.Writer)) error {
	parts, err := s.writeRows(x.meter, count, rowBytes, func(work *scratch, from, to int) ([]byte, error) {
		if rows(&work.out, from, to); to < count {
			work.out.Comma()
		}
		if !work.out.Finite() {
			return nil, errNotFinite
		}
		return work.out.Bytes(), nil
	})
	if err != nil {
		return err
	}
	var head jsonio.Writer
	begin(&head)
	if end(&x.out); !head.Finite() || !x.out.Finite() {
		return errNotFinite
	}
	x.reply = reply{contentType: typeJSON, whole: head.Bytes(), parts: append(parts, x.out.Bytes())}
	x.meter.Count(answerByteWork * float64(len(head.Bytes())+len(x.out.Bytes())))
	return x.meter.Keep(len(head.Bytes()) + len(x.out.Bytes()))
}

// writeRows writes a long answer in parts, on all cores. write returns a part in the scratch's memory.
func (s *Server) writeRows(ctx context.Context, count, rowBytes int, write func(work *scratch, from, to int) ([]byte, error)) ([][]byte, error) {
	const rows = 48 // whose text fits a scratch's kept buffer
	parts := make([][]byte, (count+rows-1)/rows)
	return parts, s.engine.Pool().Each(ctx, len(parts), func(ticket *pool.Ticket, i int) error {
		work := borrowScratch()
		defer work.release()
		part, err := write(work, i*rows, min((i+1)*rows, count))
		parts[i] = bytes.Clone(part)
		if ticket.Count(answerByteWork * float64(len(part))); err == nil && len(part) > rows*rowBytes {
			err = ticket.Keep(len(part) - rows*rowBytes)
		}
		return err
	})
}

// wantsCSV reads ?format=, or else Accept.
func wantsCSV(r *http.Request) (bool, error) {
	switch format := strings.ToLower(r.URL.Query().Get("format")); format {
	case "csv", "json":
		return format == "csv", nil
	case "":
		accept := strings.Join(r.Header["Accept"], ",")
		return weightOf(accept, "text/csv") > weightOf(accept, "application/json"), nil
	default:
		return false, newProblem(http.StatusBadRequest, models.CodeInvalidValue, "format in the URL must be csv or json, not %q", jsonio.Excerpt([]byte(format)))
	}
}
